import pickle
from itertools import islice
from math import prod

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, DLIsogeny, is_isomorphic, isogenies
from sage_dl.curves.model import Model
from sage_dl.local.rationality import signature
from sage_dl.local.reductions import Reductions
from sage_dl.runtime.factoring import primitive
from sage_dl.search.jacobians.dieulefait import one_step_primes
from sage_dl.search.jacobians.lines import Eigenspace
from sage_dl.search.jacobians.sieve import PlaneSieve

from ..families import bruin_flynn_testa, flynn
from ..oracles import assert_same_point_counts, is_zero, weil_polynomial

x = QQ["x"].gen()
# Found by van Bommel, Chidambaram, Costa and Kieffer.
CONDUCTOR_47089 = HyperellipticCurve(x**5 + 23 * x**4 - 48 * x**3 + 85 * x**2 - 69 * x + 45, x + 1)
WITH_ONE_KERNEL = HyperellipticCurve(-(x**4) + x + 2, x**3 + x + 1)


@pytest.mark.parametrize("r, s, t", [(2, -1, -2), (QQ((1, 3)), 5, QQ((-7, 2))), (1009, -77, 313)])
def test_a_known_kernel_is_found(r, s, t):
    C, kernel = bruin_flynn_testa(QQ, r, s, t)
    found = isogenies(C, 3)
    [phi] = [phi for phi in found if all(is_zero(phi(DivisorClass(C, *D))) for D in kernel)]
    assert phi.codomain_curve() == DLIsogeny(C, kernel, model="minimal").codomain_curve()
    assert_same_point_counts(C, phi.codomain_curve())


@pytest.mark.slow
def test_flynns_pair_is_found_from_both_sides():
    for C, X in (flynn(QQ), flynn(QQ)[::-1]):
        assert any(is_isomorphic(phi.codomain_curve(), X) for phi in isogenies(C, 5))


def test_the_result_is_a_real_isogeny_and_pickles():
    found = isogenies(WITH_ONE_KERNEL.jacobian(), 3)
    [phi] = loads(dumps(found))
    D = DivisorClass(WITH_ONE_KERNEL, x * (x + 1), x + 1)
    assert found.complete and found.height is None and phi == found[0]
    assert phi.verify() and phi.dual()(phi(D)) == 3 * D != 0


def test_a_twist_on_a_bad_model_has_the_twisted_neighbour():
    def twisted(C):
        f, h = C.hyperelliptic_polynomials()
        return HyperellipticCurve(-1001 * (4 * f + h * h)(x * 35 / 6 + QQ((1, 11))) / 169)

    found = isogenies(twisted(WITH_ONE_KERNEL), 3)
    assert found.complete and len(found) == 1
    assert is_isomorphic(found[0].codomain_curve(), twisted(isogenies(WITH_ONE_KERNEL, 3)[0].codomain_curve()))


def test_real_multiplication_by_a_square_root_of_five():
    """On X_0(23) the Frobenius polynomial is a square modulo 5 at every prime."""
    C = HyperellipticCurve((x**3 - x + 1) * (x**3 - 8 * x**2 + 3 * x - 7))
    found = isogenies(C, 5)
    assert any(is_isomorphic(phi.codomain_curve(), C) for phi in found)


def test_a_kernel_in_special_position():
    """On y^2 = x^5 + 1 the kernel of sqrt(5) holds points of the curve, and has too few secants."""
    C = HyperellipticCurve(x**5 + 1)
    found = isogenies(C, 5)
    assert found.complete and len(found) == 1
    assert found[0](DivisorClass(C, x, 1)).is_zero()
    assert_same_point_counts(C, found[0].codomain_curve())


def test_split_quotients():
    """The curve y^2 = (x^3 + a x^2 + b x + c)(4c x^3 + b^2 x^2 + 2bc x + c^2) has covers of degree 3."""
    C = HyperellipticCurve((x**3 + 2 * x**2 + 3 * x + 5) * (20 * x**3 + 9 * x**2 + 30 * x + 25))
    [phi] = [phi for phi in isogenies(C, 3) if phi.is_split()]
    for p in (101, 103, 107):
        first, second = (E.change_ring(GF(p)).frobenius_polynomial() for E in phi.elliptic_factors())
        assert first * second == weil_polynomial(C.change_ring(GF(p)))


def test_conjugate_factors():
    C = HyperellipticCurve(x**6 + 3 * x**5 - 5 * x**3 + 3 * x + 1)
    [(first, second)] = [phi.elliptic_factors() for phi in isogenies(C, 3) if phi.is_split()]
    K = first.base_ring()
    assert K.degree() == 2 and second.base_ring() is K
    for p in (103, 109, 127):
        root = K.defining_polynomial().change_ring(GF(p)).any_root()
        reduced = (EllipticCurve([a[0] % p + a[1] % p * root for a in E.a_invariants()]) for E in (first, second))
        assert prod(E.frobenius_polynomial() for E in reduced) == weil_polynomial(C.change_ring(GF(p)))


def test_a_low_height_is_not_called_complete():
    C, _ = bruin_flynn_testa(QQ, 1009, -77, 313)
    low = isogenies(C, 3, height=8)
    assert (len(low), low.complete, low.height) == (0, False, 8)
    assert "not proved complete" in repr(low) and "height=8" in repr(low)
    assert loads(dumps(low)).height == 8


def test_a_list_stored_in_format_1_opens():
    stored = pickle.loads(b"csage_dl.search.isogeny_list\n_restore\n(I1\n(t(I3\ntI8\ntR.")
    assert repr(stored).endswith("for ell = 3 (not proved complete: searched up to height=8)")


def test_planes_at_every_prime_are_refuted():
    """This curve has a stable plane in its 3-torsion modulo every prime that is tried, and none lifts."""
    C = HyperellipticCurve(-(x**5) - x**3, x**3 + x + 1)
    assert Reductions(Model.of(C)).factors.determinants(3)
    found = isogenies(C, 3)
    assert (len(found), found.complete) == (0, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "C, ell, number",
    [
        (HyperellipticCurve(x**6 - x**4, x + 1), 3, 2),
        (bruin_flynn_testa(QQ, 1009, -77, 313)[0], 3, 1),
        (flynn(QQ)[1], 5, 2),
    ],
)
def test_just_the_rational_planes_pass_the_test_of_heights(C, ell, number):
    reductions = Reductions(Model.of(C))
    assert len(isogenies(C, ell)) == number
    for kernels in islice(PlaneSieve(reductions, ell, reductions.factors.determinants(ell)).candidates(), 2):
        signatures = [signature(reductions, kernel) for kernel in kernels]
        assert [len(mark.sums) for mark in signatures if mark is not None] == [2] * number


@pytest.mark.parametrize(
    "F, quadratics", [(x**5 + 1, [x, x**2]), (x**6 + x, [x, x**0]), ((x - 3) ** 5 + 1, [x - 3, (x - 3) ** 2])]
)
def test_the_signature_of_a_line_through_a_weierstrass_point(F, quadratics):
    """The line is spanned by a point of the curve less a Weierstrass point, which Newton's method cannot lift."""
    reductions = Reductions(Model.of(HyperellipticCurve(F)))
    [line] = Eigenspace(reductions, 5, 23, 1).lines()
    w, sums = signature(reductions, line)
    assert sums == (sum(a[2] / a(w) for a in quadratics), sum(a.derivative()(w) / a(w) for a in quadratics))


def test_torsion_points_are_below_the_bound_on_heights():
    for r, s, t in [(2, -1, -2), (QQ((1, 3)), 5, QQ((-7, 2))), (10**9 + 7, -77, QQ((313, 10**6)))]:
        C, kernel = bruin_flynn_testa(QQ, r, s, t)
        for a, *_ in kernel:
            assert max(abs(c) for c in primitive(a.list())) < 2 ** Reductions(Model.of(C)).torsion_height


def test_dieulefaits_test():
    assert one_step_primes(Reductions(Model.of(CONDUCTOR_47089)).factors) == [31]
    found = isogenies(WITH_ONE_KERNEL)
    assert found.complete and [phi.ell() for phi in found] == [3]
    assert isogenies(HyperellipticCurve(x**5 - x + 1)) == []
    with pytest.raises(ValueError, match=r"extra endomorphisms.*\[3, 5, 7\]"):
        isogenies(HyperellipticCurve(x**6 + 1))


def test_bad_input():
    for arguments, error, message in [
        ({"ell": 15}, ValueError, "must be a prime"),
        ({"ell": 3, "height": 0}, ValueError, "positive"),
        ({"ell": 3, "frobenius": x}, ValueError, "frobenius= has no meaning"),
        ({"ell": 3, "model": "small"}, ValueError, "model must be one of"),
    ]:
        with pytest.raises(error, match=message):
            isogenies(WITH_ONE_KERNEL, **arguments)
    with pytest.raises(TypeError, match="HyperellipticCurve"):
        isogenies(EllipticCurve([0, 1]), 3)


def curve_of(pair):
    return HyperellipticCurve(*(QQ["x"]([QQ(c) for c in p]) for p in pair))


@pytest.mark.slow
def test_published_pairs(reference):
    for record in reference("pairs_Q.json")[::2]:
        found = isogenies(curve_of(record["domain"]), record["ell"])
        assert any(is_isomorphic(phi.codomain_curve(), curve_of(record["codomain"])) for phi in found), record


@pytest.mark.slow
def test_published_lists_of_neighbours(reference):
    for record in reference("neighbours_Q.json"):
        found = isogenies(curve_of(record["curve"]), record["ell"])
        assert found.complete and len(found) == len(record["neighbours"]), record
        for neighbour in record["neighbours"]:
            assert any(is_isomorphic(phi.codomain_curve(), curve_of(neighbour)) for phi in found), record


@pytest.mark.slow
def test_published_splittings(reference):
    for record in reference("split_Q.json")[::2]:
        products = [
            phi.elliptic_factors() for phi in isogenies(curve_of(record["curve"]), record["ell"]) if phi.is_split()
        ]
        wanted = sorted(map(QQ, record["elliptic_j"]))
        assert any(sorted(E.j_invariant() for E in pair) == wanted for pair in products), record
        if "elliptic_curves" in record:
            exact = {EllipticCurve(a).minimal_model() for a in record["elliptic_curves"]}
            assert exact in map(set, products), record
