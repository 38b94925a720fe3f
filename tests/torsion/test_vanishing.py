"""A map is called zero only with a proof, however unlucky the random points are."""

from itertools import product

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, EllipticProduct, isogenies
from sage_dl.construction.elliptic_maps import EllipticMap
from sage_dl.morphisms.surface_map import from_steps
from sage_dl.steps.matrix import MatrixStep
from sage_dl.surfaces.auxiliary import auxiliary_points
from sage_dl.surfaces.points import frobenius_image
from sage_dl.torsion import vanishing
from sage_dl.torsion.vanishing import vanishes

from ..tiny_surfaces import KINDS, random_surface

pytestmark = pytest.mark.filterwarnings("error:two maps are taken for equal")

E = EllipticCurve(GF(7), [1, 0])
SQUARE = EllipticProduct(E, E)


def points_tried(surface, bound):
    tried = []
    assert vanishes(surface, bound, lambda *point: not tried.append(point))
    return tried


def orbits(surface, tried):
    """Return all the points that a map kills with these."""
    found = set()
    for extension, P in tried:
        while P not in found:
            found |= {P, surface.over(extension).negate(P)}
            P = frobenius_image(extension, P)
    return found


@pytest.mark.parametrize("n", [2, 8, 16, 48])
def test_the_torsion_is_just_more_than_a_map_can_kill(unlucky, n):
    # Frobenius squares to -7, so these orders are the first to come. Its own bound is 7.
    square = SQUARE._surface
    assert not vanishes(square, n * n, lambda extension, P: square.over(extension).multiple(n, P) is None)
    frobenius = EllipticMap.with_kernel(square.cubics[0], GF(7)["x"].one(), power=7)
    assert n * from_steps([MatrixStep.diagonal(square, frobenius, frobenius)]) != 0


def test_the_points_tried_span_that_torsion(unlucky):
    square = SQUARE._surface
    tried = [point for point in points_tried(square, 16**2) if point[1]]
    for basis, N, ell in ((tried[:4], 16, 2), (tried[4:], 3, 3)):
        large, points = square.over(basis[0][0]), [P for _, P in basis]
        assert len({large.combination(c, points) for c in product(range(0, N, N // ell), repeat=4)}) == ell**4


def test_a_map_that_kills_every_point_of_the_field_tried(monkeypatch):
    monkeypatch.setattr(vanishing, "auxiliary_points", lambda surface, size: auxiliary_points(surface, 7**4))
    A = AbelianSurface(polygen(GF(7)) ** 5 - polygen(GF(7)))
    phi, pi = isogenies(A, 2)[0], A.frobenius_endomorphism()
    assert phi * pi**4 != phi


@pytest.mark.parametrize("kind", KINDS)
def test_the_points_of_the_curve_are_more_than_a_map_can_kill(kind, monkeypatch):
    # The field has 3^6 elements, so random abscissae are often conjugate, or lie in a subfield.
    monkeypatch.setattr(vanishing, "_SPARE_BITS", 4)
    monkeypatch.setattr(vanishing, "_FEW_POINTS", 100)
    surface, bound = random_surface(3, kind)._surface, 32
    tried = points_tried(surface, bound)
    if kind == "Jacobian":
        assert len(orbits(surface, tried)) > 8 * bound
    else:
        assert all(len(orbits(surface, tried[factor::2])) >= bound for factor in (0, 1))


@pytest.mark.parametrize("factor", [0, 1])
def test_both_factors_are_tried(factor):
    """These are the two projections."""
    square = SQUARE._surface
    assert not vanishes(square, 1, lambda extension, P: not square.over(extension).splitting.components(P)[factor])


def test_a_bound_of_zero_on_a_curve_with_no_point_to_try():
    assert points_tried(AbelianSurface(polygen(GF(5)) ** 5 - polygen(GF(5)))._surface, 0)


def test_over_a_function_field_each_point_has_a_new_abscissa():
    t = FunctionField(GF(5), "t").gen()
    surface = AbelianSurface(polygen(t.parent()) ** 5 + t * polygen(t.parent()) + 1)._surface
    tried = points_tried(surface, 2)
    assert len({extension.descend_form(P[0]) for extension, P in tried}) > 4 * 2


def test_without_a_count_the_points_of_the_curve_decide(monkeypatch):
    monkeypatch.setattr(vanishing, "frobenius_if_cheap", lambda surface: None)
    surface = random_surface(1009, "Jacobian")._surface
    assert len(orbits(surface, points_tried(surface, 100))) > 8 * 100


def test_what_is_not_proved_says_so():
    x = polygen(GF(2**61 - 1))
    surface = AbelianSurface(x**5 + 3 * x + 1)._surface
    with pytest.warns(UserWarning, match="m of 11 bits, which is out of reach"):
        assert points_tried(surface, 2**20)
    assert not vanishes(surface, 2**20, lambda extension, P: surface.over(extension).multiple(2**10, P) is None)


def test_too_little_torsion_proves_nothing(unlucky, monkeypatch):
    monkeypatch.setattr(vanishing, "largest_torsion_degree", lambda field: 2)
    monkeypatch.setattr(vanishing, "_MOST_POINTS", 0)
    assert points_tried(SQUARE._surface, 8**2 - 1)
    with pytest.warns(UserWarning, match="out of reach"):
        points_tried(SQUARE._surface, 8**2)
