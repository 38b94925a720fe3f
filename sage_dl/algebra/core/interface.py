"""What a formula may ask of an arithmetic."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Callable, Iterable, Sequence

from ...runtime.types import Field, Form, Polynomial, Scalar


class Arithmetic(ABC):
    """
    A stand-in for the Sage field ``field``.

    Its scalars have ``+ - * / ** ==`` and truth values, and mix with Python's integers. Its polynomials
    have ``+ - * % //`` and can be called. Test a divisor before dividing: PARI's errors travel as signals.
    """

    field: Field
    is_compiled: bool

    @abstractmethod
    def scalar(self, element: Scalar) -> Scalar:
        """Return the scalar for an element of ``field``."""

    @abstractmethod
    def element(self, scalar: Scalar) -> Scalar:
        """Return the element of ``field`` for a scalar."""

    def scalars(self, elements: Iterable[Scalar]) -> Form:
        return tuple(map(self.scalar, elements))

    def elements(self, scalars: Iterable[Scalar]) -> Form:
        return tuple(map(self.element, scalars))

    @abstractmethod
    def polynomial(self, coefficients: Form) -> Polynomial:
        """Return the polynomial with these scalars or integers as its coefficients, from the lowest degree up."""

    @abstractmethod
    def coefficients(self, p: Polynomial) -> Form: ...

    @abstractmethod
    def coefficient(self, p: Polynomial, index: int) -> Scalar: ...

    @abstractmethod
    def derivative(self, p: Polynomial) -> Polynomial: ...

    @abstractmethod
    def is_squarefree(self, coefficients: Form) -> bool: ...

    @abstractmethod
    def inverse_modulo(self, p: Polynomial, modulus: Polynomial) -> Polynomial | None:
        """Return the inverse, or ``None`` if the two have a common factor."""

    @abstractmethod
    def remainder(self, p: Polynomial, a: Form) -> Form:
        """Return the two coefficients of ``p`` modulo ``x^2 + a[1]*x + a[0]``."""

    @abstractmethod
    def remainders(self, polynomials: Sequence[Polynomial]) -> Callable[[Form], Sequence[Form]]:
        """Return a function that gives each :meth:`remainder` of these polynomials at once."""

    @abstractmethod
    def null_space(self, rows: Sequence[Form], width: int) -> Sequence[Form]:
        """Return the basis that :func:`sage_dl.algebra.linear.null_space` describes, for one row or more."""

    @abstractmethod
    def relations(self, polynomials: Sequence[Polynomial], length: int) -> Sequence[Form]:
        """Return the :meth:`null_space` whose columns are these polynomials, of degree below ``length``."""
