"""The compiled core and the pure Python path give the very same objects."""

import pytest
from sage.misc.randstate import seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

import sage_dl
from benchmarks.instances import diamond, with_three_torsion
from sage_dl import AbelianSurface, DLIsogeny, isogenies
from sage_dl.algebra.core import pure_python
from sage_dl.steps.step import parts_of

from ..small_fields import random_curve
from ..supersingular import isotropic_pair, supersingular_curve

pytestmark = [pytest.mark.core, pytest.mark.skipif(sage_dl.arithmetic() != "compiled", reason="the core is not in use")]


def summary(phi):
    """Return the steps as they are stored, some images, and a long multiple."""
    A = AbelianSurface(phi.domain())
    P, Q = A.random_element(), A.random_element()
    images = [phi(P), phi(Q), phi.dual()(phi(P)), -(7**50) * P]
    assert phi.verify() and phi(P + Q) == images[0] + images[1] and images[2] == phi.ell() * P
    return [step.stored() for step in parts_of(phi._steps)], [repr(R) for R in images]


def assert_both_agree(make_isogenies):
    """Each run makes its own surfaces, because a surface keeps the arithmetic that it first used."""

    def run():
        with seed(14):
            return [summary(phi) for phi in make_isogenies()]

    compiled = run()
    with pure_python():
        assert compiled and run() == compiled


@pytest.mark.parametrize(("N", "bits"), [(3, 250), (5, 60), (13, 120), (29, 30), (3**4, 140), (2**9, 70)])
@pytest.mark.slow
def test_supersingular_walks(N, bits):
    def walk():
        curve = supersingular_curve(7 * N, smallest=2**bits // (56 * N))
        curve = DLIsogeny(curve, isotropic_pair(curve, 7)).codomain_curve()
        for model in ("normalized", "normalized", "conic"):
            phi = DLIsogeny(curve, isotropic_pair(curve, N), model=model)
            yield phi
            # A curve that is read anew has no known Weierstrass point.
            curve = HyperellipticCurve(phi.codomain_curve().hyperelliptic_polynomials()[0])

    assert_both_agree(walk)


def test_a_diamond():
    assert_both_agree(lambda: [DLIsogeny(*diamond(128, 20)[:2], ell=2)])


@pytest.mark.parametrize("p", [1009, 2**31 - 1, 2**89 - 1, 2**383 - 31])
def test_prime_fields_and_any_modulus(p):
    x = polygen(GF(p))
    modulus = next(m for m in (x * x + 5 * x + c for c in range(9, 99)) if m.is_irreducible())

    def over_both():
        for field in (GF(p), GF((p, 2), "z", modulus=modulus)):
            f, kernel, _ = with_three_torsion(field)
            yield DLIsogeny(HyperellipticCurve(f), kernel)

    assert_both_agree(over_both)


@pytest.mark.parametrize("q", [5, 9, 13, 49])
@pytest.mark.slow
def test_tiny_fields(q):
    def searches():
        curves = [random_curve(GF(q, "a"), degree) for degree in (5, 6) * 3]
        return [phi for curve in curves for ell in (2, 3) if q % ell for phi in isogenies(curve, ell)]

    assert_both_agree(searches)
