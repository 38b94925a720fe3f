"""The isogenies of one kind from a Jacobian over Q or a number field. This picks the search for the prime."""

from __future__ import annotations

from functools import cached_property, partial

from sage.rings.rational_field import QQ

from ...local.reductions import Reductions
from ...steps.step import Step
from ...surfaces.jacobian import Jacobian
from .findings import Findings
from .one_step import one_step_isogenies
from .richelot import RationalTwoTorsion
from .two_step import two_step_isogenies


class JacobianSearch:
    """
    The searches from one Jacobian, which share its ``reductions``.

    Over Q, two-step isogenies come from periods from the prime ``by_periods`` on. Those are no Dolgachev-Lehavi steps.
    """

    def __init__(self, domain: Jacobian, reductions: Reductions, by_periods: int) -> None:
        self._domain, self.reductions, self._by_periods = domain, reductions, by_periods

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

    def _two_steps_from_periods(self, ell: int, most: int) -> list[list[Step]]:
        # Periods lie above the searches, whose local factors bound their ranks.
        from ...endomorphisms.certify import TooLarge
        from ...endomorphisms.quotients import two_step_quotients

        one_steps = self.isogenies(ell, False)
        try:
            found = [] if one_steps.height is not None else two_step_quotients(self._domain, ell, most, one_steps[0])
        except TooLarge:
            return []
        return list(map(list, found))

    def through_lines(self, ell: int, known: int) -> Findings:
        """Return the one-step isogenies whose kernels hold a rational line, as that is quicker to rule out."""
        return one_step_isogenies(self._domain, self.reductions, ell, None, known, by_lines=True)

    def isogenies(self, ell: int, two_step: bool, height: int | None = None, known: int = 0) -> Findings:
        """If the caller has ``known`` of these isogenies, and those are proved to be all, none need be returned."""
        if ell == 2:
            return Findings(self._for_two(two_step, known), None)
        if not two_step:
            return one_step_isogenies(self._domain, self.reductions, ell, height, known)
        by_periods = self._domain.field is QQ and height is None and ell >= self._by_periods
        from_periods = partial(self._two_steps_from_periods, ell) if by_periods else None
        return two_step_isogenies(self._domain, self.reductions, ell, height, known, from_periods)
