"""Point counts against PARI's and against products, and the steps that make them proofs."""

from itertools import chain, combinations, islice, product, repeat
from math import prod
from types import SimpleNamespace

import pytest
from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.misc.randstate import seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, EllipticProduct
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.surfaces import frobenius as weil
from sage_dl.surfaces import point_count, points
from sage_dl.surfaces.counting import elimination, hasse_witt, supersingular
from sage_dl.surfaces.jacobian import Jacobian
from sage_dl.surfaces.point_count import LARGEST_COUNTED_BITS, frobenius_if_cheap, frobenius_polynomial, mark_isogenous

from ..oracles import weil_polynomial
from ..small_fields import frobenius, random_curve

T = polygen(ZZ)


def test_curves_on_which_paris_count_overflows():
    a, b = GF(9, "a").gen(), GF(27, "b").gen()
    x, z = polygen(a.parent()), polygen(b.parent())
    for F in (
        a * x**6 + (a + 1) * x**3 + (a + 2) * x + 2 * a,
        x**6 + 2 * x**5 + (2 * a + 1) * x**3 + 1,
        2 * b * z**6 + 2 * b * z**2 + 1,
    ):
        curve = HyperellipticCurve(F)
        assert AbelianSurface(curve).frobenius_polynomial().list() == frobenius(curve)


@pytest.mark.parametrize("degree", [2, 3, 6])
def test_random_curves_agree_with_pari(degree):
    with seed(degree):
        for degree_of_curve in (5, 6) * 3:
            curve = random_curve(GF(3**degree, "a"), degree_of_curve)
            assert AbelianSurface(curve).frobenius_polynomial() == weil_polynomial(curve)


def jacobian(field, coefficients):
    return Jacobian(field, [field(c) for c in [*coefficients, 0][:7]])


def bielliptic(field, cubic):
    """Return y^2 = cubic(x^2), and the Frobenius polynomial of its two elliptic quotients, by Sage."""
    chi = 1
    for c0, c1, c2, c3 in (cubic, cubic[::-1]):
        chi *= ZZ["x"](EllipticCurve(field, [0, c2, 0, c1 * c3, c0 * c3 * c3]).frobenius_polynomial())
    return jacobian(field, [cubic[0], 0, cubic[1], 0, cubic[2], 0, cubic[3]]), chi


@pytest.mark.parametrize("order", [11, 101, 13**2, 7**3])
def test_the_recurrence_gives_the_coefficients_of_the_power(monkeypatch, order):
    field = GF(order, "a")
    sextic = list(Jacobian.of(random_curve(field, 6)).F)
    models = [jacobian(field, F) for F in ([3, *sextic[1:]], [0, 2, *sextic[2:]], [0, 1, *sextic[2:5], 2])]
    expanded = list(map(hasse_witt.hasse_witt_matrix, models))
    for name, value in (("_LARGEST_EXPANDED_PRIME", 0), ("_LARGEST_EXPANDED_ABOVE", 0), ("_LONGEST_PRODUCT", 7)):
        monkeypatch.setattr(hasse_witt, name, value)
    assert list(map(hasse_witt.hasse_witt_matrix, models)) == expanded


def test_products_of_matrices_at_the_largest_prime():
    """A whole count takes minutes there, so this checks a short stretch of the same product."""
    ring, start = IntegerModRing(ZZ(2 ** LARGEST_COUNTED_BITS[1]).previous_prime()), 3 * hasse_witt._LONGEST_PRODUCT
    M0, M1 = (matrix(ring, 6, 6, lambda i, j: ring.random_element()) for _ in range(2))
    expected = prod(M0 + M1 * k for k in range(start + 1, start + 1201))
    assert hasse_witt.interval_products(M0, M1, [start, start + 1200]) == [expected]


@pytest.mark.parametrize("order", [2**14 + 27, 2**22 + 15, 521**2, 65537**2])
def test_large_fields_against_elliptic_quotients(order):
    field = GF(order, "a")
    model, chi = bielliptic(field, [field.random_element() for _ in range(4)])
    assert frobenius_polynomial(model) == chi


@pytest.mark.parametrize("q", [3, 4, 9])
def test_the_possible_norms_are_those_of_every_weil_polynomial(q):
    """The polynomial of pi + q/pi must have two real roots, whose squares are at most 4q."""
    for trace, norm in product(range(-13, 14), range(-4 * q - 2, 4 * q + 3)):
        is_real = trace * trace >= 4 * norm
        # These are the sum and the product of 4q less each square.
        is_small = 8 * q >= trace * trace - 2 * norm and (4 * q + norm) ** 2 >= 4 * q * trace * trace
        assert (norm in weil.possible_norms(q, trace)) == (is_real and is_small)


def test_curves_that_reach_weils_bounds():
    field = GF(347**2, "a")
    for c, sign in ((field(1), 1), (field.multiplicative_generator(), -1)):
        assert point_count._count_on_curve(jacobian(field, [c, 0, 0, 0, 0, 0, c])) == (T + sign * 347) ** 4


def test_a_simple_surface_over_a_quadratic_field():
    curve = random_curve(GF(331**2, "a"), 5)
    assert AbelianSurface(curve).frobenius_polynomial() == weil_polynomial(curve)


@pytest.mark.slow
@pytest.mark.parametrize("p", [331, 347])
def test_squares_are_told_from_the_polynomials_that_kill_the_same_points(p):
    field = GF(p * p, "a")
    for cubic in ([1, 0, 0, 1], [1, field.gen(), field.gen(), 1]):
        model, chi = bielliptic(field, cubic)
        assert chi.is_square() and frobenius_polynomial(model) == chi


@pytest.mark.parametrize("k", [2, -3])
def test_a_tie_between_a_square_and_a_rival_is_settled_both_ways(k):
    field = GF(331**2, "a")
    model, square = bielliptic(field, [1, field.gen(), field.gen(), 1])
    [(m, _)] = square.factor()
    rival = m * (m + k * 331 * T)
    assert elimination._without_rivals(model, square, [square, rival]) == [square]
    for c in range(2, 20):
        model, chi = bielliptic(field, [1, c, field.gen(), 1])
        [(m, _), (other, _)] = chi.factor()
        if (m[1] - other[1]) % 3:
            break
    assert elimination._without_rivals(model, m * m, [m * m, m * other]) == [m * other]


@pytest.mark.parametrize("ell", [2, 3])
def test_a_tie_is_settled_on_all_of_the_torsion(ell):
    model, met = jacobian(GF(100003), [4, 0, 0, 1, 0, 0, 1]), set()
    for extension, P in elimination._torsion(model, ell):
        while (extension.degree, P) not in met:
            met |= {(extension.degree, P), (extension.degree, model.over(extension).negate(P))}
            P = points.frobenius_image(extension, P)
    assert len(met) == ell**4 - 1


def test_no_polynomial_is_chosen_because_it_passed_a_test(monkeypatch):
    """On points that rule nothing out, a test that a false polynomial rarely passes would take the first one."""
    model = jacobian(GF(211), [1, 2, 3, 4, 5, 6, 7])
    for module in ("counting.elimination", "frobenius"):
        monkeypatch.setattr(f"sage_dl.surfaces.{module}.random_points", lambda surface: repeat(None))
    with pytest.raises(ArithmeticError, match=r"left \d polynomials"):
        frobenius_polynomial(model)


@pytest.mark.parametrize(
    ("p", "coefficients", "middle"),
    [
        (2**61 - 1, [0, -1, 0, 0, 0, 1], 2),
        (2**61 + 21, [0, -1, 0, 0, 0, 1], -2),
        (2**64 + 37, [1, 0, 0, 0, 0, 1], 0),
        (2**64 + 13, [3, 0, 0, 0, 0, 0, 1], 2),
    ],
)
def test_supersingular_curves_over_large_prime_fields(p, coefficients, middle):
    assert frobenius_polynomial(jacobian(GF(p), coefficients)) == T**4 + middle * p * T**2 + p * p


def test_supersingular_curves_of_each_kind_are_recognized_and_no_others():
    """PARI counts, over a field where such curves are common."""
    middles = set()
    for _ in range(1500):
        curve = random_curve(GF(7), 6)
        if hasse_witt.trace_and_norm(Jacobian.of(curve))[0] == 0:
            chi, found = weil_polynomial(curve), supersingular.supersingular_frobenius(Jacobian.of(curve))
            assert found == (chi if chi[2] % 7 == 0 and not chi[3] else None)
            middles |= {found[2] // 7} if found else set()
        if middles >= {0, 1, 2}:
            return
    pytest.fail(f"only the kinds {middles} were met")


def test_an_ordinary_surface_that_imitates_a_scalar_needs_the_whole_chain(monkeypatch):
    """Frobenius over the prime field is 2^9 + sqrt(-3), so its square is an integer modulo 2^10."""
    model, chi = bielliptic(GF((4**9 + 3) ** 2, "a"), [1, 0, 0, 1])
    assert chi[3] % (4**9 + 3) and not supersingular.has_scalar_power(model, 1)
    length = supersingular._chain_length(model.field.order())
    monkeypatch.setattr(supersingular, "_chain_length", lambda q: length - 4)
    assert supersingular.has_scalar_power(model, 1)


def test_the_chains_meet_the_hypotheses_of_their_theorem(monkeypatch):
    assert all(4 ** (supersingular._chain_length(s * s) - 2) > s for s in range(3, 300))
    assert not any({*first.split()} & {*second.split()} for first, second in combinations(supersingular._DISJOINT, 2))
    model, starts = jacobian(GF(23**2, "a"), [1, 0, 0, 0, 0, 0, 1]), supersingular._starts
    assert supersingular.has_scalar_power(model, 1)
    monkeypatch.setattr(supersingular, "_starts", lambda *given: islice(starts(*given), 3))
    assert not supersingular.has_scalar_power(model, 1)


@pytest.mark.parametrize("p", [11, 13])
def test_the_supersingular_factors_are_those_that_pari_counts(p):
    field = GF(p * p, "a")
    for E in (E for j in field for E in EllipticCurve(j=j).twists()):
        trace = E.trace_of_frobenius()
        assert supersingular.supersingular_trace(E.pari_curve(), p * p) == (None if trace % p else trace)


def test_a_first_point_that_fits_every_trace_decides_nothing():
    curve = EllipticCurve(GF(11**2, "a"), [0, 1]).quadratic_twist().pari_curve()
    drawn = chain([pari([0])], iter(curve.random, None))
    unlucky = SimpleNamespace(random=drawn.__next__, ellmul=curve.ellmul, ellissupersingular=lambda: True)
    assert supersingular.supersingular_trace(unlucky, 11**2) == 22


def test_whole_chains_over_a_prime_field_show_no_integer():
    """Frobenius is a square root of 29, and keeps all four chains."""
    assert not supersingular.has_scalar_power(jacobian(GF(29), [12, 5, 7, 17, 19, 26, 1]), 1)


def test_a_proposal_of_random_points_is_not_taken_for_a_proof(monkeypatch):
    monkeypatch.setattr(supersingular, "random_points", lambda surface: repeat(None))
    assert supersingular.supersingular_frobenius(jacobian(GF((4**9 + 3) ** 2, "a"), [1, 0, 0, 0, 0, 0, 1])) is None


def test_supersingular_factors_over_a_large_field():
    p = 2**89 - 1
    field = GF(p * p, "i", modulus=[1, 0, 1])
    E = EllipticCurve(field, [1, 0])
    twists = EllipticProduct(E, EllipticCurve(field, [(field.gen() + 4) ** 2, 0]))
    sign = 1 if (field.gen() + 4).is_square() else -1
    assert twists.frobenius_polynomial() == (T + p) ** 2 * (T + sign * p) ** 2
    with pytest.raises(ValueError, match="cannot count points"):
        EllipticProduct(E, EllipticCurve(field, [1, 5])).frobenius_polynomial()


def test_isogenous_surfaces_share_a_count_in_any_order():
    field = GF(2**31 - 1)
    (first, chi), (second, _) = (bielliptic(field, [1, 2, 3, 1]) for _ in range(2))
    pair = surface_of(EllipticProduct(EllipticCurve(field, [0, 3, 0, 2, 1]), EllipticCurve(field, [0, 2, 0, 3, 1])))
    mark_isogenous(first, second)
    assert frobenius_if_cheap(second) is None
    mark_isogenous(pair, first)
    assert pair.known_frobenius is None and frobenius_polynomial(second) == chi
