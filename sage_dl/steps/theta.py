"""Many Richelot steps as one, in theta coordinates."""

from __future__ import annotations

from contextlib import suppress
from typing import Sequence

from ..algebra.fields.extension import Extension
from ..algebra.forms import SpecialPosition
from ..construction.theta.chain import ThetaChain
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import NonzeroPoint, Point
from .walk import RichelotSteps


class ThetaSteps(RichelotSteps):
    """The steps of :class:`ThetaChain`, with the same arguments. It also maps rational points in general position."""

    def __init__(
        self, domain: Jacobian, generators: Sequence[NonzeroPoint], quarters: Sequence[NonzeroPoint], exponent: int
    ) -> None:
        self._chain = chain = ThetaChain(domain.field, domain.F, generators, quarters, exponent)
        super().__init__(domain, chain.f, chain.length, chain.kernels)

    def image(self, extension: Extension, P: Point) -> Point:
        if extension.is_trivial:
            with suppress(SpecialPosition):
                return P and self._chain.image(P)
        return super().image(extension, P)
