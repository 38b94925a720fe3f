"""Points in general position, over whatever extension they need."""

from __future__ import annotations

from itertools import count, islice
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

_CONFIDENCE_BITS = 64


def _curve_points(field: Field, F: Form, size: int) -> Iterator[tuple[Extension, Scalar, Scalar]]:
    """Yield points of ``y^2 = F`` with ``y != 0``."""
    if not is_finite(field):
        for x in distinct_elements(field):
            extension, y = Extension.with_square_root(forms.horner(F, x))
            if y:
                yield extension, extension.embed(x), y
    extension = extension_of_size(field, size)
    for index in count(1):
        with reproducible(index):
            x = extension.field.random_element()
        y = square_root(forms.horner(extension.embed_form(F), x))
        if y:
            yield extension, x, y


def _on_factors(surface: Product, size: int) -> Iterator[tuple[Extension, Point]]:
    lower = surface.splitting.extension
    curves = (_curve_points(lower.field, (*cubic, lower.field.one()), size) for cubic in surface.cubics)
    for first, second in zip(*curves):
        for index, (upper, x, y) in enumerate((first, second)):
            yield surface.splitting.point_over(upper, [None, (x, y)] if index else [(x, y), None])


def auxiliary_points(surface: Surface, size: int) -> Iterator[tuple[Extension, Point]]:
    """
    Yield points without end, the same ones in every run: ``[R - iota R]``, or ``R`` on each factor in turn.

    Over a finite field ``R`` is random in an extension with at least ``size`` elements.
    Otherwise the points ``R`` have distinct abscissae.
    """
    if isinstance(surface, Product):
        yield from _on_factors(surface, size)
    elif isinstance(surface, Jacobian):
        for extension, x, y in _curve_points(surface.field, surface.F, size):
            yield extension, group_law.from_points(surface.over(extension).F, (x, y), (x, y))


def telling_points(surface: Surface, N: int) -> Iterator[tuple[Extension, Point]]:
    """
    Yield points on which two different isogenies of level at most ``N`` differ.

    Their difference kills at most ``32 N`` of the auxiliary points, so over a finite field a few random ones do.
    """
    samples = 4 if is_finite(surface.field) else 32 * N + 1
    return islice(auxiliary_points(surface, (64 * N) << _CONFIDENCE_BITS), samples)
