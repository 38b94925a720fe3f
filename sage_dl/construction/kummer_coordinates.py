"""
Points up to sign, as points of projective 3-space.

On a Jacobian the coordinates are those of Cassels and Flynn. On a plain product they are ``(1 : X1 : X2 : X1 X2)``,
which forget the sign on each factor.
"""

from __future__ import annotations

from typing import Iterator

from ..algebra import forms
from ..algebra.fields.adjoining import adjoined_square_root
from ..algebra.fields.extension import Extension
from ..runtime.types import Form, Scalar
from ..surfaces import elliptic, group_law
from ..surfaces.jacobian import Jacobian, of_class
from ..surfaces.points import Point
from ..surfaces.product import Product


def normalized(v: Form) -> tuple[Scalar, ...]:
    """Return the multiple whose first nonzero coordinate is 1."""
    return tuple(forms.monic(v[::-1])[::-1])


def _candidates(surface: Jacobian, lower: Extension, k: Form) -> Iterator[tuple[Extension, Point]]:
    F, a = surface.F, forms.monic((k[2], -k[1], k[0]))
    if k[0]:
        a0, s, (r0, r1) = a[0], -a[1], forms.residue(F, a)
        square = k[3] / k[0] + F[2] + s * (F[3] + s * F[4]) + (s * s - a0) * (s * F[5] + (s * s - a0) * F[6])
        upper, root = adjoined_square_root(lower, square or r0)
        b = (upper.embed(r1 - s * square) / (root + root), root) if square else (root, root - root)
        yield upper, (upper.embed_form(a), (*b, root - root, root - root))
        return
    x = -a[0] if a[1] else None
    upper, at_infinity = adjoined_square_root(lower, F[6])
    top, y = adjoined_square_root(lower.then(upper), upper.embed(forms.value_at(F, x)))
    both = upper.then(top)
    for sign in (1, -1):
        P, Q = (None if x is None else both.embed(x), sign * y), (None, top.embed(at_infinity))
        yield both, group_law.from_points(both.embed_form(F), P, Q)


def class_with(base: Jacobian, lower: Extension, k: Form) -> tuple[Extension, Point] | None:
    """
    Return one of the two classes with coordinates ``k`` in ``lower.field``, or ``None`` if there is none.

    EXAMPLES:

    The coordinates give a class back up to sign::

        sage: from sage_dl.construction.kummer_coordinates import Extension, Jacobian, class_with
        sage: J = Jacobian.of(HyperellipticCurve(polygen(QQ)^5 + 1))
        sage: D = tuple(map(QQ, (0, 1, 1))), tuple(map(QQ, (1, 1, 0, 0)))
        sage: J.kummer(D)
        (1, -1, 0, 2)
        sage: class_with(J, Extension.trivial(QQ), J.kummer(D))[1] in (D, J.negate(D))
        True

    ALGORITHM:

    Three coordinates give the abscissae. The fourth gives the square of the slope of the line through the two points.

    REFERENCES:

    J. W. S. Cassels and E. V. Flynn, *Prolegomena to a middlebrow arithmetic of curves of genus 2*, LMS Lecture Note
    Series 230 (1996).
    """
    if not any(k[:3]):
        return lower, None
    for upper, D in _candidates(base.over(lower), lower, k):
        F = upper.embed_form(base.over(lower).F)
        if D and group_law.lies_on(F, D) and normalized(of_class(F, D)) == normalized(upper.embed_form(k)):
            return lower.then(upper), D
    return None


def pair_with(base: Product, lower: Extension, k: Form) -> tuple[Extension, Point] | None:
    """Return one of the four points with coordinates ``k``, or ``None``. The factors lie over ``lower.field``."""
    if k[0] * k[3] != k[1] * k[2]:
        return None
    surface, tower = base.over(lower), Extension.trivial(lower.field)
    components: list[Form] = []
    for cubic, lines in zip(surface.cubics, ((k[:2], k[2:]), (k[::2], k[1::2]))):
        z, x = next(filter(any, lines))
        if z:
            upper, y = adjoined_square_root(lower.then(tower), tower.embed(elliptic.value(cubic, x / z)))
            tower, components = tower.then(upper), list(map(upper.embed_form, components))
        components.append((tower.embed(x / z), y) if z else ())
    return lower.then(tower), surface.over(tower).splitting.point([Q or None for Q in components])
