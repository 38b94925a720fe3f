"""
Upper bounds on ranks over a number field and its closure; ``docs/proofs/homomorphisms.rst`` proves them.

They come from the Frobenius polynomials ``x^4 - t x^3 + s x^2 - q t x + q^2`` at good primes of degree 1.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from typing import Iterable, Iterator, Sequence

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.sets.primes import Primes

from ..algebra.fields.exact import roots
from ..algebra.fields.extension import Extension
from ..algebra.fields.places import Place
from ..runtime.types import Field, Polynomial, Scalar
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.surface import Surface

#: Galois acts on the geometric endomorphisms through a group of this exponent (Fite, Kedlaya, Rotger and Sutherland).
GALOIS_EXPONENT = 12


def _places(field: Field) -> Iterator[Place]:
    """Yield the places of degree 1 above the odd primes at which the generator's equation is integral and separable."""
    equation = None if field is QQ else field.absolute_polynomial().monic()
    special = 1 if equation is None else int(equation.discriminant().numerator() * equation.denominator())
    for p in (p for p in Primes() if 2 * special % p):
        if equation is None:
            yield Place(QQ, GF(p), GF(p))
        elif pari(equation).polrootsmod(p):
            below = Place(QQ, GF(p), GF(p))
            root = roots(below.polynomial(equation))[0]
            yield below.at_root(field, root, Extension(QQ, field).coordinates)


def common_reductions(surfaces: Sequence[Surface], places: Iterable[Place]) -> Iterator[list[Polynomial]]:
    """Yield the Frobenius polynomials of the surfaces at each of the places that is good for all of them."""
    for place in places:
        with suppress(ZeroDivisionError):
            reduced = [surface.specialized(place.field, place) for surface in surfaces]
            if all(reduced):
                yield [frobenius_polynomial(surface) for surface in filter(None, reduced)]


class Frobenii:
    """The Frobenius polynomials of some surfaces over one number field, counted as they are asked for."""

    def __init__(self, *surfaces: Surface) -> None:
        self._coming = common_reductions(surfaces, _places(surfaces[0].field))
        self._counted: list[list[Polynomial]] = []

    def first(self, count: int) -> Iterator[list[Polynomial]]:
        yield from self._counted[:count]
        for polynomials in islice(self._coming, max(0, count - len(self._counted))):
            self._counted.append(polynomials)
            yield polynomials


def _differ_modulo_squares(numbers: Iterable[Scalar]) -> bool:
    nonzero = list(filter(None, numbers))
    return not all((n * nonzero[0]).is_square() for n in nonzero)


def _bound(polynomials: Sequence[Polynomial], is_geometric: bool) -> int:
    coefficients = [(-chi[3], chi[2], chi[0].isqrt()) for chi in polynomials]
    # These are the discriminant of the equation of pi + q/pi, and the norm of its square less 4q.
    real = [t * t - 4 * (s - 2 * q) for t, s, q in coefficients]
    norms = [(s + 2 * q) ** 2 - 4 * q * t * t for t, s, q in coefficients]
    if not any(real):
        return 4 if _differ_modulo_squares(t * t - 16 * q for t, _, q in coefficients) else 8
    if _differ_modulo_squares(real):
        return 1 if is_geometric else 2
    separable = [(t, q, d, norm) for (t, _, q), d, norm in zip(coefficients, real, norms) if d and norm]
    if not _differ_modulo_squares(norm for *_, norm in separable):
        return 4
    if not separable[0][2].is_square():
        return 2
    first, *others = ([(t + sign * d.isqrt()) ** 2 - 16 * q for sign in (1, -1)] for t, q, d, _ in separable)
    has_common_field = any(all(any((a * b).is_square() for b in pair) for pair in others) for a in first)
    return 3 if has_common_field else 2


def ring_bound(polynomials: Iterable[Polynomial], geometric: bool) -> int:
    """
    Bound the rank of the endomorphisms over the base field, or over its closure. This stops reading at 1.

    EXAMPLES::

        sage: from sage_dl.endomorphisms.ranks import ring_bound
        sage: C = HyperellipticCurve(polygen(QQ)^5 + 1)
        sage: ring_bound([C.change_ring(GF(p)).frobenius_polynomial() for p in (3, 7, 11)], geometric=True)
        4
    """
    plain, powers = [], []
    for chi in polynomials:
        plain.append(chi)
        powers.append(chi.adams_operator_on_roots(GALOIS_EXPONENT))
        if len(plain) <= 8 and _bound(powers, True) == 1:
            return 1
    bound = _bound(powers, True)
    return bound if geometric else min(bound, _bound(plain, False))


def _tate_rank(first: Polynomial, second: Polynomial) -> int:
    return sum(m * second.valuation(factor) * factor.degree() for factor, m in first.factor())


def unlike_bound(pairs: Iterable[Sequence[Polynomial]], is_over_Q: bool) -> int | None:
    """
    Bound the rank of the homomorphisms between two surfaces, if a prime shows that they are not isogenous.

    Any map then passes through one elliptic curve, which has twice as many maps modulo a prime unless it has CM.
    """
    ranks, discriminants, differ = [], [], False
    for first, second in pairs:
        common, differ = first.gcd(second), differ or first != second
        if not common.degree():
            return 0
        ranks.append(_tate_rank(first, second))
        discriminants += [common.discriminant()] * (common.degree() == 2)
    if not differ:
        return None
    return min(ranks) // (2 if is_over_Q or _differ_modulo_squares(discriminants) else 1)
