"""Any composite along a place."""

from __future__ import annotations

from itertools import groupby
from typing import Sequence

from ...algebra.fields.places import Place
from ...surfaces.surface import AnySurface
from ..changes import sign_change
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


def changed_surface(surface: AnySurface, place: Place) -> AnySurface:
    """Return the image of the equations, or refuse it as that of an isogeny's end is refused."""
    image = changed_ring([sign_change(surface, 1)], place)[0].domain
    assert isinstance(image, type(surface))
    return image
