"""Dieulefait's test: the odd primes ell for which a surface over Q can have a one-step or a two-step isogeny."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, partial
from math import gcd
from typing import Callable

from sage.libs.pari.all import pari

from ...local.characters import INERTIA_EXPONENT, FiniteCharacters
from ...local.local_factors import LocalFactors
from ...runtime.factoring import prime_divisors
from ...runtime.types import Polynomial

#: Unless more is known, a test gives up if it has found no bound at so many primes.
PATIENCE = 60
# Once there is a bound, at most so many more primes lower it.
_PRIMES_USED = 40
# Without extra endomorphisms, one resultant for all characters is seldom zero at so many primes.
_PRIMES_FOR_ALL_CHARACTERS = 8
# A multiple is taken as it is once its primes are below this. They are then quicker to rule out one by one.
_SMALL_PRIME = 64
_SMALL_PRIMES = int(pari.primes([2, _SMALL_PRIME]).vecprod())


class NoBound(Exception):
    """The test leaves infinitely many primes, or some that are not known. The message says which."""


def _products_of_roots(chi: Polynomial, p: int) -> Polynomial:
    """Return the quartic of the products of two roots of ``chi`` that are not complex conjugates."""
    trace, norm = -int(chi[3]), int(chi[2]) - 2 * p
    return pari.Polrev([p**4, -norm * p * p, p * (trace * trace - 2 * norm - 2 * p), -norm, 1])


def _resultant(quartic: Polynomial, value: int) -> int:
    """Return a number that ``ell`` divides if a root of ``quartic`` is ``value`` times a root of unity of inertia."""
    return int((pari.Mod(pari("'x"), quartic) ** INERTIA_EXPONENT - value**INERTIA_EXPONENT).norm())


def _if_small(multiple: int) -> list[int] | None:
    """Return the primes of ``multiple``, if they are all small."""
    if multiple and not pow(_SMALL_PRIMES, multiple.bit_length(), multiple):
        return [int(ell) for ell in pari(gcd(multiple, _SMALL_PRIMES)).factor()[0]]
    return None


def _no_bound() -> NoBound:
    return NoBound("Dieulefait's test gives no bound on ell, as happens with extra endomorphisms")


def common_primes(factors: LocalFactors, number: Callable[[int], int], patience: int = PATIENCE) -> list[int]:
    """Return primes among which are all that divide ``p * number(p)`` for every good ``p``."""
    multiple, used = 0, 0
    for index, p in enumerate(factors.good_primes(patience + _PRIMES_USED), 1):
        multiple = gcd(multiple, p * int(number(p)))
        used += bool(multiple)
        if (small := _if_small(multiple)) is not None:
            return small
        if not multiple and index == patience:
            raise _no_bound()
        if used == _PRIMES_USED:
            break
    return _known(prime_divisors(multiple))


def _twist_norm(chi: Polynomial, p: int, order: int) -> int:
    """Return a number that ``ell`` divides if a plane has the determinant ``p`` times a root of unity of this order."""
    root = pari.Mod(pari("'x"), pari.polcyclo(order))
    c = root + 1 / root
    return int((int(chi[3]) ** 2 - (c + 2) * (int(chi[2]) - p * c)).norm())


def _one_character_at_a_time(factors: LocalFactors, patience: int) -> list[int]:
    characters = FiniteCharacters(_known(factors.unstable_primes))
    listed = characters.listed()
    if listed is None:
        raise NoBound("Dieulefait's test has too many characters to try")
    # The characters that are not done with, by the multiple of ell that each has given so far.
    waiting = {0: listed}
    found: set[int] = set()
    for index, p in enumerate(factors.good_primes(patience + _PRIMES_USED), 1):
        norm, lowered = cache(partial(_twist_norm, factors.at(p), p)), defaultdict(list)
        for multiple, group in waiting.items():
            common = cache(lambda order, multiple=multiple, p=p, norm=norm: gcd(multiple, p * norm(order)))
            for character, order in zip(group, characters.orders(group, p)):
                lowered[common(order)].append(character)
        found.update(ell for multiple in lowered for ell in _if_small(multiple) or ())
        waiting = {multiple: group for multiple, group in lowered.items() if _if_small(multiple) is None}
        if 0 in waiting and index == patience:
            raise _no_bound()
        if not waiting or (0 not in waiting and index >= 2 * _PRIMES_USED):
            break
    return [*found, *(ell for multiple in waiting for ell in _known(prime_divisors(multiple)))]


def balanced_primes(factors: LocalFactors, patience: int = PATIENCE) -> list[int]:
    """Bound the semistable primes with an isotropic plane whose determinant is cyclotomic on inertia at ``ell``."""
    try:
        return common_primes(
            factors, lambda p: _resultant(_products_of_roots(factors.at(p), p), p), _PRIMES_FOR_ALL_CHARACTERS
        )
    except NoBound:
        return _one_character_at_a_time(factors, patience)


def _known(primes: list[int] | None) -> list[int]:
    if primes is None:
        raise NoBound("Dieulefait's test needs the factors of a number that is too large")
    return primes


def _with_unstable(factors: LocalFactors, *primes: int) -> list[int]:
    return sorted({*primes, *_known(factors.unstable_primes)} - {2})


def unbalanced_primes(factors: LocalFactors) -> list[int]:
    """Bound the odd primes with any other isotropic plane. This resultant is never zero."""
    return _with_unstable(
        factors, *common_primes(factors, lambda p: _resultant(_products_of_roots(factors.at(p), p), 1))
    )


def one_step_primes(factors: LocalFactors, patience: int = PATIENCE) -> list[int]:
    """
    Return a list of odd primes outside which there is no rational isotropic plane in the torsion.

    If the reduction at ``ell`` is semistable, the determinant of the plane is the ``i``-th power of
    the cyclotomic character, with ``i`` in 0, 1, 2, times a character of order dividing 120.
    Its value at ``p`` is a product of two roots of Frobenius, so ``ell`` divides a resultant.
    The condition for ``i = 2`` is that for ``i = 0``.
    """
    candidates = _with_unstable(factors, *balanced_primes(factors, patience), *unbalanced_primes(factors))
    return [ell for ell in candidates if factors.determinants(ell)]


def two_step_primes(factors: LocalFactors) -> list[int]:
    """
    Return a list of odd primes outside which there is no rational line in the torsion.

    The argument is that of :func:`one_step_primes`, with ``i`` in 0, 1, and one root of Frobenius.
    """
    candidates = _with_unstable(factors, *common_primes(factors, lambda p: _resultant(pari(factors.at(p)), 1)))
    return [ell for ell in candidates if factors.line_characters(ell)]


def possible_primes(factors: LocalFactors, two_step: bool = False) -> list[int]:
    """Return the odd primes to try for one kind of isogeny, or ask the user for them."""
    try:
        return two_step_primes(factors) if two_step else one_step_primes(factors)
    except NoBound as reason:
        raise ValueError(f"{reason}; pass the primes to try, as in isogenies(J, [3, 5, 7])") from None
