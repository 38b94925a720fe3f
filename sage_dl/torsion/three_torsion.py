"""
The 3-torsion over a large finite field, by solving its equations: no point count is needed.

The class of ``(x1, y1) + (x2, y2)`` has order 3 when a cubic meets the curve three times at
both points. The unknowns are ``s`` and ``d``, with ``x1, x2 = s - t, s + t`` and ``d = t^2``.
"""

from __future__ import annotations

from math import lcm
from typing import Iterator, NamedTuple

from sage.libs.pari.all import pari

from ..algebra import forms
from ..algebra.fields.exact import polynomial_ring, roots, square_root
from ..algebra.fields.extension import Extension
from ..algebra.to_pari import pari_polynomial, to_pari
from ..curves.change_of_model import ChangeOfModel
from ..runtime.randomness import reproducible
from ..runtime.types import Form, PariObject, Polynomial, Scalar
from ..surfaces import group_law
from ..surfaces.group_law import Effective
from ..surfaces.jacobian import Jacobian
from .torsion_space import TorsionSpace

#: From this field size on, a random abscissa nearly always gives the 40 pairs distinct values of ``s``.
SMALLEST_FIELD = 10**5
_PAIRS = 40
_MODELS_TRIED = 30


class _Orbit(NamedTuple):
    """The minimal polynomial of ``s``, ``d`` as a polynomial in ``s``, and how many pairs share each solution."""

    minimal: Polynomial
    d: Polynomial
    pairs: int


def _equations(F: Form) -> tuple[list[PariObject], PariObject, list[PariObject]]:
    """
    Return three equations of the 3-torsion, ``F1 F2``, and ``V1 +- V2``, as PARI polynomials in ``d`` over ``k[s]``.

    With ``h = x2 - x1``, the cubic that is tangent at both points osculates at the first when
    ``y1 U1 / F1^2 = y2 V2 / F2``, where ``U1 = 6 F1^2 + 2h F1 F1' + h^2 (2 F1 F1'' - F1'^2)/4`` and
    ``V2 = 6 F2 - h F2'``. The product and the squares of this and its mirror image lose
    nothing where ``F1 F2`` is not zero; dividing by powers of ``h`` keeps that true at ``h = 0``.
    Where ``V1 = V2 = 0``, both signs of ``y2/y1`` give a point.
    """
    t, s = pari("'x"), pari("'y")
    sextic = pari_polynomial(F)
    F1, slope, bend = (p.subst(t, s - t) for p in (sextic, sextic.deriv(), sextic.deriv().deriv()))
    U1 = 6 * F1 * F1 + 4 * t * F1 * slope + t * t * (2 * F1 * bend - slope * slope)
    V1 = 6 * F1 + 2 * t * slope
    F2, U2, V2 = (p.subst(t, -t) for p in (F1, U1, V1))

    def in_d(polynomial: PariObject, lowest: int) -> PariObject:
        return pari.Polrev([polynomial.polcoef(i, t) for i in range(lowest, polynomial.poldegree(t) + 1, 2)], t)

    squared = U1 * U1 * F2 - V2 * V2 * F1**3
    equations = [in_d(U1 * U2 - F1 * F2 * V1 * V2, 4), in_d(squared, 4), in_d(squared, 5)]
    return equations, in_d(F1 * F2, 0), [in_d(V1, 0), in_d(V1, 1)]


def _orbits(model: Jacobian) -> list[_Orbit]:
    """Return the Galois orbits of solutions that ``s`` tells apart, the longest first."""
    (first, second, third), degenerate, either_sign = _equations(model.F)
    d, s, one = pari("'x"), pari("'y"), to_pari(model.field.one())
    eliminant = pari.gcd(pari.polresultant(first, second, d), pari.polresultant(first, third, d))
    # Pairs of Weierstrass points solve the equations too.
    spurious = pari.polresultant(first, degenerate, d)
    if not eliminant:
        return []
    while (common := pari.gcd(eliminant, spurious)).poldegree(s) > 0:
        eliminant = eliminant / common
    ring, orbits = polynomial_ring(model.field), []
    for factor in eliminant.factor()[0]:
        unit = pari.Mod(one, factor)
        common = pari.gcd(pari.gcd(first * unit, second * unit), third * unit)
        linear = common / pari.gcd(common, common.deriv(d)) if common.poldegree(d) > 1 else common
        if linear.poldegree(d) == 1:
            value = -linear.polcoef(0, d) / linear.polcoef(1, d) * unit
            minimal, lifted = (ring([model.field(c) for c in p.Vecrev()]) for p in (factor, value.lift()))
            orbits.append(_Orbit(minimal, lifted, 1 if any(V.subst(d, value) for V in either_sign) else 2))
    return sorted(orbits, key=lambda orbit: -orbit.minimal.degree())


def _ordinates(F: Form, s: Scalar, d: Scalar) -> Iterator[Form]:
    """Yield cubics among which is each square root of ``F`` modulo ``(x - s)^2 - d``, up to sign."""
    zero = s.parent().zero()
    even, odd = forms.remainder(forms.translate(F, s), -d, zero)
    norm: Scalar = square_root(even * even - d * odd * odd)
    for sign in (1, -1) if norm is not None else ():
        constant: Scalar = square_root((even + sign * norm) / 2)
        if constant is not None and (constant or d):
            slope = odd / (2 * constant) if constant else square_root(even / d)
            if slope is not None:
                yield constant - slope * s, slope, zero, zero


class ThreeTorsion:
    """The 40 pairs of opposite points of order 3, in Galois orbits."""

    ell = 3

    def __init__(self, model: Jacobian) -> None:
        self.model = model
        self._spaces: dict[int, TorsionSpace[Jacobian]] = {}
        for attempt in range(_MODELS_TRIED):
            with reproducible(attempt):
                self._change = ChangeOfModel.to_infinity(model.field, model.field.random_element())
                self._moved = Jacobian(model.field, self._change.sextic(model.F))
                self._orbits = _orbits(self._moved)
            # Every orbit is of true solutions, so 40 of them are all.
            if sum(orbit.minimal.degree() * orbit.pairs for orbit in self._orbits) == _PAIRS:
                return
        raise ArithmeticError("the equations of the 3-torsion could not be solved; pass frobenius=, and report this")

    def splitting_degree(self, limit: int) -> int:
        """Return the degree of the field of all the torsion or, if that is above ``limit``, a divisor that is too."""
        # The ordinates need 1, 2 or 4 times the degree of the abscissae.
        degree = lcm(*(orbit.minimal.degree() for orbit in self._orbits))
        while degree <= limit and self.space(degree).dimension < 4:
            degree *= 2
        return degree

    @property
    def possible_degrees(self) -> set[int]:
        """A set that holds the degree of every point."""
        return {int(orbit.minimal.degree()) << i for orbit in self._orbits for i in range(orbit.pairs + 1)}

    def _points(self, extension: Extension, orbit: _Orbit) -> Iterator[Effective]:
        """Yield the points over ``extension`` above one solution of the orbit, up to sign."""
        F = self._moved.over(extension).F
        s = roots(extension.embed_polynomial(orbit.minimal))[0]
        d = extension.embed_polynomial(orbit.d)(s)
        a = (s * s - d, -2 * s, extension.field.one())
        for b in _ordinates(F, s, d):
            if group_law.lies_on(F, (a, b)) and group_law.multiple(F, 3, (a, b)) is None:
                D = group_law.transport(self._change.inverse().over(extension), (a, b))
                assert D is not None
                yield D

    def space(self, degree: int) -> TorsionSpace[Jacobian]:
        """Return all of the 3-torsion over the extension of this degree."""
        if degree in self._spaces:
            return self._spaces[degree]
        space = self._spaces[degree] = TorsionSpace(self.model, Extension.of_degree(self.model.field, degree), 3)
        for orbit in self._orbits:
            if degree % orbit.minimal.degree() == 0 and space.dimension < 4:
                for D in self._points(space.extension, orbit):
                    space.include_conjugates(D)
        return space

    whole_space = space
