"""Roots and factors in number fields, where they are known by construction."""

import pytest
from sage.libs.pari.all import pari
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ

from sage_dl.algebra.fields.exact import irreducible_factors, roots, square_root
from sage_dl.algebra.fields.proved_factors import _by_norm, _possible_degrees

x = polygen(QQ)


def test_a_square_in_a_field_whose_roots_cluster():
    # The generator is sqrt(-D) plus a cube root of 2. With PARI 2.17, is_square() says False of that root's square.
    D = 10**30 + 7
    a = NumberField((x**3 - 3 * D * x - 2) ** 2 + D * (3 * x * x - D) ** 2, "a").gen()
    root, X = a - (a**3 - 3 * D * a - 2) / (3 * a * a - D), polygen(a.parent())
    assert root**3 == 2 and square_root(root * root) in (root, -root) and square_root(3 * root * root) is None
    assert roots(X**3 - 2) == [root]
    assert set(irreducible_factors(X**4 - root * root)) == {X * X - root, X * X + root}


@pytest.mark.parametrize("polynomial", [3 * x**3 - x / 5 + 7, [x * x - 2, x**3 - 5], x**4 - 2 * 1000003**4])
def test_factors_in_fields_of_every_kind(polynomial):
    K = NumberField(polynomial, "I")
    X, e = polygen(K), K.random_element() + K.gen()
    assert square_root(e * e) in (e, -e) and square_root(7 * e * e) is None
    # The quartic is reducible modulo every prime, so only its norm proves it irreducible.
    factors = [X - e, X * X - 7, X**4 - 48 * X * X + 4]
    assert irreducible_factors(5 * factors[0] ** 2 * factors[1] * factors[2]) == factors


def test_no_prime_and_no_norm_hides_a_factor():
    """The first witness is 101. It divides the index of the field's generator, then the discriminant of the quartic."""
    T = pari("y^2 - 2 * 101^2")
    quadratic = pari("x^2 - 2") * pari(1).Mod(T)
    assert _possible_degrees(T, quadratic, {1}) == {1} and len(_by_norm(T, quadratic)) == 2
    assert _possible_degrees(pari("y^2 + 1"), pari("(x^2 + 101) * (x^2 + 202)"), {2}) == {2}
