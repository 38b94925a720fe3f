"""The one search by baby steps and giant steps."""

from __future__ import annotations

from collections import defaultdict
from typing import Hashable, Iterator

from ..algebra.fields.exact import is_finite
from .points import Point
from .quick import QuickLaw
from .surface import Surface

# Hashing an element of a large field costs as much as this many comparisons.
_MOST_COMPARED = 50


def combinations_for(
    surface: Surface | QuickLaw, target: Point, baby: Point, babies: int, giant: Point, giants: int
) -> Iterator[tuple[int, int]]:
    """Yield each ``(i, j)`` with ``target = i*baby + j*giant``, ``i < babies`` and ``j < giants``, by rising ``j``."""
    is_hashed = babies > _MOST_COMPARED and giants > 1 and is_finite(surface.field)

    def key(P: Point) -> Hashable:
        return P[0][0] if is_hashed and P and P[0] else None

    table: dict[Hashable, list[tuple[int, Point]]] = defaultdict(list)
    multiple: Point = None
    for i in range(babies):
        multiple = surface.add(multiple, baby) if i else None
        if multiple == target:
            yield i, 0
        table[key(multiple)].append((i, multiple))
    back = surface.negate(giant)
    for j in range(1, giants):
        target = surface.add(target, back)
        yield from ((i, j) for i, P in table.get(key(target), ()) if target == P)


def annihilators(surface: Surface | QuickLaw, P: Point, candidates: range, width: int) -> Iterator[int]:
    """Yield the consecutive ``candidates`` that kill ``P``, in order, with ``width`` baby steps."""
    target, giant = surface.multiple(-candidates.start, P), surface.multiple(width, P)
    for i, j in combinations_for(surface, target, P, width, giant, len(candidates[::width])):
        if i + j * width < len(candidates):
            yield candidates[i + j * width]
