"""
The image of a point in general position, with no square root.

A rational point ``R`` of the codomain is moved to infinity. Then ``xi_P - R`` has Mumford
coordinates that are rational functions of ``P``. They are evaluated at both points of the
support at once, modulo ``a``, and the two conjugate classes are added by one formula.
"""

from __future__ import annotations

from typing import Sequence

from ....algebra import forms, residues
from ....algebra.core import fast_arithmetic
from ....algebra.fields.exact import is_finite, square_root
from ....algebra.fields.extension import Extension
from ....algebra.forms import SpecialPosition
from ....curves.change_of_model import ChangeOfModel
from ....runtime.types import Form, Polynomial, Scalar
from ....surfaces import group_law
from ....surfaces.group_law import Effective
from ..kummer import kummer_matrix, polar_entries
from ..quotient import CompiledQuotient, Quotient

_ABSCISSAE_TRIED = 40


def _rational_point(quotient: Quotient, extension: Extension) -> tuple[Scalar | None, Scalar]:
    """Return a point of the codomain, if possible a Weierstrass point."""
    field, f = extension.field, extension.embed_form(quotient.f)
    for x in quotient.weierstrass_abscissae:
        return None if x is None else extension.embed(x), field.zero()
    shift = field.gen() if is_finite(field) else field.zero()
    for x in (None, *(shift + i for i in range(_ABSCISSAE_TRIED))):
        y = square_root(forms.value_at(f, x))
        if y is not None:
            return x, y
    raise SpecialPosition("no rational point of the codomain was found")


def _moved(p: Form, r: Scalar) -> Form:
    """Return ``p(rX + Z, X)``, which has at infinity what ``p`` has at ``r``."""
    return forms.translate(p, r)[::-1]


def _table(quotient: Quotient, extension: Extension, r: Scalar | None, y_R: Scalar) -> tuple[Form, list[Polynomial]]:
    """Return the codomain with ``R = (r, y_R)`` moved to infinity, and the polynomials that give ``xi_P - R``."""
    embed, f = extension.embed_polynomial, extension.embed_form(quotient.f)
    n0, n1, n2 = map(embed, quotient.numerators)
    l0, l1, l2, l3 = map(embed, quotient.odd_coordinates)
    polar: Sequence[Form] = kummer_matrix(polar_entries(f), [f[0] * 0] * 3)
    if r is not None:
        (r,) = quotient.scalars([r])
        n0, n1, n2 = n2, n1 + n2 * r, n0 + (2 * n1 + n2 * r) * r
        l0, l1 = l3 - (3 * l2 - (3 * l1 - l0 * r) * r) * r, l2 - (2 * l1 - l0 * r) * r
        f = _moved(f, r)
        # The polar form is not covariant, so it is moved as a matrix.
        for _ in range(2):
            polar = [_moved(column, r) for column in zip(*polar)]
    g, hyperplane = embed(quotient.g), embed(quotient.hyperplane)
    varying = kummer_matrix([0] * 7, (n0, n1, n2))
    H = {z: [hyperplane * polar[z][i] + varying[z][i] for i in range(3)] for z in ((2, 3) if y_R else (3,))}
    if not y_R:
        scale = 2 / f[5]
        return f, [g, H[3][0] * scale, H[3][1] * scale, l1 * (-2 * scale), l0 * (2 * scale)]
    # The quadratic of the plain route for z = (0, 0, 1, 0), over f6: three even parts and two odd.
    ratio, (scale,) = f[5] / (2 * f[6]), quotient.scalars([2 / y_R])
    return f, [g, *(H[2][i] - H[3][i] * ratio for i in range(3)), l1 * -scale, l0 * scale, H[3][0], H[3][1]]


class FastEvaluation:
    """The map on points over ``extension``, followed by ``change``."""

    def __init__(self, quotient: Quotient, extension: Extension, change: ChangeOfModel) -> None:
        field = extension.field
        r, y_R = _rational_point(quotient, extension)
        moved = ChangeOfModel.to_infinity(field, r)
        back = change.over(extension) if r is None else moved.inverse().then(change.over(extension))
        source = quotient.quick if extension.is_trivial else quotient
        f, table = _table(source, extension, r, y_R)
        if isinstance(source, CompiledQuotient):
            arithmetic = source.core
        else:
            arithmetic = fast_arithmetic(field)
            f, table = arithmetic.scalars(f), [arithmetic.polynomial(arithmetic.scalars(p)) for p in table]
        self._arithmetic, self._f, self._remainders = arithmetic, f, arithmetic.remainders(table)
        self._back = None if back.is_identity else (arithmetic.scalars(back.matrix), arithmetic.scalar(back.scale))
        self._y_R = arithmetic.scalar(y_R) if y_R else None
        if self._y_R is not None:
            self._cubic_top = f[5] / 2, f[6], 1 / self._y_R
            self._twice_R = self._cubic_top[0] * self._cubic_top[2], self._y_R

    def _class_minus_R(self, point: Form) -> list[Form]:
        """Return the Mumford coordinates of ``xi_P - R``, as residues modulo ``a``."""
        times = residues.times
        g, *values = self._remainders(point)
        inverse = residues.inverse(times(g, point[2:], point), point)
        square = times(inverse, inverse, point)
        if self._y_R is None:
            cube = times(square, inverse, point)
            return [times(value, weight, point) for value, weight in zip(values, (square, square, cube, cube))]
        even0, even1, even2, odd0, odd1, h0, h1 = values
        over_lead = residues.inverse(even2, point)
        a0, a1 = (
            times(forms.plus(even, times(odd, inverse, point)), over_lead, point)
            for even, odd in ((even0, odd0), (even1, odd1))
        )
        h2, h3, scale = self._cubic_top
        quotient = h2 - h3 * a1[0], -h3 * a1[1]
        b0 = forms.minus(times(h0, square, point), times(quotient, a0, point))
        b1 = forms.minus(times(h1, square, point), forms.plus(times(quotient, a1, point), forms.scale(h3, a0)))
        return [a0, a1, forms.scale(scale, b0), forms.scale(scale, b1)]

    def _plus_twice_R(self, point: Form) -> Form:
        """Add ``[2R - D_inf]``: the cubic through the class that is tangent at ``R``."""
        a0, a1, b0, b1 = point
        c2, c3 = self._twice_R
        s0 = c2 - a1 * c3
        cubic = b0 + a0 * s0, b1 + a1 * s0 + a0 * c3, c2, c3
        rest = forms.minus(forms.multiply(cubic, cubic), self._f)[2:5]
        over_lead = forms.reciprocal(rest[2])
        u1 = rest[1] * over_lead - a1
        u0 = rest[0] * over_lead - a1 * u1 - a0
        return (u0, u1, *forms.negate(forms.remainder(cubic, u0, u1)))

    def __call__(self, D: Effective) -> Effective:
        point = self._arithmetic.scalars(group_law.affine(D))
        image = group_law.add_conjugates(self._f, point, *self._class_minus_R(point))
        if self._y_R is not None:
            image = self._plus_twice_R(image)
        if self._back is not None:
            image = _transport(image, *self._back)
        a0, a1, b0, b1 = self._arithmetic.elements(image)
        one, zero = D[0][2], D[1][2]
        return (a0, a1, one), (b0, b1, zero, zero)


def _transport(point: Form, matrix: Form, scale: Scalar) -> Form:
    """Carry a class to another model, where its support must be finite too."""
    a, b, c, d = matrix
    a0, a1, b0, b1 = point
    low, high = b + a1 * d, a0 * d
    over_lead = forms.reciprocal(a * (a + a1 * c) + a0 * c * c)
    u = (b * low + high * d) * over_lead, (a * (b + low) + c * (a1 * b + high + high)) * over_lead
    ordinate = (b0 * d + b1 * b) * scale, (b0 * c + b1 * a) * scale
    return (*u, *residues.times(ordinate, residues.times((d, c), (d, c), u), u))
