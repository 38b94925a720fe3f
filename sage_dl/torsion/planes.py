"""Isotropic planes that Frobenius keeps, by linear algebra modulo ell."""

from __future__ import annotations

from itertools import combinations_with_replacement, product
from typing import Iterator, Sequence

from sage.matrix.constructor import matrix

from ..algebra.linear import matrix_product
from ..runtime.types import Polynomial, SageMatrix, SageVector


def plane_polynomials(reduced: Polynomial, q: int) -> list[Polynomial]:
    """
    Return the characteristic polynomials that Frobenius can have on a stable isotropic plane.

    They are the quadratics ``u`` with ``u * u_dual = reduced``, where ``u_dual`` has the roots ``q/alpha``.

    EXAMPLES::

        sage: from sage_dl.torsion.planes import plane_polynomials
        sage: x = polygen(GF(3))
        sage: plane_polynomials(x^4 + 1, 7)
        [x^2 + x + 2, x^2 + 2*x + 2]
    """
    factors = [factor for factor, _ in reduced.factor()]
    linear = [factor for factor in factors if factor.degree() == 1]
    quadratics = [factor for factor in factors if factor.degree() == 2]
    quadratics += [first * second for first, second in combinations_with_replacement(linear, 2)]
    return [u for u in quadratics if u * u.parent()([q * q / u[0], q * u[1] / u[0], 1]) == reduced]


def lines_in(basis: Sequence[SageVector]) -> Iterator[SageVector]:
    """Yield one vector on each line in the span of an independent ``basis``."""
    for i, first in enumerate(basis):
        for weights in product(first.base_ring(), repeat=i):
            yield sum((w * v for w, v in zip(weights, basis) if w), first)


def _action_on(plane: SageMatrix, frobenius: SageMatrix) -> SageMatrix:
    """Return the matrix of Frobenius on an echelon basis, or ``None`` if it does not keep the span."""
    moved = matrix_product(plane, frobenius)
    action = moved.matrix_from_columns(plane.pivots())
    return action if matrix_product(action, plane) == moved else None


def stable_planes(frobenius: SageMatrix, gram: SageMatrix) -> Iterator[tuple[SageMatrix, SageMatrix]]:
    """
    Yield each isotropic plane that the matrix ``frobenius`` keeps, once. Vectors are rows.

    A plane comes as its echelon basis and the matrix of Frobenius on that basis.
    """
    seen: set[SageMatrix] = set()
    is_scalar, units = frobenius.is_scalar(), frobenius.parent().identity_matrix().rows()
    # Every plane meets the span of all basis vectors but one.
    for v in lines_in(units[1:]):
        image, i = v * frobenius, v.support()[0]
        if image * v[i] != v * image[i]:
            partners = [] if image * gram * v else [image]
        else:
            # The vectors that are orthogonal to v, modulo v.
            conditions = matrix(gram.base_ring(), [gram * v, units[i]])
            partners = list(lines_in(conditions.right_kernel_matrix().rows()))
        for w in partners:
            plane = matrix(gram.base_ring(), [v, w]).echelon_form()
            if plane in seen:
                continue
            # No product with a scalar here: to find that action, Sage draws on the user's random state.
            action = frobenius.submatrix(0, 0, 2, 2) if is_scalar else _action_on(plane, frobenius)
            if action is not None:
                seen.add(plane)
                yield plane, action
