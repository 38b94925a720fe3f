"""The rational kernels ``Z/ell^2 x (Z/ell)^2`` over a finite field."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ...algebra.fields.extension import Extension
from ...algebra.linear import pivot
from ...runtime.types import Form, Polynomial
from ...surfaces.point_count import frobenius_polynomial
from ...surfaces.points import Point
from ...surfaces.surface import Surface
from ...torsion.bases import symplectic_basis
from ...torsion.planes import lines_in
from .one_step import MOST_KERNELS, too_many_kernels


def _partner(v: Form) -> list[int]:
    """Return the linear form that pairs ``v`` with a vector, in a symplectic basis."""
    return [-v[2], -v[3], v[0], v[1]]


def two_step_kernels(
    surface: Surface, ell: int, chi: Polynomial | None, max_degree: int
) -> list[tuple[Extension, list[Point]]]:
    """
    Return three generators of each Galois-stable kernel.

    It is spanned by ``L^perp`` and a point ``P`` with ``ell P`` on a stable line ``L``, and is stable if
    ``P`` pairs to 1 with its image under Frobenius. Each line has ``ell`` such groups.
    """
    scalars = GF(ell)
    if not frobenius_polynomial(surface).change_ring(scalars).roots():
        return []
    basis = symplectic_basis(surface, ell * ell, chi, max_degree)
    frobenius = matrix(ZZ, basis.frobenius_rows())
    reduced = frobenius.change_ring(scalars)
    eigenspaces = [(reduced - root).left_kernel_matrix().rows() for root in scalars]
    if sum(ell ** len(rows) // (ell - 1) for rows in eigenspaces) > MOST_KERNELS:
        raise too_many_kernels()
    found = []
    for line in (line for rows in eigenspaces for line in lines_in(rows)):
        form, lift = _partner(line), line.lift()
        outside = vector(ZZ, [i == pivot(form) for i in range(4)])
        # These two complete the line to its orthogonal complement.
        others = matrix(scalars, [form, [i == line.support()[0] for i in range(4)]]).right_kernel_matrix().lift()
        for P in (lift + c * ell * outside for c in range(ell)):
            if vector(ZZ, _partner(P)) * (P * frobenius) % ell**2 == 0:
                found.append([P, *(ell * row for row in others)])
        if len(found) > MOST_KERNELS:
            raise too_many_kernels()
    return [(basis.extension, list(map(basis.point, rows))) for rows in found]
