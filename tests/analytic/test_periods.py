"""Period matrices, against theta constants, Sage's elliptic periods and Riemann's relations."""

import random

import pytest
from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, EllipticProduct, isogenies
from sage_dl.analytic import theta
from sage_dl.analytic.torus import SYMPLECTIC, Torus

x = polygen(QQ)
TINY = QQ(10) ** -30


def recovered(P):
    """Return 4f + h^2 from the periods alone, by Thomae's formula."""
    return list(map(P.base_ring(), theta.sextic(Torus(pari(P), P.base_ring().prec()))))


def assert_recovers(F, bits=128, lost=16):
    C = ComplexField(bits)
    size = max(abs(C(c)) for c in F)
    assert all(
        abs(c - 4 * C(F[i])) < size / 2 ** (bits - lost)
        for i, c in enumerate(recovered(AbelianSurface(F).period_matrix(bits)))
    )


def test_random_curves_are_recovered_from_their_periods():
    rng = random.Random(1)
    for _ in range(12):
        F = x.parent()([rng.randint(-9, 9) for _ in range(rng.choice([6, 7]))])
        if F.degree() > 4 and F.is_squarefree():
            assert_recovers(F)


@pytest.mark.parametrize("F", [x**5 - x, x**6 + 1, x * (x**2 - 1) * (x**2 - 4) * (x - 3)])
def test_roots_with_ties_and_on_one_line(F):
    assert_recovers(F)


@pytest.mark.parametrize(
    "F", [((x - 1) ** 2 - TINY**2) * (x**4 + 5), (TINY * x - 1) * (x**5 + 3), (x**6 + x + 1)(x + 10**12)]
)
def test_close_and_far_roots_cost_no_accuracy(F):
    rough, fine = (AbelianSurface(F).period_matrix(bits) for bits in (64, 512))
    assert all((a - b).norm() < b.norm() / 2**60 for a, b in zip(rough, fine.change_ring(rough.base_ring())))
    assert_recovers(F, 512, 400)


@pytest.mark.parametrize("near", [1.26, -0.63 + 1.09j, -0.63 - 1.09j])
def test_the_fields_own_embedding_is_used(near):
    K = NumberField(x**3 - 2, "a", embedding=ComplexField()(near))
    assert_recovers(polygen(K) ** 5 + K.gen() * polygen(K) + 1)


def coordinates_in(P, periods):
    """Return the integer coordinates of some columns in the lattice of ``P``."""
    real, wanted = (M.apply_map(lambda z: z.real()).stack(M.apply_map(lambda z: z.imag())) for M in (P, periods))
    found = real.inverse() * wanted
    rounded = found.apply_map(lambda c: c.round(), ZZ)
    assert (found - rounded).norm() < 1e-20
    return rounded


@pytest.mark.parametrize("is_restriction", [False, True])
def test_a_product_has_the_periods_of_its_factors(is_restriction):
    K = QuadraticField(-7, "s")
    A = EllipticProduct(EllipticCurve([K.gen(), 1]), base=QQ)
    A = A if is_restriction else EllipticProduct(EllipticCurve([0, 0, 1, -1, 0]), EllipticCurve([1, 0, 1, 4, -6]))
    P = A.period_matrix(100)
    C = P.base_ring()
    (a, b), (c, d) = (
        map(C, pari([C(c) for c in E.a_invariants()]).ellinit(precision=128).omega()) for E in A.factors()
    )
    assert abs(coordinates_in(P, matrix(C, [[a, b, 0, 0], [0, 0, c, d]])).det()) == 1


def test_an_isogeny_acts_on_periods_by_its_action_on_differentials():
    for phi in (*isogenies(HyperellipticCurve(x**6 - x**4, x + 1), 3), *isogenies(HyperellipticCurve(x**6 + 2), 2)[:1]):
        P, Q = (AbelianSurface(end).period_matrix(100) for end in (phi.domain(), phi.codomain()))
        R = coordinates_in(Q, phi.action_on_differentials().change_ring(P.base_ring()) * P)
        assert phi.ell() * SYMPLECTIC == R.T * SYMPLECTIC * R


def test_refusals():
    with pytest.raises(ValueError, match="no embedding"):
        AbelianSurface(polygen(NumberField(x**3 - 2, "a")) ** 5 + 1).period_matrix()
    with pytest.raises(NotImplementedError, match="Q and number fields"):
        AbelianSurface(polygen(GF(7)) ** 5 + 1).period_matrix()
    with pytest.raises(ValueError, match="between 2 and 8192"):
        AbelianSurface(x**5 + 1).period_matrix(10**6)
    with pytest.raises(TypeError, match="prec must be an integer"):
        AbelianSurface(x**5 + 1).period_matrix("high")
