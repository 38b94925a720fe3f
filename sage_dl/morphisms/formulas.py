"""Maps from the domain's curve, as the user gets them: fractions in the curve's own coordinates."""

from __future__ import annotations

from typing import Sequence

from sage.misc.latex import latex
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.sage_object import SageObject

from ..algebra import forms
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.polynomials import common_divisor
from ..construction.split import Cover
from ..curves import curve_points
from ..runtime.types import Form, Polynomial, SageCurve, SagePoint, Scalar, UserInput
from ..steps.derived.along_curve import Function, check_level, curve_image
from ..steps.derived.covers import covers_of
from ..steps.derived.projection import with_own_formulas
from ..steps.step import Step, bound_of
from ..surfaces.group_law import CurvePoint
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface
from ..surfaces.triples import ambiguous_embedding


def _fraction(model: Jacobian, function: Function, denominator: Polynomial) -> Scalar:
    """Return ``(u + v Y) / denominator`` in lowest terms, in the user's ``x`` and ``y``."""
    u, v = function
    parts = [u + v * v.parent()(list(model.half_h)), v, denominator]
    common = common_divisor(parts)
    scale = ~(denominator // common).leading_coefficient()
    ring = PolynomialRing(model.field, [model.variable, "v" if model.variable == "y" else "y"])
    u, v, d = (ring({(i, 0): c * scale for i, c in enumerate(p // common)}) for p in parts)
    # Sage would look for a common factor through Singular, which lacks most fields.
    return FractionFieldElement(ring.fraction_field(), u + v * ring.gen(1), d, coerce=False, reduce=False)


def _curve_of(domain: Surface, method: str) -> Jacobian:
    if not isinstance(domain, Jacobian):
        raise ValueError(f"{method} gives maps from the domain's curve, and this domain is a product; ask the dual()")
    return domain


def _located(model: Jacobian, point: UserInput) -> tuple[Extension, CurvePoint]:
    """Read a point of the curve, over the base field or an extension."""
    field = point.scheme().base_ring() if hasattr(point, "scheme") else model.field
    extensions = list(Extension.embeddings(model.field, field))
    if not extensions:
        raise ValueError(f"the point lies over {field}, which does not extend {model.field}")
    if len(extensions) > 1:
        raise ambiguous_embedding(model.field, field)
    return extensions[0], curve_points.read(model.over(extensions[0]), point)


class EllipticCover(SageObject):
    r"""
    A map from a genus 2 curve onto an elliptic curve; see :meth:`~sage_dl.DLIsogeny.covers`.

    Call it on a point of the curve, over the field of the cover or an extension.

    EXAMPLES::

        sage: from sage_dl import DLIsogeny
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve((x^2 - 1)*(x^2 - 4)*(x^2 + 9))
        sage: cover = DLIsogeny(C, [(x^2 - 1, 0), (x^2 - 4, 0)]).covers()[0]; cover
        Cover of degree 2 from Hyperelliptic Curve ... to Elliptic Curve ...
        sage: cover(C(1, 0)).order()
        2
        sage: latex(cover)
        \left(y^2 = x^{6} + 4 x^{4} - 41 x^{2} + 36\right) \xrightarrow{2 : 1} \left(y^2 = x^{3} ...\right)
    """

    def __init__(self, domain: Jacobian, cover: Cover, h: Form, codomain: SageCurve) -> None:
        self._model, self._cover, self._h, self._codomain = domain, cover, h, codomain

    def degree(self) -> Scalar:
        """
        Return the degree.

        EXAMPLES::

            sage: from sage_dl.examples import split_example
            sage: [cover.degree() for cover in split_example().covers()]
            [3, 3]
        """
        return ZZ(self._cover.ell)

    def domain(self) -> SageCurve:
        """
        Return the genus 2 curve, over the field of the elliptic curve.

        EXAMPLES::

            sage: from sage_dl.examples import split_example
            sage: phi = split_example()
            sage: phi.covers()[0].domain() is phi.domain_curve()
            True
        """
        return self._model.curve

    def codomain(self) -> SageCurve:
        """
        Return the elliptic curve.

        EXAMPLES::

            sage: from sage_dl.examples import split_example
            sage: phi = split_example()
            sage: phi.covers()[1].codomain() is phi.elliptic_factors()[1]
            True
        """
        return self._codomain

    def rational_maps(self) -> tuple[Scalar, Scalar]:
        """
        Return the two coordinates of the image, as fractions in those of the curve.

        EXAMPLES::

            sage: from sage_dl.examples import split_example
            sage: X, Y = split_example().covers()[0].rational_maps()
            sage: X.numerator().degree(), X.parent().gens()
            (3, (x, y))
        """
        N, d, (a3, a1) = self._cover.numerator, self._cover.denominator, self._h
        ordinate = (N * a1 + d * a3) * d * ~self._model.field(-2), self._cover.ordinate
        return _fraction(self._model, (N, N * 0), d), _fraction(self._model, ordinate, d * d)

    def __call__(self, point: UserInput) -> SagePoint:
        extension, (x, y) = _located(self._model, point)
        cover, (a3, a1) = self._cover, extension.embed_form(self._h)
        maps = (cover.numerator, cover.ell), (cover.denominator, cover.ell), (cover.ordinate, 2 * cover.ell - 3)
        N, d, ordinate = (forms.value_at(extension.embed_form(forms.form_of(*pair)), x) for pair in maps)
        E = self._codomain if extension.is_trivial else self._codomain.change_ring(extension.field)
        return E(N / d, y * ordinate / (d * d) - (a1 * N / d + a3) / 2) if d else E(0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EllipticCover) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self._model)

    def _repr_(self) -> str:
        return f"Cover of degree {self.degree()} from {self.domain()} to {self.codomain()}"

    def _latex_(self) -> str:
        f, h = self._model.polynomials()
        y = "v" if self._model.variable == "y" else "y"
        middle = "" if not h else f" + {y}" if h.is_one() else rf" + \left({latex(h)}\right) {y}"
        arrow = rf"\xrightarrow{{{self.degree()} : 1}}"
        return rf"\left({y}^2{middle} = {latex(f)}\right) {arrow} \left({latex(self._codomain)}\right)"


def covers(steps: Sequence[Step]) -> tuple[EllipticCover, ...]:
    domain, product = _curve_of(steps[0].domain, "covers()"), steps[-1].codomain
    if not isinstance(product, Product):
        raise ValueError("the codomain is a Jacobian, so there is no cover of an elliptic curve; use rational_maps()")
    model = domain.over(product.splitting.extension)
    return tuple(EllipticCover(model, *data) for data in zip(covers_of(steps), product.hs, product.factors))


def _on_factors(splitting: Splitting, pair: Sequence[Function]) -> list[Function]:
    ring = polynomial_ring(splitting.extension.field)
    degree = max(0, *(p.degree() for function in pair for p in function))
    us, vs = (zip(*map(splitting.values, zip(*(forms.form_of(p, degree) for p in part)))) for part in zip(*pair))
    return [(ring(list(u)), ring(list(v))) for u, v in zip(us, vs)]


def rational_maps(steps: Sequence[Step], base_point: UserInput) -> tuple[Scalar | tuple[Scalar, Scalar], ...]:
    domain, codomain = _curve_of(steps[0].domain, "rational_maps()"), steps[-1].codomain
    lower, base = (Extension.trivial(domain.field), None) if base_point is None else _located(domain, base_point)
    check_level(domain.field, bound_of(steps))
    d, abscissae, ordinates = curve_image(list(map(with_own_formulas, steps)), lower, base)
    if isinstance(codomain, Product):
        splitting = codomain.over(lower).splitting
        model, d = domain.over(lower.then(splitting.extension)), splitting.extension.embed_polynomial(d)
        both = zip(_on_factors(splitting, abscissae[:2]), _on_factors(splitting, ordinates))
        return tuple((_fraction(model, X, d), _fraction(model, Y, d * d)) for X, Y in both)
    model, ((u, v), product, _) = domain.over(lower), abscissae
    return _fraction(model, product, d), _fraction(model, (-u, -v), d), *(_fraction(model, b, d * d) for b in ordinates)
