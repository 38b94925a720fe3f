"""
The point where the secant of a kernel element meets the hyperplane.

A linear form on ``P^(2*ell)`` is a polynomial ``h`` of degree at most ``2*ell``. It
vanishes on the secant point of ``e = (a, b)`` when ``h mod a`` is a multiple of one
residue ``w``, and ``w`` can be found without knowing the hyperplane.
"""

from __future__ import annotations

from ..algebra import forms, residues
from ..algebra.fields import polynomial_ring
from ..algebra.types import Form, Scalar
from ..jacobian.group_law import Effective
from ..jacobian.miller import function_product, miller_function


def secant_direction(F: Form, D: Effective, ell: int) -> tuple[Scalar, Scalar]:
    """
    Return ``w = (A + B*y) * ((y + b)/a)^ell`` on the divisor of ``D = (a, b)``.

    Here ``A + B*y`` is the Miller function of ``D``. Where ``a`` is prime to ``F`` this
    is ``F^((ell - 1)/2) / B`` up to a scalar.
    """
    ring = polynomial_ring(F[0].parent())
    a, b, sextic = ring(list(D[0])), ring(list(D[1])), ring(list(F))
    A, B = miller_function(F, D, ell)
    if D[0][2] and forms.resultant(D[0], F):
        reduced = residues.power(forms.residue(F, D[0]), ell // 2, D[0])
        return residues.times(reduced, residues.conjugate(forms.form_of(B % a, 1), D[0]), D[0])
    power = (b, ring.one())
    for bit in bin(ell)[3:]:
        power = function_product(sextic, power, power)
        if bit == "1":
            power = function_product(sextic, power, (b, ring.one()))
    even, odd = (part // a**ell for part in function_product(sextic, (A, B), power))
    return forms.residue(forms.form_of(even + odd * b, 2 * ell), D[0])


def secant_row(a: Form, direction: tuple[Scalar, Scalar], degree: int) -> list[Scalar]:
    """
    Return the point of the secant of ``a`` that is killed by forms with residue ``direction``.

    Its entry ``j`` is the determinant of ``x^j mod a`` and ``direction``.

    EXAMPLES::

        sage: from sage_dl.construction.secants import secant_row
        sage: secant_row((-1, -1, 1), (-1, 0), 6)
        [0, 1, 1, 2, 3, 5, 8]
    """
    w0, w1 = direction
    if a[2]:
        row = [w1, -w0]
        while len(row) <= degree:
            row.append(-(a[1] * row[-1] + a[0] * row[-2]))
        return row[: degree + 1]
    if a[1]:
        row = [w1 * power for power in (-a[0]).powers(degree + 1)]
        return [*row[:-1], row[-1] - w0]
    return [*[a[1]] * (degree - 1), w1, -w0]


def secant_point(F: Form, D: Effective, ell: int) -> list[Scalar]:
    """Return the point of the centre that lies on the secant of ``D``."""
    return secant_row(D[0], secant_direction(F, D, ell), 2 * ell)
