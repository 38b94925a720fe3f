"""The Frobenius polynomial of a surface over Q at one prime, whatever the model, and with no factoring."""

from __future__ import annotations

from math import lcm, prod

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF

from ..runtime.randomness import reproducible
from ..runtime.types import Form, PariObject, Polynomial
from .frobenius import integer_polynomial
from .jacobian import Jacobian
from .point_count import frobenius_polynomial
from .product import Product
from .surface import Surface


def _of_curve(model: Jacobian, p: int) -> Polynomial:
    scale = lcm(*(int(c.denominator()) for c in model.F)) ** 2
    both = pari("(F, p) -> hyperellminimalmodel(F, , [p])")(integer_polynomial([c * scale for c in model.F]), p)
    if not pari("hyperelldisc")(both) % p:
        raise ValueError(f"the curve has bad reduction at {p}")
    if p == 2:
        return integer_polynomial((both * pari.Mod(1, 2)).hyperellcharpoly().Vecrev().sage())
    return frobenius_polynomial(Jacobian(GF(p), [GF(p)(int(c)) for c in (4 * both[0] + both[1] ** 2).Vecrev(7)]))


def _of_elliptic_curve(cubic: Form, modulus: PariObject, p: int) -> Polynomial:
    """Return the polynomial of the restriction to Q of a curve over the field of ``modulus``."""
    field, (a6, a4, a2) = pari([modulus, [p]]).nfinit(), cubic
    curve, primes = pari([0, a2, 0, a4, a6]).ellinit(field), field.idealprimedec(p)
    if any(prime[2] > 1 or curve.elllocalred(prime)[0] for prime in primes):
        raise ValueError(f"the surface has bad reduction at {p}")
    x = integer_polynomial([0, 1])
    degrees = [int(prime[3]) for prime in primes]
    return prod(x ** (2 * f) - int(curve.ellap(prime)) * x**f + p**f for prime, f in zip(primes, degrees))


def frobenius_at(surface: Surface, p: int) -> Polynomial:
    y = pari("'y")
    with reproducible():
        if not isinstance(surface, Product):
            return _of_curve(Jacobian.of(surface), p)
        if surface.is_split:
            return prod(_of_elliptic_curve(cubic, y, p) for cubic in surface.cubics)
        scale = surface.radicand.denominator()
        root = y.Mod(y * y - surface.radicand * scale**2) / scale
        return _of_elliptic_curve([root * c1 + c0 for c0, c1 in surface.cubic], root.mod(), p)
