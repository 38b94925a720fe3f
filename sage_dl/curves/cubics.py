"""Elliptic curves as ``Y^2 = X^3 + a2 X^2 + a4 X + a6``, held as ``cubic = (a6, a4, a2)``."""

from __future__ import annotations

from typing import Iterator

from ..algebra import forms
from ..algebra.fields.exact import polynomial_ring, roots, square_root
from ..algebra.polynomials import common_divisor
from ..runtime.types import Form, Polynomial, Scalar


def working_model(a_invariants: Form) -> tuple[Form, Form]:
    """Complete the square: return the cubic, and ``h = (a3, a1)`` with ``Y = y + (a1 X + a3)/2``."""
    a1, a2, a3, a4, a6 = a_invariants
    return (a6 + a3 * a3 / 4, a4 + a1 * a3 / 2, a2 + a1 * a1 / 4), (a3, a1)


def a_invariants(cubic: Form, h: Form) -> list[Scalar]:
    (a6, a4, a2), (a3, a1) = cubic, h
    return [a1, a2 - a1 * a1 / 4, a3, a4 - a1 * a3 / 2, a6 - a3 * a3 / 4]


def polynomial(cubic: Form) -> Polynomial:
    return polynomial_ring(cubic[0].parent())([*cubic, 1])


def at_fraction(cubic: Form, N: Polynomial, D: Polynomial) -> Polynomial:
    """Return the cubic's value at ``N/D``, times ``D^3``."""
    a6, a4, a2 = cubic
    square = D * D
    return ((N + D * a2) * N + square * a4) * N + square * D * a6


def discriminant(cubic: Form) -> Scalar:
    c, b, a = cubic
    return a * a * (b * b - a * c * 4) + b * (a * c * 18 - b * b * 4) - c * c * 27


def _weighted_invariants(cubic: Form) -> dict[int, Scalar]:
    """Return multiples of ``c4``, ``c6`` and the discriminant, by their degree in the roots."""
    c, b, a = cubic
    return {2: a * a - b * 3, 3: a * (a * a * 2 - b * 9) + c * 27, 6: discriminant(cubic)}


def j_invariant(cubic: Form) -> Scalar:
    invariants = _weighted_invariants(cubic)
    return invariants[2] ** 3 * 256 / invariants[6]


def changed(cubic: Form, u: Scalar, r: Scalar) -> Form:
    """Return the curve in the coordinates ``u^2 X + r`` and ``u^3 Y``."""
    one, square = u**0, u * u
    return forms.substitute((*cubic, one), (one, -r, one - one, square))[:3]


def isomorphisms(first: Form, second: Form) -> Iterator[tuple[Scalar, Scalar]]:
    """
    Yield every ``(u, r)`` for which :func:`changed` takes ``first`` to ``second``.

    EXAMPLES::

        sage: from sage_dl.curves.cubics import isomorphisms
        sage: supersingular = [GF(9)(c) for c in (0, -1, 0)]
        sage: len(list(isomorphisms(supersingular, supersingular)))
        12
    """
    target = polynomial(second)
    x, old, new = target.parent().gen(), _weighted_invariants(first), _weighted_invariants(second)
    for square in roots(common_divisor([x**weight * old[weight] - new[weight] for weight in old])):
        u = square_root(square)
        if u is not None:
            taylor = target, target.derivative(), 3 * x + second[2]
            for r in roots(common_divisor([p - c * square ** (3 - i) for i, (p, c) in enumerate(zip(taylor, first))])):
                yield u, r
                yield -u, r
