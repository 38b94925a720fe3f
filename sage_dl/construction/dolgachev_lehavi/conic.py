"""The conic and the cubic through the images of the six Weierstrass points."""

from __future__ import annotations

from itertools import combinations_with_replacement
from math import prod
from typing import Any, Sequence

from sage.schemes.curves.projective_curve import ProjectivePlaneCurve
from sage.schemes.plane_conics.constructor import Conic
from sage.schemes.projective.projective_space import ProjectiveSpace

from ...algebra.linear import echelon, relations
from ...algebra.polynomials import product_residues
from ...runtime.interrupts import interruptible
from ...runtime.types import Field, Polynomial, Scalar

#: A ternary form: the coefficient of each monomial, which lists its variables' indices.
TernaryForm = dict[tuple[int, ...], Scalar]


def _forms_through_points(sextic: Polynomial, ell: int, plane: Sequence[Polynomial], degree: int) -> list[TernaryForm]:
    # Ordered as V0^3, V0^2 V1, V0 V1^2, V1^3, V0^2 V2, ..., which gives the paper's cubic.
    monomials = sorted(combinations_with_replacement(range(3), degree), key=lambda m: (m.count(2), m.count(1)))
    field = sextic.base_ring()
    found = relations(field, product_residues(plane, 2 * ell, sextic, monomials))
    return [dict(zip(monomials, row)) for row in (echelon(field, found) if found else ())]


def conic_form(sextic: Polynomial, ell: int, plane: Sequence[Polynomial]) -> TernaryForm | None:
    """Return the one quadratic relation among ``Phi_0, Phi_1, Phi_2`` modulo ``F``, if there is one."""
    found = _forms_through_points(sextic, ell, plane, 2)
    return found[0] if len(found) == 1 else None


def cubic_form(sextic: Polynomial, ell: int, plane: Sequence[Polynomial], conic: TernaryForm) -> TernaryForm:
    """Return a cubic relation modulo ``F`` that is no multiple of the conic."""
    field = sextic.base_ring()
    cubics = _forms_through_points(sextic, ell, plane, 3)
    multiples = [{tuple(sorted((*m, i))): c for m, c in conic.items()} for i in range(3)]
    columns = [[multiple.get(m, field.zero()) for m in cubics[0]] for multiple in multiples]
    return next(cubic for cubic in cubics if not relations(field, [*columns, list(cubic.values())]))


def gram_matrix(conic: TernaryForm) -> list[list[Scalar]]:
    """Return the symmetric matrix of twice the conic."""
    return [[conic[min(i, j), max(i, j)] * (1 + (i == j)) for j in range(3)] for i in range(3)]


def plane_curve(field: Field, form: TernaryForm) -> Any:
    """Return the zeros of ``form`` as a Sage conic or plane curve."""
    # Sage solves conics over function fields only in variables with these names.
    plane = ProjectiveSpace(2, field, "x,y,z")
    variables = plane.coordinate_ring().gens()
    equation: Any = sum(prod(variables[i] for i in monomial) * c for monomial, c in form.items())
    with interruptible():
        return Conic(equation) if equation.degree() == 2 else ProjectivePlaneCurve(plane, equation)
