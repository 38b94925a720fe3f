"""The picture of a class or a graph. Sage's own drawing buries it under an arc for each kernel and each dual."""

from __future__ import annotations

import cmath
from collections import defaultdict
from itertools import chain, combinations, cycle
from typing import Iterator, NamedTuple, Sequence

from sage.graphs.graph import Graph
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.text import text

from ..parents.elliptic_product import EllipticProduct
from ..runtime.randomness import reproducible
from ..runtime.types import SageGraph, UserInput
from .levels import Level

OWN_OPTIONS = {"figsize", "layout", "pos"}
# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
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
# With more lines than this their labels would hide them, and the legend alone tells them apart.
_MOST_LABELLED_LINES = 60
# On a level, the room for each vertex; and the widest level whose vertices still get that room and their numbers.
_ROOM, _WIDEST_LEVEL = 0.062, 70
_CLEARANCE = 0.05
_LABEL_BOX = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}


class Stroke(NamedTuple):
    """How one kind of edge is drawn: its place in the legend, its name there, and the label on each line."""

    order: tuple[int, ...]
    name: str
    label: str = ""
    is_dashed: bool = False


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


def _on_levels(levels: Sequence[Level]) -> dict[int, complex]:
    width = max(1, _ROOM * min(_WIDEST_LEVEL, max(len(row) for _, row in levels)))
    drop = max(0.25, (0.4 + 0.15 * width) / len(levels))
    return {
        v: complex(width * ((i + 0.5) / len(row) - 0.5), -drop * depth)
        for depth, (_, row) in enumerate(levels)
        for i, v in enumerate(row)
    }


def _free_direction(place: complex, neighbours: list[complex]) -> complex:
    """Return the unit vector that bisects the widest angle between a vertex's edges."""
    angles = sorted(cmath.phase(other - place) for other in neighbours) or [-cmath.pi / 2]
    low, high = max(zip(angles, [*angles[1:], angles[0] + cmath.tau]), key=lambda gap: gap[1] - gap[0])
    return cmath.exp(0.5j * (low + high))


def _path(graph: SageGraph, places: dict[int, complex], u: int, v: int, rank: int, count: int) -> list[complex]:
    """Return the points of line number ``rank`` out of ``count`` between two vertices."""
    steps = [i / _ARC_POINTS for i in range(_ARC_POINTS + 1)]
    start, end = places[u], places[v]
    if u == v:
        radius = (0.04 + 0.012 * rank) * _free_direction(start, [places[w] for w in graph.neighbors(u) if w != u])
        return [start + radius * (1 - cmath.exp(1j * cmath.tau * t)) for t in steps]
    bend = 0.5j * (rank - (count - 1) / 2)
    along = ((z - start) / ((end - start) or 1) for z in places.values())
    if len(places) <= _MOST_SEPARATED_VERTICES and any(0 < z.real < 0.999 and abs(z.imag) < 1e-6 for z in along):
        # A straight line would pass through another vertex, as on a level.
        bend = 1j * (1 if end.real > start.real else -1) * (1 + rank / 2) * min(0.8, 0.3 / abs(end - start) ** 0.6)
    return [start + (end - start) * (t + bend * t * (1 - t)) for t in steps]


def _label_places(paths: list[list[complex]]) -> list[complex]:
    """Return a place near the middle of each path, as clear as may be of the other paths and of earlier labels."""
    chosen: list[complex] = []
    middle = _ARC_POINTS // 2
    steps = sorted(range(middle // 2, middle + middle // 2 + 1), key=lambda step: abs(step - middle))
    for path in paths:
        others = [(point, 1) for other in paths if other is not path for point in other] + [(z, 2) for z in chosen]
        room = [min([_CLEARANCE, *(abs(path[step] - z) / size for z, size in others)]) for step in steps]
        chosen.append(path[steps[room.index(max(room))]])
    return chosen


def _line(path: list[complex], stroke: Stroke, colour: str) -> Graphics:
    return line2d(list(map(_xy, path)), color=colour, thickness=1.3, linestyle="--" if stroke.is_dashed else "-")


def _lines(
    graph: SageGraph, edges: Sequence[tuple[int, int, Stroke]], places: dict[int, complex], colours: dict[Stroke, str]
) -> Iterator[Graphics]:
    """Yield one line for each stroke between two vertices, with an arrow if a directed graph has no edge back."""
    sources: dict[tuple[int, int], dict[Stroke, set[int]]] = defaultdict(lambda: defaultdict(set))
    for u, v, stroke in edges:
        sources[min(u, v), max(u, v)][stroke].add(u)
    labelled = []
    for (u, v), by_stroke in sources.items():
        for rank, stroke in enumerate(sorted(by_stroke)):
            path, colour = _path(graph, places, u, v, rank, len(by_stroke)), colours[stroke]
            labelled += [(path, stroke)] * bool(stroke.label)
            yield _line(path, stroke, colour)
            if graph.is_directed() and by_stroke[stroke] != {u, v}:
                forward, middle = path if u in by_stroke[stroke] else path[::-1], _ARC_POINTS // 2
                yield arrow2d(_xy(forward[middle - 1]), _xy(forward[middle + 2]), color=colour, width=1.3, arrowsize=3)
    if len(labelled) <= _MOST_LABELLED_LINES:
        for (_, stroke), place in zip(labelled, _label_places([path for path, _ in labelled])):
            yield text(stroke.label, _xy(place), color=colours[stroke], bounding_box=_LABEL_BOX, zorder=4)


def _markers(kind: str, places: list[complex], size: int) -> Graphics:
    marker, colour = _VERTEX_STYLES[kind]
    return point2d(list(map(_xy, places)), size=size, marker=marker, color=colour, markeredgecolor="black", zorder=5)


def _caption(words: str, place: complex, alignment: str) -> Graphics:
    return text(words, _xy(place), color="black", fontsize=9, horizontal_alignment=alignment)


def _legend(corner: complex, colours: dict[Stroke, str], kinds: list[str]) -> Iterator[Graphics]:
    names = [*(stroke.name for stroke in colours), *kinds]
    rows = [corner - 0.07j * row for row in range(len(names))]
    for place, name in zip(rows, names):
        yield _caption(name, place + 0.05, "left")
    for place, (stroke, colour) in zip(rows, colours.items()):
        yield _line([place - 0.03, place + 0.03], stroke, colour)
    for place, kind in zip(rows[len(colours) :], kinds):
        yield _markers(kind, [place], 90)


def draw(
    graph: SageGraph,
    edges: Sequence[tuple[int, int, Stroke]],
    unfinished: Sequence[int] = (),
    figsize: UserInput = None,
    layout: str = "spring",
    pos: UserInput = None,
    levels: Sequence[Level] = (),
) -> Graphics:
    """Return the picture of a graph whose vertices hold surfaces. Given ``levels``, they are its layout."""
    places = _on_levels(levels) if levels else positions(graph, layout, pos or graph.get_pos())
    colours = dict(zip(sorted({stroke for _, _, stroke in edges}), cycle(_COLOURS)))
    products = {v for v in graph if isinstance(graph.get_vertex(v), EllipticProduct)}
    kinds = set(graph) - {*unfinished, *products}, set(unfinished) - products, products
    groups = {kind: sorted(group) for kind, group in zip(_VERTEX_STYLES, kinds) if group}
    is_numbered = len(graph) <= _MOST_NUMBERED_VERTICES and all(len(row) <= _WIDEST_LEVEL for _, row in levels)
    xs, ys = zip(*map(_xy, places.values()))
    parts = [
        *_lines(graph, edges, places, colours),
        *(_markers(kind, [places[v] for v in group], 240 if is_numbered else 30) for kind, group in groups.items()),
        *(text(str(v), _xy(places[v]), color="black", fontsize=8, zorder=6) for v in graph if is_numbered),
        *(_caption(name, complex(min(xs) - 0.14, places[row[0]].imag), "right") for name, row in levels),
        *_legend(complex(max(xs) + 0.2, max(ys)), colours, list(groups)),
    ]
    picture = Graphics()
    for primitive in chain.from_iterable(parts):
        picture.add_primitive(primitive)
    left, right = min(xs) - (0.45 if levels else 0.12), max(xs) + 0.65
    bottom, top = min(*ys, max(ys) - 0.5) - 0.12, max(ys) + (0.2 if levels else 0.12)
    picture.set_axes_range(left, right, bottom, top)
    side = min(16, 5 + len(graph) ** 0.5 * 0.8)
    fitting = (4.5 * (right - left), 4.5 * (top - bottom)) if levels else (side, side)
    # Sage has no public way to attach these to a picture that is already made.
    picture._set_extra_kwds({"title": graph.name(), "figsize": figsize or fitting, "axes": False})
    picture.set_aspect_ratio(1)
    return picture
