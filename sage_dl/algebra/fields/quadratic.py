"""
Square roots adjoined for the length of one computation.

Sage's towers of fields are slow to make, and over function fields they lack much.
"""

from __future__ import annotations

from ...runtime.types import Field, Form, Scalar
from .exact import square_root


class Quadratic:
    """The element ``u + v*sqrt(d)``. It meets only integers and elements with the same ``d``."""

    __slots__ = ("d", "u", "v")

    def __init__(self, u: Scalar, v: Scalar, d: Scalar) -> None:
        self.u, self.v, self.d = u, v, d

    def __add__(self, other: Quadratic) -> Quadratic:
        return Quadratic(self.u + other.u, self.v + other.v, self.d)

    def __sub__(self, other: Quadratic) -> Quadratic:
        return Quadratic(self.u - other.u, self.v - other.v, self.d)

    def __neg__(self) -> Quadratic:
        return Quadratic(-self.u, -self.v, self.d)

    def __mul__(self, other: Quadratic | int) -> Quadratic:
        if isinstance(other, int):
            return Quadratic(self.u * other, self.v * other, self.d)
        return Quadratic(self.u * other.u + self.v * other.v * self.d, self.u * other.v + self.v * other.u, self.d)

    def norm(self) -> Scalar:
        return self.u * self.u - self.v * self.v * self.d

    def __invert__(self) -> Quadratic:
        inverse_norm = ~self.norm()
        return Quadratic(self.u * inverse_norm, -self.v * inverse_norm, self.d)

    def __truediv__(self, other: Quadratic) -> Quadratic:
        return self * ~other

    def __rtruediv__(self, other: int) -> Quadratic:
        return ~self * other

    def __bool__(self) -> bool:
        return bool(self.u or self.v)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quadratic) and self.u == other.u and self.v == other.v


class SquareRootTower:
    """
    A field with the square roots of one or two of its elements, which are ``self.roots``.

    EXAMPLES::

        sage: from sage_dl.algebra.fields.quadratic import SquareRootTower
        sage: tower = SquareRootTower(QQ, [QQ(2), QQ(18)])
        sage: tower.lower(tower.roots[0] * tower.roots[1])
        6
    """

    def __init__(self, field: Field, elements: Form) -> None:
        self._radicands: list[Scalar] = []
        self.roots: list[Scalar] = []
        adjoined: tuple[Scalar, Scalar] | None = None
        for element in elements:
            root = square_root(element)
            cofactor = square_root(element / adjoined[0]) if root is None and adjoined else None
            if root is not None:
                self.roots.append(self.lift(root))
            elif adjoined and cofactor is not None:
                self.roots.append(self.lift(cofactor) * adjoined[1])
            else:
                zero, one, d = self.lift(field.zero()), self.lift(field.one()), self.lift(element)
                self._radicands.append(d)
                adjoined = element, Quadratic(zero, one, d)
                self.roots = [*(Quadratic(r, zero, d) for r in self.roots), adjoined[1]]

    def lift(self, element: Scalar) -> Scalar:
        for d in self._radicands:
            element = Quadratic(element, d - d, d)
        return element

    def lift_form(self, form: Form) -> Form:
        return tuple([self.lift(c) for c in form])

    def lower(self, element: Scalar) -> Scalar:
        """Return an element that lies in the field itself."""
        for _ in self._radicands:
            if element.v:
                raise ArithmeticError("a value that should be rational is not")
            element = element.u
        return element
