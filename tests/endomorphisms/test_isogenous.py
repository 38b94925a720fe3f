"""``is_isogenous`` and ``splitting``, against point counts and published classes."""

import os

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, EllipticProduct, is_isogenous, isogenies
from sage_dl.endomorphisms import isogenous

from ..oracles import assert_same_point_counts
from ..records import rational_curve

x = polygen(QQ)
STRIDE = 1 if os.environ.get("SAGE_DL_WHOLE") else 12
LEVEL_29 = HyperellipticCurve(x**6 - 4 * x**5 - 12 * x**4 + 2 * x**3 + 8 * x**2 + 8 * x - 7)
ALSO_29 = HyperellipticCurve(x**4 + x**3 + 3 * x**2 + x + 2, x**3 + x**2 + x)


def assert_joins(phi, first, second):
    ends = phi.parent().domain(), phi.parent().codomain()
    assert phi.verify() and phi.is_isogeny() and ends == (AbelianSurface(first), AbelianSurface(second))


@pytest.mark.slow
def test_a_cyclic_isogeny_has_a_kernel_of_its_degree():
    answer, phi = is_isogenous(LEVEL_29, ALSO_29, certificate=True)
    assert answer and phi.degree() == 7 and phi.codomain_curve() == ALSO_29
    assert_joins(phi, LEVEL_29, ALSO_29)
    # Its kernel is the rational cuspidal group, or the Shimura subgroup, which is rational modulo 43.
    small = phi.change_ring(GF(43))
    [T] = small.kernel_generators()
    assert T.order() == 7 and small(T) == 0


def test_traces_that_agree_for_long_do_not_say_yes():
    E = EllipticCurve([0, 0, 1, 468240736152891010, -148374586624464876247316957])
    assert is_isogenous((E, E), (E, E.quadratic_twist(-32231467)), certificate=True) == (False, None)


def test_a_twist_is_isogenous_over_its_field_alone():
    F, K = x**5 - x + 1, QuadraticField(3)
    assert not is_isogenous(F, 3 * F) and is_isogenous(F.change_ring(K), 3 * F.change_ring(K))
    with pytest.raises(ValueError, match="change_ring"):
        is_isogenous(F, F.change_ring(K))


def test_between_the_three_kinds_of_surface():
    E = EllipticCurve([0, 1])
    restriction = EllipticProduct(E.change_ring(QuadraticField(-3)), base=QQ)
    for first, second in ((x**6 + 1, restriction), (restriction, (E, E)), ((E, E.quadratic_twist(-3)), x**6 + 1)):
        assert_joins(is_isogenous(first, second, certificate=True)[1], first, second)


def test_a_path_over_a_finite_field():
    C = HyperellipticCurve(polygen(GF(31)) ** 6 + 3 * polygen(GF(31)) ** 3 + 2)
    far = isogenies(isogenies(C, 2)[0].codomain(), 3)[-1].codomain()
    answer, phi = is_isogenous(C, far, certificate=True)
    assert answer and is_isogenous(C, C, certificate=True)[1].degree() == 1
    assert_joins(phi, C, far)
    assert is_isogenous(C, polygen(GF(31)) ** 5 + 1, certificate=True) == (False, None)


def test_no_path_is_said(monkeypatch):
    monkeypatch.setattr(isogenous, "PATH_PRIMES", (2,))
    first, second = (AbelianSurface(C.change_ring(GF(11))) for C in (LEVEL_29, ALSO_29))
    assert is_isogenous(first, second)
    with pytest.raises(NotImplementedError, match="are isogenous, but no path"):
        is_isogenous(first, second, certificate=True)


def test_over_a_function_field():
    z = polygen(FunctionField(QQ, "t"))
    t = z.base_ring().gen()
    G = z * (z**2 - 1) * (z**2 + z + t)
    assert not is_isogenous(G, t * G) and is_isogenous(G, G(z + t))
    with pytest.raises(NotImplementedError, match="cannot decide"):
        is_isogenous(G, AbelianSurface(G).isogeny([(z, 0), (z**2 - 1, 0)]).codomain())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["modular_Q.json", "isogenous_Q.json"])
def test_published_classes(reference, name):
    for record in [record for record in reference(name) if len(record["curves"]) > 1][::STRIDE]:
        first, *others = map(rational_curve, record["curves"])
        for other, degree in zip(others, record.get("degrees", [None] * 99)[1:]):
            phi = is_isogenous(first, other, certificate=True)[1]
            assert_joins(phi, first, other)
            assert degree is None or (phi.degree() * degree).is_square()
            assert not is_isogenous(first, AbelianSurface(other).quadratic_twist(1009))


@pytest.mark.parametrize(
    ("F", "degree", "is_rational"),
    [
        (x**6 + 3 * x**4 + 5 * x**2 + 1, 2, True),
        ((x**3 + 5) * (4 * x**3 + 5), 3, True),
        (x**5 + x**4 - 2 * x**3 - x**2 + x, 2, False),
        # The factors are conjugate over Q(i), and the endomorphisms over Q are Z[i].
        (x**5 - x, 2, False),
    ],
)
def test_splittings(F, degree, is_rational):
    phi = AbelianSurface(F).splitting()
    assert phi.verify() and phi.ell() == degree and (phi.elliptic_factors()[0].base_ring() is QQ) == is_rational
    assert_same_point_counts(phi.domain(), phi.codomain())
    for cover, E in zip(phi.covers(), phi.elliptic_factors()):
        assert cover.degree() == degree and cover.codomain() == E


def test_a_weil_restriction_whose_factors_are_not_orthogonal():
    # Without its polarization, this Jacobian of level 189 is the restriction of a Q-curve.
    phi = AbelianSurface(x**6 + 2 * x**3 - 27).splitting()
    assert phi.verify() and phi.degree() == 1 and phi.elliptic_factors()[0].base_ring().degree() == 2
    assert_same_point_counts(phi.domain(), phi.codomain())


@pytest.mark.parametrize(
    ("F", "degree"),
    [
        (x**5 - x + 1, None),
        (x**5 + 1, None),
        (24 * x**5 + 36 * x**4 - 4 * x**3 - 12 * x**2 + 1, None),
        (x**5 + x**3 - x, 4),
    ],
)
def test_surfaces_that_are_simple_over_q(F, degree):
    A = AbelianSurface(F)
    phi = A.splitting(geometric=True)
    assert A.splitting() is None and (phi and phi.domain().base_ring().degree()) == degree
    assert phi is None or (phi.verify() and phi.is_split())


@pytest.mark.slow
def test_published_splittings(reference):
    for record in reference("split_Q.json")[:: 1 if STRIDE == 1 else 3]:
        phi = AbelianSurface(rational_curve(record["curve"])).splitting()
        assert phi.ell() <= record["ell"] and [cover.degree() for cover in phi.covers()] == [phi.ell()] * 2
        if phi.ell() == record["ell"]:
            assert {E.j_invariant() for E in phi.elliptic_factors()} == set(map(QQ, record["elliptic_j"]))
