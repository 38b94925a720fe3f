"""The quotient of a family, interpolated from its members. The normalized model commutes with specialization."""

from __future__ import annotations

from contextlib import suppress
from typing import Callable, Iterator

from ...algebra import forms
from ...algebra.families.functions import interpolated
from ...algebra.families.polynomial import is_family
from ...algebra.fields.extension import Extension
from ...algebra.fields.places import Place, parameter_ring
from ...runtime.types import Form
from ...torsion.kernel import Kernel
from .quotient import Quotient

_ATTEMPTS = 3


def guessed_quotients(kernel: Kernel, quotient_by: Callable[[Kernel], object]) -> Iterator[Quotient]:
    """Yield candidates, for the certificate to judge; none unless a family's rational kernel leads to a Jacobian."""
    field, ell = kernel.base.field, kernel.ell
    if not kernel.extension.is_trivial or not is_family(field):
        return
    ring = parameter_ring(field)
    constants = ring.base_ring().fraction_field()
    same, unchanged = Extension.trivial(constants), Place.of(constants, constants)

    def member(at: Form) -> Form | None:
        place = Place.at(field, unchanged, at)
        with suppress(ZeroDivisionError, ValueError):
            surface = kernel.base.specialized(constants, place)
            generators = [tuple(map(place.form, D)) for D in kernel.generators]
            found = surface and quotient_by(Kernel(surface, same, ell, generators))
            if isinstance(found, Quotient):
                numerators = (c for n in found.numerators for c in forms.form_of(n, 2 * ell))
                return *found.f, *forms.form_of(found.g, ell - 3), *numerators
        return None

    if not any(member([constants(101 * k + 37 * i * i) for i in range(ring.ngens())]) for k in (1, 2)):
        return
    for attempt in range(_ATTEMPTS):
        found = interpolated(ring, member, attempt)
        if found is not None:
            values, line = [field(p) / field(found[0]) for p in found[1:]], kernel.base.sextic.parent()
            rest, size = values[ell + 5 :], 2 * ell + 1
            numerators = [line(rest[i * size : (i + 1) * size]) for i in range(3)]
            yield Quotient(kernel.base, ell, line(values[7 : ell + 5]), numerators, values[:7])
