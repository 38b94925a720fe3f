"""The space ``V`` of linear forms that vanish on the centre, and the hyperplane in it."""

from __future__ import annotations

from itertools import islice
from typing import Sequence

from ..algebra import forms
from ..algebra.fields import polynomial_ring
from ..algebra.linear import combine, echelon, null_space, relations
from ..algebra.polynomials import monic_square_root, residue
from ..algebra.types import Form, Polynomial
from ..jacobian.kernel import Kernel
from .secants import secant_point


def forms_through_centre(kernel: Kernel) -> list[Polynomial]:
    """
    Return a basis over the base field of the forms that vanish on the secant points.

    Points are taken until the dimension is down to 4. In rare special positions it stays
    higher, and for a subgroup that is no kernel it can drop lower.
    """
    field, ell, extension = kernel.base.field, kernel.ell, kernel.extension
    ring = polynomial_ring(field)
    elements = kernel.elements()
    basis: list[Polynomial] = []
    batch = (2 * ell - 3) // extension.degree + 1
    while points := list(islice(elements, batch)):
        rows: list[Form] = []
        for D in points:
            row = secant_point(kernel.F, D, ell)
            if basis:
                row = [sum(u * v for u, v in zip(extension.embed_form(h.list()), row)) for h in basis]
            # A point of degree r gives r conditions over the base field.
            rows += zip(*map(extension.coordinates, row))
        solutions = null_space(field, rows, len(basis) or 2 * ell + 1)
        basis = [combine(weights, basis) if basis else ring(weights) for weights in solutions]
        if len(basis) <= 4:
            break
        batch = max(batch // 2 + 1, len(basis))
    return basis


def hyperplane_root(sextic: Polynomial, ell: int, space: Sequence[Polynomial]) -> Polynomial | None:
    """Return the monic ``g`` for which ``F*g^2`` is the one multiple of ``F`` in ``space``."""
    multiples = relations(sextic.base_ring(), [residue(h, 2 * ell, sextic, 6) for h in space])
    return monic_square_root(combine(multiples[0], space) // sextic) if len(multiples) == 1 else None


def complement(space: Sequence[Polynomial], hyperplane: Polynomial, ell: int) -> list[Polynomial]:
    """Return the paper's ``Phi_0, Phi_1, Phi_2``: an echelon basis of ``space`` beside the hyperplane."""
    ring = hyperplane.parent()
    reduced = map(ring, echelon(ring.base_ring(), [forms.form_of(h, 2 * ell) for h in space]))
    return [h for h in reduced if h.valuation() != hyperplane.valuation()]
