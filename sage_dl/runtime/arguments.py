"""Checks of the integers that users pass."""

from __future__ import annotations

import operator
from itertools import islice

from sage.rings.integer_ring import ZZ

from .types import Field, UserInput

LARGEST_ELL = 1000
_LONGEST_LIST = 10**4


def positive_integer(name: str, value: UserInput) -> int:
    try:
        value = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if value < 1:
        raise ValueError(f"{name} must be positive, not {value}")
    return int(value)


def prime_steps(field: Field, N: UserInput, subject: str = "ell is") -> list[int]:
    """Return the primes of ``N`` with repeats, or refuse ``N`` as the order of a kernel's points over ``field``."""
    N = positive_integer("ell", N)
    if N == 1:
        raise ValueError(f"{subject} 1, and must be at least 2")
    primes = [int(p) for p, e in ZZ(N).factor(limit=LARGEST_ELL) for _ in range(e)]
    if primes[-1] > LARGEST_ELL:
        raise ValueError(f"{subject} {N}, and a prime above the limit of {LARGEST_ELL} divides it")
    if field.characteristic() in primes:
        raise ValueError(f"{subject} {N}, which the characteristic {field.characteristic()} divides")
    return primes


def checked_prime(field: Field, ell: UserInput) -> int:
    """Return ``ell`` if it is a prime within the limit, other than the characteristic."""
    ell = positive_integer("ell", ell)
    if ell > LARGEST_ELL:
        raise ValueError(f"ell = {ell} is above the limit of {LARGEST_ELL}")
    if not ZZ(ell).is_prime():
        raise ValueError(f"ell = {ell} must be a prime; take its prime factors one at a time")
    return prime_steps(field, ell)[0]


def checked_primes(field: Field, ells: UserInput) -> list[int]:
    """Return one prime, or several, as a sorted list."""
    several = hasattr(ells, "__iter__") and not hasattr(ells, "is_unit") and not isinstance(ells, str)
    # Each is checked as it comes, since the list may be endless.
    listed = [checked_prime(field, ell) for ell in islice(ells if several else [ells], _LONGEST_LIST + 1)]
    if not listed:
        raise ValueError("the list of primes ell is empty")
    if len(listed) > _LONGEST_LIST:
        raise ValueError(f"the list of primes ell has more than {_LONGEST_LIST} entries; name each prime once")
    return sorted(set(listed))
