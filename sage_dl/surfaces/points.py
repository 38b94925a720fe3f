"""
Points of a surface as plain data: ``None`` for zero, and otherwise a tuple of forms over the point's field.

Each point has one such spelling, so points are compared, and moved between fields, coordinate by coordinate.
"""

from __future__ import annotations

from typing import Callable, Optional

from ..algebra.fields.extension import Extension
from ..runtime.types import Form, Scalar

NonzeroPoint = tuple[Form, ...]
Point = Optional[NonzeroPoint]


def mapped(function: Callable[[Scalar], Scalar], P: Point) -> Point:
    """Apply a homomorphism of fields to the coordinates."""
    return P and tuple([tuple([function(c) for c in form]) for form in P])


def embed(extension: Extension, P: Point) -> Point:
    return P if extension.is_trivial else mapped(extension.embed, P)


def descend(extension: Extension, P: Point) -> Point:
    """Return ``P`` over the base field, or raise ``ValueError``."""
    return P if extension.is_trivial else mapped(extension.descend, P)


def frobenius_image(extension: Extension, P: NonzeroPoint) -> NonzeroPoint:
    """Return the image of ``P`` under the Frobenius map of the finite base field."""
    q = extension.base.order()
    return tuple([tuple([c**q for c in form]) for form in P])
