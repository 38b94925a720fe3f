"""Base change, reduction and specialization, against point counts and the images of points."""

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DLIsogeny, is_isomorphic, isogenies
from sage_dl.examples import paper_example

from ..families import bruin_flynn_testa, flynn
from ..tiny_surfaces import KINDS, check_isogeny, random_surface

x = polygen(QQ)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [3, 7, 11])
def test_extension_of_a_finite_field(q, kind):
    found = []
    while not found:
        A = random_surface(q, kind)
        found = [phi for ell in (2, 3) if q % ell for phi in isogenies(A, ell)[:2]]
    for phi in [*found, *isogenies(A, 2, two_step=True)[:1], found[0].dual() * found[0]]:
        larger, P = phi.change_ring(GF(q**2)), A.random_element()
        check_isogeny(larger)
        assert larger(P) == phi(P) and larger.dual() == phi.dual().change_ring(GF(q**2))
        assert loads(dumps(larger)) == larger


def has_smooth_ends(phi, p):
    def discriminant(A):
        if hasattr(A, "curve"):
            f, h = A.curve().hyperelliptic_polynomials()
            F = 4 * f + h * h
            return F.discriminant() * F[5] ** (2 * (F.degree() == 5))
        return QQ(A.factors()[0].discriminant() * A.factors()[1].discriminant())

    return all(discriminant(A).valuation(p) == 0 for A in (phi.domain(), phi.codomain()))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("F", "ell"),
    [
        (flynn(QQ)[0].hyperelliptic_polynomials()[0], 5),
        (x**6 - 5 * x**3 + 4, 3),
        ((7 * x * x + x + 1) * (11 * x**4 + 13 * x * x + 17), 2),
        (x**6 + 3 * x**4 - x**2 + 1, 2),
        (x**6 + 2 * x**5 + 3 * x**4 + 5 * x**3 + 6 * x * x + 8 * x + 8, 2),
        ((x * x + 1) ** 3 + (x * x + 1) * (x + 3) ** 2 + 5 * (x + 3) ** 3 + 7 * (x * x + 1) ** 2 * (x + 3), 2),
        ((x * x + 1) ** 3 - 2 * (x + 1) ** 3 + 3 * (x * x + 1) * x * (x + 1) * 2 - 4 * x**3, 2),
    ],
)
def test_reduction_at_every_prime(F, ell):
    found = isogenies(HyperellipticCurve(F), ell, model="minimal")
    for phi in found[:2]:
        for p in prime_range(3, 32):
            if p != ell and has_smooth_ends(phi, p):
                check_isogeny(phi.change_ring(GF(p)))
                assert phi.dual().change_ring(GF(p)) == phi.change_ring(GF(p)).dual()
            else:
                with pytest.raises(ValueError, match=r"bad (prime|reduction)"):
                    phi.change_ring(GF(p))


def test_reduction_commutes_with_images():
    C = HyperellipticCurve(x * (x * x - 1) * (x * x + x + 18))
    phi = DLIsogeny(C, [(x, 0), (x * x - 1, 0)])
    reduced = phi.change_ring(GF(101))
    a, b = phi((x - 2, 12))
    assert tuple(reduced((x - 2, 12))) == (a.change_ring(GF(101)), b.change_ring(GF(101)))


@pytest.mark.slow
def test_number_fields():
    K = QuadraticField(5, "s")
    phi = DLIsogeny(flynn(QQ)[0], [(x, 16), (x - 4, 16 * K.gen())], model="minimal").change_ring(K)
    assert phi == DLIsogeny(phi.domain(), phi.kernel_generators(), codomain=phi.codomain())
    for p in (7, 11):
        check_isogeny(phi.change_ring(K.residue_field(K.prime_above(p))))
    assert phi.change_ring(K.hom([-K.gen()])) == phi
    with pytest.raises(ValueError, match="residue_field"):
        phi.change_ring(GF(11))


@pytest.mark.slow
def test_members_of_a_family():
    K = QQ["t"].fraction_field()
    t = K.gen()
    phi = DLIsogeny(*bruin_flynn_testa(K, 2, -3, t), model="normalized")
    for value in (QQ(5), GF(101)(5), QuadraticField(2, "s").gen(), t * t + 1):
        member = DLIsogeny(*bruin_flynn_testa(value.parent(), 2, -3, value), model="normalized")
        assert phi.change_ring({t: value}) == member
    assert phi.change_ring(K.ring().hom([QQ(5)])) == phi.change_ring({"t": 5})
    assert phi.change_ring(GF(101)["t"].fraction_field()).change_ring({t: 5}) == phi.change_ring({t: GF(101)(5)})
    with pytest.raises(ValueError, match="bad reduction"):
        phi.change_ring({t: 0})
    with pytest.raises(ValueError, match="no parameter"):
        phi.change_ring({"u": 1})
    with pytest.raises(TypeError, match="must be an element"):
        phi.change_ring({t: "5"})


def test_isomorphisms_and_refusals():
    iso = is_isomorphic(HyperellipticCurve(x**5 + 1), HyperellipticCurve((x - 1) ** 5 + 1), certificate=True)[1]
    assert repr(iso.change_ring(GF(7))) == "(x, y) |--> (x + 1, y)"
    with pytest.raises(ValueError, match="does not extend"):
        paper_example().change_ring(GF(7))
    with pytest.raises(TypeError, match="expected a field"):
        paper_example().change_ring(7)
    with pytest.raises(ValueError, match="characteristic 2"):
        iso.change_ring(GF(2))


@pytest.mark.parametrize("f", [x**6 + 1, (x**2 + 1) * (x**2 + x - 1) * (x**2 - 2 * x - 1), x * (x**2 - 1) * (x**2 + 3)])
def test_a_surface_reduces_as_the_ends_of_its_maps_do(f):
    A = AbelianSurface(f)
    for phi in isogenies(A, 2):
        for k in GF(23), GF(29), GF(37):
            reduced, B = phi.change_ring(k), AbelianSurface(phi.codomain()).change_ring(k)
            assert (A.change_ring(k), B) == (AbelianSurface(reduced.domain()), AbelianSurface(reduced.codomain()))
            assert B.frobenius_polynomial() == HyperellipticCurve(f.change_ring(k)).frobenius_polynomial()


def test_a_surface_reduces_at_a_prime_of_a_number_field():
    K = QuadraticField(2)
    k, X = K.primes_above(7)[0].residue_field(), polygen(K)
    A = AbelianSurface(X**5 + K.gen() * X + 1)
    assert A.change_ring(k) == AbelianSurface(polygen(k) ** 5 + k(K.gen()) * polygen(k) + 1)
    with pytest.raises(ValueError, match="residue_field"):
        A.change_ring(GF(7))


@pytest.mark.parametrize(
    ("f", "p", "cause"),
    [(x**5 + 1, 5, "singular"), (x**5 + QQ(1) / 7, 7, "pole"), (x**5 + x + 3, 2, "characteristic 2")],
)
def test_a_surface_with_bad_reduction_is_refused(f, p, cause):
    with pytest.raises(ValueError, match=cause):
        AbelianSurface(f).change_ring(GF(p))
