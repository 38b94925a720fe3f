"""A curve over Q, seen modulo primes."""

from __future__ import annotations

from itertools import combinations
from math import comb, gcd
from typing import Iterator

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ..curves.model import Model
from ..runtime.factoring import content, prime_divisors, primitive
from ..runtime.types import Form, Polynomial, Scalar
from ..surfaces.frobenius import integer_polynomial
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_polynomial
from .local_factors import LocalFactors

# Below this, too many points of a subgroup are in special position.
_SMALLEST_TORSION_PRIME = 20


def _quartic_resultant(first: Form, second: Form) -> int:
    rows = [[*[0] * shift, *form, *[0] * (3 - shift)] for form in (first, second) for shift in range(4)]
    return int(matrix(ZZ, rows).det())


class Reductions:
    """
    An integral model ``y^2 = F`` of a quadratic twist of a curve over Q, and its Frobenius polynomials.

    Twists have the same kernels, with the same spaces ``V``. By default the twist is the one with ``F``
    primitive. If the curve's twist by ``twist`` is known to have the local ``factors``, that one is taken.
    """

    def __init__(self, model: Model, factors: LocalFactors | None = None, twist: Scalar = 1) -> None:
        self.twist = content(model.F) if factors is None else twist
        scale = content(model.F) / self.twist
        self.primitive = tuple(map(ZZ, primitive(model.F)))
        self.F = tuple(c * scale.numerator() * scale.denominator() for c in self.primitive)
        self._discriminant = int(integer_polynomial(self.F).discriminant() * (1 if self.F[6] else self.F[5] ** 2))
        self.factors = factors or LocalFactors(self._discriminant, self._count, self._unstable_primes)

    def torsion_primes(self, count: int, ell: int) -> Iterator[int]:
        """Yield those of the first ``count`` good primes at which to compute the ``ell``-torsion of this model."""
        primes = self.factors.good_primes(count, ell * self._discriminant)
        return (p for p in primes if p >= _SMALLEST_TORSION_PRIME)

    def model_at(self, p: int) -> Jacobian:
        field = GF(p)
        return Jacobian(field, [field(c) for c in self.F])

    def _count(self, p: int) -> Polynomial:
        return frobenius_polynomial(self.model_at(p))

    def _unstable_primes(self) -> list[int] | None:
        """The reduction is semistable unless ``F`` has a triple root, which its three second derivatives share."""
        derivatives = [[comb(i, k) * comb(6 - i, 2 - k) * self.F[i] for i in range(k, k + 5)] for k in range(3)]
        resultants = [_quartic_resultant(*pair) for pair in combinations(derivatives, 2)]
        primes = prime_divisors(gcd(self._discriminant, *resultants))
        return None if primes is None else [p for p in primes if p != 2]
