"""The integers of an unramified extension of ``Z_p`` modulo a power of ``p``, and Newton's method in them."""

from __future__ import annotations

from typing import Any, Callable, Iterator, Sequence

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ

from ..algebra.forms import SpecialPosition, horner
from ..runtime.types import Field, Form, PariObject, Scalar


def doublings(known: int, wanted: int) -> Iterator[int]:
    """Yield the precisions by which Newton's method gets from ``known`` to ``wanted``."""
    if wanted > known:
        yield from doublings(known, (wanted + 1) // 2)
        yield wanted


def integer_lift(element: Scalar) -> PariObject:
    """Return an element of a finite field as a PARI integer polynomial in ``y``."""
    return pari.Polrev([int(c) for c in element.polynomial().list()], "y").simplify()


class UnramifiedRing:
    """
    The lift of a finite field to this ``precision``. Its elements lift to integer polynomials in ``y``.

    EXAMPLES::

        sage: from sage_dl.local.unramified import UnramifiedRing
        sage: root = UnramifiedRing(GF(7), 10).root([-2, 0, 1], 3)
        sage: root.coordinates(), root * root == root.ring(2)
        ([266983762], True)
    """

    def __init__(self, field: Field, precision: int) -> None:
        self._field, self.precision, self.degree = field, precision, int(field.degree())
        self.modulus = pari(field.characteristic()) ** precision
        self.one = pari.Mod(1, self.modulus)
        if self.degree > 1:
            self.one = pari.Mod(self.one, pari.Polrev([int(c) for c in field.modulus()], "y") * self.one)
        self._lower = {precision: self}

    def at(self, precision: int) -> UnramifiedRing:
        if precision not in self._lower:
            self._lower[precision] = UnramifiedRing(self._field, precision)
        return self._lower[precision]

    def __call__(self, value: Any) -> Unramified:
        """Read a rational, an integer polynomial in ``y``, or an element at any precision."""
        return Unramified(self.one * (value.value.liftall() if isinstance(value, Unramified) else value), self)

    def zero(self) -> Unramified:
        return self(0)

    def newton(self, improved: Callable[..., Form], start: Form) -> Form:
        """Lift a solution modulo ``p``. The function ``improved(ring, *solution)`` doubles its precision."""
        for ring in map(self.at, doublings(1, self.precision)):
            start = improved(ring, *map(ring, start))
        return list(map(self, start))

    def root(self, coefficients: Form, start: Scalar) -> Unramified:
        """Return the root of a polynomial that reduces to the simple root ``start``."""

        def improved(ring: UnramifiedRing, x: Unramified) -> Form:
            own = list(map(ring, coefficients))
            return [x - horner(own, x) / horner([c * i for i, c in enumerate(own)][1:], x)]

        return self.newton(improved, [start])[0]

    def inverse(self, value: PariObject) -> PariObject:
        lifted = value.liftall()
        residue = lifted * self.at(1).one
        if not residue:
            raise SpecialPosition("a denominator vanishes modulo p")
        if self.degree == 1:
            return 1 / value
        # PARI's own way needs a prime modulus. In a small degree, Cayley and Hamilton are quicker than Newton.
        if self.degree <= 3:
            norm, *rest = pari.Mod(lifted, self.one.mod().liftall()).charpoly().Vecrev()
            return horner(rest, value) / pari.Mod(-norm, self.modulus)
        inverse = 1 / residue
        for ring in map(self.at, doublings(1, self.precision)):
            inverse = inverse.liftall() * ring.one
            inverse *= 2 - lifted * ring.one * inverse
        return inverse


class Unramified:
    """An element of an :class:`UnramifiedRing`. Dividing by one that is no unit is a special position."""

    __slots__ = ("ring", "value")

    def __init__(self, value: PariObject, ring: UnramifiedRing) -> None:
        self.value, self.ring = value, ring

    def __add__(self, other: Unramified) -> Unramified:
        return Unramified(self.value + other.value, self.ring)

    def __sub__(self, other: Unramified) -> Unramified:
        return Unramified(self.value - other.value, self.ring)

    def __mul__(self, other: Unramified | int) -> Unramified:
        return Unramified(self.value * (other.value if isinstance(other, Unramified) else other), self.ring)

    def __neg__(self) -> Unramified:
        return Unramified(-self.value, self.ring)

    def __pow__(self, n: int) -> Unramified:
        return Unramified(self.value**n * self.ring.one, self.ring)

    def __truediv__(self, other: Unramified) -> Unramified:
        return Unramified(self.value * self.ring.inverse(other.value), self.ring)

    def __rtruediv__(self, n: int) -> Unramified:
        return Unramified(self.ring.inverse(self.value) * n, self.ring)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Unramified) and self.value == other.value

    def coordinates(self) -> Sequence[Scalar]:
        """Return the coordinates over ``Z_p``, as integers below the modulus."""
        return list(map(ZZ, self.value.liftall().Vecrev(self.ring.degree)))

    def trace(self) -> PariObject:
        """Return the trace to ``Z_p``, as PARI's integer modulo a power of ``p``."""
        return self.value.trace() if self.ring.degree > 1 else self.value
