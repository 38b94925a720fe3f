"""Partial factorizations of integers, with an effort that is bounded."""

from __future__ import annotations

import math
from contextlib import contextmanager
from typing import Iterable, Iterator

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ

from . import forms
from .types import Form, Scalar

_TRIAL_DIVISION_BOUND = 2**16
# PARI factors any integer of this size within a few seconds.
_LARGEST_FACTORED_BITS = 180
# In larger ones, 2^18 steps of Pollard's rho find the primes of up to about 34 bits.
_RHO_BITS = 18


def content(F: Form) -> Scalar:
    """Return the positive rational by which ``F`` is a multiple of a form with coprime integer coefficients."""
    return gcd([c.numerator() for c in F]) / lcm([c.denominator() for c in F])


def primitive(F: Form) -> Form:
    return forms.scale(~content(F), F)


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
    for bits in range(_RHO_BITS):
        anchor = walker
        for step in range(2**bits):
            walker = (walker * walker + 1) % n
            product = product * (walker - anchor) % n
            if not step % 64 and (common := math.gcd(product, n)) > 1:
                return common
    return 1


def partial_factors(n: Scalar) -> list[Scalar]:
    """Return coprime factors of ``n``, as many as a bounded effort finds."""
    if n.is_pseudoprime():
        return [n]
    if n.nbits() <= _LARGEST_FACTORED_BITS:
        return [ZZ(p) for p in pari(n).factor()[0]]
    return coprime_base([n, ZZ(_rho_divisor(int(n)))])


@contextmanager
def taken_for_primes(numbers: Iterable[Scalar]) -> Iterator[None]:
    """Have PARI take ``numbers`` for primes, so that it does not try to factor them."""
    added = [n for n in numbers if n > _TRIAL_DIVISION_BOUND and n not in list(pari.addprimes())]
    pari.addprimes(added)
    try:
        yield
    finally:
        pari.removeprimes(added)
