"""The classical differentials of the second kind on ``y^2 = F``."""

from __future__ import annotations

from ...algebra import forms
from ...runtime.types import Form


def second_kind(F: Form, ell: int) -> tuple[Form, Form]:
    """
    Return ``ell r_1`` and ``ell r_2``, where ``r_i dx/y`` are the differentials of the second kind:

        4 r_1 = F_3 x + 2 F_4 x^2 + 3 F_5 x^3 + 4 F_6 x^4,   4 r_2 = F_5 x^2 + 2 F_6 x^3.
    """
    zero, weight = F[0] * 0, F[0] ** 0 * ell / 4
    r1, r2 = (zero, F[3], F[4] * 2, F[5] * 3, F[6] * 4), (zero, zero, F[5], F[6] * 2)
    return forms.scale(weight, r1), forms.scale(weight, r2)
