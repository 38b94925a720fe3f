"""The stable isotropic planes modulo primes: bounds on the rational kernels, and the prime at which to lift them."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator

from ...local.characters import Characters
from ...local.local_factors import FIRST_PRIMES
from ...local.reductions import Reductions
from ...runtime.types import Polynomial
from ...torsion.primary_parts import PrimaryParts, semisimple_order
from ...torsion.subgroup import Subgroup
from ..finite_field.one_step import kernels_with, most_jordan_planes, most_planes

_MOST_PRIMES_PER_ELL = 40
# Lifting a plane costs about as much as finding one over an extension of this degree plus ell.
_LIFTING_COST = 12
# The planes are counted at so many primes, in search of one that has no more than it has polynomials.
_PRIMES_COMPARED = 6
# A proof by counting looks at the torsion at so many primes, over fields of at most this degree.
_PROOF_COUNTS = 16
_LARGEST_PROOF_DEGREE = 40


class LocalPlanes:
    """The stable isotropic planes at a good prime to which a rational kernel may reduce."""

    def __init__(self, reductions: Reductions, ell: int, p: int, polynomials: list[Polynomial]) -> None:
        self._reductions, self._ell, self._p = reductions, ell, p
        self.polynomials = polynomials

    @cached_property
    def _torsion(self) -> PrimaryParts:
        return PrimaryParts(self._reductions.model_at(self._p), self._ell, self._reductions.factors.at(self._p))

    @cached_property
    def likely_degree(self) -> int:
        """The degree of the largest plane's field, if every repeated eigenvalue has a Jordan block."""
        return max(semisimple_order(u) * (1 if u.is_squarefree() else self._ell) for u in self.polynomials)

    @cached_property
    def least_degree(self) -> int:
        """The degree of the largest plane's field, but for Jordan blocks."""
        return max(map(semisimple_order, self.polynomials))

    @cached_property
    def degree(self) -> int:
        """The degree of the largest plane's field."""
        return max(
            semisimple_order(u) * (self._ell if most_jordan_planes(self._torsion, u) else 1) for u in self.polynomials
        )

    @cached_property
    def count(self) -> int:
        """An upper bound, which is exact unless Frobenius has two Jordan blocks with one eigenvalue."""
        return sum(most_planes(self._torsion, u) for u in self.polynomials)

    @cached_property
    def has_one_plane_each(self) -> bool:
        """Whether the Frobenius polynomial alone shows that each polynomial belongs to one plane."""
        reduced = self._reductions.factors.at(self._p).change_ring(self.polynomials[0].base_ring())
        return all(u.gcd(reduced // u).is_one() for u in self.polynomials)

    @property
    def cost(self) -> int:
        return self.count * (self.degree + _LIFTING_COST + self._ell)

    @cached_property
    def likely_cost(self) -> int:
        """A guess at ``cost`` that needs no torsion point."""
        repeated = not all(u.is_squarefree() for u in self.polynomials)
        planes = len(self.polynomials) * (1 if self.has_one_plane_each else 2 * self._ell if repeated else 2)
        return planes * (self.likely_degree + _LIFTING_COST + self._ell)

    def kernels(self) -> list[Subgroup]:
        return list(kernels_with(self._torsion, self.polynomials, self.degree))


class PlaneSieve:
    """
    What good primes say about the rational ``(ell, ell)``-kernels, whose determinants are among ``determinants``.

    Reduction at a good prime is injective on them, so each prime gives an upper ``bound``.
    Number fields rely on that alone, so facts about Q belong in ``determinants``.
    """

    def __init__(self, reductions: Reductions, ell: int, determinants: Characters) -> None:
        self._reductions = reductions
        self._ell = ell
        self._determinants = determinants
        self._local: dict[int, LocalPlanes] = {}
        self.bound = (ell + 1) * (ell * ell + 1)
        self._first = list(self._scan(FIRST_PRIMES))

    def _scan(self, count: int) -> Iterator[LocalPlanes]:
        """Yield the planes at the first good primes, until one has none."""
        for p in self._reductions.torsion_primes(count, self._ell):
            if self.bound and p not in self._local:
                polynomials = self._reductions.factors.plane_polynomials(self._ell, p)
                self._determinants = self._determinants.among(p, {int(u[0]) for u in polynomials})
                values = self._determinants.values(p)
                allowed = [u for u in polynomials if int(u[0]) in values]
                self._local[p] = local = LocalPlanes(self._reductions, self._ell, p, allowed)
                if not allowed or local.has_one_plane_each:
                    self.bound = min(self.bound, len(allowed))
            if not self.bound:
                return
            yield self._local[p]

    def candidates(self) -> Iterator[list[Subgroup]]:
        """Yield the kernels at one prime after another, starting where they are few and over small fields."""
        waiting: list[LocalPlanes] = []
        for local in self._scan(FIRST_PRIMES + _MOST_PRIMES_PER_ELL * self._ell):
            waiting.append(local)
            # Further primes are worth their point counts only while the best field is large.
            further, best = len(waiting) - len(self._first), min(waiting, key=lambda other: other.likely_cost)
            if further >= 0 and further >= best.likely_degree**2 // 16 - 8:
                break
        waiting.sort(key=lambda local: local.likely_cost)
        counted: list[LocalPlanes] = []
        while self.bound and (waiting or counted):
            while waiting and len(counted) < _PRIMES_COMPARED and all(c.cost > waiting[0].likely_cost for c in counted):
                counted.append(waiting.pop(0))
            counted.sort(key=lambda local: local.cost)
            kernels = counted.pop(0).kernels()
            self.bound = min(self.bound, len(kernels), *(local.count for local in counted))
            yield kernels

    def lower_bound_towards(self, number: int) -> None:
        """
        Try to prove by counting that there are at most ``number`` kernels.

        Where Frobenius is semisimple, each plane has a stable complement, whether or not it
        has a rational one. So the telling primes are those where the polynomials coincide.
        """
        counted = 0
        for local in self._scan(FIRST_PRIMES + _MOST_PRIMES_PER_ELL * self._ell):
            if self.bound <= number or counted == _PROOF_COUNTS:
                break
            if len(local.polynomials) <= number and local.least_degree <= _LARGEST_PROOF_DEGREE:
                counted += 1
                self.bound = min(self.bound, local.count)
