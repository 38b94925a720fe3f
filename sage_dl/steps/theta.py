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
    """
    The steps of :class:`ThetaChain`, with the same arguments. It also maps rational points in general position.

    EXAMPLES:

    A long chain takes all of its steps but a few as one::

        sage: from sage_dl import DLIsogeny
        sage: k.<i> = GF(8191^2, modulus=[1, 0, 1]); x = polygen(k)
        sage: P = (x^2 + (8184*i + 5445)*x + 3169*i + 5116, (6489*i + 4435)*x + 5686*i + 1626)
        sage: Q = (x^2 + (2285*i + 6323)*x + 7588*i + 4523, (2821*i + 5425)*x + 6128*i + 1206)
        sage: phi = DLIsogeny(HyperellipticCurve(x^5 - x), [P, Q])
        sage: [step.level for step in phi._steps]
        [2048, 2, 2]

    ALGORITHM:

    In theta coordinates of level 2 a step is two Hadamard transforms, with a squaring and a scaling between them.

    REFERENCES:

    P. Dartois, L. Maino, G. Pope and D. Robert, IACR ePrint 2023/1747.
    """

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
