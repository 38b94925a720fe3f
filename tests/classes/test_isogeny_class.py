"""Isogeny classes over Q. The curves are the LMFDB's. Set SAGE_DL_WHOLE to test every reference record."""

import os
import pickle
import warnings
from pathlib import Path

import pytest
from sage.misc.persist import dumps, load, loads
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, EllipticProduct, isogenies, isogeny_class
from sage_dl.algebra.fields.extension import Extension
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.parents.point import group_of
from sage_dl.search.products.factors import factor_isogenies, local_factors
from sage_dl.surfaces.product import Product, Splitting

from ..oracles import assert_same_point_counts, weil_polynomial_at
from ..records import rational_curve

x = QQ["x"].gen()
STORED = Path(__file__).parent.parent / "data" / "classes_format_2.sobj"

WITH_BOTH_KINDS = rational_curve([[0, 1, 1, -1, -2, 0, 1], [0, 1]])
WITH_TRIANGLES = rational_curve([[1, 2, 3, 4, 2, 2], []])
SPLIT = HyperellipticCurve(x**6 + 2 * x**4 + 3 * x**2 + 5)
CONJUGATE_FACTORS = HyperellipticCurve(x**6 + 2 * x**5 - x**4 + 5 * x**3 - 2 * x**2 + 8 * x + 8)
X0_23 = HyperellipticCurve((x**3 - x + 1) * (x**3 - 8 * x**2 + 3 * x - 7))
X1_13 = HyperellipticCurve(x**5 + x**4, x**3 + x + 1)
HARD = (2**127 - 1) * (2**521 - 1)


def sample(records, step):
    return records if os.environ.get("SAGE_DL_WHOLE") else records[1::step]


def assert_maps_fit(K):
    M = K.matrix()
    assert M.is_symmetric()
    for i, j in [(0, 0), *((0, j) for j in range(1, len(K))), (len(K) - 1, len(K) // 2)]:
        phi = K.isogeny(i, j)
        assert phi.verify() and phi.degree() == M[i, j]
        assert (AbelianSurface(phi.domain()), AbelianSurface(phi.codomain())) == tuple(
            map(AbelianSurface, (K[i], K[j]))
        )
        assert_same_point_counts(K[i], K[j])


def assert_same_class(K, L):
    order = [L.index(member) for member in K]
    assert sorted(order) == list(range(len(L))) and K.complete == L.complete
    assert K.matrix() == L.matrix().matrix_from_rows_and_columns(order, order)


@pytest.mark.slow
@pytest.mark.parametrize("C, curves, products", [(WITH_BOTH_KINDS, 3, 0), (WITH_TRIANGLES, 7, 0)])
def test_the_class_is_the_same_from_other_members(C, curves, products):
    K = isogeny_class(C)
    assert K.complete and K.obstacle is None and K[0] is C
    assert (len(K.curves), len(K.products)) == (curves, products) and list(K) == K.curves + K.products
    assert_maps_fit(K)
    for member in K[1::2]:
        assert_same_class(K, isogeny_class(member))


@pytest.mark.slow
def test_the_largest_known_class():
    """Its size is published by van Bommel, Chidambaram, Costa and Kieffer."""
    K = isogeny_class(rational_curve([[2288, -14840, 12679, 37445, 11208, 720], []]))
    assert K.complete and len(K.curves) == 42


@pytest.mark.slow
def test_a_twist_on_a_bad_model():
    def twisted(C):
        f, h = C.hyperelliptic_polynomials()
        return HyperellipticCurve(-1001 * (4 * f + h * h)(x * 35 / 6 + QQ((1, 11))) / 169)

    start = twisted(WITH_BOTH_KINDS)
    K, L = isogeny_class(WITH_BOTH_KINDS), isogeny_class(start.jacobian())
    assert L.complete and L[0] == start and sorted(L.index(twisted(C)) for C in K) == [0, 1, 2]
    assert WITH_BOTH_KINDS not in L


@pytest.mark.parametrize("C", [SPLIT, CONJUGATE_FACTORS])
def test_a_class_through_products(C):
    K = isogeny_class(C)
    assert K.complete and K.products and all(isinstance(P, EllipticProduct) for P in K.products)
    assert_maps_fit(K)
    L = isogeny_class(K[-1])
    assert L.products[0] == K[-1] and len(L.curves) == len(K.curves)
    assert_same_class(K, L)


SEMIPRIME = ZZ(10**40).next_prime() * ZZ(10**45).next_prime()


@pytest.mark.slow
def test_the_class_of_a_curve_does_not_depend_on_its_model():
    F = 4 * (x**6 - x**4) + (x + 1) ** 2
    C = HyperellipticCurve(F(SEMIPRIME * x + 1))
    K = isogeny_class(C)
    assert K[0] is C and K.complete and K.isogeny(0, 2).verify()
    assert_same_class(K, isogeny_class(HyperellipticCurve(F)))
    assert isogenies(HyperellipticCurve((x**5 - x + 1)(SEMIPRIME * x + 1))).complete


@pytest.mark.parametrize("change", [[1, 0, 0, QQ((1, 3))], [1, QQ((1, 5)), QQ((1, 7)), 0], [SEMIPRIME, 1, 0, 0]])
def test_the_class_of_a_product_does_not_depend_on_its_model(change):
    pair = EllipticCurve([0, 0, 1, -1, 0]).change_weierstrass_model(change), EllipticCurve([0, -1, 1, 0, 0])
    K = isogeny_class(pair)
    assert K.complete and len(K) == 3 and K.products[0].factors() == pair and K.isogeny(0, 2).verify()


def test_a_split_surface_that_is_written_as_a_weil_restriction():
    """Its factors are 11a1 and 37a1, whose isogenies must be followed."""
    cubic = [(QQ(a + b) / 2, QQ(a - b) / 2) for a, b in [(-1080432, 16), (-13392, -16), (0, 0)]]
    restriction = Product(QQ, cubic, None, QQ(1), lambda: Splitting(Extension.trivial(QQ), QQ(1)))
    K = isogeny_class(group_of(restriction))
    restore, (_, surfaces, *_) = K.__reduce__()
    assert "skipped" in restore(2, surfaces[:1], [], None).obstacle and loads(dumps(K)).complete
    assert K.complete and len(K) == 3 and (EllipticCurve([0, -1, 1, 0, 0]), EllipticCurve([0, 0, 1, -1, 0])) in K


def test_a_twist_whose_first_48_traces_agree():
    E = EllipticCurve([0, 0, 1, 468240736152891010, -148374586624464876247316957])
    K = isogeny_class((E, E.quadratic_twist(-32231467)))
    assert K.complete and len(K.products) == 2


def test_the_products_are_the_pairs_from_the_two_elliptic_classes():
    E, F = EllipticCurve([0, -1, 1, 0, 0]), EllipticCurve([1, 0, 1, 4, -6])
    K = isogeny_class((E, F))
    assert K.complete and len(K.products) == 3 * 6 and K.products[0].factors() == (E, F)


@pytest.mark.parametrize(
    "a_invariants, degrees",
    [
        ([0, -1, 1, -10, -20], [5, 5]),
        ([1, -1, 1, -3, 3], [7]),
        ([0, 0, 1, 0, -7], [3, 3]),
        ([0, -1, 1, -7, 10], [11]),
        ([1, 1, 1, -8, 6], [37]),
        ([0, 0, 0, -1, 0], [2, 2, 2]),
    ],
)
def test_isogenies_of_a_factor(a_invariants, degrees):
    steps = list(factor_isogenies(surface_of((EllipticCurve([0, 0, 1, -1, 0]), EllipticCurve(a_invariants)))))
    assert [step.degree for step in steps] == degrees and not any(step.fault() for step in steps)


def test_local_factors_of_products():
    w = QuadraticField(5).gen()
    restriction = EllipticProduct(EllipticCurve([w / 3, 7 + w]), base=QQ)
    for product in restriction, EllipticProduct(EllipticCurve([QQ((1, 7)), 2]), EllipticCurve([0, 0, 1, -1, 0])):
        factors = local_factors(surface_of(product))
        assert all(factors.at(p) == weil_polynomial_at(product, p) for p in factors.good_primes(12))
    assert {3, 5} <= set(local_factors(surface_of(restriction)).unstable_primes)


@pytest.mark.slow
def test_an_unproved_class_says_what_was_searched():
    K = isogeny_class(HyperellipticCurve(x**5 + x**3 + HARD * x + HARD), ells=[2, 3])
    assert len(K) == 1 and not K.complete and "not proved complete" in repr(K)
    assert "too large" in K.obstacle and "ell = 2, 3 only" in K.obstacle
    with pytest.raises(ValueError, match="not proved complete"):
        K.index(SPLIT)


def test_an_unproved_class_warns_before_it_denies_an_isogenous_surface():
    whole, part = isogeny_class(WITH_TRIANGLES), isogeny_class(WITH_TRIANGLES, max_members=1)
    with pytest.warns(UserWarning, match="not proved complete"):
        assert whole[1] not in part
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert WITH_TRIANGLES in part and SPLIT not in part and SPLIT not in whole


def test_a_search_that_falls_short_is_not_called_complete(monkeypatch):
    K = isogeny_class(WITH_TRIANGLES, max_members=6)
    assert len(K) == 6 and not K.complete and "max_members=6" in K.obstacle
    assert isogeny_class(WITH_TRIANGLES, max_members=7).complete
    monkeypatch.setattr("sage_dl.search.jacobians.two_step.LARGEST_LIFTED_ELL", 2)
    K = isogeny_class(rational_curve([[-1, 1, 1, 1, -10, -4, 13], [1, 1, 0, 1]]))
    assert K.obstacle == "A two-step isogeny for ell = 3 was neither found nor ruled out."


def test_stored_classes_open():
    *proved, unproved = load(str(STORED))
    for old, C in zip(proved, (WITH_TRIANGLES, SPLIT, CONJUGATE_FACTORS)):
        new = isogeny_class(C)
        assert loads(dumps(new)) == new and old.isogeny(0, -1).verify()
        assert_same_class(old, new)
    assert unproved[0] == X0_23 and "real multiplication" in unproved.obstacle
    restore, (_, *data) = new.__reduce__()
    with pytest.raises(ValueError, match="upgrade sage_dl"):
        restore(99, *pickle.loads(pickle.dumps(data)))


@pytest.mark.slow
def test_the_plot_shows_the_degrees():
    K = isogeny_class(WITH_BOTH_KINDS)
    G = K.graph()
    assert sorted(G.edge_labels()) == [9, 9, 81] and G.get_vertex(0) is WITH_BOTH_KINDS
    texts = [part.string for part in K.plot() if hasattr(part, "string")]
    assert (texts.count("3²"), texts.count("3⁴")) == (2, 1)


def test_progress(capsys):
    pytest.importorskip("tqdm")
    isogeny_class(WITH_TRIANGLES)
    assert not capsys.readouterr().err
    isogeny_class(WITH_TRIANGLES, progress=True)
    assert "7 members" in capsys.readouterr().err


def test_bad_input():
    K = isogeny_class(WITH_TRIANGLES)
    for call, error, message in [
        (lambda: isogeny_class(SPLIT.change_ring(GF(101))), NotImplementedError, "isogeny_graph"),
        (lambda: isogeny_class(EllipticCurve([0, 1])), TypeError, "genus 2"),
        (lambda: isogeny_class(SPLIT, ells=[4]), ValueError, "prime"),
        (lambda: isogeny_class(SPLIT, max_members=0), ValueError, "positive"),
        (lambda: K[7], IndexError, "7 members"),
        (lambda: K.isogeny(0, WITH_TRIANGLES), TypeError, "index"),
        (lambda: K.index("curve"), TypeError, "genus 2"),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert "curve" not in K and WITH_TRIANGLES.change_ring(GF(101)) not in K


@pytest.mark.slow
def test_whole_classes(reference):
    for record in sample(reference("whole_classes_Q.json"), 4):
        curves = list(map(rational_curve, record["curves"]))
        K = isogeny_class(curves[-1])
        order, M = list(map(K.index, curves)), K.matrix()
        assert K.complete and sorted(order) == list(range(len(K))), record["label"]
        listed = {(order[i], order[j], d) for i, row in enumerate(record["degrees"]) for j, d in enumerate(row) if d}
        assert {edge for i, j, d in K.graph().edge_iterator() for edge in ((i, j, d), (j, i, d))} == listed
        assert all(M[i, j] == d for i, j, d in listed)


@pytest.mark.slow
def test_isogenous_curves_lie_in_one_class(reference):
    for record in sample(reference("isogenous_Q.json"), 24):
        curves = list(map(rational_curve, record["curves"]))
        K = isogeny_class(curves[0])
        assert K.complete and all(C in K for C in curves), record


@pytest.mark.slow
def test_composite_gluings_lie_in_the_class_of_the_product(reference):
    records = [record for record in reference("gluing_Q.json") if not ZZ(record["ell"]).is_prime()]
    for record in sample(records, 6):
        pair = tuple(map(EllipticCurve, record["elliptic_curves"]))
        K = isogeny_class(pair)
        assert K.complete and all(rational_curve(C) in K for C in record["curves"] or ()), record
        degrees = K.matrix()[K.index(pair)][: len(K.curves)]
        assert record.get("glues") in (None, record["ell"] ** 2 in degrees), record
