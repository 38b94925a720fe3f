"""
The Kummer coordinates of Cassels and Flynn, "Prolegomena to a middlebrow arithmetic of curves of genus 2".

The class of ``(x1, y1)`` and ``(x2, y2)`` is ``(1 : x1 + x2 : x1 x2 : k4)``, and zero is ``(0 : 0 : 0 : 1)``.
Derivatives are along the vector field on which ``dx/y`` is 0 and ``x dx/y`` is 1. It moves ``a`` by ``-b``.
"""

from __future__ import annotations

from ...algebra import forms
from ...runtime.types import Form
from ...surfaces.jacobian import of_class


def quadratic(k: Form) -> Form:
    """Return the form that cuts out the abscissae."""
    return k[2], -k[1], k[0]


def node(F: Form, G: Form) -> Form:
    """Return the point of order 2 of a monic quadratic factor ``G``."""
    return of_class(F, (G, (G[0] - G[0],) * 4))


def with_derivative(F: Form, point: Form) -> tuple[Form, Form]:
    """Return the coordinates of the class ``(a0, a1, b0, b1)``, and their derivatives."""
    a0, a1, b0, b1 = point
    one, s = a0**0, -a1
    w = s * s - a0
    k4 = b1 * b1 - (F[2] + s * (F[3] + s * F[4]) + w * (s * F[5] + w * F[6]))
    # The derivative of b is half of (F - b^2)/a, modulo a.
    cofactor = forms.divide((F[0], F[1], F[2] - b1 * b1, *F[3:]), (a0, a1, one))
    twice_db1, dw = forms.remainder(cofactor, a0, a1)[1], s * b1 * 2 + b0
    dk4 = b1 * (twice_db1 - F[3] - s * F[4] * 2 - w * F[5]) - dw * (s * F[5] + w * F[6] * 2)
    return (one, s, a0, k4), (s - s, b1, -b0, dk4)


def from_derivative(k: Form, dk: Form) -> Form:
    """Return the class ``(a0, a1, b0, b1)`` from three coordinates, in any scale, and their derivatives."""
    inverse = forms.reciprocal(k[0])
    s, a0 = k[1] * inverse, k[2] * inverse
    return a0, -s, (a0 * dk[0] - dk[2]) * inverse, (dk[1] - s * dk[0]) * inverse
