"""The group of points over a finite field, against enumeration and against known structures."""

import pickle
from collections import Counter
from itertools import product
from math import gcd, lcm

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, EllipticProduct

from ..small_fields import all_classes, random_curve


def checked_invariants(A):
    G = A.abelian_group()
    orders = G.generator_orders()
    assert G.order() == A.cardinality() and list(orders) == list(G.invariants()[::-1])
    for _ in range(2):
        weights = [ZZ.random_element(order) for order in orders]
        assert list(G.discrete_log(G.discrete_exp(weights))) == weights
        P = A.random_element()
        assert G.discrete_exp(G.discrete_log(P)) == P == G(P).element()
    return G.invariants()


@pytest.mark.parametrize("q", [3, 5])
def test_against_the_orders_of_all_points(q):
    for degree in (5, 6, 6):
        curve = random_curve(GF(q), degree)
        invariants = checked_invariants(AbelianSurface(curve))
        orders = (lcm(*(n // gcd(n, c) for n, c in zip(invariants, v))) for v in product(*map(range, invariants)))
        assert Counter(orders) == Counter(D.order() for D in all_classes(curve))


def test_a_trivial_group():
    E = EllipticCurve(GF(3), [2, 2])
    assert checked_invariants(EllipticProduct(E, E)) == ()


def test_rank_four_with_a_large_prime():
    p = next(p for p in range(8 * 1000003 - 1, 10**10, 8 * 1000003) if ZZ(p).is_prime())
    A = AbelianSurface(GF(p * p, "i", modulus=[1, 0, 1])["x"]([0, -1, 0, 0, 0, 1]))
    assert checked_invariants(A) == (p + 1,) * 4


@pytest.mark.parametrize("q", [10007, 101**2])
def test_products_and_weil_restrictions_against_sage(q):
    field = GF(q, "a")
    E = EllipticCurve(field, [field.gen() + 2, 5])
    invariants = E.abelian_group().invariants()
    assert sorted(checked_invariants(EllipticProduct(E, E))) == sorted(2 * invariants)
    if field.degree() == 2:
        assert checked_invariants(EllipticProduct(E, base=field.prime_subfield())) == invariants


def test_a_large_prime_has_a_generator_and_no_logarithm():
    field = GF(2**64 + 37)
    A = AbelianSurface(field["x"]([1, 0, 0, 0, 0, 1]))
    G = A.abelian_group()
    assert G.order() == A.cardinality() and max(G.order().prime_divisors()) > 2**40
    with pytest.raises(NotImplementedError, match="above the limit of 40 bits"):
        G.discrete_log(A.random_element())


def test_a_group_is_stored_as_sages_own():
    A = AbelianSurface(GF(11)["x"]([1, 0, 0, 0, 0, 0, 1]))
    data = pickle.dumps(A.abelian_group())
    assert b"groups.additive_abelian" in data and b"sage_dl.torsion" not in data
    assert [g.element() for g in pickle.loads(data).gens()] == [g.element() for g in A.abelian_group().gens()]


def test_an_infinite_field_is_refused():
    with pytest.raises(NotImplementedError, match="finite fields only"):
        AbelianSurface(QQ["x"]([1, 0, 0, 0, 0, 1])).abelian_group()
