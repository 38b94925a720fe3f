"""Families in several parameters, against their members and point counts."""

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DLIsogeny
from sage_dl.construction.dolgachev_lehavi.certificate import fault
from sage_dl.construction.dolgachev_lehavi.quotient import Quotient

from ..families import bruin_flynn_testa
from ..oracles import codomain_weil_polynomial, weil_polynomial


@pytest.mark.slow
def test_two_parameters():
    K = QQ["s, t"].fraction_field()
    s, t = K.gens()
    phi = DLIsogeny(*bruin_flynn_testa(K, 2, s, t), model="normalized")
    for values in ((-3, 5), (44, 70)):
        member = phi.change_ring(dict(zip((s, t), map(GF(101), values))))
        assert codomain_weil_polynomial(member) == weil_polynomial(member.domain_curve())
    # Here the family's discriminant Delta vanishes.
    with pytest.raises(ValueError, match="bad reduction"):
        phi.change_ring({s: GF(101)(44), t: 71})
    line = QQ["t"].fraction_field()
    assert phi.change_ring({s: -3}) == DLIsogeny(*bruin_flynn_testa(line, 2, -3, line.gen()), model="normalized")


@pytest.mark.slow
def test_constants_in_a_number_field():
    k = QuadraticField(2, "a")
    K = k["t"].fraction_field()
    phi = DLIsogeny(*bruin_flynn_testa(K, 2, k.gen(), K.gen()), model="normalized")
    assert phi.change_ring({K.gen(): -1000}) == DLIsogeny(*bruin_flynn_testa(k, 2, k.gen(), -1000), model="normalized")


@pytest.mark.slow
def test_the_certificate_over_one_denominator_refuses_wrong_data():
    K = QQ["t"].fraction_field()
    t = K.gen()
    good = DLIsogeny(*bruin_flynn_testa(K, 2, -3, t))._quotient()
    n0, n1, n2 = good.numerators
    assert fault(good) is None
    for numerators, f in (
        ((n0 + 1 / t, n1, n2), good.f),
        ((n0, n1, n2), [c * t for c in good.f]),
        ((n0, -n1, n2), good.f),
    ):
        assert fault(Quotient(good.domain, 3, good.g, numerators, f))


def test_a_family_with_kernel_points_at_infinity():
    K = QQ["t"].fraction_field()
    x, t = polygen(K), K.gen()
    phi = DLIsogeny(HyperellipticCurve(x**6 + x**3 + t * t), [(x**2, t), (1, x**3)])
    assert phi.verify() and phi.change_ring({t: 3}).domain_curve() == HyperellipticCurve(
        polygen(QQ) ** 6 + polygen(QQ) ** 3 + 9
    )
    with pytest.raises(NotImplementedError, match="change_ring"):
        phi.rational_maps()
