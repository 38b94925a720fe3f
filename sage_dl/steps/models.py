"""The user's choice of a model for a normalized codomain."""

from __future__ import annotations

from ..algebra import two_by_two
from ..construction.dolgachev_lehavi.codomain import conic_model
from ..curves import cubics
from ..curves.minimal import minimal_model
from ..curves.minimal_elliptic import minimal_elliptic_curve
from ..curves.reduced_quadratic import reduced_quadratic_curve
from ..runtime.types import UserInput
from ..surfaces.jacobian import Jacobian
from ..surfaces.pairs import product_of, restriction_of
from ..surfaces.product import Product
from .changes import CurveChange, ProductChange, isomorphisms
from .dolgachev_lehavi import JacobianStep
from .step import Step, joined


def _onto_minimal_factors(product: Product) -> Step:
    first, second = product.factors
    if not product.is_split:
        return next(isomorphisms(product, restriction_of(reduced_quadratic_curve(first), product.field)))
    minimal = product_of(minimal_elliptic_curve(first), minimal_elliptic_curve(second))
    u, r = zip(*(max(cubics.isomorphisms(*pair)) for pair in zip(product.cubics, minimal.cubics)))
    m = two_by_two.transpose(list(map(product.splitting.values, two_by_two.scalar(product.field.one()))))
    return ProductChange(product, minimal, m, u, r)


def in_model(steps: list[Step], name: str, point: UserInput = None) -> list[Step]:
    """Return ``steps``, followed by the change to the named model. Without a conic, ``"conic"`` changes nothing."""
    last, codomain = steps[-1], steps[-1].codomain
    if isinstance(last, JacobianStep) and name == "conic" and last.change.is_identity:
        model, change = conic_model(last.quotient, point)
        return [*steps[:-1], JacobianStep(last.quotient, Jacobian.of(model), change).with_kernel(last.kernel)]
    if point is not None:
        cause = (
            "the quotient is split, so its conic is singular and" if isinstance(codomain, Product) else "this isogeny"
        )
        raise ValueError(f"{cause} has no parametrization by a conic; omit point=")
    if name != "minimal":
        return steps
    if isinstance(codomain, Jacobian):
        hints = [last.domain.sextic.discriminant()] if isinstance(last.domain, Jacobian) else []
        model, change = minimal_model(codomain, hints)
        return joined(steps, [CurveChange(codomain, Jacobian.of(model), change)])
    if isinstance(codomain, Product):
        return joined(steps, [_onto_minimal_factors(codomain)])
    return steps
