"""The vertices of an ordinary graph by their endomorphism rings, in the order that makes a volcano look like one."""

from __future__ import annotations

from collections import defaultdict
from statistics import mean
from typing import NamedTuple

from ..algebra.fields.exact import is_finite
from ..endomorphisms.finite_field import endomorphisms, is_ordinary_and_simple
from ..parents.spellings import surface_of
from ..runtime.progress import progress_bar
from ..runtime.types import SageGraph
from ..surfaces.point_count import frobenius_if_cheap, frobenius_polynomial

# A ring takes a few tenths of a second.
_MOST_VERTICES_UNASKED = 150


class Level(NamedTuple):
    """The vertices with one ring, from left to right."""

    name: str
    vertices: list[int]


def has_quick_levels(graph: SageGraph) -> bool:
    """Say whether the surfaces are ordinary and simple, and few enough to find all of their rings unasked."""
    start = surface_of(graph.get_vertex(0))
    chi = frobenius_if_cheap(start) if is_finite(start.field) and 1 < len(graph) <= _MOST_VERTICES_UNASKED else None
    return chi is not None and is_ordinary_and_simple(chi, start.field.characteristic())


def _in_a_row(graph: SageGraph, vertices: list[int], above: dict[int, float]) -> list[int]:
    """Put each vertex below its neighbours. Those that have none above follow their own edges, as round a crater."""
    inner = set(vertices)

    def along(v: int) -> list[int]:
        return sorted(inner.intersection(graph.neighbors(v)), reverse=True)

    walked = list(graph.depth_first_search(vertices, neighbors=along))
    return sorted(walked, key=lambda v: mean([above[u] for u in graph.neighbors(v) if u in above] or [0.5]))


def levels(graph: SageGraph) -> list[Level]:
    """Return the levels, the largest ring first."""
    surfaces = {v: surface_of(graph.get_vertex(v)) for v in graph}
    if not is_finite(surfaces[0].field):
        raise NotImplementedError(f"levels are drawn over finite fields only, not over {surfaces[0].field}")
    chi, by_ring = frobenius_polynomial(surfaces[0]), defaultdict(list)
    with progress_bar("rings", len(surfaces), None) as count_one:
        for v, surface in surfaces.items():
            surface.known_frobenius = chi
            ring = endomorphisms(surface)
            by_ring[ring.index, bool(ring.obstacle), ring.order].append(v)
            count_one()
    found: list[Level] = []
    above: dict[int, float] = {}
    for (index, is_bound, _), vertices in sorted(by_ring.items(), key=lambda item: item[0][:2]):
        row = _in_a_row(graph, vertices, above)
        above.update({v: (i + 0.5) / len(row) for i, v in enumerate(row)})
        found.append(Level(f"index {'dividing ' * is_bound}{index}", row))
    return found
