"""
The one-step and two-step isogenies for ``ell = 2``, from the factors of ``F`` over the field and its cubic extensions.

A line in the 2-torsion is a factorization ``F = G H`` with ``G`` quadratic. A plane is a factorization ``F = G G2 G3``.
"""

from __future__ import annotations

from itertools import combinations, count
from typing import Iterator

from sage.matrix.constructor import matrix
from sage.matrix.special import companion_matrix

from ...algebra import forms
from ...algebra.fields.exact import irreducible_factors, polynomial_ring, square_root
from ...algebra.fields.extension import Extension
from ...construction.richelot import Richelot, bracket
from ...curves.change_of_model import ChangeOfModel
from ...runtime.types import Form, Polynomial, Scalar
from ...steps.descent import descended
from ...steps.richelot import RichelotStep
from ...steps.routes import richelot_step
from ...steps.step import Step
from ...surfaces.jacobian import Jacobian

#: A plane, by the field of one of its three quadratics and the splitting over that field.
Plane = tuple[Extension, Richelot]


def _resolvent(quartic: Polynomial) -> Polynomial:
    """Return the cubic whose roots are ``G2(0) + G3(0)``, for the monic quadratics with ``G2 G3 = quartic``."""
    d, c, b, a, _ = quartic.list()
    return quartic.parent()([4 * b * d - a * a * d - c * c, a * c - 4 * d, -b, 1])


def _pair_resolvent(monic: Polynomial) -> Polynomial | None:
    """Return the polynomial of the products of two roots, if those differ from each other and from the squares."""
    m, pairs = companion_matrix(monic), list(combinations(range(monic.degree()), 2))
    exterior_square = matrix([[m[i, k] * m[j, n] - m[i, n] * m[j, k] for k, n in pairs] for i, j in pairs])
    resolvent = exterior_square.charpoly("x")
    return resolvent if resolvent.gcd(resolvent.derivative() * (m * m).charpoly("x")).is_one() else None


def _polar(p: Form, q: Form) -> Scalar:
    """Return the symmetric bilinear form of the discriminant of quadratics."""
    return p[1] * q[1] - 2 * (p[0] * q[2] + p[2] * q[0])


def other_splittings(splitting: Richelot) -> Iterator[Richelot]:
    """
    Yield the two other splittings that keep the factor ``G``. They must be rational.

    The square of ``W = [u, v]`` is a quadratic form in ``u`` and ``v``. For two values of ``t``,
    the quartic ``q(u, v) - t W^2`` is a square, up to a constant.
    """
    u, v, q = splitting.u, splitting.v, splitting.q
    square = _polar(v, v), -2 * _polar(u, v), _polar(u, u)
    middle, top = _polar(q, square), _polar(square, square)
    root = square_root(middle * middle - _polar(q, q) * top)
    if root is None:
        raise ArithmeticError("a two-step isogeny that must be rational is not; please report this input")
    for t in ((middle + root) / top, (middle - root) / top):
        r0, r1, r2 = forms.minus(q, forms.scale(t, square))
        lead, base = (r0, forms.plus(u, forms.scale(r1 / (2 * r0), v))) if r0 else (r2, v)
        yield Richelot(splitting.G, bracket(u, v), base, (t, t - t, lead))


class RationalTwoTorsion:
    """The rational subgroups of the 2-torsion of a Jacobian over Q or a number field."""

    def __init__(self, domain: Jacobian) -> None:
        self._domain = domain
        # All roots are finite on the model where the work is done.
        no_root = next(x for x in (None, *map(domain.field, range(7))) if forms.value_at(domain.F, x))
        change = ChangeOfModel.to_infinity(domain.field, no_root)
        self._back, self._F = change.inverse().matrix, change.sextic(domain.F)
        self._monic = polynomial_ring(domain.field)(list(self._F)).monic()
        self._factors = irreducible_factors(self._monic)
        linear = [factor for factor in self._factors if factor.degree() == 1]
        self._quadratics = [factor for factor in self._factors if factor.degree() == 2]
        self._quadratics += [first * second for first, second in combinations(linear, 2)]

    def _plane(self, extension: Extension, G: Polynomial, others: Polynomial) -> Plane:
        """Return the plane with the monic factor ``G``, whose two other monic factors add up to ``others``."""
        moved = Richelot.of_sum(extension.embed_form(self._F), forms.form_of(G, 2), forms.form_of(others, 2))
        back = extension.embed_form(self._back)
        first, u, v = (forms.substitute(p, back) for p in (moved.G, moved.u, moved.v))
        return extension, Richelot(first, u, v, moved.q)

    def _through(self, G: Polynomial, factor: Polynomial) -> Plane:
        """Return the plane through the line ``G`` at a root of an irreducible factor of its resolvent."""
        extension, root = Extension.adjoin(factor)
        others = polynomial_ring(extension.field)([root, (self._monic // G)[3], 2])
        return self._plane(extension, extension.embed_polynomial(G), others)

    def _planes_with_a_line(self) -> Iterator[Plane]:
        for index, G in enumerate(self._quadratics):
            quartic = self._monic // G
            for factor in irreducible_factors(_resolvent(quartic)):
                others = G.parent()([-factor[0], quartic[3], 2])
                # A plane with three rational lines is taken from the first of them.
                if factor.degree() == 1 and all(H * (others - H) != quartic for H in self._quadratics[:index]):
                    yield self._through(G, factor)

    def _conjugate_quadratics(self) -> Iterator[tuple[Extension, Polynomial]]:
        """Yield a factor for each plane whose three lines are conjugate, from a cubic factor of the resolvent."""
        if [factor.degree() for factor in self._factors] not in ([6], [3, 3]):
            return
        x = self._monic.parent().gen()
        shift, resolvent = next((t, found) for t in count() if (found := _pair_resolvent(self._monic(x + t))))
        for cubic in (factor for factor in irreducible_factors(resolvent) if factor.degree() == 3):
            extension, product = Extension.adjoin(cubic)
            shifted = extension.embed_polynomial(self._monic(x + shift))
            partners = shifted.parent()([c * product**i for i, c in enumerate(shifted)][::-1])
            G = shifted.gcd(partners).monic()(shifted.parent().gen() - shift)
            # The pairs within one cubic factor overlap.
            if len(self._factors) == 1 or all(extension.embed_polynomial(factor) % G for factor in self._factors):
                yield extension, G

    def planes(self) -> list[Plane]:
        """Return each rational isotropic plane once."""
        found = list(self._planes_with_a_line())
        for extension, G in self._conjugate_quadratics():
            found.append(self._plane(extension, G, G.parent()([c.matrix().trace() for c in G.list()]) - G))
        return found

    def two_step_lines(self) -> list[Polynomial]:
        """Return the lines that carry two rational two-step isogenies. The others carry none."""
        return [G for G in self._quadratics if square_root(G.resultant(self._monic // G))]

    def one_step(self, plane: Plane) -> list[Step]:
        return [richelot_step(self._domain, *plane)]

    def two_steps(self, line: Polynomial) -> Iterator[list[Step]]:
        """Yield the two isogenies above one of :meth:`two_step_lines`."""
        planes = (self._through(line, factor) for factor in irreducible_factors(_resolvent(self._monic // line)))
        # The brackets of the three planes are independent, so not all of them lead to a product.
        extension, splitting = next(plane for plane in planes if plane[1].delta)
        first = RichelotStep(self._domain.over(extension), splitting)
        for onward in other_splittings(splitting.dual):
            second = richelot_step(first.codomain, Extension.trivial(extension.field), onward)
            yield descended(self._domain, extension, [first, second])
