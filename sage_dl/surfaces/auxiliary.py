"""Points in general position, over whatever extension they need."""

from __future__ import annotations

from itertools import accumulate, count, repeat
from typing import Iterator

from ..algebra import forms
from ..algebra.fields.exact import distinct_elements, is_finite, square_root
from ..algebra.fields.extension import Extension
from ..runtime.randomness import reproducible
from ..runtime.types import Field, Form, Scalar
from . import group_law
from .jacobian import Jacobian
from .points import Point
from .product import Product
from .random_points import extension_of_size
from .surface import Surface


def _curve_points(field: Field, F: Form, size: int) -> Iterator[tuple[Extension, Scalar, Scalar]]:
    """Yield points of ``y^2 = F`` with ``y != 0``."""
    if not is_finite(field):
        for x in distinct_elements(field):
            extension, y = Extension.with_square_root(forms.horner(F, x))
            if y:
                yield extension, extension.embed(x), y
    extension, met = extension_of_size(field, size), set[Scalar]()
    for index in count(1):
        with reproducible(index):
            x = extension.field.random_element()
        y = square_root(forms.horner(extension.embed_form(F), x))
        if not y:
            continue
        conjugates = set(accumulate(repeat(field.order(), extension.degree - 1), pow, initial=x))
        if len(conjugates - met) == extension.degree:
            met |= conjugates
            yield extension, x, y


def _on_factors(surface: Product, size: int) -> Iterator[tuple[Extension, Point]]:
    lower = surface.splitting.extension
    curves = (_curve_points(lower.field, (*cubic, lower.field.one()), size) for cubic in surface.cubics)
    for first, second in zip(*curves):
        for index, (upper, x, y) in enumerate((first, second)):
            yield surface.splitting.point_over(upper, [None, (x, y)] if index else [(x, y), None])


def auxiliary_points(surface: Surface, size: int) -> Iterator[tuple[Extension, Point]]:
    """
    Yield the same points in every run: ``[R - iota R]``, or ``R`` on each factor in turn, with distinct abscissae.

    Over a finite field each abscissa is a random generator of an extension with at least ``size`` elements, and no two
    are conjugate. So ``size`` must be much larger than the number of points that are taken.
    """
    if isinstance(surface, Product):
        yield from _on_factors(surface, size)
    elif isinstance(surface, Jacobian):
        for extension, x, y in _curve_points(surface.field, surface.F, size):
            yield extension, group_law.from_points(surface.over(extension).F, (x, y), (x, y))
