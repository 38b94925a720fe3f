"""A map in characteristic 0 as two matrices, which add and multiply, and give its pairings and its degree."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.extension import Extension
from ..analytic.candidates import combination
from ..analytic.numbers import integer_matrix
from ..runtime.types import Form, SageMatrix, Scalar
from ..steps.step import Step, differentials, duals


class Tangents(NamedTuple):
    """The actions on differentials of a map and of its dual. In characteristic 0 they determine all else."""

    forward: SageMatrix
    backward: SageMatrix

    def dual(self) -> Tangents:
        return Tangents(self.backward, self.forward)

    def pairing(self, other: Tangents) -> Scalar:
        """Return the trace on homology of ``dual * other``, which is twice the size if ``other`` is this map."""
        return self.backward.trace_of_product(other.forward) + other.backward.trace_of_product(self.forward)

    @property
    def degree(self) -> Scalar:
        return self.forward.det() * self.backward.det()


def combined(weights: Form, maps: Sequence[Tangents]) -> Tangents:
    return Tangents(*(combination(weights, part) for part in zip(*maps)))


def tangents_of(steps: Sequence[Step]) -> Tangents:
    field = steps[0].domain.field
    return Tangents(*(matrix(field, [list(row) for row in differentials(way)]) for way in (steps, duals(steps))))


def gram_of(maps: Sequence[Tangents]) -> SageMatrix:
    return matrix(ZZ, len(maps), len(maps), [ZZ(f.pairing(g)) for f in maps for g in maps])


def reduced(maps: Sequence[Tangents]) -> list[Tangents]:
    """Return a basis of the same lattice that is reduced for the Rosati form."""
    return [combined(v, maps) for v in integer_matrix(pari(gram_of(maps)).qflllgram()).columns()] if maps else []


def rational_rows(matrices: Sequence[SageMatrix]) -> SageMatrix:
    """Return a row of integers for each matrix over a number field, with the same linear relations."""
    coordinates = Extension(QQ, matrices[0].base_ring()).coordinates
    rows = matrix(QQ, [[c for entry in M.list() for c in coordinates(entry)] for M in matrices])
    rows = rows.matrix_from_columns(rows.pivots())
    return (rows * rows.denominator()).change_ring(ZZ)


def with_relations(maps: Sequence[Tangents], matrices: Sequence[SageMatrix]) -> list[Tangents]:
    """Return a basis of the combinations of the ``maps`` whose weights take the ``matrices`` to zero."""
    return [combined(v, maps) for v in rational_rows(matrices).left_kernel_matrix()]


def has_isogeny(maps: Sequence[Tangents]) -> bool:
    """The determinant is a quadratic form, so its values on the maps and their sums show whether it is zero."""
    return any(f.forward.det() for f in maps) or any((f.forward + g.forward).det() for f, g in combinations(maps, 2))
