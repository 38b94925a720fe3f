"""The edges of a class over Q that real multiplication brings. ``docs/proofs/cyclic.rst`` proves that they suffice."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from itertools import combinations
from math import prod
from typing import Iterator, NamedTuple, Sequence

from sage.arith.misc import hilbert_conductor

from ..endomorphisms.certify import TooLarge
from ..endomorphisms.lattice import Steps
from ..endomorphisms.quotients import component_isogeny, line_quotients
from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..runtime.types import Scalar
from ..search.jacobians.two_step import most_lines, possible_lines
from ..steps.changes import isomorphisms
from ..steps.general import traces
from ..steps.step import duals, joined
from ..surfaces.jacobian import Jacobian
from ..surfaces.surface import Surface

# From this prime on, lines are counted before any is lifted.
_SMALLEST_COUNTED = 7


class _Lines(NamedTuple):
    """Isogenies of one prime degree from a surface, and whether their kernels are proved to be all rational lines."""

    maps: list[Steps]
    are_all: bool


class CyclicEdges:
    """
    The cyclic edges of a class with real multiplication by the field of this ``discriminant``.

    Its twist by ``twist`` has the local ``factors``, and no prime but the ``primes`` has a line in the torsion.
    """

    def __init__(self, factors: LocalFactors, twist: Scalar, discriminant: int, primes: Sequence[int]) -> None:
        self._factors, self._twist, self._discriminant = factors, twist, discriminant
        self._primes = primes
        self._bound = cache(self._count_lines)
        #: One model of each surface that was met, so that the proof and the walk speak of the same lines.
        self._models: list[Surface] = []
        self._lines: dict[tuple[Surface, int], _Lines] = {}

    def _count_lines(self, surface: Surface, ell: int, lifted: bool = False) -> int | None:
        """Return a proved bound on the rational lines in the ``ell``-torsion, if any. Lifting is slow, but sharp."""
        if ell == 2:
            return len(surface.two_torsion())
        if not isinstance(surface, Jacobian):
            return None
        reductions = Reductions(surface, self._factors, self._twist)
        return (
            len(possible_lines(reductions, ell)) if lifted or ell < _SMALLEST_COUNTED else most_lines(reductions, ell)
        )

    def _sharp_bound(self, surface: Surface, ell: int) -> int | None:
        return self._bound(surface, ell, True) if ell >= _SMALLEST_COUNTED else self._bound(surface, ell)

    def _to_model(self, surface: Surface) -> tuple[Surface, Steps]:
        if surface not in self._models:
            for model in self._models:
                for change in isomorphisms(surface, model) if model.invariants() == surface.invariants() else ():
                    return model, [change]
            self._models.append(surface)
        return surface, []

    def _search(self, model: Surface, ell: int) -> _Lines:
        is_norm = ell > 2 and hilbert_conductor(self._discriminant, ell) == 1
        bound = self._bound(model, ell) if is_norm else None
        if bound is None:
            return _Lines([], False)
        arriving = [f for (_, degree), lines in self._lines.items() if degree == ell for f in lines.maps]
        known = [
            duals(joined(f, way)) for f in arriving for end, way in [self._to_model(f[-1].codomain)] if end == model
        ]
        with suppress(TooLarge):
            found = line_quotients(model, ell, bound, known)
            return _Lines(found, len(found) == bound or len(found) == self._sharp_bound(model, ell))
        return _Lines([], False)

    def _of_degree(self, surface: Surface, ell: int) -> _Lines:
        model, way = self._to_model(surface)
        if (model, ell) not in self._lines:
            self._lines[model, ell] = self._search(model, ell)
        maps, are_all = self._lines[model, ell]
        return _Lines([joined(way, f) for f in maps], are_all)

    def replace_two_steps(self, surface: Surface, ell: int) -> bool:
        """Say whether it is proved that the other edges reach each two-step quotient, by two of these and one step."""
        first = self._of_degree(surface, ell)
        both = [first, *(self._of_degree(f[-1].codomain, ell) for f in first.maps if first.are_all)]
        sizes = {traces.size(f) for lines in both for f in lines.maps}
        return all(lines.are_all for lines in both) and len(sizes) <= 1

    def along_lines(self, surface: Surface) -> Iterator[Steps]:
        """Yield the isogenies of odd prime degree from a member, onto minimal models."""
        return (steps for ell in self._primes for steps in self._of_degree(surface, ell).maps)

    def to_components(self, surface: Surface) -> Iterator[Steps | str]:
        """With :meth:`along_lines`, yield an isogeny for each degree modulo squares, or a clause for one in doubt."""
        subsets = (chosen for size in range(len(self._primes)) for chosen in combinations(self._primes, size + 1))
        for chosen in subsets:
            n, steps = prod(chosen), None
            if hilbert_conductor(self._discriminant, n) != 1 or any(self._bound(surface, ell) == 0 for ell in chosen):
                continue
            if n not in chosen or not self._of_degree(surface, n).maps:
                with suppress(TooLarge):
                    steps = component_isogeny(surface, n)
                if steps or all(self._sharp_bound(surface, ell) != 0 for ell in chosen):
                    yield steps or f"an isogeny whose degree is {n} times a square was neither found nor ruled out"
