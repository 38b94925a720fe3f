"""The ell-torsion over extensions of a finite field, from the Frobenius polynomial."""

from __future__ import annotations

from itertools import islice
from math import lcm, prod
from typing import Generic, Iterable, Iterator

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ..algebra.fields.extension import Extension
from ..runtime.types import Polynomial
from ..surfaces.frobenius import apply_polynomial, integer_polynomial, radical
from ..surfaces.points import NonzeroPoint, Point, frobenius_image
from ..surfaces.random_points import random_points
from ..surfaces.surface import AnySurface
from .cycles import Cycle, CycleSum
from .torsion_space import TorsionSpace

# Each random point enlarges a proper subgroup with odds above 1/2.
MOST_POINTS_DRAWN = 200


def root_order(irreducible: Polynomial) -> int:
    """Return the multiplicative order of the roots of a polynomial over a prime field."""
    return int(pari.ffgen(irreducible).fforder())


def semisimple_order(polynomial: Polynomial) -> int:
    """Return the order of a semisimple matrix with this characteristic polynomial."""
    return lcm(*(root_order(factor) for factor, _ in polynomial.factor()))


class PrimaryParts(Generic[AnySurface]):
    """
    The ``ell``-torsion of a surface with Frobenius polynomial ``chi``.

    It is the direct sum of one primary part for each irreducible factor of ``chi`` modulo ``ell``.

    EXAMPLES:

    The polynomial alone does not show a Jordan block. The points of a part over a small field do::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: A = Jacobian.of(HyperellipticCurve(polygen(GF(11))^5 + 1))
        sage: from sage_dl.surfaces.point_count import frobenius_polynomial
        sage: from sage_dl.torsion.primary_parts import PrimaryParts
        sage: parts = PrimaryParts(A, 5, frobenius_polynomial(A))
        sage: [(factor, multiplicity)] = parts.multiplicities.items()
        sage: factor, multiplicity, len(parts.part(factor, 1)), parts.splitting_degree(200)
        (x + 4, 4, 1, 5)
    """

    def __init__(self, model: AnySurface, ell: int, chi: Polynomial) -> None:
        self.model = model
        self.ell = ell
        self.chi, self.minimal = chi, radical(chi)
        self.reduced = chi.change_ring(GF(ell))
        self.multiplicities = dict(self.reduced.factor())
        self._extensions: dict[int, Extension] = {}
        self._parts: dict[tuple[Polynomial, int], list[NonzeroPoint]] = {}

    def splitting_degree(self, limit: int) -> int:
        """Return the degree of the field of all the torsion or, if that is above ``limit``, a divisor that is too."""
        degree, unipotent_order = semisimple_order(self.reduced), 1
        # Only a repeated factor can hide a Jordan block, and its own small field shows one.
        for factor, multiplicity in self.multiplicities.items():
            while multiplicity > 1 and degree * unipotent_order <= limit:
                if len(self.part(factor, root_order(factor) * unipotent_order)) == multiplicity * factor.degree():
                    break
                unipotent_order *= self.ell
        return degree * unipotent_order

    def space(self, factors: Iterable[Polynomial], degree: int) -> TorsionSpace[AnySurface]:
        """Return the points of these primary parts over an extension whose degree their roots' orders divide."""
        points = [D for factor in factors for D in self.part(factor, degree)]
        return TorsionSpace(self.model, self._extensions[degree], self.ell, points)

    def whole_space(self, degree: int) -> TorsionSpace[AnySurface]:
        """Return all of the torsion, given a multiple of its degree."""
        return self.space(self.multiplicities, degree)

    def part(self, factor: Polynomial, degree: int) -> list[NonzeroPoint]:
        """Return a basis of the points of one primary part over the extension of this degree."""
        if degree not in self._extensions:
            self._extensions[degree] = Extension.of_degree(self.model.field, degree)
        if (factor, degree) not in self._parts:
            self._parts[factor, degree] = self._grown(factor, self._extensions[degree], 1).space.basis
        return self._parts[factor, degree]

    def cycles(self, extension: Extension, level: int) -> list[Cycle]:
        """Return a basis of the Sylow subgroup over ``extension``, or of a subgroup with all levels this high."""
        return [cycle for factor in self.multiplicities for cycle in self._grown(factor, extension, level).cycles]

    def _grown(self, factor: Polynomial, extension: Extension, level: int) -> CycleSum:
        """Grow the Sylow subgroup of a primary part until it has its known order, or the largest rank at ``level``."""
        length, points = self.sylow_points(factor, extension)
        group, largest_rank = CycleSum(self.model, extension, self.ell), factor.degree() * self.multiplicities[factor]
        conjugates = min(largest_rank, self.minimal.degree(), extension.degree)
        for D in islice(points, MOST_POINTS_DRAWN * length):
            for _ in range(conjugates):
                for levels in group.absorbing(D):
                    if sum(levels) == length or (len(levels) == largest_rank and min(levels) >= level):
                        return group
                D = D and frobenius_image(extension, D)
        raise ArithmeticError(f"the {self.ell}-torsion does not fit the Frobenius polynomial; please report this input")

    def sylow_points(self, factor: Polynomial, extension: Extension) -> tuple[int, Iterator[Point]]:
        """Return ``n`` and random points of the primary part of the ell-Sylow subgroup, which has order ``ell^n``."""
        ell, degree, x = self.ell, ZZ(extension.degree), self.chi.parent().gen()
        # Only these factors of x^degree - 1 meet ``factor`` modulo ell. Applying the others is
        # cheap, and leaves a much smaller group than that of all points.
        indices = [root_order(factor) * ell**j for j in range(degree.valuation(ell) + 1)]
        cyclotomic = prod(integer_polynomial(pari.polcyclo(index)) for index in indices)
        others = (x**degree - 1) // cyclotomic
        precision, cofactor = self.chi.resultant(cyclotomic).val_unit(ell)
        own, rest = self.split(factor, precision + 1)
        # ``rest`` is invertible on this part, and kills the other parts.
        projector = integer_polynomial([c % ell**precision for c in rest])
        # The minimal polynomial gives a shorter multiple of the exponent, so the rest can be reduced.
        shorter = self.minimal.resultant(cyclotomic).val_unit(ell)[1]
        surface, multiplier = self.model.over(extension), int(shorter * (cofactor // shorter % ell**precision))

        def project(D: Point) -> Point:
            D = surface.multiple(multiplier, apply_polynomial(self.model, extension, others, D))
            return apply_polynomial(self.model, extension, projector, D)

        return int(own.resultant(cyclotomic).valuation(ell)), map(project, random_points(self.model.over(extension)))

    def split(self, factor: Polynomial, precision: int) -> tuple[Polynomial, Polynomial]:
        """Factor ``chi`` modulo ``ell^precision`` into the part that reduces to a power of ``factor`` and the rest."""
        own = factor ** self.multiplicities[factor]
        if own == self.reduced:
            return self.chi, self.chi.parent().one()
        parts = [part.change_ring(ZZ) for part in (own, self.reduced // own)]
        first, second = pari.polhensellift(self.chi, parts, self.ell, precision)
        return integer_polynomial(first), integer_polynomial(second)
