"""The Sage graph that holds isogenies. It is imported on first use, since Sage's graphs are slow to load."""

from __future__ import annotations

from collections import Counter, UserDict
from typing import TYPE_CHECKING, Hashable, Iterable, Iterator, Sequence

from sage.graphs.base.sparse_graph import SparseGraphBackend
from sage.graphs.digraph import DiGraph

from ..morphisms.isogeny import DLIsogeny
from ..parents.elliptic_product import EllipticProduct
from ..runtime.stored_format import FORMAT_VERSION, check_format
from ..runtime.types import SageCurve, Stored, UserInput
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .graphs import as_vertex
from .levels import has_quick_levels, levels
from .pending import PendingIsogeny
from .walk import Edge

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


def _fingerprint(vertices: dict[int, UserInput], edges: Iterable[Edge]) -> Counter[Hashable]:
    return Counter([*((v, id(surface)) for v, surface in vertices.items()), *((u, v, id(phi)) for u, v, phi in edges)])


class _Vertices(UserDict):
    """Sage's store of the objects at the vertices. A Sage curve is slow to make, so each waits until it is read."""

    def __getitem__(self, v: int) -> SageCurve | EllipticProduct:
        return as_vertex(self.data[v]) if isinstance(self.data[v], Surface) else self.data[v]

    def __reduce__(self) -> Stored:
        return dict, (dict(self),)


class _Edges(SparseGraphBackend):
    """Sage's store of edges. It asks each map for its homset before it hands it out, since a pending one has none."""

    def _iterator_edges(self, vertices: Iterable[int], labels: bool, modus: int = 0) -> Iterator[Edge]:
        for edge in super()._iterator_edges(vertices, labels, modus):
            if labels and isinstance(edge[2], PendingIsogeny):
                edge[2].parent()
            yield edge

    def get_edge_label(self, u: int, v: int) -> list[DLIsogeny]:
        list(self._iterator_edges([u], True))
        return super().get_edge_label(u, v)

    def subgraph_given_vertices(self, other: SparseGraphBackend, vertices: Iterable[int]) -> None:
        list(self._iterator_edges(vertices := list(vertices), True))
        super().subgraph_given_vertices(other, vertices)


class IsogenyGraph(DiGraph):
    """
    The ``DiGraph`` that :func:`~sage_dl.isogeny_graph` returns.

    EXAMPLES::

        sage: from sage_dl import isogeny_graph
        sage: x = polygen(GF(11))
        sage: C = HyperellipticCurve(x^6 + 1)
        sage: G = isogeny_graph(C, 3)
        sage: G.get_vertex(0) is C, G.is_connected()
        (True, True)
    """

    # Sage's copies and subgraphs drop these, and then vouch for nothing.
    _unfinished: frozenset[int] | None = None
    _as_built: tuple[dict[int, UserInput], list[Edge]] | None = None

    def _stored_vertices(self) -> dict[int, UserInput]:
        stored = getattr(self, "_assoc", {})
        return {v: getattr(stored, "data", stored).get(v) for v in self}

    def _stored_edges(self) -> Iterator[Edge]:
        if isinstance(self._backend, _Edges):
            return SparseGraphBackend._iterator_edges(self._backend, list(self), True)
        return self.edge_iterator()

    def _seal(self, unfinished: Iterable[int], edges: Iterable[Edge]) -> None:
        self._unfinished, self._as_built = frozenset(unfinished), (self._stored_vertices(), list(edges))

    def _is_as_built(self) -> bool:
        if self._as_built is None:
            return False
        return _fingerprint(*self._as_built) == _fingerprint(self._stored_vertices(), self._stored_edges())

    def __getstate__(self) -> Stored:
        as_built = (self.get_vertices(), list(self.edge_iterator())) if self._is_as_built() else None
        return {**vars(self), "_as_built": as_built, "_format": FORMAT_VERSION}

    def __setstate__(self, state: Stored) -> None:
        self.__dict__.update(state)
        version = self.__dict__.pop("_format", 1)
        check_format(version)
        if version == 1 and self._unfinished is not None:
            # Format 1 held a Weil restriction as the product of its two conjugate factors.
            for _, v, phi in self.edge_iterator():
                if phi.is_split() and self.get_vertex(v).factors() == phi.elliptic_factors():
                    self.set_vertex(v, phi.codomain())
            self._seal(self._unfinished, self.edge_iterator())

    @property
    def complete(self) -> bool:
        """
        Whether it is proved that every isogeny of the kind asked for, from every vertex, is an edge.

        That is no proof that the vertices are the whole isogeny class: other primes and other kinds
        of kernel are not searched. Where products are leaves, what lies beyond them does not count
        either. A copy, a subgraph or a graph that was changed is never marked complete.

        EXAMPLES::

            sage: from sage_dl import isogeny_graph
            sage: x = polygen(GF(11))
            sage: isogeny_graph(HyperellipticCurve(x^6 + 1), 3, max_vertices=1).complete
            False
        """
        return self._is_as_built() and not self._unfinished

    def unfinished_vertices(self) -> list[int]:
        """
        Return the vertices that lost edges to ``max_vertices``, or whose isogenies are not proved complete.

        In a graph that was changed, that is all of them.

        EXAMPLES::

            sage: from sage_dl import isogeny_graph
            sage: x = polygen(GF(11))
            sage: isogeny_graph(HyperellipticCurve(x^6 + 1), 3, max_vertices=1).unfinished_vertices()
            [0]
        """
        return sorted(self._unfinished or () if self._is_as_built() else self)

    def product_vertices(self) -> list[int]:
        """
        Return the vertices that are products of elliptic curves.

        EXAMPLES::

            sage: from sage_dl import isogeny_graph
            sage: x = polygen(GF(11))
            sage: G = isogeny_graph(HyperellipticCurve(x^6 + 1), 3)
            sage: [G.out_degree(v) for v in G.product_vertices()]
            [0, 0]
        """
        return sorted(v for v, held in self._stored_vertices().items() if isinstance(held, (Product, EllipticProduct)))

    def plot(self, **options: UserInput) -> Graphics:
        """
        Draw the graph, with one colour for each prime and squares for products of elliptic curves.

        Ordinary simple surfaces with several endomorphism rings are drawn with one level for each ring,
        named by its index in the maximal order. That is the default for up to 150 vertices whose points
        are quick to count; ``layout="levels"`` asks for it, and ``layout="spring"`` does without.

        A line without an arrow stands for isogenies in both directions. With any of the
        options of Sage's own ``plot``, other than ``figsize``, ``layout`` and ``pos``, that is used instead.
        It then labels an edge with its `\\ell`.

        EXAMPLES::

            sage: from sage_dl import isogeny_graph
            sage: x = polygen(GF(11))
            sage: isogeny_graph(HyperellipticCurve(x^6 + 1), 3).plot()
            Graphics object consisting of ... graphics primitives
        """
        from .graph_plot import OWN_OPTIONS, Stroke, draw

        layout = options.get("layout")
        if layout == "levels" and not (self._is_as_built() and set(options) <= {"figsize", "layout"}):
            raise ValueError('layout="levels" takes no option but figsize, and a graph that was not changed')
        if self._is_as_built() and set(options) <= OWN_OPTIONS:
            edges = [(u, v, Stroke((phi.ell(),), f"ℓ = {phi.ell()}")) for u, v, phi in self.edge_iterator()]
            is_free = not (layout or options.get("pos") or self.get_pos())
            rows = levels(self) if layout == "levels" or (is_free and has_quick_levels(self)) else []
            is_shown = layout == "levels" or len(rows) > 1
            return draw(self, edges, self.unfinished_vertices(), levels=rows if is_shown else (), **options)
        short = [(u, v, phi.ell() if isinstance(phi, DLIsogeny) else phi) for u, v, phi in self.edge_iterator()]
        plain = DiGraph(
            [list(self), short], format="vertices_and_edges", loops=True, multiedges=True, pos=self.get_pos()
        )
        return plain.plot(**options)

    def show(self, **options: UserInput) -> None:
        """
        Show the picture that :meth:`plot` draws.

        EXAMPLES::

            sage: from sage_dl import isogeny_graph
            sage: x = polygen(GF(11))
            sage: isogeny_graph(HyperellipticCurve(x^6 + 1), 3).show()
        """
        self.plot(**options).show()


def assemble(surfaces: Sequence[Surface], edges: Sequence[Edge], name: str, unfinished: Iterable[int]) -> IsogenyGraph:
    graph = IsogenyGraph()
    graph._backend = _Edges(0, directed=True)
    graph.allow_loops(True, check=False)
    graph.allow_multiple_edges(True, check=False)
    graph.add_vertices(range(len(surfaces)))
    graph.add_edges(edges)
    graph.name(name)
    graph._assoc = _Vertices(enumerate(surfaces))
    graph._seal(unfinished, edges)
    return graph
