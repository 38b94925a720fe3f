"""Opening stored steps of every format; ``docs/conventions.rst`` describes them."""

from __future__ import annotations

from sage.schemes.elliptic_curves.weierstrass_morphism import baseWI

from ..algebra import two_by_two
from ..curves import cubics
from ..runtime.stored_format import opened
from ..runtime.types import Stored
from ..steps import certified  # noqa: F401  (a kind of step is known once it is imported)
from ..steps.changes import ProductChange
from ..steps.general import divided, entries  # noqa: F401  (a kind of step is known once it is imported)
from ..steps.split import SplitStep
from ..steps.step import Step
from ..surfaces.product import Product


def _factor_changes(step: SplitStep, changes: Stored) -> list[Step]:
    """Format 1 kept Sage's ``(u, r, s, t)`` for each factor in the split step. They are now a step of their own."""
    if all(tuple(change) == (1, 0, 0, 0) for change in changes):
        return []
    product, zero = step.codomain, (step.quotient.extension.field.zero(),) * 2
    models = (baseWI(*change)(cubics.a_invariants(cubic, zero)) for change, cubic in zip(changes, product.cubics))
    target = Product.from_factors(product.splitting, *zip(*map(cubics.working_model, models)))
    u, r = map(product.splitting.pair, zip(*((1 / u, -r / (u * u)) for u, r, _, _ in changes)))
    return [ProductChange(product, target, two_by_two.scalar(product.field.one()), u, r)]


def restore_steps(version: int, stored: Stored) -> list[Step]:
    steps = []
    for data in opened(version, *stored):
        step = Step.restore(data)
        steps += (
            [step, *_factor_changes(step, data["changes"])] if version == 1 and isinstance(step, SplitStep) else [step]
        )
    return steps
