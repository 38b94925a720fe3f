"""The integers of an unramified extension of ``Z_p``, modulo a power of ``p``, as scalars for the group law."""

from __future__ import annotations

from typing import Any

from sage.libs.pari.all import pari

from ..algebra.forms import SpecialPosition
from ..runtime.types import Field


class UnramifiedRing:
    """The lift of a finite field to this ``precision``. Its elements lift to integer polynomials in ``y``."""

    def __init__(self, field: Field, precision: int) -> None:
        self.precision, self.degree = precision, int(field.degree())
        self._p = pari(field.characteristic())
        self._generator = pari.Polrev([int(c) for c in field.modulus()], "y")
        self.modulus = self._p**precision
        self.one = self._one(precision)

    def _one(self, precision: int) -> Any:
        one = pari.Mod(1, self._p**precision)
        return pari.Mod(one, self._generator * one) if self.degree > 1 else one

    def __call__(self, value: Any) -> Unramified:
        return Unramified(value * self.one, self)

    def inverse(self, value: Any) -> Any:
        """Invert a unit by Newton's method, since PARI's own way needs a prime modulus."""
        lifted = value.liftall()
        residue = lifted * self._one(1)
        if not residue:
            raise SpecialPosition("a denominator vanishes modulo p")
        inverse = 1 / residue
        for halvings in reversed(range((self.precision - 1).bit_length())):
            one = self._one(-(-self.precision >> halvings))
            inverse = inverse.liftall() * one
            inverse *= 2 - lifted * one * inverse
        return inverse


class Unramified:
    """An element of an :class:`UnramifiedRing`. Dividing by one that is no unit is a special position."""

    __slots__ = ("ring", "value")

    def __init__(self, value: Any, ring: UnramifiedRing) -> None:
        self.value, self.ring = value, ring

    def __add__(self, other: Unramified) -> Unramified:
        return Unramified(self.value + other.value, self.ring)

    def __sub__(self, other: Unramified) -> Unramified:
        return Unramified(self.value - other.value, self.ring)

    def __mul__(self, other: Unramified) -> Unramified:
        return Unramified(self.value * other.value, self.ring)

    def __neg__(self) -> Unramified:
        return Unramified(-self.value, self.ring)

    def __pow__(self, n: int) -> Unramified:
        return Unramified(self.value**n * self.ring.one, self.ring)

    def __rtruediv__(self, n: int) -> Unramified:
        return Unramified(self.ring.inverse(self.value) * n, self.ring)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Unramified) and self.value == other.value

    def trace(self) -> Any:
        """Return the trace to ``Z_p``, as PARI's integer modulo a power of ``p``."""
        return self.value.trace() if self.ring.degree > 1 else self.value
