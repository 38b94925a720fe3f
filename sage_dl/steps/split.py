"""The step from a Jacobian onto a product. Its dual is the gluing."""

from __future__ import annotations

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..construction.dolgachev_lehavi.certificate import fault
from ..construction.split import SplitQuotient
from ..construction.split_evaluation import DualSplitEvaluation, SplitEvaluation
from ..runtime.types import Stored
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.product import Product
from .step import PerExtension, Step


class SplitStep(Step):
    """
    Two complementary covers. A given ``codomain`` has their two curves as its working model.

    EXAMPLES:

    Each cover has degree ``ell``, and the dual step leads from the product::

        sage: from sage_dl.examples import split_example
        sage: [step] = split_example()._steps
        sage: [(cover.ell, cover.cubic) for cover in step.quotient.covers]
        [(3, (10, 0, 0)), (3, (0, 8, 0))]
        sage: step.dual().domain is step.codomain
        True

    ALGORITHM:

    The image of ``[P + Q - D_inf]`` is the sum of the values at ``P`` and ``Q`` on each factor. The dual pulls a
    point back along each cover.

    REFERENCES:

    E. Kani, *The number of curves of genus two with elliptic differentials*, J. reine angew. Math. 485 (1997).
    """

    kind = "split"
    domain: Jacobian
    codomain: Product

    def __init__(self, quotient: SplitQuotient, codomain: Product | None = None) -> None:
        self.quotient, self.domain, self.level = quotient, Jacobian.of(quotient.domain), quotient.ell
        self.codomain = codomain or self._covered()
        self._maps = PerExtension(lambda extension: SplitEvaluation(quotient, extension))
        self._dual_maps = PerExtension(lambda extension: DualSplitEvaluation(quotient, extension))

    def _covered(self) -> Product:
        return Product.from_factors(self.quotient.splitting, [cover.cubic for cover in self.quotient.covers])

    def image(self, extension: Extension, P: Point) -> Point:
        return P and self._maps[extension](P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return P and self._dual_maps[extension](P)

    def differentials(self) -> Rows:
        columns = zip(*(cover.differential for cover in self.quotient.covers))
        return two_by_two.transpose(list(map(self.quotient.splitting.pair, columns)))

    def formula_fault(self) -> str | None:
        found = fault(self.quotient)
        if found is None and (self._covered().cubic, self._covered().radicand) != (
            self.codomain.cubic,
            self.codomain.radicand,
        ):
            return "the codomain is not the certified product"
        return found

    def _data(self) -> Stored:
        quotient, codomain = self.quotient.stored(), self.codomain.stored()
        return {"domain": self.domain.stored(), "ell": self.level, "quotient": quotient, "codomain": codomain}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        quotient = SplitQuotient.restore(Jacobian(*data["domain"]), data["ell"], data["quotient"])
        return cls(quotient, restore_surface(data["codomain"]) if "codomain" in data else None)
