"""The graph of an isogeny class. It is imported on first use, since Sage's graphs are slow to load."""

from __future__ import annotations

from collections import defaultdict
from itertools import cycle
from math import dist

from sage.graphs.graph import Graph
from sage.plot.line import line2d
from sage.plot.text import text
from sage.rings.integer_ring import ZZ

from ..parents.elliptic_product import EllipticProduct
from ..runtime.types import UserInput
from .graph_plot import EDGE_COLOURS, edge_path, picture_of, positions

Place = tuple[float, float]

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# With more edges than this their labels would hide them, and the legend alone has the degrees.
_MOST_LABELLED_EDGES = 60
_CLEARANCE = 0.05
_LABEL_BOX = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}


def _as_power(degree: int) -> str:
    base, exponent = ZZ(degree).perfect_power()
    return f"{base}{str(exponent).translate(_SUPERSCRIPTS) * (exponent > 1)}"


def _label_places(paths: list[list[Place]]) -> list[Place]:
    """Return a place near the middle of each path, as clear as may be of the other paths and of earlier labels."""
    chosen: list[Place] = []
    for path in paths:
        others = [point for other in paths if other is not path for point in other]
        middle = len(path) // 2

        def clearance(place: Place, others: list[Place] = others) -> float:
            distances = [*(dist(place, point) for point in others), *(dist(place, label) / 2 for label in chosen)]
            return min([_CLEARANCE, *distances])

        steps = sorted(range(middle // 2, middle + middle // 2 + 1), key=lambda step: abs(step - middle))
        chosen.append(max((path[step] for step in steps), key=clearance))
    return chosen


class ClassGraph(Graph):
    """
    The ``Graph`` of an isogeny class. ``get_vertex(i)`` is member ``i``, and an edge's label is its degree.

    EXAMPLES::

        sage: from sage_dl import isogeny_class
        sage: x = polygen(QQ)
        sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)).graph()
        Isogeny class over Q of 2 curves (complete): Graph on 2 vertices
    """

    def plot(self, **options: UserInput) -> UserInput:
        """
        Draw the graph, with the degree on each edge and squares for products of elliptic curves.

        With any of the options of Sage's own ``plot``, other than ``figsize``, ``layout`` and ``pos``,
        that is used instead.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)).graph().plot()
            Graphics object consisting of ... graphics primitives
        """
        has_degrees = all(label in ZZ and label > 1 for label in self.edge_labels())
        if not (set(options) <= {"figsize", "layout", "pos"} and has_degrees and self.order()):
            return super().plot(**{"edge_labels": True, **options})
        places = positions(self, options.get("layout", "spring"), options.get("pos") or self.get_pos())
        degrees = sorted(set(self.edge_labels()), key=lambda degree: ZZ(degree).perfect_power())
        colours = dict(zip(degrees, cycle(EDGE_COLOURS)))
        between = defaultdict(list)
        for u, v, degree in self.edge_iterator():
            between[min(u, v), max(u, v)].append(degree)
        edges = [
            (degree, edge_path(self, places, u, v, rank, len(parallel)))
            for (u, v), parallel in between.items()
            for rank, degree in enumerate(sorted(parallel))
        ]
        parts = [line2d(path, color=colours[degree], thickness=1.3) for degree, path in edges]
        if len(edges) <= _MOST_LABELLED_EDGES:
            for (degree, _), place in zip(edges, _label_places([path for _, path in edges])):
                parts.append(text(_as_power(degree), place, color=colours[degree], bounding_box=_LABEL_BOX, zorder=4))
        products = [v for v in self if isinstance(self.get_vertex(v), EllipticProduct)]
        groups = {"curve": [v for v in self if v not in products], "elliptic product": products}
        legend = {f"degree {_as_power(degree)}": colour for degree, colour in colours.items()}
        return picture_of(self, places, parts, groups, legend, options.get("figsize"))

    def show(self, **options: UserInput) -> None:
        """
        Show the picture that :meth:`plot` draws.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)).graph().show()
        """
        self.plot(**options).show()
