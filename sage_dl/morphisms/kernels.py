"""Kernel points for a map that was made without any: a dual, a composite, or one found over Q."""

from __future__ import annotations

from math import prod
from typing import Sequence

from sage.rings.integer_ring import ZZ

from ..algebra.fields.adjoining import galois_closure, joined_field, minimal_polynomial
from ..algebra.fields.exact import is_finite, is_number_field, roots
from ..algebra.fields.extension import Extension
from ..steps.derived.along_curve import level_bound
from ..steps.derived.kernel_orbits import generating_orbits
from ..steps.step import Step, parts_of
from ..surfaces import points
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.bases import symplectic_basis
from ..torsion.kernel import Kernel

Located = tuple[Extension, Point]

LARGEST_JOINED_DEGREE = 400
# A kernel up to this size is listed, to find the generators that it does not need.
_LARGEST_LISTED = 256
_LARGEST_CLOSURE = 32


def _backwards(steps: Sequence[Step], extension: Extension, P: Point) -> Point:
    """Apply the map whose composite with these steps is multiplication by their ``level_bound``."""
    for step in reversed(steps):
        Q = step.dual_image(extension, P)
        if step.level is None:
            # Here the step after its dual is d on one factor and d' on the other, and d + d' minus that swaps them.
            surface, total = step.domain.over(extension), sum((*step.invariants, 1)[:2])
            Q = surface.subtract(surface.multiple(total, Q), step.dual_image(extension, step.image(extension, Q)))
        P = Q
    return P


def _of_run(steps: Sequence[Step]) -> list[Located]:
    """Return generators for steps of which the first and the last are no isomorphisms."""
    kernel = steps[0].kernel if len(steps) == 1 else None
    if kernel is not None:
        return [(kernel.extension, P) for P in kernel.generators]
    if not is_finite(steps[0].domain.field):
        return [(orbit.extension, orbit.point) for orbit in generating_orbits(steps)]
    # The kernel is the image of the codomain's torsion under the dual.
    basis = symplectic_basis(steps[-1].codomain, level_bound(steps))
    return [(basis.extension, _backwards(steps, basis.extension, P)) for P in basis.points]


def in_one_field(located: Sequence[Located]) -> list[Located] | None:
    """Return the points or conjugates of them over one field; ``None`` if its degree could pass the limit."""
    (common, first), *others = located
    found = [first]
    for extension, P in others:
        if (
            extension != common
            and not is_finite(common.base)
            and common.degree * extension.degree > LARGEST_JOINED_DEGREE
        ):
            return None
        upper, across = joined_field(common, extension, reduce=True)
        common, found = common.then(upper), [*(points.embed(upper, Q) for Q in found), points.mapped(across.embed, P)]
    return [(common, P) for P in found]


def _with_conjugates(located: list[Located]) -> list[Located]:
    """Add the conjugates of points over one number field, if its Galois closure is small."""
    common = located[0][0]
    upper = galois_closure(common, _LARGEST_CLOSURE) if is_number_field(common.base) and not common.is_trivial else None
    if upper is None:
        return located
    whole = common.then(upper)
    images = roots(whole.embed_polynomial(minimal_polynomial(common)))
    return [
        (whole, points.mapped(Extension(common.field, whole.field, x).embed, P)) for _, P in located for x in images
    ]


def _without_redundant(surface: Surface, found: Sequence[Point]) -> list[Point]:
    """Drop each point that those before it span."""
    span: list[Point] = [None]
    kept = []
    for P in found:
        coset, subgroup = P, list(span)
        kept += [P] * (P not in subgroup)
        while coset not in subgroup and P is not found[-1]:
            span += [surface.add(coset, Q) for Q in subgroup]
            coset = surface.add(coset, P)
    return kept


def kernel_points(steps: Sequence[Step]) -> list[Located]:
    """Return points that generate the kernel, alone or with their conjugates."""
    steps, domain = parts_of(steps), steps[0].domain
    primes = sorted({prime for step in steps for prime in ZZ(step.degree).prime_divisors()})
    # The part of the kernel at a prime comes from the steps between the first and the last that it divides.
    indices = [[index for index, step in enumerate(steps) if step.degree % prime == 0] for prime in primes]
    located = [
        (extension, _backwards(steps[:first], extension, P))
        for first, last in sorted({(found[0], found[-1]) for found in indices})
        for extension, P in _of_run(steps[first : last + 1])
    ]
    located = [(extension, P) for extension, P in located if P is not None]
    together = in_one_field(located)
    degree = prod(step.degree for step in steps)
    if together is None or degree > _LARGEST_LISTED:
        return together or located
    if degree != primes[0] ** 2:
        # Only a kernel of prime level is sure to be read back from points that need their conjugates.
        together = _with_conjugates(together)
    if len(together) <= 2:
        return together
    common = together[0][0]
    return [(common, P) for P in _without_redundant(domain.over(common), [P for _, P in together])]


def prime_kernel(domain: Surface, located: Sequence[Located], ell: int) -> Kernel:
    """Return the kernel ``(Z/ell)^2`` that :func:`kernel_points` generate."""
    if any(extension != located[0][0] for extension, _ in located):
        raise NotImplementedError("the field of this kernel is too large; use kernel_generators()")
    return Kernel.spanned_by(domain, located[0][0], ell, [P for _, P in located], check=True)
