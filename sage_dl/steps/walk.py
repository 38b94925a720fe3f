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

    EXAMPLES:

    One step, of which the codomain is told in advance. The check makes the step and compares::

        sage: from sage_dl.steps.walk import Jacobian, RichelotSteps, steps_by_quadratics
        sage: x = polygen(QQ)
        sage: J = Jacobian.of(HyperellipticCurve(x*(x^2 - 1)*(x^2 + x + 3)))
        sage: kernel = [tuple(map(QQ, G)) for G in ((0, 1, 0), (-1, 0, 1))]
        sage: f = steps_by_quadratics(J, kernel)[0].codomain.F
        sage: print(RichelotSteps(J, f, 1, lambda: [kernel]).fault())
        None
        sage: RichelotSteps(J, J.F, 1, lambda: [kernel]).fault()
        "the fast formulas and Richelot's end on different curves"

    ALGORITHM:

    A point goes through the single steps. Every model is normalized, so the action on differentials is the identity.

    REFERENCES:

    J.-B. Bost and J.-F. Mestre, *Moyenne arithmetico-geometrique et periodes des courbes de genre 1 et 2*, Gaz. Math.
    38 (1988).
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
    """
    The steps of a :class:`Run`. They know the kernel of the last dual, so a walk goes on without making them.

    EXAMPLES:

    Five steps from ``y^2 = x^5 - x`` are one, until they are checked or map a point::

        sage: from sage_dl.construction.walk import Crossing, Run
        sage: from sage_dl.steps.walk import Jacobian, WalkSteps
        sage: k.<i> = GF(8191^2, modulus=[1, 0, 1])
        sage: start = Crossing.of(k, [[k(c) for c in G] for G in ((0, 1, 0), (-1, 0, 1), (1, 0, 1))])
        sage: J = Jacobian.of(HyperellipticCurve(polygen(k)^5 - polygen(k)))
        sage: step = WalkSteps(J, Run(start, k(1), [1, 2, 3, 4, 5]))
        sage: step.invariants, len(step.parts()), step.fault()
        ((32, 32), 5, None)

    ALGORITHM:

    The codomain and the way back are those of the :class:`Run`, which carries roots and makes no surface.

    REFERENCES:

    J.-B. Bost and J.-F. Mestre, *Moyenne arithmetico-geometrique et periodes des courbes de genre 1 et 2*, Gaz. Math.
    38 (1988).
    """

    def __init__(self, domain: Jacobian, run: Run) -> None:
        super().__init__(domain, run.sextic(), len(run), run.kernels)
        self.way_back = run.way_back()
