"""The lattice of the maps between two surfaces. This picks the search for the field."""

from __future__ import annotations

from ..algebra.fields.exact import is_finite, is_number_field
from ..runtime.types import Field
from ..surfaces.surface import Surface
from .finite_field import endomorphisms
from .lattice import Lattice
from .number_fields import homomorphisms


def shared_field(domain: Surface, codomain: Surface) -> Field:
    if domain.field != codomain.field:
        raise ValueError(
            f"the surfaces are over {domain.field} and {codomain.field}; use change_ring to put them over one field"
        )
    return domain.field


def lattice_between(domain: Surface, codomain: Surface) -> Lattice:
    field = shared_field(domain, codomain)
    if is_number_field(field):
        return homomorphisms(domain, codomain)
    if is_finite(field) and domain == codomain:
        return endomorphisms(domain)
    raise NotImplementedError(
        f"a basis of the homomorphisms is not built over {field}; that is built over Q and number fields, "
        "and over a finite field for the endomorphisms of an ordinary simple surface"
    )


def quick_lattice(surface: Surface) -> Lattice | None:
    """Return the endomorphisms if they are known, or if their search is sure to end soon."""
    return homomorphisms(surface, surface) if is_number_field(surface.field) else surface.lattices.get(surface)
