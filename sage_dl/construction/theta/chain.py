"""The steps along a kernel ``(Z/2^n)^2`` that the theta formulas can take."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Iterator, Sequence

from ...algebra import forms
from ...algebra.core import fast_arithmetic
from ...algebra.fields import exact
from ...algebra.forms import SpecialPosition
from ...runtime.types import Field, Form, Scalar
from ...surfaces import group_law
from ...surfaces.group_law import Divisor, Effective
from . import cassels_flynn, frames
from .frames import Frame
from .level_two import balancing_weights, doubled, hadamard, inverses, is_jacobian, mapped, times

# A doubling costs nearly two images, so the best walk doubles a little less than half of the way.
_SHARE_DOUBLED = 0.45


def _carried(frame: Frame, weights: Form, origin: Form) -> Frame:
    """Return the frame after a step that ends on ``origin``, with its first three vectors halved."""
    e0, e1, e2, before = frame
    return mapped(weights, before, e0), mapped(weights, before, e1), mapped(weights, before, e2), origin


def _walk(origin: Form, generators: Sequence[Form], exponent: int) -> Iterator[tuple[Form, Form]]:
    """
    Yield each step's weights and new origin, while points of order 8 lie above its kernel and it ends on a Jacobian.

    A step gives those points the shapes that say that their doubles are ``T1`` and ``T2``. So once the first
    kernel is checked, each is the right one.
    """
    stack = [(generators, exponent)] if exponent > 2 else []
    dual_squares, is_first = hadamard(times(origin, origin)), True
    while stack and all(origin):
        points, order = stack[-1]
        if order > 3 or is_first:
            double = partial(doubled, inverses(origin), inverses(dual_squares))
        while order > 3:
            count = max(1, round((order - 2) * _SHARE_DOUBLED))
            points, order = [double(P, count) for P in points], order - count
            stack.append((points, order))
        if is_first:
            first, second = (double(P, 1) for P in points)
            if first[1] or first[3] or second[2] or second[3]:
                raise SpecialPosition("the generators do not lie above the two points of order 4")
        weights = balancing_weights(*(hadamard(times(P, P)) for P in points))
        origin = hadamard(times(weights, dual_squares))
        dual_squares, is_first = hadamard(times(origin, origin)), False
        if not is_jacobian(origin, dual_squares):
            return
        yield weights, origin
        stack = [((mapped(weights, P, P), mapped(weights, Q, Q)), order - 1) for (P, Q), order in stack[:-1]]


class ThetaChain:
    """
    The first ``length`` normalized Richelot steps from ``y^2 = F`` along a kernel; they end on ``y^2 = f``.

    The two ``generators`` have order ``2^exponent``, and ``quarters`` are their multiples by ``2^(exponent - 2)``.
    The chain stops two steps short of the end, or before a product, or where the kernel is not isotropic.
    If it cannot take a step, it raises ``SpecialPosition``. The field is finite.

    EXAMPLES:

    Of the thirteen steps along this kernel it takes eleven, and what is left of a generator has order 4::

        sage: from sage_dl.construction.theta.chain import ThetaChain
        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: k.<i> = GF(8191^2, modulus=[1, 0, 1])
        sage: J = Jacobian.of(HyperellipticCurve(polygen(k)^5 - polygen(k)))
        sage: P = (3169*i + 5116, 8184*i + 5445, k(1)), (5686*i + 1626, 6489*i + 4435, k(0), k(0))
        sage: Q = (7588*i + 4523, 2285*i + 6323, k(1)), (6128*i + 1206, 2821*i + 5425, k(0), k(0))
        sage: chain = ThetaChain(k, J.F, [P, Q], [J.multiple(2**11, D) for D in (P, Q)], 13)
        sage: chain.length, [Jacobian(k, chain.f).multiple(n, chain.image(P)) is None for n in (2, 4)]
        (11, [False, True])

    ALGORITHM:

    Two points of order 8 above a kernel give the step's weights with no square root. Derivatives are carried along,
    which fix the model and the signs.

    REFERENCES:

    P. Dartois, L. Maino, G. Pope and D. Robert, IACR ePrint 2023/1747.
    """

    def __init__(
        self, field: Field, F: Form, generators: Sequence[Effective], quarters: Sequence[Effective], exponent: int
    ) -> None:
        arithmetic = self._arithmetic = fast_arithmetic(field)
        self._F = arithmetic.scalars(F)
        points = [(arithmetic.scalars(a), arithmetic.scalars(b)) for a, b in quarters]
        frame = self._frame = frames.frame_for_kernel(self._F, points, self._square_root)
        self._into_theta = list(zip(*frame))
        self._steps: list[tuple[Form, Form]] = []
        with suppress(SpecialPosition):
            for step in _walk(frame[3], [self._in_theta(D)[0] for D in generators], exponent):
                self._steps.append(step)
                frame = _carried(frame, *step)
        self.length = len(self._steps)
        if not self.length:
            raise SpecialPosition("no step can be taken in theta coordinates")
        frame = [*(forms.scale(1 << self.length, vector) for vector in frame[:3]), frame[3]]
        self._out_of_theta = frames.dual_basis(frame)[:3]
        self.f = arithmetic.elements(frames.sextic_of(frame))

    def _square_root(self, square: Scalar) -> Scalar | None:
        root = exact.square_root(self._arithmetic.element(square))
        return None if root is None else self._arithmetic.scalar(root)

    def _in_theta(self, D: Effective) -> list[Form]:
        point = self._arithmetic.scalars(group_law.affine(D))
        return [frames.apply(self._into_theta, v) for v in cassels_flynn.with_derivative(self._F, point)]

    def image(self, D: Effective) -> Divisor:
        """Return the image. If it or ``D`` meets infinity, raise ``SpecialPosition``."""
        point, derivative = self._in_theta(D)
        for weights, _ in self._steps:
            point, derivative = mapped(weights, point, point), mapped(weights, point, derivative)
        k, dk = (frames.apply(self._out_of_theta, v) for v in (point, derivative))
        if not any(k):
            return None
        image = cassels_flynn.from_derivative(k, forms.scale(1 << self.length, dk))
        a0, a1, b0, b1 = self._arithmetic.elements(image)
        one, zero = D[0][2], D[1][2]
        return (a0, a1, one), (b0, b1, zero, zero)

    def kernels(self) -> Iterator[list[Form]]:
        """Yield two monic quadratics for each step: its kernel, on the normalized model that it starts from."""
        frame = self._frame
        for step in self._steps:
            yield [self._arithmetic.elements(G) for G in frames.kernel_of(frame)]
            frame = _carried(frame, *step)
