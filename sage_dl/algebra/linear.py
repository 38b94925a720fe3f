"""Linear systems given as lists of rows."""

from __future__ import annotations

from typing import Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_pari_ffelt import FiniteField_pari_ffelt

from ..runtime.types import Field, Form, PariObject, Polynomial, SageMatrix, SageVector, Scalar
from .fields.exact import is_finite
from .to_pari import stack_of, to_pari

# Above this Sage has only generic matrices modulo p.
_LARGEST_LINBOX_PRIME = 2**23
# The stack that is allowed for elimination, in sizes of the matrix.
_COPIES_ON_STACK = 16


def _pari_is_faster(field: Field) -> bool:
    return isinstance(field, FiniteField_pari_ffelt) or (
        is_finite(field) and field.degree() == 1 and field.characteristic() > _LARGEST_LINBOX_PRIME
    )


def echelon(field: Field, rows: Sequence[Form]) -> list[list[Scalar]]:
    """Return the nonzero rows of the reduced echelon form."""
    reduced = matrix(field, [list(row) for row in rows])
    reduced.echelonize()
    entries, width = reduced.list(), reduced.ncols()
    return [entries[i * width : (i + 1) * width] for i in range(reduced.rank())]


def pivot(row: Form) -> int:
    return next(i for i, c in enumerate(row) if c)


def pari_null_space(rows: Sequence[Form], one: Scalar) -> list[PariObject]:
    """Return the basis of :func:`null_space` as PARI's columns, for rows in PARI's field with this ``one``."""
    height, width = len(rows), len(rows[0])
    with stack_of(_COPIES_ON_STACK * height * width * one.sizebyte()):
        basis = pari.matrix(height, width, [c for row in rows for c in row]).matker()
        # Over large GF(p^2), matker leaves entries unreduced, so that a zero tests as nonzero. A product reduces them.
        return [column * one for column in basis]


def null_space(field: Field, rows: Sequence[Form], width: int) -> list[list[Scalar]]:
    """
    Return a basis of the vectors that every row kills.

    There is one vector for each column that depends on those before it. It ends with a 1
    in that column and is 0 in the other such columns.

    EXAMPLES::

        sage: from sage_dl.algebra.linear import null_space
        sage: null_space(QQ, [(1, 2, 3)], 3)
        [[-2, 1, 0], [-3, 0, 1]]
    """
    if hasattr(field, "null_space"):  # a field of the compiled core
        return field.null_space(rows, width)
    if rows and _pari_is_faster(field):
        basis = pari_null_space([[to_pari(c) for c in row] for row in rows], to_pari(field.one()))
        return [[field(c) for c in column] for column in basis]
    reduced = {pivot(row): row for row in echelon(field, rows)} if rows else {}
    return [
        [-reduced[i][free] if i in reduced else field(i == free) for i in range(width)]
        for free in range(width)
        if free not in reduced
    ]


def relations(field: Field, columns: Sequence[Form]) -> list[list[Scalar]]:
    """Return a basis, as in :func:`null_space`, of the linear relations among ``columns``."""
    height = max(len(column) for column in columns)
    zero = field.zero()
    padded = [[*column, *[zero] * (height - len(column))] for column in columns]
    return null_space(field, [row for row in zip(*padded) if any(row)], len(columns))


def solve(field: Field, columns: Sequence[Form], constant: Form) -> tuple[Form, list[Form]] | None:
    """
    Solve ``sum(u[i] * columns[i]) + constant = 0``.

    Return one solution and the directions in which it can move, or ``None``.
    """
    basis = relations(field, [*columns, constant])
    if not basis or not basis[-1][-1]:
        return None
    return basis[-1][:-1], [direction[:-1] for direction in basis[:-1]]


def matrix_product(first: SageMatrix, second: SageMatrix) -> SageMatrix:
    """
    Return the product of two Sage matrices over one ring.

    Modulo a small integer, Sage's own product and determinant swallow a Ctrl-C and return a wrong
    result. So do ``solve_left`` and ``multiplicative_order``, which use them. Products with a vector are safe.
    """
    return matrix(first.base_ring(), first.nrows(), second.ncols(), [row * second for row in first.rows()])


def row_coordinates(rows: SageMatrix, target: SageVector) -> SageVector:
    """Return a vector ``v`` with ``v * rows == target``, or ``None``; see :func:`matrix_product`."""
    found = rows.solve_left(target, check=False)
    return found if found * rows == target else None


def matrix_order(square: SageMatrix) -> int:
    """Return the order of an invertible matrix over a small finite ring; see :func:`matrix_product`."""
    power, order = square, 1
    while not power.is_one():
        power, order = matrix_product(power, square), order + 1
    return order


def combine(weights: Form, polynomials: Sequence[Polynomial]) -> Polynomial:
    """Return the linear combination of ``polynomials`` with these weights."""
    return sum((p * w for w, p in zip(weights, polynomials) if w), polynomials[0].parent().zero())
