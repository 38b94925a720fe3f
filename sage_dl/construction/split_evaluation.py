"""The maps on points between a Jacobian and a product: sums along the two covers, and pull-backs by them."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from ..algebra import forms, residues
from ..algebra.core import Arithmetic, conversions, faster_scalars
from ..algebra.fields.exact import distinct_elements, is_finite
from ..algebra.fields.extension import Extension
from ..algebra.forms import SpecialPosition
from ..algebra.polynomials import inverse_modulo
from ..curves.change_of_model import ChangeOfModel
from ..runtime.types import Form, Polynomial, Scalar
from ..surfaces import elliptic, group_law, points
from ..surfaces.elliptic import EllipticPoint
from ..surfaces.points import NonzeroPoint, Point
from ..surfaces.product import Splitting
from ..surfaces.random_points import extension_of_size
from .split import Cover, SplitQuotient
from .support import SupportPoint, support


def _image(P: SupportPoint, numerator: Form, denominator: Form, ordinate: Form) -> EllipticPoint:
    d = P.value(denominator)
    return (P.value(numerator) / d, P.y * P.value(ordinate) / (d * d)) if d else None


def _moved(cover: Cover, extension: Extension, core: Arithmetic | None) -> Cover:
    """Return the cover, without its sextic, over a larger field and in the scalars of ``core`` if any."""
    N, d = map(extension.embed_polynomial, (cover.numerator, cover.denominator))
    cubic, differential = map(extension.embed_form, (cover.cubic, cover.differential))
    if core:
        N, d = (core.polynomial(core.scalars(p.list())) for p in (N, d))
        cubic, differential = core.scalars(cubic), core.scalars(differential)
    return Cover(None, cover.ell, N, d, cubic, differential)


def _as_forms(cover: Cover) -> list[Form]:
    maps = (cover.numerator, cover.ell), (cover.denominator, cover.ell), (cover.ordinate, 2 * cover.ell - 3)
    return [forms.form_of(p, degree) for p, degree in maps]


def _generic_sum(point: Form, cubic: Form, maps: list[Form]) -> Form:
    """Add the images of the two points of ``(a0, a1, b0, b1)``. As residues they are conjugate, so no root is taken."""
    N, d, ordinate = (forms.remainder(p, point[0], point[1]) for p in maps)
    times, over_d = residues.times, residues.inverse(d, point)
    X = times(N, over_d, point)
    Y = times(times(point[2:], ordinate, point), times(over_d, over_d, point), point)
    slope = Y[1] * forms.reciprocal(X[1])
    x = slope * slope - cubic[2] - X[0] - X[0] + point[1] * X[1]
    return x, slope * (X[0] - x) - Y[0]


class SplitEvaluation:
    """The map to the product, on points over one extension of the base field."""

    def __init__(self, quotient: SplitQuotient, extension: Extension) -> None:
        self._splitting, of_covers = quotient.splitting.over(extension)
        self._core = faster_scalars(of_covers.field)
        covers = (_moved(cover, of_covers, self._core) for cover in quotient.covers)
        self._quick_covers = [(cover.cubic, _as_forms(cover)) for cover in covers]

    @cached_property
    def _covers(self) -> list[tuple[Form, list[Form]]]:
        _, back = conversions(self._core)
        return [(back(cubic), list(map(back, maps))) for cubic, maps in self._quick_covers]

    def plain(self, D: NonzeroPoint) -> Point:
        upper = self._splitting.extension
        tower, (P, Q) = support(upper.field, tuple(map(upper.embed_form, D)))
        sums = (elliptic.add(tower.lift_form(c), _image(P, *maps), _image(Q, *maps)) for c, maps in self._covers)
        return self._splitting.point([S and (tower.lower(S[0]), tower.lower(S[1])) for S in sums])

    def __call__(self, D: NonzeroPoint) -> Point:
        inward, outward = conversions(self._core)
        with suppress(SpecialPosition):
            point = inward(self._splitting.extension.embed_form(group_law.affine(D)))
            return self._splitting.point([outward(_generic_sum(point, *cover)) for cover in self._quick_covers])
        return self.plain(D)

    def kills(self, D: NonzeroPoint) -> bool:
        return self(D) is None


class _PullBack:
    """
    The class of the fibre of a cover of odd degree above a point, less the fibre above zero.

    The denominator is ``poles * G^2``, where ``poles`` cuts out three Weierstrass points.
    Their sum is the class of the fibre above zero, and its own opposite.
    """

    def __init__(self, cover: Cover, extension: Extension) -> None:
        self._ell = cover.ell
        polynomials = cover.sextic, cover.numerator, cover.denominator, cover.ordinate
        self._F, self._N, self._d, self._ordinate = map(extension.embed_polynomial, polynomials)
        self._poles = self._F.gcd(self._d)

    def __call__(self, X: Scalar, Y: Scalar) -> Point:
        ell, F, d, field = self._ell, self._F, self._d, self._F.base_ring()
        fibre = self._N - d * X
        if not Y:
            return group_law.divisor(forms.form_of(F // F.gcd(fibre * d), 2), (field.zero(),) * 4)
        parts = (F, 6), (fibre, ell), (self._poles, 3), (d, ell), (self._ordinate, 2 * ell - 3)
        if fibre.degree() == ell and self._poles.degree() == 3:
            return _reduced_fibre(Y, *(p for p, _ in parts))
        x0 = next(x for x in distinct_elements(field) if fibre(x) and d(x))
        moved = _reduced_fibre(Y, *(p(p.parent()([x0, 1])).reverse(degree) for p, degree in parts))
        return group_law.transport(ChangeOfModel.to_infinity(field, x0).inverse(), moved)


class _DoublePullBack:
    """The fibre of a cover of degree 2, which is a class as it stands."""

    def __init__(self, cover: Cover) -> None:
        N, d = cover.numerator, cover.denominator
        self._N, self._d, self._y = forms.form_of(N, 2), forms.form_of(d, 2), forms.form_of(d * d // cover.ordinate, 3)

    def __call__(self, X: Scalar, Y: Scalar) -> Point:
        return group_law.divisor(forms.minus(self._N, forms.scale(X, self._d)), forms.scale(Y, self._y))


def _reduced_fibre(
    Y: Scalar, F: Polynomial, fibre: Polynomial, poles: Polynomial, d: Polynomial, ordinate: Polynomial
) -> Point:
    y = d // poles * d % fibre * inverse_modulo(ordinate, fibre) % fibre * poles * Y
    return group_law.reduced(F, fibre * poles, y)


class DualSplitEvaluation:
    """The dual map, from the product to the Jacobian, on points over one extension of the base field."""

    def __init__(self, quotient: SplitQuotient, extension: Extension) -> None:
        (upper, root), of_covers = quotient.splitting.over(extension)
        # Some abscissa must miss two fibres.
        room = extension_of_size(upper.field, 2 * quotient.ell + 1) if is_finite(upper.field) else None
        if room is not None and quotient.ell > 2:
            upper, of_covers, root = upper.then(room), of_covers.then(room), root and room.embed(root)
        self._splitting = Splitting(upper, root)
        core = faster_scalars(upper.field) if quotient.ell == 2 else None
        self._inward, self._outward = conversions(core)
        self._F = self._inward(upper.embed_form(extension.embed_form(quotient.domain.F)))
        self._pull_backs = [
            _DoublePullBack(_moved(cover, of_covers, core)) if cover.ell == 2 else _PullBack(cover, of_covers)
            for cover in quotient.covers
        ]

    def __call__(self, P: NonzeroPoint) -> Point:
        parts = zip(self._pull_backs, self._splitting.components(P))
        first, second = (pull_back(*self._inward(Q)) if Q else None for pull_back, Q in parts)
        total = group_law.add(self._F, first, second)
        return points.descend(self._splitting.extension, total and tuple(map(self._outward, total)))
