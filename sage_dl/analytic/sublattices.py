"""
The lattices of the quotients that may be rational.

Complex conjugation keeps a rational kernel, and that leaves very few: two lines in a plane, in place of ``ell + 1``.
"""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

from sage.arith.misc import gcd
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ..runtime.types import SageMatrix, SageVector
from .torus import SYMPLECTIC


class Polarized(NamedTuple):
    """A lattice in the rational homology, by the columns of its ``basis``, and a Riemann ``form`` on that homology."""

    basis: SageMatrix
    form: SageMatrix

    @property
    def gram(self) -> SageMatrix:
        return (self.basis.T * self.form * self.basis).change_ring(ZZ)

    def enlarged(self, coordinates: Sequence[SageVector], scale: int = 1) -> Polarized:
        """Adjoin the vectors with these rational coordinates, and multiply the form by ``scale``."""
        rows, denominator = matrix([*(SYMPLECTIC**0), *coordinates])._clear_denom()
        return Polarized(self.basis * rows.hermite_form(include_zero_rows=False).T / denominator, self.form * scale)


def _kernel(rows: SageMatrix, ell: int) -> list[SageVector]:
    return [v.lift_centered() for v in rows.change_ring(GF(ell)).right_kernel_matrix(basis="echelon")]


def _lines(plane: Sequence[SageVector], ell: int) -> list[SageVector]:
    return [*plane[:1], *(plane[1] + plane[0] * (n - ell // 2) for n in range(ell) if plane[1:])]


def _with_lines(lattice: Polarized, ell: int, conjugation: SageMatrix) -> Iterator[Polarized]:
    """Yield the quotients by the real lines in the plane that the form kills modulo ``ell``."""
    action = (lattice.basis.inverse() * conjugation * lattice.basis).change_ring(ZZ)
    for sign in (1, -1)[: ell - 1]:
        yield from (lattice.enlarged([v / ell]) for v in _lines(_kernel(lattice.gram.stack(action - sign), ell), ell))


def line_lattices(beta: SageMatrix, ell: int, conjugation: SageMatrix) -> Iterator[Polarized]:
    """Yield the quotients that pull their polarization back to ``beta``, which has the norm ``ell``."""
    return _with_lines(Polarized(SYMPLECTIC**0, SYMPLECTIC * beta), ell, conjugation)


def component_lattices(beta: SageMatrix, conjugation: SageMatrix) -> list[Polarized]:
    """
    Return self-dual lattices for rational multiples of ``beta``. If there is a rational one, one of these is.

    The square part of the degree goes by a canonical kernel. At each prime that is left, the torsion is made of two
    planes, and a line of either serves.
    """
    start = Polarized(SYMPLECTIC**0, SYMPLECTIC * beta / gcd(beta.list()))
    degree = abs(start.gram.pfaffian())
    n = degree.squarefree_part()
    found = [start.enlarged(list(start.gram.inverse() * (n * (degree // n).isqrt())))]
    for ell in n.prime_divisors():
        found += [lattice.enlarged([v / ell for v in _kernel(lattice.gram, ell)], ell) for lattice in found]
        found = [above for lattice in found for above in _with_lines(lattice, ell, conjugation)]
    return found


def two_step_lattices(ell: int, conjugation: SageMatrix, ring: Sequence[SageMatrix]) -> Iterator[Polarized]:
    """Yield the real two-step quotients for an odd ``ell``, first those that the endomorphisms of ``ring`` keep."""
    lines = [v for sign in (1, -1) for v in _lines(list((conjugation - sign).right_kernel_matrix()), ell)]
    for v in sorted(lines, key=lambda v: matrix(GF(ell), [v, *(R * v for R in ring)]).rank()):
        orthogonal = [u / ell for u in _kernel(matrix([v * SYMPLECTIC]), ell)]
        yield Polarized(SYMPLECTIC**0, SYMPLECTIC * ell**2).enlarged([v / ell**2, *orthogonal])
