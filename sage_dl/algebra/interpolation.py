"""Polynomials and fractions from their values."""

from __future__ import annotations

from math import prod
from typing import Iterator

from ..runtime.types import Field, Form, Polynomial
from .fields.exact import polynomial_ring
from .linear import combine


class Nodes:
    """
    Distinct elements of a field, at which functions are known.

    EXAMPLES::

        sage: from sage_dl.algebra.interpolation import Nodes
        sage: nodes = Nodes(QQ, [1, 2, 3])
        sage: nodes.polynomial([1, 4, 9]), nodes.denominator([1/2, 1/3, 1/4], 1)
        (x^2, x + 1)
    """

    def __init__(self, field: Field, xs: Form) -> None:
        x = polynomial_ring(field).gen()
        self.xs, self._vanishing = xs, prod((x - c for c in xs), start=x**0)
        cofactors = (self._vanishing // (x - c) for c in xs)
        self.basis = [p * ~p(c) for p, c in zip(cofactors, xs)]

    def polynomial(self, values: Form, factor: Polynomial | None = None) -> Polynomial:
        """Return the least polynomial that has these values, each multiplied by that of ``factor``."""
        return combine(values if factor is None else [v * factor(c) for v, c in zip(values, self.xs)], self.basis)

    def fractions(self, values: Form) -> Iterator[tuple[Polynomial, Polynomial]]:
        """Yield the numerators and denominators that fit, from Euclid's algorithm: the numerators' degrees fall."""
        before, remainder = self._vanishing, self.polynomial(values)
        earlier, cofactor = before * 0, before**0
        yield remainder, cofactor
        while remainder:
            quotient, rest = before.quo_rem(remainder)
            if not rest:
                return
            scale = ~rest.leading_coefficient()
            before, remainder = remainder, rest * scale
            earlier, cofactor = cofactor, (earlier - quotient * cofactor) * scale
            yield remainder, cofactor

    def denominator(self, values: Form, degree: int) -> Polynomial:
        """Return the monic denominator of a fraction whose degree is at most ``degree``, and below half the nodes."""
        return next(d for n, d in self.fractions(values) if n.degree() <= degree).monic()
