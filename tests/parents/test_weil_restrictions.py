"""Weil restrictions and their base changes, against Sage's own elliptic curves. A round trip hides swapped factors."""

from math import lcm

import pytest
from sage.categories.homset import End
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DLIsogeny, EllipticProduct, is_isomorphic, isogenies, isogeny_class, torsion_basis, weil_pairing

from ..oracles import add, pairing, surface_weil_polynomial
from ..tiny_surfaces import check_isogeny
from .test_theta_coordinates import HADAMARD, squared

x = polygen(QQ)


def restriction(p):
    """Return one with all of its 2-torsion over the quadratic field, so that it has isogenies."""
    L = GF(p * p, "b")
    e, f = L.gen(), L.gen() + L(GF(p).random_element() or 1)
    return EllipticProduct(EllipticCurve(L, [0, -e - f, 0, e * f, 0]), base=GF(p))


def carried(A, target):
    return A.automorphisms()[0].change_ring(target).domain()


def over_Q():
    s = QuadraticField(2, "s").gen()
    return EllipticProduct(EllipticCurve([0, -1 - s, 0, s, 0]), base=QQ)


SURFACES = {
    "itself": lambda: restriction(11),
    "over the factors' field": lambda: restriction(7).change_ring(GF(49, "b")),
    "over another field of that size": lambda: restriction(7).change_ring(GF(49, "c", modulus=[1, 0, 1])),
    "over a cubic field": lambda: restriction(5).change_ring(GF(125, "c")),
    "up a tower": lambda: carried(carried(restriction(5), GF(25)), GF(625)),
    "at a split prime": lambda: carried(over_Q(), GF(17)),
    "at an inert prime": lambda: carried(over_Q(), GF(11)),
}


@pytest.fixture(params=SURFACES)
def A(request):
    return SURFACES[request.param]()


def pair_on(A):
    """Return a rational point as a pair of Sage's points, made without the package."""
    first, second = A.factors()
    P, q = first.random_point(), A.base_ring().order()
    return P, second.random_point() if first.base_ring() is A.base_ring() else second([c**q for c in P])


def test_the_group(A):
    assert A.frobenius_polynomial() == surface_weil_polynomial(A)
    stored = loads(dumps(A))
    assert stored == A and stored.factors() == A.factors()
    for _ in range(4):
        P, Q = pair_on(A), pair_on(A)
        D, E = A(*P), A(*Q)
        assert tuple(D) == P == tuple(loads(dumps(D))) and tuple(D + E) == add(D, Q)
        assert tuple(5 * D) == tuple(5 * R for R in P) and D.order() == lcm(*(int(R.order()) for R in P))


def test_torsion_and_pairings(A):
    for N in (2, 4):
        basis = torsion_basis(A, N)
        assert all(weil_pairing(P, Q, N) == pairing(P, Q, N) for P in basis for Q in basis)
        assert pairing(basis[0], basis[2], N).multiplicative_order() == N
        assert A.frobenius_matrix(N).charpoly().list() == [c % N for c in surface_weil_polynomial(A)]


def check_theta(A, P, Q):
    theta = A.theta_structure()
    for other in (theta, loads(dumps(theta))):
        left = HADAMARD * vector(other(P + Q)).pairwise_product(vector(other(P - Q)))
        right = squared(other(P)).pairwise_product(squared(other(Q)))
        assert matrix([left.pairwise_product(squared(other(0 * P))), right]).rank() == (1 if right else 0)


def test_theta_coordinates(A):
    check_theta(A, A(*pair_on(A)), A(*pair_on(A)))


def test_theta_coordinates_where_a_tower_and_its_composite_choose_different_roots():
    L = GF(1009**2, "b")
    W = EllipticProduct(EllipticCurve([L.gen(), 1]), base=GF(1009))
    check_theta(W, W(*pair_on(W)), W(*pair_on(W)))


def test_isogenies(A):
    found = isogenies(A, 2)
    is_split = A.factors()[0].base_ring() is A.base_ring()
    if is_split:
        plain = EllipticProduct(*A.factors())
        assert is_isomorphic(A, plain) and len(A.automorphisms()) == len(plain.automorphisms())
        assert sorted(phi.is_split() for phi in found) == sorted(phi.is_split() for phi in isogenies(plain, 2))
    assert found
    for phi in (found[0], found[-1]):
        check_isogeny(phi)
        P, larger = pair_on(A), A.base_ring().extension(2, "d")
        assert loads(dumps(phi))(P) == phi(P)
        if larger.has_coerce_map_from(A.base_ring()):
            psi = phi.change_ring(larger)
            assert psi.domain() == A.change_ring(larger) and phi(psi.domain()(A(*P))) == phi(P)
            assert psi(A(*P)) == phi(P) and (not is_split or psi(P) == phi(P))


def test_a_base_change_keeps_the_order_of_the_factors():
    for K in (QuadraticField(2, "s"), QuadraticField(-3, "s"), NumberField(x * x - x - 1, "s")):
        E = EllipticCurve(K, [-25, 0])
        W, T, pair = EllipticProduct(E, base=QQ), [E(0, 0), E(5, 0)], (E(-4, 6), E(0))
        phi = DLIsogeny(W, [T, T[::-1]])
        for target in (K, QQ.hom(K)):
            psi = phi.change_ring(target)
            assert psi.domain() == W.change_ring(K) and psi(pair) == phi(pair) != phi(pair[::-1])
            assert psi.action_on_differentials() == phi.action_on_differentials()


def test_split_factors_go_where_their_field_goes():
    W = over_Q()
    K = W.factors()[0].base_ring()
    split, primes = carried(W, K), K.primes_above(17)
    for place in (K.hom([-K.gen()]), *(K.residue_field(prime) for prime in primes)):
        expected = [[place(a) for a in E.a_invariants()] for E in W.factors()]
        assert [list(E.a_invariants()) for E in carried(split, place).factors()] == expected
    assert carried(split, K.hom([-K.gen()])) != split == W.change_ring(K)


def test_covers_follow_the_factors():
    C = HyperellipticCurve((x * x + 2) * (x * x + x + 2) * (x * x + 5 * x + 2))
    phi = DLIsogeny(C, [(x * x + 2, 0), (x * x + x + 2, 0)])
    K = phi.elliptic_factors()[0].base_ring()
    psi = phi.change_ring(K)
    assert K.degree() == 2 and psi.elliptic_factors() == phi.elliptic_factors()
    assert [c.rational_maps() for c in psi.covers()] == [c.rational_maps() for c in phi.covers()]


def test_a_restriction_that_splits_at_a_member_has_the_class_of_its_factors():
    k = FunctionField(QQ, "t")
    w = k.extension(polygen(k) ** 2 - k.gen(), "w").gen()
    curves = EllipticCurve([0, -1, 1, -10, -20]), EllipticCurve([0, 0, 1, -1, 0])
    family = EllipticCurve([(a + b) / 2 + w * (a - b) / 2 for a, b in zip(*(E.a_invariants() for E in curves))])
    W = EllipticProduct(family, base=k)
    A = End(W).identity().change_ring({k.gen(): 1}).domain()
    K = isogeny_class(A)
    assert A.factors() == curves and K.complete and len(K) == 3 and K[0] == A
    assert (EllipticCurve([0, -1, 1, 0, 0]), curves[1]) in K and K.isogeny(0, 1).verify()


def test_pairings_over_a_large_field():
    p = 2**61 - 1
    L = GF(p * p, "i", modulus=[1, 0, 1])
    E = EllipticCurve(L, [(1 + L.gen()) ** 4, 0])
    A, W = EllipticProduct(E, E), EllipticProduct(E, base=GF(p))
    P, Q, R = A(*pair_on(A)), A(*pair_on(A)), W(*pair_on(W))
    assert weil_pairing(P, Q, p + 1) == pairing(P, Q, p + 1) != 1
    assert tuple(p // 3 * R) == tuple(p // 3 * S for S in R)
    E = EllipticCurve(L, [0, 0, (1 + L.gen()) ** 3, 0, 0])
    W, (_, *points) = EllipticProduct(E, base=GF(p)), E(0).division_points(3)
    values = [(weil_pairing(W(points[0]), W(S), 3), pairing(W(points[0]), W(S), 3)) for S in points]
    assert all(ours == sage for ours, sage in values) and len(set(values)) == 3
