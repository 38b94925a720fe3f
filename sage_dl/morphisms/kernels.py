"""Kernel points for a map that was made without any: a dual, a composite, or one found over Q."""

from __future__ import annotations

from itertools import count
from math import gcd, prod
from typing import Sequence

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..algebra.fields.adjoining import galois_closure, joined_field, minimal_polynomial
from ..algebra.fields.exact import is_finite, is_number_field, roots
from ..algebra.fields.extension import Extension
from ..runtime.arguments import prime_steps
from ..steps.derived.kernel_orbits import generating_orbits
from ..steps.step import Step, are_quotients, bound_of, parts_of
from ..surfaces import points
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.bases import symplectic_basis
from ..torsion.kernel import Kernel
from . import composition

Located = tuple[Extension, Point]

LARGEST_JOINED_DEGREE = 400
# A kernel up to this size is listed, to find the generators that it does not need.
_LARGEST_LISTED = 256
_LARGEST_CLOSURE = 32


def _backwards(steps: Sequence[Step], extension: Extension, P: Point) -> Point:
    """Apply the map whose composite with these steps is multiplication by their bound."""
    for step in reversed(steps):
        Q = step.dual_image(extension, P)
        if step.level is None:
            # Here the step after its dual is d on one factor and d' on the other, and d + d' minus that swaps them.
            surface, total = step.domain.over(extension), sum((*step.invariants, 1)[:2])
            Q = surface.subtract(surface.multiple(total, Q), step.dual_image(extension, step.image(extension, Q)))
        P = Q
    return P


def _of_run(steps: Sequence[Step], max_degree: int) -> list[Located]:
    """Return generators for steps of which the first and the last are no isomorphisms."""
    kernel = steps[0].kernel if len(steps) == 1 else None
    if kernel is not None:
        return [(kernel.extension, P) for P in kernel.generators]
    if not is_finite(steps[0].domain.field):
        return [(orbit.extension, orbit.point) for orbit in generating_orbits(steps)]
    # The kernel is the image of the codomain's torsion under the dual.
    basis = symplectic_basis(steps[-1].codomain, bound_of(steps), None, max_degree)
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


def _on_torsion(steps: Sequence[Step], N: int, max_degree: int) -> tuple[int, list[Located]]:
    """Return the order and generators of the part of any map's kernel that ``N`` kills."""
    source, target = (symplectic_basis(end, N, None, max_degree) for end in (steps[0].domain, steps[-1].codomain))
    diagonal, rows, _ = matrix(ZZ, composition.rows_on_torsion(steps, source, target)).smith_form()
    orders = [gcd(c, N) for c in diagonal.diagonal()]
    return prod(orders), [(source.extension, source.point(N // n * row)) for n, row in zip(orders, rows) if n > 1]


def _of_any_isogeny(steps: Sequence[Step], max_degree: int) -> list[Located]:
    field = steps[0].domain.field
    if not is_finite(field):
        raise NotImplementedError(
            f"the kernel of this kind of map is found over finite fields only, not over {field}; "
            "reduce it with change_ring"
        )
    degree, exponent = ZZ(composition.degree(steps)), 1
    if not degree:
        raise ValueError("this map is no isogeny, so its kernel is infinite")
    for ell in sorted(set(prime_steps(field, degree, "the degree of this map is") if degree > 1 else ())):
        whole = ell ** degree.valuation(ell)
        exponent *= next(ell**e for e in count(1) if _on_torsion(steps, ell**e, max_degree)[0] == whole)
    return _on_torsion(steps, exponent, max_degree)[1] if exponent > 1 else []


def kernel_points(steps: Sequence[Step], max_degree: int) -> list[Located]:
    """Return points that generate the kernel, alone or with their conjugates."""
    if not are_quotients(steps):
        return _of_any_isogeny(steps, max_degree)
    if composition.degree(steps) == 1:
        return []
    steps, domain = parts_of(steps), steps[0].domain
    primes = sorted({prime for step in steps for prime in ZZ(step.degree).prime_divisors()})
    # The part of the kernel at a prime comes from the steps between the first and the last that it divides.
    indices = [[index for index, step in enumerate(steps) if step.degree % prime == 0] for prime in primes]
    located = [
        (extension, _backwards(steps[:first], extension, P))
        for first, last in sorted({(found[0], found[-1]) for found in indices})
        for extension, P in _of_run(steps[first : last + 1], max_degree)
    ]
    located = [(extension, P) for extension, P in located if P is not None]
    together = in_one_field(located)
    degree = composition.degree(steps)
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
