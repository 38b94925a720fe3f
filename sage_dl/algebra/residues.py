"""Arithmetic on pairs ``(r0, r1)``, which stand for ``r0 + r1*x`` modulo ``x^2 + a[1]*x + a[0]``."""

from __future__ import annotations

from ..runtime.types import Form, Scalar
from .forms import reciprocal

Residue = tuple[Scalar, Scalar]


def times(r: Form, s: Form, a: Form) -> Residue:
    top = r[1] * s[1]
    return r[0] * s[0] - top * a[0], r[0] * s[1] + r[1] * s[0] - top * a[1]


def conjugate(r: Form, a: Form) -> Residue:
    """Swap the two roots of ``a``. This inverts ``r``, up to a scalar."""
    return r[0] - r[1] * a[1], -r[1]


def inverse(r: Form, a: Form) -> Residue:
    t = r[0] - r[1] * a[1]
    factor = reciprocal(r[0] * t + r[1] * r[1] * a[0])
    return t * factor, -r[1] * factor


def power(r: Form, n: int, a: Form) -> Form:
    """Return ``r^n`` for ``n >= 1``."""
    result = r
    for bit in bin(n)[3:]:
        result = times(result, result, a)
        if bit == "1":
            result = times(result, r, a)
    return result
