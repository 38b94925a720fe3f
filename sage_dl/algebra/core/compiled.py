"""The arithmetic of the compiled core, and the conversions between its scalars and Sage's elements."""

from __future__ import annotations

from functools import partial
from typing import Callable, Iterable, Sequence

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_givaro import FiniteField_givaro

from ...runtime.types import Field, Form, Polynomial, Scalar
from ..to_pari import to_pari
from . import _native
from .interface import Arithmetic
from .polynomial import CompiledPolynomial

_pari_coordinates = pari("v -> concat([Vecrev(z.pol, 2) | z <- v])")


class CompiledArithmetic(Arithmetic):
    is_compiled = True

    def __init__(self, field: Field) -> None:
        self.field, self._p = field, int(field.characteristic())
        self._is_prime, self._is_givaro = field.degree() == 1, isinstance(field, FiniteField_givaro)
        if self._is_prime:
            self.native = _native.Field(self._p)
        else:
            constant, linear, _ = map(int, field.modulus().list())
            shift = linear * (self._p + 1) // 2
            self.native = _native.Field(self._p, shift, shift * shift - constant)
            self._generator = to_pari(field.gen())

    def scalar(self, element: Scalar) -> Scalar:
        return self.scalars([element])[0]

    def scalars(self, elements: Iterable[Scalar]) -> Form:
        native = self.native
        if self._is_prime:
            return tuple(map(native, map(int, elements)))
        if self._is_givaro:
            return tuple([native.element(*divmod(c.to_integer(), self._p)[::-1]) for c in elements])
        # One call to PARI for them all: a call costs more than an element.
        values = list(map(to_pari, elements))
        integers = map(int, _pari_coordinates(values) if values else ())
        return tuple(map(native.element, integers, integers))

    def element(self, scalar: Scalar) -> Scalar:
        field = self.field
        if self._is_prime:
            return field(scalar.coordinates()[0])
        x, y = scalar.coordinates()
        if self._is_givaro:
            return field.from_integer(x + y * self._p)
        return field.element_class(field, self._generator * y + x)

    def polynomial(self, coefficients: Form) -> Polynomial:
        return CompiledPolynomial(self.native, list(map(self.native, coefficients)))

    def coefficients(self, p: Polynomial) -> Form:
        return p.list()

    def coefficient(self, p: Polynomial, index: int) -> Scalar:
        return p[index]

    def derivative(self, p: Polynomial) -> Polynomial:
        return p.derivative()

    def is_squarefree(self, coefficients: Form) -> bool:
        p = self.polynomial(coefficients)
        return p.gcd(p.derivative()).degree() == 0

    def inverse_modulo(self, p: Polynomial, modulus: Polynomial) -> Polynomial | None:
        return p.inverse_modulo(modulus)

    def remainder(self, p: Polynomial, a: Form) -> Form:
        return self.native.remainders((tuple(p.list()),), a)[0]

    def remainders(self, polynomials: Sequence[Polynomial]) -> Callable[[Form], Sequence[Form]]:
        return partial(self.native.remainders, tuple(tuple(p.list()) for p in polynomials))

    def null_space(self, rows: Sequence[Form], width: int) -> Sequence[Form]:
        return self.native.null_space(rows, width)

    def relations(self, polynomials: Sequence[Polynomial], length: int) -> Sequence[Form]:
        return self.native.null_space(list(zip(*(p.padded_list(length) for p in polynomials))), len(polynomials))
