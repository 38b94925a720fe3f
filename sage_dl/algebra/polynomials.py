"""Sage polynomials read as binary forms of a stated degree."""

from __future__ import annotations

from functools import reduce
from typing import Sequence

from sage.arith.functions import lcm
from sage.libs.pari.all import pari
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field_rational import RationalFunctionField
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..runtime.types import Form, Polynomial, Scalar
from .fields.exact import is_finite
from .to_pari import to_pari

# Singular has no gcd in a larger characteristic.
_SINGULAR_LIMIT = 2**29


def residue(p: Polynomial, degree: int, modulus: Polynomial, modulus_degree: int) -> list[Scalar]:
    """Return coordinates of the form ``p`` modulo the form ``modulus``, infinity included."""
    finite = modulus.degree()
    remainder = (p % modulus).padded_list(finite)
    return remainder + [p[degree - i] for i in reversed(range(modulus_degree - finite))]


def product_residues(
    factors: Sequence[Polynomial], degree: int, sextic: Polynomial, monomials: Sequence[Sequence[int]]
) -> list[Form]:
    """Return products of forms modulo a squarefree sextic; a monomial lists its factors' indices."""
    reduced = [p % sextic for p in factors]
    columns: list[Form] = []
    for first, *others in monomials:
        product, at_infinity = reduced[first], factors[first][degree]
        for i in others:
            product, at_infinity = product * reduced[i] % sextic, at_infinity * factors[i][degree]
        columns.append([*product.padded_list(sextic.degree()), at_infinity][:6])
    return columns


def monic_square_root(p: Polynomial) -> Polynomial | None:
    """Return the monic ``g`` such that ``p`` is a constant times ``g^2``, or ``None``."""
    if not p or p.degree() % 2:
        return None
    p, degree = p.monic(), p.degree() // 2
    series, root, precision = p.reverse(), p.parent().one(), 1
    half = ~p.base_ring()(2)
    while precision <= degree:
        precision *= 2
        root = (root + (series * root.inverse_series_trunc(precision)).truncate(precision)) * half
    root = root.truncate(degree + 1).reverse(degree)
    return root if root * root == p else None


def common_divisor(polynomials: Sequence[Polynomial]) -> Polynomial:
    """Return a gcd of polynomials that are not all zero, where Euclid's remainders could explode."""
    nonzero = sorted(filter(None, polynomials), key=lambda p: p.degree())
    ring, field = nonzero[0].parent(), nonzero[0].base_ring()
    if not isinstance(field, (RationalFunctionField, FractionField_generic)):
        if not field.characteristic() and not isinstance(field.base_ring(), NumberField):
            raise NotImplementedError(f"this is not built over {field}; use a number field or rational functions")
        return reduce(lambda p, q: p.gcd(q), nonzero)
    # With no denominators, this is a gcd in several variables.
    domain = field.one().numerator().parent()
    cleared = [[c.numerator() for c in p * lcm([c.denominator() for c in p])] for p in nonzero]
    if field.characteristic() < _SINGULAR_LIMIT:
        return ring([field(c) for c in reduce(lambda p, q: p.gcd(q), map(PolynomialRing(domain, "x"), cleared))])
    if domain.ngens() > 1 or not is_finite(domain.base_ring()):
        raise NotImplementedError(f"this is not built over {field}; use one variable, or a characteristic below 2^29")
    found = reduce(pari.gcd, [pari.Polrev([pari.Polrev(list(map(to_pari, c)), "y") for c in p]) for p in cleared])
    return ring([field(domain(list(map(domain.base_ring(), c.Vecrev())))) for c in pari.Pol(found, "x").Vecrev()])


def wronskian(p: Polynomial, q: Polynomial) -> Polynomial:
    """Return ``p'q - pq'``, the numerator of the derivative of ``p/q``."""
    return p.derivative() * q - p * q.derivative()


def inverse_modulo(p: Polynomial, modulus: Polynomial) -> Polynomial:
    """Invert a unit; Sage's ``inverse_mod`` goes through Singular, and fails over some fields."""
    common, inverse, _ = (p % modulus).xgcd(modulus)
    if common.degree():
        raise ZeroDivisionError("the polynomials are not coprime")
    return inverse * ~common[0]
