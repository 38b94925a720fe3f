"""The two points of a divisor, over a field that holds them."""

from __future__ import annotations

from typing import Callable, NamedTuple

from ..algebra import forms
from ..algebra.fields.quadratic import SquareRootTower
from ..runtime.types import Field, Form, Scalar
from ..surfaces.group_law import Effective


class SupportPoint(NamedTuple):
    """A point of the curve: its ordinate, and the map that evaluates forms there."""

    y: Scalar
    value: Callable[[Form], Scalar]


def support(field: Field, D: Effective, *radicands: Scalar) -> tuple[SquareRootTower, list[SupportPoint]]:
    """Return a tower with the roots of ``radicands`` and the points of ``D``, and those points."""
    a, b = D
    if not a[2]:
        tower = SquareRootTower(field, radicands)

        def evaluation(x: Scalar | None) -> Callable[[Form], Scalar]:
            return lambda p: tower.lift(forms.value_at(p, x))

        maps = [evaluation(-a[0] if a[1] else None), evaluation(None)]
    else:
        centre = -a[1] / 2
        tower = SquareRootTower(field, [*radicands, centre * centre - a[0]])

        def through_remainder(x: Scalar) -> Callable[[Form], Scalar]:
            return lambda p: forms.horner(tower.lift_form(forms.remainder(p, a[0], a[1]) if len(p) > 1 else p), x)

        maps = [through_remainder(tower.lift(centre) + root) for root in (tower.roots[-1], -tower.roots[-1])]
    return tower, [SupportPoint(value(b), value) for value in maps]
