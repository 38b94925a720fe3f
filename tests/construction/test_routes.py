"""Each fast path against the plain one, and kernels that strain both."""

import pytest
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from benchmarks import stress
from sage_dl import DLIsogeny, isogenies, torsion_basis
from sage_dl.construction.dolgachev_lehavi.fast.codomain import GenericQuotient, generic_quotient
from sage_dl.construction.dolgachev_lehavi.from_kernel import plain_quotient
from sage_dl.construction.dolgachev_lehavi.secants import direct_secant_direction, secant_direction
from sage_dl.curves.change_of_model import ChangeOfModel
from sage_dl.curves.model import Model
from sage_dl.surfaces import triples
from sage_dl.surfaces.group_law import transport
from sage_dl.torsion.kernel import Kernel

from ..families import bruin_flynn_testa, flynn
from ..oracles import codomain_weil_polynomial, weil_polynomial
from ..supersingular import isotropic_pair, supersingular_curve


def assert_routes_agree(phi):
    step = phi._steps[0]
    plain = plain_quotient(step.kernel)
    assert isinstance(step.quotient, GenericQuotient)
    assert step.quotient.stored() == plain.stored()
    if step.domain.is_quintic:
        assert step.quotient.conic_parameter(None) == plain.conic_parameter(None)


@pytest.mark.slow
@pytest.mark.parametrize("ell", [3, 5, 7, 11, 13, 31])
def test_fast_codomain_on_quintics_and_sextics(ell):
    curve = supersingular_curve(17 * ell, smallest=10**9)
    curve = DLIsogeny(curve, isotropic_pair(curve, 17)).codomain_curve()
    for degree in (5, 6):
        assert curve.hyperelliptic_polynomials()[0].degree() == degree
        phi = DLIsogeny(curve, isotropic_pair(curve, ell), model="normalized")
        assert_routes_agree(phi)
        kernel = phi._steps[0].kernel
        for D in kernel.generators:
            directions = [route(kernel.F, D, ell) for route in (secant_direction, direct_secant_direction)]
            assert matrix(directions).rank() == 1 and all(map(any, directions))
        curve = phi.codomain_curve()


def test_fast_codomain_over_the_rationals():
    for parameters in ((2, -3, -4), (-1, -1, 4), (5, 7, 11)):
        assert_routes_agree(DLIsogeny(*bruin_flynn_testa(QQ, *parameters)))


def lemma_point(a, h, degree):
    """Return the secant's point on the hyperplane h, by the four cases of Smith's lemma."""
    if a.degree() == 0:
        return "tangent at infinity", [0] * (degree - 1) + [h[degree], -h[degree - 1]]
    alpha, beta = (a.roots(multiplicities=False) * 2)[:2]
    if a.degree() == 1:
        return "infinity", [h[degree] * alpha**i - (i == degree) * h(alpha) for i in range(degree + 1)]
    if alpha != beta:
        return "secant", [h(alpha) * beta**i - h(beta) * alpha**i for i in range(degree + 1)]
    derivatives = [i * alpha ** max(i - 1, 0) for i in range(degree + 1)]
    return "tangent", [d * h(alpha) - alpha**i * h.derivative()(alpha) for i, d in enumerate(derivatives)]


@pytest.mark.parametrize("ell", [3, 5])
def test_secant_points_obey_the_lemma(ell):
    field, cases = GF(101**2, "c"), set()
    x = polygen(field)
    if ell == 3:
        start = DLIsogeny(HyperellipticCurve(x**6 + x**3 + 9), [(x**2, 3), (1, x**3)])
    else:
        start = DLIsogeny(flynn(field)[0], [(x, 16), (x - 4, 16 * field(5).sqrt())])
    known = start._steps[0].kernel
    for abscissa in (None, field(0), field(1)):
        change = ChangeOfModel.to_infinity(field, abscissa)
        model = Model(field, change.sextic(known.F))
        phi = DLIsogeny(model.curve, [triples.write(model, transport(change, D)) for D in known.generators])
        for (a, _), point in zip(phi._steps[0].kernel.elements(), phi.secant_points()):
            case, expected = lemma_point(x.parent()(list(a)), x.parent()(list(phi.hyperplane())), 2 * ell)
            assert matrix(field, [list(point), expected]).rank() == 1
            cases.update([case] if any(expected) else [])
    # On Flynn's curve the secants through special points lie inside the hyperplane.
    assert len(cases) == (4 if ell == 3 else 1)


@pytest.mark.parametrize(("p", "ell"), [(103, 3), (71, 5)])
def test_a_kernel_that_frobenius_negates_takes_the_fast_route_on_the_twist(p, ell):
    # Frobenius is -p on this surface, and that is -1 modulo ell.
    P1, P2, Q1, Q2 = torsion_basis(HyperellipticCurve(GF(p * p)["x"]([0, -1, 0, 0, 0, 1])), ell)
    kernels = (Kernel(P1._base, P1._extension, ell, [(P1 + a * Q1)._point, (P2 + Q2)._point]) for a in range(ell))
    kernel, fast = next((kernel, fast) for kernel in kernels if (fast := generic_quotient(kernel)))
    assert kernel.extension.degree == 2 and fast.stored() == plain_quotient(kernel).stored()


@pytest.mark.slow
def test_a_short_stress_run():
    counts, failures = stress.run(200, seed=5)
    assert not failures
    assert counts["pairs"] == 200
    assert all(counts[kind] for kind in ("split", "double root", "one point at infinity", "fast route applies"))


def test_a_pencil_of_multiples_of_F():
    curve = HyperellipticCurve(4 * polygen(GF(5)) ** 6 + 4)
    found = isogenies(curve, 7)
    assert sum("dim V above 4" in stress.special_positions(phi) and phi.is_split() for phi in found) == 4
    assert all(codomain_weil_polynomial(phi) == weil_polynomial(curve) for phi in found)


@pytest.mark.slow
def test_one_generator_over_an_extension_of_degree_above_100():
    x = polygen(GF(3))
    curve = HyperellipticCurve(2 * x**5 + 2 * x**4 + 2 * x**3 + 2 * x)
    phi = isogenies(curve, 13)[0]
    generator = phi.kernel_generators()[0]
    assert generator.base_ring().degree() > 100
    assert DLIsogeny(curve, [generator]) == phi
    assert codomain_weil_polynomial(phi) == weil_polynomial(curve)
