"""
Which edges an isogeny class over Q needs, and whether it is proved that they reach every member.

``docs/proofs/classes.rst`` has a section for each algebra of endomorphisms.
"""

from __future__ import annotations

from functools import cache, partial
from math import gcd, isqrt
from typing import Iterable, Iterator, NamedTuple, Sequence

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.sets.primes import Primes

from ..endomorphisms.bounds import (
    has_only_integer_endomorphisms,
    real_discriminant,
    seems_a_square,
    seems_split,
    square_defect,
)
from ..endomorphisms.number_fields import homomorphisms
from ..endomorphisms.tangents import tangents_of
from ..local.local_factors import FIRST_PRIMES, LocalFactors
from ..runtime.arguments import LARGEST_ELL
from ..search.jacobians.dieulefait import NoBound, common_primes, one_step_primes, two_step_primes, unbalanced_primes
from ..search.products.factors import CYCLIC_DEGREES, ISOGENY_PRIMES, isogeny_degree
from ..surfaces.product import Product
from ..surfaces.surface import Surface

# Nearly every ring Z shows at so many primes. For the others the periods are cheaper than more primes.
_FIRST_PRIMES = 12
_USUAL_PRIMES = (2, 3, 5, 7)
# Two lines in the ell-torsion of an elliptic curve give a cyclic isogeny of degree ell^2.
_TWO_LINE_PRIMES = [ell for ell in ISOGENY_PRIMES if ell * ell in CYCLIC_DEGREES]
# By Faltings's theorem, the tests for a pair or a field give a bound at some prime. For the integers that is only seen.
_ENDLESS = 10**9
_MOST_PRIMES = 1000


class Plan(NamedTuple):
    """The primes of the edges to follow. Without an ``obstacle`` they reach every member."""

    one_step: Sequence[int]
    two_step: Sequence[int] = ()
    obstacle: str | None = None
    #: The proof holds only if the walk follows the isogenies of the factors of a product over Q.
    needs_product: bool = False
    #: Those factors must be isogenous, and then each product needs the primes of a class group too.
    is_square: bool = False
    #: More primes for one step, which are followed until such a product is met.
    towards_product: Sequence[int] = ()
    #: Those of the primes for one step at which only the planes that hold a line are needed.
    through_lines: Sequence[int] = ()
    #: The discriminant of a real field of endomorphisms. Then some isogenies do not scale the polarization.
    real_field: int | None = None


def _unproved(reason: str, ells: Sequence[int] | None) -> Plan:
    ells = ells or _USUAL_PRIMES
    listed = ", ".join(map(str, ells))
    return Plan(ells, ells, f"{reason}, so one-step and two-step isogenies were followed for ell = {listed} only")


@cache
def class_primes(discriminant: int) -> list[int]:
    """
    Return primes above which lies an ideal of each class but the trivial one, in an imaginary quadratic order.

    EXAMPLES::

        sage: from sage_dl.classes.plan import class_primes
        sage: class_primes(-4), class_primes(-4*17), class_primes(-4*163)
        ([], [2, 3], [41])
    """
    # A class and its inverse have the same primes, so these are the reduced forms with b >= 0.
    size = range(isqrt(-discriminant // 3) + 1)
    triples = ((a, b, (b * b - discriminant) // (4 * a)) for a in size[2:] for b in range(a + 1))
    forms = [(a, b, c) for a, b, c in triples if b * b - 4 * a * c == discriminant and a <= c and gcd(a, b, c) == 1]
    return sorted({next(int(ell) for ell in Primes() if pari.Qfb(*form).qfbsolve(ell)) for form in forms})


def _with_planes(factors: LocalFactors, primes: Iterable[int]) -> list[int]:
    return [2, *(ell for ell in sorted({*primes} - {2}) if factors.determinants(ell))]


def plan_for_integers(factors: LocalFactors) -> Plan:
    return Plan([2, *one_step_primes(factors, _MOST_PRIMES)], [2, *two_step_primes(factors)])


def plan_for_pair(factors: LocalFactors) -> Plan:
    """For two elliptic curves that are not isogenous, only the primes modulo which they are congruent."""
    congruent = common_primes(factors, partial(real_discriminant, factors), _ENDLESS)
    return Plan(_with_planes(factors, congruent), needs_product=True)


def plan_for_square(factors: LocalFactors, far: bool = False) -> Plan:
    """Only 2, and the primes at which a curve may have two lines. With ``far``, the walk is sure to meet a product."""
    lines = {2, *(ell for ell in (ISOGENY_PRIMES if far else _TWO_LINE_PRIMES) if factors.line_characters(ell))}
    degrees = [m for m in CYCLIC_DEGREES if far and lines.issuperset(ZZ(m).prime_divisors())]
    towards = sorted({ell for m in degrees for ell in class_primes(-4 * m)})
    return Plan(sorted(lines & {2, *_TWO_LINE_PRIMES}), needs_product=True, is_square=True, towards_product=towards)


def _is_spared(factors: LocalFactors, discriminant: int, ell: int) -> bool:
    """Say whether the root of a real ``discriminant`` moves all isogenies at ``ell`` to smaller primes, if no line."""
    is_generated = (real_discriminant(factors, p) % ell**2 for p in factors.good_primes(FIRST_PRIMES, ell))
    return discriminant > 0 and 2 < ell == ZZ(discriminant).prime_divisors()[-1] and any(is_generated)


def plan_for_field(factors: LocalFactors, discriminant: int) -> Plan:
    """For endomorphisms by the quadratic field of this discriminant."""
    lines, is_real = two_step_primes(factors), discriminant > 0
    alike = common_primes(factors, partial(real_discriminant if is_real else square_defect, factors), _ENDLESS)
    # At an inert prime, a plane may have lines over the larger residue field. Its weight is then not 1.
    inert = (ell for ell in unbalanced_primes(factors) if ZZ(discriminant).kronecker(ell) == -1)
    others = [ell for ell in inert if factors.determinants(ell, ramified=ell in (factors.unstable_primes or ()))]
    primes = [*alike, *others, *([] if is_real else class_primes(discriminant))]
    primes = [ell for ell in primes if not _is_spared(factors, discriminant, ell)]
    only_lines = [ell for ell in lines if ell not in primes]
    # At any other odd prime, a line lies in a plane, and its two-step isogenies are two rational steps.
    split = [ell for ell in lines if is_real and ZZ(discriminant).kronecker(ell) == 1]
    one_step = _with_planes(factors, [*lines, *primes])
    return Plan(one_step, [2, *split], through_lines=only_lines, real_field=discriminant if is_real else None)


def plan_for_product(product: Product, factors: LocalFactors) -> Plan:
    """Return the plan for a class that holds this product of two curves over Q."""
    is_square = seems_a_square(factors) and isogeny_degree(product)
    return plan_for_square(factors) if is_square else plan_for_pair(factors)


def _plans(start: Surface, factors: LocalFactors) -> Iterator[Plan]:
    if isinstance(start, Product) and start.is_split:
        yield plan_for_product(start, factors)
    if has_only_integer_endomorphisms(factors, _FIRST_PRIMES):
        yield plan_for_integers(factors)
    if seems_a_square(factors):
        yield from (plan_for_square(factors, far) for far in (False, True))
    elif seems_split(factors):
        yield plan_for_pair(factors)
    ring = homomorphisms(start, start)
    if ring.obstacle is not None:
        raise NoBound(f"the endomorphisms over Q are not proved, as {ring.obstacle}")
    if len(ring.generators) == 1:
        yield plan_for_integers(factors)
    if len(ring.generators) == 2:
        discriminant = max((tangents_of(f).forward.charpoly().discriminant() for f in ring.generators), key=abs)
        is_pair = discriminant.is_square()
        yield plan_for_pair(factors) if is_pair else plan_for_field(factors, int(pari(discriminant).quaddisc()))
    raise NoBound("the surface splits, but no product was met")


def plans_for(start: Surface, factors: LocalFactors, ells: Sequence[int] | None) -> Iterator[Plan]:
    """
    Yield plans, to be tried in turn while they need a product and the walk meets none.

    They prove the class complete if that can be done. Otherwise the last is for the primes ``ells``.
    """
    try:
        for plan in _plans(start, factors):
            if (largest := max([*plan.one_step, *plan.two_step])) > LARGEST_ELL:
                raise NoBound(f"ell = {largest} may occur, which is above the limit of {LARGEST_ELL}")
            yield plan
    except NoBound as reason:
        yield _unproved(str(reason), ells)
