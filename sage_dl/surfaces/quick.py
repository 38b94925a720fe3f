"""A group law on the scalars of the compiled core, for loops that are worth the two conversions."""

from __future__ import annotations

from typing import Callable

from ..algebra import multiples
from ..runtime.types import Field
from .points import Point


def _same(P: Point) -> Point:
    return P


class QuickLaw:
    """The points of a surface in another spelling, with ``None`` for zero. ``read`` and ``write`` lead in and out."""

    def __init__(
        self,
        field: Field,
        add: Callable[[Point, Point], Point],
        negate: Callable[[Point], Point],
        read: Callable[[Point], Point] = _same,
        write: Callable[[Point], Point] = _same,
    ) -> None:
        self.field, self.add, self.negate, self.read, self.write = field, add, negate, read, write

    def multiple(self, n: int, P: Point) -> Point:
        return multiples.multiple(self.add, self.negate, n, P) if n else None
