"""Surfaces and points as Sage's parents and elements."""

from itertools import product

import pytest
from sage.groups.generic import discrete_log, order_from_bounds, order_from_multiple
from sage.misc.persist import dumps, loads
from sage.misc.prandom import randrange
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve
from sage.structure.element import parent

from sage_dl import AbelianSurface, DivisorClass, EllipticProduct, is_isomorphic, isogenies, torsion_basis, weil_pairing
from sage_dl.examples import paper_example, split_example

from ..oracles import add, pairing, surface_weil_polynomial
from ..small_fields import all_classes, random_curve
from ..tiny_surfaces import KINDS, random_surface


def run_suite(value, capsys, *expected):
    SageTestSuite(value).run(verbose=True, raise_on_failure=True)
    report = capsys.readouterr().out
    assert all(f"_test_{name}" in report for name in ("category", "eq", "pickling", *expected))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [7, 9])
def test_sages_own_suites(kind, q, capsys):
    while not (found := isogenies(A := random_surface(q, kind), 2)):
        pass
    run_suite(A, capsys, "additive_associativity", "zero", "elements", "cardinality")
    for value in (A.random_element(), found[0], found[0].dual(), A.automorphisms()[-1]):
        run_suite(value, capsys, "new")
    run_suite(parent(found[0].dual() * found[0]), capsys, "elements")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [3, 25, 101])
def test_counts_orders_and_generic_functions(kind, q):
    for _ in range(3):
        A = random_surface(q, kind)
        assert A.frobenius_polynomial() == surface_weil_polynomial(A)
        P, Q, size = A.random_element(), A.random_element(), A.cardinality()
        assert P.parent() is A and P in A and add(P, Q) == P + Q and P - P == 0 == size * P
        assert P.order() == order_from_multiple(P, size, operation="+") == order_from_bounds(P, (1, size))
        k = randrange(P.order())
        assert discrete_log(k * P, P, operation="+") == k
        assert A(*P) == P == loads(dumps(P)) and hash(A(tuple(P))) == hash(P) and P[1] == tuple(P)[1]


def test_random_points_cover_the_group():
    A = AbelianSurface(curve := random_curve(GF(3), 6))
    assert {A.random_element() for _ in range(25 * A.cardinality())} == set(all_classes(curve))


def test_an_image_on_a_product_is_a_point():
    phi = split_example()
    zero, image = phi(phi.kernel_generators()[0]), phi((polygen(GF(13)), 4))
    assert zero == 0 and zero + zero == 0 and len(image + image) == 2
    assert image + image == tuple(2 * P for P in image) == image + tuple(image)
    assert {tuple(image): 1}[image] == 1 and image in phi.codomain()


def test_orders_in_characteristic_zero():
    x, K = polygen(QQ), QuadraticField(5)
    # Leprevost's curve with a rational point of order 29.
    A = AbelianSurface(HyperellipticCurve((2 * x - 1) * (2 * x**5 - x**4 - 4 * x**2 + 8 * x - 4)))
    assert A(x**2, 2 - 4 * x).order() == 29
    curve = HyperellipticCurve(x**5 + 25 * x**4 - 200 * x**3 + 560 * x**2 - 640 * x + 256)
    assert DivisorClass(curve, x - 4, 16 * K.gen()).order() == 5
    assert DivisorClass(HyperellipticCurve(x**5 + 4), x - 1, K.gen()).order() == Infinity
    E, F = EllipticCurve([0, -1, 1, 0, 0]), EllipticCurve([0, 0, 1, -1, 0])
    assert [EllipticProduct(E, F)(E(0, 0), Q).order() for Q in (0, F(0, 0))] == [5, Infinity]
    G = EllipticCurve([K.gen(), 1])
    assert EllipticProduct(G, base=QQ)(G(0, 1)).order() == G(0, 1).order() == Infinity
    assert EllipticProduct(E.change_ring(K), base=QQ)(E.change_ring(K)(0, 0)).order() == 5


@pytest.mark.slow
def test_an_order_over_a_field_too_large_to_count():
    p = 2**127 - 1
    x, T = polygen(GF(p)), polygen(ZZ)
    P = AbelianSurface(HyperellipticCurve(x**5 - x + 1))(x, 1)
    with pytest.raises(ValueError, match="frobenius="):
        P.order()
    A = AbelianSurface(HyperellipticCurve(x**5 + 1), frobenius=T**4 + p * p)
    assert A(x, 1).order() == 5 and A.cardinality() * A.random_element() == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q, N", [(3, 4), (5, 4), (7, 8), (5, 6)])
def test_the_pairing_at_even_orders(kind, q, N):
    while True:
        try:
            basis = torsion_basis(random_surface(q, kind), N, max_degree=4)
            break
        except ValueError as error:
            assert "needs an extension" in str(error)
    root = weil_pairing(basis[0], basis[2], N)
    assert root.multiplicative_order() == N
    for _ in range(40):
        u, v = ([randrange(N) for _ in basis] for _ in range(2))
        P, Q = (sum(c * B for c, B in zip(w, basis)) for w in (u, v))
        value = weil_pairing(P, Q, N)
        assert value == root ** (u[0] * v[2] + u[1] * v[3] - u[2] * v[0] - u[3] * v[1]) == pairing(P, Q, N)
        assert weil_pairing(2 * P, 2 * Q, N // 2) == value**2


def test_points_over_extensions_of_a_weil_restriction():
    E = EllipticCurve(GF(7**2), [GF(7**2).gen(), 1])
    W = EllipticProduct(E, base=GF(7))
    assert W(E.random_point()) in W
    for degree in (2, 3, 4):
        large = W.change_ring(GF(7**degree))
        P, Q = large.random_element(), W.random_element()
        assert large.cardinality() == E.cardinality(extension_degree=degree // (2 - degree % 2)) ** (2 - degree % 2)
        assert add(P, large(Q)) == P + Q and large(Q) == Q
        if degree != 3:
            assert large(tuple(P)) == P
    with pytest.raises(ValueError, match="not rational"):
        W(next(P for P in iter(large.random_element, None) if W.cardinality() * P))


def test_points_of_the_curve():
    x = polygen(GF(11))
    for curve in (HyperellipticCurve(x**6 + x + 3, x), HyperellipticCurve(x**5 + 1, x**2)):
        A, points = AbelianSurface(curve), [P for P in curve.points() if P[2]][:4]
        for P, Q, R in product(points, repeat=3):
            assert A(P, Q) + A(Q, R) == A(P, R) and (A(P, Q) == 0) == (P == Q)
    with pytest.raises(ValueError, match="one point of the curve"):
        AbelianSurface(HyperellipticCurve(x**6 + 1))(HyperellipticCurve(x**6 + 1)(0, 1))
    with pytest.raises(ValueError, match="another curve"):
        AbelianSurface(HyperellipticCurve(x**5 + x + 1))(HyperellipticCurve(x**5 + 1)(0, 1))


@pytest.mark.parametrize("kind", KINDS)
def test_automorphisms_form_a_group_of_maps(kind):
    for q in (3, 7, 9):
        A = random_surface(q, kind)
        group, P, Q = A.automorphisms(), A.random_element(), A.random_element()
        assert group[0](P) == P and -group[0] in group
        for f, g in zip(group[:4], group[::-1]):
            assert f.verify() and f(P + Q) == add(f(P), f(Q)) and (f * g)(P) == f(g(P))
            assert f * g in group and f * ~f == group[0] == f**0 and f**-2 == ~(f * f)


def test_products_are_told_from_their_twists():
    field = GF(13)
    E, F = EllipticCurve(field, [1, 2, 3, 4, 5]), EllipticCurve(field, [1, 0])
    moved = F.change_weierstrass_model(2, 3, 4, 5)
    answer, iso = is_isomorphic((E, F), (moved, E), certificate=True)
    P = iso.domain().random_element()
    assert answer and iso(P)[0].order() == P[1].order() and iso(P)[1] in (P[0], -P[0])
    assert not is_isomorphic((E, F), (E.quadratic_twist(2), F))
    assert not is_isomorphic((E, E), EllipticProduct(E.change_ring(GF(169)), base=field))


def test_the_homset_and_composites():
    phi = paper_example()
    A, three = AbelianSurface(phi.domain()), phi.post_compose(phi.dual())
    P = A.random_element()
    assert parent(phi).domain() == A and parent(phi).codomain() == AbelianSurface(phi.codomain())
    assert (three**0)(P) == P and (three**2)(P) == 9 * P and three == phi.dual().pre_compose(phi)
    assert repr(three).startswith("Composite isogeny of degree 81 = 9*9")
    with pytest.raises(TypeError, match="endomorphism"):
        phi**0
    with pytest.raises(ValueError, match="no inverse"):
        three**-1
    f = phi.domain_curve().hyperelliptic_polynomials()[0]
    _, iso = is_isomorphic(HyperellipticCurve(4 * f.reverse()), A, certificate=True)
    moved = phi * iso
    assert repr(moved).startswith("(3, 3)-isogeny") and moved(iso.inverse()(P)) == phi(P)
    assert not any(map(moved, moved.kernel_generators())) and moved.conic().is_smooth()
