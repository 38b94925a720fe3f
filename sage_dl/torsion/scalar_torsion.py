"""The torsion of a surface whose Frobenius is an integer ``s``: over degree ``d`` its group is ``(Z/(s^d - 1))^4``."""

from __future__ import annotations

from itertools import islice

from sage.rings.finite_rings.integer_mod import Mod

from ..algebra.fields.extension import Extension
from ..runtime.types import Polynomial
from ..surfaces.frobenius import radical
from ..surfaces.points import Point
from ..surfaces.random_points import random_points
from ..surfaces.surface import Surface
from .primary_parts import MOST_POINTS_DRAWN
from .torsion_space import TorsionSpace


def scalar_of(chi: Polynomial | None) -> int | None:
    """Return the integer that Frobenius is, if it is one."""
    return -int(radical(chi)[0]) if chi is not None and radical(chi).degree() == 1 else None


class ScalarTorsion:
    """The ``ell^level``-torsion."""

    def __init__(self, model: Surface, s: int, ell: int, level: int = 1) -> None:
        self.model, self._s, self.ell, self._level = model, s, ell, level

    def splitting_degree(self, limit: int) -> int:
        """Return the degree of the field of all the torsion or, if that is above ``limit``, a divisor that is too."""
        degree = int(Mod(self._s, self.ell).multiplicative_order())
        while degree <= limit and pow(self._s, degree, self.ell**self._level) != 1:
            degree *= self.ell
        return degree

    def _drawn(self, extension: Extension) -> tuple[list[Point], TorsionSpace[Surface]]:
        """Return a basis, and the space of its multiples of order ``ell``."""
        space = TorsionSpace(self.model, extension, self.ell)
        basis: list[Point] = []
        cofactor = (self._s**extension.degree - 1) // self.ell**self._level
        for R in islice(random_points(space.surface), MOST_POINTS_DRAWN):
            P = space.surface.multiple(cofactor, R)
            bottom = space.surface.multiple(self.ell ** (self._level - 1), P)
            if bottom is not None and len(space.include(bottom)) > len(basis):
                basis.append(P)
            if len(basis) == 4:
                return basis, space
        raise ArithmeticError(f"the {self.ell}-torsion does not fit the Frobenius polynomial; please report this input")

    def points(self, extension: Extension) -> list[Point]:
        return self._drawn(extension)[0]

    def whole_space(self, degree: int) -> TorsionSpace[Surface]:
        return self._drawn(Extension.of_degree(self.model.field, degree))[1]
