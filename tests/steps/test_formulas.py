"""Covers and rational maps, by substitution and against the images of points."""

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DLIsogeny, is_isomorphic, isogenies
from sage_dl.examples import paper_example, split_example

from ..families import bruin_flynn_testa
from ..tiny_surfaces import KINDS, random_surface

x = polygen(QQ)


def with_h(phi):
    """Return ``phi`` between models that have an ``h``, and another point at infinity."""
    C = phi.domain_curve()
    f, h = C.hyperelliptic_polynomials()
    t = f.parent().gen()
    F, h = (f + h * h / 4)(t + 1).reverse(6), t**3 + t + 1
    moved = phi * is_isomorphic(HyperellipticCurve(F - h * h / 4, h), C, certificate=True)[1]
    if phi.is_split() and phi.elliptic_factors()[0].base_ring() is C.base_ring():
        target = [E.change_weierstrass_model(2, 1, 1, 1) for E in reversed(phi.elliptic_factors())]
    elif phi.is_split():
        return moved
    else:
        f, old = phi.codomain_curve().hyperelliptic_polynomials()
        target = HyperellipticCurve(f + old * old / 4 - h * h / 4, h)
    return is_isomorphic(phi.codomain(), target, certificate=True)[1] * moved


def on_curve(curve, fractions):
    """Return the fractions as elements of the curve's function field."""
    f, h = curve.hyperelliptic_polynomials()
    line = f.parent().fraction_field()
    ring = PolynomialRing(line, "y").quotient(PolynomialRing(line, "y")([-f, h, 1]))

    def element(p):
        return sum((c * line.gen() ** i * ring.gen() ** j for (i, j), c in p.dict().items()), ring.zero())

    return [element(c.numerator()) * ~element(c.denominator()).lift()[0] for c in fractions]


def satisfies(E, X, Y):
    a1, a2, a3, a4, a6 = E.a_invariants()
    return Y * Y + a1 * X * Y + a3 * Y == X**3 + a2 * X * X + a4 * X + a6


def affine_points(curve, most=6):
    f, h = curve.hyperelliptic_polynomials()
    abscissae = map(curve.base_ring(), range(-12, 13))
    points = {(c, y): None for c in abscissae for y in f.parent()([-f(c), h(c), 1]).roots(multiplicities=False)}
    return [curve(*P) for P in points][:most]


def check_covers(phi):
    for index, cover in enumerate(phi.covers()):
        C, E = cover.domain(), cover.codomain()
        X, Y = cover.rational_maps()
        assert E is phi.elliptic_factors()[index] and satisfies(E, *on_curve(C, (X, Y)))
        assert cover.degree() == phi.ell() == max(X.numerator().degree(), X.denominator().degree())
        points = affine_points(C)
        for P, Q in zip(points, points[2:]):
            assert phi(AbelianSurface(C)(P, Q))[index] == cover(P) - cover(Q)
            assert not cover(P) or cover(P).xy() == (X(P[0], P[1]), Y(P[0], P[1]))


def check_rational_maps(phi, base=None):
    """Return at how many points the formulas were compared with the map."""
    C, maps = phi.domain_curve(), phi.rational_maps(base)
    if phi.is_split():
        C = phi.covers()[0].domain()
        assert all(satisfies(E, *on_curve(C, pair)) for E, pair in zip(phi.elliptic_factors(), maps))
        maps = [*maps[0], *maps[1]]
    else:
        a0, a1, b0, b1 = on_curve(C, maps)
        f, h = (PolynomialRing(a0.parent(), "X")(p.list()) for p in phi.codomain_curve().hyperelliptic_polynomials())
        b = f.parent()([b0, b1])
        assert not (b * b + h * b - f) % f.parent()([a0, a1, 1])
    h, compared = C.hyperelliptic_polynomials()[1], 0
    for P in affine_points(C):
        if all(c.denominator()(P[0], P[1]) for c in maps):
            first, second = phi(AbelianSurface(C)(P, C(P[0], -P[1] - h(P[0])) if base is None else C(*base[:2])))
            expected = [*first.xy(), *second.xy()] if phi.is_split() else [first[0], first[1], second[0], second[1]]
            assert [c(P[0], P[1]) for c in maps] == expected
            compared += 1
    return compared


def small_isogenies(q):
    """Yield isogenies from Jacobians with every kind of step: plain, dual, composite, and in two steps."""
    for kind in KINDS:
        A = random_surface(q, kind)
        found = [phi for ell in (2, 3) if q % ell for phi in isogenies(A, ell)[:2]]
        found += isogenies(A, 2, two_step=True)[:1]
        found += [psi * phi for phi in found[:1] for psi in isogenies(phi.codomain(), 2)[-1:]]
        yield from (psi for phi in found for psi in (phi, phi.dual()) if hasattr(psi.domain(), "curve"))


@pytest.mark.slow
@pytest.mark.parametrize("q", [3, 7, 13])
def test_formulas_over_small_fields(q):
    compared = 0
    for phi in small_isogenies(q):
        if phi.is_split():
            check_covers(phi)
        compared += check_rational_maps(phi)
    assert compared or q == 3


@pytest.mark.parametrize("example", [paper_example, split_example])
def test_formulas_in_the_users_coordinates(example):
    phi = with_h(example())
    assert check_rational_maps(phi) + check_rational_maps(phi, affine_points(phi.domain_curve())[0])
    if phi.is_split():
        check_covers(phi)
        assert loads(dumps(phi.covers())) == phi.covers()


def test_covers_of_a_chain_and_of_a_multiple():
    phi = split_example()
    for psi in isogenies(phi.domain(), 2)[:1]:
        check_covers(phi * psi.dual())
    assert [cover.degree() for cover in (phi * phi.dual() * phi).covers()] == [27, 27]


@pytest.mark.slow
@pytest.mark.parametrize("F", [x**6 + 3 * x**4 - x**2 + 1, x**5 + x**3 + 4 * x])
def test_covers_over_the_rationals(F):
    split = [phi for phi in isogenies(HyperellipticCurve(F), 2) if phi.is_split()]
    assert split
    for phi in split:
        check_covers(with_h(phi))
        check_rational_maps(phi)


def test_covers_of_a_family():
    t = QQ["t"].fraction_field().gen()
    z = polygen(t.parent())
    check_covers(
        DLIsogeny(HyperellipticCurve((z * z - 1) * (z * z - 4) * (z * z - t)), [(z * z - 1, 0), (z * z - 4, 0)])
    )


@pytest.mark.slow
def test_rational_maps_over_the_rationals():
    check_rational_maps(DLIsogeny(*bruin_flynn_testa(QQ, 2, -3, 5), model="minimal").dual())
    richelot = DLIsogeny(HyperellipticCurve(x * (x * x - 1) * (x * x + x + 18)), [(x, 0), (x * x - 1, 0)])
    assert check_rational_maps(richelot, (2, 12)) and check_rational_maps(richelot)


def test_a_base_point_over_an_extension():
    phi = DLIsogeny(HyperellipticCurve(x**5 - x**3 * 5 + 4 * x), [(x, 0), (x * x - 1, 0)])
    K = QuadraticField(120, "s")
    base = phi.domain_curve().change_ring(K)(3, K.gen())
    assert phi.rational_maps(base) == phi.change_ring(K).rational_maps(base)


def test_refusals():
    with pytest.raises(ValueError, match="codomain is a Jacobian"):
        paper_example().covers()
    with pytest.raises(ValueError, match="domain is a product"):
        split_example().dual().rational_maps()
    with pytest.raises(ValueError, match="not a point of the domain curve"):
        paper_example().rational_maps((0, 0))
    phi = DLIsogeny(*bruin_flynn_testa(GF(101), 2, -3, 5))
    with pytest.raises(NotImplementedError, match="ell up to 64, not 81"):
        ((phi.dual() * phi) ** 2).rational_maps()
