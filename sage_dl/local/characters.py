"""The characters by which the Galois group of Q can act on a line in the ell-torsion, or on a plane's determinant."""

from __future__ import annotations

from copy import copy
from functools import lru_cache
from itertools import count, product
from math import gcd, prod
from operator import mul
from typing import Collection, Sequence

from sage.arith.misc import primitive_root
from sage.libs.pari.all import pari

from ..runtime.randomness import reproducible

#: Away from ell, inertia acts on an abelian surface with eigenvalues whose orders divide this.
INERTIA_EXPONENT = 120

_MOST_CHARACTERS = 10**5


class _Units:
    """
    The units modulo a power of ``prime``, up to their powers with this exponent: a product of cyclic groups.

    A power maps the units onto each group. Sage's Dirichlet groups need logarithms in all of the units.
    """

    def __init__(self, prime: int, exponent: int) -> None:
        # No higher power has more characters of an order that divides INERTIA_EXPONENT.
        # Modulo 32 the units are a sign, which shows modulo 4, times a power of 5, whose square shows modulo 64.
        cyclic = [(4, 2, 1), (64, 8, 2)] if prime == 2 else [(prime**2, prime * (prime - 1), 1)]
        self._groups = []
        for modulus, size, power in cyclic:
            if (order := gcd(size, exponent)) > 1:
                power *= size // order
                images = (pari.Mod(n, modulus) ** power for n in count(2) if n % prime)
                self._groups.append((power, next(g for g in images if g.znorder(order) == order), order))
        self.orders = [order for _, _, order in self._groups]
        self._logarithms: dict[int, list[int]] = {}

    def logarithms(self, n: int) -> list[int]:
        if n not in self._logarithms:
            with reproducible():
                self._logarithms[n] = [
                    int((pari.Mod(n, g.mod()) ** power).znlog(g, order)) for power, g, order in self._groups
                ]
        return self._logarithms[n]


@lru_cache(maxsize=256)
def _units(prime: int, exponent: int) -> _Units:
    return _Units(prime, exponent)


def _listed(groups: Sequence[_Units], exponent: int) -> list[tuple[int, ...]] | None:
    """List the maps to the integers modulo ``exponent``, by the images of the generators, unless they are too many."""
    orders = [order for units in groups for order in units.orders]
    if prod(orders) > _MOST_CHARACTERS:
        return None
    return list(product(*(range(0, exponent, exponent // order) for order in orders)))


def _exponents(groups: Sequence[_Units], characters: Sequence[tuple[int, ...]], p: int) -> list[int]:
    logarithms = [n for units in groups for n in units.logarithms(p)]
    return [sum(map(mul, character, logarithms)) for character in characters]


class FiniteCharacters:
    """The characters of an order that divides ``INERTIA_EXPONENT``, unramified away from 2 and ``unstable``."""

    def __init__(self, unstable: Sequence[int]) -> None:
        self._units = [_units(p, INERTIA_EXPONENT) for p in (2, *unstable)]

    def listed(self) -> list[tuple[int, ...]] | None:
        """Return ``None`` if they are too many."""
        return _listed(self._units, INERTIA_EXPONENT)

    def orders(self, characters: Sequence[tuple[int, ...]], p: int) -> list[int]:
        """Return the order of the value of each character at the good prime ``p``."""
        return [INERTIA_EXPONENT // gcd(n, INERTIA_EXPONENT) for n in _exponents(self._units, characters, p)]


class Characters:
    """
    The characters modulo ``ell`` that the primes seen so far allow.

    Those that can occur are unramified at the semistable primes other than ``ell``, so there are
    finitely many. If they are too many to list, or ``unstable`` is unknown, none is ruled out.
    Without ``ramified``, only those that are unramified at ``ell`` are taken.
    """

    def __init__(self, ell: int, unstable: Sequence[int] | None, ramified: bool = True) -> None:
        self._ell = ell
        self._generator = int(primitive_root(ell))
        exponent = gcd(ell - 1, INERTIA_EXPONENT)
        self._units = [_units(ell, ell - 1)] * ramified
        self._units += [_units(p, exponent) for p in (2, *(unstable or ())) if p != ell]
        self._characters = None if unstable is None else _listed(self._units, ell - 1)

    def __bool__(self) -> bool:
        return self._characters != []

    def _values(self, p: int) -> list[int]:
        return [pow(self._generator, n, self._ell) for n in _exponents(self._units, self._characters or (), p)]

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
