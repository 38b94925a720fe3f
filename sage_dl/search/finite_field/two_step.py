"""The rational kernels ``Z/ell^2 x (Z/ell)^2`` over a finite field."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ...algebra.linear import pivot
from ...runtime.types import Form, Polynomial, SageVector
from ...surfaces.frobenius import radical
from ...surfaces.point_count import frobenius_polynomial
from ...surfaces.surface import Surface
from ...torsion.bases import symplectic_basis
from ...torsion.planes import lines_in
from ...torsion.subgroup import Subgroup
from .one_step import check_number


def _partner(v: Form) -> list[int]:
    """Return the linear form that pairs ``v`` with a vector, in a symplectic basis."""
    return [-v[2], -v[3], v[0], v[1]]


def _generators(ell: int, line: SageVector, P: SageVector) -> list[SageVector]:
    """Complete the line to its orthogonal complement."""
    conditions = matrix(GF(ell), [_partner(line), [i == line.support()[0] for i in range(4)]])
    return [P, *(ell * row for row in conditions.right_kernel_matrix().lift())]


def two_step_kernels(surface: Surface, ell: int, chi: Polynomial | None, max_degree: int) -> list[Subgroup]:
    """
    Return the Galois-stable kernels.

    Each is spanned by ``L^perp`` and a point ``P`` with ``ell P`` on a stable line ``L``, and is stable if
    ``P`` pairs to 1 with its image under Frobenius. Each line has ``ell`` such groups.
    """
    scalars = GF(ell)
    minimal = radical(frobenius_polynomial(surface) if chi is None else chi)
    if not minimal.change_ring(scalars).roots():
        return []
    if minimal.degree() == 1:
        check_number(ell * (ell + 1) * (ell * ell + 1))
    basis = symplectic_basis(surface, ell * ell, chi, max_degree)
    frobenius = matrix(ZZ, basis.frobenius_rows())
    eigenspaces = [(frobenius.change_ring(scalars) - root).left_kernel_matrix().rows() for root in scalars]
    check_number(sum(ell ** len(rows) // (ell - 1) for rows in eigenspaces))
    found = []
    for line in (line for rows in eigenspaces for line in lines_in(rows)):
        lift, outside = line.lift(), ell * (ZZ**4).gen(pivot(_partner(line)))
        # The pairing is linear in the multiple of ``outside``.
        first, second = (int(vector(ZZ, _partner(P)) * (P * frobenius)) for P in (lift, lift + outside))
        found += [(line, lift, c, outside) for c in range(ell) if (first + c * (second - first)) % ell**2 == 0]
        check_number(len(found))
    points = (map(basis.point, _generators(ell, line, lift + c * outside)) for line, lift, c, outside in found)
    return [Subgroup(surface, basis.extension, list(filter(None, three)), [ell * ell, ell, ell]) for three in points]
