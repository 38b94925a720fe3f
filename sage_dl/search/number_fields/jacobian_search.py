"""The (ell, ell)-isogenies from a Jacobian over a number field, as steps. This picks the search for the prime."""

from __future__ import annotations

from functools import cached_property

from ...steps.routes import quotient_step
from ...surfaces.jacobian import Jacobian
from ..jacobians.jacobian_search import Found
from .one_step import one_step_quotients
from .reductions import FieldReductions
from .richelot import FieldTwoTorsion


class FieldSearch:
    """The searches from one Jacobian, which share its reductions."""

    def __init__(self, domain: Jacobian) -> None:
        self._domain = domain

    @cached_property
    def _reductions(self) -> FieldReductions:
        return FieldReductions(self._domain)

    def isogenies(self, ell: int, height: int | None = None) -> Found:
        if ell == 2:
            torsion = FieldTwoTorsion(self._domain)
            return Found(list(map(torsion.one_step, torsion.planes())), None)
        quotients, covered = one_step_quotients(self._domain, self._reductions, ell, height)
        return Found([[quotient_step(quotient)] for quotient in quotients], covered)
