"""
Miller functions, and the Weil pairing on raw divisors.

For ``e = [E - D_inf]`` of order dividing ``n``, the Miller function is the form
``A(x) + B(x)*y`` of degree ``n`` that cuts out ``n*E``. Double-and-add builds it from
forms that cut out ``i*E`` plus the divisor of ``-i*e``.
"""

from __future__ import annotations

from typing import Callable, TypeVar

from ..algebra import forms
from ..algebra.core import conversions, faster_scalars
from ..algebra.fields.exact import polynomial_ring
from ..algebra.forms import SpecialPosition
from ..runtime.types import Form, Polynomial, Scalar
from . import group_law
from .group_law import Chord, Divisor, Effective

Value = TypeVar("Value")

# Past this order a whole Miller function is too large to write down.
_LARGEST_EXPANDED_ORDER = 10**5
_SHIFTS_TRIED = 50


def _miller_loop(
    F: Form,
    D: Effective,
    n: int,
    start: Value,
    times: Callable[[Value, Value], Value],
    correct: Callable[[Value, Chord, Form], Value],
) -> Value:
    """Run double-and-add; ``correct`` multiplies by a chord and divides by a quartic."""

    def step(first: tuple[Divisor, Value], second: tuple[Divisor, Value]) -> tuple[Divisor, Value]:
        (D1, f1), (D2, f2) = first, second
        if D1 is None or D2 is None:
            return group_law.add(F, D1, D2), times(f1, f2)
        total, line = group_law.chord(F, D1, D2)
        return total, correct(times(f1, f2), line, forms.multiply(D1[0], D2[0]))

    state: tuple[Divisor, Value] = (D, start)
    for bit in bin(n)[3:]:
        state = step(state, state)
        if bit == "1":
            state = step(state, (D, start))
    if state[0] is not None:
        raise ValueError(f"the point is not killed by {n}")
    return state[1]


def function_product(sextic: Polynomial, first: Form, second: Form) -> tuple[Polynomial, Polynomial]:
    """Multiply two functions ``A + B*y``, given as pairs ``(A, B)``."""
    (A1, B1), (A2, B2) = first, second
    return A1 * A2 + B1 * B2 * sextic, A1 * B2 + A2 * B1


def miller_function(F: Form, D: Effective, n: int) -> tuple[Polynomial, Polynomial]:
    """
    Return ``(A, B)`` such that ``A + B*y`` cuts out ``n`` times the divisor of ``D``.

    EXAMPLES::

        sage: from sage_dl.surfaces.miller import miller_function
        sage: F = [QQ(c) for c in (1, 0, 0, 0, 0, 1, 0)]          # y^2 = x^5 + 1
        sage: D = [QQ(c) for c in (0, 1, 0)], [QQ(c) for c in (1, 0, 0, 0)]
        sage: A, B = miller_function(F, D, 5); A / B
        -1
    """
    ring = polynomial_ring(F[0].parent())
    sextic = ring(list(F))

    def correct(function: Form, line: Chord, quartic: Form) -> tuple[Polynomial, Polynomial]:
        A, B = function_product(sextic, function, (ring(list(line.form)), ring(-line.has_y)))
        denominator = ring(list(quartic))
        return A // denominator, B // denominator

    return _miller_loop(F, D, n, (ring(list(D[0])), ring.zero()), lambda f, g: function_product(sextic, f, g), correct)


def _value_by_steps(F: Form, D: Effective, n: int, at: Effective) -> Scalar:
    """Evaluate the Miller function of ``D`` on ``at``, over its norm's leading coefficient."""
    a, b = at

    def correct(value: Scalar, line: Chord, quartic: Form) -> Scalar:
        norm = forms.multiply(line.form, line.form)
        form, norm = (forms.minus(line.form, b), forms.minus(norm, F)) if line.has_y else (line.form, norm)
        denominator = forms.resultant(a, quartic) * forms.leading_coefficient(norm)
        return value * forms.resultant(a, form) * forms.reciprocal(denominator)

    return _miller_loop(F, D, n, forms.resultant(a, D[0]), lambda u, v: u * v, correct)


def _value_expanded(F: Form, D: Effective, n: int, at: Effective) -> Scalar:
    """As :func:`_value_by_steps`, when multiples of ``D`` meet ``at``."""
    A, B = miller_function(F, D, n)
    ring = A.parent()
    on_divisor = forms.form_of(A + B * ring(list(at[1])), n)
    return forms.resultant(at[0], on_divisor) / (A * A - B * B * ring(list(F))).leading_coefficient()


def _value(F: Form, D: Effective, n: int, at: Effective) -> Scalar | None:
    inward, outward = conversions(faster_scalars(F[0].parent()))
    try:
        value = _value_by_steps(inward(F), tuple(map(inward, D)), n, tuple(map(inward, at)))
        return outward([value])[0] or None
    except SpecialPosition:
        return (_value_expanded(F, D, n, at) or None) if n <= _LARGEST_EXPANDED_ORDER else None


def _pairing_with_two_torsion(F: Form, D1: Effective, D2: Effective, n: int) -> Scalar:
    """Return the pairing where one class has order 2: it is -1 if a Weierstrass point, and only one, is shared."""
    T, other = (D2, D1) if any(D1[1]) else (D1, D2)
    half, one = group_law.multiple(F, n // 2, other), F[0].parent().one()
    return one if half is None or half == T or forms.resultant(T[0], half[0]) else -one


def pairing(F: Form, D1: Divisor, D2: Divisor, n: int) -> Scalar:
    """
    Return the Weil pairing of two classes that ``n`` kills.

    It is ``f1(E2) / f2(E1)`` for Miller functions scaled to have monic norms. Where the
    supports meet, one class moves by a multiple of the other, which changes nothing.
    """
    one = F[0].parent().one()
    for attempt in range(_SHIFTS_TRIED):
        if D1 is None or D2 is None or (D1[0] == D2[0] and D1 in (D2, group_law.negate(D2))):
            return one
        if n % 2 == 0 and not (any(D1[1]) and any(D2[1])):
            return _pairing_with_two_torsion(F, D1, D2, n)
        for sign, other in ((1, D2), (-1, (D2[0], forms.negate(D2[1])))):
            numerator = _value(F, D1, n, other)
            denominator = None if numerator is None else _value(F, other, n, D1)
            if denominator is not None:
                return (numerator / denominator) ** sign
        D1, D2 = (group_law.add(F, D1, D2), D2) if attempt % 5 == 4 else (D1, group_law.add(F, D2, D1))
    raise NotImplementedError(
        f"the points have a much smaller order than {n}; pair them at that order and raise to a power"
    )
