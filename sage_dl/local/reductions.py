"""A curve over Q or a number field, seen modulo primes of degree 1."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations
from math import ceil, comb, gcd
from typing import Iterator

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..curves.model import Model
from ..runtime.factoring import content, prime_divisors
from ..runtime.types import Form, Polynomial, Scalar
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_polynomial
from .local_factors import LocalFactors
from .order import Prime, order_of

# Below this, too many points of a subgroup are in special position.
_SMALLEST_TORSION_PRIME = 20


def _quartic_resultant(first: Form, second: Form) -> int:
    rows = [[*[0] * shift, *form, *[0] * (3 - shift)] for form in (first, second) for shift in range(4)]
    return int(matrix(ZZ, rows).det())


def torsion_height(squared_norm: Scalar) -> int:
    """
    Bound the height in bits of the form ``a`` of a torsion point on ``y^2 = F``; see ``docs/proofs/searches.rst``.

    ``F`` is integral, and its conjugates have at most this squared Euclidean norm.
    """
    return ceil(5 * int(squared_norm).bit_length() / 4) + 12


class Reductions:
    """
    An integral model of a quadratic twist of a curve, and its Frobenius polynomials.

    Twists have the same kernels, with the same spaces ``V``. By default the twist is the one with a primitive
    equation. If the twist by ``twist`` of a curve over Q is known to have the local ``factors``, that one is taken.
    A rational prime ``p`` stands for one good prime of degree 1 above it.
    """

    def __init__(self, model: Model, factors: LocalFactors | None = None, twist: Scalar = 1) -> None:
        self.order = order_of(model.field)
        self._integral = self.order.primitive(model.F)
        #: Bounds on the conjugates of the coefficients of the primitive model.
        self.sizes = tuple(map(self.order.size, self._integral))
        self.torsion_height = torsion_height(sum(c * c for c in self.sizes))
        if factors is not None:
            scale = content(model.F) / twist
            self._integral = [c * scale.numerator() * scale.denominator() for c in self._integral]
        self.twist = content(model.F) if factors is None and model.field is QQ else twist
        self._primes: dict[int, Prime | None] = {}
        self.factors = factors or LocalFactors(self._good_above, self._count, self._unstable_primes)

    @cached_property
    def F(self) -> Form:
        """The integral model of a curve over Q."""
        return tuple(c[0] for c in self._integral)

    @cached_property
    def _discriminant(self) -> Polynomial:
        """That of the sextic form, as a polynomial in ``theta``."""
        F = pari.Polrev([pari.Polrev(c.list(), "y").simplify() for c in self._integral])
        return self.order.modulus.parent()((F.poldisc() * F.pollead() ** (12 - 2 * F.poldegree())).Vecrev().sage())

    def _good_above(self, p: int) -> Prime | None:
        if p not in self._primes:
            self._primes[p] = next(
                (P for P in self.order.primes_above(p) if P.images([self._discriminant], 1)[0]), None
            )
        return self._primes[p]

    def prime(self, p: Scalar) -> Prime:
        prime = self._good_above(int(p))
        assert prime is not None
        return prime

    def torsion_primes(self, count: int, ell: int) -> Iterator[int]:
        """Yield those of the first ``count`` good primes at which to compute the ``ell``-torsion of this model."""
        return (p for p in self.factors.good_primes(count, ell) if p >= _SMALLEST_TORSION_PRIME and self._good_above(p))

    def sextic_at(self, p: Scalar, precision: int) -> Form:
        """Return a sextic over Z that is the integral model modulo this power of the prime."""
        return self.F if self.order.degree == 1 else self.prime(p).images(self._integral, precision)

    def model_at(self, p: int) -> Jacobian:
        field = GF(p)
        return Jacobian(field, [field(c) for c in self.sextic_at(p, 1)])

    def _count(self, p: int) -> Polynomial:
        return frobenius_polynomial(self.model_at(p))

    def _unstable_primes(self) -> list[int] | None:
        """The reduction is semistable unless ``F`` has a triple root, which its three second derivatives share."""
        if self.order.degree > 1:
            return None
        derivatives = [[comb(i, k) * comb(6 - i, 2 - k) * self.F[i] for i in range(k, k + 5)] for k in range(3)]
        resultants = [_quartic_resultant(*pair) for pair in combinations(derivatives, 2)]
        primes = prime_divisors(gcd(self._discriminant[0], *resultants))
        return None if primes is None else [p for p in primes if p != 2]
