"""The Frobenius polynomial by counting points, where that takes seconds at most."""

from __future__ import annotations

from functools import lru_cache
from itertools import islice
from math import isqrt

from sage.libs.pari.all import pari

from ..algebra import forms
from ..algebra.to_pari import pari_polynomial, to_pari
from ..runtime.randomness import reproducible
from ..runtime.types import Field, Form, PariObject, Polynomial
from .baby_giant import annihilators
from .frobenius import integer_polynomial, is_frobenius_polynomial, possible_norms, weil_polynomial
from .jacobian import Jacobian
from .product import Product
from .random_points import random_points
from .surface import Surface

LARGEST_COUNTED_PRIME = 10**7
# Kedlaya's algorithm over GF(p^n) takes about a millisecond for each unit of p*n^2.
LARGEST_KEDLAYA_COST = 10**4
# PARI lists the points over GF(p^2), which is the quickest way up to here.
_LARGEST_LISTED_PRIME = 200
# Over GF(9) and GF(27), PARI's Kedlaya overflows its stack on one sparse curve in 400.
_LARGEST_POWER_OF_3_WITHOUT_KEDLAYA = 3**10
_FILTERING_POINTS = 3
LARGEST_ELLIPTIC_BITS = 130


def can_count(field: Field) -> bool:
    p, n = field.characteristic(), field.degree()
    return bool(p <= LARGEST_COUNTED_PRIME if n == 1 else p * n * n <= LARGEST_KEDLAYA_COST)


@lru_cache(maxsize=1)
def _character_sum() -> PariObject:
    return pari("(F, p) -> kronecker(polcoef(F, 6), p) + sum(t = 1, p, kronecker(subst(F, 'x, t), p))")


def _trace(model: Jacobian) -> int:
    if model.field.degree() == 1:
        return -int(_character_sum()(integer_polynomial(list(model.F)), model.field.order()))
    values = (forms.value_at(model.F, x) for x in (None, *model.field))
    return sum(-1 if value.is_square() else 1 for value in values if value)


def _by_trace_and_order(model: Jacobian) -> Polynomial:
    """Count the curve's rational points, then look for the order of the Jacobian."""
    q, trace = int(model.field.order()), _trace(model)
    offset = (q + 1) * (q + 1 - trace)
    points = random_points(model)
    possible = possible_norms(q, trace)
    orders = range(offset + possible.start, offset + possible.stop)
    norms = [n - offset for n in annihilators(model, next(points), orders, isqrt(len(orders)) + 1)]
    for _ in islice(range(len(norms) - 1), _FILTERING_POINTS):
        D = next(points)
        norms = [n for n in norms if model.multiple(offset + n, D) is None]
    candidates = [weil_polynomial(q, trace, n) for n in norms]
    return candidates[0] if len(norms) == 1 else next(c for c in candidates if is_frobenius_polynomial(model, c))


def _count_on_curve(model: Jacobian) -> Polynomial | None:
    if not can_count(model.field):
        return None
    p, q = model.field.characteristic(), model.field.order()
    if q == p > _LARGEST_LISTED_PRIME or 3 == p < q <= _LARGEST_POWER_OF_3_WITHOUT_KEDLAYA:
        return _by_trace_and_order(model)
    with reproducible():
        return integer_polynomial(pari_polynomial(model.F).hyperellcharpoly().Vecrev().sage())


def _count_on_factors(product: Product) -> Polynomial | None:
    q = product.field.order() ** (1 if product.is_split else 2)
    if q.nbits() > LARGEST_ELLIPTIC_BITS:
        return None

    def count(cubic: Form) -> Polynomial:
        a6, a4, a2 = map(to_pari, cubic)
        with reproducible():
            return integer_polynomial([q, int(pari([0, a2, 0, a4, a6]).ellinit().ellcard()) - q - 1, 1])

    first, second = product.cubics
    return count(first) * count(second) if product.is_split else count(first)(integer_polynomial([0, 0, 1]))


def scalar_frobenius(surface: Surface) -> Polynomial | None:
    """Try the two polynomials of the supersingular surfaces of cryptography."""
    root, rest = surface.field.order().sqrtrem()
    candidates = () if rest else (integer_polynomial([s, 1]) ** 4 for s in (root, -root))
    return next((chi for chi in candidates if is_frobenius_polynomial(surface, chi)), None)


def frobenius_if_cheap(surface: Surface) -> Polynomial | None:
    if surface.known_frobenius is None:
        counted = _count_on_factors(surface) if isinstance(surface, Product) else _count_on_curve(Jacobian.of(surface))
        surface.known_frobenius = scalar_frobenius(surface) if counted is None else counted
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
    chi = frobenius_if_cheap(surface)
    if chi is None:
        limit = (
            f"{LARGEST_ELLIPTIC_BITS} bits for the field of the factors"
            if isinstance(surface, Product)
            else f"p <= {LARGEST_COUNTED_PRIME} for GF(p), and p*n^2 <= {LARGEST_KEDLAYA_COST} for GF(p^n)"
        )
        raise ValueError(
            f"cannot count points over {surface.field}: the limit is {limit}; "
            "pass the Frobenius polynomial as frobenius= to AbelianSurface, torsion_basis or isogenies"
        )
    return chi
