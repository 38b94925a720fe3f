"""``verify()`` can fail."""

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DLIsogeny, isogenies
from sage_dl.algebra import forms
from sage_dl.construction.dolgachev_lehavi.certificate import _jacobian_fault, fault
from sage_dl.construction.dolgachev_lehavi.quotient import Quotient
from sage_dl.construction.split import SplitQuotient
from sage_dl.examples import paper_example, split_example
from sage_dl.morphisms.surface_map import from_steps
from sage_dl.steps.dolgachev_lehavi import JacobianStep
from sage_dl.steps.routes import quotient_step
from sage_dl.surfaces.jacobian import Jacobian

from ..supersingular import isotropic_pair, supersingular_curve


def fails(step, message):
    with pytest.raises(ValueError, match=message):
        from_steps([step]).verify()


@pytest.fixture(params=[3, 7])
def step(request):
    if request.param == 3:
        return paper_example()._steps[0]
    curve = supersingular_curve(7, smallest=1000)
    return DLIsogeny(curve, isotropic_pair(curve, 7))._steps[0]


def test_a_twisted_codomain(step):
    q, nonsquare = step.quotient, step.domain.field.multiplicative_generator()
    twisted = Jacobian(step.domain.field, forms.scale(nonsquare, step.codomain.F))
    fails(JacobianStep(q, twisted, step.change), "not the certified curve")
    # Scaling f and the n_i together keeps the Kummer surface, so only the lift can fail.
    scaled = Quotient(q.domain, q.ell, q.g, [nonsquare * n for n in q.numerators], forms.scale(nonsquare, q.f))
    fails(quotient_step(scaled).with_kernel(step.kernel), "this twist")


def test_a_perturbed_projection(step):
    q = step.quotient
    for index in range(3):
        numerators = [n + (i == index) * n.parent().gen() for i, n in enumerate(q.numerators)]
        fails(quotient_step(Quotient(q.domain, q.ell, q.g, numerators, q.f)), "Kummer surface")


def test_a_projection_padded_to_a_higher_degree(step):
    q, x = step.quotient, step.quotient.g.parent().gen()
    padded = Quotient(q.domain, q.ell + 2, q.g * x**2, [n * x**4 for n in q.numerators], q.f)
    fails(quotient_step(padded), "degree")
    fails(quotient_step(Quotient(q.domain, q.ell + 2, q.g, q.numerators, q.f)), "degree")


def test_odd_coordinates_that_lift_the_map_must_have_its_derivatives(step):
    q = step.quotient
    false = Quotient(q.domain, q.ell, q.g, q.numerators, q.f).quick
    assert any(false.odd_coordinates)
    false.tangent = [2 * entry for entry in false.tangent]
    assert "does not lift" in _jacobian_fault(false)


def test_a_singular_codomain(step):
    q = step.quotient
    assert (
        fault(Quotient(q.domain, q.ell, q.g, q.numerators, (q.f[0] * 0,) * 2 + q.f[2:])) == "the codomain is singular"
    )


def test_a_true_map_of_the_right_size_that_does_not_scale_the_polarization():
    """It is the unit 1 + sqrt(2) on the Jacobian of X_0(29). Times its dual it has the trace of 3, but is not 3."""
    ring = GF(59)["x"]
    domain = Jacobian.of(HyperellipticCurve(ring([-7, 8, 8, 2, -12, -4, 1])))
    numerators = [7, 33, 38, 54, 34, 40, 11], [15, 46, 15, 4, 36, 52, 32], [22, 13, 43, 40, 24, 37, 5]
    f = tuple(map(GF(59), (18, 26, 31, 21, 39, 33, 52)))
    fails(quotient_step(Quotient(domain, 3, ring(1), list(map(ring, numerators)), f)), "multiply the polarization")


def test_the_other_kernel_with_the_same_projection():
    curve = HyperellipticCurve(polygen(GF(23**2, "a")) ** 5 - polygen(GF(23**2, "a")))
    by_projection = {}
    for phi in isogenies(curve, 3):
        by_projection.setdefault(phi.projection(), []).append(phi)
    twins = [found for found in by_projection.values() if len(found) == 2]
    assert twins
    for first, second in twins:
        assert first.verify() and second.verify() and first != second
        fails(quotient_step(first._steps[0].quotient).with_kernel(second._steps[0].kernel), "does not map to zero")


def test_split_quotients():
    q = split_example()._steps[0].quotient
    first, second = q.covers
    wrong_curve = first._replace(cubic=(first.cubic[0] + 2, *first.cubic[1:]))
    x, (u, v) = first.numerator.parent().gen(), second.differential
    padded = first._replace(ell=4, numerator=first.numerator * x, denominator=first.denominator * x)
    for covers, message in [
        ((second, wrong_curve), "does not land"),
        ((first._replace(cubic=(u - u,) * 3), second), "singular"),
        ((first._replace(ell=5), second), "degree 5"),
        ((padded, second), "degree 4"),
        ((first, second._replace(differential=(u + 3, v + 5))), "complementary"),
    ]:
        assert message in fault(SplitQuotient(q.domain, 3, q.extension, covers))
    for covers, message in [((wrong_curve, second), "does not land"), ((first, first), "complementary")]:
        fails(quotient_step(SplitQuotient(q.domain, 3, q.extension, covers)), message)
