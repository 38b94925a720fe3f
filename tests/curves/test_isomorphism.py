import random
from collections import Counter
from itertools import product

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import is_isomorphic
from sage_dl.curves.invariants import absolute_invariants, igusa_invariants
from sage_dl.curves.isomorphism import isomorphisms
from sage_dl.curves.model import Model, is_squarefree_sextic

from ..small_fields import random_curve


def model_of(F):
    return Model.from_polynomials(F, 0 * F)


def substituted(F, a, b, c, d):
    x = F.parent().gen()
    return sum(F[i] * (a * x + b) ** i * (c * x + d) ** (6 - i) for i in range(7))


def randomly_moved(F, **size):
    while True:
        a, b, c, d, e = (F.base_ring().random_element(**size) for _ in range(5))
        if e and a * d != b * c:
            return e**2 * substituted(F, a, b, c, d)


def all_substitutions(F):
    field = F.base_ring()
    matrices = [(a, b, 0, 1) for a, b in product(field, repeat=2)]
    matrices += [(a, b, 1, d) for a, b, d in product(field, repeat=3)]
    return Counter(substituted(F, a, b, c, d) for a, b, c, d in matrices if a * d != b * c)


@pytest.mark.parametrize(("order", "trials"), [(3, 40), (5, 25), (7, 8), (9, 3)])
def test_the_count_of_isomorphisms_is_that_of_brute_force(order, trials):
    field = GF(order)
    x, rng = field["x"].gen(), random.Random(order)
    special = [x**5 - x, x**5 + x, x**6 + 1, x**5 + 1, x**6 + x**4 + x**2 + 1, x**6 + x**3 + 2, x**5 + x**3 + 2 * x]
    generic = [Model.of(random_curve(field, rng.choice([5, 6]))).sextic for _ in range(trials)]
    sextics = [*filter(is_squarefree_sextic, special), *generic]
    for F in sextics if order < 9 else sextics[::3]:
        images = all_substitutions(F)
        for G in (randomly_moved(F), field.multiplicative_generator() * randomly_moved(F), rng.choice(sextics)):
            first, second = model_of(F), model_of(G)
            found = list(isomorphisms(first, second))
            assert len(found) == sum(images[e * e * G] for e in field if e), (F, G)
            assert all(tuple(change.sextic(first.F)) == second.F for change in found)


@pytest.mark.parametrize("order", [27, 3**20, 5**9, 11, 1009, ZZ(2**30).next_prime() ** 2, ZZ(2**255).next_prime()])
def test_moved_curves_are_found_and_keep_their_invariants(order):
    field = GF(order, "a")
    nonsquare = next(c for c in iter(field.random_element, None) if not c.is_square())
    for degree in (5, 6, 6):
        first = Model.of(random_curve(field, degree))
        second = model_of(randomly_moved(first.sextic))
        assert is_isomorphic(first.curve, second.curve)
        twist = model_of(nonsquare * second.sextic)
        assert absolute_invariants(first) == absolute_invariants(twist)
        if order > 1000:
            assert not is_isomorphic(first.curve, twist.curve)


@pytest.mark.parametrize(("field", "size", "counts"), [(QQ, 10**100, [2, 8, 8]), (QuadraticField(-3), 2, [2, 24, 8])])
def test_automorphisms_in_characteristic_zero(field, size, counts):
    x = field["x"].gen()
    for F, count in zip([x**5 + x + 1, x**6 + 1, x**6 + 2 * x**4 + 2 * x**2 + 1], counts):
        G = randomly_moved(F, num_bound=size, den_bound=size)
        assert len(list(isomorphisms(model_of(F), model_of(G)))) == count
        assert not is_isomorphic(HyperellipticCurve(F), HyperellipticCurve(5 * G))


def test_invariants_are_those_of_sage_and_commute_with_reduction():
    for _ in range(5):
        F = ZZ["x"].random_element(6, x=-50, y=50).change_ring(QQ)
        J2, J4, J6, _, J10 = invariants = igusa_invariants(QQ, F.list())
        clebsch = (8 * J2, 4 * J2**2 - 96 * J4, 8 * J2**3 - 160 * J2 * J4 - 576 * J6, 4096 * J10)
        assert HyperellipticCurve(F / 4).igusa_clebsch_invariants() == clebsch
        for field in (GF(3), GF(25), GF(7)):
            assert igusa_invariants(field, [field(c) for c in F]) == tuple(map(field, invariants))


def test_the_isomorphism_maps_points_and_its_inverse_brings_them_back():
    field = GF(31)
    first = random_curve(field, 5, 3)
    h = field["x"].random_element(3)
    second = HyperellipticCurve(randomly_moved(Model.of(first).sextic) - h**2 / 4, h, check_squarefree=False)
    answer, iso = is_isomorphic(first, second, certificate=True)
    assert answer
    f, h = first.hyperelliptic_polynomials()
    points = [(a, b) for a, b in product(field, repeat=2) if b * b + h(a) * b == f(a)]
    images = {point: iso(point) for point in points}
    affine = {point: image for point, image in images.items() if image[2]}
    assert len(affine) >= len(points) - 2 > 10
    assert all(iso.inverse()(image) == first(*point) for point, image in affine.items())
    with pytest.raises(ValueError, match="not a point of the domain"):
        iso(next(point for point in product(field, repeat=2) if point not in images))


def test_points_at_infinity():
    x = QQ["x"].gen()
    sextic, quintic = HyperellipticCurve(x**6 + x**5 + x), HyperellipticCurve(x**5 + x + 1)
    iso = is_isomorphic(sextic, quintic, certificate=True)[1]
    infinity = iso((0, 0))
    assert infinity[2] == 0
    assert iso.inverse()(infinity) == sextic(0, 0)
    assert is_isomorphic(sextic, HyperellipticCurve(x**5 + 2), certificate=True) == (False, None)


@pytest.mark.slow
def test_twists_become_isomorphic_over_an_algebraic_closure():
    x = GF(7).algebraic_closure()["x"].gen()
    assert is_isomorphic(x**5 + x + 2, 3 * (x**5 + x + 2))
    assert is_isomorphic(x**6 + x**3 + 3, x**6 + 2 * x**3 + 5)
    assert not is_isomorphic(x**5 + 1, x**5 - x)
