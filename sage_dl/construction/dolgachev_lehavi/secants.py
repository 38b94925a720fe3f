"""
The point where the secant of a kernel element meets the hyperplane.

A linear form on ``P^(2*ell)`` is a polynomial ``h`` of degree at most ``2*ell``. It
vanishes on the secant point of ``e = (a, b)`` when ``h mod a`` is a multiple of one
residue ``w``, and ``w`` can be found without knowing the hyperplane.
"""

from __future__ import annotations

from ...algebra import forms, residues
from ...algebra.fields.exact import polynomial_ring
from ...algebra.forms import SpecialPosition
from ...runtime.types import Form, Scalar
from ...surfaces.group_law import Effective, affine
from ...surfaces.miller import function_product, miller_function
from .kernel_line import KernelLine


def direct_secant_direction(F: Form, D: Effective, ell: int) -> tuple[Scalar, Scalar]:
    """Return ``w = (A + B*y) ((y + b)/a)^ell`` on ``D = (a, b)``, where ``A + B*y`` is its Miller function."""
    ring = polynomial_ring(F[0].parent())
    a, b, sextic = ring(list(D[0])), ring(list(D[1])), ring(list(F))
    power = (b, ring.one())
    for bit in bin(ell)[3:]:
        power = function_product(sextic, power, power)
        if bit == "1":
            power = function_product(sextic, power, (b, ring.one()))
    even, odd = (part // a**ell for part in function_product(sextic, miller_function(F, D, ell), power))
    return forms.residue(forms.form_of(even + odd * b, 2 * ell), D[0])


def secant_direction(F: Form, D: Effective, ell: int) -> tuple[Scalar, Scalar]:
    """Return ``w`` up to a scalar. In general position it is ``F g^2``, and ``g mod a`` needs no whole function."""
    try:
        point = affine(D)
        if forms.resultant(D[0], F):
            g = KernelLine(F, ell, point).hyperplane_direction(1)
            return residues.times(forms.residue(F, D[0]), residues.times(g, g, point), point)
    except SpecialPosition:
        pass
    return direct_secant_direction(F, D, ell)


def secant_row(a: Form, direction: Form, degree: int) -> list[Scalar]:
    """
    Return the point of the secant of ``a`` that is killed by forms with residue ``direction``.

    Its entry ``j`` is the determinant of ``x^j mod a`` and ``direction``.

    EXAMPLES::

        sage: from sage_dl.construction.dolgachev_lehavi.secants import secant_row
        sage: secant_row((-1, -1, 1), (-1, 0), 6)
        [0, 1, 1, 2, 3, 5, 8]
    """
    w0, w1 = direction
    if a[2]:
        row, trace, norm = [w1, -w0], -a[1], a[0]
        for _ in range(degree - 1):
            row.append(trace * row[-1] - norm * row[-2])
        return row[: degree + 1]
    if a[1]:
        row = [w1 * power for power in (-a[0]).powers(degree + 1)]
        return [*row[:-1], row[-1] - w0]
    return [*[a[1]] * (degree - 1), w1, -w0]


def secant_point(F: Form, D: Effective, ell: int) -> list[Scalar]:
    """Return the point of the centre that lies on the secant of ``D``."""
    return secant_row(D[0], secant_direction(F, D, ell), 2 * ell)
