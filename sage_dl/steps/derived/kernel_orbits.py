"""
The Galois orbits of a kernel over an infinite field, by algebra alone.

Candidates come from the factors of a polynomial, and the map itself judges them. A stable subgroup that holds more
points than the largest proper one is the whole kernel, so counting shows when enough are found.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from itertools import chain, islice
from math import prod
from typing import Iterable, Iterator, NamedTuple, Sequence

from sage.rings.integer_ring import ZZ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ...algebra import forms
from ...algebra.families.specialization import reductions
from ...algebra.fields.adjoining import adjoined_roots, adjoined_square_root
from ...algebra.fields.exact import distinct_elements, polynomial_ring
from ...algebra.fields.extension import Extension
from ...construction.dolgachev_lehavi.nodes import nodes, ordinate_products, twisted_class, untwisted
from ...curves.change_of_model import ChangeOfModel
from ...runtime.types import Form, Polynomial
from ...surfaces import elliptic, group_law
from ...surfaces.elliptic import EllipticPoint
from ...surfaces.jacobian import Jacobian
from ...surfaces.points import NonzeroPoint
from ...surfaces.product import Product
from ..changes import CurveChange
from ..step import Step, bound_of, image
from .base_change import carried
from .projection import projection

LARGEST_PRODUCT_LEVEL = 9
_PLACES_TRIED = 5


class Orbit(NamedTuple):
    """A point over ``extension``, which stands for ``size`` points: its conjugates and their opposites."""

    extension: Extension
    point: NonzeroPoint
    size: int


def _two_torsion(domain: Jacobian) -> Iterator[Orbit]:
    """Yield the points of order 2, by the quadratic factors of a sextic that has no root at infinity."""
    x0 = next(x for x in distinct_elements(domain.field) if domain.sextic(x)) if domain.is_quintic else None
    change = ChangeOfModel.to_infinity(domain.field, x0)
    F = change.sextic(domain.F)
    # Modulo a quadratic, 1, F and xF have rank 1 only if F vanishes.
    zero, one = (domain.field.zero(),) * 7, domain.field.one()
    basis = [(*F, zero[0]), (zero[0], *F), (one, *zero)]
    for extension, a in nodes(domain.field, basis):
        if not any(forms.residue(extension.embed_form(F), a)):
            T = group_law.transport(change.inverse().over(extension), (a, extension.embed_form(zero[:4])))
            yield Orbit(extension, T or (), extension.degree)


def _places(steps: Sequence[Step], extension: Extension, data: Form) -> Iterator[tuple[list[Step], Form]]:
    """Yield the map and elements of the extension at its good places, where a point costs far less to map."""
    for place in islice(reductions(extension.field), _PLACES_TRIED):
        with suppress(ZeroDivisionError):
            yield carried(steps, place.on_base(extension)), place.form(data)


def _may_vanish(steps: Sequence[Step], lower: Extension, data: Form) -> bool:
    """Say whether, at a place, a class with this ``(a0, a1)`` or ``(a0, a1, N)`` is killed. It spares making fields."""
    for reduced, values in _places(steps, lower, data):
        F, same = Jacobian.of(reduced[0].domain).F, Extension.trivial(reduced[0].domain.field)
        triples = [(same, values)] if len(data) == 3 else ordinate_products(same, F, (*values, same.field.one()))
        classes = (untwisted(upper, *twisted_class(upper.embed_form(F), *triple)) for upper, triple in triples)
        return any(image(reduced, *located) is None for located in classes)
    return True


def _on_jacobian(steps: Sequence[Step], basis: Sequence[Form], change: ChangeOfModel) -> Iterator[Orbit]:
    """Yield points that the level kills, among them the kernel's that miss infinity after ``change``."""
    domain = Jacobian.of(steps[0].domain)
    F, N = change.sextic(domain.F), bound_of(steps)
    moved = [CurveChange(Jacobian(domain.field, F), domain, change.inverse()), *steps]
    for lower, a in nodes(domain.field, [forms.substitute(h, change.matrix) for h in basis]):
        for middle, triple in ordinate_products(lower, F, a) if _may_vanish(moved, lower, a[:2]) else ():
            d, D = twisted_class(middle.embed_form(F), *triple)
            twist = Jacobian(middle.field, forms.scale(d, middle.embed_form(F)))
            if (
                D
                and _may_vanish(moved, middle, triple)
                and twist.multiple(N - N // 2, D) == twist.multiple(-(N // 2), D)
            ):
                size = middle.degree * (1 + any(D[1]))
                extension, D = untwisted(middle, d, D)
                yield Orbit(extension, moved[0].image(extension, D) or (), size)


def _torsion_abscissae(cubic: Form, N: int) -> Polynomial:
    """Return a polynomial whose roots are the abscissae of the points that ``N`` kills."""
    a6, a4, a2 = cubic
    return polynomial_ring(a6.parent())(EllipticCurve(a6.parent(), [0, a2, 0, a4, a6]).division_polynomial(N))


def _torsion_pairs(
    lower: Extension, equations: Sequence[Form], N: int
) -> Iterator[tuple[Extension, Sequence[EllipticPoint], int]]:
    """
    Yield the pairs of points that ``N`` kills, up to sign and conjugacy, and how many each stands for.

    The abscissae and the product of the ordinates come first, since their field has half of the degree.
    """
    first, second = (_torsion_abscissae(cubic, N) for cubic in equations)
    for one, x1 in adjoined_roots(lower, first, reduce=True):
        square_root = cache(lambda tower, square: adjoined_square_root(tower, square, reduce=True))
        for two, x2 in adjoined_roots(lower.then(one), one.embed_polynomial(second), reduce=True):
            both = one.then(two)
            f1, f2 = map(elliptic.value, map(both.embed_form, equations), (two.embed(x1), x2))
            products = polynomial_ring(both.field)([-f1 * f2, 0, 1])
            for three, product in adjoined_roots(lower.then(both), products, reduce=True):
                middle = both.then(three)
                four, y = square_root(lower.then(middle), three.embed(f1 or f2))
                top = three.then(four)
                ordinates = (y, four.embed(product / three.embed(f1)) * y) if f1 else (y - y, y)
                pair = list(zip(top.embed_form((two.embed(x1), x2)), ordinates))
                yield middle.then(four), pair, lower.then(middle).degree // lower.degree * (2 if y else 1)
    for index, (cubic, abscissae) in enumerate(zip(equations, (first, second))):
        for one, x in adjoined_roots(lower, abscissae, reduce=True):
            two, y = adjoined_square_root(lower.then(one), elliptic.value(one.embed_form(cubic), x), reduce=True)
            size = lower.then(one).degree // lower.degree * (2 if y else 1)
            yield one.then(two), [(two.embed(x), y), None][:: -1 if index else 1], size


def _on_product(domain: Product, N: int) -> Iterator[Orbit]:
    """Yield the points that ``N`` kills; conjugacy is over the field of the factors."""
    if N > LARGEST_PRODUCT_LEVEL:
        raise NotImplementedError(
            f"over {domain.field} this kernel is found for ell up to {LARGEST_PRODUCT_LEVEL}, not {N}; "
            "ask each of factors(), or reduce with change_ring"
        )
    for upper, pair, size in _torsion_pairs(domain.splitting.extension, domain.cubics, N):
        extension, P = domain.splitting.point_over(upper, pair)
        yield Orbit(extension, P or (), size)


def _is_killed(steps: Sequence[Step], orbit: Orbit) -> bool:
    """A point of finite order is killed if its reduction is, since torsion injects at a good place."""
    extension, P = orbit.extension, orbit.point
    for reduced, values in _places(steps, extension, [c for form in P for c in form]):
        remaining = iter(values)
        point = tuple([tuple(islice(remaining, len(form))) for form in P])
        return image(reduced, Extension.trivial(reduced[0].domain.field), point) is None
    return image(steps, extension, P) is None


def _enough(steps: Sequence[Step], candidates: Iterable[Orbit]) -> list[Orbit]:
    """Return few orbits that generate the kernel, the largest first; none if these do not."""
    degree, found = prod(step.degree for step in steps), []
    largest_proper = degree // min(ZZ(degree).prime_divisors())
    for orbit in candidates:
        found += [orbit] * _is_killed(steps, orbit)
        if sum(orbit.size for orbit in found) >= largest_proper:
            found.sort(key=lambda orbit: -orbit.size)
            while sum(orbit.size for orbit in found[:-1]) >= largest_proper:
                found.pop()
            return found
    return []


def generating_orbits(steps: Sequence[Step]) -> list[Orbit]:
    """Return points that, with their conjugates, generate the kernel."""
    domain, N = steps[0].domain, bound_of(steps)
    attempts: Iterable[Iterator[Orbit]]
    if isinstance(domain, Product):
        attempts = [_on_product(domain, N)]
    elif isinstance(domain, Jacobian) and N == 2:
        attempts = [_two_torsion(domain)]
    elif isinstance(domain, Jacobian):
        # All but a few abscissae miss the kernel, so one of these changes shows every element.
        basis, abscissae = projection(steps), chain([None], islice(distinct_elements(domain.field), N * N))
        attempts = (_on_jacobian(steps, basis, ChangeOfModel.to_infinity(domain.field, x)) for x in abscissae)
    found = next(filter(None, (_enough(steps, candidates) for candidates in attempts)), None)
    if found is None:
        raise ArithmeticError("the kernel was not found; please report this input")
    return found
