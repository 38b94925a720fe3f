"""Each hypothesis of the proof of a map, and of a lattice, refuses something false."""

from math import prod

import pytest
from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, is_isomorphic
from sage_dl.algebra import forms
from sage_dl.algebra.fields.places import Place
from sage_dl.construction.tangent import reconstruction, series
from sage_dl.construction.tangent.curve_map import CurveMap
from sage_dl.construction.tangent.series import NoSuchMap
from sage_dl.endomorphisms import certify, number_fields, proposals, saturation
from sage_dl.endomorphisms.certify import certified, is_refuted
from sage_dl.endomorphisms.saturation import saturation_obstacle
from sage_dl.endomorphisms.tangents import Tangents, combined, tangents_of
from sage_dl.morphisms.isomorphism import Isomorphism
from sage_dl.steps.certified import CertifiedStep, Formulas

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


@pytest.mark.parametrize(
    "rows", [[[1, 1], [1, 0]], [[0, -1], [-1, 1]], [[0, 1], [1, 0]], [[1, 0], [0, 0]], [[0, 1], [0, 0]]]
)
def test_a_false_tangent_matrix_is_refuted(J, rows):
    with pytest.raises(NoSuchMap):
        certified(J, J, Tangents(matrix(QQ, rows), matrix(QQ, rows)))


@pytest.mark.parametrize("dual", [GOLDEN.forward * 2, GOLDEN.forward - 1, GOLDEN.forward + 1, GOLDEN.forward / 3])
def test_a_true_map_with_a_wrong_size_is_refuted(J, dual):
    assert is_refuted(J, J, Tangents(GOLDEN.forward, dual)) and not is_refuted(J, J, GOLDEN)


def test_the_identity_of_a_quintic_is_not_refuted():
    quintic = AbelianSurface(x**5 - x + 1)._surface
    assert not is_refuted(quintic, quintic, ONE)


def test_curves_that_are_bad_at_the_first_large_primes():
    """Those primes refute no map, and withhold no proof."""
    primes = [int(reconstruction._large_prime(i)) for i in range(5)]
    n = prod(primes)
    for F in (n * (x**5 - x + 1), x**5 - x / n + 1, x * (x - n) * (x**4 + x + 1), n * (x**6 + x**5) + x**4 + x + 1):
        surface = AbelianSurface(F)._surface
        assert not is_refuted(surface, surface, combined([3], [ONE]))
    many, one = (AbelianSurface((x**2 - 1) * (x**2 - m - 1) * (x**2 - 3)) for m in (n, primes[0]))
    assert many.endomorphism_ring().complete and one.splitting().verify()


def test_a_false_map_that_vanishes_at_a_prime_is_refuted_at_another():
    quintic, p = AbelianSurface(x**5 - x + 1)._surface, int(reconstruction._large_prime(0))
    assert is_refuted(quintic, quintic, Tangents(GOLDEN.forward * p, GOLDEN.backward / p))


def test_a_special_position_refutes_nothing(monkeypatch):
    """The two ratios have a pole at 1, which their combination loses."""
    z = pari("'x") * pari.Mod(1, 2**61 - 1)
    ratio = (z * z / (1 - z) + pari("O('x^10)")).truncate()
    assert len(series._fraction([ratio, ratio], 2, 10)) == 3
    with pytest.raises(forms.SpecialPosition, match="lost a pole"):
        series._fraction([z - series._FIRST_ABSCISSA * ratio, ratio], 2, 10)
    monkeypatch.setattr(series, "_coordinates", lambda *_: (z, 0))
    surface = AbelianSurface(LEVEL_67)._surface
    assert not is_refuted(surface, surface, GOLDEN)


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
    for step in (golden, *golden.changed_ring(Place(QQ, GF(101), GF(101)))):
        [good] = step.forward._maps
        field = good.F[0].parent()
        padded = [forms.multiply(k, tuple(map(field, factor))) for k in good.k]
        assert good.is_certified() and not CurveMap(good.F, good.f, good.l, padded).is_certified()


def test_forms_are_not_believed_because_they_were_reconstructed(monkeypatch):
    def spoiled(*arguments):
        return ([found[0] + 1, *found[1:]] for found in reconstruction.reconstructions(*arguments))

    monkeypatch.setattr(certify, "reconstructions", spoiled)
    surface = AbelianSurface(16 * LEVEL_67)._surface
    with pytest.raises(ArithmeticError, match="fail their identities"):
        certified(surface, surface, GOLDEN)


def test_a_constant_has_no_action_on_differentials():
    F, f, l, D, N = (tuple(map(QQ, form)) for form in ((1, 0, 0, 0, 0, 0, 1), (0, -1, 0, 1), (1, 0), (1,), (0,)))
    assert not CurveMap(F, f, [l], [D, N]).is_certified()


@pytest.mark.parametrize("rows", [[[1, 0], [0, -1]], [[0, 2], [2, 0]]])
def test_a_multiple_of_an_isomorphism_is_that_of_the_right_one(rows):
    square = AbelianSurface([EllipticCurve([0, 0, 1, -1, 0])] * 2)._surface
    f = Tangents(matrix(QQ, rows), matrix(QQ, rows))
    assert tangents_of(certified(square, square, f)) == f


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
    # The trace of the composite is the size of the first map, but not that of the second.
    longer = certify._formulas((J, J), combined([2, -3], [GOLDEN, ONE]))
    assert CertifiedStep(golden.forward, longer, 1).fault() == "the two maps are not dual"


def test_verify_and_reduction_check_the_forms_of_both_directions(golden):
    good = golden.forward
    [(k1, *others)] = good.forms
    for false in ([forms.scale(2, k1), *others], None):
        bad = Formulas(good.ends, good.tangent, good.extension, good.roots, [false])
        for step in (CertifiedStep(good, bad, 1), CertifiedStep(bad, good, 1)):
            assert step.formula_fault() == "the forms fail the identities of a homomorphism"
            with pytest.raises(ValueError, match="degenerate"):
                step.changed_ring(Place(QQ, GF(101), GF(101)))


@pytest.mark.parametrize(("weights", "ell"), [((0, 2), 2), ((1, 2), 2), ((0, 3), 3), ((2, 5), 5), ((0, 1), None)])
def test_a_sublattice_is_not_called_saturated(J, weights, ell):
    obstacle = saturation_obstacle(J, J, [ONE, combined(weights, [ONE, GOLDEN])])
    assert obstacle == (ell and f"a map that was found seems to be divisible by {ell}")


def test_candidates_that_are_not_refuted_are_an_obstacle(J, monkeypatch):
    monkeypatch.setattr(saturation, "_MOST_LINES", 0)
    assert "too many maps" in saturation_obstacle(J, J, [ONE, GOLDEN])


def test_one_false_map_spoils_a_lattice(J):
    swap = matrix(QQ, [[0, 1], [1, 0]])
    assert proposals.certified_lattice(J, J, [ONE, Tangents(swap, swap)]) is None


def test_a_map_is_written_in_others_with_integers_alone(J):
    known = proposals.certified_lattice(J, J, [ONE, combined([0, 2], [ONE, GOLDEN])]).generators
    f = combined([3, -2], [ONE, GOLDEN])
    assert tangents_of(proposals._from_words(known, f)) == f and proposals._from_words(known, GOLDEN) is None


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
