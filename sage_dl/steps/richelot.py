"""The step between Jacobians for ell = 2."""

from __future__ import annotations

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..construction.richelot import Richelot
from ..runtime.types import Stored
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import Point
from .step import PerExtension, Step


class RichelotStep(Step):
    """
    Richelot's isogeny onto its normalized codomain, for a splitting with a rational factor.

    EXAMPLES:

    The codomain has the three brackets as its factors::

        sage: from sage_dl import DLIsogeny
        sage: x = polygen(QQ)
        sage: [step] = DLIsogeny(HyperellipticCurve(x*(x^2 - 1)*(x^2 + x + 3)), [(x, 0), (x^2 - 1, 0)])._steps
        sage: step.codomain.sextic.factor()
        (-1/4) * (x^2 - 3) * (x^2 + 1) * (x^2 + 8*x + 1)

    ALGORITHM:

    Richelot's correspondence, which takes each point of the curve to two; see :doc:`products`.

    REFERENCES:

    J.-B. Bost and J.-F. Mestre, *Moyenne arithmetico-geometrique et periodes des courbes de genre 1 et 2*,
    Gaz. Math. 38 (1988).
    """

    kind = "richelot"
    level = 2
    domain: Jacobian
    codomain: Jacobian

    def __init__(self, domain: Jacobian, splitting: Richelot) -> None:
        self.domain, self.splitting = domain, splitting
        self.codomain = Jacobian(domain.field, splitting.dual.F, None, domain.variable)
        if not splitting.q[0] and not splitting.q[2]:
            self.codomain.known_factors = splitting.dual.stored()[:3]
        self._over = PerExtension(splitting.over)

    def image(self, extension: Extension, P: Point) -> Point:
        return P and self._over[extension].image(P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return P and self._over[extension].dual_image(P)

    def differentials(self) -> Rows:
        return two_by_two.scalar(self.domain.field.one())

    def formula_fault(self) -> str | None:
        return None if self.splitting.F == self.domain.F else "the three quadratic forms do not multiply to the sextic"

    def _data(self) -> Stored:
        return {"domain": self.domain.stored(), "splitting": self.splitting.stored()}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        return cls(Jacobian(*data["domain"]), Richelot(*data["splitting"]))
