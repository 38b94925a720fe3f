"""Linear systems given as lists of rows."""

from __future__ import annotations

from typing import Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_pari_ffelt import FiniteField_pari_ffelt

from .fields import is_finite
from .types import Field, Form, Polynomial, Scalar

# Above this Sage has only generic matrices modulo p.
_LARGEST_LINBOX_PRIME = 2**23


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
    if rows and _pari_is_faster(field):
        basis = pari.matrix(len(rows), width, [c for row in rows for c in row]).matker()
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


def combine(weights: Form, polynomials: Sequence[Polynomial]) -> Polynomial:
    """Return the linear combination of ``polynomials`` with these weights."""
    return sum((p * w for w, p in zip(weights, polynomials) if w), polynomials[0].parent().zero())
