"""Quotients of a torus, and what seem to be their equations."""

from __future__ import annotations

from typing import Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..curves.cubics import discriminant
from ..curves.model import is_squarefree_sextic
from ..runtime.types import Form, SageMatrix
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface
from . import theta
from .numbers import Approximate, Embedding, integer_relations, magnitude
from .torus import SYMPLECTIC, Torus


def _monic(row: Approximate, bits: int) -> Form:
    """Scale two numbers to ``(t, 1)``, or to ``(1, 0)`` if the second seems to be zero."""
    one = row.norml2() ** 0
    return (one, one - one) if magnitude(row[1]) < magnitude(row) - 3 * bits // 4 else (row[0] / row[1], one)


def _vanishing_cycles(torus: Torus, differential: Form) -> SageMatrix | None:
    """Return the cycles on which a differential has no period, if they are those of an elliptic curve."""
    found = integer_relations([[z] for z in pari(list(differential)) * torus.periods], torus.bits)
    return matrix(ZZ, found) if len(found) == 2 else None


def _elliptic_quotient(torus: Torus, differential: Form, embedding: Embedding) -> Form | None:
    """Return the cubic of the quotient with a connected kernel on which this differential is ``dX/Y``."""
    kernel = _vanishing_cycles(torus, differential)
    if kernel is None:
        return None
    others = kernel.smith_form()[2].inverse_of_unit()[2:]
    periods = pari(list(differential)) * torus.periods * pari(others.T)
    return embedding.recognised(theta.cubic(list(periods), torus.bits), torus.bits)


def product_with(
    torus: Torus, extension: Extension, differentials: Sequence[Form], embedding: Embedding
) -> tuple[Product, SageMatrix] | None:
    """
    Return the product of the elliptic quotients with two exact differentials, and the tangent matrix of the map to it.

    Over a quadratic ``extension`` there is one differential, and the result is a Weil restriction.
    """
    splitting, upper = Splitting.of(extension), embedding.above(extension)[0]
    found = (_elliptic_quotient(torus, [upper(c, 2 * torus.bits) for c in row], upper) for row in differentials)
    cubics = list(filter(None, found))
    if cubics and not extension.is_trivial:
        differentials, cubics = ([rows[0], splitting.conjugate(rows[0])] for rows in (differentials, cubics))
    if len(cubics) != 2 or not all(map(discriminant, cubics)):
        return None
    return Product.from_factors(splitting, cubics), matrix(list(map(splitting.pair, zip(*differentials)))).T


def surface_with(torus: Torus, embedding: Embedding) -> tuple[Surface, SageMatrix] | None:
    """Return what seems to be the surface over Q with these periods, and its differentials in those of the torus."""
    if not theta.is_product(torus):
        F = embedding.recognised(theta.sextic(torus), torus.bits)
        is_curve = F is not None and is_squarefree_sextic(polynomial_ring(QQ)(F))
        return (Jacobian(QQ, F), matrix(QQ, 2, 2, 1)) if F and is_curve else None
    rows = [_monic(row, torus.bits) for row in torus.normalizer.mattranspose()]
    exact = [embedding.recognised(row, torus.bits) for row in rows]
    if all(exact):
        return product_with(torus, Extension.trivial(QQ), list(filter(None, exact)), embedding)
    (s, _), (t, _) = rows
    equation = embedding.recognised([s * t, -s - t], torus.bits)
    if equation is None or any(exact):
        return None
    extension, root = Extension.with_square_root(equation[1] ** 2 - 4 * equation[0])
    return product_with(torus, extension, [((root - equation[1]) / 2, root**0)], embedding)


def complement(torus: Torus, differential: Form) -> Form | None:
    """Return the differential of the elliptic quotient that is orthogonal to the one with this differential."""
    kernel = _vanishing_cycles(torus, differential)
    if kernel is None:
        return None
    first, second = torus.periods * pari(list((kernel * SYMPLECTIC).right_kernel_matrix()[0])).Col()
    return _monic(pari([-second, first]), torus.bits)
