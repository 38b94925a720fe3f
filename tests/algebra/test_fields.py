"""Base fields, and kernels over their extensions."""

import pickle

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.function_field.constructor import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, DLIsogeny
from sage_dl.algebra.fields.exact import square_root

from ..families import bruin_flynn_testa, flynn, random_bruin_flynn_testa
from ..oracles import absolute_invariants, codomain_weil_polynomial, is_zero, weil_polynomial
from ..small_fields import random_class


def sextic(phi):
    return phi.codomain_curve().hyperelliptic_polynomials()[0]


def exercise(phi):
    assert phi.verify()
    assert all(is_zero(phi(D)) for D in phi.kernel_generators())
    assert len(phi.projection()) == 4
    assert phi.conic().is_smooth() != phi.is_split()
    assert phi.cubic().defining_polynomial().degree() == 3
    assert pickle.loads(pickle.dumps(phi)) == phi


@pytest.mark.parametrize("q", [5, 7, 11, 25, 101, 125, 343, 1009])
@pytest.mark.slow
def test_random_curves_keep_their_weil_polynomial(q):
    for _ in range(40):
        curve, kernel = random_bruin_flynn_testa(GF(q, "a"))
        assert codomain_weil_polynomial(DLIsogeny(curve, kernel)) == weil_polynomial(curve)


@pytest.mark.parametrize("bits, degree", [(20, 1), (30, 2), (31, 1), (64, 3), (512, 1)])
@pytest.mark.slow
def test_large_finite_fields(bits, degree):
    field = GF((ZZ(2) ** bits).previous_prime() ** degree, "a")
    curve, kernel = random_bruin_flynn_testa(field)
    phi, D = DLIsogeny(curve, kernel), random_class(curve)
    exercise(phi)
    assert phi.dual()(phi(D)) == 3 * D


@pytest.mark.parametrize("field", [QQ["t"].fraction_field(), GF(101)["t"].fraction_field(), FunctionField(QQ, "t")])
@pytest.mark.slow
def test_families_specialize(field):
    constants = field.constant_field() if hasattr(field, "constant_field") else field.base_ring()
    curve, kernel = bruin_flynn_testa(field, 2, -3, field.gen())
    exercise(DLIsogeny(curve, kernel))
    family = sextic(DLIsogeny(curve, kernel, model="normalized"))
    special = sextic(DLIsogeny(*bruin_flynn_testa(constants, 2, -3, 5), model="normalized"))
    assert [c.numerator()(5) / c.denominator()(5) for c in family] == special.list()


@pytest.mark.slow
def test_points_map_in_a_family():
    field = QQ["t"].fraction_field()
    x, t = polygen(field), field.gen()
    curve, kernel = bruin_flynn_testa(QQ, 2, -3, -4)
    f = curve.hyperelliptic_polynomials()[0]
    # The twist by f(t) has the point (t, f(t)), and the kernel moves to an extension.
    upper = field["u"].quotient(field["u"](-f(t)) + field["u"].gen() ** 2, "u")
    twisted = HyperellipticCurve(f(t) * f.change_ring(field))
    generators = [(a.change_ring(upper), b.change_ring(upper) * upper.gen()) for a, b in kernel]
    phi = DLIsogeny(twisted, generators, model="normalized")
    assert sextic(phi) == f(t) * sextic(DLIsogeny(curve, kernel, model="normalized")).change_ring(field)
    D = DivisorClass(twisted, (x - t) ** 2, f(t) + f.derivative()(t) / 2 * (x - t))
    image = phi(D)
    assert DivisorClass(phi.codomain(), *image.triple()) == image != 0
    assert phi(-D) == -image


@pytest.mark.parametrize("constants", [QQ, GF(103)])
@pytest.mark.slow
def test_special_kernel_points_over_an_extension_of_a_function_field(constants):
    field = constants["t"].fraction_field()
    x, t = polygen(field), field.gen()
    upper = field["u"].quotient(field["u"].gen() ** 2 - 5, "u")
    source, target = flynn(field)
    curve = HyperellipticCurve(source.hyperelliptic_polynomials()[0](t * x + 1))
    phi = DLIsogeny(curve, [(t * x + 1, 16), (t * x - 3, 16 * upper.gen())])
    assert phi.verify() and absolute_invariants(phi.codomain_curve()) == absolute_invariants(target)
    element = upper.gen() * t + 1
    assert square_root(element**2) in (element, -element) and square_root(element) is None
    assert square_root(upper(5 * t * t)) ** 2 == 5 * t * t


@pytest.mark.slow
def test_a_point_of_infinite_order_is_refused_before_its_multiples_explode():
    for field in (QQ, QQ["t"].fraction_field(), GF(7)["t"].fraction_field(), QuadraticField(2)):
        x = polygen(field)
        for ell in (None, 997):
            with pytest.raises(ValueError, match="wrong order"):
                DLIsogeny(HyperellipticCurve(x**5 + field.gen() * x + 1), [(x, 1)], ell=ell, check=False)


def test_number_field_as_base():
    field = QuadraticField(-7, "w")
    w = field.gen()
    phi = DLIsogeny(*bruin_flynn_testa(field, w, 2, 3), model="normalized")
    exercise(phi)
    exercise(DLIsogeny(*bruin_flynn_testa(field, w, 2, 3)))
    residue = GF(137)(-7).sqrt()
    reduction = (
        sextic(phi).parent().change_ring(GF(137))([c.polynomial().change_ring(GF(137))(residue) for c in sextic(phi)])
    )
    assert weil_polynomial(HyperellipticCurve(reduction)) == weil_polynomial(
        bruin_flynn_testa(GF(137), residue, 2, 3)[0]
    )


@pytest.mark.parametrize("ring", [ZZ, Zmod(101)])
def test_rings_that_stand_for_fields(ring):
    curve, kernel = bruin_flynn_testa(ring.fraction_field(), 2, -3, -4)
    over_ring = HyperellipticCurve(curve.hyperelliptic_polynomials()[0].change_ring(ring), check_squarefree=False)
    assert sextic(DLIsogeny(over_ring, kernel)).list() == sextic(DLIsogeny(curve, kernel)).list()


def test_kernel_over_a_quadratic_field():
    source, target = flynn(QQ)
    root = QuadraticField(5).gen()
    phi = DLIsogeny(source, [(polygen(QQ), 16), (polygen(QQ) - 4, 16 * root)])
    assert phi.codomain_curve().base_ring() is QQ
    assert absolute_invariants(phi.codomain_curve()) == absolute_invariants(target)
    assert len(phi.secant_points()) == 12
    exercise(phi)


@pytest.mark.parametrize("relative", [False, True])
def test_one_generator_whose_conjugates_span(relative):
    target, source = flynn(QQ)
    f = source.hyperelliptic_polynomials()[0]
    if relative:
        lower = QuadraticField(5, "r")
        field = lower.extension(polygen(lower) ** 2 - f(10 * lower.gen()), "y0")
        x0, y0 = field(10 * lower.gen()), field.gen()
    else:
        field = CyclotomicField(5)
        x0 = 10 * field(5).sqrt()
        y0 = f(x0).sqrt()
    phi = DLIsogeny(source, [(polygen(field) - x0, y0)])
    assert absolute_invariants(phi.codomain_curve()) == absolute_invariants(target)
    assert weil_polynomial(phi.codomain_curve().change_ring(GF(101))) == weil_polynomial(source.change_ring(GF(101)))
    exercise(phi)
    if relative:
        over_lower = DLIsogeny(
            source.change_ring(lower), [(polygen(field) - x0, y0), (polygen(field) + x0, f(-x0).sqrt())]
        )
        assert over_lower.codomain_curve().base_ring() is lower
        assert absolute_invariants(over_lower.codomain_curve()) == absolute_invariants(target)


@pytest.mark.parametrize("check", [True, False])
def test_a_lone_generator_with_few_conjugates(check):
    x, root = polygen(QQ), QuadraticField(2).gen()
    curve = HyperellipticCurve(x**6 + 2)
    # Conjugation negates the first point and fixes the second, so it keeps their plane.
    first, second = DivisorClass(curve, x**2, root), DivisorClass(curve, 1, x**3)
    assert DLIsogeny(curve, [first + second], check=check) == DLIsogeny(curve, [first, second])
    with pytest.raises(ValueError, match="too few"):
        DLIsogeny(curve, [first], check=check)


@pytest.mark.parametrize("check", [True, False])
def test_an_unstable_subgroup_over_a_number_field(check):
    lower = QuadraticField(-3, "w")
    field = lower.extension(polygen(lower) ** 3 + 16, "c")
    x = polygen(field)
    # Points of order 3 pulled back from the two elliptic quotients pair trivially.
    kernel = [(x**2 - field.gen(), 2 * field(lower.gen())), (1, x**3)]
    curve = HyperellipticCurve(polygen(QQ) ** 6 + 4)
    with pytest.raises(ValueError, match=r"not Galois-stable.*change_ring"):
        DLIsogeny(curve, kernel, check=check)
    assert DLIsogeny(curve.change_ring(field), kernel, check=check).verify()


def test_extension_of_a_field_that_is_not_prime_and_has_no_coercion():
    small, large = GF(49, "a"), GF(7**4, "b")
    embedding = small.hom([small.modulus().change_ring(large).roots()[0][0]])
    for _ in range(5):
        curve, kernel = random_bruin_flynn_testa(small)
        twisted = HyperellipticCurve(small.gen() * curve.hyperelliptic_polynomials()[0])
        root = embedding(small.gen()).sqrt()
        phi = DLIsogeny(
            twisted, [(a.map_coefficients(embedding), b.map_coefficients(embedding) * root) for a, b in kernel]
        )
        assert codomain_weil_polynomial(phi) == weil_polynomial(twisted)
        exercise(phi)
