"""Finite ell-groups of points as direct sums of cyclic groups."""

from __future__ import annotations

from typing import Iterator, NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from ..algebra.fields.extension import Extension
from ..algebra.linear import row_coordinates
from ..runtime.types import Scalar
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from .torsion_space import TorsionSpace


class Cycle(NamedTuple):
    """A point of order ``ell^level``, and the coordinates of its multiple of order ``ell``."""

    point: Point
    level: int
    socle: list[Scalar]


class CycleSum:
    """A direct sum of ``cycles``, whose points of order ``ell`` span ``space``."""

    def __init__(self, base: Surface, extension: Extension, ell: int) -> None:
        self.space = TorsionSpace(base, extension, ell)
        self.cycles: list[Cycle] = []

    @property
    def levels(self) -> list[int]:
        return sorted((cycle.level for cycle in self.cycles), reverse=True)

    def absorb(self, P: Point) -> None:
        """Enlarge the sum to hold a point whose order is a power of ``ell``."""
        for _ in self.absorbing(P):
            pass

    def absorbing(self, P: Point) -> Iterator[list[int]]:
        """As :meth:`absorb`, but yield the levels after each change, so that the caller can stop early."""
        space, surface, ell = self.space, self.space.surface, self.space.ell
        while P is not None:
            level, bottom = 1, P
            while (multiple := surface.multiple(ell, bottom)) is not None:
                level, bottom = level + 1, multiple
            new, rank = Cycle(P, level, space.include(bottom)), len(self.cycles)
            if space.dimension > rank:
                self.cycles.append(new)
                yield self.levels
                return
            socles = matrix(space.scalars, [[*c.socle, *[0] * (rank - len(c.socle))] for c in self.cycles])
            weights = row_coordinates(socles, vector(space.scalars, new.socle))
            # The socles satisfy one relation. It lowers the order of the shortest cycle that it involves.
            relation = [(-1, new), *((int(w), cycle) for w, cycle in zip(weights, self.cycles) if w)]
            shortest = min((cycle for _, cycle in relation), key=lambda cycle: cycle.level)
            P = surface.combination(
                (weight * ell ** (cycle.level - shortest.level) for weight, cycle in relation),
                (cycle.point for _, cycle in relation),
            )
            self.cycles = [new if cycle is shortest else cycle for cycle in self.cycles]
            yield self.levels
