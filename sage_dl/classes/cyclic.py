"""The edges of a class over Q that real multiplication brings. ``docs/proofs/cyclic.rst`` proves that they suffice."""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations
from math import prod
from typing import Iterator, Sequence

from sage.arith.misc import hilbert_conductor

from ..endomorphisms.certify import TooLarge
from ..endomorphisms.lattice import Steps
from ..endomorphisms.quotients import component_isogeny, line_quotients
from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..runtime.types import Scalar
from ..search.jacobians.two_step import possible_lines
from ..surfaces.jacobian import Jacobian
from ..surfaces.surface import Surface

# A prime with no line is ruled out by a third of all good primes or more.
_PRIMES_FOR_TWO, _PRIMES_AT_LAST = 60, 400


class CyclicEdges:
    """
    The cyclic edges of a class with real multiplication by the field of this ``discriminant``.

    Its twist by ``twist`` has the local ``factors``, and no prime but the ``primes`` has a line in the torsion.
    """

    def __init__(self, factors: LocalFactors, twist: Scalar, discriminant: int, primes: Sequence[int]) -> None:
        self._factors, self._twist, self._discriminant = factors, twist, discriminant
        self._primes = [ell for ell in primes if ell > 2 or self._passes(2, _PRIMES_FOR_TWO)]
        self._lines: dict[tuple[Surface, int], tuple[list[Steps], bool]] = {}

    def _passes(self, ell: int, primes: int) -> bool:
        """Say whether the Frobenius polynomials at so many primes allow a line."""
        characters = self._factors.line_characters(ell) if ell > 2 else None
        for p in self._factors.good_primes(primes, ell):
            values = self._factors.eigenvalues(ell, p)
            characters = characters and characters.among(p, values)
            if not (characters if ell > 2 else values):
                return False
        return True

    def _of_degree(self, surface: Surface, ell: int) -> tuple[list[Steps], bool]:
        """Return isogenies of degree ``ell``, and whether their kernels are proved to be all the rational lines."""
        if (surface, ell) not in self._lines:
            bound, found = None, []
            if hilbert_conductor(self._discriminant, ell) == 1:
                if ell > 2 and isinstance(surface, Jacobian):
                    bound = len(possible_lines(Reductions(surface, self._factors, self._twist), ell))
                with suppress(TooLarge):
                    found = line_quotients(surface, ell, bound) if bound else []
            self._lines[surface, ell] = found, len(found) == bound
        return self._lines[surface, ell]

    def replace_two_steps(self, surface: Surface, ell: int) -> bool:
        """Say whether it is proved that two edges of :meth:`along_lines` reach each two-step quotient."""
        found, is_all = self._of_degree(surface, ell)
        return is_all and all(self._of_degree(steps[-1].codomain, ell)[1] for steps in found)

    def along_lines(self, surface: Surface) -> Iterator[Steps]:
        """Yield the isogenies of odd prime degree from a member, onto minimal models."""
        return (steps for ell in self._primes for steps in self._of_degree(surface, ell)[0])

    def to_components(self, surface: Surface) -> Iterator[Steps | str]:
        """With :meth:`along_lines`, yield an isogeny for each degree modulo squares, or a clause for one in doubt."""
        subsets = (chosen for size in range(len(self._primes)) for chosen in combinations(self._primes, size + 1))
        for chosen in subsets:
            n, steps = prod(chosen), None
            if hilbert_conductor(self._discriminant, n) != 1 or (n in chosen and self._of_degree(surface, n)[0]):
                continue
            with suppress(TooLarge):
                steps = component_isogeny(surface, n)
            if steps is not None:
                yield steps
            elif all(self._passes(ell, _PRIMES_AT_LAST) for ell in chosen):
                yield f"an isogeny whose degree is {n} times a square was neither found nor ruled out"
