"""What a search for one kind of kernel over Q returns."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...algebra import forms
from ...algebra.linear import echelon
from ...construction.dolgachev_lehavi.from_kernel import AnyQuotient
from ...construction.dolgachev_lehavi.quotient import Quotient


class Findings(NamedTuple):
    """Certified quotients, and the height in bits up to which no other exists; ``None`` if none does at all."""

    quotients: list[AnyQuotient]
    height: int | None


def identity(quotient: AnyQuotient) -> tuple[Any, ...]:
    """Return what tells kernels apart: their space of forms and, as two can share it, the normalized codomain."""
    rows = echelon(quotient.domain.field, [forms.form_of(h, 2 * quotient.ell) for h in quotient.space])
    return tuple(map(tuple, rows)), quotient.f if isinstance(quotient, Quotient) else ()


def check_bound(number: int, bound: int) -> None:
    if number > bound:
        raise ArithmeticError("more isogenies were found than a good prime allows; please report this input")
