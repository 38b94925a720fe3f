"""The step between Jacobians for an odd level."""

from __future__ import annotations

from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..construction.dolgachev_lehavi.certificate import fault
from ..construction.dolgachev_lehavi.dual import dual_image
from ..construction.dolgachev_lehavi.from_kernel import kills
from ..construction.dolgachev_lehavi.point_map import PointMap
from ..construction.dolgachev_lehavi.quotient import Quotient
from ..curves.change_of_model import ChangeOfModel
from ..runtime.types import Stored
from ..surfaces import group_law
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import Point
from ..torsion.kernel import Kernel
from .changes import CurveChange
from .step import PerExtension, Step


class JacobianStep(Step):
    """
    A quotient that is a Jacobian, and the ``change`` to the model ``codomain``, which its fast path absorbs.

    EXAMPLES:

    The paper's isogeny ends on the model of its conic, and the quotient inside it on the normalized one::

        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: step.level, step.quotient.f
        (3, (217, 291, 534, 269, 481, 592, 871))
        sage: step.change.sextic(step.quotient.f) == step.codomain.F
        True

    ALGORITHM:

    A point goes through the Kummer coordinates of the quotient, and back by the pull-back of a theta divisor; see
    :doc:`mathematics`.

    REFERENCES:

    B. Smith, *Computing low-degree isogenies in genus 2 with the Dolgachev-Lehavi method*, arXiv:1110.2963.
    """

    kind = "jacobian"
    domain: Jacobian
    codomain: Jacobian

    def __init__(self, quotient: Quotient, codomain: Jacobian, change: ChangeOfModel) -> None:
        self.quotient, self.change = quotient, change
        self.domain, self.codomain, self.level = Jacobian.of(quotient.domain), codomain, quotient.ell
        self._maps = PerExtension(lambda extension: PointMap(quotient, extension, change))

    @classmethod
    def normalized(cls, quotient: Quotient) -> JacobianStep:
        return cls(quotient, quotient.codomain(), ChangeOfModel.identity(quotient.domain.field))

    def image(self, extension: Extension, P: Point) -> Point:
        return P and self._maps[extension](P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return dual_image(self.quotient, extension, group_law.transport(self.change.inverse().over(extension), P))

    def differentials(self) -> Rows:
        return self.change.differentials()

    def then(self, second: Step) -> list[Step]:
        if isinstance(second, CurveChange):
            return [
                JacobianStep(self.quotient, second.codomain, self.change.then(second.change)).with_kernel(self.kernel)
            ]
        return [self, second]

    def kills(self, kernel: Kernel) -> bool:
        return kills(self.quotient, kernel)

    def formula_fault(self) -> str | None:
        if tuple(self.change.sextic(self.quotient.f)) != self.codomain.F:
            return "the codomain is not the certified curve"
        return fault(self.quotient)

    def _data(self) -> Stored:
        return {
            "domain": self.domain.stored(),
            "ell": self.level,
            "quotient": self.quotient.stored(),
            "codomain": self.codomain.stored(),
            "change": (self.change.matrix, self.change.scale),
        }

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        quotient = Quotient.restore(Jacobian(*data["domain"]), data["ell"], data["quotient"])
        return cls(quotient, Jacobian(*data["codomain"]), ChangeOfModel(*data["change"]))
