"""The search over Q from products and Weil restrictions."""

from itertools import permutations

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import EllipticProduct, is_isomorphic, isogenies
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.search.products import gluing_sieve
from tests.oracles import assert_same_point_counts
from tests.records import polynomial

x = polygen(QQ)

E11, E11_SMALL, E14, E15, E37 = (
    [0, -1, 1, -10, -20],
    [0, -1, 1, 0, 0],
    [1, 0, 1, 4, -6],
    [1, 1, 1, -10, -10],
    [0, 0, 1, -1, 0],
)
# Two curves that are congruent modulo 7, and glue.
CONGRUENT = [1, 0, 1, 2, 32], [1, 0, 1, 23, -52]


def product(first, second):
    return EllipticProduct(EllipticCurve(QQ, first), EllipticCurve(QQ, second))


def restriction(d, equation):
    field = QuadraticField(d, "w")
    return EllipticProduct(EllipticCurve(field, equation(field.gen()) if callable(equation) else equation), base=QQ)


def q_curve(w):
    """Over Q(sqrt(3)), it has a 2-isogeny to its conjugate, whose own conjugate is minus its dual."""
    return [0, 4 * (1 + w), 0, 2 * (1 + w) ** 3, 0]


def checked(A, ell, two_step=False):
    found = isogenies(A, ell, two_step=two_step)
    assert found.complete
    for phi in found:
        assert phi.verify() and phi.domain() == A and phi.degree() == ell ** (4 if two_step else 2)
        assert_same_point_counts(A, phi.codomain())
    return found


def leads_back(phi, ell, two_step=False):
    return any(is_isomorphic(psi.codomain(), phi.domain()) for psi in isogenies(phi.codomain(), ell, two_step=two_step))


@pytest.mark.parametrize(
    ("A", "ell", "number"),
    [
        # The torsion of 37a has only scalar endomorphisms, so a graph is a square root of -1.
        (product(E37, E37), 3, 0),
        (product(E37, E37), 5, 2),
        (product(E37, E37), 7, 0),
        (product(E37, E37), 13, 2),
        # The 5-torsion of 11a1 is Z/5 + mu_5: there are 2 * 2 products, and 4 diagonal matrices of determinant -1.
        (product(E11, E11), 5, 8),
        (product(E14, E14), 3, 6),
        # An isogeny of degree 5 has a multiple that is an anti-isometry if -5 is a square.
        (product(E11, E11_SMALL), 7, 2),
        (product(E11, E11_SMALL), 11, 0),
        # The image of Galois is the normalizer of a Cartan subgroup, where no Frobenius shows the symplectic type.
        (product([1, 0], [1, 0]), 7, 0),
        (product([0, 1], [0, 1]), 7, 0),
        (product([0, 1], [0, 1]), 5, 2),
        (product([1, 0], [1, 0]), 5, 2),
        # A graph has c^2 = -1, so conjugation must negate it. That takes a twist whose norm is 2 times a square.
        (restriction(2, E37), 5, 0),
        (restriction(2, lambda w: [-16 * (2 + w) ** 2, 16 * (2 + w) ** 3]), 5, 2),
        (restriction(3, q_curve), 3, 2),
        (restriction(3, q_curve), 5, 0),
        (restriction(3, q_curve), 11, 2),
        # Over Q(sqrt(-3)), Frobenius is 1 on the 3-torsion: there are 4 lines, and 2 graphs that conjugation inverts.
        (restriction(-3, E14), 3, 6),
    ],
)
def test_the_number_of_kernels_is_what_the_galois_module_says(A, ell, number):
    assert len(checked(A, ell)) == number


@pytest.mark.parametrize(
    "pair",
    [
        (x**3 - x, x * (x - 1) * (x + 3)),
        (x**3 - x, x**3 - 4 * x),
        (x**3 + x, x**3 + 4 * x),
        (x**3 + x, x**3 + 2 * x),
        (x**3 + 2, x**3 + 4),
        (x**3 + 2, x**3 + 3),
        (x**3 - 3 * x + 1, x**3 - 21 * x + 37),
        (x**3 - x / 49 + QQ(1) / 343, x**3 - x + 1),
    ],
)
def test_the_kernels_for_two_are_the_bijections_of_roots_that_galois_keeps(pair):
    field = (pair[0] * pair[1]).splitting_field("a")
    first, second = (f.roots(field, multiplicities=False) for f in pair)
    graphs = [set(zip(first, order)) for order in permutations(second)]
    stable = [S for S in graphs if all({(g(e), g(f)) for e, f in S} == S for g in field.automorphisms())]
    A = product(*([0, f[2], 0, f[1], f[0]] for f in pair))
    assert len(checked(A, 2)) == len(stable) + len(pair[0].roots()) * len(pair[1].roots())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("A", "ell", "two_step", "number"),
    [
        (product(*CONGRUENT), 7, False, 2),
        (restriction(5, E11), 5, False, 4),
        (restriction(-1, [1, 0]), 2, False, 7),
        # 15a1 has 4 rational cyclic subgroups of order 4, 14a1 none of order 9, and 11a3 one of order 25.
        (product(E15, E37), 2, True, 4),
        (product(E14, E37), 3, True, 0),
        (product(E11_SMALL, E37), 5, True, 1),
        (product(E14, E14), 2, True, 2),
        (restriction(-3, E14), 2, True, 2),
        (product(E14, [1, 0, 1, -36, -70]), 3, True, 4),
    ],
)
def test_the_search_from_the_codomain_finds_the_way_back(A, ell, two_step, number):
    found = checked(A, ell, two_step)
    assert len(found) == number
    assert not found or leads_back(found[-1], ell, two_step)


def test_a_gluing_maps_points_and_is_stored():
    A = product(E37, E37)
    P = A.factors()[0](0, 0)
    for phi in (*isogenies(A, 5), *isogenies(A, 2)):
        assert phi.dual()(phi(A(P, 2 * P))) == phi.ell() * A(P, 2 * P)
        assert loads(dumps(phi)) == phi


@pytest.mark.parametrize("field", [NumberField(5 * x**2 + 3 * x - 1, "I"), NumberField(x**2 + x / 3 + 1, "y")])
def test_the_field_may_have_any_equation_and_name(field):
    A = EllipticProduct(EllipticCurve(field, E11).scale_curve(field.gen() + 3), base=QQ)
    found = isogenies(A, [2, 5])
    assert [phi.ell() for phi in found] == [2, 5, 5, 5, 5] and found.complete and all(phi.verify() for phi in found)


def test_a_quotient_ring_is_refused():
    with pytest.raises(NotImplementedError, match="NumberField"):
        isogenies(EllipticProduct(EllipticCurve(x.parent().quotient(x**2 - 3, "z"), E11), base=QQ), 2)


def test_a_low_height_is_not_complete():
    found = isogenies(product(*CONGRUENT), 7, height=3)
    assert (len(found), found.complete, found.height) == (0, False, 3)


def test_a_graph_that_is_not_refuted_is_not_complete(monkeypatch):
    monkeypatch.setattr(gluing_sieve.GraphSieve, "may_be_rational", lambda sieve, graph: True)
    found = isogenies(product(*CONGRUENT), 7, height=200)
    assert (len(found), found.complete) == (2, False)


@pytest.mark.parametrize("ell", [2, 3, 5, 7])
@pytest.mark.parametrize("equation", [E37, [0, 1], [QQ(-1) / 81, 0], [0, -(10**9), 0, 1, 1]])
def test_the_torsion_is_within_the_bound_of_the_proof(equation, ell):
    domain = surface_of(product(equation, equation))
    (a6, a4, a2), scale = domain.cubics[0], gluing_sieve._scale(domain, ell)
    abscissae = EllipticCurve([0, a2, 0, a4, a6]).division_polynomial(ell)(x / scale**2).monic()
    assert abscissae.denominator() == 1
    largest = max(abs(root) for root in abscissae.__pari__().polroots())
    assert largest < 4 ** gluing_sieve.coordinate_bits(domain, ell)


def test_the_primes_are_found_for_curves_that_are_not_isogenous():
    assert [phi.ell() for phi in isogenies(product(*CONGRUENT))] == [7, 7]
    assert [phi.ell() for phi in isogenies(product(E11_SMALL, E37), two_step=True)] == [25]
    for A in (product(E11, E11_SMALL), restriction(2, E37)):
        with pytest.raises(ValueError, match="pass ell"):
            isogenies(A)


@pytest.mark.slow
def test_the_primes_are_found_for_curves_whose_first_traces_agree():
    E = EllipticCurve([0, 0, 1, 468240736152891010, -148374586624464876247316957])
    assert isogenies((E, E.quadratic_twist(-32231467))).complete


def test_a_large_prime_is_answered_or_refused_at_once():
    assert not checked(product(*CONGRUENT), 997)
    assert not checked(product([0, 0, 1, -2174420, 1234136692], E37), 163, two_step=True)
    with pytest.raises(NotImplementedError, match="up to 200"):
        isogenies(product(E37, E37), 211)


@pytest.mark.slow
def test_published_gluings(reference):
    records = [record for record in reference("gluing_Q.json") if ZZ(record["ell"]).is_prime()]
    for record in records[::6]:
        found = checked(product(*record["elliptic_curves"]), record["ell"])
        curves = [phi.codomain_curve() for phi in found if not phi.is_split()]
        if record["curves"] is None:
            assert record["glues"] in (None, bool(curves))
            continue
        listed = [HyperellipticCurve(polynomial(QQ, f), polynomial(QQ, h)) for f, h in record["curves"]]
        assert all(any(is_isomorphic(C, X) for X in curves) for C in listed)
        assert not record["all"] or all(any(is_isomorphic(C, X) for C in listed) for X in curves)
