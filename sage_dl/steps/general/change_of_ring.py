"""Any composite along a place."""

from __future__ import annotations

from itertools import groupby
from typing import Sequence

from ...algebra.fields.places import Place
from ..derived.base_change import changed_ring
from ..step import GeneralStep, Step


def changed_steps(steps: Sequence[Step], place: Place) -> list[Step]:
    """Return the verified images of the steps, or say why there are none."""
    images: list[Step] = []
    for are_quotients, run in groupby(steps, lambda step: step.is_quotient):
        if are_quotients:
            images += changed_ring(list(run), place)
        else:
            images += [new for step in run if isinstance(step, GeneralStep) for new in step.changed_ring(place)]
    return images
