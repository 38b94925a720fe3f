"""Quotients of a torus, and what seem to be their equations."""

from __future__ import annotations

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..runtime.types import Form, SageMatrix
from . import theta
from .numbers import Approximate, Embedding, integer_relations, magnitude
from .torus import SYMPLECTIC, Torus


def monic_row(row: Approximate, bits: int) -> Form:
    """Scale two numbers to ``(t, 1)``, or to ``(1, 0)`` if the second seems to be zero."""
    one = row.norml2() ** 0
    return (one, one - one) if magnitude(row[1]) < magnitude(row) - 3 * bits // 4 else (row[0] / row[1], one)


def _vanishing_cycles(torus: Torus, differential: Form) -> SageMatrix | None:
    """Return the cycles on which a differential has no period, if they are those of an elliptic curve."""
    found = integer_relations([[z] for z in pari(list(differential)) * torus.periods], torus.bits)
    return matrix(ZZ, found) if len(found) == 2 else None


def elliptic_quotient(torus: Torus, differential: Form, embedding: Embedding) -> Form | None:
    """Return the cubic of the quotient with a connected kernel on which this differential is ``dX/Y``."""
    kernel = _vanishing_cycles(torus, differential)
    if kernel is None:
        return None
    others = kernel.smith_form()[2].inverse_of_unit()[2:]
    periods = pari(list(differential)) * torus.periods * pari(others.T)
    return embedding.recognised(theta.cubic(list(periods), torus.bits), torus.bits)


def complement(torus: Torus, differential: Form) -> Form | None:
    """Return the differential of the elliptic quotient that is orthogonal to the one with this differential."""
    kernel = _vanishing_cycles(torus, differential)
    if kernel is None:
        return None
    first, second = torus.periods * pari(list((kernel * SYMPLECTIC).right_kernel_matrix()[0])).Col()
    return monic_row(pari([-second, first]), torus.bits)
