"""
Richelot's steps on six rational roots, which cost three square roots each and no factoring.

A root is a monic linear form, and a point of order 2 is the product of two. Two such points pair to -1 if they share
one root. So if the dual's kernel is ``Q1 = a0 a1``, ``Q2 = b0 b1`` and ``c0 c1``, the least symplectic basis has the
least ``P1 = a_i c_j`` and then the least ``P2 = b_k c_(1-j)``.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any, Callable, Iterable, Sequence

from sage.rings.integer import Integer

from ..algebra import forms
from ..algebra.core import Arithmetic, compiled_arithmetic, conversions
from ..algebra.fields.exact import sort_key, square_root
from ..runtime.types import Field, Form, Scalar
from .richelot import bracket


class IrrationalRoots(ValueError):
    """The 2-torsion of a curve on the way is not rational."""


def _root_by_powers(core: Any) -> Callable[[Scalar], Scalar | None]:
    """
    Return the square root in ``GF(p)[w]`` for ``p = 3 mod 4``, by two powers in ``GF(p)``.

    That of ``x + yw`` is ``r + yw/2r``, where ``2r^2 = x +- s`` and ``s^2`` is the norm. The two values of ``r^2``
    multiply to ``n y^2 / 4`` with ``n = w^2``, so where one is no square, it is ``n`` times the square of ``y/2r``.
    """
    p, element = core.field.characteristic(), core.native.element
    constant, linear, _ = map(Integer, core.field.modulus().list())
    half, quarter, exponent = (p + 1) // 2, (p + 1) // 4, (p - 3) // 4
    shift = linear * half % p
    n = (shift * shift - constant) % p
    over_root = (p - n).powermod(exponent, p)
    root = over_root * -n % p

    def square_root(z: Scalar) -> Scalar | None:
        x, y = map(Integer, z.coordinates())
        x -= shift * y
        norm = (x * x - n * y * y) % p
        s = norm.powermod(quarter, p)
        if (s * s - norm) % p:
            return None
        t = (x + s) * half % p or x % p
        u = t.powermod(exponent, p)
        r, other = u * t % p, y * u * half
        a, b = (r, other) if (u * r % p).is_one() else (-other * root, r * over_root)
        return element(int((a + shift * b) % p), int(b % p))

    return square_root


class Scalars:
    """The fastest scalars of a finite field, with their square roots and the order of ``sort_key``."""

    def __init__(self, field: Field, core: Arithmetic | None) -> None:
        self.inward, self.outward = conversions(core)
        self.zero, self.one, self.half = self.inward([field(0), field(1), ~field(2)])
        self.key: Callable[[Scalar], Any] = type(self.one).coordinates if core else sort_key
        is_special = core and field.degree() == 2 and field.characteristic() % 4 == 3
        self.root = _root_by_powers(core) if is_special else self._any_root

    def _any_root(self, z: Scalar) -> Scalar | None:
        root = square_root(*self.outward([z]))
        return None if root is None else self.inward([root])[0]

    def order(self, form: Form) -> list[Any]:
        return list(map(self.key, form))

    def least(self, *pairs: tuple[Form, Form]) -> int:
        """Return the place of the two lines with the least product. Its constant term nearly always decides."""
        keys = [self.key(l[0] * m[0]) for l, m in pairs]
        if keys.count(min(keys)) > 1:
            keys = [self.order(product_of_lines(*pair)) for pair in pairs]
        return keys.index(min(keys))

    def lines(self, monic: Form) -> tuple[Form, Form]:
        c, b, a = monic
        if not a:
            return (c, b), (b, a)
        b *= self.half
        root = self.root(b * b - c)
        if root is None:
            raise IrrationalRoots
        return (b + root, a), (b - root, a)


_cached_scalars = lru_cache(maxsize=16)(Scalars)


def scalars_of(field: Field) -> Scalars:
    return _cached_scalars(field, compiled_arithmetic(field))


def product_of_lines(l: Form, m: Form) -> Form:
    return l[0] * m[0], l[0] * m[1] + l[1] * m[0], l[1] * m[1]


class Crossing:
    """A curve with the three quadratic forms of the way back. They are in the scalars of ``on``."""

    def __init__(self, on: Scalars, back: Iterable[Form]) -> None:
        self._on, self._back = on, sorted(back, key=on.order)
        a, b, c = map(on.lines, self._back)
        i, j = divmod(on.least((a[0], c[0]), (a[0], c[1]), (a[1], c[0]), (a[1], c[1])), 2)
        k = on.least((b[0], c[1 - j]), (b[1], c[1 - j]))
        self._roots = (a[i], a[1 - i]), (b[k], b[1 - k]), (c[j], c[1 - j])

    @classmethod
    def of(cls, field: Field, back: Iterable[Form]) -> Crossing:
        on = scalars_of(field)
        return cls(on, [forms.monic(on.inward(G)) for G in back])

    def _splitting(self, digit: int) -> tuple[Form, Form, Form]:
        """Return ``P1 + a Q1 + b Q2``, ``P2 + b Q1 + c Q2`` and their sum, for the digit ``a + 2b + 4c``."""
        (a, b, c), j = self._roots, digit >> 1 & 1
        i, k = digit & 1 ^ j, digit >> 2 ^ j
        return product_of_lines(a[i], c[j]), product_of_lines(b[k], c[1 - j]), product_of_lines(a[1 - i], b[1 - k])

    def kernel(self, digit: int) -> list[Form]:
        return list(map(self._on.outward, self._splitting(digit)[:2]))

    def basis(self) -> list[Form]:
        return [*self.kernel(0), *map(self._on.outward, self._back[:2])]


class Run:
    """
    The steps that ``digits`` choose from a curve with the leading coefficient ``lead``.

    They stop before a product, and at a curve whose roots are not rational. Each ends on its normalized model.

    EXAMPLES:

    From the superspecial ``y^2 = x (x^2 - 1) (x^2 + 1)`` all roots stay rational. The way back factors the last
    sextic::

        sage: from sage_dl.construction.walk import Crossing, Run
        sage: k.<i> = GF(8191^2, modulus=[1, 0, 1])
        sage: start = Crossing.of(k, [[k(c) for c in G] for G in ((0, 1, 0), (-1, 0, 1), (1, 0, 1))])
        sage: run = Run(start, k(1), [1, 2, 3, 4, 5])
        sage: len(run)
        5
        sage: k["x"](run.sextic()).monic() == prod(map(k["x"], run.way_back()))
        True

    ALGORITHM:

    Three square roots split the three quadratics of the way back. A digit pairs the six roots in one of the eight
    ways that share no pair with those, and the brackets of the new quadratics are the next way back.

    REFERENCES:

    J.-B. Bost and J.-F. Mestre, *Moyenne arithmetico-geometrique et periodes des courbes de genre 1 et 2*, Gaz. Math.
    38 (1988).
    """

    def __init__(self, start: Crossing, lead: Scalar, digits: Iterable[int]) -> None:
        self._on = on = start._on
        self._kernels: list[tuple[Form, Form]] = []
        self._back: Sequence[Form] = ()
        (self._lead,) = on.inward([lead])
        for digit in digits:
            try:
                u, v, G = (Crossing(on, self._back) if self._back else start)._splitting(digit)
            except IrrationalRoots:
                return
            H, U, V = bracket(u, v), bracket(G, u), bracket(G, v)
            minus_delta = G[0] * H[2] + G[2] * H[0] - G[1] * H[1] * on.half
            if not minus_delta:
                return
            # One inversion serves for all four.
            h, s, t = H[2] or H[1], U[2] or U[1], V[2] or V[1]
            hs, st = h * s, s * t
            product = hs * t
            inverse = ~(product * minus_delta)
            self._lead *= product * product * inverse
            inverse *= minus_delta
            self._back = [
                (c * Q[0], c * Q[1], c * Q[2]) for c, Q in ((inverse * st, H), (inverse * h * t, U), (inverse * hs, V))
            ]
            self._kernels.append((u, v))

    def __len__(self) -> int:
        return len(self._kernels)

    def kernels(self) -> Iterable[list[Form]]:
        return (list(map(self._on.outward, pair)) for pair in self._kernels)

    def way_back(self) -> list[Form]:
        return list(map(self._on.outward, self._back))

    def sextic(self) -> Form:
        first, second, third = self._back
        return self._on.outward(forms.multiply(forms.scale(self._lead, first), forms.multiply(second, third)))
