"""Rational torsion against published groups, Sage's on elliptic curves, and changes of model."""

from math import prod

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, EllipticProduct
from sage_dl.local import rational_torsion
from sage_dl.surfaces import group_law, points
from sage_dl.surfaces.point_count import frobenius_polynomial

x = QQ["x"].gen()
# X_1(13), X_1(16), X_1(18) and X_0(23), whose torsion is cuspidal, and a curve with six rational roots.
KNOWN = [
    (x**6 + 4 * x**5 + 6 * x**4 + 2 * x**3 + x**2 + 2 * x + 1, (19,)),
    (x * (x**2 + 1) * (x**2 + 2 * x - 1), (2, 10)),
    (x**6 + 2 * x**5 + 5 * x**4 + 10 * x**3 + 10 * x**2 + 4 * x + 1, (21,)),
    ((x**3 - x + 1) * (x**3 - 8 * x**2 + 3 * x - 7), (11,)),
    (x * (x - 1) * (x - 2) * (x - 5) * (x - 6), (2, 2, 2, 2)),
    (x**5 - x + 1, ()),
]


def checked_invariants(A):
    """Return the invariants, once the generators are seen to have their orders and to be independent."""
    T = A.torsion_subgroup()
    assert [g.element().order() for g in T.gens()] == list(T.generator_orders()) == list(T.invariants()[::-1])
    assert len({g.element() for g in T}) == prod(T.invariants())
    return T.invariants()


@pytest.mark.parametrize(("F", "invariants"), KNOWN)
def test_known_groups_on_small_and_large_models(F, invariants):
    a, b, c, d = 10**9 + 7, QQ(3) / 29, 31 * 37, -(10**7)
    moved = x.parent()(F((a * x + b) / (c * x + d)) * (c * x + d) ** 6) * QQ(41) ** 2 / 9
    h = x**3 / 3 + 1
    for curve in (F, [moved - h * h / 4, h]):
        assert checked_invariants(AbelianSurface(curve)) == invariants


# Curves of the LMFDB. A point of order 29 cannot be lifted from the first prime that is tried.
@pytest.mark.parametrize(
    ("f", "h", "invariants"),
    [
        ([1, 2, 0, -2, -1, -1], [0, 0, 1, 1], (29,)),
        ([2, 3, 1, 1, 0, -1], [1, 0, 0, 1], (28,)),
        ([0, -1, 1, 1, -1], [1, 0, 0, 1], (27,)),
        ([-5, 0, 7, 0, -3], [0, 1, 0, 1], (2, 2, 8)),
    ],
)
def test_points_of_large_and_of_prime_power_order(f, h, invariants):
    assert checked_invariants(AbelianSurface([f, h])) == invariants


def test_a_large_group_modulo_p_is_searched_through():
    """Nine points of the 3-part modulo 61 lift, and each to the point above it."""
    lifts = rational_torsion._Lifts(AbelianSurface(x**6 + 1)._surface, 61)
    count = int(frobenius_polynomial(lifts.reduced)(1))
    assert len(list(rational_torsion._primary_generators(lifts, count, 3, 81, []))) == 2
    sylow = rational_torsion._sylow_subgroup(lifts.reduced, count, 3)
    lifted = {P: D for P in sylow if P and (D := lifts.rational(P, 9))}
    assert len(lifted) == 8 and all(points.mapped(GF(61), D) == P for P, D in lifted.items())


def test_a_rational_point_is_not_taken_for_torsion_because_it_was_reconstructed(monkeypatch):
    lifts = rational_torsion._Lifts(AbelianSurface(x**5 - x + 1)._surface, 29)
    D = group_law.transport(lifts.change, ((QQ(-1), QQ(0), QQ(1)), (QQ(1), QQ(0), QQ(0), QQ(0))))
    monkeypatch.setattr(lifts, "_lifted_quadratic", lambda *_: [lifts._rings[-1](c / D[0][2]) for c in D[0][:2]])
    assert lifts.rational(points.mapped(GF(29), D), int(frobenius_polynomial(lifts.reduced)(1))) is None


def test_a_twist_keeps_the_points_of_order_two_alone():
    assert checked_invariants(AbelianSurface(7 * KNOWN[1][0])) == (2, 2)


def test_a_point_is_lost_with_too_low_a_bound_on_heights(monkeypatch):
    F = KNOWN[3][0]
    A = AbelianSurface(F(10**30 * x + 1))
    height = rational_torsion.torsion_height
    assert rational_torsion.rational_torsion(A._surface).orders == (11,)
    monkeypatch.setattr(rational_torsion, "torsion_height", lambda norm: height(norm) // 10)
    assert rational_torsion.rational_torsion(A._surface).orders == ()


def test_a_wrong_lift_is_an_error_and_refutes_nothing(monkeypatch):
    monkeypatch.setattr(rational_torsion, "doublings", lambda known, wanted: [wanted])
    with pytest.raises(ArithmeticError, match="did not lift"):
        rational_torsion.rational_torsion(AbelianSurface(KNOWN[0][0])._surface)


def test_products():
    first, second = EllipticCurve([1, 0, 0, -1070, 7812]), EllipticCurve([QQ(1) / 2, 0, QQ(3) / 8, 0, 0])
    assert [E.torsion_subgroup().invariants() for E in (first, second)] == [(2, 8), (6,)]
    assert checked_invariants(EllipticProduct(first, second)) == (2, 2, 24)


@pytest.mark.parametrize(
    ("d", "a_invariants"),
    [
        (-3, lambda w: [0, 0, 1, 0, 0]),
        (5, lambda w: [1, 0, 1, -1, -2]),
        (5, lambda w: [1, 1, 1, 0, 0]),
        (-1, lambda w: [0, w, 0, 1, 0]),
        (2, lambda w: [1 - w, -w, -w, 0, 0]),
        (7, lambda w: [0, 0, 0, w, 1]),
    ],
)
def test_weil_restrictions_against_sage(d, a_invariants):
    field = QuadraticField(d, "w")
    E = EllipticCurve(field, a_invariants(field.gen()))
    assert checked_invariants(EllipticProduct(E, base=QQ)) == E.torsion_subgroup().invariants()


def test_other_fields():
    A = AbelianSurface(GF(7)["x"](x**5 + 1))
    assert A.torsion_subgroup().order() == A.cardinality()
    with pytest.raises(NotImplementedError, match="over Q and finite fields only"):
        AbelianSurface(QuadraticField(2)["x"](x**5 + 1)).torsion_subgroup()


@pytest.mark.slow
def test_published_groups(reference):
    for record in reference("torsion_Q.json"):
        A = AbelianSurface([list(map(QQ, part)) for part in record["curve"]])
        assert list(checked_invariants(A)) == record["invariants"], record["curve"]
