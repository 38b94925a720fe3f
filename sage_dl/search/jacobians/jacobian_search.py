"""The isogenies of one kind from a Jacobian over Q or a number field. This picks the search for the prime."""

from __future__ import annotations

from functools import cached_property

from ...local.reductions import Reductions
from ...steps.step import Step
from ...surfaces.jacobian import Jacobian
from .findings import Findings
from .one_step import one_step_isogenies
from .richelot import RationalTwoTorsion
from .two_step import two_step_isogenies


class JacobianSearch:
    """The searches from one Jacobian, which share its ``reductions``."""

    def __init__(self, domain: Jacobian, reductions: Reductions) -> None:
        self._domain, self.reductions = domain, reductions

    @cached_property
    def _two_torsion(self) -> RationalTwoTorsion:
        return RationalTwoTorsion(self._domain)

    def _for_two(self, two_step: bool, known: int) -> list[list[Step]]:
        torsion = self._two_torsion
        if two_step:
            lines = torsion.two_step_lines()
            return [] if 2 * len(lines) == known else [steps for line in lines for steps in torsion.two_steps(line)]
        planes = torsion.planes()
        return [] if len(planes) == known else list(map(torsion.one_step, planes))

    def isogenies(self, ell: int, two_step: bool, height: int | None = None, known: int = 0) -> Findings:
        """If the caller has ``known`` of these isogenies, and those are proved to be all, none need be returned."""
        if ell == 2:
            return Findings(self._for_two(two_step, known), None)
        search = two_step_isogenies if two_step else one_step_isogenies
        return search(self._domain, self.reductions, ell, height, known)
