from collections import Counter
from itertools import combinations

import pytest
from sage.libs.pari.all import pari
from sage.misc.prandom import choice, random
from sage.misc.randstate import seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, torsion_basis, weil_pairing
from sage_dl.surfaces.jacobian import Jacobian
from sage_dl.surfaces.point_count import frobenius_polynomial

from ..small_fields import frobenius, random_curve
from ..supersingular import supersingular_curve
from ..tiny_surfaces import KINDS, random_surface


def curve(field, coefficients):
    return HyperellipticCurve(field["x"](coefficients))


def assert_symplectic_over_smallest_field(basis, ell):
    zeta = weil_pairing(basis[0], basis[2], ell)
    assert zeta != 1
    for i, j in combinations(range(4), 2):
        assert weil_pairing(basis[i], basis[j], ell) == (zeta if j == i + 2 else 1)
    base, field = basis[0].curve().base_ring(), basis[0].base_ring()
    degree = field.degree() // base.degree()
    coordinates = [c for D in basis for polynomial in D.triple()[:2] for c in polynomial]
    for prime in ZZ(degree).prime_divisors():
        assert any(c ** (base.order() ** (degree // prime)) != c for c in coordinates)


@pytest.mark.slow
@pytest.mark.parametrize("q, ell, count", [(3, 5, 6), (5, 3, 12), (7, 3, 12), (9, 5, 2), (25, 3, 5), (11, 5, 4)])
def test_basis_on_random_curves(q, ell, count):
    for i in range(count):
        C = random_curve(GF(q, "a"), 5 + i % 2, h_degree=i % 3 - 1)
        assert_symplectic_over_smallest_field(torsion_basis(C, ell), ell)


@pytest.mark.parametrize(
    "q, coefficients, ell",
    [
        (53, [1, 0, 0, 0, 0, 0, 1], 3),  # (Z/54)^2 over the prime field
        (11, [1, 0, 0, 0, 0, 1], 5),  # one Jordan block
        (49, [0, -1, 0, 0, 0, 1], 3),  # Frobenius is a scalar
        (3, [0, -1, 0, 0, 0, 1], 7),
        (19, [1, 0, 0, 0, 0, 1], 5),
    ],
)
def test_basis_with_repeated_factors(q, coefficients, ell):
    assert_symplectic_over_smallest_field(torsion_basis(curve(GF(q, "a"), coefficients), ell), ell)


@pytest.mark.parametrize("q", [100003, 2**61 - 1, 5**8, 1000003**2])
def test_three_torsion_with_no_point_count(q):
    field = GF(q, "a")
    for C in (random_curve(field, 6), curve(field, [4, 0, 0, 0, 0, 0, 1])):
        assert_symplectic_over_smallest_field(torsion_basis(C, 3), 3)


@pytest.mark.parametrize("q", [3, 5, 7, 9, 13, 25, 27])
def test_point_count_against_enumeration(q):
    for i in range(8):
        C = random_curve(GF(q, "a"), 5 + i % 2, h_degree=i % 3 - 1)
        assert frobenius_polynomial(Jacobian.of(C)).list() == frobenius(C)


@pytest.mark.parametrize("p", [211, 227, 239, 241, 359])
def test_point_count_against_pari(p):
    special = [[1, 0, 0, 0, 0, 0, 1], [0, -1, 0, 0, 0, 1], [1, 0, 0, 0, 0, 1]]
    for C in [curve(GF(p), c) for c in special] + [random_curve(GF(p), 5 + i % 2) for i in range(10)]:
        expected = pari.hyperellcharpoly(C.hyperelliptic_polynomials()[0])
        assert pari(frobenius_polynomial(Jacobian.of(C))) == expected


def test_a_given_frobenius_reaches_a_large_field():
    p = 2**127 - 1
    T = ZZ["T"].gen()
    with pytest.raises(ValueError, match=r"cannot count points.*frobenius="):
        torsion_basis(curve(GF(p), [3, -1, 0, 0, 0, 1]), 43)
    C = curve(GF(p), [0, -1, 0, 0, 0, 1])  # supersingular, as p = 7 mod 8
    assert_symplectic_over_smallest_field(torsion_basis(C, 43, frobenius=(T**2 + p) ** 2), 43)


@pytest.mark.slow
@pytest.mark.parametrize(
    "q, coefficients", [(3, [0, -1, 0, 0, 0, 1]), (3, [1, 2, 0, 0, 0, 1]), (5, [1, 0, 0, 0, 0, 0, 1])]
)
def test_every_other_polynomial_is_refused(q, coefficients):
    C = curve(GF(q), coefficients)
    true = frobenius(C)
    for a in range(-4, 5):
        for b in range(-2 * q, 4 * q):
            claimed = [q * q, a * q, b, a, 1]
            if claimed != true:
                with pytest.raises(ValueError, match=r"no Weil polynomial|not the Frobenius polynomial"):
                    torsion_basis(C, 7, frobenius=claimed)


def test_a_wrong_polynomial_that_kills_every_point_is_refused():
    T = ZZ["T"].gen()
    C = curve(GF(49, "a"), [0, -1, 0, 0, 0, 1])
    assert frobenius(C) == ((T + 7) ** 4).list()
    with pytest.raises(ValueError, match="not the Frobenius polynomial"):
        torsion_basis(C, 3, frobenius=(T + 7) ** 2 * (T**2 + T + 49))
    with pytest.raises(ValueError, match="quadratic twist"):
        torsion_basis(C, 3, frobenius=(T - 7) ** 4)


def test_bad_input():
    C = curve(GF(11), [1, 0, 0, 0, 0, 1])
    for ell, error, message in [
        (1, ValueError, "at least 2"),
        (2**200, ValueError, "above the limit of 200"),
        (11, ValueError, "characteristic"),
        (1009, ValueError, "limit of 1000"),
        (-3, ValueError, "positive"),
        (3.0, TypeError, "integer"),
    ]:
        with pytest.raises(error, match=message):
            torsion_basis(C, ell)
    with pytest.raises(ValueError, match="pass max_degree=5"):
        torsion_basis(C, 5, max_degree=4)
    with pytest.raises(TypeError, match="integer polynomial"):
        torsion_basis(C, 5, frobenius=GF(5)["x"](frobenius(C)))
    with pytest.raises(NotImplementedError, match="finite fields"):
        torsion_basis(curve(QQ, [1, 0, 0, 0, 0, 1]), 3)


@pytest.mark.parametrize("p", [13, 1009, 100003])
def test_the_basis_is_reproducible_and_leaves_the_random_state(p):
    C = curve(GF(p), [1, 1, 0, 2, 0, 1])
    with seed(1):
        expected = random(), pari.getrand()
    with seed(1):
        state = pari.getrand()
        first = torsion_basis(C, 3)
        assert (random(), pari.getrand()) == (expected[0], state)
    with seed(2):
        assert torsion_basis(C, 3) == first


@pytest.mark.parametrize("kind", KINDS)
def test_bases_of_composite_order(kind):
    tried = Counter()
    while len(tried) < 5:
        A, N = random_surface(choice((7, 11, 13, 17)), kind), choice([N for N in (2, 4, 6, 8, 9) if not tried[N]])
        try:
            basis = torsion_basis(A, N, max_degree=6)
        except ValueError as error:
            assert "needs an extension" in str(error)
            continue
        tried[N] += 1
        root = weil_pairing(basis[0], basis[2], N)
        assert root.multiplicative_order() == N and all(P.order() == N for P in basis)
        assert [weil_pairing(P, Q, N) for P, Q in combinations(basis, 2)] == [1, root, 1, 1, root, 1]
        M = A.frobenius_matrix(N)
        assert M.lift().charpoly().change_ring(M.base_ring()) == A.frobenius_polynomial().change_ring(M.base_ring())
        degree = basis[0].base_ring().degree()
        assert [d for d in range(1, degree + 1) if M**d == 1] == [degree]


@pytest.mark.parametrize("N", [3**20, 2**61])
def test_bases_of_large_order_need_no_count(N):
    C = supersingular_curve(N)
    P1, P2, Q1, Q2 = torsion_basis(C, N)
    root = weil_pairing(P1, Q1, N)
    assert root**N == 1 != root ** (N // ZZ(N).radical())
    assert (weil_pairing(P2, Q2, N), weil_pairing(P1, P2, N), weil_pairing(P1 + P2, Q1 - Q2, N)) == (root, 1, 1)


def test_a_scalar_frobenius_is_told_from_its_twist_and_from_an_ordinary_one():
    C = supersingular_curve(2**40)
    field, T = C.base_ring(), ZZ["x"].gen()
    f, p = C.hyperelliptic_polynomials()[0], field.characteristic()
    nonsquare = next(c for c in (field.gen() + i for i in range(99)) if not c.is_square())
    assert AbelianSurface(C).frobenius_polynomial() == (T + p) ** 4
    assert AbelianSurface(HyperellipticCurve(nonsquare * f)).frobenius_polynomial() == (T - p) ** 4
    with pytest.raises(ValueError, match="cannot count points"):
        AbelianSurface(HyperellipticCurve(f + 1)).cardinality()
