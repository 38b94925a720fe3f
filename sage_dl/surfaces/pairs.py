"""The user's pairs of points on two elliptic curves, to and from raw points of a product."""

from __future__ import annotations

from contextlib import suppress

from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint
from sage.structure.element import parent

from ..algebra.fields.exact import exact_field
from ..algebra.fields.extension import Extension
from ..curves import cubics
from ..runtime.types import Field, Form, SageCurve, UserInput
from . import elliptic, points
from .elliptic import EllipticPoint
from .points import Point
from .product import Product, Splitting
from .triples import ambiguous_embedding, common_field, is_integer_zero


def is_elliptic_curve(value: UserInput) -> bool:
    return isinstance(value, EllipticCurve_generic)


def is_elliptic_point(value: UserInput) -> bool:
    return isinstance(value, EllipticCurvePoint)


def _equation(E: SageCurve) -> tuple[Field, Form, Form]:
    if not is_elliptic_curve(E):
        raise TypeError(f"a factor must be an elliptic curve, not {E!r}")
    field = exact_field(E.base_ring())
    if field.characteristic() == 2:
        raise ValueError("the base field has characteristic 2, which is not supported")
    return field, *cubics.working_model([field(a) for a in E.a_invariants()])


def product_of(first: SageCurve, second: SageCurve) -> Product:
    (field, other), equations, hs = zip(_equation(first), _equation(second))
    if field is not other:
        raise ValueError(f"the factors are over different fields, {field} and {other}; use change_ring")
    return Product.from_factors(Splitting.of(Extension.trivial(field)), equations, hs)


def restriction_of(E: SageCurve, base: UserInput) -> Product:
    """Return the Weil restriction of ``E`` to a subfield of index 2."""
    field, cubic, h = _equation(E)
    base = exact_field(base)
    extensions = list(Extension.embeddings(base, field))
    if not extensions or extensions[0].degree != 2:
        raise ValueError(f"a Weil restriction needs a quadratic extension, and {field} is none of {base}")
    if len(extensions) > 1:
        raise ambiguous_embedding(base, field)
    splitting = Splitting.of(extensions[0])
    return Product.from_factors(splitting, *([form, splitting.conjugate(form)] for form in (cubic, h)))


def _coordinates(value: UserInput) -> Form:
    """Return the affine coordinates of a Sage point or a pair ``(x, y)``; none for zero."""
    if is_elliptic_point(value):
        return value.xy() if value else ()
    if is_integer_zero(value):
        return ()
    if isinstance(value, (tuple, list)) and len(value) == 2 and all(hasattr(c, "__neg__") for c in value):
        return value
    raise TypeError(f"expected a point of an elliptic curve, its coordinates (x, y) or 0, not {value!r}")


def _component(field: Field, cubic: Form, h: Form, value: UserInput) -> EllipticPoint:
    if is_elliptic_point(value) and list(map(field, value.curve().a_invariants())) != cubics.a_invariants(cubic, h):
        raise ValueError(f"the point {value} belongs to another curve, {value.curve()}")
    coordinates = [field(c) for c in _coordinates(value)]
    if not coordinates:
        return None
    x, y = coordinates
    y += (h[0] + h[1] * x) / 2
    if y * y != elliptic.value(cubic, x):
        raise ValueError(f"the point {value} is not on the curve")
    return x, y


def read(product: Product, value: UserInput) -> tuple[Extension, Point]:
    """Return the field of a pair of points, and the point over it. On a Weil restriction, one point serves."""
    lower = product.splitting.extension
    if is_elliptic_point(value) and not lower.is_trivial:
        if not lower.field.has_coerce_map_from(value.curve().base_ring()):
            raise ValueError(f"one point stands for a pair only over {lower.field}; give a point on each factor")
        Q = _component(lower.field, product.cubics[0], product.hs[0], value)
        return Extension.trivial(product.field), product.splitting.point([Q, Q and product.splitting.conjugate(Q)])
    if not isinstance(value, (tuple, list)) or len(value) != 2:
        raise TypeError(f"expected a pair (P, Q) of points, one on each elliptic factor, not {value!r}")
    rings = [P.curve().base_ring() for P in value if is_elliptic_point(P)]
    field = common_field(lower.field, [*rings, *(parent(c) for P in value for c in _coordinates(P))])
    readings, failure = [], ValueError(f"the points lie over {field}, which does not extend {lower.field}")
    for upper in Extension.embeddings(lower.field, field):
        equations = ([upper.embed_form(form) for form in pair] for pair in zip(product.cubics, product.hs))
        try:
            components = [_component(field, cubic, h, Q) for (cubic, h), Q in zip(equations, value)]
        except ValueError as error:
            failure = error
            continue
        readings.append(product.splitting.point_over(upper, components))
    if not readings:
        raise failure
    if any(P is not None and (extension, P) != readings[0] for extension, P in readings):
        raise ambiguous_embedding(lower.field, field)
    extension, P = readings[0]
    if P is None or field is lower.field:
        with suppress(ValueError):
            return Extension.trivial(product.field), points.descend(extension, P)
    return extension, P


def write(product: Product, P: Point) -> tuple[SageCurve, ...]:
    """Return Sage's points on the two factors."""
    return tuple(
        E.point([Q[0], Q[1] - (h[0] + h[1] * Q[0]) / 2, E.base_ring().one()], check=False) if Q else E(0)
        for E, h, Q in zip(product.factors, product.hs, product.splitting.components(P))
    )
