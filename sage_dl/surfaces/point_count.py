"""The Frobenius polynomial of a surface over a finite field: which count serves where. Every count is proved."""

from __future__ import annotations

from math import isqrt

from sage.libs.pari.all import pari

from ..algebra import forms
from ..algebra.fields.exact import is_finite
from ..algebra.to_pari import pari_polynomial, to_pari
from ..runtime.randomness import reproducible
from ..runtime.types import Field, Form, Polynomial
from .counting.elimination import from_residues
from .counting.hasse_witt import trace_and_norm
from .counting.supersingular import supersingular_frobenius, supersingular_trace
from .frobenius import integer_polynomial, radical, relatives, remember
from .jacobian import Jacobian
from .product import Product
from .surface import Surface

#: The largest characteristic for the Hasse-Witt matrix, by the field's degree: at all, and within about a second.
LARGEST_COUNTED_BITS = {1: 40, 2: 32}
_LARGEST_CHEAP_BITS = {1: 26, 2: 20}
# Kedlaya's algorithm over GF(p^n) takes about a millisecond for each unit of p*n^2.
LARGEST_KEDLAYA_COST = 10**4
LARGEST_ELLIPTIC_BITS = 130
# Up to here PARI is quicker, or the field is too small for the 3-torsion's equations, which settle some ties.
_LARGEST_PARI_PRIME = {1: 200, 2: 320}
# Over GF(9) and GF(27), PARI's Kedlaya overflows its stack on one sparse curve in 400.
_LARGEST_POWER_OF_3_WITHOUT_KEDLAYA = 3**10


def _is_within(field: Field, bits: dict[int, int]) -> bool:
    p, n = field.characteristic(), field.degree()
    return bool(p.nbits() <= bits[n] if n in bits else p * n * n <= LARGEST_KEDLAYA_COST)


def _count_on_curve(model: Jacobian) -> Polynomial:
    p, n, q = int(model.field.characteristic()), model.field.degree(), int(model.field.order())
    if 3 == p < q <= _LARGEST_POWER_OF_3_WITHOUT_KEDLAYA:
        values = (forms.value_at(model.F, x) for x in (None, *model.field))
        return from_residues(model, [sum(-1 if value.is_square() else 1 for value in values if value)], 0, 1)
    if p > _LARGEST_PARI_PRIME.get(n, p):
        (trace, norm), bound = trace_and_norm(model), isqrt(16 * q)
        return from_residues(model, range((trace + bound) % p - bound, bound + 1, p), norm, p)
    with reproducible():
        return integer_polynomial(pari_polynomial(model.F).hyperellcharpoly().Vecrev().sage())


def _count_on_factor(cubic: Form, q: int) -> Polynomial | None:
    a6, a4, a2 = map(to_pari, cubic)
    with reproducible():
        curve = pari([0, a2, 0, a4, a6]).ellinit()
        is_small = q.bit_length() <= LARGEST_ELLIPTIC_BITS
        trace = q + 1 - int(curve.ellcard()) if is_small else supersingular_trace(curve, q)
    return None if trace is None else integer_polynomial([q, -trace, 1])


def frobenius_of_factors(product: Product) -> tuple[Polynomial, Polynomial] | None:
    """Return the Frobenius polynomials of the two factors over their own field, if both can be counted."""
    q = int(product.field.order()) ** (1 if product.is_split else 2)
    first = _count_on_factor(product.cubics[0], q)
    second = _count_on_factor(product.cubics[1], q) if first and product.is_split else first
    return (first, second) if first and second else None


def _count_on_factors(product: Product) -> Polynomial | None:
    if (both := frobenius_of_factors(product)) is None:
        return None
    return both[0] * both[1] if product.is_split else both[0](integer_polynomial([0, 0, 1]))


def mark_isogenous(first: Surface, second: Surface) -> None:
    """Let two isogenous surfaces share their Frobenius polynomial, whichever comes to know it. Nothing is counted."""
    if is_finite(first.field):
        shared = relatives(first).join(relatives(second))
        for surface in (first, second):
            if shared.product is None and isinstance(surface, Product):
                shared.product = surface
            remember(surface, surface.known_frobenius)
        remember(first, None)


def _without_counting_a_curve(surface: Surface) -> Polynomial | None:
    product = surface if isinstance(surface, Product) else relatives(surface).product
    if remember(surface, surface.known_frobenius) is None and isinstance(product, Product):
        remember(surface, _count_on_factors(product))
    return surface.known_frobenius


def scalar_frobenius(surface: Surface) -> Polynomial | None:
    """Return the Frobenius polynomial if Frobenius is an integer, as on the surfaces of cryptography."""
    if not surface.field.order().is_square():
        return None
    if _without_counting_a_curve(surface) is None and not isinstance(surface, Product):
        remember(surface, supersingular_frobenius(Jacobian.of(surface)))
    chi = surface.known_frobenius
    return chi if chi is not None and radical(chi).degree() == 1 else None


def frobenius_if_cheap(surface: Surface) -> Polynomial | None:
    """Return the Frobenius polynomial, if it is known or takes seconds at most."""
    if _without_counting_a_curve(surface) is None and not isinstance(surface, Product):
        field = surface.field
        is_cheap = _is_within(field, _LARGEST_CHEAP_BITS)
        if not is_cheap or (field.degree() == 2 and field.characteristic() > _LARGEST_PARI_PRIME[2]):
            scalar_frobenius(surface)
        if is_cheap and surface.known_frobenius is None:
            remember(surface, _count_on_curve(Jacobian.of(surface)))
    return surface.known_frobenius


def frobenius_polynomial(surface: Surface) -> Polynomial:
    """
    Return the characteristic polynomial of Frobenius, or refuse at once if the field is too large.

    EXAMPLES::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: from sage_dl.surfaces.point_count import frobenius_polynomial
        sage: x = polygen(GF(997))
        sage: C = HyperellipticCurve(x^6 + 113*x^5 + 99*x^4 + 363*x^3 + 64*x^2 + 503*x + 630)
        sage: frobenius_polynomial(Jacobian.of(C))
        x^4 - 31*x^3 + 54*x^2 - 30907*x + 994009
    """
    chi, field = frobenius_if_cheap(surface), surface.field
    if chi is None and not isinstance(surface, Product):
        model = Jacobian.of(surface)
        chi = supersingular_frobenius(model) if field.degree() == 1 else None
        if chi is None and _is_within(field, LARGEST_COUNTED_BITS):
            chi = _count_on_curve(model)
    if chi is None:
        limit = (
            f"{LARGEST_ELLIPTIC_BITS} bits for the field of the factors"
            if isinstance(surface, Product)
            else f"{LARGEST_COUNTED_BITS[1]} bits for the p of GF(p), {LARGEST_COUNTED_BITS[2]} for that of GF(p^2), "
            f"and p*n^2 <= {LARGEST_KEDLAYA_COST} for GF(p^n)"
        )
        raise ValueError(
            f"cannot count points over {field}: the limit is {limit}; "
            "pass the Frobenius polynomial as frobenius= to AbelianSurface, torsion_basis or isogenies"
        )
    return remember(surface, chi)
