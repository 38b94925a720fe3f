"""Random points that generate the whole group, over finite fields of any size."""

from __future__ import annotations

from itertools import count
from typing import Iterator

from ..algebra.fields.extension import Extension
from ..runtime.randomness import reproducible
from ..runtime.types import Field
from . import points
from .points import Point
from .surface import Surface

# From this field size on, Weil's bound keeps sums of two curve points out of any one proper subgroup.
_SMALLEST_DIRECT_FIELD = 100


def extension_of_size(field: Field, size: int) -> Extension:
    """Return the smallest extension of a finite field with at least ``size`` elements."""
    order = field.order()
    return Extension.of_degree(field, next(degree for degree in count(1) if order**degree >= size))


def _trace(surface: Surface, extension: Extension, P: Point) -> Point:
    trace, large = P, surface.over(extension)
    for _ in range(extension.degree - 1):
        P = P and points.frobenius_image(extension, P)
        trace = large.add(trace, P)
    return points.descend(extension, trace)


def random_points(surface: Surface, seeded: bool = True) -> Iterator[Point]:
    """
    Yield rational points without end: the same ones in every run, or else from Sage's generator.

    Over a tiny field they are traces from a larger one, and the trace is onto.
    """
    extension = extension_of_size(surface.field, _SMALLEST_DIRECT_FIELD)
    draw = surface.over(extension).random_point
    for index in count(1):
        if seeded:
            with reproducible(index):
                P = draw()
        else:
            P = draw()
        yield _trace(surface, extension, P)
