"""The data of an isogeny onto a Jacobian, in its normalized model."""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

from ...algebra import forms
from ...algebra.core import Arithmetic, compiled_arithmetic
from ...algebra.families.polynomial import FamilyPolynomial, is_family
from ...algebra.fields.exact import is_finite
from ...curves.model import Model
from ...runtime.types import Form, Polynomial, Scalar, Stored
from ...surfaces.jacobian import Jacobian
from .kummer import Matrix, dot, kummer_matrix, polar_entries


def tangent_vector(numerators: Sequence[Polynomial], hyperplane: Polynomial) -> list[Polynomial]:
    """Return ``l* = (0, -d2, d1 - x d2, x d1 - x^2 d2 - d0)``, with ``d_i = n_i' Phi_3 - n_i Phi_3'``."""
    slope = hyperplane.derivative()
    d0, d1, d2 = (n.derivative() * hyperplane - n * slope for n in numerators)
    third = d1 - d2.shift(1)
    return [hyperplane * 0, -d2, third, third.shift(1) - d0]


class Quotient:
    """
    An isogeny from the Jacobian of ``y^2 = F`` to that of ``y^2 = f``.

    It pulls ``dt/y`` and ``t dt/y`` back to ``dx/y`` and ``x dx/y``. The image of a point
    ``(x, y)`` of the curve has Kummer coordinates ``n_i / (F g^2)``, where ``g`` is monic
    and ``numerators = (n_0, n_1, n_2)``.
    """

    def __init__(self, domain: Model, ell: int, g: Polynomial, numerators: Sequence[Polynomial], f: Form) -> None:
        self.domain = domain
        self.ell = int(ell)
        self.g = g
        self.numerators = tuple(numerators)
        self.f = tuple(f)

    def stored(self) -> Stored:
        return self.g.list(), [n.list() for n in self.numerators], self.f

    @classmethod
    def restore(cls, domain: Model, ell: int, stored: Stored) -> Quotient:
        ring, (g, numerators, f) = domain.sextic.parent(), stored
        return cls(domain, ell, ring(g), [ring(n) for n in numerators], f)

    @cached_property
    def sextic(self) -> Polynomial:
        return self.domain.sextic

    @cached_property
    def quick(self) -> Quotient:
        """The same data on the compiled core or over one denominator, if either serves the field."""
        core = compiled_arithmetic(self.domain.field)
        if core is None:
            return FamilyQuotient(self) if is_family(self.domain.field) else self
        sextic, g, *numerators = (core.polynomial(core.scalars(p)) for p in (self.domain.F, self.g, *self.numerators))
        return CompiledQuotient(self, core, sextic, g, numerators, core.scalars(self.f))

    @cached_property
    def weierstrass_abscissae(self) -> list[Scalar | None]:
        """The abscissa of a rational Weierstrass point of the codomain, if the domain has one that is known."""
        domain = self.domain
        known = [None] if domain.is_quintic else [] if domain.known_root is None else [domain.known_root]
        return list(map(self.conic_parameter, known))

    def codomain(self) -> Jacobian:
        codomain = Jacobian(self.domain.field, self.f, None, self.domain.variable)
        if is_finite(codomain.field):
            codomain.known_root = next(iter(self.weierstrass_abscissae), None)
        return codomain

    def scalars(self, elements: Form) -> Form:
        """Return elements of the base field in the kind that the polynomials here have as coefficients."""
        return elements

    @cached_property
    def hyperplane(self) -> Polynomial:
        """The form ``Phi_3 = F g^2``."""
        return self.sextic * self.g**2

    @property
    def space(self) -> list[Polynomial]:
        """A basis of the forms that vanish on the centre."""
        return [*self.numerators, self.hyperplane]

    @cached_property
    def matrix(self) -> Matrix:
        """The Kummer matrix along the curve, times ``Phi_3``."""
        return kummer_matrix([self.hyperplane * c for c in polar_entries(self.f)], self.numerators)

    @cached_property
    def tangent(self) -> list[Polynomial]:
        return tangent_vector(self.numerators, self.hyperplane)

    @cached_property
    def odd_coordinates(self) -> list[Polynomial]:
        """
        The four polynomials ``lambda`` for which ``lambda / (y g)^3`` spans the kernel of ``H``.

        They are ``(l* + mu v) / g``, with ``v = (1, x, x^2, x^3)`` and ``mu = -v H l* / f(x)``.
        """
        tangent = self.tangent
        Hv = [sum((row[i].shift(i) for i in (1, 2, 3)), row[0]) for row in self.matrix[1:]]
        mu = -dot(Hv, tangent[1:]) // (self.g.parent()(list(self.f)) * self.hyperplane)
        return [(entry + mu.shift(i)) // self.g for i, entry in enumerate(tangent)]

    @cached_property
    def conic_cofactor(self) -> Polynomial:
        """The polynomial ``q = (n_1^2 - n_0 n_2) / (F g)``."""
        n0, n1, n2 = self.numerators
        return (n1 * n1 - n0 * n2) // (self.sextic * self.g)

    def conic_parameter(self, x: Scalar) -> Scalar:
        """Return the abscissa on the codomain of the Weierstrass point above ``x``; ``None`` is infinity."""
        _, n1, n2 = (forms.value_at(forms.form_of(n, 2 * self.ell), x) for n in self.numerators)
        return -n1 / n2 if n2 else None


class CompiledQuotient(Quotient):
    """A copy of a quotient whose polynomials and ``f`` are the core's."""

    def __init__(
        self,
        original: Quotient,
        core: Arithmetic,
        sextic: Polynomial,
        g: Polynomial,
        numerators: Sequence[Polynomial],
        f: Form,
    ) -> None:
        super().__init__(original.domain, original.ell, g, numerators, f)
        self.core, self.sextic = core, sextic

    def scalars(self, elements: Form) -> Form:
        return self.core.scalars(elements)


class FamilyQuotient(Quotient):
    """A copy of a quotient over a field of rational functions, whose polynomials have one denominator each."""

    def __init__(self, original: Quotient) -> None:
        parts = original.sextic, original.g, *original.numerators
        sextic, g, *numerators = (FamilyPolynomial.of(original.domain.field, p.list()) for p in parts)
        super().__init__(original.domain, original.ell, g, numerators, original.f)
        self.sextic = sextic
