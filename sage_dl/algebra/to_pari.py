"""
The way into PARI: without the user's names, and with room on its stack.

Sage hands PARI the name of a finite field's generator, and PARI refuses ``I``, ``omega``,
``zeta`` and all else that is one of its functions. So write ``to_pari(c)``, never ``pari(c)``,
for a scalar of the user's. ``field(value)`` is the way back.
"""

from __future__ import annotations

from contextlib import contextmanager
from functools import lru_cache
from typing import Iterable, Iterator

from sage.libs.pari.all import pari
from sage.rings.finite_rings.element_pari_ffelt import FiniteFieldElement_pari_ffelt
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_pari_ffelt import FiniteField_pari_ffelt

from ..runtime.types import Field, Polynomial, Scalar


@lru_cache(maxsize=64)
def _generator(field: Field) -> Scalar:
    # A field that is built on PARI takes back only the elements of its own generator.
    if isinstance(field, FiniteField_pari_ffelt):
        return field._gen_pari
    return field.modulus()._pari_with_name("x").ffgen()


def to_pari(element: Scalar) -> Scalar:
    """
    Return an element of a finite field or of Q as PARI's.

    EXAMPLES::

        sage: from sage_dl.algebra.to_pari import to_pari
        sage: k.<omega> = GF(25)
        sage: k(to_pari(omega)^2) == omega^2
        True
    """
    if isinstance(element, FiniteFieldElement_pari_ffelt):
        try:
            return element.__pari__()
        except ValueError:
            pass
    field = element.parent()
    if not isinstance(field, FiniteField) or field.degree() == 1:
        return pari(element)
    generator = _generator(field)
    return pari.digits(element.to_integer(), field.characteristic()).Pol()(generator) * generator**0


def pari_polynomial(coefficients: Iterable[Scalar]) -> Polynomial:
    """Return PARI's polynomial in ``x`` with these coefficients, lowest degree first."""
    return pari.Polrev([to_pari(c) for c in coefficients])


@contextmanager
def stack_of(size: int) -> Iterator[None]:
    """Let PARI's stack grow to ``size`` bytes; then free it, and put back the user's setting."""
    usual, limit = pari.stacksize(), pari.stacksizemax()
    if size <= limit:
        yield
        return
    try:
        pari.allocatemem(usual, size, silent=True)
        yield
    finally:
        pari.allocatemem(usual, limit, silent=True)
