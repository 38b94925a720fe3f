"""The equations of a surface along a place: over a larger field, modulo a prime, or at one member of a family."""

from __future__ import annotations

from ..algebra.fields.places import Place
from .surface import AnySurface


class _Singular(ZeroDivisionError):
    """A singular image counts as a pole."""


def carried_surface(surface: AnySurface, place: Place) -> AnySurface:
    """Return the image of the equations. A pole or a singular image raises ``ZeroDivisionError``."""
    image = surface.over(place.extension) if place.extension else surface.specialized(place.field, place)
    if not isinstance(image, type(surface)):
        raise _Singular
    return image


def changed_surface(surface: AnySurface, place: Place, name: str = "surface", way_out: str = "") -> AnySurface:
    """Return the image of the equations along a user's place, or raise a ``ValueError`` that names the cause."""
    if place.field.characteristic() == 2:
        raise ValueError("the new field has characteristic 2, which is not supported")
    try:
        return carried_surface(surface, place)
    except ZeroDivisionError as cause:
        fault = "is singular" if isinstance(cause, _Singular) else "has a pole"
        raise ValueError(f"bad reduction: the equation of the {name} {fault} over {place.field}{way_out}") from None
