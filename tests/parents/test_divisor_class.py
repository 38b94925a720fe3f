import pickle

import pytest
from sage.misc.prandom import choice
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, weil_pairing
from sage_dl.surfaces import group_law, sage_points

from ..small_fields import all_classes, frobenius, random_class, random_curve

MODELS = [
    pytest.param(q, degree, h, marks=[pytest.mark.slow] * (q > 5))
    for q in (3, 5, 7, 9)
    for degree in (5, 6)
    for h in (-1, 2, 3)
]


@pytest.mark.slow
@pytest.mark.parametrize("q, degree, h_degree", MODELS)
def test_group_law_on_whole_groups(q, degree, h_degree):
    for _ in range(3):
        curve = random_curve(GF(q, "a"), degree, h_degree)
        group = all_classes(curve)
        order = sum(frobenius(curve))
        assert len(set(group)) == len(group) == order
        for D in group:
            assert (order * D).is_zero()
            assert DivisorClass(curve, *D.triple()) == D
        shift = choice(group)
        assert {D + shift for D in group} == set(group)
        for _ in range(60):
            A, B, C = (choice(group) for _ in range(3))
            assert (A + B) + C == A + (C + B)


@pytest.mark.parametrize("degree", [5, 6])
def test_explicit_formulas_match_the_general_law(degree):
    curve = random_curve(GF(10007), degree)
    for _ in range(20):
        A, B = random_class(curve), random_class(curve)
        F = A._surface.F
        for pair in ((A._point, B._point), (A._point, A._point)):
            assert group_law.chord(F, *pair) == group_law.any_chord(F, *pair)


@pytest.mark.slow
@pytest.mark.parametrize("q, degree, h_degree", MODELS)
def test_sage_points_convert_and_add_alike(q, degree, h_degree):
    for _ in range(3):
        curve = random_curve(GF(q, "a"), degree, h_degree)
        group = all_classes(curve)
        if not sage_points.can_hold(group[0]._surface):
            with pytest.raises(NotImplementedError, match="sextic"):
                group[0].sage_point()
            continue
        for D in group:
            other = choice(group)
            assert DivisorClass(curve, D.sage_point()) == D
            assert DivisorClass(curve, D.sage_point() + other.sage_point()) == D + other


@pytest.mark.skipif(not sage_points.HAS_NEW_CLASSES, reason="needs Sage's split model")
def test_points_at_infinity_over_a_large_field_keep_their_sign():
    field = GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1])
    x = polygen(field)
    for _ in range(8):
        slope = field.random_element()
        curve = HyperellipticCurve(slope**2 * x**6 + x + 1)
        at_infinity, other = DivisorClass(curve, x, 1 + slope * x**3), random_class(curve)
        assert DivisorClass(curve, at_infinity.sage_point() + other.sage_point()) == at_infinity + other


@pytest.mark.parametrize("q, n", [(7, 3), (7, 2), (5, 2), pytest.param(11, 5, marks=pytest.mark.slow)])
def test_pairing_is_bilinear_and_alternating(q, n):
    nontrivial = 0
    for trial in range(400):
        curve = random_curve(GF(q, "a"), 5 + trial % 2)
        if sum(frobenius(curve)) % n**2:
            continue
        torsion = [D for D in all_classes(curve) if (n * D).is_zero()]
        values = set()
        for _ in range(25):
            A, B, C = (choice(torsion) for _ in range(3))
            value = weil_pairing(A, B, n)
            assert value**n == weil_pairing(A, A, n) == value * weil_pairing(B, A, n) == 1
            assert weil_pairing(A, B + C, n) == value * weil_pairing(A, C, n)
            values.add(value)
        nontrivial += len(values) > 1
        if nontrivial == 3:
            break
    assert nontrivial


def test_loose_input_is_accepted():
    x, t = polygen(ZZ, "x"), polygen(QQ, "t")
    curve = HyperellipticCurve(x**5 + 1)
    D = DivisorClass(curve, x, 1)
    assert DivisorClass(curve, 3 * t, t**7 + 1, 1) == D
    assert sum([D, D]) == 2 * D == D * ZZ(2) == ZZ(2) * D
    assert 5 * D == 0 != D
    assert pickle.loads(pickle.dumps(D)) == D


def test_bad_input_names_its_cause():
    x = polygen(GF(7))
    quintic, sextic = HyperellipticCurve(x**5 + 1), HyperellipticCurve(x**6 + 1)
    for curve, triple, message in [
        (quintic, (x, 2), "not on the curve"),
        (quintic, (x**3, 1), "degree at most 2"),
        (quintic, (0, 1), "nonzero"),
        (quintic, (x, 1, 2), "d must be 1"),
        (sextic, (x, 1), "point at infinity"),
        (quintic, (polygen(GF(11)), 1), "does not extend"),
    ]:
        with pytest.raises(ValueError, match=message):
            DivisorClass(curve, *triple)
    with pytest.raises(ValueError, match="another curve"):
        DivisorClass(quintic, x, 1) + DivisorClass(sextic, x, 1 + x**3)
    with pytest.raises(TypeError, match="polynomials"):
        DivisorClass(quintic, "x", 1)
    with pytest.raises(ValueError, match="wrong order"):
        weil_pairing(DivisorClass(quintic, x, 1), DivisorClass(quintic, x, 1), 3)


def test_cases_that_sage_has_got_wrong():
    """The curves are those of sagemath/sage issues 37093, 37101 and 42349."""
    x = polygen(GF(163))
    curve = HyperellipticCurve(x**6 + x**2 + 1)
    total = sum(random_class(curve) for _ in range(7))
    assert total.triple()[0].degree() <= 2 and (sum(curve.frobenius_polynomial()) * total).is_zero()
    x = polygen(GF(7))
    curve = HyperellipticCurve(x**6 + x + 1)
    assert len(set(all_classes(curve))) == 67
    plus, minus = DivisorClass(curve, x, 1 + x**3), DivisorClass(curve, x, 1 - x**3)
    assert plus != minus and plus - minus == DivisorClass(curve, 1, x**3)
    assert (plus - plus).is_zero()
