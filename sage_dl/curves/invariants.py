"""Igusa's invariants of a binary sextic, in every odd characteristic."""

from __future__ import annotations

from functools import reduce
from math import comb, factorial, perm

from sage.rings.rational_field import QQ

from ..algebra import forms
from ..algebra.fields import is_finite, polynomial_ring
from ..algebra.types import Field, Form, Scalar
from .model import Model


def _partial(p: Form, in_x: int, in_z: int) -> Form:
    degree = len(p) - 1
    return [p[i] * (perm(i, in_x) * perm(degree - i, in_z)) for i in range(in_x, degree - in_z + 1)]


def _transvectant(p: Form, q: Form, order: int) -> Form:
    """Return Clebsch's ``(p, q)_order``."""
    terms = [
        forms.scale((-1) ** j * comb(order, j), forms.multiply(_partial(p, order - j, j), _partial(q, j, order - j)))
        for j in range(order + 1)
    ]
    m, n = len(p) - 1, len(q) - 1
    divisor = factorial(m) * factorial(n) // (factorial(m - order) * factorial(n - order))
    return forms.scale(p[0].parent().one() / divisor, reduce(forms.plus, terms))


def _through_clebsch(F: Form) -> tuple[Scalar, ...]:
    """Return the invariants over a ring in which 2, 3 and 5 are units."""
    quartic = _transvectant(F, F, 4)
    y1 = _transvectant(F, quartic, 4)
    y3 = _transvectant(quartic, _transvectant(quartic, y1, 2), 2)
    (A,) = _transvectant(F, F, 6)
    (B,) = _transvectant(quartic, quartic, 4)
    (C,) = _transvectant(quartic, _transvectant(quartic, quartic, 2), 4)
    (D,) = _transvectant(y3, y1, 2)
    I4 = 6750 * B - 720 * A**2
    I6 = 8640 * A**3 - 108000 * A * B + 202500 * C
    I10 = -62208 * A**5 + 972000 * A**3 * B + 1620000 * A**2 * C - 3037500 * A * B**2 - 6075000 * B * C - 4556250 * D
    J2 = -15 * A
    J4 = (4 * J2**2 - I4) / 96
    J6 = (8 * J2**3 - 160 * J2 * J4 - I6) / 576
    return J2, J4, J6, (J2 * J6 - J4**2) / 4, I10 / 4096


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
    if field.characteristic() not in (3, 5):
        return _through_clebsch(F)
    if not is_finite(field):
        raise NotImplementedError("in characteristic 3 and 5, Igusa's invariants are built for finite fields only")
    # The invariants are polynomials over Z[1/2], so they can be computed on a lift.
    ring = polynomial_ring(QQ)
    lifted = [ring([int(digit) for digit in c.polynomial().list()]) for c in F]
    return tuple(field(J.change_ring(field.prime_subfield())(field.gen())) for J in _through_clebsch(lifted))


def absolute_invariants(model: Model) -> tuple[Scalar, ...]:
    """Return the quotients ``J_2i^5 / J10^i``, on which isomorphic curves and their twists agree."""
    *others, J10 = igusa_invariants(model.field, model.F)
    return tuple(J**5 / J10**i for i, J in enumerate(others, 1))
