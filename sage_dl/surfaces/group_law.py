"""
The group law on ``y^2 = F``, for every kind of model at once.

A nonzero class ``[P + Q - D_inf]`` is a pair of binary forms ``(a, b)``: the monic
quadratic ``a`` cuts out the abscissae and the cubic ``b`` gives the ordinates, in the
canonical form of :func:`divisor`. Zero is ``None``.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple, Optional

from ..algebra import forms, multiples
from ..algebra.forms import SpecialPosition
from ..curves.change_of_model import ChangeOfModel
from ..runtime.types import Form, Polynomial, Scalar
from .points import NonzeroPoint, Point

Effective = NonzeroPoint
Divisor = Point

#: A point of the curve as ``(x, y)``. At infinity ``x`` is ``None`` and ``y`` is ``y/x^3``.
CurvePoint = tuple[Optional[Scalar], Scalar]


class Chord(NamedTuple):
    """The function ``form - y`` if ``has_y``, else ``form``, through two summands and minus their sum."""

    form: Form
    has_y: bool


def canonical_cubic(a: Form, b: Form) -> Form:
    """Return the standard cubic that is congruent to ``b`` modulo ``a``."""
    r0, r1 = forms.residue(b, a)
    zero = r0 - r0
    if a[2]:
        return r0, r1, zero, zero
    if a[1]:
        return r0 + r1 * a[0] * a[0] * a[0], zero, zero, r1
    return zero, zero, r0, r1


def divisor(a: Form, b: Form) -> Effective:
    """Return the class cut out by any nonzero quadratic ``a`` and ``y = b``."""
    a = forms.monic(a)
    return a, canonical_cubic(a, b)


def lies_on(F: Form, D: Effective) -> bool:
    a, b = D
    square = forms.multiply(b[:2], b[:2]) if a[2] else forms.multiply(b, b)
    return forms.residue(F, a) == forms.residue(square, a)


def negate(D: Divisor) -> Divisor:
    return None if D is None else (D[0], forms.negate(D[1]))


def transport(change: ChangeOfModel, D: Divisor) -> Divisor:
    """Return the image of ``D`` on the new model."""
    if D is None or change.is_identity:
        return D
    a, b = (forms.substitute(form, change.matrix) for form in D)
    return divisor(a, forms.scale(change.scale, b))


def from_points(F: Form, P: CurvePoint, Q: CurvePoint) -> Divisor:
    """Return ``[P + Q - D_inf]``."""
    (x1, y1), (x2, y2) = (Q, P) if P[0] is None else (P, Q)
    zero = y1 - y1
    one = forms.leading_coefficient(F) / forms.leading_coefficient(F)
    same_abscissa = x1 is None if x2 is None else x1 == x2
    if same_abscissa and not y1 + y2:
        return None
    if x1 is None:
        return (one, zero, zero), (zero, zero, F[5] / (y1 + y1), y1)
    if x2 is None:
        return (-x1, one, zero), (y1 - y2 * x1 * x1 * x1, zero, zero, y2)
    slope = forms.horner(forms.derivative(F), x1) / (y1 + y1) if same_abscissa else (y2 - y1) / (x2 - x1)
    return (x1 * x2, -x1 - x2, one), (y1 - slope * x1, slope, zero, zero)


def generic_chord(F: Form, u: Form, w: Form | None) -> tuple[Form, Form]:
    """
    Add classes ``(a0, a1, b0, b1)`` with finite support; ``w = None`` doubles ``u``.

    Return the sum in the same shape, and the cubic through the summands. It may raise
    ``SpecialPosition``.
    """
    u0, u1, v0, v1 = u
    # The cubic is b + a*s, where the linear form s solves d*s = e modulo the second a.
    if w is None:
        w0, w1 = u0, u1
        k3 = F[5] - u1 * F[6]
        k2 = F[4] - u1 * k3 - u0 * F[6]
        k1 = F[3] - u1 * k2 - u0 * k3
        k0 = F[2] - v1 * v1 - u1 * k1 - u0 * k2
        e0, e1 = forms.remainder((k0, k1, k2, k3, F[6]), u0, u1)
        d0, d1 = v0 + v0, v1 + v1
    else:
        w0, w1 = w[0], w[1]
        d0, d1, e0, e1 = u0 - w0, u1 - w1, w[2] - v0, w[3] - v1
    t, m = d0 - d1 * w1, d1 * w0
    norm = d0 * t + d1 * m
    s0, s1 = t * e0 + m * e1, d0 * e1 - d1 * e0
    over_norm, over_lead = invert_both(F, norm, s1)
    s0, c3 = s0 * over_norm, s1 * over_norm
    cubic = v0 + u0 * s0, v1 + u1 * s0 + u0 * c3, s0 + u1 * c3, c3
    return third_class(F, cubic, over_lead, u1 + w1, u0 + w0 + u1 * w1), cubic


def invert_both(F: Form, denominator: Scalar, numerator: Scalar) -> tuple[Scalar, Scalar]:
    """Return ``1/denominator`` and ``1/(c3^2 - F6)`` for ``c3 = numerator/denominator``, by one inversion."""
    square = denominator * denominator
    lead = numerator * numerator - F[6] * square
    shared = forms.reciprocal(denominator * lead)
    return shared * lead, shared * denominator * square


def third_class(F: Form, cubic: Form, over_lead: Scalar, q3: Scalar, q2: Scalar) -> Form:
    """Return the sum of the four points on ``y = cubic`` above the roots of ``x^4 + q3 x^3 + q2 x^2 + ...``."""
    c0, c1, c2, c3 = cubic
    twice = c3 + c3
    a1 = (twice * c2 - F[5]) * over_lead - q3
    a0 = (c2 * c2 + twice * c1 - F[4]) * over_lead - a1 * q3 - q2
    quotient = c2 - c3 * a1
    return a0, a1, quotient * a0 - c0, quotient * a1 + c3 * a0 - c1


def affine(D: Effective) -> Form:
    """Return ``(a0, a1, b0, b1)``; support at infinity raises ``SpecialPosition``."""
    a, b = D
    if not a[2]:
        raise SpecialPosition("the divisor meets infinity")
    return a[0], a[1], b[0], b[1]


def _root(linear: Form) -> Scalar | None:
    return -linear[0] / linear[1] if linear[1] else None


def any_chord(F: Form, D1: Effective, D2: Effective) -> tuple[Divisor, Chord]:
    """Add two nonzero classes in any position."""
    (a1, b1), (a2, b2) = D1, D2
    zero = F[0] - F[0]
    cofactor = forms.divide(forms.minus(F, forms.multiply(b1, b1)), a1)
    # The cubic b1 + a1*s passes through both divisors, to the right order, if and only if
    # a1*s = b2 - b1 and (b1 + b2)*s = cofactor modulo a2.
    rows: list[Form] = []
    for factor, target in ((a1, forms.minus(b2, b1)), (forms.plus(b1, b2), cofactor)):
        columns = ((*factor, zero), (zero, *factor), target)
        rows += zip(*(forms.residue(column, a2) for column in columns))
    rows = [row for row in rows if row[0] or row[1]]
    if not rows:
        return None, Chord(a1, False)
    p0, p1, p2 = rows[0]
    for q0, q1, q2 in rows[1:]:
        determinant = p0 * q1 - p1 * q0
        if determinant:
            s = forms.scale(~determinant, (p2 * q1 - p1 * q2, p0 * q2 - p2 * q0))
            c = forms.plus(b1, forms.multiply(a1, s))
            a3 = forms.divide(forms.minus(forms.multiply(c, c), F), forms.multiply(a1, a2))
            return divisor(a3, forms.negate(c)), Chord(c, True)
    # One point of D1 is opposite to one of D2: they cancel, and the other two remain.
    rest2 = forms.monic((-p1, p0))
    common = forms.divide(a2, rest2)
    x1, x2 = _root(forms.divide(a1, common)), _root(rest2)
    total = from_points(F, (x1, forms.value_at(b1, x1)), (x2, forms.value_at(b2, x2)))
    assert total is not None
    return total, Chord(forms.multiply(common, total[0]), False)


def chord(F: Form, D1: Effective, D2: Effective) -> tuple[Divisor, Chord]:
    """Return the sum of two nonzero classes, and the function that proves it."""
    try:
        (a0, a1, b0, b1), cubic = generic_chord(F, affine(D1), None if D1 is D2 else affine(D2))
    except SpecialPosition:
        return any_chord(F, D1, D2)
    one, zero = D1[0][2], D1[1][2]
    return ((a0, a1, one), (b0, b1, zero, zero)), Chord(cubic, True)


def add(F: Form, D1: Divisor, D2: Divisor) -> Divisor:
    if D1 is None or D2 is None:
        return D2 if D1 is None else D1
    return chord(F, D1, D2)[0]


def multiple(F: Form, n: int, D: Divisor) -> Divisor:
    """Return ``n * D``."""
    return multiples.multiple(partial(add, F), negate, n, D) if n else None


def reduced(sextic: Polynomial, a: Polynomial, b: Polynomial) -> Divisor:
    """Run Cantor's reduction on a divisor of even degree with no point at infinity."""
    while a.degree() > 2:
        cofactor = (b * b - sextic) // a
        if b.degree() <= 3:
            # The cubic y = b may meet infinity, so the rest is a form of degree 6 - deg a.
            return divisor(forms.form_of(cofactor, 2), forms.form_of(-b, 3)) if a.degree() == 4 else None
        a = cofactor.monic()
        b = -b % a
    return divisor(forms.form_of(a, 2), forms.form_of(b, 3)) if a.degree() else None


def add_conjugates(f: Form, a: Form, a0: Form, a1: Form, b0: Form, b1: Form) -> Form:
    """Add to its conjugate a class on ``y^2 = f`` whose coordinates are residues modulo ``a``."""
    other0, other1 = a0[0] - a[1] * a0[1], a1[0] - a[1] * a1[1]
    # The cubic through all four points is rational; that is two conditions on (p, q).
    upper, lower = a1[1] * other0, a0[1] - a1[1] * other1
    p, q = -(b0[1] * lower + upper * b1[1]), a1[1] * b0[1] - a0[1] * b1[1]
    inverse, over_lead = invert_both(f, a0[1] * lower + upper * a1[1], q)
    p, q = p * inverse, q * inverse
    norm_part = a[0] * a1[1]
    twisted = norm_part * q
    cubic = b0[0] + a0[0] * p + twisted * a0[1], b1[0] + a1[0] * p + a0[0] * q + twisted * a1[1], p + a1[0] * q, q
    return third_class(f, cubic, over_lead, a1[0] + other1, a0[0] + other0 + a1[0] * other1 + norm_part * a1[1])
