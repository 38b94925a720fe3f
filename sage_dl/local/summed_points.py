"""
The lifts of the points of a large kernel, as sums of the lifts of its generators.

Newton's method works on polynomials whose degree is the point's order. Sums and secants take only scalars.
"""

from __future__ import annotations

from contextlib import suppress
from math import gcd
from random import Random
from typing import Any, Iterator

from ..algebra import forms, residues
from ..algebra.forms import SpecialPosition
from ..construction.dolgachev_lehavi.kernel_line import KernelLine
from ..construction.dolgachev_lehavi.secants import secant_row
from ..runtime.types import Form
from ..surfaces.group_law import generic_chord
from ..torsion.subgroup import Subgroup
from .lifted_points import LiftedPoint, rows_of
from .unramified import UnramifiedRing

# The walk takes at most so many steps for each unit of the exponent.
_STEPS = 12


def _lifted_generators(F: Form, kernel: Subgroup) -> list[LiftedPoint]:
    """Lift a multiple of each generator that has finite support; return none if one has no such multiple."""
    lifted = []
    for generator, order in zip(kernel.generators, kernel.orders):
        cyclic = Subgroup(kernel.base, kernel.extension, [generator], [order])
        generating = (D for k, D in enumerate(cyclic.elements(), 1) if gcd(k, order) == 1)
        points = (LiftedPoint.of(F, cyclic, D, shifts=[None]) for D in generating)
        point = next(filter(None, points), None)
        if point is None:
            return []
        lifted.append(point)
    return lifted


class _Walk:
    """A path through the kernel that adds one generator at a time. It is retraced for each precision."""

    def __init__(self, F: Form, kernel: Subgroup, generators: list[LiftedPoint]) -> None:
        self._F, self._field, self._exponent, self._generators = F, kernel.extension.field, kernel.exponent, generators
        self._steps: list[int] = []
        self._start(1)

    def _start(self, precision: int) -> None:
        self._ring = UnramifiedRing(self._field, precision)
        self._sextic = tuple(map(self._ring, self._F))
        self._summands = [point.affine(precision) for point in self._generators]
        self._points = self._summands[:1]

    def _point(self, index: int) -> Form:
        while len(self._points) <= index:
            last, summand = self._points[-1], self._summands[self._steps[len(self._points) - 1]]
            self._points.append(generic_chord(self._sextic, last, None if last == summand else summand)[0])
        return self._points[index]

    def extend(self, generator: int) -> int:
        """Add a generator to the last point and return the index of the sum, or raise ``SpecialPosition``."""
        self._steps.append(generator)
        try:
            self._point(len(self._steps))
        except SpecialPosition:
            self._steps.pop()
            raise
        return len(self._steps)

    def rows(self, index: int, precision: int) -> Any:
        if precision != self._ring.precision:
            self._start(precision)
        point = self._point(index)
        a, F = (*point[:2], self._ring(1)), forms.remainder(self._sextic, *point[:2])
        # The formula for g needs a point that holds no Weierstrass point.
        residues.inverse(F, a)
        g = KernelLine(self._sextic, self._exponent, point).hyperplane_direction(1)
        direction = residues.times(F, residues.times(g, g, a), a)
        row = secant_row([c.value for c in a], [c.value for c in direction], 2 * self._exponent)
        return rows_of(row, self._ring.degree)


class SummedPoint:
    """One point of a walk."""

    def __init__(self, walk: _Walk, index: int) -> None:
        self._walk, self._index = walk, index
        self._first_rows = walk.rows(index, 1)

    def rows(self, precision: int) -> Any:
        """Return the conditions on ``V`` of this point and its conjugates."""
        return self._first_rows if precision == 1 else self._walk.rows(self._index, precision)


def summed_points(F: Form, kernel: Subgroup) -> Iterator[SummedPoint]:
    """Yield the points of a seeded random walk that are in general position modulo ``p``."""
    generators = _lifted_generators(F, kernel)
    if generators:
        walk, random = _Walk(F, kernel, generators), Random(0)
        for _ in range(_STEPS * kernel.exponent):
            with suppress(SpecialPosition):
                yield SummedPoint(walk, walk.extend(random.randrange(len(generators))))
