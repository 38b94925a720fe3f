"""The 3-, 5- or 7-torsion over a large finite field, from the points that solve its equations."""

from __future__ import annotations

from math import lcm

from ..algebra.fields.extension import Extension
from ..surfaces.division_points import SMALLEST_FIELDS, DivisionPoints
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_if_cheap
from ..surfaces.surface import Surface
from .torsion_space import TorsionSpace

# Over a prime field up to these sizes, a point count is quicker than the equations.
_LARGEST_COUNTED_FIELDS = {5: 2**28, 7: 2**35}


def needs_no_count(surface: Surface, ell: int) -> bool:
    """Say whether :class:`DivisionTorsion` serves here, and is the quicker way."""
    field = surface.field
    if not isinstance(surface, Jacobian) or ell not in SMALLEST_FIELDS or field.order() < SMALLEST_FIELDS[ell]:
        return False
    if ell == 3:
        return True
    is_counted = field.degree() <= 2 and field.characteristic() <= _LARGEST_COUNTED_FIELDS[ell]
    return not is_counted and frobenius_if_cheap(surface) is None


class DivisionTorsion:
    """
    The ``ell``-torsion over each extension, with no point count.

    EXAMPLES::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: from sage_dl.torsion.division_torsion import DivisionTorsion
        sage: x = polygen(GF(2^61 - 1))
        sage: torsion = DivisionTorsion(Jacobian.of(HyperellipticCurve(x^6 + 1)), 3)
        sage: torsion.space(torsion.splitting_degree(200)).dimension
        4
    """

    def __init__(self, model: Jacobian, ell: int) -> None:
        self.model, self.ell = model, ell
        self._points = DivisionPoints(model, ell)
        self._spaces: dict[int, TorsionSpace[Jacobian]] = {}

    def splitting_degree(self, limit: int) -> int:
        """Return the degree of the field of all the torsion or, if that is above ``limit``, a divisor that is too."""
        # The ordinates need 1, 2 or 4 times the degree of the abscissae.
        degree = lcm(*(orbit.degree for orbit in self._points.orbits))
        while degree <= limit and self.space(degree).dimension < 4:
            degree *= 2
        return degree

    def _dimensions(self, degree: int) -> tuple[int, int]:
        """
        Return the lower and the higher dimension of the two spaces on which this power of Frobenius is 1 and -1.

        Together they hold the points whose abscissae it fixes. Where two pairs share those, both numbers are a bound.
        """
        orbits = [orbit for orbit in self._points.orbits if degree % orbit.degree == 0]
        points = 2 * sum(orbit.degree * orbit.pairs for orbit in orbits)
        high = max(dimension for dimension in range(5) if self.ell**dimension - 1 <= points)
        if any(orbit.pairs > 1 for orbit in orbits):
            return high, high
        [low] = (dimension for dimension in range(high + 1) if self.ell**dimension + self.ell**high - 2 == points)
        return low, high

    @property
    def possible_degrees(self) -> set[int]:
        """A set that holds the degree of every plane that Frobenius keeps, which is that of one of its points."""
        degrees = {orbit.degree << i for orbit in self._points.orbits for i in range(orbit.pairs + 1)}
        return {degree for degree in degrees if self._dimensions(degree)[1] >= 2}

    def space(self, degree: int) -> TorsionSpace[Jacobian]:
        """Return all of the torsion over the extension of this degree."""
        if degree not in self._spaces:
            space = TorsionSpace(self.model, Extension.of_degree(self.model.field, degree), self.ell)
            (low, high), negated = self._dimensions(degree), 0
            for orbit in self._points.orbits:
                # Once the points that are negated outnumber the smaller space, that is the one we are after.
                if degree % orbit.degree == 0 and space.dimension < (low if negated >= self.ell**low else high):
                    found = list(self._points.points(space.extension, orbit))
                    negated += 0 if found else 2 * orbit.degree
                    for D in found:
                        space.include_conjugates(D)
            self._spaces[degree] = space
        return self._spaces[degree]

    whole_space = space
