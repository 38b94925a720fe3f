"""
A proof that a subgroup modulo ``p`` is the reduction of no rational one.

Torsion points have bounded height. So have two symmetric functions of the points of a rational
subgroup, and lifting the points far enough shows whether those are rationals of that height.
"""

from __future__ import annotations

from math import ceil, log2
from typing import NamedTuple

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra import forms
from ..runtime.factoring import primitive
from ..runtime.types import Form, Scalar
from ..surfaces import group_law
from .lifted_points import LiftedPoint
from .subgroups import Subgroup
from .unramified import UnramifiedRing

# A subgroup that is not rational passes with odds of about 2 to the minus this.
_MARGIN_BITS = 32


def torsion_height(F: Form) -> int:
    """Bound the height in bits of the form ``a`` of a torsion point on ``y^2 = F``. The manual has the proof."""
    return torsion_height_of_norm(ZZ(sum(c * c for c in primitive([QQ(c) for c in F]))))


def torsion_height_of_norm(squared_norm: Scalar) -> int:
    """The same, for an integral ``F`` whose conjugates have at most this squared Euclidean norm."""
    return ceil(5 * int(squared_norm.nbits()) / 4) + 12


def _seen_from(w: int, a: Form) -> Form:
    """Return ``a`` on the model where the abscissa ``w`` is at infinity."""
    return forms.substitute(a, (w, 1, 1, 0))


class Signature(NamedTuple):
    """
    What a subgroup must satisfy if it is rational: over its points up to sign, the two lower coefficients
    of the monic ``a`` have these ``sums``, where the abscissa ``w`` is at infinity. They are empty if unknown.
    """

    w: int = 0
    sums: tuple[Scalar, ...] = ()

    def admits(self, group: Subgroup) -> bool:
        """Say whether ``group``, at any good prime, may be the reduction of a subgroup with this signature."""
        quadratics = [_seen_from(self.w, D[0]) for D in group.elements()]
        return not all(a[2] for a in quadratics) or all(
            sum(a[i] / a[2] for a in quadratics) * total.denominator() == total.numerator()
            for i, total in enumerate(self.sums)
        )


class PointSums(NamedTuple):
    """The two sums of a :class:`Signature`, for a ``group`` with these ``orbits``."""

    group: Subgroup
    orbits: list[tuple[group_law.Effective, int]]
    w: int

    @classmethod
    def of(cls, group: Subgroup) -> PointSums | None:
        """Return ``None`` if the prime does not serve."""
        p, orbits = int(group.model.field.order()), list(group.orbits())
        # Automorphisms of the curve tend to fix 0, 1 and infinity, and would make the sums there rational.
        w = next((w for w in range(2, p + 2) if all(_seen_from(w, D[0])[2] for D, _ in orbits)), None)
        return None if w is None or group.extension.degree % p == 0 else cls(group, orbits, w)

    def height(self, of_points: int) -> int:
        """Bound the height of the sums in bits, given the bound on that of each point."""
        size = sum(length for _, length in self.orbits)
        return ceil(size * (of_points + 2 * log2(1 + self.w)) + log2(size)) + 1

    def lifted(self, F: Form, precision: int) -> list[Scalar] | None:
        """Return the sums on ``y^2 = F`` modulo ``p^precision``, or ``None`` if a point cannot be lifted."""
        group, ring = self.group, UnramifiedRing(self.group.extension.field, precision)
        sums = [pari.Mod(0, ring.modulus)] * 2
        for D, length in self.orbits:
            point = LiftedPoint.of(F, group, D)
            if doubled := point is None:
                # Newton's method fails on a point that holds a Weierstrass point, but seldom on its half too.
                half = group_law.multiple(group.F, (group.exponent + 1) // 2, D)
                point = None if half is None else LiftedPoint.of(F, group, half)
            if point is None:
                return None
            *lower, top = map(ring, _seen_from(self.w, point.quadratic(precision, doubled)))
            over_top = 1 / top
            sums = [total + (c * over_top).trace() * length / group.extension.degree for total, c in zip(sums, lower)]
        return [ZZ(total.lift()) for total in sums]


def signature(F: Form, group: Subgroup) -> Signature | None:
    """Return the signature of the lift of ``group`` to ``y^2 = F``, or ``None`` if that lift is not rational."""
    p, sums = ZZ(group.model.field.order()), PointSums.of(group)
    if sums is None:
        return Signature()
    bits = sums.height(torsion_height(F))
    precision = int(ZZ(2 ** (2 * bits + _MARGIN_BITS)).exact_log(p)) + 1
    residues = sums.lifted(F, precision)
    if residues is None:
        return Signature()
    try:
        rationals = tuple(total.rational_reconstruction(p**precision) for total in residues)
    except (ArithmeticError, ValueError):
        return None
    return Signature(sums.w, rationals) if all(c.height().nbits() <= bits for c in rationals) else None
