from collections import Counter
from itertools import combinations

import pytest
from sage.arith.misc import kronecker
from sage.graphs.digraph import DiGraph
from sage.misc.persist import dumps, loads
from sage.misc.prandom import sample
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve
from sage.structure.element import parent

from sage_dl import AbelianSurface, EllipticProduct, is_isomorphic, isogeny_graph
from sage_dl.classes.graph_plot import positions

from ..small_fields import frobenius, random_curve

x = QQ["x"].gen()


# Ibukiyama, Katsura and Oort count the superspecial curves; the products are the pairs of supersingular j.
@pytest.mark.parametrize(("p", "curves", "products"), [(5, 1, 1), (11, 2, 3)])
def test_the_superspecial_graph_has_the_known_vertices(p, curves, products):
    graph = isogeny_graph(HyperellipticCurve(GF(p * p)["x"].gen() ** 6 + 1), 3)
    assert graph.complete
    assert (len(graph), len(graph.product_vertices())) == (curves + products, products)
    assert sorted(graph.out_degree()) == [0] * products + [40] * curves


@pytest.mark.slow
def test_random_graphs_are_consistent():
    edges = 0
    while edges < 20:
        start = random_curve(GF(13), 6, 3)
        graph = isogeny_graph(start.jacobian(), [3, 5])
        curves = {v: graph.get_vertex(v) for v in graph if v not in graph.product_vertices()}
        assert curves[0] is start
        assert all(frobenius(curve) == frobenius(start) for curve in curves.values())
        assert all(is_isomorphic(curves[u], curves[v]) == (u == v) for u in curves for v in curves)
        inner = [(u, v, phi) for u, v, phi in graph.edge_iterator() if v in curves]
        assert all(phi.domain_curve() is curves[u] for u, _, phi in inner)
        assert all(is_isomorphic(phi.codomain_curve(), curves[v]) for _, v, phi in inner)
        assert {(u, v, phi.ell()) for u, v, phi in inner} == {(v, u, phi.ell()) for u, v, phi in inner}
        edges += len(inner)


@pytest.mark.slow
def test_a_graph_that_is_cut_short_says_so_and_keeps_the_edges_among_its_vertices():
    curve = HyperellipticCurve(GF(11)["x"].gen() ** 6 + 1)
    whole, part = isogeny_graph(curve, 3), isogeny_graph(curve, 3, max_vertices=3)
    assert not part.complete
    assert "cut short" in repr(part)
    inner = [(u, v) for u, v in whole.edge_iterator(labels=False) if max(u, v) < 3]
    assert Counter(part.edge_iterator(labels=False)) == Counter(inner)
    assert part.unfinished_vertices() == [v for v in range(3) if part.out_degree(v) < whole.out_degree(v)]
    assert isogeny_graph(curve, 3, max_vertices=len(whole)).complete
    assert not whole.subgraph([0, 1]).complete


def test_an_incomplete_search_shows_in_the_graph():
    graph = isogeny_graph(HyperellipticCurve(x**6 - x**4, x + 1), 3, height=1)
    assert not graph.complete
    assert "not proved complete" in repr(graph)


def test_both_kinds_of_kernel():
    C = HyperellipticCurve(-x, x**3 + x**2)
    assert [len(isogeny_graph(C, 2, two_step=kind)) for kind in (False, True)] == [1, 3]
    G = isogeny_graph(HyperellipticCurve(x * (x * x - 1) * (x * x + x + 3)), 2, two_step="both", max_vertices=12)
    assert {phi.degree() for phi in G.edge_labels()} == {4, 16}
    with pytest.raises(ValueError, match="two_step must be"):
        isogeny_graph(C, 2, two_step="all")


def test_products_are_compared_across_presentations_of_their_field():
    def product(polynomial, root_of_two, twist=1):
        root = root_of_two(NumberField(polynomial, "w").gen())
        return EllipticProduct(EllipticCurve([twist**2 * root, twist**3]), base=QQ)

    first = product(x**2 - 2, x)
    assert is_isomorphic(first, product(x**2 - 2 * x - 7, (1 - x) / 2))
    assert not is_isomorphic(first, product(x**2 - 8, x / 2, twist=3))
    assert not is_isomorphic(first, product(x**2 - 3, x))


@pytest.mark.slow
def test_the_plot_numbers_every_vertex_and_renders(tmp_path):
    graph = isogeny_graph(HyperellipticCurve(GF(11)["x"].gen() ** 6 + 1), 3)
    picture = graph.plot()
    words = {primitive.string for primitive in picture if hasattr(primitive, "string")}
    assert words == {*map(str, graph), "ℓ = 3", "curve", "elliptic product"}
    picture.save(str(tmp_path / "graph.png"))
    assert (tmp_path / "graph.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_a_volcano_has_one_level_for_each_ring():
    z = GF(31)["x"].gen()
    G = isogeny_graph(HyperellipticCurve(z * (z - 1) * (z - 3) * (z + 4) * (z + 6)), 2)
    words = {part.string: part.y for part in G.plot() if hasattr(part, "string")}
    heights = [words[f"index {index}"] for index in (1, 4, 8, 16, 64)]
    assert heights == sorted(heights, reverse=True)
    assert [sum(words[str(v)] == y for v in G) for y in heights] == [1, 1, 2, 2, 4]
    # The ring holds (pi - 1)/2 just if the 2-torsion is rational, so a level has all of those vertices or none.
    is_rational = {v: len(G.get_vertex(v).hyperelliptic_polynomials()[0].roots()) >= 5 for v in G}
    assert len({(words[str(v)], is_rational[v]) for v in G}) == 5 and len(set(is_rational.values())) == 2
    assert not any("index" in part.string for part in G.plot(layout="spring") if hasattr(part, "string"))


def test_levels_are_refused_where_there_are_none():
    G = isogeny_graph(HyperellipticCurve(GF(11)["x"].gen() ** 6 + 1), 3, max_vertices=2)
    with pytest.raises(NotImplementedError, match="ordinary"):
        G.plot(layout="levels")
    with pytest.raises(ValueError, match="no option but figsize"):
        G.plot(layout="levels", edge_labels=True)


def test_bad_limits_are_refused():
    with pytest.raises(ValueError, match="max_vertices"):
        isogeny_graph(HyperellipticCurve(x**5 + 1), 3, max_vertices=0)


def supersingular(p):
    curves = (EllipticCurve(GF(p), [a, b]) for a in range(p) for b in range(p) if (4 * a**3 + 27 * b * b) % p)
    return next(E for E in curves if E.order() == p + 1).change_ring(GF(p * p, "a"))


def superspecial_class_numbers(p):
    """Return the numbers of superspecial curves and products for p > 5 (Ibukiyama, Katsura and Oort, 1986)."""
    a, b, c = (1 - kronecker(d, p) for d in (-1, -2, -3))
    elliptic = QQ(p - 1) / 12 + QQ(a) / 4 + QQ(c) / 3
    curves = QQ((p - 1) * (p * p + 25 * p + 166)) / 2880 - QQ(a) / 32 + QQ(b) / 8 + QQ(c) / 18
    return curves + (QQ(4) / 5 if p % 5 == 4 else 0), elliptic * (elliptic + 1) / 2


@pytest.mark.parametrize(
    "p, ell",
    [(7, 2), (13, 2), (19, 2), (41, 2), (11, 3), (13, 3), (31, 3), pytest.param(7, 5, marks=pytest.mark.slow)],
)
def test_superspecial_graphs_are_regular_and_have_the_class_numbers(p, ell):
    E = supersingular(p)
    G = isogeny_graph((E, E), ell)
    assert G.complete and set(G.out_degree()) == {(ell + 1) * (ell * ell + 1)}
    products = len(G.product_vertices())
    assert (len(G) - products, products) == superspecial_class_numbers(p)
    # The mass formula of Hashimoto and Ibukiyama.
    mass = sum(QQ(1) / len(AbelianSurface(G.get_vertex(v)).automorphisms()) for v in G)
    assert mass == QQ((p - 1) * (p * p + 1)) / 5760


@pytest.mark.slow
@pytest.mark.parametrize("p", [5, 19, 263])
def test_the_walk_by_invariants_is_the_walk_by_isomorphisms(p):
    E = supersingular(p)
    # With max_degree= every edge is built and landed by an isomorphism.
    quick, plain = (isogeny_graph((E, E), 2, max_vertices=9, **options) for options in ({}, {"max_degree": 9}))
    assert quick.get_vertices() == plain.get_vertices() and quick.unfinished_vertices() == plain.unfinished_vertices()
    assert all(quick.edge_label(u, v) == plain.edge_label(u, v) for u, v in set(plain.edge_iterator(labels=False)))
    assert quick.size() == plain.size()


@pytest.mark.parametrize(("p", "twisted"), [(5, False), (7, True), (103, False), (263, False)])
def test_theta_constants_tell_where_each_kernel_of_order_nine_leads(p, twisted):
    E = supersingular(p)
    E = E.quadratic_twist(E.base_ring().primitive_element()) if twisted else E
    G = isogeny_graph((E, E), 3, max_vertices=3 if p > 7 else 9)
    assert G.size() >= 6 and (p > 7 or set(G.out_degree()) == {40})
    for u, v, phi in sample(list(G.edge_iterator()), min(12, G.size())):
        assert phi.verify() and phi.degree() == 9
        P = AbelianSurface(G.get_vertex(u)).random_element()
        assert phi(P) in AbelianSurface(G.get_vertex(v)) and phi.dual()(phi(P)) == 3 * P


@pytest.mark.slow
def test_an_edge_that_waits_is_a_map_like_any_other():
    E = supersingular(11)
    for view in (lambda G: G, DiGraph, lambda G: G.subgraph([0, 1]), lambda G: loads(dumps(G))):
        G = view(isogeny_graph((E, E), 2))
        phi = G.edge_label(0, 1)[0]
        assert parent(phi).domain() == AbelianSurface((E, E)) and (ZZ(2) * phi).degree() == 64
        assert loads(dumps(phi)) == phi and phi.dual() * phi == 2
    G = isogeny_graph(EllipticProduct(E, base=GF(11)).change_ring(E.base_ring()), 2)
    assert G.complete and len(G) == 5 and G.edge_label(0, 1)[0].domain() == G.get_vertex(0)
    assert loads(dumps(G)).complete and G.to_undirected().get_vertex(4) == G.get_vertex(4)


@pytest.mark.slow
@pytest.mark.parametrize("through_products", [False, True])
def test_every_path_composes(through_products):
    G = isogeny_graph(HyperellipticCurve(GF(11)["x"].gen() ** 6 + 1), 3, through_products=through_products)
    assert all(bool(G.out_degree(v)) == through_products for v in G.product_vertices())
    for u, v, phi in G.edge_iterator():
        P = AbelianSurface(G.get_vertex(u)).random_element()
        for _, w, psi in G.outgoing_edge_iterator(v):
            assert (psi * phi)(P) in AbelianSurface(G.get_vertex(w))


def test_a_changed_graph_is_not_complete():
    changes = [
        lambda G: G.delete_vertex(1),
        lambda G: G.delete_multiedge(0, 1),
        lambda G: G.add_edge(0, 1, G.edge_label(0, 1)[0]),
        lambda G: G.add_vertex(),
        lambda G: G.set_vertex(0, G.get_vertex(1)),
    ]
    stored = dumps(isogeny_graph(HyperellipticCurve(GF(11)["x"].gen() ** 6 + 1), 3))
    for change in changes:
        G = loads(stored)
        assert G.complete
        change(G)
        assert not G.complete and not loads(dumps(G)).complete and G.unfinished_vertices() == sorted(G)


def test_a_volcano_is_drawn_with_room_and_short_labels():
    volcano = DiGraph([(v, (v + 1) % 5) for v in range(5)] + [((v - 5) // 13, v) for v in range(5, 135)])
    places = positions(volcano, "spring", None).values()
    assert min(abs(a - b) for a, b in combinations(places, 2)) > 0.04
    picture = isogeny_graph(HyperellipticCurve(GF(11)["x"].gen() ** 6 + 1), 3).plot(edge_labels=True)
    assert max(len(str(part.string)) for part in picture if hasattr(part, "string")) == 1
