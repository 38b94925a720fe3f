"""
From a kernel modulo ``p`` to its space ``V`` of forms over Q or a number field.

A few lifted points give ``V`` modulo a power of ``p``, whether or not the quotient splits.
"""

from __future__ import annotations

from itertools import chain
from random import Random
from typing import Any, Iterator, Sequence

from sage.libs.pari.all import pari

from ..algebra.fields.exact import polynomial_ring
from ..algebra.linear import echelon
from ..runtime.types import Form, Polynomial
from ..surfaces.points import NonzeroPoint
from ..torsion.subgroup import Subgroup
from .lifted_points import LiftedPoint
from .reductions import Reductions
from .summed_points import SummedPoint, summed_points

_LOWEST_HEIGHT = 32
# From this exponent on, points are summed rather than lifted one by one.
_SMALLEST_SUMMED_EXPONENT = 9
_MOST_ROUNDS = 32
# So many random points are drawn for each unit of the exponent.
_DRAWS = 8


def default_height(F: Form, exponent: int) -> int:
    """Return a height that grows as those of known kernels do, with a wide margin."""
    return 16 * exponent * (8 + max(int(c.nbits()) for c in F) // 2)


def rising_heights(height: int) -> Iterator[int]:
    """Yield heights that double up to ``height``."""
    return (height >> halvings for halvings in reversed(range(max(height // _LOWEST_HEIGHT, 1).bit_length())))


def _pivots(columns: Any) -> list[int]:
    """Return the indices of the columns that are independent of those before them."""
    return [int(j) - 1 for j in columns.matindexrank()[1]]


def _part(entries: Any, rows: Sequence[int], columns: Sequence[int]) -> Any:
    return entries.vecextract([i + 1 for i in rows], [j + 1 for j in columns])


def _stacked(blocks: Sequence[Any]) -> Any:
    return pari([block.mattranspose() for block in blocks]).concat().mattranspose()


def _sample(kernel: Subgroup) -> Iterator[NonzeroPoint]:
    """Yield elements of different orbits: seeded random ones, whose orbits are long, then the rest of a plane."""
    random = Random(0)
    drawn = (kernel.point(map(random.randrange, kernel.orders)) for _ in range(_DRAWS * kernel.exponent))
    rest = kernel.elements() if len(kernel.generators) <= 2 else ()
    return (D for D, _ in kernel.orbits(chain(filter(None, drawn), rest)))


class LiftedSpace:
    """The space ``V`` of the lift of a kernel modulo a good prime, for heights up to ``height``."""

    def __init__(self, reductions: Reductions, kernel: Subgroup, height: int) -> None:
        self._p = kernel.base.field.order()
        self._prime = reductions.prime(self._p)
        F = reductions.sextic_at(self._p, self._prime.precision(height))
        self._width = 2 * kernel.exponent + 1
        self._points: list[tuple[LiftedPoint | SummedPoint, list[int]]] = []
        one, everything = pari.Mod(1, self._p), range(self._width)
        summed = summed_points(F, kernel) if kernel.exponent >= _SMALLEST_SUMMED_EXPONENT else ()
        # Its columns span the forms that meet the conditions so far.
        solutions = pari.matid(self._width) * one
        singly = filter(None, (LiftedPoint.of(F, kernel, D) for D in _sample(kernel)))
        points: Iterator[LiftedPoint | SummedPoint] = chain(summed, singly)
        for point in points:
            conditions = point.rows(1) * one * solutions
            if independent := _pivots(conditions.mattranspose()):
                self._points.append((point, independent))
                solutions *= conditions.matker()
            if len(solutions) <= 4:
                break
        #: It is above 4 if the points that can be lifted leave too much; the space then holds ``V``.
        self.dimension = len(solutions)
        self._exponent = 1
        if self._points:
            conditions = self._conditions(1)
            self._pivots = _pivots(conditions * one)
            self._free = [j for j in everything if j not in self._pivots]
            self._inverse = ((self._split(conditions)[0] * one) ** -1).lift()

    def _conditions(self, exponent: int) -> Any:
        return _stacked([_part(point.rows(exponent), chosen, range(self._width)) for point, chosen in self._points])

    def _split(self, conditions: Any) -> tuple[Any, Any]:
        rows = range(len(self._pivots))
        return _part(conditions, rows, self._pivots), _part(conditions, rows, self._free)

    def _solutions(self, exponent: int) -> Any:
        """Lift to ``p^exponent``, and return the pivot entries of the basis that is 1 in one free column."""
        square, rest = self._split(self._conditions(exponent))
        # Each round adds as many digits as the inverse has. A few rounds cost less than a better inverse.
        while self._exponent * _MOST_ROUNDS < exponent:
            self._exponent *= 2
            modulus = pari(self._p**self._exponent)
            self._inverse = (2 * self._inverse - self._inverse * (square % modulus * self._inverse % modulus)) % modulus
        digit, solved = pari(self._p**self._exponent), rest * 0
        for place in range(-(-exponent // self._exponent)):
            correction = -self._inverse * (rest % digit) % digit
            solved, rest = correction * digit**place + solved, (rest + square * correction) / digit
        return solved

    def reconstruct(self, height: int) -> tuple[Polynomial, ...] | None:
        """
        Return a candidate for the echelon basis of ``V`` over the field, or ``None``.

        It is right if ``V`` is rational, and its Plucker coordinates have a height below ``height`` bits.
        """
        if not self._points:
            return None
        solutions, field = self._solutions(self._prime.precision(height)), self._prime.order.field
        entries = self._prime.reconstruct([c for column in solutions for c in column], height)
        if entries is None:
            return None
        size, basis = len(self._pivots), []
        for i, free in enumerate(self._free):
            vector = {free: field.one(), **dict(zip(self._pivots, entries[i * size : (i + 1) * size]))}
            basis.append([vector.get(j, field.zero()) for j in range(self._width)])
        return tuple(map(polynomial_ring(field), echelon(field, basis)))
