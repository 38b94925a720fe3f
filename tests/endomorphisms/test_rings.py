"""Lattices of maps over Q and number fields, against published rings and the group law modulo primes."""

import os
from itertools import islice

import pytest
from sage.categories.homset import End, Hom
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.misc.sage_unittest import TestSuite
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.sets.primes import Primes

from sage_dl import AbelianSurface, EllipticProduct, isogenies

from ..records import rational_curve

TestSuite.__test__ = False
x, s, i = polygen(QQ), QuadraticField(2, "s").gen(), QuadraticField(-1, "i").gen()
LEVEL_23, LEVEL_67 = x.parent()([-7, 10, -11, 2, 2, -8, 1]), x.parent()([1, -4, 2, -2, 1, 2, 1])
E11, E11B, E37, E32, E27 = map(
    EllipticCurve, ([0, -1, 1, 0, 0], [0, -1, 1, -10, -20], [0, 0, 1, -1, 0], [-1, 0], [0, 0, 1, 0, 0])
)


def restriction(*a_invariants):
    return EllipticProduct(EllipticCurve(list(a_invariants)), base=QQ)


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


# A surface; its ring's algebra and index; then the degree of the field of the geometric ring, its algebra and index.
CASES = [
    (x**5 - x + 1, "Q", 1, 1, "Q", 1),
    (LEVEL_23, "RM", 1, 1, "RM", 1),
    (x**5 + x**4 - 2 * x**3 - x**2 + x, "Q", 1, 2, "Q x Q", 2),
    (x**6 + 3 * x**4 - 2, "Q x Q", 2, 2, "CM x Q", 4),
    (x**6 + x**4 + x**2 + 1, "M_2(Q)", 4, 1, "M_2(Q)", 4),
    # Galois has elements of order 3 and of order 4 on these two.
    (x**5 + x**4 - 3 * x**3 - 4 * x**2 - x, "CM", 1, 3, "M_2(Q)", 3),
    (x**5 + 1, "Q", 1, 4, "CM", 1),
    slow(24 * x**5 + 36 * x**4 - 4 * x**3 - 12 * x**2 + 1, "Q", 1, 8, "QM", 6),
    slow(x**5 - x, "CM", 1, 4, "M_2(CM)", 1),
    ((E11, E11B), "M_2(Q)", 5, 1, "M_2(Q)", 5),
    ((E32, E27), "Q x Q", 1, 4, "CM x CM", 1),
    (restriction(s, 1), "Q", 1, 2, "Q x Q", 1),
    (restriction(0, 4, 0, 2 + 2 * s, 0), "Q", 1, 4, "M_2(Q)", 2),
    slow(restriction(2 + i, 0), "CM", 1, 8, "M_2(CM)", 1),
    (
        polygen(s.parent()) ** 6 + s * polygen(s.parent()) ** 4 + 3 * polygen(s.parent()) ** 2 + 1,
        "Q x Q",
        2,
        2,
        "Q x Q",
        2,
    ),
    ((E32.change_ring(i.parent()), E37.change_ring(i.parent())), "CM x Q", 1, 2, "CM x Q", 1),
]


def reductions(maps):
    """Yield the maps modulo primes of degree 1 at which they all reduce."""
    field = maps[0].domain().base_ring()
    for p in islice(Primes(), 5, None):
        equation = x - 1 if field is QQ else field.polynomial()
        if equation.discriminant() % p and equation.roots(GF(p)):
            residues = GF(p) if field is QQ else field.residue_field(field.primes_above(p)[0])
            try:
                yield [f.change_ring(residues) for f in maps]
            except ValueError as refusal:
                assert "bad reduction" in str(refusal) or "degenerate" in str(refusal)


def assert_acts_as_its_table(R):
    """Modulo a prime, the generators are additive, compose as their coordinates say, and commute with Frobenius."""
    gens = R.gens()
    reduced = next(reductions(gens))
    B = AbelianSurface(reduced[0].domain())
    P, Q = B.random_element(), B.random_element()
    images = [f(P) for f in reduced]
    for (f, small), (g, other) in zip(zip(gens, reduced), zip(gens[::-1], reduced[::-1])):
        assert f.verify() and small(P + Q) == small(P) + small(Q)
        assert small.dual()(other(P)) == sum(n * image for n, image in zip(R.coordinates(f.dual() * g), images))
        assert sum(n * (small**k)(P) for k, n in enumerate(f.characteristic_polynomial())) == 0
    assert loads(dumps(gens)) == gens


@pytest.mark.parametrize(("surface", "algebra", "index", "degree", "geometric", "geometric_index"), CASES)
def test_rings_of_every_kind(surface, algebra, index, degree, geometric, geometric_index):
    A = AbelianSurface(surface)
    R, S = A.endomorphism_ring(), A.endomorphism_ring(geometric=True)
    assert End(A) == R and R.complete and S.complete
    assert (R.algebra_type(), R.index()) == (algebra, index)
    assert (S.domain().base_ring().absolute_degree(), S.algebra_type(), S.index()) == (
        degree,
        geometric,
        geometric_index,
    )
    assert_acts_as_its_table(R)
    assert_acts_as_its_table(S)


def test_a_map_is_additive_on_every_point_of_a_reduction():
    _, unit = AbelianSurface(LEVEL_67).endomorphism_ring().gens()
    small = unit.change_ring(GF(5))
    points = list(AbelianSurface(small.domain()))
    table = {P: small(P) for P in points}
    assert len(set(table.values())) == len(points) and all(table[table[P]] == table[P] + P for P in points)
    assert all(table[P + Q] == table[P] + table[Q] for P in points for Q in points[:4])
    matrix_of = small.matrix(2)
    assert matrix_of.charpoly() == unit.characteristic_polynomial().change_ring(matrix_of.base_ring())


def test_points_over_q_and_its_extensions():
    A = AbelianSurface(LEVEL_67)
    _, unit = A.endomorphism_ring().gens()
    C, K = A.curve(), QuadraticField(LEVEL_67(2), "r")
    D, E = A(C(0, 1), C(1, -1)), A.change_ring(K)((x - 2) * x, 1 + (K.gen() - 1) * polygen(K) / 2)
    assert unit(D) in A and unit(unit(D)) == unit(D) + D
    assert unit(unit(E)) == unit(E) + E and unit.change_ring(K)(E) == unit(E)


@pytest.mark.parametrize(
    "surface", [LEVEL_67(10**30 * x + 10**20 + 7) * (10**20 + 39), LEVEL_67(x / 7 + 1).reverse(6) / 11]
)
def test_the_ring_does_not_depend_on_the_model(surface):
    R = AbelianSurface(surface).endomorphism_ring()
    assert str(R).endswith(": the maximal order of Q(sqrt(5))") and R.gram_matrix() == matrix([[4, 2], [2, 6]])
    assert_acts_as_its_table(R)


@pytest.mark.parametrize(
    ("first", "second", "rank"),
    [
        (LEVEL_23, LEVEL_67, 0),
        (LEVEL_67, -LEVEL_67, 0),
        ((E11, E37), (E11B, E32), 1),
        ((E11, E37), (E11B, E11), 2),
        ((E32, E37), (E32, E11), 1),
        (x**6 + 1, (EllipticCurve([0, 1]), E37), 2),
        (restriction(s - s - 1, 0), (E32, E11), 1),
        # Over Q(i) the common factor has twice as many maps.
        ([E.change_ring(i.parent()) for E in (E32, E37)], [E.change_ring(i.parent()) for E in (E32, E11)], 2),
        ([E.change_ring(i.parent()) for E in (E32, E37)], [E.change_ring(i.parent()) for E in (E11, E37)], 1),
    ],
)
def test_maps_between_surfaces_that_are_not_isogenous(first, second, rank):
    H = Hom(AbelianSurface(first), AbelianSurface(second))
    assert H.complete and H.rank() == rank and H.coordinates(H.zero()) == 0
    for f in H.gens():
        [small] = next(reductions([f]))
        B = AbelianSurface(small.domain())
        P, Q = B.random_element(), B.random_element()
        assert f.degree() == 0 and f != 0 and f.verify() and small(P + Q) == small(P) + small(Q)


def test_the_isogenies_of_the_search_have_coordinates():
    C = rational_curve([[0, 0, 0, 0, -1, 0, 1], [1, 1]])
    phi = isogenies(C, 3)[0]
    H = phi.parent()
    [f] = H.gens()
    assert H.complete and phi in (f, -f) and f.ell() == 3 and abs(H.coordinates(5 * phi)[0]) == 5
    small, theirs = next(reductions([f * H.coordinates(phi)[0], phi]))
    D = AbelianSurface(small.domain()).random_element()
    assert small(D) == theirs(D)


def test_sages_own_tests():
    R = AbelianSurface(LEVEL_67).endomorphism_ring()
    TestSuite(R).run(raise_on_failure=True)
    TestSuite(R.gens()[1]).run(raise_on_failure=True)


def test_a_field_past_the_limit_is_refused():
    K = NumberField(x**13 - 2, "a")
    with pytest.raises(NotImplementedError, match="need a field of degree 52, above the limit of 48"):
        AbelianSurface(polygen(K) ** 5 + 1).endomorphism_ring(geometric=True)


# The 12 Sato-Tate groups over Q that the reference data lacks: curves of Fite, Kedlaya, Rotger and Sutherland, each
# with the order of its group of components and its geometric rank.
OTHER_GROUPS = {
    "C_{2,1}": (x**6 + 1, 2, 8),
    "E_2": (x**6 + x**5 + 3 * x**4 + 3 * x**2 - x + 1, 2, 4),
    "F_{a,b}": (x**6 + 3 * x**4 + x**2 - 1, 4, 4),
    "D_{2,1}": (x**5 + x, 4, 8),
    "J(E_3)": (x**6 + x**3 + 4, 6, 4),
    "J(C_4)": (x**6 + x**5 - 5 * x**4 - 5 * x**2 - x + 1, 8, 8),
    "J(D_2)": (x**5 + 9 * x, 8, 8),
    "D_{4,2}": (x**6 + x**5 + 10 * x**3 + 5 * x**2 + x - 2, 8, 8),
    "D_{6,1}": (x**6 + 6 * x**5 - 30 * x**4 - 40 * x**3 + 60 * x**2 + 24 * x - 8, 12, 8),
    "J(D_4)": (x**5 + 3 * x, 16, 8),
    "J(T)": (x**6 + 6 * x**5 - 20 * x**4 + 20 * x**3 - 20 * x**2 - 8 * x + 8, 24, 8),
    "O_1": (x**6 + 7 * x**5 + 10 * x**4 + 10 * x**3 + 15 * x**2 + 17 * x + 4, 24, 8),
}


@pytest.mark.slow
@pytest.mark.parametrize("group", list(OTHER_GROUPS)[: None if os.environ.get("SAGE_DL_WHOLE") else 5])
def test_the_other_sato_tate_groups(group):
    F, degree, rank = OTHER_GROUPS[group]
    S = AbelianSurface(F).endomorphism_ring(geometric=True)
    assert (S.domain().base_ring().degree(), S.rank()) == (degree, rank)


@pytest.mark.slow
def test_published_rings(reference):
    whole = os.environ.get("SAGE_DL_WHOLE")
    for number, record in enumerate(reference("endomorphisms_Q.json")):
        A = AbelianSurface(rational_curve(record["curve"]))
        gens = A.endomorphism_ring().gens()
        traces = matrix(QQ, [[(f * g).trace() / 2 for f in gens] for g in gens])
        assert End(A).rank() == record["rank"], record
        assert (traces.det() if len(gens) > 1 else ZZ(1)) == record["discriminant"], record
        if whole or (number % 3 == 0 and record["field_degree"] <= 24):
            S = A.endomorphism_ring(geometric=True)
            found = S.rank(), S.domain().base_ring().absolute_degree()
            assert found == (record["geometric_rank"], record["field_degree"]), record
