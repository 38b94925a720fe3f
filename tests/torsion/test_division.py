"""Torsion and kernels from the division equations, against those from a point count."""

import os

import pytest
from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, isogenies
from sage_dl.curves.change_of_model import ChangeOfModel
from sage_dl.search.finite_field.one_step import rational_kernels
from sage_dl.surfaces.division_equations import Secants
from sage_dl.surfaces.division_points import DivisionPoints
from sage_dl.surfaces.jacobian import Jacobian
from sage_dl.surfaces.point_count import frobenius_polynomial
from sage_dl.torsion.division_torsion import DivisionTorsion, needs_no_count
from sage_dl.torsion.primary_parts import PrimaryParts, root_order

from ..oracles import absolute_invariants

whole = pytest.mark.skipif(not os.environ.get("SAGE_DL_WHOLE"), reason="SAGE_DL_WHOLE=1 runs the long searches")


def curve(field, coefficients):
    return HyperellipticCurve(field["x"](coefficients))


def codomains(found):
    return sorted(str(absolute_invariants(phi.codomain_curve())) for phi in found if not phi.is_split()), len(found)


@pytest.mark.parametrize(
    ("ell", "q", "coefficients"),
    [
        *((3, 100003, [c, 2, 3, 0, 1, 1, 5]) for c in range(4)),
        (3, 100019, [4, 0, 0, 0, 0, 0, 1]),
        (3, 5**8, [4, 0, 0, 0, 0, 0, 1]),
        (3, 100043, [0, -1, 0, 0, 0, 1]),
        pytest.param(5, 1000081, [1, 0, 0, 0, 0, 1], marks=pytest.mark.slow),
        (5, 1000003, [2, 2, 3, 0, 1, 1, 5]),
        pytest.param(7, 10000019, [1, 0, 0, 0, 0, 0, 1], marks=whole),
    ],
)
def test_the_kernels_are_those_that_a_count_gives(ell, q, coefficients):
    model = Jacobian.of(curve(GF(q, "a"), coefficients))
    sources = DivisionTorsion(model, ell), PrimaryParts(model, ell, frobenius_polynomial(model))
    solved, counted = ([kernel.extension.degree for kernel in rational_kernels(source, 200)] for source in sources)
    assert solved == counted
    for degree in (1, 2, 4, 6):
        factors = [factor for factor in sources[1].multiplicities if degree % root_order(factor) == 0]
        assert sources[0].space(degree).dimension == sum(len(sources[1].part(factor, degree)) for factor in factors)


def test_a_model_with_a_torsion_point_at_infinity_is_left(monkeypatch):
    """On y^2 = x^6 + x^3 + 4, a model loses the torsion above 0. False roots could make up for it."""
    to_infinity, eliminant, tried = ChangeOfModel.to_infinity, Secants.eliminant, []
    monkeypatch.setattr(Secants, "eliminant", lambda *given: eliminant(*given) * pari(1 if tried[1:] else "'x^3 - 2"))

    def first_from_zero(field, x):
        tried.append(x)
        return to_infinity(field, x if tried[1:] else field(0))

    monkeypatch.setattr(ChangeOfModel, "to_infinity", first_from_zero)
    torsion = DivisionTorsion(Jacobian.of(curve(GF(100003), [4, 0, 0, 1, 0, 0, 1])), 3)
    assert len(tried) > 1 and torsion.space(torsion.splitting_degree(200)).dimension == 4


def test_an_eliminant_with_a_false_root_is_left(monkeypatch):
    eliminant, factors = Secants.eliminant, iter([pari("'x") - 1])
    monkeypatch.setattr(Secants, "eliminant", lambda *given: eliminant(*given) * next(factors, 1))
    orbits = DivisionPoints(Jacobian.of(curve(GF(100003), [1, 2, 3, 0, 1, 1, 5])), 3).orbits
    assert sum(orbit.degree for orbit in orbits) == 40


@pytest.mark.slow
def test_a_large_field_needs_no_count():
    """The curve covers one elliptic curve twice, which gives it kernels, and a count to compare with."""
    x = polygen(GF(2**61 - 1))
    C = HyperellipticCurve(x**6 + 5 * x**4 + 5 * x**2 + 1)
    assert needs_no_count(Jacobian.of(C), 5)
    solved = isogenies(C, 5)
    split = next(phi for phi in isogenies(C, 2) if phi.is_split())
    chi = AbelianSurface(split.codomain()).frobenius_polynomial()
    assert solved and codomains(solved) == codomains(isogenies(C, 5, frobenius=chi))


@pytest.mark.parametrize(
    ("ell", "count"),
    [pytest.param(5, 1, marks=pytest.mark.slow), *(pytest.param(ell, 5, marks=whole) for ell in (5, 7))],
)
def test_published_curves_of_cryptographic_size(reference, ell, count):
    for record in reference("known_orders.json")[:count]:
        C = HyperellipticCurve(*map(GF(ZZ(record["p"]))["x"], record["curve"]))
        solved = codomains(isogenies(C, ell))
        assert solved == codomains(isogenies(C, ell, frobenius=list(map(ZZ, record["frobenius"]))))
