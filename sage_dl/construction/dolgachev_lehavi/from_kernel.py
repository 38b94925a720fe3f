"""The construction from end to end: a kernel gives a quotient."""

from __future__ import annotations

from typing import Iterator, Sequence, Union

from ...algebra.fields.exact import is_finite
from ...curves.model import Model
from ...runtime.types import Polynomial
from ...torsion.kernel import Kernel, not_stable
from ..split import SplitQuotient, split_candidate
from ..split_evaluation import SplitEvaluation
from . import evaluation
from .certificate import fault
from .conic import conic_form
from .family import guessed_quotients
from .fast.codomain import generic_quotient
from .normalization import normalized_candidates, numerator_candidates
from .projection import complement, forms_through_centre, hyperplane_roots
from .quotient import Quotient

AnyQuotient = Union[Quotient, SplitQuotient]


def kills(quotient: AnyQuotient, kernel: Kernel) -> bool:
    """Say whether the generators of ``kernel`` map to zero."""
    if isinstance(quotient, SplitQuotient):
        return all(map(SplitEvaluation(quotient, kernel.extension).kills, kernel.generators))
    return evaluation.kills(quotient, kernel.extension, kernel.generators)


def _split_candidates(model: Model, ell: int, g: Polynomial, space: Sequence[Polynomial]) -> Iterator[SplitQuotient]:
    hyperplane = model.sextic * g * g
    spaces = [space]
    if len(space) > 4:
        # On a product the n_i span the two covers' abscissae, and their discriminant gives the product of those.
        numerators = numerator_candidates(model.sextic, ell, g, space)
        spaces = [[hyperplane, n0, n1, n2, (n1 * n1 - n0 * n2) // hyperplane] for n0, n1, n2 in numerators]
    for spanning in spaces:
        if any(h.degree() > 2 * ell for h in spanning):
            continue
        plane = complement(spanning, hyperplane, ell)
        conic = conic_form(model.sextic, ell, plane) if len(plane) == 3 else None
        split = None if conic is None else split_candidate(model, ell, plane, hyperplane, conic)
        if split is not None:
            yield split


def quotients_of_space(model: Model, ell: int, space: Sequence[Polynomial]) -> list[AnyQuotient]:
    """
    Return every certified quotient whose forms lie in the span of the independent ``space``.

    With extra automorphisms there can be several, with different kernels.
    """
    candidates: list[AnyQuotient] = []
    for g in hyperplane_roots(model.sextic, ell, space) if len(space) >= 4 else ():
        candidates += _split_candidates(model, ell, g, space)
        if len(space) > 4 or not candidates:
            candidates += normalized_candidates(model, ell, g, space)
    return [quotient for quotient in candidates if not fault(quotient)]


def quotient_by(kernel: Kernel) -> AnyQuotient:
    """
    Return the quotient by ``kernel``; a subgroup with none raises ``ValueError``.

    EXAMPLES:

    The fast route and the plain one give the same sextic::

        sage: from sage_dl.construction.dolgachev_lehavi.from_kernel import plain_quotient, quotient_by
        sage: from sage_dl.examples import paper_example
        sage: kernel = paper_example()._steps[0].kernel
        sage: quotient_by(kernel).f
        (217, 291, 534, 269, 481, 592, 871)
        sage: plain_quotient(kernel).f
        (217, 291, 534, 269, 481, 592, 871)

    ALGORITHM:

    The secants of the kernel give the four forms, and three linear systems give the normalized codomain. In general
    position the gradient of its theta function gives it at once; see :doc:`mathematics`.

    REFERENCES:

    B. Smith, *Computing low-degree isogenies in genus 2 with the Dolgachev-Lehavi method*, arXiv:1110.2963.
    """
    for guess in guessed_quotients(kernel, quotient_by):
        if not fault(guess) and kills(guess, kernel):
            return guess
    return generic_quotient(kernel) or plain_quotient(kernel)


def plain_quotient(kernel: Kernel) -> AnyQuotient:
    """Return the quotient by the route that is valid in every position and over every field."""
    model, space = kernel.base, forms_through_centre(kernel)
    if len(space) > 4 and len(kernel.generators) == 1:
        return plain_quotient(kernel.with_two_generators)
    if len(space) > 4:
        # The search of a larger space is only finite for a true kernel.
        kernel.check()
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
