"""Polynomials over the core's scalars. They answer to the names of Sage's, so one formula serves both."""

from __future__ import annotations

from operator import add, sub
from typing import TYPE_CHECKING, Callable, Union

from .. import forms

if TYPE_CHECKING:
    from ._native import Field, Scalar

    Operand = Union["CompiledPolynomial", Scalar, int]
    Scalars = list[Scalar]


class CompiledPolynomial:
    """An immutable polynomial. It takes over the list that it is given."""

    __slots__ = ("_coefficients", "_field")

    def __init__(self, field: Field, coefficients: Scalars) -> None:
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        self._field, self._coefficients = field, coefficients

    def _with(self, coefficients: Scalars) -> CompiledPolynomial:
        return CompiledPolynomial(self._field, coefficients)

    def _list_of(self, other: Operand) -> Scalars:
        if isinstance(other, CompiledPolynomial):
            return other._coefficients
        return [self._field(other)] if other else []

    def base_ring(self) -> Field:
        return self._field

    def parent(self) -> Callable[[Scalars], CompiledPolynomial]:
        return lambda coefficients: self._with(list(map(self._field, coefficients)))

    def degree(self) -> int:
        return len(self._coefficients) - 1

    def list(self) -> Scalars:
        return self._coefficients[:]

    def padded_list(self, length: int) -> Scalars:
        return self._coefficients + [self._field.zero()] * (length - len(self._coefficients))

    def __getitem__(self, index: int) -> Scalar:
        return self._coefficients[index] if 0 <= index < len(self._coefficients) else self._field.zero()

    __iter__ = None  # Indexing never ends, so neither would a loop.

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: Operand) -> bool:  # type: ignore[override]
        return self._coefficients == self._list_of(other)

    def __call__(self, x: Scalar) -> Scalar:
        return forms.horner(self.padded_list(1), x)

    def __neg__(self) -> CompiledPolynomial:
        return self._with([-c for c in self._coefficients])

    def __add__(self, other: Operand) -> CompiledPolynomial:
        a, b = self._coefficients, self._list_of(other)
        return CompiledPolynomial(self._field, [*map(add, a, b), *a[len(b) :], *b[len(a) :]])

    def __sub__(self, other: Operand) -> CompiledPolynomial:
        a, b = self._coefficients, self._list_of(other)
        return CompiledPolynomial(self._field, [*map(sub, a, b), *a[len(b) :], *[-c for c in b[len(a) :]]])

    def __rsub__(self, other: Scalar | int) -> CompiledPolynomial:
        return -self + other

    def __mul__(self, other: Operand) -> CompiledPolynomial:
        if isinstance(other, CompiledPolynomial):
            return CompiledPolynomial(self._field, self._field.product(self._coefficients, other._coefficients))
        factor = self._field(other)
        return CompiledPolynomial(self._field, [c * factor for c in self._coefficients])

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, scalar: Scalar | int) -> CompiledPolynomial:
        return self * ~self._field(scalar)

    def __pow__(self, exponent: int) -> CompiledPolynomial:
        power = self if exponent else self._with([self._field(1)])
        for _ in range(exponent - 1):
            power *= self
        return power

    def quo_rem(self, other: CompiledPolynomial) -> tuple[CompiledPolynomial, CompiledPolynomial]:
        quotient, remainder = self._field.divide(self._coefficients, other._coefficients)
        return self._with(quotient), self._with(remainder)

    def __floordiv__(self, other: CompiledPolynomial) -> CompiledPolynomial:
        return self._with(self._field.divide(self._coefficients, other._coefficients)[0])

    def __mod__(self, other: CompiledPolynomial) -> CompiledPolynomial:
        if len(self._coefficients) < len(other._coefficients):
            return self
        return CompiledPolynomial(self._field, self._field.divide(self._coefficients, other._coefficients)[1])

    def shift(self, count: int) -> CompiledPolynomial:
        """Multiply by ``x^count``, for ``count >= 0``."""
        return self._with([self._field.zero()] * count + self._coefficients)

    def derivative(self) -> CompiledPolynomial:
        return self._with(list(forms.derivative(self._coefficients)))

    def gcd(self, other: CompiledPolynomial) -> CompiledPolynomial:
        while other:
            self, other = other, self % other
        return self / self._coefficients[-1] if self else self

    def inverse_modulo(self, modulus: CompiledPolynomial) -> CompiledPolynomial | None:
        """Return the inverse, or ``None`` if the two have a common factor."""
        before, remainder = modulus, self % modulus
        cofactor_before, cofactor = self._with([]), self**0
        while remainder.degree() > 0:
            before, (quotient, remainder) = remainder, before.quo_rem(remainder)
            cofactor_before, cofactor = cofactor, cofactor_before - quotient * cofactor
        return cofactor / remainder[0] if remainder else None
