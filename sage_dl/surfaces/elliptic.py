"""
The group law and the Weil pairing on ``Y^2 = X^3 + a2 X^2 + a4 X + a6``, where ``cubic = (a6, a4, a2)``.

They work over any scalar, so also over the square roots that Sage's curves cannot use.
"""

from __future__ import annotations

from typing import Optional

from ..runtime.types import Form, Scalar

#: A point ``(X, Y)`` of an elliptic curve; ``None`` is zero.
EllipticPoint = Optional[Form]


def value(cubic: Form, x: Scalar) -> Scalar:
    a6, a4, a2 = cubic
    return ((x + a2) * x + a4) * x + a6


def slope_of_cubic(cubic: Form, x: Scalar) -> Scalar:
    _, a4, a2 = cubic
    total = x + a2
    return x * (total + total + x) + a4


def chord(cubic: Form, P: Form, Q: Form) -> tuple[EllipticPoint, Scalar | None]:
    """Return the sum of two nonzero points, and the slope of the line through them unless it is vertical."""
    (x1, y1), (x2, y2) = P, Q
    if x1 == x2 and not y1 + y2:
        return None, None
    slope = slope_of_cubic(cubic, x1) / (y1 + y1) if x1 == x2 else (y2 - y1) / (x2 - x1)
    x3 = slope * slope - cubic[2] - x1 - x2
    return (x3, slope * (x1 - x3) - y1), slope


def add(cubic: Form, P: EllipticPoint, Q: EllipticPoint) -> EllipticPoint:
    return P or Q if P is None or Q is None else chord(cubic, P, Q)[0]


def negate(P: EllipticPoint) -> EllipticPoint:
    return P and (P[0], -P[1])


def _miller_value(cubic: Form, P: Form, n: int, at: Form, one: Scalar) -> Form:
    """Return a numerator and a denominator of the function with divisor ``nP - nO``, at a point."""
    x, y = at
    top = bottom = one
    total: EllipticPoint = P
    for bit in bin(n)[3:]:
        top, bottom = top * top, bottom * bottom
        for summand in (total, P)[: 1 + (bit == "1")]:
            if total is None or summand is None:
                total = total or summand
                continue
            total, slope = chord(cubic, total, summand)
            top = top * (x - summand[0] if slope is None else y - summand[1] - slope * (x - summand[0]))
            bottom = bottom if total is None else bottom * (x - total[0])
    return top, bottom


def pairing(cubic: Form, P: EllipticPoint, Q: EllipticPoint, n: int, one: Scalar) -> Scalar:
    """Return ``(-1)^n f_P(Q) / f_Q(P)``, which is Sage's Weil pairing."""
    if P is None or Q is None:
        return one
    (top, bottom), (other_top, other_bottom) = _miller_value(cubic, P, n, Q, one), _miller_value(cubic, Q, n, P, one)
    top, bottom = top * other_bottom, bottom * other_top
    # A line of the loop meets the other point only if that is a multiple of the first.
    return (top / bottom) * (-1) ** (n % 2) if top and bottom else one
