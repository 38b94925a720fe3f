"""Many Richelot steps as one, whose codomain was found without them."""

from __future__ import annotations

from functools import cached_property
from typing import Callable, Iterable, Sequence

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..construction.walk import Run
from ..runtime.types import Form, Stored
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.kernel import Kernel
from .routes import steps_by
from .step import Step, first_fault, image


def steps_by_quadratics(domain: Surface, quadratics: Iterable[Form]) -> list[Step]:
    """Return the quotient of a Jacobian by the two points of order 2 with these monic forms."""
    zero = (domain.field.zero(),) * 4
    return steps_by(Kernel(domain, Extension.trivial(domain.field), 2, [(G, zero) for G in quadratics]))


class RichelotSteps(Step):
    """
    A chain of ``length`` steps between normalized models, onto ``y^2 = f``, with the kernel ``(Z/2^length)^2``.

    The steps themselves are made from their ``kernels()`` when they are first needed, and are what is stored.
    """

    domain: Jacobian
    codomain: Jacobian

    def __init__(self, domain: Jacobian, f: Form, length: int, kernels: Callable[[], Iterable[Sequence[Form]]]) -> None:
        self.domain, self.codomain = domain, Jacobian(domain.field, f, None, domain.variable)
        self.length, self.level, self._kernels = length, 2**length, kernels

    @cached_property
    def _steps(self) -> list[Step]:
        steps: list[Step] = []
        for quadratics in self._kernels():
            steps += steps_by_quadratics(steps[-1].codomain if steps else self.domain, quadratics)
        return steps

    def parts(self) -> list[Step]:
        return self._steps

    def part_degrees(self) -> list[int]:
        return [4] * self.length

    @property
    def invariants(self) -> tuple[int, ...]:
        return (2**self.length,) * 2

    def image(self, extension: Extension, P: Point) -> Point:
        return image(self._steps, extension, P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return image(self.dual().parts(), extension, P)

    def differentials(self) -> Rows:
        return two_by_two.scalar(self.domain.field.one())

    def formula_fault(self) -> str | None:
        if self._steps[-1].codomain != self.codomain:
            return "the fast formulas and Richelot's end on different curves"
        return first_fault(self._steps)

    def _data(self) -> Stored:
        raise TypeError("only the parts are stored")

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        raise TypeError("only the parts are stored")


class WalkSteps(RichelotSteps):
    """The steps of a :class:`Run`. They know the kernel of the last dual, so a walk goes on without making them."""

    def __init__(self, domain: Jacobian, run: Run) -> None:
        super().__init__(domain, run.sextic(), len(run), run.kernels)
        self.way_back = run.way_back()
