"""The picture of an isogeny graph. Sage's own drawing buries it under an arc for each kernel and each dual."""

from __future__ import annotations

import cmath
from collections import defaultdict
from itertools import chain, combinations, cycle
from typing import Iterable, Iterator

from sage.graphs.graph import Graph
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.text import text

from ..runtime.randomness import reproducible
from ..runtime.types import SageGraph, UserInput

# Okabe and Ito's colours, which colour-blind readers can tell apart.
EDGE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_VERTEX_STYLES = {
    "curve": ("o", "#d9ecf9"),
    "unfinished curve": ("o", "#bbbbbb"),
    "elliptic product": ("s", "#f0e442"),
}
_ARC_POINTS = 24
_MOST_NUMBERED_VERTICES = 150
_MOST_SEPARATED_VERTICES = 500
_SEPARATION_ROUNDS = 200
_WIDEST_GAP = 0.08


def _xy(z: complex) -> tuple[float, float]:
    return z.real, z.imag


def _separated(places: dict[int, complex]) -> dict[int, complex]:
    """Push apart the vertices that a layout has put on top of each other, as it does the leaves of a volcano."""
    gap, moved = min(_WIDEST_GAP, 0.5 / len(places) ** 0.5), dict(places)
    for _ in range(_SEPARATION_ROUNDS if len(places) <= _MOST_SEPARATED_VERTICES else 0):
        close = [(u, v) for u, v in combinations(moved, 2) if abs(moved[u] - moved[v]) < gap]
        if not close:
            break
        for u, v in close:
            offset = moved[u] - moved[v]
            push = max(0.0, 1.1 * gap - abs(offset)) / 2 * cmath.exp(1j * (cmath.phase(offset) if offset else u))
            moved[u], moved[v] = moved[u] + push, moved[v] - push
    return moved


def positions(graph: SageGraph, layout: str, pos: UserInput) -> dict[int, complex]:
    """Return the vertices' places, centred in a square of side about 1."""
    is_given = pos is not None
    if not is_given:
        pairs = {(min(u, v), max(u, v)) for u, v in graph.edge_iterator(labels=False) if u != v}
        with reproducible():
            pos = Graph([list(graph), sorted(pairs)], format="vertices_and_edges").layout(layout, iterations=2000)
    xs, ys = zip(*(map(float, pos[v]) for v in graph))
    centre = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
    side = max(max(xs) - min(xs), max(ys) - min(ys)) or 1
    places = {v: (complex(x, y) - centre) / side for v, x, y in zip(graph, xs, ys)}
    return places if is_given else _separated(places)


def _free_direction(place: complex, neighbours: list[complex]) -> complex:
    """Return the unit vector that bisects the widest angle between a vertex's edges."""
    angles = sorted(cmath.phase(other - place) for other in neighbours) or [-cmath.pi / 2]
    low, high = max(zip(angles, [*angles[1:], angles[0] + cmath.tau]), key=lambda gap: gap[1] - gap[0])
    return cmath.exp(0.5j * (low + high))


def edge_path(
    graph: SageGraph, places: dict[int, complex], u: int, v: int, rank: int, count: int
) -> list[tuple[float, float]]:
    """Return the points of edge number ``rank`` out of ``count`` between two vertices."""
    steps = [i / _ARC_POINTS for i in range(_ARC_POINTS + 1)]
    start, end = places[u], places[v]
    if u == v:
        radius = (0.04 + 0.012 * rank) * _free_direction(start, [places[w] for w in graph.neighbors(u) if w != u])
        return [_xy(start + radius * (1 - cmath.exp(1j * cmath.tau * t))) for t in steps]
    bend = 0.5j * (rank - (count - 1) / 2)
    return [_xy(start + (end - start) * (t + bend * t * (1 - t))) for t in steps]


def _edges(graph: SageGraph, places: dict[int, complex], colours: dict[int, str]) -> Iterator[Graphics]:
    sources: dict[tuple[int, int], dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for u, v, phi in graph.edge_iterator():
        sources[min(u, v), max(u, v)][phi.ell()].add(u)
    for (u, v), by_ell in sources.items():
        for rank, ell in enumerate(sorted(by_ell)):
            path = edge_path(graph, places, u, v, rank, len(by_ell))
            yield line2d(path, color=colours[ell], thickness=1.3)
            if by_ell[ell] != {u, v}:
                forward, middle = path if u in by_ell[ell] else path[::-1], _ARC_POINTS // 2
                yield arrow2d(forward[middle - 1], forward[middle + 2], color=colours[ell], width=1.3, arrowsize=3)


def _markers(kind: str, places: list[complex], size: int) -> Graphics:
    marker, colour = _VERTEX_STYLES[kind]
    return point2d(list(map(_xy, places)), size=size, marker=marker, color=colour, markeredgecolor="black", zorder=5)


def _legend(corner: complex, colours: dict[str, str], kinds: list[str]) -> Iterator[Graphics]:
    names = [*colours, *kinds]
    rows = [corner - 0.07j * row for row in range(len(names))]
    for place, name in zip(rows, names):
        yield text(name, _xy(place + 0.05), color="black", fontsize=9, horizontal_alignment="left")
    for place, colour in zip(rows, colours.values()):
        yield line2d([_xy(place - 0.03), _xy(place + 0.03)], color=colour, thickness=2)
    for place, kind in zip(rows[len(colours) :], kinds):
        yield _markers(kind, [place], 90)


def picture_of(
    graph: SageGraph,
    places: dict[int, complex],
    edges: Iterable[Graphics],
    kinds: dict[str, list[int]],
    legend: dict[str, str],
    figsize: UserInput,
) -> Graphics:
    """Return the picture of these drawn ``edges`` and the vertices of each kind, with a ``legend`` of colours."""
    groups = {kind: group for kind, group in kinds.items() if group}
    is_numbered = len(graph) <= _MOST_NUMBERED_VERTICES
    xs, ys = zip(*map(_xy, places.values()))
    parts = [
        *edges,
        *(_markers(kind, [places[v] for v in group], 240 if is_numbered else 30) for kind, group in groups.items()),
        *(text(str(v), _xy(places[v]), color="black", fontsize=8, zorder=6) for v in graph if is_numbered),
        *_legend(complex(max(xs) + 0.2, max(ys)), legend, list(groups)),
    ]
    picture = Graphics()
    for primitive in chain.from_iterable(parts):
        picture.add_primitive(primitive)
    picture.set_axes_range(min(xs) - 0.12, max(xs) + 0.65, min(*ys, max(ys) - 0.5) - 0.12, max(ys) + 0.12)
    side = min(16, 5 + len(graph) ** 0.5 * 0.8)
    # Sage has no public way to attach these to a picture that is already made.
    picture._set_extra_kwds({"title": graph.name(), "figsize": figsize or (side, side), "axes": False})
    picture.set_aspect_ratio(1)
    return picture


def draw(graph: SageGraph, figsize: UserInput = None, layout: str = "spring", pos: UserInput = None) -> Graphics:
    """Return the picture of an :class:`~sage_dl.classes.digraph.IsogenyGraph`."""
    places = positions(graph, layout, pos or graph.get_pos())
    colours = dict(zip(sorted({phi.ell() for phi in graph.edge_labels()}), cycle(EDGE_COLOURS)))
    unfinished, products = graph.unfinished_vertices(), graph.product_vertices()
    finished = sorted(set(graph) - {*unfinished, *products})
    kinds = dict(zip(_VERTEX_STYLES, (finished, unfinished, products)))
    legend = {f"ℓ = {ell}": colour for ell, colour in colours.items()}
    return picture_of(graph, places, _edges(graph, places, colours), kinds, legend, figsize)
