"""Kernel points and their fields, for maps that hold none."""

import pytest
from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DLIsogeny, EllipticProduct, is_isomorphic, isogenies
from sage_dl.algebra.fields.extension import Extension
from sage_dl.examples import paper_example

from ..families import bruin_flynn_testa, flynn

x = polygen(QQ)


def check_generators(phi):
    """The points must map to zero, and give the same quotient again."""
    generators = phi.kernel_generators()
    assert all(D and phi(D) == 0 and phi.ell() * D == 0 for D in generators)
    assert is_isomorphic(DLIsogeny(phi.domain(), generators).codomain(), phi.codomain())


def check_field(phi):
    """A good prime splits completely in the kernel's field if the reduction's kernel is rational."""
    field, compared = phi.kernel_field(), 0
    polynomial = x if field is QQ else field.polynomial()
    for p in prime_range(7, 45):
        if polynomial.discriminant() % p:
            try:
                reduced = phi.change_ring(GF(p))
            except ValueError:
                continue
            assert reduced.kernel_field().degree() == polynomial.change_ring(GF(p)).factor()[0][0].degree()
            compared += 1
    assert compared


@pytest.mark.parametrize("F", [x**6 - 2, x**5 + x**3 + 4 * x, x**6 + x * x + 1])
def test_richelot_kernels_and_gluings(F):
    for phi in isogenies(HyperellipticCurve(F), 2)[:3]:
        for psi in (phi, phi.dual()):
            check_generators(psi)
        check_field(phi)


def test_a_dual_of_the_bruin_flynn_testa_family_has_the_cube_roots_of_unity():
    phi = DLIsogeny(*bruin_flynn_testa(QQ, 2, -3, 5))
    check_generators(phi.dual())
    assert phi.kernel_field() is QQ and phi.dual().kernel_field().is_isomorphic(CyclotomicField(3))


def test_a_gluing_of_odd_degree():
    phi = next(phi for phi in isogenies(HyperellipticCurve(x**6 - 5 * x**3 + 4), 3) if phi.is_split())
    check_generators(phi.dual())
    check_field(phi.dual())


def test_a_diamond_and_a_weil_restriction():
    E = EllipticCurve([0, 1, 0, 1, 0])
    diagonal = DLIsogeny((E, E), [(E(0, 0), 0), (0, E(0, 0))]).dual()
    check_generators(diagonal)
    K = QuadraticField(-1, "i")
    E = EllipticCurve([0, K.gen(), 0, 3, 0])
    W = EllipticProduct(E, base=QQ)
    check_generators(DLIsogeny(W, [(W.factors()[0](0, 0), 0), (0, W.factors()[1](0, 0))]).dual())
    E = EllipticCurve([-1, 0])
    check_generators(DLIsogeny((E, E), [(E(0, 0), E(0, 0)), (E(1, 0), E(1, 0))]).dual())


@pytest.mark.slow
def test_composites():
    phi = DLIsogeny(HyperellipticCurve(x * (x * x - 1) * (x * x - 4)), [(x, 0), (x * x - 1, 0)])
    double = phi.dual() * phi
    assert {D.order() for D in double.kernel_generators()} == {2} and double.kernel_field() is QQ
    assert DLIsogeny(double.domain(), double.kernel_generators()).degree() == 16
    onward = next(psi for psi in isogenies(phi.codomain(), 2) if not is_isomorphic(psi.codomain(), phi.domain()))
    check_generators(onward * phi)
    check_field(onward * phi)


def test_coprime_degrees():
    C = HyperellipticCurve(x**6 - 1)
    phi = isogenies(C, 3)[0] * isogenies(C, 2)[0].dual()
    assert all(phi(D) == 0 for D in phi.kernel_generators())
    assert DLIsogeny(phi.domain(), phi.kernel_generators()).degree() == 36


def test_over_a_number_field():
    K = QuadraticField(2, "s")
    check_generators(DLIsogeny(*bruin_flynn_testa(QQ, 2, -3, 5)).change_ring(K))
    z = polygen(K)
    phi = DLIsogeny(HyperellipticCurve(z * (z * z - 3) * (z * z + z + K.gen())), [(z, 0), (z * z - 3, 0)])
    check_generators(phi.dual())


@pytest.mark.parametrize("constants", [QQ, GF(7)])
@pytest.mark.slow
def test_over_a_function_field(constants):
    K = constants["t"].fraction_field()
    z, t = polygen(K), K.gen()
    assert Extension.with_square_root(t)[0].degree == 2
    dual = DLIsogeny(HyperellipticCurve(z * (z * z - 1) * (z * z + z + t)), [(z, 0), (z * z - 1, 0)]).dual()
    assert len({D for D in dual.kernel_generators() if D and dual(D) == 0}) == 2
    assert dual.kernel_field() is K


@pytest.mark.slow
def test_the_field_of_a_searched_kernel():
    fields = sorted((phi.kernel_field() for phi in isogenies(flynn(QQ)[0], 5)), key=lambda field: field.degree())
    assert fields[0].is_isomorphic(QuadraticField(5)) and fields[1].degree() == 20
    assert max(abs(c) for c in fields[1].polynomial()) < 10**4


def test_the_field_over_a_finite_field():
    phi = paper_example()
    assert phi.kernel_field() is GF(997) and phi.dual().kernel_field() is GF(997)
    larger = [AbelianSurface(phi.domain()).change_ring(GF(997**2))(D) for D in phi.kernel_generators()]
    assert DLIsogeny(phi.domain(), larger).kernel_field() is GF(997)
