"""Sage's points of a curve, to and from ``(x, Y)`` on the working model, with ``x = None`` at infinity."""

from __future__ import annotations

from sage.misc.prandom import choice

from ..algebra import forms
from ..algebra.fields.exact import square_root
from ..runtime.types import Form, SagePoint, Scalar, UserInput
from .model import Model


def _is_weighted(model: Model) -> bool:
    """Say whether Sage puts this curve in P(1, 3, 1), rather than in the plane with one point at infinity."""
    return hasattr(model.curve.ambient_space(), "weights")


def read(model: Model, point: UserInput) -> tuple[Scalar | None, Scalar]:
    """Read a Sage point or a pair ``(x, y)``."""
    field = model.field
    off_curve = ValueError(f"{point} is not a point of the domain curve over its base field")
    if hasattr(point, "scheme"):
        own = point.scheme()
        if hasattr(own, "a_invariants") or (hasattr(own, "hyperelliptic_polynomials") and not _is_same(own, model)):
            raise ValueError(f"{point} is not a point of the domain curve: it belongs to another curve, {own}")
    elif not isinstance(point, (tuple, list)) or len(point) != 2:
        raise TypeError(f"expected a point of the curve or a pair (x, y), not {point!r}")
    if any(isinstance(c, str) for c in point):
        raise off_curve  # Some of Sage's fields would run a string as Python.
    try:
        X, y, Z = [field(c) for c in (*point, 1)[:3]]
    except (TypeError, ValueError) as error:
        raise off_curve from error
    if _is_weighted(model):
        x, y = (X / Z, y / Z**3) if Z else (None, y / X**3)
    elif Z or model.is_quintic:
        x, y = (X / Z, y / Z) if Z else (None, -model.half_h[3])
    else:
        raise ValueError("this Sage writes both points at infinity of a sextic as (0 : 1 : 0); use Sage 10.9")
    Y = y + forms.value_at(model.half_h, x)
    if forms.value_at(model.F, x) != Y * Y:
        raise off_curve
    return x, Y


def _is_same(curve: UserInput, model: Model) -> bool:
    try:
        own = [[model.field(c) for c in p] for p in curve.hyperelliptic_polynomials()]
    except (TypeError, ValueError):
        return False
    return tuple(map(model.ring, own)) == model.polynomials()


def random_point(F: Form) -> tuple[Scalar, Scalar]:
    """Draw a finite point of ``Y^2 = F`` from Sage's generator. The field must be finite, and there must be one."""
    while True:
        x = F[0].parent().random_element()
        y = square_root(forms.horner(F, x))
        if y is not None:
            return x, choice((y, -y))


def write(model: Model, x: Scalar | None, Y: Scalar) -> SagePoint:
    y = Y - forms.value_at(model.half_h, x)
    return model.curve([x, y, 1] if x is not None else [1, y, 0] if _is_weighted(model) else [0, 1, 0])
