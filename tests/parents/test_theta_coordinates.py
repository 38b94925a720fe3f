"""Kummer and theta coordinates, against the published formulas."""

from itertools import product

import pytest
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, ThetaStructure

from ..oracles import absolute_invariants
from ..tiny_surfaces import KINDS, random_surface

HADAMARD = matrix([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]])


def squared(v):
    return HADAMARD * vector([c * c for c in v])


def test_kummer_coordinates_are_those_of_cassels_and_flynn():
    k = GF(101)
    F = polygen(k).parent()([3, 1, 4, 1, 5, 9, 4])
    C = HyperellipticCurve(F)
    points = [(c, F(c).sqrt()) for c in k if F(c).is_square()][:8]
    for (u, y), (v, z) in zip(points, points[1:]):
        polar = sum((2 * F[2 * i] + F[2 * i + 1] * (u + v)) * (u * v) ** i for i in range(4))
        D = AbelianSurface(C)(C(u, y), C(v, -z))
        assert D.kummer() == (1, u + v, u * v, (polar - 2 * y * z) / (u - v) ** 2)
    x, (u, y) = F.parent().gen(), points[1]
    assert AbelianSurface(C)(x - u, y + 2 * (x**3 - u**3)).kummer() == (0, 1, u, F[5] * u * u + 2 * F[6] * u**3 - 4 * y)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [3, 5, 7, 9, 101])
def test_theta_coordinates_obey_the_riemann_relations(q, kind):
    A = random_surface(q, kind)
    theta = A.theta_structure()
    null = theta.null_point()
    for _ in range(8):
        P, Q = A.random_element(), A.random_element()
        left = (HADAMARD * vector(theta(P + Q)).pairwise_product(vector(theta(P - Q)))).pairwise_product(squared(null))
        right = squared(theta(P)).pairwise_product(squared(theta(Q)))
        assert matrix([left, right]).rank() == (1 if right else 0)
        back = theta.point(theta(P))
        assert theta(back) == theta(P) and (kind != "Jacobian" or back in (P, -P))
    assert loads(dumps(theta))(P) == theta(P)


@pytest.mark.parametrize("kind", KINDS)
def test_a_null_point_gives_its_surface_back(kind):
    A = random_surface(103, kind)
    theta = A.theta_structure()
    for null in (theta.null_point(), HADAMARD * vector(theta.null_point())):
        again = ThetaStructure(null)
        assert matrix([again.null_point(), null]).rank() == 1
        if kind == "Jacobian":
            assert absolute_invariants(again.surface().curve()) == absolute_invariants(A.curve())
        else:
            assert len({E.j_invariant().minpoly() for E in (*again.surface().factors(), *A.factors())}) <= 2


@pytest.mark.slow
def test_every_null_point_over_a_tiny_field():
    k, surfaces = GF(7), 0
    for b, c, d in product([k(0), k(2)], k, k):
        null = (k(1), b, c, d)
        pairs = [(b, c * d), (c, b * d), (d, b * c)]
        even = [*squared(null), *(u + sign * v for u, v in pairs for sign in (1, -1))]
        if even.count(0) > 1:
            with pytest.raises(ValueError, match="degenerate"):
                ThetaStructure(null)
        else:
            assert hasattr(ThetaStructure(null).surface(), "curve") == all(even)
            surfaces += 1
    assert surfaces


def test_points_of_order_two_permute_and_negate():
    theta = ThetaStructure((1, 2, 5, 7))
    A = theta.surface()
    assert [theta.point(v).order() for v in ((2, 1, 7, 5), (5, 7, 1, 2), (1, -2, 5, -7), (1, 2, -5, -7))] == [2] * 4
    assert theta.point((1, 2, 5, 7)) == A.zero()


def test_over_the_rationals():
    x = polygen(QQ)
    A = AbelianSurface(HyperellipticCurve(x * (x * x - 1) * (x * x - 4)))
    theta, D = A.theta_structure(), A(x * x - 1, 0)
    assert theta.point(theta(D)) == D
    E = EllipticCurve([-25, 0])
    B = AbelianSurface((E, E))
    theta = B.theta_structure()
    a, b, c, d = theta.null_point()
    assert a * d == b * c and [P[0] for P in theta.point(theta((E(-4, 6), E(0, 0))))] == [-4, 0]
    with pytest.raises(ValueError, match="above the limit"):
        AbelianSurface(HyperellipticCurve(x**6 + x + 1)).theta_structure()
    with pytest.raises(TypeError, match="four elements"):
        ThetaStructure(("1", 2, 5, 7))


@pytest.mark.parametrize("kind", KINDS)
def test_points_over_other_fields(kind):
    A = random_surface(13, kind)
    theta = A.theta_structure()
    for degree in (2, 7):
        D = A.change_ring(GF(13**degree, "b")).random_element()
        assert theta(theta.point(theta(D))) == theta(D) and theta(0 * D)[0] in (0, 1)
