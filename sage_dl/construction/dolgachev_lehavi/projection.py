"""The space ``V`` of linear forms that vanish on the centre, and the hyperplane in it."""

from __future__ import annotations

from itertools import islice
from typing import Iterator, Sequence

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...algebra import forms, small_systems
from ...algebra.fields.exact import polynomial_ring
from ...algebra.linear import combine, echelon, null_space, relations
from ...algebra.polynomials import monic_square_root, residue
from ...runtime.types import Form, Polynomial, Scalar
from ...torsion.kernel import Kernel
from .kummer import dot
from .secants import secant_point


def forms_through_centre(kernel: Kernel) -> list[Polynomial]:
    """
    Return a basis over the base field of the forms that vanish on the secant points.

    Points are taken until the dimension is down to 4. In rare special positions it stays
    higher, and for a subgroup that is no kernel it can drop lower.

    EXAMPLES:

    For the paper's kernel they are four sextics, which project the rational normal curve to 3-space. One is ``F``::

        sage: from sage_dl.construction.dolgachev_lehavi.projection import forms_through_centre, hyperplane_roots
        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: space = forms_through_centre(step.kernel)
        sage: len(space), list(hyperplane_roots(step.domain.sextic, 3, space))
        (4, [1])

    ALGORITHM:

    Each kernel point gives the point where its secant meets the hyperplane, and so one row of a linear system.

    REFERENCES:

    B. Smith, *Computing low-degree isogenies in genus 2 with the Dolgachev-Lehavi method*, arXiv:1110.2963.
    """
    field, ell, extension = kernel.base.field, kernel.ell, kernel.extension
    ring = polynomial_ring(field)
    elements = kernel.elements()
    rows: list[Form] = []
    basis: list[list[Scalar]] = []
    batch = (2 * ell - 3) // extension.degree + 2
    while points := list(islice(elements, batch)):
        for D in points:
            # A point of degree r gives r conditions over the base field.
            rows += filter(any, zip(*map(extension.coordinates, secant_point(kernel.F, D, ell))))
        basis = null_space(field, rows, 2 * ell + 1)
        if len(basis) <= 4:
            break
        batch = max(batch, len(basis) // 2)
    return [ring(coefficients) for coefficients in basis]


def _squares(leading: Polynomial, lower: Sequence[Polynomial]) -> Iterator[Polynomial]:
    """Yield the squares among ``leading + sum(u_i lower_i)``, for a monic ``leading`` of higher degree."""
    field, degree = leading.base_ring(), leading.degree()
    if degree % 2 or not lower:
        yield from () if degree % 2 else (leading,)
        return
    family = PolynomialRing(field, len(lower), "u", implementation="generic")
    from_top = [leading[i] + dot(family.gens(), [p[i] for p in lower]) for i in range(degree, -1, -1)]
    # The top half of the coefficients gives the root; the bottom half gives equations.
    root = [family.one()]
    equations: list[Polynomial] = []
    for k in range(1, degree + 1):
        rest = from_top[k] - sum(root[i] * root[k - i] for i in range(1, len(root)) if k - i < len(root))
        (root if 2 * k <= degree else equations).append(rest * ~field(2))
    system: small_systems.System = {
        tuple(m): [equation[m] for equation in equations] for e in equations for m in e.exponents()
    }
    for values in small_systems.solutions(field, system, len(lower)):
        yield leading + combine(values, lower)


def hyperplane_roots(sextic: Polynomial, ell: int, space: Sequence[Polynomial]) -> Iterator[Polynomial]:
    """Yield each monic ``g`` with ``F g^2`` in ``space``. In ``V`` itself there is just one multiple of ``F``."""
    field, ring = sextic.base_ring(), sextic.parent()
    multiples = relations(field, [residue(h, 2 * ell, sextic, 6) for h in space])
    cofactors = [forms.form_of(combine(weights, space) // sextic, 2 * ell - 6)[::-1] for weights in multiples]
    by_degree = [ring(row[::-1]) for row in echelon(field, cofactors)] if cofactors else []
    for index, leading in enumerate(by_degree):
        yield from filter(None, map(monic_square_root, _squares(leading, by_degree[index + 1 :])))


def complement(space: Sequence[Polynomial], hyperplane: Polynomial, ell: int) -> list[Polynomial]:
    """Return the paper's ``Phi_0, Phi_1, Phi_2``: an echelon basis of ``space`` beside the hyperplane."""
    ring = hyperplane.parent()
    reduced = map(ring, echelon(ring.base_ring(), [forms.form_of(h, 2 * ell) for h in space]))
    return [h for h in reduced if h.valuation() != hyperplane.valuation()]
