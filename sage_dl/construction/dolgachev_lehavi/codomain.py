"""The choice of a model for the codomain. Every choice is isomorphic to the normalized one."""

from __future__ import annotations

from typing import Sequence

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ...algebra import forms
from ...algebra.fields.exact import is_finite, roots, small_radicand, with_plain_name
from ...curves.change_of_model import ChangeOfModel
from ...curves.model import Model
from ...runtime.factoring import content, factors_at_once
from ...runtime.interrupts import interruptible
from ...runtime.randomness import reproducible
from ...runtime.types import Field, Form, Polynomial, Scalar, UserInput
from .conic import TernaryForm, conic_form, gram_matrix, plane_curve
from .projection import complement
from .quotient import Quotient

MODEL_NAMES = ("conic", "normalized", "minimal")


def check_model_name(field: Field, name: str, point: UserInput = None) -> None:
    if name not in MODEL_NAMES:
        raise ValueError(f"model must be one of {MODEL_NAMES}, not {name!r}")
    if name == "minimal" and field is not QQ:
        raise ValueError('model="minimal" needs a curve over Q; use "conic" or "normalized"')
    if point is not None and name != "conic":
        raise ValueError(f'point= parametrizes the conic, so it needs model="conic", not {name!r}')


def _parameter_of(quotient: Quotient, plane: Sequence[Polynomial], point: UserInput) -> Scalar | None:
    """Return the codomain's abscissa at a point ``(Phi_0 : Phi_1 : Phi_2)`` of the conic."""
    field, hyperplane = quotient.domain.field, quotient.hyperplane
    try:
        # Some of Sage's fields would run a string as Python.
        if any(isinstance(c, str) for c in point):
            raise TypeError
        coordinates = [field(c) for c in point]
    except (TypeError, ValueError):
        raise TypeError(f"point must have three coordinates in {field}, not {point!r}") from None
    low = hyperplane.valuation()
    reduced = [n - hyperplane * (n[low] / hyperplane[low]) for n in quotient.numerators]
    n0, n1, n2 = (sum(n[h.valuation()] * c for h, c in zip(plane, coordinates)) for n in reduced)
    if len(coordinates) != 3 or not any(coordinates) or n1 * n1 != n0 * n2:
        raise ValueError(f"the point {point!r} is not on the conic; see conic() of the isogeny made without it")
    return -n1 / n2 if n2 else None


def _weierstrass_abscissae(model: Model) -> list[Scalar | None]:
    try:
        return [None] if model.is_quintic else roots(model.sextic)
    except NotImplementedError:
        return []


def _is_quick_to_solve(field: Field, gram: list[list[Scalar]]) -> bool:
    if field is not QQ:
        return is_finite(field)
    integral = matrix(QQ, gram)
    # The search for a point factors the determinant.
    return factors_at_once((integral / content(integral.list())).det().numerator())


def _point_on(field: Field, conic: TernaryForm) -> Form:
    copy = with_plain_name(field)
    with reproducible(), interruptible():
        if copy is field:
            return plane_curve(field, conic).rational_point()
        point = plane_curve(copy, {m: copy(c.polynomial()) for m, c in conic.items()}).rational_point()
    return [field(c.polynomial()) for c in point]


def _conic_parameter(quotient: Quotient, point: UserInput) -> Scalar | None:
    """Return the codomain's abscissa at the point from which the conic is parametrized."""
    domain = quotient.domain
    if point is None:
        for x in _weierstrass_abscissae(domain):
            return quotient.conic_parameter(x)
        if domain.field is not QQ and not is_finite(domain.field):
            return None
    plane = complement(quotient.space, quotient.hyperplane, quotient.ell)
    if point is None:
        conic = conic_form(domain.sextic, quotient.ell, plane)
        if conic is None or not _is_quick_to_solve(domain.field, gram_matrix(conic)):
            return None
        point = _point_on(domain.field, conic)
    return _parameter_of(quotient, plane, point)


def conic_model(quotient: Quotient, point: UserInput = None) -> tuple[Model, ChangeOfModel]:
    """Return the paper's model of the codomain, and the change that leads to it from the normalized one."""
    field, variable = quotient.domain.field, quotient.domain.variable
    # The lines through the point parametrize the conic, with the point itself at infinity.
    change = ChangeOfModel.to_infinity(field, _conic_parameter(quotient, point))
    F = change.sextic(quotient.f)
    if field is QQ:
        scale = ~small_radicand(content(F))[1]
        change, F = change.then(ChangeOfModel.scaling(scale)), forms.scale(scale * scale, F)
    return Model(field, F, None, variable), change
