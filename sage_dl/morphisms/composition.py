"""A sequence of steps as one homomorphism: its factors, its differentials and its equality."""

from __future__ import annotations

from math import prod
from typing import Sequence

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..steps.step import Step, differentials, image, parts_of
from ..surfaces.auxiliary import telling_points
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface


def factors(steps: Sequence[Step]) -> list[list[Step]]:
    """Group the steps so that each group has one of degree above 1, followed by its changes of model."""
    groups: list[list[Step]] = [[]]
    for step in parts_of(steps):
        if step.degree > 1 and any(earlier.degree > 1 for earlier in groups[-1]):
            groups.append([])
        groups[-1].append(step)
    return groups


def _splitting(surface: Surface) -> Splitting:
    return surface.splitting if isinstance(surface, Product) else Splitting.of(Extension.trivial(surface.field))


def differentials_of_factors(steps: Sequence[Step]) -> Rows:
    """Return the action on differentials, with those of its two factors as the basis on a Weil restriction."""
    source, target = _splitting(steps[0].domain), _splitting(steps[-1].codomain)
    of_target, of_source = target.extension.compositum(source.extension)

    def basis(splitting: Splitting, upper: Extension) -> Rows:
        columns = map(splitting.values, two_by_two.scalar(splitting.extension.base.one()))
        return two_by_two.transpose(list(map(upper.embed_form, columns)))

    rows = [of_target.embed_form(target.extension.embed_form(row)) for row in differentials(steps)]
    return two_by_two.multiply(
        two_by_two.multiply(basis(target, of_target), rows), two_by_two.inverse(basis(source, of_source))
    )


def are_equal(first: Sequence[Step], second: Sequence[Step]) -> bool:
    """Say whether two sequences of steps are the same map between the same models."""
    domain, (degree, other_degree) = first[0].domain, (prod(step.degree for step in steps) for steps in (first, second))
    if (domain, first[-1].codomain, degree) != (second[0].domain, second[-1].codomain, other_degree):
        return False
    if list(map(tuple, differentials(first))) != list(map(tuple, differentials(second))):
        return False
    # The difference factors through Frobenius, and is too small for that if p > 4N.
    N = max(prod(step.level or step.degree for step in steps) for steps in (first, second))
    if not 0 < domain.field.characteristic() <= 4 * N:
        return True
    if [step.stored() for step in parts_of(first)] == [step.stored() for step in parts_of(second)]:
        return True
    return all(image(first, *point) == image(second, *point) for point in telling_points(domain, N))
