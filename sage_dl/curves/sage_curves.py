"""Sage's curve over a finite field, made from its class where that is far cheaper than Sage's constructor."""

from __future__ import annotations

from functools import lru_cache
from inspect import signature

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.schemes.hyperelliptic_curves import hyperelliptic_g2
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from ..algebra.fields.exact import is_finite
from ..runtime.types import Field, Form, Polynomial, Ring, SageCurve

# The class of Sage 10.9 is given its equation. Earlier ones derive it themselves, so nothing is gained there.
_CLASS = getattr(hyperelliptic_g2, "HyperellipticCurve_g2_finite_field", None)
_ARGUMENTS = list(signature(hyperelliptic_g2.HyperellipticCurve_g2.__init__).parameters)
_TAKES_EQUATION = _ARGUMENTS[1:5] == ["defining_polynomial", "f", "h", "genus"]


@lru_cache(maxsize=32)
def _plane(field: Field, identity: int) -> Ring:
    return PolynomialRing(field, names="X, Y, Z")


def sage_curve(F: Form, f: Polynomial, h: Polynomial) -> SageCurve:
    """
    Return ``HyperellipticCurve(f, h)`` for a smooth curve with the working model ``F``.

    The constructor spends most of its time on reading ``f`` and adding up the equation, term by term.
    """
    field = f.base_ring()
    if h or not (_CLASS and _TAKES_EQUATION and is_finite(field)):
        return HyperellipticCurve(f, h, check_squarefree=False)
    terms = {(i, 0, 6 - i): -c for i, c in enumerate(F) if c}
    return _CLASS(_plane(field, id(field))({(0, 2, 0): field.one(), **terms}), f, h, ZZ(2))
