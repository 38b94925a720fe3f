"""A small model of a surface over Q, so that neither a proof nor its cost depends on the equation that was given."""

from __future__ import annotations

import warnings

from sage.rings.rational_field import QQ

from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..runtime.types import Scalar
from ..steps.changes import sign_change
from ..steps.models import in_model
from ..steps.step import Step
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .products.factors import local_factors

# With coefficients of this size, the discriminant is still factored at once.
_SMALL_BITS = 14


def _bits(surface: Surface) -> int:
    form = [c for pair in surface.cubic for c in pair] if isinstance(surface, Product) else Jacobian.of(surface).F
    return max(int(c.height().nbits()) for c in form)


def reduced(surface: Surface) -> tuple[Surface, list[Step]]:
    """
    Return a small model, and the changes that lead to it, if any.

    EXAMPLES::

        sage: from sage_dl.search.small_models import reduced
        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: x = polygen(QQ)
        sage: small, [change] = reduced(Jacobian.of(HyperellipticCurve((x^6 + x + 1)(10^30*x + 1))))
        sage: small.sextic.discriminant()
        -43531
    """
    if _bits(surface) > _SMALL_BITS:
        with warnings.catch_warnings():
            # This model is not shown, so it does not matter if it is not proved minimal.
            warnings.simplefilter("ignore")
            steps = in_model([sign_change(surface, 1)], "minimal")
        if _bits(steps[-1].codomain) < _bits(surface):
            return steps[-1].codomain, steps
    return surface, []


def shared_factors(surface: Surface) -> tuple[LocalFactors, Scalar]:
    """Return the local factors of a quadratic twist of ``surface``, and the number by which that is twisted."""
    if isinstance(surface, Product):
        return local_factors(surface), QQ.one()
    reductions = Reductions(Jacobian.of(surface))
    return reductions.factors, reductions.twist
