"""The one breadth-first walk, up to isomorphism, behind isogeny classes and graphs."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, Callable, Hashable, Iterable, Union

from ..morphisms.isogeny import DLIsogeny
from ..morphisms.surface_map import from_steps
from ..runtime.progress import progress_bar
from ..steps.changes import isomorphisms, unfolded
from ..steps.general import traces
from ..steps.step import Step
from ..surfaces.surface import Surface

Edge = tuple[int, int, DLIsogeny]
#: An isogeny that leaves a surface, or a clause that says why some may be missing.
Exit = Union[DLIsogeny, str]
#: Given a degree, how many other surfaces are already joined to this one by an edge that is not cyclic.
Known = Callable[[int], int]


def is_cyclic(phi: DLIsogeny) -> bool:
    """Say whether an edge fails to scale the polarization, as under real multiplication or on one elliptic factor."""
    return not all(step.level for step in phi._steps) and traces.size(phi._steps) ** 2 != 4 * phi.degree()


class Closure:
    """
    The ``surfaces`` that the edges of a plan reach from ``start``, one of each isomorphism class, and those ``edges``.

    It adds no more than ``limit`` surfaces; those that lost an edge to that are ``cut_short``. The plan's clauses are
    the keys of ``gaps``, each with the surfaces at which it was given. Without ``every_kernel``, one edge of
    each degree and kind is kept between two different surfaces, and it stands for its dual too. A plan never
    meets a Weil restriction that has split: it gets the plain product in its place.
    """

    def __init__(self, start: Surface, limit: int | None, every_kernel: bool = False) -> None:
        self.surfaces = [start]
        self.edges: list[Edge] = []
        self.gaps: dict[str, set[int]] = defaultdict(set)
        self.cut_short: set[int] = set()
        self._limit, self._every_kernel = limit, every_kernel
        self._by_invariants: dict[Hashable, list[int]] = defaultdict(list, {start.invariants(): [0]})
        self._neighbours: dict[tuple[int, int, bool], set[int]] = defaultdict(set)

    def walk(self, exits: Callable[[Surface, Known], Iterable[Any]], progress: bool | None) -> Closure:
        """Follow each :data:`Exit` that the plan ``exits`` gives for a surface, until none leads anywhere new."""
        with progress_bar("vertices" if self._every_kernel else "members", None, progress) as count_one:
            # The list grows as it is read.
            for source, surface in enumerate(self.surfaces):
                plain, way = unfolded(surface)
                for found in exits(plain, self._known_at(source)):
                    if isinstance(found, str):
                        self.gaps[found].add(source)
                    elif landed := self._land(source, way, found):
                        self._add(source, *landed)
                    else:
                        self.cut_short.add(source)
                count_one()
        return self

    def _known_at(self, source: int) -> Known:
        return lambda degree: len(self._neighbours[source, degree, False])

    def _land(self, source: int, way: list[Step], found: Any) -> tuple[int, DLIsogeny] | None:
        """Return the number of the codomain's class and the map onto its model, or ``None`` if there is no room."""
        phi = found * from_steps(way) if way else found
        alike = self._by_invariants[phi._target.invariants()]
        for number in alike:
            for change in isomorphisms(phi._target, self.surfaces[number]):
                return number, from_steps([change]) * phi
        if len(self.surfaces) == self._limit:
            return None
        alike.append(len(self.surfaces))
        self.surfaces.append(phi._target)
        return alike[-1], phi

    def _add(self, source: int, target: int, phi: DLIsogeny) -> None:
        if not self._every_kernel:
            kind = int(phi.degree()), is_cyclic(phi)
            if target == source or target in self._neighbours[(source, *kind)]:
                return
            self._neighbours[(source, *kind)].add(target)
            self._neighbours[(target, *kind)].add(source)
        self.edges.append((source, target, phi))
