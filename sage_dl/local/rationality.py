"""
A proof that a subgroup modulo ``p`` is the reduction of no rational one.

Torsion points have bounded height. So have two symmetric functions of the points of a rational
subgroup, and lifting the points far enough shows whether those lie in the field, at that height.
"""

from __future__ import annotations

from math import ceil, log2
from typing import NamedTuple

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ

from ..algebra import forms
from ..runtime.types import Form, Scalar
from ..surfaces import group_law
from ..torsion.subgroup import Subgroup
from .lifted_points import LiftedPoint
from .reductions import Reductions
from .unramified import UnramifiedRing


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

    def admits(self, reductions: Reductions, group: Subgroup) -> bool:
        """Say whether ``group``, at any good prime, may be the reduction of a subgroup with this signature."""
        quadratics = [_seen_from(self.w, D[0]) for D in group.elements()]
        if not self.sums or not all(a[2] for a in quadratics):
            return True
        integral = reductions.order.primitive((self.sums[0] ** 0, *self.sums))
        denominator, *totals = reductions.prime(group.base.field.order()).images(integral, 1)
        return all(sum(a[i] / a[2] for a in quadratics) * denominator == total for i, total in enumerate(totals))


def height_of_sums(of_points: int, size: int, w: int) -> int:
    """Bound the height in bits of the sums over so many points, given the bound on that of each point."""
    return ceil(size * (of_points + 2 * log2(1 + w)) + log2(size)) + 1


def signature(reductions: Reductions, group: Subgroup) -> Signature | None:
    """Return the signature of the lift of a ``group`` of odd order, or ``None`` if that lift is not rational."""
    p, orbits = int(group.base.field.order()), list(group.orbits())
    # Automorphisms of the curve tend to fix 0, 1 and infinity, and would make the sums there rational.
    w = next((w for w in range(2, p + 2) if all(_seen_from(w, D[0])[2] for D, _ in orbits)), None)
    if w is None or group.extension.degree % p == 0:
        return Signature()
    prime, bits = reductions.prime(p), height_of_sums(reductions.torsion_height, sum(n for _, n in orbits), w)
    ring = UnramifiedRing(group.extension.field, prime.precision(bits))
    F, sums = reductions.sextic_at(p, ring.precision), [pari.Mod(0, ring.modulus)] * 2
    for D, length in orbits:
        point = LiftedPoint.of(F, group, D)
        if doubled := point is None:
            # Newton's method fails on a point that holds a Weierstrass point, but seldom on its half too.
            half = group_law.multiple(group.F, (group.exponent + 1) // 2, D)
            point = None if half is None else LiftedPoint.of(F, group, half)
        if point is None:
            return Signature()
        *lower, top = map(ring, _seen_from(w, point.quadratic(ring.precision, doubled)))
        over_top = 1 / top
        sums = [total + (c * over_top).trace() * length / group.extension.degree for total, c in zip(sums, lower)]
    found = prime.reconstruct([ZZ(total.lift()) for total in sums], bits)
    return None if found is None else Signature(w, tuple(found))
