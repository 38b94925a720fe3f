"""Pickles, between processes and between releases."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from sage.categories.homset import End
from sage.misc.persist import dumps, load, loads, save
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DivisorClass, DLIsogeny, EllipticProduct, is_isomorphic, isogenies
from sage_dl.examples import paper_example, split_example
from sage_dl.surfaces import sage_points

from .. import release_samples
from ..data import second_release
from ..families import bruin_flynn_testa, flynn

STORED = Path(__file__).parents[1] / "data" / "isogenies_format_1.sobj"
# Sage's own curves and graphs in the other files open only on the Sage that wrote them.
SAGE = "sage_10_9" if sage_points.HAS_NEW_CLASSES else "passagemath"
SECOND_RELEASE = pickle.loads(STORED.with_name(f"objects_format_2_{SAGE}.pickle").read_bytes())


def samples():
    """Return (isogeny, point) pairs of every kind. ``STORED`` holds them as format 1 wrote them."""
    x, t, z = polygen(QQ), polygen(GF(997)), polygen(GF(13))
    paper = paper_example()
    point = DivisorClass(paper.domain(), t + 76, t**3 + 76**3)
    curve = flynn(QQ)[0]
    rational = DLIsogeny(curve, [(x, 16), (x - 4, 16 * QuadraticField(5).gen())], model="minimal")
    conjugate = DLIsogeny(*bruin_flynn_testa(QQ, -1, QQ(1) / 2, -1))
    large = GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1])
    over_large = DLIsogeny(*bruin_flynn_testa(large, large.gen(), 2, 3), model="normalized")
    return [
        (paper, point),
        (-paper.dual() * paper, point),
        (split_example(), DivisorClass(split_example().domain(), z, 4)),
        (rational, DivisorClass(curve, x, -16)),
        (conjugate, conjugate.kernel_generators()[0]),
        (over_large, over_large.kernel_generators()[1]),
        (
            DLIsogeny(HyperellipticCurve(x**6 + 9), [(x**2, 3), (1, x**3)]),
            DivisorClass(HyperellipticCurve(x**6 + 9), x**2 + 2, 1),
        ),
    ]


def assert_same(restored, expected):
    assert len(restored) == len(expected)
    for (phi, D), (psi, E) in zip(restored, expected):
        assert phi == psi and hash(phi) == hash(psi) and D == E
        assert phi(D) == psi(E) and phi.verify()
        if len(phi.factors()) == 1:
            assert phi.kernel_generators() == psi.kernel_generators()


def test_round_trips(tmp_path):
    original = samples()
    assert_same(loads(dumps(original)), original)
    save(original[0][0], str(tmp_path / "phi"))
    assert load(str(tmp_path / "phi")) == original[0][0]


def test_caches_are_not_stored():
    phi, D = samples()[0]
    size = len(pickle.dumps(phi))
    phi(D), phi.conic(), phi.codomain()
    assert len(pickle.dumps(phi)) == size


@pytest.mark.slow
def test_between_processes():
    original = samples()
    script = "import pickle, sys, sage_dl; pairs = pickle.load(sys.stdin.buffer); pickle.dump(pairs, sys.stdout.buffer)"
    echoed = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(original), capture_output=True, check=True
    )
    assert_same(pickle.loads(echoed.stdout), original)


def test_format_1_still_opens():
    assert_same(load(str(STORED)), samples())


def _same_sample(old, new):
    if not hasattr(old, "edge_iterator"):
        return old == new
    assert (old.complete, old.unfinished_vertices()) == (new.complete, new.unfinished_vertices())
    assert old.get_vertices() == new.get_vertices() and old.size() == new.size()
    for u, v, phi in old.edge_iterator():
        assert phi.verify() and is_isomorphic(phi.codomain(), old.get_vertex(v))
        assert any(not any(map(psi, phi.kernel_generators())) for psi in new.edge_label(u, v))
    return True


@pytest.mark.slow
def test_every_kind_of_object_of_the_first_release_opens():
    stored, today = load(str(STORED.with_name(f"objects_format_1_{SAGE}.sobj"))), release_samples.samples()
    assert stored.keys() == today.keys()
    for key, old in stored.items():
        assert _same_sample(old, today[key]), key
        assert _same_sample(loads(dumps(old)), today[key]), key
    iso, point = (
        stored["isomorphism with caches"],
        AbelianSurface(today["isomorphism with caches"].domain()).an_element(),
    )
    assert iso.inverse()(iso(point)) == point and b"_extended" not in pickle.dumps(iso)


@pytest.mark.parametrize("name", SECOND_RELEASE)
def test_every_kind_of_object_of_the_second_release_opens(name):
    stored, facts = SECOND_RELEASE[name]
    old = loads(stored)
    if name == "theta on the restriction to GF(1009)":
        # That release swapped the factors in a point's coordinates; test_weil_restrictions.py has the right ones.
        theta, point = old
        facts = second_release.facts((theta.surface().theta_structure(), point))
    assert second_release.facts(old) == facts
    assert second_release.facts(loads(dumps(old))) == facts
    if isinstance(old, tuple) and hasattr(old[0], "verify"):
        assert old[0].verify() and all(P in old[0].parent().domain() for P in old[1:])


@pytest.mark.parametrize(
    "path",
    [
        "classes.class_graph.ClassGraph",
        "classes.digraph.IsogenyGraph",
        "classes.isogeny_class.IsogenyClass",
        "curves.curve_isomorphism.CurveIsomorphism",
        "elliptic_product.EllipticProduct",
        "groups.point.SurfacePoint",
        "morphisms.continuations.Continuations",
        "morphisms.curve_isomorphism.CurveIsomorphism",
        "morphisms.formulas.EllipticCover",
        "morphisms.isomorphism.Isomorphism",
        "morphisms.paper.PaperObjects",
        "morphisms.surface_map.SurfaceMap",
        "search.digraph.IsogenyGraph",
        "search.isogeny_list.IsogenyList",
    ],
)
def test_the_classes_that_a_released_manual_names_stay_there(path):
    module, _, name = path.rpartition(".")
    assert getattr(import_module(f"sage_dl.{module}"), name).__name__ == name


@pytest.mark.slow
def test_an_isomorphism_is_stored_without_what_a_search_has_cached():
    iso = release_samples.samples()["isomorphism over GF(25)"]
    size = len(pickle.dumps(iso))
    isogenies(iso.domain(), 3)
    assert len(pickle.dumps(iso)) == size and loads(dumps(iso)) == iso


def homomorphisms():
    """Return objects of the kinds that format 3 added. ``homomorphisms_format_3.sobj`` holds them, and their facts."""
    A, E = AbelianSurface(polygen(GF(11)) ** 5 + 1), EllipticCurve(GF(11**2, "i", modulus=[1, 0, 1]), [1, 0])
    pi, a = A.frobenius_endomorphism(), E.isogeny(E(0, 0))
    P = EllipticProduct(E, a.codomain())
    square = End(P)([[E.frobenius_isogeny(), 0], [a, 2]])
    divided, walk = A.endomorphism_ring().gens()[-1], isogenies((E, E), 2)[0].walk([3, 1, 4])
    maps = [3 - pi.dual() * pi * pi, square.dual() * square, divided, divided.change_ring(GF(11**2, "b")), walk]
    return [(f, f.parent().domain().an_element()) for f in maps], square.components()[1][0], walk.continuations()


def test_format_3_opens():
    (pairs, component, continuations), facts = load(str(STORED.with_name("homomorphisms_format_3.sobj")))
    assert second_release.facts([*pairs, continuations]) == facts and all(f.verify() for f, _ in pairs)
    assert component.degree() == 2 and component.kernel_polynomial().list() == [0, 1]


def from_periods():
    """Return maps with certified steps, and a class with such edges. ``periods_format_3.sobj`` holds them."""
    x = polygen(QQ)
    A = AbelianSurface(x**6 - 4 * x**5 - 12 * x**4 + 2 * x**3 + 8 * x**2 + 8 * x - 7)
    root = next(f for f in A.endomorphism_ring().gens() if f.trace() == 0)
    return root, root.change_ring(GF(11)), AbelianSurface(x**6 + 2 * x**3 - 27).splitting(), A.isogeny_class()


def test_maps_from_periods_open():
    root, reduced, splitting, K = load(str(STORED.with_name("periods_format_3.sobj")))
    assert all(f.verify() for f in (root, reduced, splitting, K.isogeny(1, 2)))
    P = reduced.parent().domain().an_element()
    assert root * root == 2 and reduced(reduced(P)) == 2 * P
    assert [cover.degree() for cover in splitting.covers()] == [2, 2]
    assert K.complete and K.matrix().list() == [1, 7, 7, 7, 1, 49, 7, 49, 1]


def test_a_later_format_is_refused():
    restore, (version, *rest) = paper_example().__reduce__()
    with pytest.raises(ValueError, match="upgrade sage_dl"):
        restore(version + 1, *rest)
