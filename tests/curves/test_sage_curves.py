"""A curve that is made from Sage's class is the one that Sage's constructor makes."""

import pickle

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl.curves.model import Model


@pytest.mark.parametrize("order", [13, 49, 2**61 - 1, 1009**2, (2**61 - 1) ** 2])
@pytest.mark.parametrize("degree", [5, 6])
@pytest.mark.parametrize("h", [0, 2])
def test_it_is_the_constructors_curve(order, degree, h):
    field = GF(order, "i")
    t = polygen(field, "t")
    f, h = 3 * t**degree + (field.gen() + 1) * t, t.parent()(h)
    ours, sages = Model.from_polynomials(f, h).curve, HyperellipticCurve(f, h)
    assert type(ours) is type(sages) and ours == sages and repr(ours) == repr(sages)
    assert ours.defining_polynomials() == sages.defining_polynomials()
    assert ours.defining_polynomials()[0].parent() is sages.defining_polynomials()[0].parent()
    assert ours.ambient_space() == sages.ambient_space() and type(ours.genus()) is type(sages.genus())
    assert vars(ours).keys() == vars(sages).keys()
    assert list(ours(0, 0)) == list(sages(0, 0)) and pickle.loads(pickle.dumps(ours)) == sages
