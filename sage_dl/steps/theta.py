"""Many Richelot steps as one, in theta coordinates."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Sequence

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.forms import SpecialPosition
from ..algebra.two_by_two import Rows
from ..construction.theta.chain import ThetaChain
from ..runtime.types import Stored
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import NonzeroPoint, Point
from ..torsion.kernel import Kernel
from .routes import steps_by
from .step import Step, image


class ThetaSteps(Step):
    """
    The steps that :class:`ThetaChain` takes, with the same arguments.

    It finds the codomain, and the images of rational points in general position. All else is left to
    the Richelot steps themselves, which are made when they are first needed, and are what is stored.
    """

    domain: Jacobian
    codomain: Jacobian

    def __init__(
        self, domain: Jacobian, generators: Sequence[NonzeroPoint], quarters: Sequence[NonzeroPoint], exponent: int
    ) -> None:
        self._chain = ThetaChain(domain.field, domain.F, generators, quarters, exponent)
        self.domain, self.codomain = domain, Jacobian(domain.field, self._chain.f, None, domain.variable)
        self.length, self.level = self._chain.length, 2**self._chain.length

    @cached_property
    def _steps(self) -> list[Step]:
        steps: list[Step] = []
        same, zero = Extension.trivial(self.domain.field), (self.domain.field.zero(),) * 4
        for quadratics in self._chain.kernels():
            steps += steps_by(
                Kernel(steps[-1].codomain if steps else self.domain, same, 2, [(G, zero) for G in quadratics])
            )
        return steps

    def parts(self) -> list[Step]:
        return self._steps

    def part_degrees(self) -> list[int]:
        return [4] * self.length

    @property
    def invariants(self) -> tuple[int, ...]:
        return (2**self.length,) * 2

    def image(self, extension: Extension, P: Point) -> Point:
        if extension.is_trivial:
            with suppress(SpecialPosition):
                return P and self._chain.image(P)
        return image(self._steps, extension, P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return image(self.dual().parts(), extension, P)

    def differentials(self) -> Rows:
        return two_by_two.scalar(self.domain.field.one())

    def formula_fault(self) -> str | None:
        if self._steps[-1].codomain != self.codomain:
            return "the theta formulas and Richelot's end on different curves"
        return next(filter(None, (step.fault() for step in self._steps)), None)

    def _data(self) -> Stored:
        raise TypeError("only the parts are stored")

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        raise TypeError("only the parts are stored")
