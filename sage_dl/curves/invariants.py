"""Igusa's invariants of a binary sextic, in every odd characteristic."""

from __future__ import annotations

from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.invariants import igusa_clebsch_invariants

from ..algebra.fields.exact import is_finite, polynomial_ring
from ..algebra.to_pari import pari_polynomial
from ..runtime.types import Field, Form, Scalar
from .model import Model


def igusa_invariants(field: Field, F: Form) -> tuple[Scalar, ...]:
    """
    Return ``(J2, J4, J6, J8, J10)`` of the sextic form ``F``; ``4096*J10`` is its discriminant.

    EXAMPLES::

        sage: from sage_dl.curves.invariants import igusa_invariants
        sage: F = (0, -1, 0, 0, 0, 1, 0)
        sage: igusa_invariants(QQ, [QQ(c) for c in F])
        (-5, 15/8, 5/16, -325/256, -1/16)
        sage: igusa_invariants(GF(3), [GF(3)(c) for c in F])
        (1, 0, 2, 2, 2)
    """
    # Sage's are absent in characteristic 3 and 5, and wrong over GF(p^2) for p of 30 or 31 bits.
    if field is QQ or is_finite(field):
        return tuple(map(field, pari_polynomial([field(c) / 4 for c in F]).genus2igusa()))
    if field.characteristic() in (3, 5):
        raise NotImplementedError("in characteristic 3 and 5, Igusa's invariants are built for finite fields only")
    I2, I4, I6, I10 = map(field, igusa_clebsch_invariants(polynomial_ring(field)(list(F))))
    J2 = I2 / 8
    J4 = (4 * J2**2 - I4) / 96
    J6 = (8 * J2**3 - 160 * J2 * J4 - I6) / 576
    return J2, J4, J6, (J2 * J6 - J4**2) / 4, I10 / 4096


def absolute_invariants(model: Model) -> tuple[Scalar, ...]:
    """Return the quotients ``J_2i^5 / J10^i``, on which isomorphic curves and their twists agree."""
    *others, J10 = igusa_invariants(model.field, model.F)
    return tuple(J**5 / J10**i for i, J in enumerate(others, 1))
