"""Sage polynomials read as binary forms of a stated degree."""

from __future__ import annotations

from typing import Sequence

from .types import Form, Polynomial, Scalar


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


def wronskian(p: Polynomial, q: Polynomial) -> Polynomial:
    """Return ``p'q - pq'``, the numerator of the derivative of ``p/q``."""
    return p.derivative() * q - p * q.derivative()
