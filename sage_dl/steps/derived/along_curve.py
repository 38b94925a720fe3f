"""
A map from a Jacobian as functions on the curve, from its values at points.

At level ``N``, twice the theta divisor pulls back along ``P -> phi[P - P0]`` to a divisor of degree ``4N``.
That bounds the degree of every function, so the interpolation is a proof. For ``P0 = iota P`` the level is ``4N``.
"""

from __future__ import annotations

from itertools import islice
from typing import Iterator, NamedTuple, Sequence

from ...algebra import forms
from ...algebra.fields.adjoining import adjoined_roots, adjoined_square_root
from ...algebra.fields.exact import distinct_elements, is_finite, is_number_field, polynomial_ring, square_root
from ...algebra.fields.extension import Extension
from ...algebra.interpolation import Nodes
from ...runtime.types import Field, Form, Polynomial, Scalar
from ...surfaces import group_law
from ...surfaces.group_law import CurvePoint
from ...surfaces.jacobian import Jacobian
from ...surfaces.random_points import extension_of_size
from ..step import Step, bound_of, image

LARGEST_FINITE_LEVEL, LARGEST_NUMBER_FIELD_LEVEL = 64, 9

#: The function ``u + v Y`` on the working model, as ``(u, v)``.
Function = tuple[Polynomial, Polynomial]


class CurveImage(NamedTuple):
    """
    A surface's ``affine_coordinates``: the three ``abscissae`` over ``denominator``, the ``ordinates`` over its square.
    """

    denominator: Polynomial
    abscissae: list[Function]
    ordinates: list[Function]


def check_level(field: Field, level: int) -> None:
    if not is_finite(field) and not is_number_field(field):
        raise NotImplementedError(
            f"for this map, that is built over finite fields and number fields, not over {field}; "
            "take a member of the family with change_ring"
        )
    limit = LARGEST_FINITE_LEVEL if is_finite(field) else LARGEST_NUMBER_FIELD_LEVEL
    if level > limit:
        raise NotImplementedError(
            f"over {field} this is built for ell up to {limit}, not {level}; "
            "ask each of factors(), or reduce with change_ring"
        )


def _ordinates(lower: Extension, F: Form) -> Iterator[tuple[Scalar, Extension, Scalar]]:
    """Yield points with distinct abscissae in ``lower.field``. Over a finite field, only the rational ones."""
    for x in distinct_elements(lower.field):
        square = forms.horner(F, x)
        if is_finite(lower.field):
            yield x, Extension.trivial(lower.field), square_root(square)
        else:
            yield x, *adjoined_square_root(lower, square)


def _samples(steps: Sequence[Step], lower: Extension, base: CurvePoint | None) -> Iterator[Form]:
    """Yield an abscissa, followed by the values there of each function's ``u`` and ``v``."""
    domain = Jacobian.of(steps[0].domain)
    for x, upper, y in _ordinates(lower, domain.over(lower).F):
        if not y:
            continue
        tower, at = lower.then(upper), upper.embed(x)
        F, codomain = domain.over(tower).F, steps[-1].codomain.over(tower)
        start = base and (None if base[0] is None else upper.embed(base[0]), -upper.embed(base[1]))
        first = image(steps, tower, group_law.from_points(F, (at, y), start or (at, y)))
        if start and start[1]:
            second = image(steps, tower, group_law.from_points(F, (at, -y), start))
        else:
            second = codomain.negate(first)
        plus, minus = codomain.affine_coordinates(first), codomain.affine_coordinates(second)
        if plus and minus:
            yield x, *(upper.descend(c) for p, m in zip(plus, minus) for c in ((p + m) / 2, (p - m) / (y + y)))


def curve_image(steps: Sequence[Step], lower: Extension, base: CurvePoint | None) -> CurveImage:
    """Return the image of ``[P - base]``, for a point over ``lower.field``; ``None`` stands for ``iota P``."""
    check_level(lower.base, bound_of(steps))
    degree = bound_of(steps) * (8 if base is None else 4 if base[1] else 2)
    # By Weil's bound, such a field has enough abscissae that are no poles.
    room = (
        extension_of_size(lower.field, 8 * degree + 100) if is_finite(lower.field) else Extension.trivial(lower.field)
    )
    start = base and (None if base[0] is None else room.embed(base[0]), room.embed(base[1]))
    xs, *columns = zip(*islice(_samples(steps, lower.then(room), start), 2 * degree + 1))
    nodes, denominator = Nodes(room.field, xs), polynomial_ring(room.field).one()
    for column in columns[:6]:
        if nodes.polynomial(column, denominator).degree() > degree:
            denominator = denominator.lcm(nodes.denominator(column, degree)).monic()
    found = [nodes.polynomial(column, denominator ** (1 + index // 6)) for index, column in enumerate(columns)]
    denominator, *parts = (
        polynomial_ring(lower.field)(list(room.descend_form(p.list()))) for p in (denominator, *found)
    )
    functions = list(zip(parts[::2], parts[1::2]))
    return CurveImage(denominator, functions[:3], functions[3:])


def from_weierstrass_point(steps: Sequence[Step]) -> tuple[Extension, list[Polynomial]]:
    """Return the field of a Weierstrass point ``W``, then the denominator and abscissae of the image of ``[P - W]``."""
    domain = Jacobian.of(steps[0].domain)
    if len(steps) == 1 and (held := steps[0].abscissae()):
        return held
    same = Extension.trivial(domain.field)
    lower, x = (same, None) if domain.is_quintic else next(adjoined_roots(same, domain.sextic, reduce=True))
    found = curve_image(steps, lower, (x, lower.field.zero()))
    return lower, [found.denominator, *(u for u, _ in found.abscissae)]
