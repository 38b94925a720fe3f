"""The graph of an isogeny class. It is imported on first use, since Sage's graphs are slow to load."""

from __future__ import annotations

from typing import Sequence

from sage.graphs.graph import Graph
from sage.plot.graphics import Graphics
from sage.rings.integer_ring import ZZ

from ..runtime.types import UserInput
from .graph_plot import OWN_OPTIONS, Stroke, draw
from .walk import Edge, is_cyclic

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _stroke(degree: int, cyclic: bool) -> Stroke:
    base, exponent = ZZ(degree).perfect_power()
    power = f"{base}{str(exponent).translate(_SUPERSCRIPTS) * (exponent > 1)}"
    return Stroke((base, exponent), "cyclic, " * cyclic + f"degree {power}", power, cyclic)


class ClassGraph(Graph):
    """
    The ``Graph`` of an isogeny class. ``get_vertex(i)`` is member ``i``, and an edge's label is its degree.

    EXAMPLES::

        sage: from sage_dl import isogeny_class
        sage: x = polygen(QQ)
        sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)).graph()
        Isogeny class over Q of 2 curves (complete): Graph on 2 vertices
    """

    # An edge whose degree is no square is cyclic even if Sage's copy has dropped this.
    _cyclic: Sequence[tuple[int, int, int]] = ()

    @classmethod
    def _of(cls, members: Sequence[UserInput], edges: Sequence[Edge], name: str) -> ClassGraph:
        labelled = [(min(i, j), max(i, j), phi.degree()) for i, j, phi in edges]
        is_multiple = len({edge[:2] for edge in labelled}) < len(labelled)
        graph = cls([range(len(members)), labelled], format="vertices_and_edges", multiedges=is_multiple, name=name)
        graph.set_vertices(dict(enumerate(members)))
        graph._cyclic = [edge for edge, (_, _, phi) in zip(labelled, edges) if is_cyclic(phi)]
        return graph

    def plot(self, **options: UserInput) -> Graphics:
        """
        Draw the graph, with the degree on each edge and squares for products of elliptic curves.

        A cyclic edge, which does not scale the polarization, is dashed.

        With any of the options of Sage's own ``plot``, other than ``figsize``, ``layout`` and ``pos``,
        that is used instead.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)).graph().plot()
            Graphics object consisting of ... graphics primitives
        """
        has_degrees = all(label in ZZ and label > 1 for label in self.edge_labels())
        if not (set(options) <= OWN_OPTIONS and has_degrees and self.order()):
            return super().plot(**{"edge_labels": True, **options})
        cyclic, edges = set(self._cyclic), []
        for edge in ((min(u, v), max(u, v), degree) for u, v, degree in self.edge_iterator()):
            edges.append((*edge[:2], _stroke(edge[2], edge in cyclic or not ZZ(edge[2]).is_square())))
            cyclic.discard(edge)
        return draw(self, edges, **options)

    def show(self, **options: UserInput) -> None:
        """
        Show the picture that :meth:`plot` draws.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)).graph().show()
        """
        self.plot(**options).show()
