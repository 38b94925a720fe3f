"""The isogenies of one kind from a Jacobian over Q, as steps. This picks the search for the prime."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from ...local.reductions import Reductions
from ...steps.routes import quotient_step
from ...steps.step import Step
from ...surfaces.jacobian import Jacobian
from .one_step import one_step_quotients
from .richelot import RationalTwoTorsion
from .two_step import two_step_quotients


class Found(NamedTuple):
    """The steps of each isogeny, and the height in bits up to which no other exists; ``None`` if none does at all."""

    isogenies: list[list[Step]]
    height: int | None


def kernel_invariants(ell: int, two_step: bool) -> tuple[int, ...]:
    return (ell * ell, ell, ell) if two_step else (ell, ell)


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

    def isogenies(self, ell: int, two_step: bool, height: int | None = None, known: int = 0) -> Found:
        """If the caller has ``known`` of these isogenies, and those are proved to be all, none need be returned."""
        if ell == 2:
            return Found(self._for_two(two_step, known), None)
        search = two_step_quotients if two_step else one_step_quotients
        quotients, covered = search(self._domain, self.reductions, ell, height, known)
        return Found([[quotient_step(quotient)] for quotient in quotients], covered)
