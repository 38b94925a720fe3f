"""
Richelot's isogeny, whose kernel is a splitting ``F = G1 G2 G3`` into quadratic forms.

With ``[p, q] = p'q - pq'``, ``H1 = [G2, G3]`` and so on, and ``delta`` the determinant of the ``G_i``, the
normalized codomain is ``w^2 = H1 H2 H3 / delta``. A point ``(x, y)`` corresponds to the two points with

    G3(x) H3(z) + delta (x - z)^2 = 0,     y w = (G1(x) H1(z) - G2(x) H2(z)) (x - z) / 2.

These are symmetric in ``G1`` and ``G2``, so only ``G = G3`` and the pencil of the other two need be rational.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from ..algebra import forms, residues
from ..algebra.core import Arithmetic, faster_scalars
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.forms import SpecialPosition
from ..algebra.polynomials import monic_square_root
from ..curves.change_of_model import ChangeOfModel
from ..curves.model import Model
from ..runtime.types import Form, Scalar, Stored
from ..surfaces import group_law, points
from ..surfaces.points import NonzeroPoint, Point
from .split import Cover, SplitQuotient
from .support import SupportPoint, support


def bracket(p: Form, q: Form) -> Form:
    middle = p[2] * q[0] - p[0] * q[2]
    return p[1] * q[0] - p[0] * q[1], middle + middle, p[2] * q[1] - p[1] * q[2]


def _quadratic_in(q: Form, u: Form, v: Form) -> Form:
    """Return ``q0 u^2 + q1 u v + q2 v^2``."""
    if not q[0] and not q[2]:
        return forms.multiply(forms.scale(q[1], u), v)
    first = forms.multiply(forms.plus(forms.scale(q[0], u), forms.scale(q[1], v)), u)
    return forms.plus(first, forms.multiply(forms.scale(q[2], v), v))


class Richelot:
    """
    The splitting ``F = G * q(u, v)``, where ``u`` and ``v`` span the pencil of the two other factors.

    EXAMPLES:

    For ``x^2 + x + 3`` times ``x`` times ``x^2 - 1``, ``q`` is the product of its two arguments::

        sage: from sage_dl.construction.richelot import Richelot
        sage: splitting = Richelot(*(vector(QQ, c) for c in ((3, 1, 1), (0, 1, 0), (-1, 0, 1), (0, 1, 0))))
        sage: splitting.F, splitting.delta
        ((0, -3, -1, 2, 1, 1, 0), 4)
        sage: splitting.dual.dual.F == tuple(4*c for c in splitting.F)
        True

    ALGORITHM:

    In general position the correspondence is applied to both points of a class at once, modulo its quadratic.
    Otherwise they are mapped one by one, over a square root.

    REFERENCES:

    J.-B. Bost and J.-F. Mestre, *Moyenne arithmetico-geometrique et periodes des courbes de genre 1 et 2*,
    Gaz. Math. 38 (1988).
    """

    def __init__(self, G: Form, u: Form, v: Form, q: Form) -> None:
        self.G, self.u, self.v, self.q = tuple(G), tuple(u), tuple(v), tuple(q)
        self.H = bracket(u, v)
        self.delta = G[1] * self.H[1] / 2 - G[0] * self.H[2] - G[2] * self.H[0]

    @classmethod
    def of_sum(cls, F: Form, G: Form, total: Form) -> Richelot:
        """Return the splitting with the monic factor ``G``, whose two other monic factors add up to ``total``."""
        rest = forms.divide(F, G)
        lead = forms.leading_coefficient(rest)
        square = forms.minus(forms.multiply(total, total), forms.scale(4 / lead, rest))
        difference = monic_square_root(polynomial_ring(lead.parent())(list(square)))
        if difference is None:
            raise ValueError("these forms do not split the sextic")
        q = lead / 4, lead - lead, -lead * forms.leading_coefficient(square) / 4
        return cls(G, total, forms.form_of(difference, 2), q)

    def stored(self) -> Stored:
        return self.G, self.u, self.v, self.q

    def over(self, extension: Extension) -> Richelot:
        return self if extension.is_trivial else Richelot(*map(extension.embed_form, self.stored()))

    @cached_property
    def F(self) -> Form:
        return forms.multiply(self.G, _quadratic_in(self.q, self.u, self.v))

    @cached_property
    def dual(self) -> Richelot:
        """The splitting of the codomain. Its own codomain is ``y^2 = 4F``."""
        return Richelot(self.H, bracket(self.G, self.u), bracket(self.G, self.v), forms.scale(-~self.delta, self.q))

    @cached_property
    def _polars(self) -> tuple[Form, Form]:
        """The forms in ``z`` for which ``y w = (u(x) first(z) + v(x) second(z)) (x - z)``."""
        (q0, q1, q2), U, V = forms.negate(self.q), self.dual.u, self.dual.v
        half = q1 / 2
        return forms.plus(forms.scale(q0, U), forms.scale(half, V)), forms.plus(
            forms.scale(half, U), forms.scale(q2, V)
        )

    def _corresponding(self, P: SupportPoint, H: Form, delta: Scalar, first: Form, second: Form) -> Point:
        zero, one = self.delta - self.delta, self.delta**0
        G, gap = P.value(self.G), (P.value((zero, one)), -P.value((one, zero)))
        if not G and not P.y:
            return None
        a = forms.plus(forms.scale(G, H), forms.scale(delta, forms.multiply(gap, gap)))
        if not P.y:
            return group_law.divisor(a, (P.y,) * 4)
        polar = forms.plus(forms.scale(P.value(self.u), first), forms.scale(P.value(self.v), second))
        return group_law.divisor(a, forms.multiply(polar, forms.scale(~P.y, gap)))

    def plain_image(self, D: NonzeroPoint) -> Point:
        """Map a class in any position, over a field that holds its two points."""
        tower, both = support(self.delta.parent(), D)
        lifted = tower.lift_form(self.H), tower.lift(self.delta), *map(tower.lift_form, self._polars)
        image = group_law.add(tower.lift_form(self.dual.F), *(self._corresponding(P, *lifted) for P in both))
        return points.mapped(tower.lower, image)

    def generic_image(self, point: Form) -> Form:
        """Map ``(a0, a1, b0, b1)`` with no square root, by computing modulo ``a``."""
        a0, a1 = point[:2]
        times, delta = residues.times, self.delta
        G, u, v = (forms.remainder(p, a0, a1) for p in (self.G, self.u, self.v))
        low, middle, top = (forms.scale(c, G) for c in self.H)
        over_top = residues.inverse((top[0] + delta, top[1]), point)
        c0 = times((low[0] - delta * a0, low[1] - delta * a1), over_top, point)
        c1 = times((middle[0], middle[1] - delta - delta), over_top, point)
        p0, p1, p2 = (forms.plus(forms.scale(s, u), forms.scale(t, v)) for s, t in zip(*self._polars))
        r0, r1 = forms.minus(p0, times(p2, c0, point)), forms.minus(p1, times(p2, c1, point))
        # This is (r0 + r1 z)(x - z) modulo z^2 + c1 z + c0.
        b0 = forms.plus((-r0[1] * a0, r0[0] - r0[1] * a1), times(r1, c0, point))
        b1 = forms.minus(times(r1, (c1[0], c1[1] + 1), point), r0)
        over_y = residues.inverse(point[2:], point)
        return group_law.add_conjugates(self.dual.F, point, c0, c1, times(b0, over_y, point), times(b1, over_y, point))

    @cached_property
    def _core(self) -> Arithmetic | None:
        return faster_scalars(self.delta.parent())

    @cached_property
    def _on_core(self) -> Richelot:
        assert self._core
        return Richelot(*map(self._core.scalars, self.stored()))

    def image(self, D: NonzeroPoint) -> Point:
        with suppress(SpecialPosition):
            point, core = group_law.affine(D), self._core
            a0, a1, b0, b1 = (
                core.elements(self._on_core.generic_image(core.scalars(point))) if core else self.generic_image(point)
            )
            return (a0, a1, D[0][2]), (b0, b1, D[1][2], D[1][3])
        return self.plain_image(D)

    def dual_image(self, D: NonzeroPoint) -> Point:
        image = self.dual.image(D)
        return image and (image[0], forms.scale(self.delta**0 / 2, image[1]))


def split_quotient(domain: Model, H: Form) -> SplitQuotient:
    """
    Return the quotient by a splitting with ``delta = 0``, given the bracket ``H = l1 l2`` of its pencil.

    Then ``F = c3 l1^6 + c2 l1^4 l2^2 + c1 l1^2 l2^4 + c0 l2^6``, and one cover is ``X = c3 l1^2 / l2^2``.

    EXAMPLES:

    An even sextic has ``H = x``::

        sage: from sage_dl.construction.richelot import Model, split_quotient
        sage: x = polygen(QQ)
        sage: quotient = split_quotient(Model.of(HyperellipticCurve(x^6 + 4*x^4 - 41*x^2 + 36)), vector(QQ, (0, 1, 0)))
        sage: [(cover.numerator / cover.denominator, cover.cubic) for cover in quotient.covers]
        [(x^2, (36, -41, 4)), (36/x^2, (1296, 144, -41))]

    ALGORITHM:

    The roots of ``H`` are moved to zero and infinity, which makes the sextic even. The covers are then ``x^2`` and
    ``1/x^2``, scaled to make their cubics monic.

    REFERENCES:

    J. W. S. Cassels and E. V. Flynn, *Prolegomena to a middlebrow arithmetic of curves of genus 2*, LMS Lecture Note
    Series 230 (1996).
    """
    extension, root = Extension.with_square_root(H[1] * H[1] - 4 * H[0] * H[2])
    h0, h1, h2 = extension.embed_form(H)
    one, model = extension.field.one(), domain.over(extension)
    lines = [((h1 + sign * root) / (2 * h2), one) for sign in (1, -1)] if h2 else [(h0 / h1, one), (one, h2)]

    (l1, l2), ring = lines, model.sextic.parent()
    even = ChangeOfModel((l1[1], l1[0], l2[1], l2[0]), one).inverse().sextic(model.F)[::2]

    def cover(l1: Form, l2: Form, c0: Scalar, c1: Scalar, c2: Scalar, c3: Scalar) -> Cover:
        N, d = ring(list(forms.multiply(forms.scale(c3, l1), l1))), ring(list(forms.multiply(l2, l2)))
        differential = forms.scale(2 * (l1[1] * l2[0] - l1[0] * l2[1]), l1)
        return Cover(model.sextic, 2, N, d, (c0 * c3 * c3, c1 * c3, c2), differential)

    return SplitQuotient(domain, 2, extension, [cover(l1, l2, *even), cover(l2, l1, *even[::-1])])
