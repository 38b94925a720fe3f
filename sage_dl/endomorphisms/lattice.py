"""Homomorphisms between two surfaces as a lattice with the Rosati form, over any field."""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..runtime.types import SageMatrix, SageVector
from ..steps.general import traces
from ..steps.step import Step, duals, joined
from .algebras import Algebra, algebra_of

Steps = Sequence[Step]


def _pairing(first: Steps, second: Steps) -> int:
    return traces.trace([*second, *duals(first)])


class Lattice:
    """
    Independent ``generators``, each of them proved. Without an ``obstacle`` it is proved that they span every map.

    The obstacle is a clause. With ``has_full_rank`` it is proved that only their index is in doubt. A subclass may know
    faster ways to ``gram``, ``coordinates`` and ``algebra``.
    """

    def __init__(self, generators: Sequence[Steps], obstacle: str | None = None, has_full_rank: bool = False) -> None:
        self.generators, self.obstacle, self.has_full_rank = generators, obstacle, has_full_rank or obstacle is None

    def between(self, first: Steps, second: Steps) -> Lattice:
        """Return this lattice between the two surfaces from which these isomorphisms lead to its ends."""
        if not first and not second:
            return self
        return Lattice([joined(first, f, duals(second)) for f in self.generators], self.obstacle, self.has_full_rank)

    @cached_property
    def gram(self) -> SageMatrix:
        """The traces of ``dual * other`` on the generators."""
        rank = len(self.generators)
        return matrix(ZZ, rank, rank, [_pairing(f, g) for f in self.generators for g in self.generators])

    @cached_property
    def _inverse_gram(self) -> SageMatrix:
        return self.gram.inverse()

    def coordinates(self, steps: Steps) -> SageVector | None:
        """Return the rational coordinates of a map, or ``None`` if no multiple of it lies in the lattice."""
        products = vector(QQ, [_pairing(f, steps) for f in self.generators])
        found = self._inverse_gram * products
        # The form is definite, so a map that is as long as its projection is that projection.
        return found if found * products == _pairing(steps, steps) else None

    @cached_property
    def algebra(self) -> Algebra:
        """The algebra of a lattice of endomorphisms that is a ring."""
        rows = [[self.coordinates([*g, *f]) for g in self.generators] for f in self.generators]
        return algebra_of([matrix(QQ, row).T for row in rows])
