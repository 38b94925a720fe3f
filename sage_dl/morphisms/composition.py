"""A sequence of steps as one homomorphism: its factors, its differentials and its equality."""

from __future__ import annotations

from math import prod
from typing import Sequence

from sage.rings.integer_ring import ZZ

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..runtime.arguments import LARGEST_ELL
from ..runtime.types import Stored
from ..steps.general import traces
from ..steps.general.sums import combination
from ..steps.step import GeneralStep, Step, are_quotients, bound_of, differentials, image, parts_of
from ..surfaces import points
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface
from ..torsion.bases import SymplecticBasis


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


def degree(steps: Sequence[Step]) -> int:
    return prod(step.degree for step in steps)


def level(steps: Sequence[Step]) -> int | None:
    """Return the factor by which the steps multiply the polarization, if each of them does."""
    return bound_of(steps) if all(step.level for step in steps) else None


def are_equal(first: Sequence[Step], second: Sequence[Step]) -> bool:
    """Say whether two sequences of steps with the same ends are the same map."""
    domain = first[0].domain
    if are_quotients([*first, *second]):
        if degree(first) != degree(second):
            return False
        if list(map(tuple, differentials(first))) != list(map(tuple, differentials(second))):
            return False
    difference = combination(domain, first[-1].codomain, [(1, first), (-1, second)])
    if 0 < domain.field.characteristic() <= bound_of(difference) and _stored(first) == _stored(second):
        return True
    return traces.is_zero(difference)


def _stored(steps: Sequence[Step]) -> Stored:
    return [step.stored() for step in parts_of(steps)]


def rows_on_torsion(steps: Sequence[Step], source: SymplecticBasis, target: SymplecticBasis) -> list[list[int]]:
    """Return the coordinates of the images of one basis in the other, in a field that holds both."""
    upper, across = target.extension.compositum(source.extension)
    if not upper.is_trivial:
        moved = [points.embed(upper, P) for P in target.points]
        target = SymplecticBasis(target.base, target.extension.then(upper), target.N, moved)
    return [target.coordinates(points.embed(across, image(steps, source.extension, P))) for P in source.points]


def name(steps: Sequence[Step]) -> str:
    """Return what to call a map that is no chain of quotients, without computing anything."""
    step, *others = steps
    if not others and isinstance(step, GeneralStep) and step.name:
        return step.name
    return "Endomorphism" if step.domain == steps[-1].codomain else "Homomorphism"


def written(n: int) -> str:
    """Return the degree of a chain, or an order in its kernel; a long one as its factors."""
    return str(n if n < 10**20 else ZZ(n).factor(limit=LARGEST_ELL))
