"""The spellings of a surface, and the methods that Sage's elliptic curves suggest."""

import inspect

import pytest
from sage.misc.latex import latex
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DivisorClass, EllipticProduct
from sage_dl.examples import paper_example, split_example

from ..oracles import surface_weil_polynomial
from ..tiny_surfaces import KINDS, random_surface

x, T = polygen(QQ), polygen(ZZ)


def test_spellings():
    A = AbelianSurface(HyperellipticCurve(x**2 + x, x**3 + 1))
    for spelling in ([[0, 1, 1], [1, 0, 0, 1]], (T**2 + T, T**3 + 1), [x**2 + x, (1, 0, 0, 1)]):
        assert AbelianSurface(spelling) == A
    t = polygen(GF(7), "t")
    assert AbelianSurface([t**5 + 1, 1]).curve() == HyperellipticCurve(t**5 + 1, 1)
    assert AbelianSurface(T**5 + 1) == AbelianSurface([[1, 0, 0, 0, 0, 1], []]) == DivisorClass(x**5 + 1, x, 1).parent()
    for bad, error, message in [
        (x**4 + 1, ValueError, "not of genus 2"),
        (x**5 + x**2, ValueError, "singular"),
        ([[0, 0, 1, -1, 0], [0, 1, 1, 1, 0]], ValueError, "a-invariants"),
        ([x**5 + 1, polygen(QQ, "z")], ValueError, "different variables"),
        ([[1, 0, 0, 0, 0, 1.0], []], TypeError, "exact field"),
        ([[1, 0, 0, 0, 0, "1"], []], TypeError, "coefficient"),
        ([1, 0, 0, 0, 0, 1], TypeError, r"\[f, h\]"),
    ]:
        with pytest.raises(error, match=message):
            AbelianSurface(bad)


def test_the_signature_is_the_call():
    assert list(inspect.signature(AbelianSurface.__init__).parameters) == ["self", "X", "frobenius"]


def test_our_points_lie_in_the_ends_of_our_maps():
    for phi in (paper_example(), split_example(), split_example().dual()):
        D = phi.parent().domain().random_element()
        assert D in phi.domain() and phi(D) in phi.codomain() and D not in phi.codomain() and phi(D) not in phi.domain()
    phi = paper_example()
    D = AbelianSurface(phi.domain()).change_ring(GF(997**2)).random_element()
    assert D in phi.domain() and phi(D) in phi.codomain() and D not in phi.parent().domain()
    assert D.parent() != HyperellipticCurve(x**7 + 1).jacobian()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [3, 5, 9])
def test_lists_twists_and_ranks(kind, q):
    for _ in range(3):
        A = random_surface(q, kind)
        rank, chi, p = A.p_rank(), surface_weil_polynomial(A), A.base_ring().characteristic()
        assert rank == 4 - chi.change_ring(GF(p)).valuation()
        points = list(A)
        assert len(set(points)) == len(points) == chi(1) and all(A(*P) == P for P in points[:5])
        assert (A.p_rank(), A.is_ordinary(), A.is_supersingular()) == (rank, rank == 2, rank == 0)
        twist = A.quadratic_twist()
        assert surface_weil_polynomial(twist) == chi(-T) == twist.frobenius_polynomial()
        assert A.quadratic_twist(4).is_isomorphic(A) and A.quadratic_twist(4).frobenius_polynomial() == chi
        P, Q = points[-1], A.random_element()
        multiples = [n * P for n in range(P.order())]
        assert [R.log(P) for R in multiples[:6]] == list(range(P.order()))[:6]
        if Q not in multiples:
            with pytest.raises(ValueError, match="no multiple"):
                Q.log(P)


def test_what_cannot_be_listed_or_twisted():
    A = AbelianSurface(x**5 - x + 1)
    for call, error, message in [
        (lambda: list(A), NotImplementedError, "finite fields"),
        (lambda: list(AbelianSurface(polygen(GF(10007)) ** 5 + 3)), ValueError, "limit"),
        (lambda: A.quadratic_twist(), ValueError, "give d"),
        (lambda: A.quadratic_twist(0), ValueError, "zero"),
        (lambda: A.quadratic_twist("2"), TypeError, "element"),
        (lambda: A(x, 1).log(A(x, 1)), NotImplementedError, "finite order"),
        (lambda: A.frobenius_polynomial(), NotImplementedError, "each prime"),
        (lambda: A.frobenius_polynomial(9), ValueError, "must be a prime"),
        (lambda: A.frobenius_polynomial(19), ValueError, "bad reduction at 19"),
        (lambda: paper_example().parent().domain().p_rank(997), ValueError, "over Q only"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_frobenius_over_q_on_any_model():
    f, h = x**2 + x, x**3 + 1
    moved = AbelianSurface((4 * f + h * h)(35 * x / 2 + 1) / 49)
    for p in (5, 7, 11):
        assert moved.frobenius_polynomial(p) == surface_weil_polynomial(AbelianSurface([f.change_ring(GF(p)), h]))
    counts = [
        2 + sum(b * b + h.change_ring(k)(a) * b == f.change_ring(k)(a) for a in k for b in k) for k in (GF(2), GF(4))
    ]
    chi = moved.frobenius_polynomial(2)
    assert counts == [3 + chi[3], 5 + chi.adams_operator_on_roots(2)[3]]
    E, F = EllipticCurve([0, -1, 1, 0, 0]), EllipticCurve([0, 0, 1, -1, 0])
    product = EllipticProduct(E.change_weierstrass_model(6, 1, 0, 0), F)
    for p in (2, 3, 5):
        first, second = (G.change_ring(GF(p)).frobenius_polynomial() for G in (E, F))
        assert product.frobenius_polynomial(p) == first * second
    K = QuadraticField(QQ(-3), "w")
    W = EllipticProduct(EllipticCurve([0, 0, 1, K.gen(), 1]), base=QQ)
    for p in (5, 7, 11, 13):
        reduced = W.automorphisms()[0].change_ring(GF(p)).domain()
        assert W.frobenius_polynomial(p) == surface_weil_polynomial(reduced)
    assert W.frobenius_polynomial(2)[0] == 4
    for A, p in ((W, 3), (product, 37)):
        with pytest.raises(ValueError, match="bad reduction"):
            A.frobenius_polynomial(p)


@pytest.mark.slow
def test_a_large_isogeny_prints_in_a_line():
    z = polygen(GF(2**521 - 1))
    c = z.base_ring()(3) ** 400
    phi = AbelianSurface((z - c) * (z - c * c) * (z**2 - 1) * (z**2 + z + c)).isogeny(
        [(z**2 - 1, 0), (z**2 + z + c, 0)]
    )
    assert repr(phi) == (
        "(2, 2)-isogeny from Jacobian of a genus 2 curve to Jacobian of a genus 2 curve "
        "over Finite Field of size 686479...057151"
    )
    assert all(r"\mathtt" not in latex(value) for value in (phi, 2 * phi, phi.parent(), (phi.dual() * phi).parent()))
