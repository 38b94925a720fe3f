"""Ordinary input in loose forms, and bad input."""

from itertools import repeat

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, DLIsogeny, EllipticProduct, is_isomorphic, torsion_basis, weil_pairing
from sage_dl.examples import paper_example, split_example

from ..families import bruin_flynn_testa
from ..oracles import codomain_weil_polynomial, weil_polynomial
from ..small_fields import random_class, random_curve
from ..supersingular import isotropic_pair, supersingular_curve, torsion_point


def test_loose_forms_of_one_kernel():
    phi = paper_example()
    curve, (P, Q) = phi.domain_curve(), phi.kernel_generators()
    (a, b, _), z = P.triple(), polygen(ZZ, "z")
    group = curve.jacobian()(GF(997))
    for kernel in (
        [i * P + j * Q for i in range(3) for j in range(3)],
        (0, P, P, (1, 0), (1, 0, 0), -P, Q),
        (D.triple() for D in (P, Q)),
        {P, Q},
        [[5 * a, b + a * a.parent().gen() ** 4], Q],
        [(z**2 + 392 * z + 208, 579 * z + 603, 2), Q],
        [group(list(D.triple()[:2])) for D in (P, Q)],
    ):
        assert DLIsogeny(curve.jacobian(), kernel) == phi
    assert DLIsogeny(curve, [P, Q], ell=ZZ(3), check=False) == phi


def test_models_with_h_and_another_variable():
    curve, kernel = bruin_flynn_testa(GF(101), 3, 5, 7)
    u = polygen(GF(101), "u")
    F = curve.hyperelliptic_polynomials()[0](u)
    for h in (u**0, u**2 + 3, 5 * u**3 + u):
        model = HyperellipticCurve(F - h * h / 4, h)
        phi = DLIsogeny(model, [(a(u), b(u) - h / 2) for a, b in kernel])
        assert codomain_weil_polynomial(phi) == weil_polynomial(curve)
        assert phi.projection()[0].variable_name() == "u"
        D = random_class(model)
        assert phi.dual()(phi(D)) == 3 * D


def test_every_point_of_the_conic_gives_an_isomorphic_curve():
    phi = paper_example()
    conic, kernel = phi.conic(), phi.kernel_generators()
    assert DLIsogeny(phi.domain(), kernel, point=(-36, -80, 1)) == phi
    for _ in range(5):
        other = DLIsogeny(phi.domain(), kernel, point=conic.random_rational_point())
        assert is_isomorphic(other.codomain_curve(), phi.codomain_curve())


def test_bad_curves():
    x = polygen(QQ)
    for curve, error, message in [
        (HyperellipticCurve(x**6 + x**2, check_squarefree=False), ValueError, "singular"),
        (HyperellipticCurve(x**7 + 1), ValueError, "not of genus 2"),
        (HyperellipticCurve(x**4 + 1), ValueError, "not of genus 2"),
        (HyperellipticCurve(polygen(GF(2)) ** 5, 1), ValueError, "characteristic 2"),
        (HyperellipticCurve(polygen(RR) ** 5 + 1, check_squarefree=False), TypeError, "not an exact field"),
        (HyperellipticCurve(polygen(Zmod(77)) ** 5 + 1, check_squarefree=False), TypeError, "not a field"),
        (EllipticCurve([1, 0]), TypeError, "HyperellipticCurve .* or a pair"),
        ("x^5 + 1", TypeError, "HyperellipticCurve"),
    ]:
        with pytest.raises(error, match=message):
            DLIsogeny(curve, [])


def test_bad_options():
    phi = paper_example()
    for options, error, message in [
        ({"ell": 2}, ValueError, "wrong order"),
        ({"ell": 6}, ValueError, "wrong order"),
        ({"ell": 1}, ValueError, "at least 2"),
        ({"ell": 997}, ValueError, "characteristic"),
        ({"ell": 1009}, ValueError, "limit of 1000"),
        ({"ell": (2**521 - 1) * (2**607 - 1)}, ValueError, "limit of 1000"),
        ({"ell": 3.0}, TypeError, "integer"),
        ({"ell": 5}, ValueError, "wrong order"),
        ({"ell": 9}, ValueError, "wrong order"),
        ({"codomain": phi.domain()}, ValueError, "not isomorphic"),
        ({"codomain": phi.codomain(), "model": "normalized"}, ValueError, "omit model="),
        ({"model": "best"}, ValueError, "one of"),
        ({"model": "minimal"}, ValueError, "over Q"),
        ({"point": (1, 1, 1)}, ValueError, "not on the conic"),
        ({"point": (-36, -80, 1), "model": "normalized"}, ValueError, "conic"),
    ]:
        with pytest.raises(error, match=message):
            DLIsogeny(phi.domain(), phi.kernel_generators(), **options)
    with pytest.raises(ValueError, match="split"):
        DLIsogeny(split_example().domain(), split_example().kernel_generators(), point=(0, 0, 1))


@pytest.mark.parametrize("ell", [3, 5, 7])
def test_bad_kernels(ell):
    curve = supersingular_curve(ell, smallest=50)
    P, Q = isotropic_pair(curve, ell)
    x = polygen(curve.base_ring())
    outside = next(R for R in iter(lambda: torsion_point(curve, ell), None) if weil_pairing(P, R, ell) != 1)
    for kernel, error, message in [
        ([], ValueError, "too few"),
        ([0], ValueError, "too few"),
        ([P], ValueError, "too few"),
        ([P, 2 * P], ValueError, "too few"),
        ([P, Q, outside], ValueError, "too many"),
        ([P, outside], ValueError, "not isotropic"),
        ([P, random_class(curve)], ValueError, "wrong order"),
        ([(x, 0), (x - 1, 0)], ValueError, "not isotropic"),
        ([P, (x**2 + 5, 1)], ValueError, "not on the curve"),
        ([P, DivisorClass(HyperellipticCurve(x**5 + 1), x, 1)], ValueError, "another curve"),
        ([P, "Q"], TypeError, "Jacobian point"),
        (7, TypeError, "list"),
        (repeat(P), ValueError, "more than 1000000 points"),
    ]:
        with pytest.raises(error, match=message):
            DLIsogeny(curve, kernel)
    for kernel in ([P, 2 * P], [P, outside], [P, random_class(curve)]):
        with pytest.raises(ValueError, match=r"too few|not isotropic|wrong order"):
            DLIsogeny(curve, kernel, ell=ell, check=False)


def test_order_past_the_limit_or_equal_to_the_characteristic():
    curve = supersingular_curve(1009)
    with pytest.raises(ValueError, match=r"1009.*limit of 1000"):
        DLIsogeny(curve, [torsion_point(curve, 1009) for _ in range(2)])
    x = polygen(GF(3))
    with pytest.raises(ValueError, match="characteristic 3"):
        DLIsogeny(HyperellipticCurve((x**3 + x + 1) ** 2 + x**6), [(x**2, x + 1)])


@pytest.mark.parametrize("check", [True, False])
def test_unstable_subgroups_over_finite_fields(check):
    refused = 0
    while refused < 4:
        curve = random_curve(GF(7), 6)
        P, Q, _, _ = torsion_basis(curve, 3)
        try:
            phi = DLIsogeny(curve, [P, Q], ell=3, check=check)
        except ValueError as error:
            assert "not Galois-stable" in str(error) and "change_ring" in str(error)
            assert DLIsogeny(curve.change_ring(P.base_ring()), [P, Q]).verify()
            refused += 1
        else:
            assert codomain_weil_polynomial(phi) == weil_polynomial(curve)


def test_coordinates_are_not_read_as_zero():
    x = polygen(QQ)
    curve = HyperellipticCurve((x - 3) * (x**4 - 65))
    for a, b in [(2, 7), (3, 0), (QQ(2), 7), (x**0, 7), (1, x)]:
        with pytest.raises(ValueError, match=r"\(x - x0, y0\)"):
            DivisorClass(curve, a, b)
    with pytest.raises(ValueError, match="constant a"):
        split_example()((0 * polygen(GF(13)) + 1, 4))
    with pytest.raises(TypeError, match="without b"):
        DivisorClass(curve, (x - 2, 7), d=2)
    assert DivisorClass(curve, 1, 0) == DivisorClass(curve, 2 * x**0, 0) == 0


def test_bad_products_and_their_kernels():
    field = GF(59**2, "i", modulus=[1, 0, 1])
    E, F = EllipticCurve(field, [1, 0]), EllipticCurve(field, [0, 1])
    P1, P2, Q1, Q2 = torsion_basis((E, F), 12)
    for kernel, error, message in [
        ([P1, Q1], ValueError, "not isotropic"),
        ([4 * P1, 4 * Q1], ValueError, "not isotropic"),
        ([6 * P1, 6 * Q1], ValueError, "not isotropic"),
        ([P1, 2 * P2], ValueError, "not maximal"),
        ([P1, P2, Q1], ValueError, "too many.*not a maximal isotropic"),
        ([3 * P1, 6 * P2, 6 * Q1, 6 * Q2], ValueError, "too few.*not a maximal isotropic"),
        ([3 * P1, 6 * P2, 6 * Q1], ValueError, "not isotropic"),
        ([(F(0), E(0, 0))], ValueError, "another curve"),
        ([((1, 1), 0)], ValueError, "not on the curve"),
        ([E(0, 0), F(0)], TypeError, "a pair"),
        ([(("0", "0"), 0)], TypeError, "point of an elliptic curve"),
        ([paper_example().kernel_generators()[0]], ValueError, "another curve"),
    ]:
        with pytest.raises(error, match=message):
            DLIsogeny((E, F), kernel)
    small = EllipticCurve(GF(3), [0, 1, 0, 0, 1])
    for call, error, message in [
        (lambda: DLIsogeny((E, EllipticCurve([1, 0])), []), ValueError, "different fields"),
        (lambda: DLIsogeny((E, 7), []), TypeError, "elliptic curve"),
        (lambda: DLIsogeny((small, small), [(small(0, 1), 0), (0, small(0, 1))]), ValueError, "characteristic 3"),
        (lambda: EllipticProduct(E), TypeError, "base="),
        (lambda: EllipticProduct(E, base=GF(7)), ValueError, "quadratic extension"),
        (lambda: EllipticProduct(*[EllipticCurve(GF(2), [0, 0, 1, 0, 0])] * 2), ValueError, "characteristic 2"),
        (lambda: DLIsogeny((E, F), [4 * P1, 4 * P2]).conic(), ValueError, "Jacobian as the domain"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_points_of_infinite_order_are_refused_before_they_are_multiplied():
    x = polygen(QQ)
    curve = HyperellipticCurve(x**5 - x + 1)
    with pytest.raises(ValueError, match="wrong order"):
        weil_pairing(DivisorClass(curve, x**2 - x, 1), DivisorClass(curve, x**2 + x, 1), 10**40 + 1)
    curve = HyperellipticCurve(x**6 + 9)
    assert weil_pairing(DivisorClass(curve, x**2, 3), DivisorClass(curve, 1, x**3), 3 * 10**40) == 1
