"""
Opening stored data; ``docs/conventions.rst`` describes the format.

A field that another version of Sage pickled comes back as a stranger to the same field
made today, so it is exchanged for that one.
"""

from __future__ import annotations

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .types import Field, Stored

FORMAT_VERSION = 3


def _todays_field(field: Field) -> Field:
    if not (isinstance(field, FiniteField) or (isinstance(field, NumberField) and field.is_absolute())):
        raise NotImplementedError
    if getattr(field, "_factory_data", None) is None:
        return field
    # Sage's factories key their objects by Sage's version, which any fresh field shows.
    factory, _, key, extra = field._factory_data
    return factory.get_object(GF(3)._factory_data[1], key, extra)


def _in_todays_fields(data: Stored) -> Stored:
    if isinstance(data, (tuple, list)):
        return type(data)(map(_in_todays_fields, data))
    if isinstance(data, dict):
        return {key: _in_todays_fields(value) for key, value in data.items()}
    if isinstance(data, Parent):
        return _todays_field(data)
    if not isinstance(data, Element) or _todays_field(data.parent()) is data.parent():
        return data
    field = _todays_field(data.parent())
    if field.characteristic() and field.degree() == 1:
        return field(int(data))
    return field([int(c) for c in data.polynomial()] if field.characteristic() else [QQ(c) for c in data.list()])


def check_format(version: int) -> None:
    if version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"this object was stored in format {version}, and this sage_dl reads the formats up to "
            f"{FORMAT_VERSION}; upgrade sage_dl"
        )


def opened(version: int, *data: Stored) -> Stored:
    """Return stored ``data`` in today's fields."""
    check_format(version)
    try:
        return _in_todays_fields(data)
    except NotImplementedError:
        # A tower refers to the fields below it, so all of them stay as Sage opened them.
        return data
