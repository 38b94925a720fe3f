"""Matrices of size 2 as lists of rows; Sage's cost more to make than to use."""

from __future__ import annotations

from typing import Sequence

from ..runtime.types import Form, Scalar

Rows = Sequence[Form]


def scalar(c: Scalar) -> Rows:
    return (c, c - c), (c - c, c)


def transpose(M: Rows) -> Rows:
    return tuple(zip(*M))


def apply(M: Rows, column: Form) -> Form:
    return tuple([row[0] * column[0] + row[1] * column[1] for row in M])


def multiply(M: Rows, N: Rows) -> Rows:
    return transpose([apply(M, column) for column in zip(*N)])


def determinant(M: Rows) -> Scalar:
    return M[0][0] * M[1][1] - M[0][1] * M[1][0]


def inverse(M: Rows) -> Rows:
    (a, b), (c, d) = M
    factor = ~determinant(M)
    return (d * factor, -b * factor), (-c * factor, a * factor)
