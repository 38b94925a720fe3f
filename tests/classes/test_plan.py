"""The plans for each algebra of endomorphisms. Each hypothesis of docs/proofs/classes.rst has a test that needs it."""

import os

import pytest
from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import EllipticProduct, is_isomorphic, isogenies, isogeny_class
from sage_dl.classes import plan
from sage_dl.endomorphisms.bounds import rank_bound
from sage_dl.endomorphisms.lattice import Lattice
from sage_dl.local.local_factors import LocalFactors
from sage_dl.local.reductions import Reductions
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.search.jacobians.jacobian_search import JacobianSearch
from sage_dl.search.small_models import shared_factors

from ..records import rational_curve
from ..search.galois_modules import character, with_line, with_plane
from .test_cyclic import LEVEL_29
from .test_isogeny_class import X0_23, X1_13, assert_maps_fit, assert_same_class, sample

x = QQ["x"].gen()
E37 = EllipticCurve([0, 0, 1, -1, 0])
X0_29 = HyperellipticCurve(LEVEL_29)


def factors_of(A):
    return shared_factors(surface_of(A))[0]


@pytest.mark.parametrize(
    "A, rank",
    [
        (HyperellipticCurve(x**5 - x + 1), 1),
        (HyperellipticCurve(x**5 + 2 * x), 1),
        (X0_23, 2),
        (X1_13, 2),
        (HyperellipticCurve(x**6 + 2 * x**4 + 3 * x**2 + 5), 2),
        (HyperellipticCurve(x**5 - x), 2),
        ((E37, E37), 4),
    ],
)
def test_the_bound_on_the_rank_is_the_rank(A, rank):
    assert rank_bound(factors_of(A), 25) == rank


@pytest.mark.slow
@pytest.mark.parametrize("equation", [lambda w: [0, 1 + w], lambda w: [2 + w, 0]])
def test_a_weil_restriction_with_more_automorphisms(equation):
    A = EllipticProduct(EllipticCurve(equation(QuadraticField(7, "w").gen())), base=QQ)
    K = isogeny_class(A)
    assert K.complete and len(K) > 1
    assert_same_class(K, isogeny_class(K[-1] if K[0] == A else K[0]))


@pytest.mark.parametrize("discriminant", [-4, -20, -23, -44, -56, -64, -84, -108, -652])
def test_the_class_primes_meet_every_class(discriminant):
    forms = [pari.qfbprimeform(discriminant, ell) for ell in (1, *plan.class_primes(discriminant))]
    assert len({str((form**sign).qfbred()) for form in forms for sign in (1, -1)}) == ZZ(discriminant).class_number()


@pytest.mark.slow
def test_a_square_needs_the_primes_of_its_class_group():
    """The curve has an isogeny of degree 17, and only the prime 3 generates the classes of discriminant -68."""
    E = EllipticCurve([1, 1, 0, -660, -7600])
    K = isogeny_class((E, E))
    assert K.complete and (len(K.curves), len(K.products)) == (2, 3)


@pytest.mark.parametrize("a_invariants, ell", [([0, -1, 1, -10, -20], 5), ([1, 0, 1, 4, -6], 3)])
def test_a_square_needs_the_primes_with_two_lines(a_invariants, ell):
    E = EllipticCurve(a_invariants)
    assert {2, ell} <= set(plan.plan_for_square(factors_of((E, E))).one_step)


@pytest.mark.slow
def test_no_edge_at_another_prime_leaves_the_class_of_a_square():
    K = isogeny_class(HyperellipticCurve(x**6 + 1))
    assert K.complete and (len(K.curves), len(K.products)) == (4, 12)
    for member in K[1], K[-1]:
        found = [*isogenies(member, 5), *isogenies(member, 2, two_step=True)]
        assert all(phi.codomain() in K for phi in found)


@pytest.mark.slow
def test_traces_that_agree_for_long_do_not_make_a_square(monkeypatch):
    """The curve is glued from two curves that are congruent modulo 7, and whose first traces agree."""
    pair = EllipticCurve([1, 0, 1, 2, 32]), EllipticCurve([1, 0, 1, 23, -52])
    C = isogenies(pair, 7)[0].codomain()
    expected = isogeny_class(pair)
    monkeypatch.setattr(plan, "seems_a_square", lambda factors: True)
    assert_same_class(expected, isogeny_class(pair))
    monkeypatch.setattr(plan, "_plans", lambda start, factors: iter([plan.plan_for_square(factors)]))
    K = isogeny_class(pair)
    assert K.complete and C in K


def test_a_plan_that_needs_a_product_proves_nothing_without_one(monkeypatch):
    def plans(start, factors):
        yield plan.Plan([2], needs_product=True)
        raise plan.NoBound("no product was met")

    monkeypatch.setattr(plan, "_plans", plans)
    assert not isogeny_class(HyperellipticCurve(x**5 - x + 1)).complete


@pytest.mark.parametrize("guess", ["seems_split", "seems_a_square"])
def test_a_surface_that_only_seems_split_gets_its_true_class(monkeypatch, guess):
    monkeypatch.setattr(plan, guess, lambda factors: True)
    K = isogeny_class(X0_29)
    assert K.complete and len(K) == 3


def test_the_prime_2_is_always_followed():
    found = plan.plan_for_integers(factors_of(HyperellipticCurve(x**5 - x + 1)))
    assert found.one_step == found.two_step == [2]


def test_a_real_field_keeps_the_plane_of_two_lines():
    def coefficients(p, _):
        sign = ZZ(-4).kronecker(p)
        return (1 + sign) * (1 + p), sign * (1 + p) ** 2 + 2 * p

    # The planes of weight 0 would keep the prime too, so they are set aside.
    factors = congruent(103, coefficients)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "unbalanced_primes", lambda factors: [])
        assert 103 in plan.plan_for_field(factors, 5).one_step


def test_a_prime_above_the_limit_is_an_obstacle():
    start = surface_of(HyperellipticCurve(x**5 - x + 1))
    assert "ell = 1009" in next(plan.plans_for(start, with_line(1009, 1, lambda p: 1), None)).obstacle


def congruent(ell, coefficients):
    """Return factors with these traces and middle coefficients modulo ``ell``."""

    def count(p):
        t, s = coefficients(p, p * p % 13 + p // 7)
        return ZZ["x"]([p * p, -p * (t + ell * (p % 5)), s + ell * (p % 11), -t - ell * (p % 5), 1])

    return LocalFactors(lambda p: True, count, list)


@pytest.mark.parametrize("discriminant", [5, -4])
def test_a_field_keeps_the_primes_at_which_its_two_planes_agree(discriminant):
    factors = congruent(101, lambda p, a: (2 * a, a * a + 2 * p))
    assert 101 in plan.plan_for_field(factors, discriminant).one_step


def test_an_imaginary_field_keeps_a_square_of_determinant_minus_p():
    factors = congruent(101, lambda p, a: (2 * a, a * a + 2 * p) if p % 4 == 1 else (0, -2 * p))
    assert 101 in plan.plan_for_field(factors, -4).one_step


@pytest.mark.parametrize("discriminant", [5, -4])
def test_a_field_keeps_the_primes_of_lines_and_of_other_determinants(discriminant):
    both = congruent(103, lambda p, a: (2 + 2 * p, (1 + p) ** 2 + 2 * p) if p % 4 == 1 else (0, 2 * p - (1 + p) ** 2))
    found = plan.plan_for_field(both, discriminant)
    assert {2, 103} <= set(found.one_step) and 2 in found.two_step and bool(found.real_field) == (discriminant > 0)
    assert 101 in plan.plan_for_field(with_line(101, 1, lambda p: 1), 5).two_step
    assert 103 in plan.plan_for_field(with_plane(103, 1, lambda p: 1), discriminant).one_step


@pytest.mark.parametrize("discriminant", [5, -4])
def test_a_field_keeps_an_unstable_inert_prime_of_any_weight(discriminant):
    assert 103 in plan.plan_for_field(with_plane(103, 103, lambda p: p**5), discriminant).one_step


def test_a_prime_at_which_the_weights_have_one_120th_power_is_sieved():
    """The resultant for weight 0 keeps 61, which is inert in both fields, for any plane of weight 1."""
    psi = character(61, 7, 3)
    factors = with_plane(61, 7, lambda p: p * psi(p))
    assert 61 in plan.unbalanced_primes(factors) and factors.determinants(61)
    assert all(61 not in plan.plan_for_field(factors, discriminant).one_step for discriminant in (8, -8))


def test_an_imaginary_field_keeps_the_primes_of_its_class_group():
    """The field is given. Its prime 3 is of no other interest to this surface, which has planes there."""
    E = EllipticCurve([1, 1, 1, -30, -76])
    factors = factors_of(EllipticProduct(EllipticCurve(QuadraticField(5), E.a_invariants()), base=QQ))
    factors.determinants = lambda ell, ramified=True: True
    assert 41 in plan.plan_for_field(factors, -4 * 163).one_step


def test_the_ramified_prime_is_left_out_only_where_the_traces_generate_its_ring():
    assert 5 not in plan.plan_for_field(factors_of(X0_23), 5).one_step
    [loop] = isogenies(X0_23, 5)
    assert is_isomorphic(loop.codomain_curve(), X0_23)
    # The root of 65 trades one of its primes for the other, so only one can be spared.
    assert 5 in plan.plan_for_field(factors_of(X0_23), 65).one_step
    deeper = congruent(101**2, lambda p, a: (2 * a, a * a + 2 * p))
    assert 101 in plan.plan_for_field(deeper, 101).one_step


@pytest.mark.slow
def test_the_class_of_a_modular_curve():
    """The LMFDB has a curve that is joined to it by a cyclic isogeny of degree 7."""
    K = isogeny_class(X0_29)
    assert K.complete and len(K) == 3 and K.graph().edge_labels() == [7, 7]
    assert_maps_fit(K)


@pytest.mark.slow
def test_an_imaginary_field_follows_the_planes_through_lines():
    """The Jacobian of X_1(18) has a point of order 7, and an action of the cube roots of unity."""
    C = HyperellipticCurve(x**5 + 2 * x**4 + 2 * x**3 + x**2, x**3 + x + 1)
    factors = factors_of(C)
    found = plan.plan_for_field(factors, -3)
    assert found.through_lines == [7] and 7 in found.one_step
    domain = surface_of(C)
    assert len(JacobianSearch(domain, Reductions(domain), 11).through_lines(7, 0).isogenies) == 3


def test_a_prime_whose_planes_agree_is_searched_in_full():
    both = congruent(103, lambda p, a: (2 + 2 * p, (1 + p) ** 2 + 2 * p))
    assert 103 not in plan.plan_for_field(both, -3).through_lines


@pytest.mark.slow
def test_a_sample_of_the_reference_classes(reference):
    for record in sample(reference("special_Q.json"), 60):
        assert isogeny_class(rational_curve(record["curve"])).complete, record


@pytest.mark.slow
def test_the_same_class_from_another_member_for_each_sato_tate_group(reference):
    for record in sample(reference("endomorphisms_Q.json"), 27):
        K = isogeny_class(rational_curve(record["curve"]))
        assert K.complete, record
        assert_same_class(K, isogeny_class(K[-1]))


@pytest.mark.slow
def test_the_traps(reference):
    for record in reference("class_traps_Q.json")[: None if os.environ.get("SAGE_DL_WHOLE") else 1]:
        curves = list(map(rational_curve, record["curves"]))
        K = isogeny_class(curves[0])
        assert K.complete and len(K) >= record["members"] and all(C in K for C in curves), record["why"]


@pytest.mark.slow
def test_modular_classes(reference):
    for record in sample(reference("modular_Q.json")[20:], 70):
        curves = list(map(rational_curve, record["curves"]))
        K = isogeny_class(curves[0])
        assert K.complete and all(C in K for C in curves), record["label"]
        assert not record["whole"] or (len(K.curves), len(K.products)) == (len(curves), record["products"])


def test_an_unproved_ring_proves_no_class(monkeypatch):
    monkeypatch.setattr(plan, "homomorphisms", lambda *ends: Lattice([None], "a map was not recognised"))
    assert "not recognised" in next(plan.plans_for(surface_of(X0_23), factors_of(X0_23), None)).obstacle
