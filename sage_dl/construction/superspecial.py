"""
Where the ``(2, 2)``- and ``(3, 3)``-isogenies of a surface end, up to twist, without building them.

A sextic ``G1 G2 G3`` enters only through the Gram matrix of its three quadratic forms for the discriminant. That of
Richelot's codomain is the adjugate, so no root and no sextic is needed.

For ``ell = 3`` the codomain's theta null point is the sum over the kernel of the cubes of theta coordinates, each
point scaled so that the affine doubling formula keeps it (Cosset and Robert, "Computing (l, l)-isogenies in polynomial
time on Jacobians of genus 2 curves", Math. Comp. 84, 2015). A point's term is the same in every kernel that holds it.
"""

from __future__ import annotations

from itertools import combinations
from typing import Hashable, Sequence

from ..algebra import forms
from ..algebra.core import faster_scalars
from ..curves import cubics
from ..curves.invariants import igusa_invariants
from ..runtime.types import Field, Form, Scalar
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .richelot import bracket
from .theta.level_two import hadamard, times
from .walk import Scalars

# A characteristic is four bits, of which the high two shift the indices and the low two give the signs.
_ODD = [m for m in range(16) if m >> 2 & m & 3 in (1, 2)]
_TRIPLES = {a ^ b ^ c: (a, b, c) for a, b, c in combinations(_ODD, 3)}


class Moduli:
    """
    Keys that are equal exactly for the surfaces over a finite field that become isomorphic over its closure.

    EXAMPLES:

    The splitting ``x (x^2 - 1) (x^2 - 4)`` gives the key of its sextic, and that of its codomain::

        sage: from sage_dl import DLIsogeny
        sage: from sage_dl.construction.superspecial import Moduli
        sage: x = polygen(GF(101)); moduli = Moduli(GF(101))
        sage: factors = [x*(x - 3), x^2 - 1, (x - 2)*(x - 7)]
        sage: phi = DLIsogeny(HyperellipticCurve(prod(factors)), [(G, 0) for G in factors])
        sage: moduli.of_richelot(*(G.list() for G in factors)) == moduli.of(phi._target)
        True

    ALGORITHM:

    The key of a Jacobian is Igusa's invariants, scaled to weight 0. That of a product is the set of its two
    j-invariants.
    """

    def __init__(self, field: Field) -> None:
        self.scalars = Scalars(field, faster_scalars(field))
        self.inward = self.scalars.inward
        self._constants = self.inward([field(c) for c in (3, 5, 15, 36, 12, 16, 32)])
        self._scales = [field(2) ** e for e in (4, 11, 16, 24)]

    def of(self, surface: Surface) -> Hashable:
        if isinstance(surface, Product):
            return frozenset(self.inward(list(map(cubics.j_invariant, surface.cubics))))
        J2, J4, J6, _, J10 = igusa_invariants(surface.field, Jacobian.of(surface).F)
        return self._of_invariants(*self.inward([J * c for J, c in zip((J2, J4, J6, J10), self._scales)]))

    @staticmethod
    def _of_invariants(J2: Scalar, J4: Scalar, J6: Scalar, J10: Scalar) -> Hashable:
        """Scale Igusa's invariants so that the first quotient of weight 2 that is not zero becomes 1."""
        if J2:
            unit = ~J2
            square = unit * unit
            cube = square * unit
            return J4 * square, J6 * cube, J10 * square * cube
        unit = J4 * J4 / J10 if J4 else J10 / (J6 * J6) if J6 else J6
        return None, J4 * unit**2, J6 * unit**3, J10 * unit**5

    def _of_gram(self, a: Scalar, b: Scalar, c: Scalar, bc: Scalar, ca: Scalar, ab: Scalar) -> Hashable:
        """Return the key of three forms with the discriminants ``a, b, c`` and the mixed ones ``bc, ca, ab``."""
        three, five, fifteen, thirty_six = self._constants[:4]
        x, y, z = a * bc * bc, b * ca * ca, c * ab * ab
        d, t, e, v = a * b * c, ab * bc * ca, x + y + z, x * y + z * (x + y)
        twice_t, twice_v, gap, common = t + t, v + v, d - e, five * d
        four_t, four_v = twice_t + twice_t, twice_v + twice_v
        resultants = t * t - v - d * gap
        return self._of_invariants(
            common + three * e - twice_t,
            d * (fifteen * d - e - e + thirty_six * t) + e * (three * e - four_t) - four_v,
            (common - e + twice_t) * ((d + d) * four_t + four_v - gap * gap),
            d * resultants * resultants,
        )

    @staticmethod
    def _gram(f: Form, g: Form, h: Form) -> Form:
        (f0, f1, f2), (g0, g1, g2), (h0, h1, h2) = f, g, h
        f0, g0, h0 = f0 + f0, g0 + g0, h0 + h0
        a, b, c = f1 * f1 - f0 * (f2 + f2), g1 * g1 - g0 * (g2 + g2), h1 * h1 - h0 * (h2 + h2)
        return a, b, c, g1 * h1 - g0 * h2 - g2 * h0, h1 * f1 - h0 * f2 - h2 * f0, f1 * g1 - f0 * g2 - f2 * g0

    def of_richelot(self, f: Form, g: Form, h: Form) -> Hashable | None:
        """Return the key of the quotient by the splitting ``f g h``, or ``None`` if that is a product."""
        a, b, c, bc, ca, ab = self._gram(f, g, h)
        A, CA, AB = b * c - bc * bc, ab * bc - b * ca, ca * bc - c * ab
        if not a * A + ab * AB + ca * CA:
            return None
        return self._of_gram(A, c * a - ca * ca, a * b - ab * ab, ab * ca - a * bc, CA, AB)

    def of_split(self, *factors: Form) -> Hashable:
        """
        Return the key of the quotient by a splitting into forms ``a_i l^2 + b_i m^2``, with rational ``l``, ``m``.

        The two elliptic curves have the ``a_i/b_i`` and the ``b_i/a_i`` as their branch points.
        """
        ends = self.scalars.lines(forms.monic(bracket(*factors[:2])))
        values = ([c * v * v - b * u * v + a * u * u for u, v in ends] for c, b, a in factors)
        ratios = [first / second for first, second in values]
        both = ((a * b * c, a * b + c * (a + b), a + b + c) for a, b, c in (ratios, [~c for c in ratios]))
        return frozenset(map(cubics.j_invariant, both))

    def of_gluing(self, first: Sequence[Scalar], second: Sequence[Scalar]) -> Hashable | None:
        """
        Return the key of two elliptic curves glued along the points of order 2 with these abscissae, in turn.

        The curve is the product of the ``(e_i - e_j) x^2 + (e'_i - e'_j)``. If those are proportional there is none.
        """
        (a, b, c), (p, q, r) = ((u - v, v - w, w - u) for u, v, w in (first, second))
        if a * q == b * p:
            return None
        a, b, c = a + a, b + b, c + c
        return self._of_gram(a * (p + p), b * (q + q), c * (r + r), b * r + c * q, c * p + a * r, a * q + b * p)

    def j_of_quotient(self, e: Scalar, f: Scalar, g: Scalar) -> Scalar:
        """Return the j-invariant of the quotient of ``y^2 = (x - e)(x - f)(x - g)`` by the point above ``e``."""
        twelve, sixteen = self._constants[4:6]
        total, product, gap = f + g - e - e, (f - e) * (g - e), f - g
        return sixteen * (total * total + twelve * product) ** 3 / (product * gap**4)

    def of_null_point(self, null: Form) -> Hashable:
        """Return the key of a theta null point of level 2, from the squares of the ten even theta constants."""
        squares = [c for shift in range(4) for c in hadamard([null[i] * null[i ^ shift] for i in range(4)])]
        vanishing = next((m for m in _TRIPLES if not squares[m]), None)
        if vanishing is None:
            # Rosenhain's form has the roots 0, 1 and infinity, and these three.
            (a, b, c, d), ratio = squares[:4], squares[4] / squares[6]
            r, s, t, one = a * b / (c * d), ratio * b / d, ratio * a / c, a / a
            return self._of_gram(*self._gram((a - a, one, a - a), (r, -one - r, one), (s * t, -s - t, one)))
        # On a product the nine others are the products of the factors' three.
        first = _TRIPLES[vanishing]
        rows = [[squares[vanishing ^ m ^ n] ** 4 for n in _ODD if n not in first] for m in first]
        lines = rows[0], [row[0] for row in rows]
        return frozenset(self._constants[6] * (u + v + w) ** 3 / (u * v * w) for u, v, w in lines)


def cube_terms(null: Form, points: Sequence[Form]) -> list[Form | None]:
    """
    Return what zero, and then each point of order 3 with its opposite, adds to the null point of a quotient.

    Doubling tells nothing of a point that vanishes wherever ``null`` does not, and its term is ``None``.

    EXAMPLES:

    The term of a point does not depend on its scale::

        sage: from sage_dl.construction.superspecial import cube_terms
        sage: null, P = vector(QQ, (1, 2, 3, 5)), vector(QQ, (1, 1, 2, 4))
        sage: zero, term, scaled = cube_terms(null, [P, 7*P])
        sage: zero, term == scaled
        ((1, 8, 27, 125), True)

    ALGORITHM:

    The affine double of ``P`` is a multiple of ``P``, and that multiple is the cube of the scale to be removed.
    """
    over_squares = [~c for c in hadamard(times(null, null))]

    def term(P: Form) -> Form | None:
        squares = hadamard(times(P, P))
        # These are four times the coordinates of the double, times those of the null point.
        for double, c in zip(hadamard(times(times(squares, squares), over_squares)), times(P, null)):
            if c:
                return forms.scale(c * 8 / double, times(times(P, P), P))
        return None

    return [times(times(null, null), null), *map(term, points)]
