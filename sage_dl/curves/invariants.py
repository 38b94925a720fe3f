"""Igusa's invariants of a binary sextic, in every odd characteristic."""

from __future__ import annotations

from itertools import product
from math import comb, perm

from sage.libs.pari.all import pari
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import is_finite, polynomial_ring
from ..algebra.to_pari import pari_polynomial
from ..runtime.types import Field, Form, Scalar
from .model import Model


def _transvectant(f: Form, g: Form, k: int) -> Form:
    """Return the transvectant ``(f, g)_k`` of two binary forms, scaled as by Clebsch."""

    def derivative(form: Form, in_x: int) -> Form:
        n = len(form) - 1
        return [perm(i, in_x) * perm(n - i, k - in_x) * form[i] for i in range(in_x, in_x + n - k + 1)]

    total = [0 * f[0]] * (len(f) + len(g) - 2 * k - 1)
    for j in range(k + 1):
        for (r, a), (s, b) in product(enumerate(derivative(f, k - j)), enumerate(derivative(g, j))):
            total[r + s] += (-1) ** j * comb(k, j) * a * b
    return [c / (perm(len(f) - 1, k) * perm(len(g) - 1, k)) for c in total]


def _first_four(F: Form) -> tuple[Scalar, ...]:
    """Return ``J2`` to ``J8`` from Clebsch's ``A``, ``B`` and ``C``, where 30 is a unit."""
    i = _transvectant(F, F, 4)
    [A], [B], [C] = _transvectant(F, F, 6), _transvectant(i, i, 4), _transvectant(i, _transvectant(i, i, 2), 4)
    I2, I4, I6 = -120 * A, -720 * A**2 + 6750 * B, 8640 * A**3 - 108000 * A * B + 202500 * C
    J2 = I2 / 8
    J4 = (4 * J2**2 - I4) / 96
    J6 = (8 * J2**3 - 160 * J2 * J4 - I6) / 576
    return J2, J4, J6, (J2 * J6 - J4**2) / 4


def _without_pari(field: Field, F: Form) -> tuple[Scalar, ...]:
    """PARI has the invariants from 2.17 on. Sage's lack characteristic 3 and 5, and are wrong over some GF(p^2)."""
    J10 = polynomial_ring(field)(list(F)).discriminant() * (1 if F[6] else F[5] ** 2) / 4096
    if field.characteristic() not in (3, 5):
        return (*_first_four(F), J10)
    if not is_finite(field):
        raise NotImplementedError("in characteristic 3 and 5, Igusa's invariants are built for finite fields only")
    # The invariants are polynomials over Z[1/2], so those of a lift reduce to them.
    lift = [polynomial_ring(QQ)([int(a) for a in c.polynomial().list()]) for c in F]
    return (*(J.change_ring(field)(field.gen()) for J in _first_four(lift)), J10)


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
    F = [field(c) for c in F]
    if (field is QQ or is_finite(field)) and hasattr(pari, "genus2igusa"):
        return tuple(map(field, pari_polynomial([c / 4 for c in F]).genus2igusa()))
    return _without_pari(field, F)


def absolute_invariants(model: Model) -> tuple[Scalar, ...]:
    """Return the quotients ``J_2i^5 / J10^i``, on which isomorphic curves and their twists agree."""
    *others, J10 = igusa_invariants(model.field, model.F)
    return tuple(J**5 / J10**i for i, J in enumerate(others, 1))
