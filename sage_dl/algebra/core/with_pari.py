"""The arithmetic without the core. PARI's own objects are faster than Sage's wrappers around them."""

from __future__ import annotations

from math import isqrt
from typing import Callable, Iterable, Sequence

from sage.libs.pari.all import pari

from ...runtime.types import Field, Form, Polynomial, Scalar
from .. import forms, residues
from ..linear import pari_null_space
from ..to_pari import to_pari
from .interface import Arithmetic

# Below this length, Horner's rule costs less than making the matrices.
_SHORTEST_BLOCKED = 12


class _BlockedRemainders:
    """Fixed polynomials, reduced modulo any monic quadratic by one matrix product and a few giant steps."""

    def __init__(self, polynomials: Sequence[Form]) -> None:
        self._block = block = isqrt(8 * max(map(len, polynomials)))
        chunks = [[p[i : i + block] for i in range(0, len(p), block)] for p in polynomials]
        self._counts = [len(own) for own in chunks]
        entries = [c for own in chunks for chunk in reversed(own) for c in [*chunk, *[0] * (block - len(chunk))]]
        self._matrix = pari.matrix(sum(self._counts), block, entries)

    def __call__(self, a: Form) -> list[Form]:
        a0, a1 = -a[0], -a[1]
        low, high = [1, 0, a0], [0, 1, a1]
        for _ in range(self._block - 2):
            high.append(low[-1] + high[-1] * a1)
            low.append(high[-2] * a0)
        giant = low.pop(), high.pop()
        lows, highs = self._matrix * pari([pari(low).Col(), pari(high).Col()]).Mat()
        parts, results = zip(lows, highs), []
        for count in self._counts:
            value: Form = next(parts)
            for _ in range(count - 1):
                value = forms.plus(residues.times(value, giant, a), next(parts))
            results.append(value)
        return results


class PariArithmetic(Arithmetic):
    is_compiled = False

    def __init__(self, field: Field) -> None:
        # Only a field with a generator needs the detour around its name.
        self.field, self._convert = field, pari if field.degree() == 1 else to_pari
        self._one = self._convert(field.one())

    def scalar(self, element: Scalar) -> Scalar:
        return self._convert(element)

    def element(self, scalar: Scalar) -> Scalar:
        return self.field(scalar)

    def scalars(self, elements: Iterable[Scalar]) -> Form:
        return tuple(map(self._convert, elements))

    def elements(self, scalars: Iterable[Scalar]) -> Form:
        return tuple(map(self.field, scalars))

    def polynomial(self, coefficients: Form) -> Polynomial:
        return pari.Polrev(coefficients)

    def coefficients(self, p: Polynomial) -> Form:
        return list(p.Vecrev())

    def coefficient(self, p: Polynomial, index: int) -> Scalar:
        return p.polcoef(index)

    def derivative(self, p: Polynomial) -> Polynomial:
        return p.deriv()

    def is_squarefree(self, coefficients: Form) -> bool:
        return bool(pari.Polrev(coefficients).poldisc())

    def inverse_modulo(self, p: Polynomial, modulus: Polynomial) -> Polynomial | None:
        inverse, _, common = p.gcdext(modulus)
        return inverse / common.polcoef(0) if common.poldegree() == 0 else None

    def remainder(self, p: Polynomial, a: Form) -> Form:
        remainder = p % pari.Polrev([a[0], a[1], 1]) if len(p) > 2 else p
        return remainder.polcoef(0), remainder.polcoef(1)

    def remainders(self, polynomials: Sequence[Polynomial]) -> Callable[[Form], Sequence[Form]]:
        lists = [list(p.Vecrev(max(2, len(p)))) for p in polynomials]
        if max(map(len, lists)) >= _SHORTEST_BLOCKED:
            return _BlockedRemainders(lists)
        return lambda a: [forms.remainder(p, a[0], a[1]) for p in lists]

    def null_space(self, rows: Sequence[Form], width: int) -> Sequence[Form]:
        return [list(column) for column in pari_null_space(rows, self._one)]

    def relations(self, polynomials: Sequence[Polynomial], length: int) -> Sequence[Form]:
        # The product reduces what matker leaves unreduced.
        return [list(v * self._one) for v in pari([p.Colrev(length) for p in polynomials]).Mat().matker()]
