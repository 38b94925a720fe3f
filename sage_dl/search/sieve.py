"""Bounds on the number of kernels over Q, from the kernels modulo primes."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator

from sage.rings.finite_rings.finite_field_constructor import GF

from ..algebra.types import Polynomial
from ..jacobian.kernel import Kernel
from ..jacobian.primary_parts import PrimaryParts, semisimple_order
from .characters import Determinants
from .finite_field import kernels_with, most_jordan_planes, most_planes
from .planes import plane_polynomials
from .reductions import Reductions

_FIRST_PRIMES = 30
# Below this, too many points of a kernel are in special position to lift it.
_SMALLEST_LIFTING_PRIME = 20
_PRIMES_COMPARED = 4
# A proof of completeness looks at this many primes, and at the torsion of so many of them.
_PROOF_PRIMES_PER_ELL = 40
_PROOF_COUNTS = 16
_LARGEST_PROOF_DEGREE = 40


def _local_polynomials(reductions: Reductions, ell: int, p: int) -> list[Polynomial]:
    return plane_polynomials(reductions.at(p)[1].change_ring(GF(ell)), p)


def is_plainly_excluded(reductions: Reductions, ell: int) -> bool:
    """Say whether one of the first good primes has no stable isotropic plane in its ``ell``-torsion."""
    return not all(_local_polynomials(reductions, ell, p) for p in reductions.good_primes(_FIRST_PRIMES, ell))


class LocalPlanes:
    """The stable isotropic planes at a good prime to which a kernel over Q may reduce."""

    def __init__(self, reductions: Reductions, ell: int, p: int, polynomials: list[Polynomial]) -> None:
        model, chi = reductions.at(p)
        self.p = p
        self.polynomials = polynomials
        self._torsion = PrimaryParts(model, ell, chi)

    @cached_property
    def least_degree(self) -> int:
        """The degree of the largest plane's field, but for Jordan blocks."""
        return max(map(semisimple_order, self.polynomials))

    @cached_property
    def degree(self) -> int:
        """The degree of the largest plane's field."""
        torsion = self._torsion
        return max(semisimple_order(u) * (torsion.ell if most_jordan_planes(torsion, u) else 1) for u in self.polynomials)

    @cached_property
    def count(self) -> int:
        """An upper bound, which is exact unless Frobenius has two Jordan blocks with one eigenvalue."""
        return sum(most_planes(self._torsion, u) for u in self.polynomials)

    def kernels(self) -> list[Kernel]:
        return kernels_with(self._torsion, self.polynomials, self.degree)


class Sieve:
    """
    What good primes say about the ``(ell, ell)``-kernels over Q.

    Reduction at a good prime is injective on them, so each prime gives an upper ``bound``.
    """

    def __init__(self, reductions: Reductions, ell: int) -> None:
        self._reductions = reductions
        self._ell = ell
        self._determinants = Determinants(ell, reductions.unstable_primes)
        self._local: dict[int, LocalPlanes] = {}
        self.bound = (ell + 1) * (ell * ell + 1)
        for p in reductions.good_primes(_FIRST_PRIMES, ell):
            self._allowed(p)

    def _allowed(self, p: int) -> list[Polynomial]:
        polynomials = self._determinants.restrict(p, _local_polynomials(self._reductions, self._ell, p))
        if not polynomials:
            self.bound = 0
        return polynomials

    def _scan(self, count: int) -> Iterator[LocalPlanes]:
        """Yield the planes at the first good primes, until one has none."""
        for p in self._reductions.good_primes(count, self._ell):
            if p not in self._local:
                self._local[p] = LocalPlanes(self._reductions, self._ell, p, self._allowed(p))
            if not self.bound:
                return
            yield self._local[p]

    def _count(self, local: LocalPlanes) -> int:
        self.bound = min(self.bound, local.count)
        return local.count

    def candidates(self) -> Iterator[list[Kernel]]:
        """Yield the kernels at one prime after another, starting where they are few and over small fields."""
        scanned = [local for local in self._scan(_FIRST_PRIMES + 8 * self._ell) if local.p >= _SMALLEST_LIFTING_PRIME]
        # Where the Frobenius polynomial has a repeated factor, this is only a lower estimate.
        scanned.sort(key=lambda local: len(local.polynomials) * (local.least_degree + 4))
        for start in range(0, len(scanned) if self.bound else 0, _PRIMES_COMPARED):
            batch = scanned[start : start + _PRIMES_COMPARED]
            for local in sorted(batch, key=lambda local: self._count(local) * (local.degree + 4)):
                kernels = local.kernels()
                self.bound = min(self.bound, len(kernels))
                yield kernels

    def allows_only(self, number: int) -> bool:
        """
        Try to prove that there are at most ``number`` kernels.

        Where Frobenius is semisimple, each plane has a stable complement, whether or not it
        has one over Q. So the telling primes are those where the polynomials coincide.
        """
        counted = 0
        for local in self._scan(_FIRST_PRIMES + _PROOF_PRIMES_PER_ELL * self._ell):
            if self.bound <= number or counted == _PROOF_COUNTS:
                break
            if len(local.polynomials) <= number and local.least_degree <= _LARGEST_PROOF_DEGREE:
                counted += 1
                self._count(local)
        return self.bound <= number
