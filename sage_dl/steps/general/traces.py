"""
The exact invariants of any composite of steps, and whether it is zero. ``docs/maps.rst`` has the argument.

The trace on the Tate module is that on the differentials of the map and of its dual, modulo the characteristic.
It is at most four times the root of the ``bound``. What these two leave open is read on torsion points.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from functools import cache
from math import isqrt, prod
from typing import Sequence

from sage.rings.finite_rings.integer_mod import Mod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...algebra.families.specialization import reductions
from ...algebra.fields.exact import is_finite, polynomial_ring
from ...algebra.fields.places import parameter_ring
from ...runtime.types import Polynomial, Scalar
from ...surfaces.frobenius import integer_polynomial, radical
from ...surfaces.point_count import frobenius_if_cheap, frobenius_polynomial
from ...surfaces.surface import Surface
from ...torsion.bases import DEFAULT_MAX_DEGREE, nearest_orders, symplectic_basis
from ...torsion.vanishing import vanishes
from ..step import Step, bound_of, differentials, duals, image
from .change_of_ring import changed_steps
from .frobenius import FrobeniusStep, HasseWittOutOfReach
from .words import TooManyWords, Word, expansion


def _as_integer(value: Scalar) -> int:
    """Return an element of the prime field as an integer, whatever kind of field it is written in."""
    field = value.parent()
    if field is QQ or is_finite(field):
        return int(ZZ(value))
    if parameter_ring(field) is not None:
        return _as_integer(value.numerator().constant_coefficient() / value.denominator().constant_coefficient())
    return _as_integer(value.list()[0])


def _trace_on_differentials(steps: Sequence[Step]) -> int:
    return _as_integer(sum(rows[0][0] + rows[1][1] for rows in map(differentials, (steps, duals(steps)))))


def _choices(steps: Sequence[Step]) -> int:
    """Return the length of the range in which the trace lies."""
    return 2 * isqrt(16 * bound_of(steps)) + 1


def _over_a_finite_field(steps: Sequence[Step]) -> list[Step]:
    """Return a good reduction of a map over a function field, which has the same invariants."""
    field = steps[0].domain.field
    for place in reductions(field, bits=4):
        with suppress(ValueError):
            return changed_steps(steps, place)
    raise NotImplementedError(f"found no good reduction of this map over {field}; take one with change_ring")


class _Traces:
    """The traces of endomorphisms of one surface over a finite field. They share its torsion."""

    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._basis = cache(lambda N: symplectic_basis(surface, N))

    def _moduli(self, missing: int) -> list[int]:
        """Return coprime orders of torsion whose product is at least ``missing``."""
        orders = nearest_orders(self._surface, missing, DEFAULT_MAX_DEGREE)
        if prod(orders) < missing:
            raise NotImplementedError(
                f"this needs a trace modulo a number of {missing.bit_length()} bits, and the torsion over extensions "
                f"of degree up to {DEFAULT_MAX_DEGREE} gives {prod(orders).bit_length()}; matrix(N) gives the map "
                "modulo N"
            )
        return orders

    def _of_word(self, word: Word, power: int) -> int:
        steps = [*word, *[FrobeniusStep(self._surface, is_dual=power < 0)] * abs(power)]
        known = Mod(0, 1)
        with suppress(HasseWittOutOfReach):
            known = Mod(_trace_on_differentials(steps), self._surface.field.characteristic())
        missing = -(-_choices(steps) // int(known.modulus()))
        for basis in map(self._basis, self._moduli(missing) if missing > 1 else []):
            rows = (basis.coordinates(image(steps, basis.extension, P)) for P in basis.points)
            known = known.crt(Mod(sum(row[i] for i, row in enumerate(rows)), basis.N))
        return int(known.lift_centered())

    def of(self, word: Word, weights: Counter[int]) -> Scalar:
        if set(weights) == {0}:
            return weights[0] * (self._of_word(word, 0) if word else 4)
        chi = frobenius_polynomial(self._surface)
        element = in_frobenius(self._surface, weights)
        if not word:
            return polynomial_ring(QQ).quotient(chi)(element).trace()
        # The powers nearest to 0 are the smallest maps.
        minimal, q = radical(chi), self._surface.field.order()
        low = -(minimal.degree() > 2)
        shifted = element * element.parent().gen() ** -low % minimal
        return sum(c / q ** (k < 0) * self._of_word(word, k) for k, c in enumerate(shifted, low) if c)


def in_frobenius(surface: Surface, weights: Counter[int]) -> Polynomial:
    """Return the least rational polynomial in Frobenius that equals this sum of its powers and those of its dual."""
    ring = polynomial_ring(QQ)
    pi = ring.quotient(radical(frobenius_polynomial(surface))).gen()
    powers = (n * (pi**k if k >= 0 else (surface.field.order() / pi) ** -k) for k, n in weights.items())
    return sum(powers, 0 * pi).lift()


def trace(steps: Sequence[Step]) -> int:
    surface = steps[0].domain
    p = surface.field.characteristic()
    if not p:
        return _trace_on_differentials(steps)
    if p >= _choices(steps) and not any(map(_holds_frobenius, steps)):
        with suppress(HasseWittOutOfReach):
            return int(Mod(_trace_on_differentials(steps), p).lift_centered())
    if not is_finite(surface.field):
        return trace(_over_a_finite_field(steps))
    traces = _Traces(surface)
    return int(ZZ(sum(traces.of(*item) for item in expansion(steps).items())))


def _holds_frobenius(step: Step) -> bool:
    """Its dual's differentials are dear in a large characteristic, and words seldom need them."""
    return any(power or (inner != (step,) and any(map(_holds_frobenius, inner))) for _, inner, power in step.terms())


def size(steps: Sequence[Step]) -> int:
    """Return the sum of the two eigenvalues of ``dual * map``."""
    return trace([*steps, *duals(steps)]) // 2


def degree(steps: Sequence[Step]) -> int:
    """Return the product of the two eigenvalues of ``dual * map``."""
    return (size(steps) ** 2 - size([*steps, *duals(steps)])) // 2


def characteristic_polynomial(steps: Sequence[Step], degree: int, level: int | None) -> Polynomial:
    """Use Newton's identities. With a level, the roots come in pairs that multiply to it."""
    first, second = trace(steps), trace([*steps] * 2)
    middle = (first * first - second) // 2
    third = level * first if level else (trace([*steps] * 3) - first * second + middle * first) // 3
    return integer_polynomial([degree, -third, middle, -first, 1])


def is_zero(steps: Sequence[Step]) -> bool:
    domain, bound = steps[0].domain, bound_of(steps)
    p = domain.field.characteristic()
    with suppress(HasseWittOutOfReach):
        if not any(map(_holds_frobenius, steps)):
            if any(map(any, differentials(steps))):
                return False
            # A map that kills the differentials factors through Frobenius, which takes p from its bound.
            if not p or bound < p:
                return True
            bound = -(-bound // p)
    with suppress(TooManyWords):
        words = expansion(steps)
        if not words or (set(words) == {()} and len(words[()]) == 1):
            return not words
        if set(words) == {()} and is_finite(domain.field) and frobenius_if_cheap(domain) is not None:
            return not in_frobenius(domain, words[()])
    return vanishes(domain, bound, lambda extension, P: image(steps, extension, P) is None)
