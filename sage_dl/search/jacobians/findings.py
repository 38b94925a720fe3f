"""What a search for one kind of kernel returns."""

from __future__ import annotations

from typing import Any, NamedTuple, Sequence

from sage.rings.rational_field import QQ

from ...algebra import forms
from ...algebra.linear import echelon
from ...construction.dolgachev_lehavi.from_kernel import AnyQuotient, quotients_of_space
from ...construction.dolgachev_lehavi.quotient import Quotient
from ...curves.model import Model
from ...runtime.types import Polynomial
from ...steps.routes import quotient_step
from ...steps.step import Step


class Findings(NamedTuple):
    """The steps of each isogeny, and the height in bits up to which no other exists; ``None`` if none does at all."""

    isogenies: list[list[Step]]
    height: int | None


def kernel_invariants(ell: int, two_step: bool) -> tuple[int, ...]:
    return (ell * ell, ell, ell) if two_step else (ell, ell)


class Certified:
    """
    The quotients of this ``level`` that are certified so far.

    If the caller has ``known`` of the kernels, and it is proved that these are all, none need be returned.
    """

    def __init__(self, model: Model, level: int, known: int) -> None:
        self._model, self._level, self._known = model, level, known
        self.quotients: dict[tuple[Any, ...], AnyQuotient] = {}
        self._tried: dict[Sequence[Polynomial] | None, int] = {None: 0}

    def __len__(self) -> int:
        return max(len(self.quotients), self._known)

    def certify(self, basis: Sequence[Polynomial] | None) -> int:
        """Keep the quotients whose forms lie in the span of ``basis``, and return their number."""
        if basis is not None and basis not in self._tried:
            found = quotients_of_space(self._model, self._level, basis)
            self._tried[basis] = len(found)
            for quotient in found:
                # Two kernels can share their space of forms, and then the normalized codomain tells them apart.
                rows = echelon(self._model.field, [forms.form_of(h, 2 * self._level) for h in quotient.space])
                self.quotients[tuple(map(tuple, rows)), quotient.f if isinstance(quotient, Quotient) else ()] = quotient
        return self._tried[basis]

    def reaches(self, bound: int) -> bool:
        if len(self) > bound:
            raise ArithmeticError("more isogenies were found than a good prime allows; please report this input")
        return len(self) == bound

    def findings(self, bound: int, covered: int) -> Findings:
        """Return the isogenies, in an order that depends on the model alone."""
        keys = sorted(self.quotients) if self._model.field is QQ else sorted(self.quotients, key=str)
        return Findings([[quotient_step(self.quotients[k])] for k in keys], None if self.reaches(bound) else covered)
