"""The Jacobian of a genus 2 curve as a surface."""

from __future__ import annotations

from functools import cached_property, partial
from itertools import combinations
from typing import Callable, Hashable, Sequence

from ..algebra import forms
from ..algebra.core import faster_scalars
from ..algebra.fields.exact import irreducible_factors, polynomial_ring
from ..algebra.fields.extension import Extension
from ..curves import curve_points
from ..curves.invariants import absolute_invariants
from ..curves.model import Model, is_squarefree_sextic
from ..runtime.types import Field, Form, Polynomial, Scalar
from . import group_law, miller
from .points import NonzeroPoint, Point
from .quick import QuickLaw
from .surface import Surface


def of_class(F: Form, D: Point) -> Form:
    """
    Return the Kummer coordinates of a class ``(a, b)`` on ``y^2 = F``, in any position.

    With ``F = b^2 + a c`` the last is ``-(a2^2 c0 + a0 a2 c2 + a0^2 c4) - 2 (a2 b0 b2 - a1 b0 b3 + a0 b1 b3)``.
    """
    if D is None:
        zero = F[0] - F[0]
        return zero, zero, zero, zero + 1
    (a0, a1, a2), (b0, b1, b2, b3) = a, b = D
    c = forms.divide(forms.minus(F, forms.multiply(b, b)), a)
    mixed = a2 * b0 * b2 - a1 * b0 * b3 + a0 * b1 * b3
    return a2, -a1, a0, -(a2 * (a2 * c[0] + a0 * c[2]) + a0 * a0 * c[4] + mixed + mixed)


class Jacobian(Model, Surface):
    """The Jacobian of a model. Its points are the divisors of ``group_law``."""

    #: Quadratic forms that multiply to ``F`` up to a scalar, if they are known for free. They change no result.
    known_factors: Sequence[Form] = ()

    def add(self, P: Point, Q: Point) -> Point:
        return group_law.add(self.F, P, Q)

    def negate(self, P: Point) -> Point:
        return group_law.negate(P)

    @cached_property
    def quick(self) -> QuickLaw:
        if not faster_scalars(self.field):
            return QuickLaw(self.field, self.add, self.negate)
        (core, F), one, zero = self.fast, self.field.one(), self.field.zero()
        core_one, core_zero = F[0] ** 0, F[0] * 0

        def read(P: Point) -> Point:
            if P is None or not P[0][2]:
                return P and tuple(map(core.scalars, P))
            a0, a1, b0, b1 = core.scalars(group_law.affine(P))
            return (a0, a1, core_one), (b0, b1, core_zero, core_zero)

        def write(P: Point) -> Point:
            if P is None or not P[0][2]:
                return P and tuple(map(core.elements, P))
            return (*core.elements(P[0][:2]), one), (*core.elements(P[1][:2]), zero, zero)

        return QuickLaw(self.field, partial(group_law.add, F), group_law.negate, read, write)

    def pairing(self, P: Point, Q: Point, n: int) -> Scalar:
        return miller.pairing(self.F, P, Q, n)

    def specialized(self, field: Field, function: Callable[[Scalar], Scalar]) -> Jacobian | None:
        F, h = ([function(c) for c in form] for form in (self.F, self.h))
        return Jacobian(field, F, h, self.variable) if is_squarefree_sextic(polynomial_ring(field)(F)) else None

    def twisted(self, d: Scalar) -> Jacobian:
        return Jacobian(self.field, forms.scale(d, self.F), None, self.variable)

    def twisted_point(self, root: Scalar, P: NonzeroPoint) -> NonzeroPoint:
        return P[0], forms.scale(root, P[1])

    def random_point(self) -> Point:
        return group_law.from_points(self.F, curve_points.random_point(self.F), curve_points.random_point(self.F))

    def kummer(self, P: Point) -> Form:
        return of_class(self.F, P)

    def affine_coordinates(self, P: Point) -> Form | None:
        """Return the last three Kummer coordinates, and the user's ``b0`` and ``b1``."""
        if P is None or not P[0][2]:
            return None
        return *self.kummer(P)[1:], *forms.residue(forms.minus(P[1], self.half_h), P[0])

    def branch_polynomial(self) -> tuple[Extension, Polynomial]:
        return Extension.trivial(self.field), self.sextic

    def two_torsion(self) -> list[NonzeroPoint]:
        factors = irreducible_factors(self.sextic)
        lines = [p for p in factors if p.degree() == 1] + [self.sextic**0] * self.is_quintic
        quadratics = [p * q for p, q in combinations(lines, 2)] + [p for p in factors if p.degree() == 2]
        return [(forms.form_of(G, 2), (self.field.zero(),) * 4) for G in quadratics]

    def invariants(self) -> Hashable:
        return absolute_invariants(self)
