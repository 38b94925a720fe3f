"""
From the space ``V`` to the normalized model, and with it the exact twist.

Each stage is a linear system. Where one loses rank, a polynomial condition on the free
unknowns leaves finitely many candidates, and the certificate judges those.
"""

from __future__ import annotations

from typing import Any, Callable, Iterator, Sequence

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...algebra import forms, small_systems
from ...algebra.linear import combine, relations, solve
from ...algebra.polynomials import product_residues, residue
from ...curves.model import Model
from ...runtime.types import Form, Polynomial
from .kummer import determinant, kummer_matrix, pair, polar_entries
from .quotient import Quotient, tangent_vector
from .second_kind import second_kind


class ThetaEquation:
    """
    The differential equation that ties the Kummer coordinates ``p_i = n_i / (F g^2)`` to ``g``.

    With ``D(h) = h' + h F'/(2F)`` and ``T(u, v) = u/F + D(v/F)`` it is

        D(D(g'/g + F'/(2F))) - ell T(r2, r1 + x r2) + T(p1 + x p2, p0 + 2x p1 + x^2 p2) = 0,

    where ``r1 dx/y`` and ``r2 dx/y`` are the classical differentials of the second kind.
    """

    def __init__(self, sextic: Polynomial, ell: int, g: Polynomial) -> None:
        ring, F = sextic.parent(), sextic
        self._Fg = F * g
        self._F_part, self._g_part = F.derivative() * g / 2, F * g.derivative()
        slope = self._F_part + self._g_part
        hyperplane = self._Fg * g
        r1, r2 = (ring(list(r)) * hyperplane for r in second_kind(forms.form_of(F, 6), ell))
        known = self._derive(self._derive(slope, 1), 2) - r2 * self._Fg - self._derive(r1 + r2.shift(1), 2)
        self.constant = self._column(known, -slope * slope)

    def _derive(self, p: Polynomial, k: int) -> Polynomial:
        """Return the numerator over ``(F g)^(k+1)`` of ``D(p / (F g)^k)``."""
        return p.derivative() * self._Fg - p * (self._F_part * (2 * k - 1) + self._g_part * k)

    def _column(self, equation: Polynomial, leading_pole: Polynomial) -> Form:
        # The equation implies the leading poles, except in characteristic 3.
        return [*(leading_pole % self._Fg).padded_list(self._Fg.degree()), *equation.list()]

    def column(self, index: int, n: Polynomial) -> Form:
        """Return the terms of the equation that ``n`` contributes as ``n_index``."""
        v = n.shift(index) * (2 if index == 1 else 1)
        equation = self._derive(v, 2) + (n.shift(index - 1) * self._Fg if index else 0)
        return self._column(equation, v)


def _members(
    point: Sequence[Polynomial],
    directions: Sequence[Sequence[Polynomial]],
    condition: Callable[..., Any],
    coefficients: Callable[[Polynomial], Form],
) -> Iterator[list[Polynomial]]:
    """Yield the members of an affine family of tuples on which a polynomial condition vanishes."""
    if not directions:
        yield list(point)
        return
    ring = point[0].parent()
    family = PolynomialRing(ring, len(directions), "u")
    generic = [
        family(p) + sum(u * family(d[i]) for u, d in zip(family.gens(), directions)) for i, p in enumerate(point)
    ]
    system = {tuple(monomial): coefficients(c) for monomial, c in condition(*generic).dict().items()}
    for values in small_systems.solutions(ring.base_ring(), system, len(directions)):
        yield [p + combine(values, [d[i] for d in directions]) for i, p in enumerate(point)]


def numerator_candidates(
    sextic: Polynomial, ell: int, g: Polynomial, space: Sequence[Polynomial]
) -> Iterator[list[Polynomial]]:
    """Yield candidates for ``n_0, n_1, n_2``, up to multiples of the hyperplane."""
    equation = ThetaEquation(sextic, ell, g)
    solved = solve(sextic.base_ring(), [equation.column(i, h) for i in range(3) for h in space], equation.constant)
    if solved is None:
        return
    size, Fg = len(space), sextic * g
    point, *directions = (
        [combine(weights[i * size : (i + 1) * size], space) for i in range(3)] for weights in (solved[0], *solved[1])
    )
    yield from _members(
        point, directions, lambda n0, n1, n2: n1 * n1 - n0 * n2, lambda p: residue(p, 4 * ell, Fg, ell + 3)
    )


def _sextic_up_to_scale(sextic: Polynomial, ell: int, numerators: Sequence[Polynomial]) -> Form | None:
    """Return the relation among the powers of ``t``, where ``(n_2 : -n_1 : n_0) = (1 : t : t^2)`` modulo ``F``."""
    n0, n1, n2 = numerators
    powers = [(0, 0, 0), (0, 0, 1), (0, 0, 2), (0, 1, 2), (0, 2, 2), (1, 2, 2), (2, 2, 2)]
    found = relations(sextic.base_ring(), product_residues([n2, -n1, n0], 2 * ell, sextic, powers))
    return found[0] if len(found) == 1 else None


def _scaled(domain: Model, ell: int, g: Polynomial, numerators: Sequence[Polynomial], f: Form) -> Iterator[Quotient]:
    """
    Yield candidates with ``f`` scaled by ``s`` and ``c_i Phi_3`` added to ``n_i``.

    They solve ``z H l* = 0``, where ``z_i = 2 f (x^i)' - f' x^i``.
    """
    ring, hyperplane = g.parent(), domain.sextic * g * g
    zero, in_x = ring.zero(), ring(list(f))
    z = [2 * in_x * power.derivative() - in_x.derivative() * power for power in ring.gen().powers(4)]
    tangent = tangent_vector(numerators, hyperplane)
    polar = [hyperplane * c for c in polar_entries(f)]
    shifts = [[hyperplane if i == j else zero for j in range(3)] for i in range(3)]
    parts = [*(kummer_matrix([zero] * 7, n) for n in (numerators, *shifts)), kummer_matrix(polar, [zero] * 3)]
    constant, *columns = (pair(z, H, tangent).list() for H in parts)
    solved = solve(domain.field, columns, constant)
    if solved is None:
        return
    point, *directions = ([ring(c) for c in weights] for weights in (solved[0], *solved[1]))

    def shifted(constants: Sequence[Any]) -> list[Any]:
        return [c * hyperplane + n for c, n in zip(constants, numerators)]

    def on_kummer(*unknowns: Any) -> Any:
        return determinant(kummer_matrix([unknowns[3] * entry for entry in polar], shifted(unknowns)))

    for *constants, scale in _members(point, directions, on_kummer, lambda p: forms.form_of(p, 8 * ell)):
        yield Quotient(domain, ell, g, shifted(constants), forms.scale(scale[0], f))


def normalized_candidates(domain: Model, ell: int, g: Polynomial, space: Sequence[Polynomial]) -> Iterator[Quotient]:
    """Yield every candidate for an isogeny onto a Jacobian whose forms lie in ``space``."""
    for numerators in numerator_candidates(domain.sextic, ell, g, space):
        f = _sextic_up_to_scale(domain.sextic, ell, numerators)
        if f is not None:
            yield from _scaled(domain, ell, g, numerators, f)
