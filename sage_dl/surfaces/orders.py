"""Orders of points."""

from __future__ import annotations

from math import isqrt, lcm, prod
from typing import Callable, Iterator, Sequence

from sage.rings.fast_arith import prime_range
from sage.rings.integer_ring import ZZ

from ..algebra.families.specialization import reductions
from ..algebra.fields.exact import is_finite
from ..algebra.fields.extension import Extension
from ..runtime.arguments import LARGEST_ELL
from ..runtime.factoring import prime_divisors
from . import points
from .baby_giant import annihilators
from .frobenius import radical
from .point_count import frobenius_if_cheap, frobenius_polynomial
from .points import Point
from .quick import QuickLaw
from .surface import Surface

LARGEST_PLAIN_ORDER = 10**6
# With no reduction to test on, the multiples of a point of infinite order explode past this.
_UNREDUCED_BOUND = 40
# Points can be counted at once over such a field, and torsion injects at its primes.
_COUNTED_BITS = 11


def order_dividing(
    surface: Surface | QuickLaw, P: Point, multiple: int, primes: Sequence[int] | None = None
) -> int | None:
    """Return the order of ``P`` if it divides ``multiple``, whose ``primes`` are small or given."""
    order = 1
    for prime in map(int, primes or ZZ(multiple).prime_divisors()):
        exponent, cofactor = ZZ(multiple).val_unit(prime)
        part = surface.multiple(int(cofactor), P)
        for _ in range(exponent):
            if part is None:
                break
            part, order = surface.multiple(prime, part), order * prime
        if part is not None:
            return None
    return order


def _small_order(surface: Surface | QuickLaw, P: Point, bound: int) -> int | None:
    return next(annihilators(surface, P, range(1, bound + 1), isqrt(bound)), None)


def _smooth_order(surface: QuickLaw, P: Point, primes: Sequence[int], allows: Callable[[int], bool]) -> int | None:
    """Find an order that is a product of allowed powers of ``primes``."""
    powers: list[int] = []
    while P is not None:
        # The prime at which the point dies is the largest in its order: remove it and repeat.
        point: Point = P
        for prime in primes:
            power = 1
            while point is not None and allows(power * prime):
                point, power = surface.multiple(prime, point), power * prime
            if point is None:
                break
        else:
            return None
        powers.append(power)
        P = None if prime == primes[0] else surface.multiple(power, P)
    return prod(powers)


def _finite_order(surface: Surface, P: Point, hint: int, primes: Sequence[int] | None) -> int | None:
    law, P = surface.quick, surface.quick.read(P)
    order = order_dividing(law, P, hint) if hint > 1 else None
    # An isotropic subgroup has exponent at most the square root of the group's order.
    is_possible = int((isqrt(surface.field.order()) + 2) ** 2).__ge__
    supersingular_exponent = int(surface.field.characteristic()) ** 2 - 1
    if primes is not None:
        return order or _smooth_order(law, P, primes, is_possible)
    # The cheap and likely searches come first.
    return (
        order
        or _small_order(law, P, 36)
        or _small_order(law, P, LARGEST_ELL)
        or _smooth_order(law, P, (2, 3, 5, 7), lambda power: supersingular_exponent % power == 0)
        or _smooth_order(law, P, (2, 3, 5, 7), is_possible)
        or _small_order(law, P, LARGEST_PLAIN_ORDER)
        or _smooth_order(law, P, prime_range(LARGEST_ELL, py_ints=True), is_possible)
    )


def _reductions(surface: Surface, P: Point, bits: int = 60) -> Iterator[tuple[Surface, Point]]:
    """Yield the surface and the point at good places of an infinite field."""
    for place in reductions(surface.field, bits):
        try:
            reduced, point = surface.specialized(place.field, place), points.mapped(place, P)
        except ZeroDivisionError:
            continue  # A coordinate has a pole at this place.
        if reduced is not None:
            yield reduced, point


def kills(surface: Surface, n: int, P: Point) -> bool:
    """Say whether ``n * P = 0``, without making the huge multiples of a point of infinite order."""
    if not is_finite(surface.field):
        for reduced, point in _reductions(surface, P):
            if reduced.multiple(n, point) is not None:
                return False
            break
    return surface.multiple(n, P) is None


def _searched_order(surface: Surface, P: Point, hint: int, primes: Sequence[int] | None) -> int | None:
    if is_finite(surface.field):
        return _finite_order(surface, P, hint, primes)
    for reduced, point in _reductions(surface, P):
        order = _finite_order(reduced, point, hint, primes)
        plausible = order is not None and (order <= LARGEST_PLAIN_ORDER or hint % order == 0)
        return order if order and plausible and surface.multiple(order, P) is None else None
    found = order_dividing(surface, P, hint) if 1 < hint <= _UNREDUCED_BOUND else None
    return found or _small_order(surface, P, _UNREDUCED_BOUND)


def exponent(surface: Surface, generators: Sequence[Point], given: int | None) -> int | None:
    """
    Return the least common multiple of the orders of ``generators``, with no point count.

    With ``given``, only orders made of its primes are found. Without it they are those
    up to a million, and over finite fields those with no prime above 1000. Otherwise
    the result is ``None``.
    """
    primes = None if given is None else [int(p) for p in ZZ(given).prime_divisors()]
    found = 1
    for P in generators:
        order = _searched_order(surface, P, lcm(found, given or 1), primes)
        if order is None:
            return None
        found = lcm(found, order)
    return found


def two_power_order(surface: Surface, P: Point, count: int) -> tuple[int, Point] | None:
    """Return ``n`` and ``2^(n - count) P`` if ``P`` has an order ``2^n`` from ``2^count`` to the size of the field."""
    law, multiples = surface.quick, [surface.quick.read(P)]
    for _ in range(int(surface.field.order()).bit_length() + 2):
        if multiples[-1] is None:
            return (len(multiples) - 1, law.write(multiples[-1 - count])) if len(multiples) > count else None
        multiples.append(law.add(multiples[-1], multiples[-1]))
    return None


def _order_by_counting(base: Surface, extension: Extension, P: Point) -> int:
    surface, chi = base.over(extension), frobenius_if_cheap(base)
    if chi is not None:
        multiple = abs(radical(chi).resultant(chi.parent().gen() ** extension.degree - 1))
        primes = prime_divisors(multiple)
        found = primes and order_dividing(surface, P, int(multiple), primes)
    found = (chi is not None and found) or exponent(surface, [P], None)
    if found:
        return found
    if chi is None:
        frobenius_polynomial(base)  # A long count, or the refusal of one.
        return _order_by_counting(base, extension, P)
    raise ValueError(f"the order divides {multiple}, which is too large to factor; use order_from_multiple")


def order(base: Surface, extension: Extension, P: Point) -> int | None:
    """Return the order of a point over ``extension``, or ``None`` if it is proved to be infinite."""
    surface = base.over(extension)
    if P is None or is_finite(base.field):
        return 1 if P is None else _order_by_counting(base, extension, P)
    if not base.field.characteristic():
        for reduced, point in _reductions(surface, P, _COUNTED_BITS):
            candidate = order(reduced, Extension.trivial(reduced.field), point)
            return candidate if candidate and kills(surface, candidate, P) else None
    found = exponent(surface, [P], None)
    if found is None:
        raise NotImplementedError(f"the point has no small order, and no more can be decided over {surface.field}")
    return found
