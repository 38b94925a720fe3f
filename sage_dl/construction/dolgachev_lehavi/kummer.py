"""
The symmetric matrix ``H`` whose determinant is the Kummer surface of ``y^2 = f``.

With ``v(t) = (1, t, t^2, t^3)`` and ``f(t, u)`` the polar form of ``f``,

    v(t) H v(u) = f(t, u) - 2 (t - u)^2 (p0 + p1 (t + u) + p2 t u).

All functions here work in any commutative ring.
"""

from __future__ import annotations

from itertools import combinations
from typing import Sequence

from ...runtime.types import Form, Scalar

Matrix = list[list[Scalar]]


def polar_entries(f: Form) -> Form:
    """Return ``f0, f1/2, f2, f3/2, f4, f5/2, f6``, the entries of the polar form."""
    half = ~f[0].parent()(2)
    return tuple([c * half if i % 2 else c for i, c in enumerate(f)])


def kummer_matrix(polar: Form, p: Sequence[Scalar]) -> Matrix:
    """Return ``H`` from the polar entries and the coordinates ``p0, p1, p2``."""
    q0, q1, q2 = (-(c + c) for c in p)
    middle = polar[3] - q1
    return [
        [polar[0], polar[1], q0, q1],
        [polar[1], polar[2] - q0 - q0, middle, q2],
        [q0, middle, polar[4] - q2 - q2, polar[5]],
        [q1, q2, polar[5], polar[6]],
    ]


def dot(u: Sequence[Scalar], v: Sequence[Scalar]) -> Scalar:
    products = [a * b for a, b in zip(u, v)]
    return sum(products[1:], products[0])


def pair(u: Sequence[Scalar], H: Matrix, v: Sequence[Scalar]) -> Scalar:
    """Return ``u H v``."""
    return dot(u, [dot(row, v) for row in H])


def upper_adjugate(H: Matrix) -> Matrix:
    """Return the first two rows of the adjugate of ``H``."""
    minors = {(i, j): H[2][i] * H[3][j] - H[2][j] * H[3][i] for i, j in combinations(range(4), 2)}

    def cofactor(row: int, column: int) -> Scalar:
        i, j, k = (c for c in range(4) if c != column)
        other = H[1 - row]
        minor = other[i] * minors[j, k] - other[j] * minors[i, k] + other[k] * minors[i, j]
        return -minor if (row + column) % 2 else minor

    return [[cofactor(row, column) for column in range(4)] for row in range(2)]


def determinant(H: Matrix) -> Scalar:
    return dot(H[0], upper_adjugate(H)[0])
