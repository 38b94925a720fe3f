"""Each test here fails if one constant or hypothesis of docs/proofs is weakened."""

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves import isogeny_small_degree
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import isogenies
from sage_dl.curves.model import Model
from sage_dl.local.characters import Characters
from sage_dl.local.reductions import Reductions
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.search.finite_field.one_step import most_planes
from sage_dl.search.jacobians import dieulefait
from sage_dl.search.jacobians.dieulefait import one_step_primes, two_step_primes
from sage_dl.search.jacobians.sieve import LocalPlanes, PlaneSieve
from sage_dl.search.jacobians.two_step import _LineSearch, most_lines, possible_lines
from sage_dl.search.products import gluing_sieve
from sage_dl.search.products.product_search import ProductSearch
from sage_dl.search.products.product_torsion import ReducedTorsion, lifting_prime
from sage_dl.surfaces.point_count import frobenius_polynomial
from sage_dl.torsion.primary_parts import PrimaryParts

from .galois_modules import character, with_line, with_plane

x = QQ["x"].gen()
# The order 120 needs each of the first three. At ell = 67, the prime ell itself is among those that are counted.
CHARACTERS = [(241, 7, 3), (241, 11, 5), (241, 17, 8), (241, 32, 8), (67, 4, 1)]


@pytest.mark.parametrize("ell, conductor, order", CHARACTERS)
@pytest.mark.parametrize("weight", [0, 1])
def test_the_prime_of_a_line_is_kept(ell, conductor, order, weight):
    psi = character(ell, conductor, order)
    assert ell in two_step_primes(with_line(ell, conductor, lambda p: psi(p) * p**weight))


@pytest.mark.parametrize("ell, conductor, order", CHARACTERS)
@pytest.mark.parametrize("weight", [0, 1, 2])
def test_the_prime_of_a_plane_is_kept(ell, conductor, order, weight):
    psi = character(ell, conductor, order)
    factors = with_plane(ell, conductor, lambda p: psi(p) * p**weight)
    assert ell in one_step_primes(factors)
    assert weight != 1 or ell in dieulefait._one_character_at_a_time(factors, 10)


def test_an_unstable_prime_is_kept_whatever_its_weight():
    assert 1009 in two_step_primes(with_line(1009, 1009, lambda p: p**3))
    assert 1009 in one_step_primes(with_plane(1009, 1009, lambda p: p**4))


def test_no_bound_is_claimed_where_every_split_prime_has_a_plane():
    """The Jacobian of X_1(13) has an action of the cube roots of unity over Q."""
    with pytest.raises(dieulefait.NoBound):
        one_step_primes(Reductions(Model.of(HyperellipticCurve(x**5 + x**4, x**3 + x + 1))).factors, 12)


def test_the_count_at_a_prime_bounds_its_planes():
    reductions = Reductions(Model.of(HyperellipticCurve(x**6 - x**4, x + 1)))
    for p in reductions.torsion_primes(18, 3):
        local = LocalPlanes(reductions, 3, p, reductions.factors.plane_polynomials(3, p))
        number = len(local.kernels())
        assert number <= local.count and (not local.has_one_plane_each or number == len(local.polynomials))


@pytest.mark.parametrize("f, lines", [(-(x**5), 1), (2 * x**5 - x**3 - 3 * x**2 - 3 * x - 2, 2)])
def test_lines_are_counted_as_their_lifts_show(f, lines):
    """In the class of X_0(23), these lie at the end and in the middle of a path of isogenies of degree 11."""
    reductions = Reductions(Model.of(HyperellipticCurve(f, x**3 + x + 1)))
    assert most_lines(reductions, 11) == len(possible_lines(reductions, 11)) == lines


def test_lines_are_bounded_where_no_prime_has_simple_eigenvalues():
    """The Jacobian is isogenous to a square, and has nine rational points that 3 kills."""
    assert most_lines(Reductions(Model.of(HyperellipticCurve(x**6 + 1))), 3) >= 4


def test_two_jordan_blocks_are_counted():
    """On a square, the planes are the eigenspace, and ell more for each square root of -1."""
    E = EllipticCurve(GF(31), [0, -1, 1, -7820, -263580])
    A = surface_of((E, E))
    torsion = PrimaryParts(A, 5, frobenius_polynomial(A))
    assert E.abelian_group().invariants() == (25,) and most_planes(torsion, (GF(5)["x"].gen() - 1) ** 2) == 11


def test_only_a_self_dual_eigenvalue_is_tested_by_its_pairing():
    C = HyperellipticCurve(-(x**2) - x, x**3 + x**2 + x + 1).change_ring(QuadraticField(5))
    search = _LineSearch(Reductions(Model.of(C)), 5)
    search.pair(6, 0)
    assert search.bound == 1


def test_the_first_bound_allows_every_plane(monkeypatch):
    monkeypatch.setattr("sage_dl.search.jacobians.sieve.FIRST_PRIMES", 0)
    reductions = Reductions(Model.of(HyperellipticCurve(x**6 + 1)))
    assert PlaneSieve(reductions, 3, Characters(3, None)).bound == 40


def test_with_the_roots_of_unity_a_line_may_carry_ell_kernels():
    C = HyperellipticCurve(x**5 + 15 * x**4 + 20 * x**3 - 297 * x**2 + 94 * x - 8, x + 1)
    assert [line.most for line in possible_lines(Reductions(Model.of(C.change_ring(QuadraticField(-3)))), 3)].count(3)


def test_a_candidate_that_is_neither_found_nor_refuted_leaves_the_list_incomplete():
    for C, two_step in (
        (HyperellipticCurve(-(x**4) + x + 2, x**3 + x + 1), False),
        (HyperellipticCurve(-(x**2) - x, x**3 + x**2 + x + 1), True),
    ):
        assert not isogenies(C, 3, two_step=two_step, height=1).complete


@pytest.mark.parametrize("equation", [[0, -(2**200 - 1), 0, 1, 1], [QQ(-1) / 7**9, 1], [0, 0, 1, -1, 0]])
def test_a_rational_graph_is_never_refuted(equation):
    """On the square of a curve, the graphs of 2 and -2 are anti-isometries modulo 5."""
    domain = surface_of((EllipticCurve(equation),) * 2)
    reduced = ReducedTorsion(domain, 5, lifting_prime(domain, 5))
    passed = list(filter(gluing_sieve.GraphSieve(reduced).may_be_rational, reduced.stable_graphs()))
    assert len(passed) == 2


def test_the_primes_of_a_product_hold_the_degrees_of_all_elliptic_isogenies():
    pair = surface_of((EllipticCurve([0, 0, 1, -1, 0]), EllipticCurve([0, -1, 1, 0, 0])))
    degrees = {*isogeny_small_degree.sporadic_j.values(), 3, 5, 7, 13}
    assert degrees <= set(ProductSearch(pair).possible_primes(False))
