"""
Maps from infinite fields to large finite ones.

Multiples of a point of infinite order grow so fast that its order must be tested after
such a reduction.
"""

from __future__ import annotations

from typing import Iterator

from sage.arith.misc import next_probable_prime
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...runtime.randomness import reproducible
from ...runtime.types import Field
from ..fields.exact import is_finite, roots
from ..fields.extension import Extension
from ..fields.places import Place

_ATTEMPTS = 2000
_MODULUS_METHODS = ("relative_polynomial", "modulus", "polynomial")


def _reduction(field: Field, attempt: int, bits: int) -> Place | None:
    """Return a place with values in a finite field, or ``None`` if this attempt finds no place of degree 1."""
    if field is QQ:
        target = GF(next_probable_prime(ZZ(2) ** bits + bits**2 * attempt), proof=False)
        return Place(QQ, target, target)
    if is_finite(field):
        # The degree varies, since a field above this one may have new constants.
        return Place.embedding(Extension.of_degree(field, bits // (field.order().nbits() - 1) + 1 + attempt % bits))
    modulus = next((getattr(field, name)() for name in _MODULUS_METHODS if hasattr(field, name)), None)
    if modulus is None and not hasattr(field.one(), "numerator"):
        raise NotImplementedError
    ring = (field.one().numerator() if modulus is None else modulus).parent()
    if ring is field or ring is ZZ or not hasattr(ring, "variable_names"):
        raise NotImplementedError
    below = _reduction(ring.base_ring().fraction_field(), attempt, bits)
    if below is None:
        return None
    if modulus is not None:
        return next((below.at_root(field, root) for root in roots(below.polynomial(modulus))), None)
    with reproducible(attempt + 1000 * len(field.gens_dict_recursive())):
        return Place.at(field, below, [below.field.random_element() for _ in ring.gens()])


def reductions(field: Field, bits: int = 60) -> Iterator[Place]:
    """
    Yield places with values in finite fields of about this size; none for a kind of field that is not known.

    EXAMPLES::

        sage: from sage_dl.algebra.families.specialization import reductions
        sage: K.<i> = QuadraticField(-1); t = polygen(K, "t")
        sage: reduce = next(reductions(t.parent().fraction_field()))
        sage: reduce(i / t)^2 == -reduce(1 / t)^2 != 0
        True
    """
    for attempt in range(_ATTEMPTS):
        try:
            found = _reduction(field, attempt, bits)
        except NotImplementedError:
            return
        if found is not None:
            yield found
