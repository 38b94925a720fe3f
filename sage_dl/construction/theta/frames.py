"""
The way from a curve into theta coordinates, and back.

A *frame* is the theta coordinates of the four basis vectors of Cassels and Flynn. The last is the origin.
The others matter only modulo the origin, where they are the second derivatives of the theta functions in
the curve's own differentials. So a step that keeps the differentials carries a frame to a frame.
"""

from __future__ import annotations

from itertools import combinations
from typing import Callable, Optional, Sequence

from ...algebra import forms
from ...algebra.forms import SpecialPosition
from ...runtime.types import Form, Scalar
from ...surfaces import group_law
from ...surfaces.group_law import Effective
from . import cassels_flynn
from .level_two import balancing_weights, hadamard, times

Frame = Sequence[Form]
SquareRoot = Callable[[Scalar], Optional[Scalar]]


def apply(rows: Sequence[Form], v: Form) -> Form:
    x, y, z, t = v
    return tuple([a * x + b * y + c * z + d * t for a, b, c, d in rows])


def _normals(u: Form, v: Form, others: Sequence[Form]) -> list[Form]:
    """Return, for each ``w`` in ``others``, the linear form ``x -> det(x, w, u, v)``."""
    m01, m02, m03, m12, m13, m23 = (u[i] * v[j] - u[j] * v[i] for i, j in combinations(range(4), 2))
    return [
        (
            y * m23 - z * m13 + t * m12,
            z * m03 - x * m23 - t * m02,
            x * m13 - y * m03 + t * m01,
            y * m02 - x * m12 - z * m01,
        )
        for x, y, z, t in others
    ]


def dual_basis(basis: Sequence[Form]) -> list[Form]:
    """Return the rows of the inverse of the matrix with these four columns, times its determinant."""
    e0, e1, e2, e3 = basis
    return [*_normals(e2, e3, (e1, forms.negate(e0))), *_normals(e0, e1, (e3, forms.negate(e2)))]


def _determinant(basis: Sequence[Form]) -> Scalar:
    return apply(_normals(basis[2], basis[3], basis[1:2]), basis[0])[0]


def _kernel_quadratics(F: Form, quarters: Sequence[Effective]) -> list[Form]:
    """Return the three factors of ``F`` that the doubles of two points of order 4 give."""
    doubles = [group_law.add(F, D, D) for D in quarters]
    factors = [D[0] for D in doubles if D is not None and not any(D[1])]
    if len(factors) != 2 or not forms.resultant(*factors):
        raise SpecialPosition("the two points do not lie above an isotropic kernel")
    return [*factors, forms.monic(forms.divide(F, forms.multiply(*factors)))]


def _linear_factor(G: Form, square_root: SquareRoot) -> Form:
    if not G[2]:
        return G[1], G[2]
    root = square_root(G[1] * G[1] - G[0] * 4)
    if root is None:
        raise SpecialPosition("a Weierstrass point is not rational")
    return (G[1] + root) / 2, G[2]


def _origin(first: Form, second: Form, square_root: SquareRoot) -> Form:
    """Return ``(a, b, c, d)`` from the quotients by it of ``(b, +-a, d, +-c)`` and ``(c, d, +-a, +-b)``."""
    b_squared, c_squared = first[0] * forms.reciprocal(first[1]), second[0] * forms.reciprocal(second[2])
    d_over_c_squared = first[2] * forms.reciprocal(first[3])
    # Either sign gives a theta structure, and without sqrt(-1) only one can be rational.
    b, c = square_root(b_squared), square_root(c_squared)
    if b is None:
        b, d_over_c_squared = square_root(-b_squared), -d_over_c_squared
    if c is None:
        c = square_root(-c_squared)
    d_over_c = square_root(d_over_c_squared)
    if not (b and c and d_over_c):
        raise SpecialPosition("no rational theta structure fits the kernel")
    return b**0, b, c, c * d_over_c


def frame_for_kernel(F: Form, quarters: Sequence[Effective], square_root: SquareRoot) -> Frame:
    """
    Return a frame in which two points of order 4 have the shapes ``(x, 0, z, 0)`` and ``(x, y, 0, 0)``.

    It is rational if the points of order 2 are, and a few more square roots. Two steps along the kernel
    make it so, since the kernel of their dual is then a rational complement.
    """
    G = _kernel_quadratics(F, quarters)
    lines = [_linear_factor(factor, square_root) for factor in G]
    zero = F[0] - F[0]
    # In the basis of the kernel's four nodes, the theta coordinates are a Hadamard transform away.
    rows = dual_basis([(zero, zero, zero, zero + 1), *(cassels_flynn.node(F, factor) for factor in G)])
    points = [cassels_flynn.with_derivative(F, group_law.affine(D))[0] for D in quarters]
    if not rows[0][3]:
        raise SpecialPosition("the first step splits")
    weights = balancing_weights(*(apply(rows, k) for k in points))
    over_origin = [hadamard(times(weights, column)) for column in zip(*rows)]
    complement = (cassels_flynn.node(F, forms.multiply(line, lines[2])) for line in lines[:2])
    first, second = (apply(list(zip(*over_origin)), k) for k in complement)
    origin = _origin(first, second, square_root)
    return [times(origin, vector) for vector in over_origin]


def kernel_of(frame: Frame) -> list[Form]:
    """Return the monic quadratics of ``T1`` and ``T2``."""
    rows, (a, b, c, d) = dual_basis(frame)[:3], frame[3]
    return [forms.monic(cassels_flynn.quadratic(apply(rows, T))) for T in ((a, -b, c, -d), (a, b, -c, -d))]


def sextic_of(frame: Frame) -> Form:
    """
    Return the sextic of a frame on a Jacobian.

    The nodes give it up to a constant. That constant scales ``k4``, and so the volume that four nodes span.
    """
    rows, (a, b, c, d) = dual_basis(frame), frame[3]
    nodes = [apply(rows, T) for T in ((b, a, d, c), (c, d, a, b), (d, c, b, a), (a, -b, c, -d))]
    nodes = [forms.scale(1 / forms.leading_coefficient(cassels_flynn.quadratic(k)), k) for k in nodes]
    G = [cassels_flynn.quadratic(k) for k in nodes]
    monic = forms.multiply(G[0], forms.multiply(G[1], G[2]))
    volume = _determinant([cassels_flynn.node(monic, factor) for factor in G])
    return forms.scale(_determinant(nodes) * forms.reciprocal(volume), monic)
