"""
Sage's own Jacobian points, to and from triples.

Sage 10.9 has one class each for ramified, split and inert models. Earlier versions and
passagemath have a single class, whose sums are wrong on sextics.
"""

from __future__ import annotations

from sage.schemes.hyperelliptic_curves import jacobian_morphism

from ..curves.model import Model
from ..runtime.randomness import reproducible
from ..runtime.types import Polynomial, SageCurve, SagePoint, Scalar, UserInput
from . import triples
from .group_law import Divisor

HAS_NEW_CLASSES = hasattr(jacobian_morphism, "MumfordDivisorClassField")
_POINT_CLASS = getattr(
    jacobian_morphism, "MumfordDivisorClassField" if HAS_NEW_CLASSES else "JacobianMorphism_divisor_class_field"
)


def is_sage_point(value: UserInput) -> bool:
    return isinstance(value, _POINT_CLASS)


def _slopes_at_infinity(curve: SageCurve) -> list[Scalar]:
    """Return ``y/x^3`` at the points that a split curve calls plus and minus infinity."""
    # Their order is random until Sage caches it, and the group law reads this cache.
    with reproducible():
        if curve.hyperelliptic_polynomials()[1]:
            return list(curve.roots_at_infinity())
        return [G[3] for G in curve.split_G_plus_minus()]


def triple_of(point: UserInput) -> tuple[Polynomial, Polynomial, int | None]:
    """Return a triple for a Sage point."""
    a, b, *weight = list(point)
    curve = point.parent().curve()
    if a.degree() == 2 or not weight:
        if a.degree() == 1 and not Model.of(curve).is_quintic:
            raise ValueError("this Sage point does not say which point at infinity it means; give the triple (a, b, 2)")
        return a, b % a, None
    plus, minus = _slopes_at_infinity(curve)
    x = a.parent().gen()
    if a.degree() == 1:
        x0 = -a[0] / a[1]
        return a, b(x0) + (plus if weight[0] else minus) * (x**3 - x0**3), 2
    if weight[0] == 1:
        return a, 0 * x, 0
    f, h = curve.hyperelliptic_polynomials()
    slope = plus if weight[0] else minus
    return a, slope * x**3 + (f[5] - slope * h[2]) / (2 * slope + h[3]) * x**2, 2


def can_hold(model: Model) -> bool:
    """Say whether Sage's points on ``model`` add correctly."""
    # With one point at infinity and a cubic h, the reduction of Sage 10.9 never ends.
    return not model.h[3] if model.is_quintic else HAS_NEW_CLASSES


def point_of(model: Model, D: Divisor) -> SagePoint:
    """Return ``D`` as a Sage point."""
    a, b, _ = triples.write(model, D)
    with reproducible():
        group = model.jacobian(model.field)
        if D is None:
            return group(0)
        if not HAS_NEW_CLASSES:
            return group([a, b])
        if a.degree() == 2 or model.is_quintic:
            return group(a, b)
        at_plus = b[3] == _slopes_at_infinity(model.curve)[0]
        return group(a, b % a, (2 - a.degree()) * at_plus)
