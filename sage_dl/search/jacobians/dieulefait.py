"""Dieulefait's test: the odd primes ell for which a surface over Q can have a one-step or a two-step isogeny."""

from __future__ import annotations

from math import gcd
from typing import Callable

from sage.libs.pari.all import pari

from ...local.characters import INERTIA_EXPONENT
from ...local.local_factors import LocalFactors
from ...runtime.factoring import prime_divisors
from ...runtime.types import Polynomial

_PRIMES_USED = 40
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


def common_primes(factors: LocalFactors, number: Callable[[int], int]) -> list[int]:
    """Return primes among which are all that divide ``p * number(p)`` for every good ``p``."""
    multiple = 0
    for p in factors.good_primes(_PRIMES_USED):
        multiple = gcd(multiple, p * number(p))
        if multiple and not pow(_SMALL_PRIMES, multiple.bit_length(), multiple):
            return [int(ell) for ell in pari(gcd(multiple, _SMALL_PRIMES)).factor()[0]]
    if not multiple:
        raise NoBound("Dieulefait's test gives no bound on ell, as happens with extra endomorphisms")
    return _known(prime_divisors(multiple))


def _known(primes: list[int] | None) -> list[int]:
    if primes is None:
        raise NoBound("Dieulefait's test needs the factors of a number that is too large")
    return primes


def _candidates(factors: LocalFactors, *numbers: Callable[[int], int]) -> list[int]:
    found = {ell for number in numbers for ell in common_primes(factors, number)}
    return sorted({*found, *_known(factors.unstable_primes)} - {2})


def one_step_primes(factors: LocalFactors) -> list[int]:
    """
    Return a list of odd primes outside which there is no rational isotropic plane in the torsion.

    If the reduction at ``ell`` is semistable, the determinant of the plane is the ``i``-th power of
    the cyclotomic character, with ``i`` in 0, 1, 2, times a character of order dividing 120.
    Its value at ``p`` is a product of two roots of Frobenius, so ``ell`` divides a resultant.
    The condition for ``i = 2`` is that for ``i = 0``.
    """
    candidates = _candidates(
        factors,
        lambda p: _resultant(_products_of_roots(factors.at(p), p), p),
        lambda p: _resultant(_products_of_roots(factors.at(p), p), 1),
    )
    return [ell for ell in candidates if factors.determinants(ell)]


def two_step_primes(factors: LocalFactors) -> list[int]:
    """
    Return a list of odd primes outside which there is no rational line in the torsion.

    The argument is that of :func:`one_step_primes`, with ``i`` in 0, 1, and one root of Frobenius.
    """
    candidates = _candidates(factors, lambda p: _resultant(pari(factors.at(p)), 1))
    return [ell for ell in candidates if factors.line_characters(ell)]


def possible_primes(factors: LocalFactors, two_step: bool = False) -> list[int]:
    """Return the odd primes to try for one kind of isogeny, or ask the user for them."""
    try:
        return two_step_primes(factors) if two_step else one_step_primes(factors)
    except NoBound as reason:
        raise ValueError(f"{reason}; pass the primes to try, as in isogenies(J, [3, 5, 7])") from None
