"""Polynomials over a field of rational functions, without Sage's fractions, whose every sum takes a gcd."""

from __future__ import annotations

from functools import lru_cache, reduce
from typing import Callable

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...runtime.types import Field, Form, Polynomial, Ring, Scalar
from ..fields.exact import is_number_field
from ..fields.places import parameter_ring


def is_family(field: Field) -> bool:
    """Say whether this is a field of rational functions over Q or an absolute number field."""
    ring = parameter_ring(field)
    constants = ring.base_ring().fraction_field() if hasattr(ring, "variable_names") else None
    return constants is not None and is_number_field(constants) and (constants is QQ or constants.is_absolute())


@lru_cache(maxsize=16)
def _rings(field: Field) -> tuple[Ring, Ring]:
    """Return the ring of the parameters, and that ring with one more variable in front."""
    parameters = parameter_ring(field)
    parameters = parameters.change_ring(parameters.base_ring().fraction_field())
    return parameters, PolynomialRing(parameters.base_ring(), parameters.ngens() + 1, "family_")


class FamilyPolynomial:
    """
    A polynomial over ``k(s, t, ...)``: one in ``k[x, s, t, ...]`` over one without ``x``.

    It answers to those names of Sage's polynomials that the certificate uses.
    """

    def __init__(self, field: Field, numerator: Polynomial, denominator: Polynomial) -> None:
        self._field, self._top, self._bottom = field, numerator, denominator
        self._x = numerator.parent().gen(0)

    @classmethod
    def of(cls, field: Field, coefficients: Form) -> FamilyPolynomial:
        ring = _rings(field)[1]

        def lifted(p: Polynomial) -> Polynomial:
            return ring({(0, *(m if hasattr(m, "__len__") else [m])): c for m, c in p.dict().items()})

        terms = (
            c if isinstance(c, cls) else cls(field, lifted(field(c).numerator()), lifted(field(c).denominator()))
            for c in coefficients
        )
        return reduce(cls.__add__, (term.shift(i) for i, term in enumerate(terms)), cls(field, ring.zero(), ring.one()))

    def _with(self, numerator: Polynomial, denominator: Polynomial | None = None) -> FamilyPolynomial:
        return FamilyPolynomial(self._field, numerator, self._bottom if denominator is None else denominator)

    def _like(self, other: FamilyPolynomial | Scalar) -> FamilyPolynomial:
        return other if isinstance(other, FamilyPolynomial) else self.of(self._field, [other])

    def base_ring(self) -> Field:
        return self._field

    def parent(self) -> Callable[[Form], FamilyPolynomial]:
        return lambda coefficients: self.of(self._field, coefficients)

    def degree(self) -> int:
        return int(self._top.degree(self._x))

    def __bool__(self) -> bool:
        return bool(self._top)

    def __eq__(self, other: object) -> bool:
        return not self - other

    def __neg__(self) -> FamilyPolynomial:
        return self._with(-self._top)

    def __add__(self, other: FamilyPolynomial | Scalar) -> FamilyPolynomial:
        other = self._like(other)
        if not self or not other:
            return self or other
        common = self._bottom.gcd(other._bottom)
        own, others = self._bottom // common, other._bottom // common
        return self._with(self._top * others + other._top * own, self._bottom * others)

    def __sub__(self, other: FamilyPolynomial | Scalar) -> FamilyPolynomial:
        return self + -self._like(other)

    def __mul__(self, other: FamilyPolynomial | Scalar) -> FamilyPolynomial:
        other = self._like(other)
        return self._with(self._top * other._top, self._bottom * other._bottom)

    __radd__, __rmul__ = __add__, __mul__

    def shift(self, count: int) -> FamilyPolynomial:
        return self._with(self._top * self._x**count)

    def derivative(self) -> FamilyPolynomial:
        return self._with(self._top.derivative(self._x))

    def __truediv__(self, scalar: int) -> FamilyPolynomial:
        return self._with(self._top, self._bottom * scalar)

    def __pow__(self, exponent: int) -> FamilyPolynomial:
        return self._with(self._top**exponent, self._bottom**exponent)

    def _coefficient(self, index: int) -> Polynomial:
        return self._top.coefficient({self._x: index})

    def __floordiv__(self, other: FamilyPolynomial) -> FamilyPolynomial:
        """Return the quotient of an exact division; of any other, a polynomial with no meaning."""
        content = reduce(lambda p, q: p.gcd(q), map(other._coefficient, range(other.degree() + 1)))
        top, bottom = self._top // (other._top // content) * other._bottom, self._bottom * content
        common = top.gcd(bottom)
        return self._with(top // common, bottom // common)

    def __mod__(self, other: FamilyPolynomial) -> FamilyPolynomial:
        rest, lead = self, other._coefficient(other.degree())
        while (gap := rest.degree() - other.degree()) >= 0:
            multiple = other._top * rest._coefficient(rest.degree()) * self._x**gap
            rest = self._with(rest._top * lead - multiple, rest._bottom * lead)
        return rest

    def gcd(self, other: FamilyPolynomial) -> FamilyPolynomial:
        """Return a gcd, up to a scalar."""
        return self._with(self._top.gcd(other._top))

    def list(self) -> Form:
        parameters = _rings(self._field)[0]

        def lowered(p: Polynomial) -> Scalar:
            terms = {m[1] if parameters.ngens() == 1 else tuple(m)[1:]: c for m, c in p.dict().items()}
            return self._field(parameters(terms))

        return [lowered(self._coefficient(i)) / lowered(self._bottom) for i in range(self.degree() + 1)]

    def padded_list(self, length: int) -> Form:
        return [*self.list(), *[self._field.zero()] * (length - self.degree() - 1)]
