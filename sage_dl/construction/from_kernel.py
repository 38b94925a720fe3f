"""The construction from end to end: a kernel gives a quotient."""

from __future__ import annotations

from typing import Sequence, Union

from ..algebra.extension import Extension
from ..algebra.fields import is_finite
from ..algebra.types import Polynomial
from ..curves.model import Model
from ..jacobian.kernel import Kernel, not_stable
from .certificate import fault
from .conic import conic_form
from .evaluation import Evaluation
from .generic.codomain import generic_quotient
from .normalization import normalized_candidates
from .projection import complement, forms_through_centre, hyperplane_root
from .quotient import Quotient
from .split import SplitQuotient, split_candidate
from .split_evaluation import SplitEvaluation

AnyQuotient = Union[Quotient, SplitQuotient]


def evaluation(quotient: AnyQuotient, extension: Extension) -> Evaluation | SplitEvaluation:
    if isinstance(quotient, SplitQuotient):
        return SplitEvaluation(quotient, extension)
    return Evaluation(quotient, extension)


def kills(quotient: AnyQuotient, kernel: Kernel) -> bool:
    """Say whether the generators of ``kernel`` map to zero."""
    return all(map(evaluation(quotient, kernel.extension).kills, kernel.generators))


def quotients_of_space(model: Model, ell: int, space: Sequence[Polynomial]) -> list[AnyQuotient]:
    """
    Return every certified quotient whose forms lie in the span of the independent ``space``.

    With extra automorphisms there can be two, with different kernels.
    """
    g = hyperplane_root(model.sextic, ell, space) if len(space) >= 4 else None
    if g is None:
        return []
    if len(space) == 4:
        hyperplane = model.sextic * g * g
        plane = complement(space, hyperplane, ell)
        conic = conic_form(model.sextic, ell, plane)
        split = None if conic is None else split_candidate(model, ell, plane, hyperplane, conic)
        if split is not None:
            return [] if fault(split) else [split]
    return [quotient for quotient in normalized_candidates(model, ell, g, space) if not fault(quotient)]


def quotient_by(model: Model, kernel: Kernel) -> AnyQuotient:
    """Return the quotient by ``kernel``; a subgroup with none raises ``ValueError``."""
    return generic_quotient(kernel) or plain_quotient(model, kernel)


def plain_quotient(model: Model, kernel: Kernel) -> AnyQuotient:
    """Return the quotient by the route that is valid in every position and over every field."""
    space = forms_through_centre(kernel)
    if len(space) > 4 and len(kernel.generators) == 1:
        return plain_quotient(model, kernel.with_two_generators)
    # The certificate does not name the kernel, so the generators must be seen to map to zero.
    for quotient in quotients_of_space(model, kernel.ell, space):
        if kills(quotient, kernel):
            return quotient
    if len(kernel.generators) == 1:
        raise ValueError(
            "the conjugates of the generator do not span an isotropic plane; give a second generator, "
            "and extend the base field if the subgroup is not Galois-stable"
        )
    kernel.check()
    if not kernel.extension.is_trivial and not is_finite(model.field):
        raise not_stable(model, kernel.extension)
    raise ArithmeticError("no quotient was found for a valid kernel; please report this input")
