"""The one policy for factoring integers: the effort is bounded, and what is left over is said."""

from __future__ import annotations

import math
import warnings
from contextlib import contextmanager
from typing import Iterable, Iterator

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ

from .randomness import reproducible
from .types import Form, Scalar

_TRIAL_DIVISION_BOUND = 2**16
# PARI factors any integer of this size within milliseconds. The model "conic" is defined by it.
_INSTANT_BITS = 120
# And any of this size within a few seconds.
_LARGEST_FACTORED_BITS = 180
# In larger ones, 2^18 steps of Pollard's rho find the primes of up to about 34 bits.
_RHO_BITS = 18
# Primes are proved up to this size. Above it, rho takes fewer steps, as each costs more.
_LARGEST_PROVED_BITS = 1024
# Above this, even a test for pseudoprimes takes seconds.
_LARGEST_TESTED_BITS = 2**14


def content(F: Form) -> Scalar:
    """Return the positive rational by which ``F`` is a multiple of a form with coprime integer coefficients."""
    # Sage's gcd of a list takes half a millisecond on passagemath.
    return ZZ(math.gcd(*(c.numerator() for c in F))) / math.lcm(*(c.denominator() for c in F))


def primitive(F: Form) -> Form:
    scale = ~content(F)
    return tuple(scale * c for c in F)


def trial_division(n: Scalar) -> list[Scalar]:
    """Return the small primes of ``n``, then the cofactor with no exponent."""
    return [ZZ(p).perfect_power()[0] for p in pari(abs(n)).factor(_TRIAL_DIVISION_BOUND)[0]]


def coprime_base(numbers: Iterable[Scalar]) -> list[Scalar]:
    """Return coprime integers, none a power, of which each of ``numbers`` is a product."""
    base: list[Scalar] = []
    waiting = list(numbers)
    while waiting:
        n = waiting.pop()
        if n == 1:
            continue
        n = n.perfect_power()[0]
        other = next((m for m in base if m.gcd(n) > 1), None)
        if other is None:
            base.append(n)
        elif other != n:
            base.remove(other)
            common = other.gcd(n)
            waiting += [common, other.val_unit(common)[1], n.val_unit(common)[1]]
    return base


def _rho_divisor(n: int) -> int:
    """Return a divisor of ``n`` from a bounded run of Pollard's rho, or 1."""
    walker, product = 2, 1
    for bits in range(_RHO_BITS - 2 * (n.bit_length() // _LARGEST_PROVED_BITS).bit_length()):
        anchor = walker
        for step in range(2**bits):
            walker = (walker * walker + 1) % n
            product = product * (walker - anchor) % n
            if not step % 64 and (common := math.gcd(product, n)) > 1:
                return common
    return 1


def factors_at_once(n: Scalar) -> bool:
    """Say whether ``n`` may be left to a library that factors with no bound."""
    return bool(n.nbits() <= _INSTANT_BITS)


def is_probable_prime(n: Scalar) -> bool:
    """Say whether ``n`` passes for a prime; one that is too large to test does not."""
    return bool(n.nbits() <= _LARGEST_TESTED_BITS and n.is_pseudoprime())


def partial_factors(n: Scalar) -> list[Scalar]:
    """Return coprime factors of ``n``, as many as a bounded effort finds."""
    if is_probable_prime(n):
        return [n]
    if n.nbits() <= _LARGEST_FACTORED_BITS:
        with reproducible():
            return [ZZ(p) for p in pari(n).factor()[0]]
    return coprime_base([n, ZZ(_rho_divisor(int(n)))])


def bounded_factors(n: Scalar) -> list[Scalar]:
    """Return coprime factors of a nonzero ``n``: its primes, and the composites that the effort does not split."""
    found: list[Scalar] = []
    waiting = coprime_base([*trial_division(n), *(ZZ(p).gcd(n) for p in pari.addprimes())])
    while waiting:
        factor = waiting.pop()
        parts = partial_factors(factor)
        (found if parts == [factor] else waiting).extend(parts)
    return sorted(found)


def prime_divisors(n: Scalar) -> list[int] | None:
    """
    Return the primes of a nonzero integer, all proved, or ``None`` if they are hard to find.

    EXAMPLES::

        sage: from sage_dl.runtime.factoring import prime_divisors
        sage: prime_divisors(-12 * (2^127 - 1)^3) == [2, 3, 2^127 - 1]
        True
        sage: prime_divisors((2^127 - 1) * (2^521 - 1)) is None
        True
    """
    factors = bounded_factors(ZZ(n))
    with reproducible():
        is_proved = all(p.nbits() <= _LARGEST_PROVED_BITS and p.is_prime(proof=True) for p in factors)
    return list(map(int, factors)) if is_proved else None


def warn_of_unfactored(numbers: Iterable[Scalar]) -> None:
    """Warn of each composite among the ``numbers`` at which a model was minimized."""
    for n in numbers:
        if not is_probable_prime(n):
            warnings.warn(
                f"the model is the right curve, but it is not proved minimal at the primes of {n!s}, which is too "
                "large to factor; to have them used, pass them to pari.addprimes",
                stacklevel=3,
            )


@contextmanager
def taken_for_primes(numbers: Iterable[Scalar]) -> Iterator[None]:
    """Have PARI take ``numbers`` for primes, so that it does not try to factor them."""
    added = [n for n in numbers if n > _TRIAL_DIVISION_BOUND and n not in list(pari.addprimes())]
    pari.addprimes(added)
    try:
        yield
    finally:
        pari.removeprimes(added)
