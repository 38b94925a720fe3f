"""Each hypothesis of the proof of a map, and of a lattice, refuses something false."""

import pytest
from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, is_isomorphic
from sage_dl.algebra import forms
from sage_dl.construction.tangent.curve_map import CurveMap
from sage_dl.construction.tangent.series import NoSuchMap
from sage_dl.endomorphisms import certify, number_fields, proposals
from sage_dl.endomorphisms.certify import certified, is_refuted
from sage_dl.endomorphisms.saturation import saturation_obstacle
from sage_dl.endomorphisms.tangents import Tangents, combined
from sage_dl.morphisms.isomorphism import Isomorphism
from sage_dl.steps.certified import CertifiedStep

x = polygen(QQ)
LEVEL_67 = x.parent()([1, -4, 2, -2, 1, 2, 1])
ONE, GOLDEN = (Tangents(M, M) for M in (matrix(QQ, 2, 2, 1), matrix(QQ, [[1, -1], [-1, 0]])))


@pytest.fixture(scope="module")
def J():
    return AbelianSurface(LEVEL_67)._surface


@pytest.fixture(scope="module")
def golden(J):
    [step] = certified(J, J, GOLDEN)
    return step


def test_the_golden_unit_is_no_isomorphism_of_curves():
    A = AbelianSurface(LEVEL_67)
    _, unit = A.endomorphism_ring().gens()
    assert unit.degree() == 1 and not isinstance(unit, Isomorphism)
    assert unit.dual() == unit and ~unit == unit - 1 and ~unit != unit.dual()
    assert len(A.automorphisms()) == 2 and is_isomorphic(A, A, certificate=True)[1] not in (unit, -unit)


@pytest.mark.parametrize("rows", [[[1, 1], [1, 0]], [[0, -1], [-1, 1]], [[0, 1], [1, 0]], [[1, 0], [0, 0]]])
def test_a_false_tangent_matrix_is_refuted(J, rows):
    with pytest.raises(NoSuchMap):
        certified(J, J, Tangents(matrix(QQ, rows), matrix(QQ, rows)))


@pytest.mark.parametrize("dual", [GOLDEN.forward * 2, GOLDEN.forward - 1, GOLDEN.forward + 1, GOLDEN.forward / 3])
def test_a_true_map_with_a_wrong_size_is_refuted(J, dual):
    assert is_refuted(J, J, Tangents(GOLDEN.forward, dual)) and not is_refuted(J, J, GOLDEN)


def test_the_identity_of_a_quintic_is_not_refuted():
    quintic = AbelianSurface(x**5 - x + 1)._surface
    assert not is_refuted(quintic, quintic, ONE)


def test_a_twist_has_no_such_map(J):
    assert is_refuted(J, AbelianSurface(-LEVEL_67)._surface, GOLDEN)


def test_the_identities_see_every_coefficient(golden):
    [good] = golden.forward._maps
    assert good.is_certified()
    data = [good.F, good.f, *good.l, *good.k]
    for i, form in enumerate(data):
        for j in range(len(form)):
            F, f, *rest = [*data[:i], [c + (n == j) for n, c in enumerate(form)], *data[i + 1 :]]
            assert not CurveMap(F, f, rest[:2], rest[2:]).is_certified(), (i, j)


@pytest.mark.parametrize("factor", [(3, 1), (1, 0)])
def test_forms_with_a_common_factor_claim_a_wrong_size(golden, factor):
    [good] = golden.forward._maps
    field = good.F[0].parent()
    padded = [forms.multiply(k, tuple(map(field, factor))) for k in good.k]
    assert not CurveMap(good.F, good.f, good.l, padded).is_certified()


def test_ordinates_that_vanish_do_not_fix_the_tangent_matrix():
    # These are the forms of the identity. One of its two points rests, so the identities hold for a false l too.
    F = tuple(map(QQ, (0, 1, 0, 0, 3, 0, 1)))
    k = [tuple(map(QQ, form)) for form in ((0, 1, 0), (0, 0, 1), (0, 0, 0), (1, 0, 0))]
    assert not CurveMap(F, F, [tuple(map(QQ, row)) for row in ((2, 0), (0, 1))], k).is_certified()


def test_a_cover_is_checked_too():
    [step] = AbelianSurface((x**3 + 5) * (4 * x**3 + 5)).splitting()._steps
    for good in (*step.forward._maps, *step.backward._maps):
        assert good.is_certified()
        assert not CurveMap(good.F, good.f, [forms.scale(2, row) for row in good.l], good.k).is_certified()


def test_verify_checks_the_dual_and_the_degree(J, golden):
    [other] = certified(J, J, combined([1, -1], [GOLDEN, ONE]))
    assert other.forward.size == golden.forward.size and golden.fault() is None
    assert CertifiedStep(golden.forward, other.forward, 1).fault() == "the two maps are not dual"
    assert CertifiedStep(golden.forward, golden.backward, 4).fault() == "the degree is wrong"


@pytest.mark.parametrize(("weights", "ell"), [((0, 2), 2), ((1, 2), 2), ((0, 3), 3), ((2, 5), 5), ((0, 1), None)])
def test_a_sublattice_is_not_called_saturated(J, weights, ell):
    obstacle = saturation_obstacle(J, J, [ONE, combined(weights, [ONE, GOLDEN])])
    assert obstacle == (ell and f"a map that was found seems to be divisible by {ell}")


def test_periods_that_miss_a_map_give_no_complete_ring(monkeypatch):
    monkeypatch.setattr(proposals.Periods, "proposed", lambda *_: [ONE, combined([0, 2], [ONE, GOLDEN])])
    R = AbelianSurface(LEVEL_67).endomorphism_ring()
    assert not R.complete and "divisible by 2" in R.obstacle and "not determined" in repr(R)
    with pytest.raises(NotImplementedError, match="the algebra is not proved"):
        R.index()
    with pytest.warns(UserWarning, match="may not span"):
        assert len(R.gens()) == R.rank() == 2


@pytest.mark.parametrize("found", [[], [combined([2], [ONE])]])
def test_a_geometric_ring_that_does_not_descend_proves_no_rank(monkeypatch, found):
    monkeypatch.setattr(proposals.Periods, "proposed", lambda *_: found)
    monkeypatch.setattr(number_fields, "_fixed_part", lambda _: None)
    R = AbelianSurface(9 * LEVEL_67).endomorphism_ring()
    assert not R.complete
    with pytest.raises(NotImplementedError, match="the rank is not proved"):
        R.rank()


def test_periods_that_show_nothing_give_no_rank_and_no_answer(monkeypatch):
    monkeypatch.setattr(proposals.Periods, "proposed", lambda *_: [])
    monkeypatch.setattr(proposals, "PRECISIONS", (128,))
    E, F = EllipticCurve([0, -1, 1, 0, 0]), EllipticCurve([0, -1, 1, -10, -20])
    lattice = number_fields.homomorphisms(*(AbelianSurface(pair)._surface for pair in ((E, E), (E, F))))
    assert not lattice.generators and "did not show every map" in lattice.obstacle
    with pytest.raises(NotImplementedError, match="cannot decide"):
        AbelianSurface((E, E)).is_isogenous((E, F))


def test_a_certificate_past_the_limit_is_an_obstacle(monkeypatch):
    monkeypatch.setattr(certify, "LARGEST_CERTIFICATE", 10)
    A = AbelianSurface(LEVEL_67)
    assert "map of size 3 has its formulas over a field of degree 6" in A.endomorphism_ring().obstacle
    for call in (A.endomorphism_ring().rank, A.splitting, lambda: A.endomorphism_ring(geometric=True)):
        with pytest.raises(NotImplementedError, match="too large"):
            call()


def test_a_translate_is_no_homomorphism():
    F, f, l = (tuple(map(QQ, form)) for form in ((0, -1, 0, 1, 0), (0, -1, 0, 1), (1,)))
    identity, translate = ([tuple(map(QQ, form)) for form in k] for k in (((1, 0), (0, 1)), ((0, 1), (-1, 0))))
    assert CurveMap(F, f, [l], identity).is_certified() and not CurveMap(F, f, [l], translate).is_certified()


def test_a_large_galois_closure_does_not_stall_the_certificate():
    # One of Brumer's curves. About one prime in a million splits completely in the field of a Weierstrass point.
    K = (x**3 - x - 1).root_field("a")
    a, t = K.gen(), polygen(K)
    R = AbelianSurface([a + (1 + 3 * a) * (t + t**2) + a * t**3, t**3 + t + 1]).endomorphism_ring()
    assert (R.algebra_type(), R.index(), R.gram_matrix().det()) == ("RM", 1, 20) and R.gens()[1].verify()
