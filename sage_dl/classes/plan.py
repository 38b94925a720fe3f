"""Which edges an isogeny class over Q needs, and whether it is proved that they reach every member."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from ..endomorphisms.bounds import (
    congruence_primes,
    has_only_integer_endomorphisms,
    seems_a_square,
    suspected_endomorphisms,
)
from ..local.local_factors import LocalFactors
from ..runtime.arguments import LARGEST_ELL
from ..search.jacobians.dieulefait import PATIENCE, NoBound, one_step_primes, two_step_primes
from ..search.products.factors import have_isogenous_factors
from ..surfaces.product import Product
from ..surfaces.surface import Surface

_ENDLESS = 10**9
_USUAL_PRIMES = (2, 3, 5, 7)
# The square of an elliptic curve has many planes at every prime, and each must be refuted for each member.
_PRIMES_FOR_A_SQUARE = (2, 3)


class Plan(NamedTuple):
    """The primes of the edges to follow. Without an ``obstacle`` they reach every member."""

    one_step: Sequence[int]
    two_step: Sequence[int]
    obstacle: str | None = None
    #: The proof holds only if a product of two elliptic curves over Q is met.
    needs_product: bool = False


def unproved_plan(reason: str, ells: Sequence[int] | None) -> Plan:
    ells = ells or _USUAL_PRIMES
    listed = ", ".join(map(str, ells))
    return Plan(ells, ells, f"{reason}, so one-step and two-step isogenies were followed for ell = {listed} only")


def plan_for(start: Surface, factors: LocalFactors, ells: Sequence[int] | None) -> Plan:
    """Return a plan that proves the class complete if there is one, and otherwise one for the primes ``ells``."""
    # Two curves that are not isogenous have different traces somewhere, however late.
    is_pair = isinstance(start, Product) and start.is_split and not have_isogenous_factors(start)
    if not is_pair and has_only_integer_endomorphisms(factors):
        try:
            plan = Plan([2, *one_step_primes(factors)], [2, *two_step_primes(factors)])
        except NoBound as reason:
            return unproved_plan(str(reason), ells)
    elif (congruent := congruence_primes(factors, _ENDLESS if is_pair else PATIENCE)) is not None:
        plan = Plan(sorted({2, *congruent}), [], needs_product=True)
    else:
        usual = _PRIMES_FOR_A_SQUARE if seems_a_square(factors) else _USUAL_PRIMES
        return unproved_plan(suspected_endomorphisms(factors), ells or usual)
    largest = max([*plan.one_step, *plan.two_step])
    if largest > LARGEST_ELL:
        return unproved_plan(f"ell = {largest} may occur, which is above the limit of {LARGEST_ELL}", ells)
    return plan
