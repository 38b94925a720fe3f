"""The 2-torsion over a finite field, from the roots of the equations: no point count is needed."""

from __future__ import annotations

from functools import cache
from itertools import count

from ..algebra.fields.extension import Extension
from ..surfaces.surface import Surface
from .torsion_space import TorsionSpace


class TwoTorsion:
    """The 15 points of order 2."""

    ell = 2
    #: A set that holds the degree of every point.
    possible_degrees = range(1, 7)

    def __init__(self, model: Surface) -> None:
        self.model = model
        self._points = cache(lambda degree: model.over(Extension.of_degree(model.field, degree)).two_torsion())

    def splitting_degree(self, limit: int) -> int:
        """Return the degree of the field of all the torsion."""
        return next(degree for degree in count(1) if len(self._points(degree)) == 15)

    def space(self, degree: int) -> TorsionSpace[Surface]:
        """Return all of the 2-torsion over the extension of this degree."""
        space = TorsionSpace(self.model, Extension.of_degree(self.model.field, degree), 2)
        for P in self._points(degree):
            space.include_conjugates(P)
        return space

    whole_space = space
