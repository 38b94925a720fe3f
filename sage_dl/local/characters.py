"""The characters by which the Galois group of Q can act on a line in the ell-torsion, or on a plane's determinant."""

from __future__ import annotations

from copy import copy
from functools import cache, lru_cache
from itertools import product
from math import gcd, prod
from typing import Any, Collection, Sequence

from sage.arith.misc import primitive_root
from sage.libs.pari.all import pari

from ..runtime.randomness import reproducible

#: Away from ell, inertia acts on an abelian surface with eigenvalues whose orders divide this.
INERTIA_EXPONENT = 120

_MOST_CHARACTERS = 10**5


@cache
def _rationals() -> Any:
    return pari("nfinit('y)")


class _Units:
    """
    The units modulo a power of ``prime``, up to their powers with this exponent: a product of cyclic groups.

    PARI's ``idealstar`` builds that quotient alone. Sage's Dirichlet groups need logarithms in all of the units.
    """

    def __init__(self, prime: int, exponent: int) -> None:
        # No higher power has more characters of an order that divides INERTIA_EXPONENT.
        with reproducible():
            modulus = pari.matrix(1, 2, [_rationals().idealprimedec(prime)[0], 5 if prime == 2 else 2])
            self._group = _rationals().idealstar(modulus, 1, exponent)
        self.orders = [int(order) for order in self._group.bid_get_cyc()]
        self._logarithms: dict[int, list[int]] = {}

    def logarithms(self, n: int) -> list[int]:
        if n not in self._logarithms:
            with reproducible():
                self._logarithms[n] = [int(c) for c in _rationals().ideallog(n, self._group)]
        return self._logarithms[n]


@lru_cache(maxsize=256)
def _units(prime: int, exponent: int) -> _Units:
    return _Units(prime, exponent)


class Characters:
    """
    The characters modulo ``ell`` that the primes seen so far allow.

    Those that can occur are unramified at the semistable primes other than ``ell``, so there are
    finitely many. If they are too many to list, or ``unstable`` is unknown, none is ruled out.
    """

    def __init__(self, ell: int, unstable: Sequence[int] | None) -> None:
        self._ell = ell
        self._generator = int(primitive_root(ell))
        exponent = gcd(ell - 1, INERTIA_EXPONENT)
        self._units = [_units(ell, ell - 1), *(_units(p, exponent) for p in (2, *(unstable or ())) if p != ell)]
        orders = [order for units in self._units for order in units.orders]
        self._characters = None
        if unstable is not None and prod(orders) <= _MOST_CHARACTERS:
            self._characters = list(product(*(range(0, ell - 1, (ell - 1) // order) for order in orders)))

    def __bool__(self) -> bool:
        return self._characters != []

    def _values(self, p: int) -> list[int]:
        logarithms = [n for units in self._units for n in units.logarithms(p)]
        return [
            pow(self._generator, sum(weight * n for weight, n in zip(character, logarithms)), self._ell)
            for character in self._characters or ()
        ]

    def values(self, p: int) -> set[int]:
        """Return the values that the characters take at the good prime ``p``."""
        return set(range(1, self._ell) if self._characters is None else self._values(p))

    def among(self, p: int, values: Collection[int]) -> Characters:
        """Return the characters that take one of these values at the good prime ``p``."""
        kept = copy(self)
        if not values:
            kept._characters = []
        elif self._characters is not None:
            kept._characters = [c for c, value in zip(self._characters, self._values(p)) if value in values]
        return kept
