"""A subspace of the ell-torsion, with coordinates."""

from __future__ import annotations

from itertools import accumulate, chain, repeat
from typing import Iterable, Iterator

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF

from ..algebra.fields.extension import Extension
from ..algebra.linear import row_coordinates
from ..runtime.types import SageMatrix, SageVector, Scalar
from ..surfaces.baby_giant import combinations_for
from ..surfaces.points import NonzeroPoint, Point, frobenius_image
from ..surfaces.surface import AnySurface
from .subgroup import Subgroup


class TorsionSpace(Subgroup[AnySurface]):
    """
    The span of some points of order ``ell`` on ``surface = base.over(extension)``. Vectors are rows.

    EXAMPLES:

    The span grows as points are included. Here the 15 points of order 2 are rational::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: A = Jacobian.of(HyperellipticCurve(polygen(GF(11))^5 + 1))
        sage: from sage_dl.algebra.fields.extension import Extension
        sage: from sage_dl.torsion.torsion_space import TorsionSpace
        sage: space = TorsionSpace(A, Extension.trivial(GF(11)), 2)
        sage: coordinates = [space.include(P) for P in A.two_torsion()]
        sage: space.dimension, space.gram_matrix().rank(), space.point(coordinates[-1]) == A.two_torsion()[-1]
        (4, 4, True)
    """

    def __init__(
        self, base: AnySurface, extension: Extension, ell: int, independent: Iterable[NonzeroPoint] = ()
    ) -> None:
        super().__init__(base, extension, (), ())
        self.ell, self.scalars = ell, GF(ell)
        self._pairings: list[list[int]] = []
        self._roots_of_unity = [extension.field.one()]
        for D in independent:
            self._append(D, self.paired_with_basis(D))

    @property
    def basis(self) -> list[NonzeroPoint]:
        return list(self.generators)

    @property
    def dimension(self) -> int:
        return len(self.generators)

    def _logarithm(self, root: Scalar) -> int:
        """Take logarithms of roots of unity to the first nontrivial one that was met."""
        if root not in self._roots_of_unity:
            self._roots_of_unity = root.powers(self.ell)
        return self._roots_of_unity.index(root)

    def paired_with_basis(self, D: NonzeroPoint) -> list[int]:
        return [self._logarithm(self.surface.pairing(D, other, self.ell)) for other in self.generators]

    def _append(self, D: NonzeroPoint, row: list[int]) -> None:
        self._pairings = [*([*old, -value] for old, value in zip(self._pairings, row)), [*row, 0]]
        self.generators, self.orders = (*self.generators, D), (*self.orders, self.ell)

    def gram_matrix(self) -> SageMatrix:
        """Return the logarithms of the Weil pairings of the basis."""
        return matrix(self.scalars, self.dimension, self.dimension, self._pairings)

    def multiples(self, P: Point) -> Iterator[Point]:
        """Yield ``0, P, ..., (ell - 1) P``."""
        return chain([None], accumulate(repeat(P, self.ell - 1), self.surface.add))

    def coordinates(self, D: NonzeroPoint) -> SageVector:
        """Return the vector of a point of order ``ell``, or ``None`` if it is not in the span."""
        return self._located(D, self.paired_with_basis(D))

    def _located(self, D: NonzeroPoint, pairings: list[int]) -> SageVector:
        """Pairings give the vector up to the radical, which has dimension at most 2 and is searched."""
        gram = self.gram_matrix()
        guess = row_coordinates(gram, vector(self.scalars, pairings))
        if guess is None:
            return None
        baby, giant = (gram.left_kernel_matrix().rows() + [guess * 0] * 2)[:2]
        rest, babies, giants = (
            self.surface.subtract(D, self.point(guess)),
            *(self.ell if v else 1 for v in (baby, giant)),
        )
        for i, j in combinations_for(self.surface, rest, self.point(baby), babies, self.point(giant), giants):
            return guess + i * baby + j * giant
        return None

    def include(self, D: NonzeroPoint) -> list[Scalar]:
        """Enlarge the span to hold ``D``, and return its coordinates."""
        pairings = self.paired_with_basis(D)
        found = self._located(D, pairings) if self.generators else None
        if found is not None:
            return found.list()
        self._append(D, pairings)
        return [0] * (self.dimension - 1) + [1]

    def include_conjugates(self, D: NonzeroPoint) -> None:
        """Enlarge a span that Frobenius keeps to the smallest such span that holds ``D``."""
        for dimension in range(self.dimension, 4):
            self.include(D)
            if self.dimension == dimension:
                return
            D = frobenius_image(self.extension, D)

    def frobenius_matrix(self) -> SageMatrix:
        """Return the matrix of Frobenius, which must keep the span."""
        if self.extension.is_trivial:
            return matrix(self.scalars, self.dimension, self.dimension, 1)
        rows = [self.coordinates(frobenius_image(self.extension, D)).list() for D in self.generators]
        return matrix(self.scalars, self.dimension, self.dimension, rows)
