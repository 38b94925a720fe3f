"""The paper's triples ``(a, b, d)`` on the user's model, to and from raw divisors."""

from __future__ import annotations

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial as SagePolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import coercion_model, parent

from ..algebra import forms
from ..algebra.core import faster_scalars
from ..algebra.fields.exact import exact_field
from ..algebra.fields.extension import Extension
from ..curves.model import Model
from ..runtime.types import Field, Form, Polynomial, Ring, Scalar, UserInput
from . import group_law
from .group_law import Divisor

_NOT_COORDINATES = (
    "a constant a stands for zero, which is (1, 0); the point (x0, y0) of a quintic is the class (x - x0, y0)"
)


def is_integer_zero(value: UserInput) -> bool:
    return isinstance(value, (int, type(ZZ.zero()))) and not value


def _coefficients(value: UserInput, field: Field) -> tuple[list[Scalar], Ring]:
    """Return the coefficients of a polynomial or a constant, and the ring that they lie in."""
    ring = parent(value)
    if isinstance(value, int):
        return [ZZ(value)], ZZ
    if isinstance(value, SagePolynomial) and (ring.base_ring() is field or not field.has_coerce_map_from(ring)):
        return value.list(), ring.base_ring()
    if hasattr(value, "univariate_polynomial") and value.nvariables() <= 1:
        return _coefficients(value.univariate_polynomial(), field)
    if not hasattr(ring, "characteristic") or not hasattr(value, "is_unit"):
        raise TypeError(f"a and b must be polynomials or constants, not {value!r}")
    return [value], ring


def common_field(base: Field, rings: list[Ring]) -> Field:
    """Return the field of a point whose coordinates lie in ``rings``."""
    foreign = [exact_field(ring) for ring in rings if ring is not base and not base.has_coerce_map_from(ring)]
    # Fractions are read in any field where their denominators allow it.
    foreign = [field for field in foreign if field is not QQ]
    if not foreign:
        return base
    try:
        return coercion_model.common_parent(*foreign)
    except TypeError:
        raise TypeError(f"the coordinates lie over unrelated fields: {foreign[0]} and {foreign[-1]}") from None


def _lies_on(model: Model, a: Form, b: Form) -> bool:
    if not faster_scalars(model.field):
        return group_law.lies_on(model.F, (a, b))
    core, F = model.fast
    if a[2]:
        a0, a1, b0, b1 = core.scalars((*a[:2], *b[:2]))
        return forms.remainder(F, a0, a1) == forms.remainder((b0 * b0, b0 * (b1 + b1), b1 * b1), a0, a1)
    scalars = core.scalars((*a, *b))
    return group_law.lies_on(F, (scalars[:3], scalars[3:]))


def _from_coefficients(model: Model, a: Form, b: Form, d: int | None) -> Divisor:
    degree = forms.affine_degree(a)
    if not 0 <= degree <= 2:
        raise ValueError("a must be a nonzero polynomial of degree at most 2")
    allowed = {degree} if model.is_quintic else {2} if degree else {0, 2}
    if d is not None and d not in allowed:
        raise ValueError(f"d = {d} does not fit a of degree {degree} on this model: d must be {max(allowed)}")
    if degree == 0 and (model.is_quintic or d == 0 or (d is None and not any(b))):
        if any(b):
            raise ValueError(_NOT_COORDINATES)
        return None
    zero = model.field.zero()
    a = forms.monic((*a, zero, zero)[:3])
    b = (*b, zero, zero, zero, zero)[: max(4, forms.affine_degree(b) + 1)]
    if any(model.h):
        b = (*forms.plus(b, model.half_h), *b[4:])
    if degree == 2:
        b = (*(forms.remainder(b, a[0], a[1]) if any(b[2:]) else b[:2]), zero, zero)
    elif model.is_quintic:
        b = (forms.horner(b, -a[0]), zero, zero, zero)
    elif len(b) > 4:
        raise ValueError("where deg a < 2 on a sextic, b must have degree at most 3")
    else:
        b = group_law.canonical_cubic(a, b)
    if not _lies_on(model, a, b):
        reason = "a does not divide b^2 + h*b - f"
        if degree < 2 and not model.is_quintic:
            reason += ", or the top coefficients of the cubic b do not name a point at infinity"
        raise ValueError(f"the divisor is not on the curve: {reason}")
    return a, b


def read(model: Model, a: UserInput, b: UserInput, d: int | None) -> tuple[Extension, Divisor]:
    """Return the field of the class ``(a, b, d)`` on ``model``, and the class over it."""
    given = a
    (a, ring_a), (b, ring_b) = _coefficients(a, model.field), _coefficients(b, model.field)
    field = common_field(model.field, [ring_a, ring_b])
    if ring_a is not field or ring_b is not field:
        a, b = [field(c) for c in a], [field(c) for c in b]
    if len(a) == 1 and a[0] not in (0, 1) and len(b) <= 1 and model.field.has_coerce_map_from(parent(given)):
        raise ValueError(_NOT_COORDINATES)
    readings, failure = [], None
    for extension in Extension.embeddings(model.field, field):
        try:
            readings.append((extension, _from_coefficients(model.over(extension), a, b, d)))
        except ValueError as error:
            failure = error
    if not readings:
        raise failure or ValueError(f"the point lies over {field}, which does not extend {model.field}")
    if len(readings) > 1 and readings[0][1] is None:
        return Extension(model.field, model.field), None
    if len(readings) > 1:
        raise ambiguous_embedding(model.field, field)
    return readings[0]


def ambiguous_embedding(base: Field, field: Field) -> ValueError:
    return ValueError(
        f"Sage knows no embedding of {base} in {field}, and several fit; "
        "choose one with the larger field's register_coercion(), or give the curve over the larger field"
    )


def write(model: Model, D: Divisor) -> tuple[Polynomial, Polynomial, Scalar]:
    """Return the canonical triple of ``D``, with ``b`` the ordinate on the user's model."""
    ring = model.ring
    if D is None:
        return ring.one(), ring.zero(), ZZ(0)
    a = ring(list(D[0]))
    b = ring(list(group_law.canonical_cubic(D[0], forms.minus(D[1], model.half_h))))
    return (a, b % a, a.degree()) if model.is_quintic else (a, b, ZZ(2))
