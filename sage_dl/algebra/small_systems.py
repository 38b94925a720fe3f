"""
Rational solutions of polynomial systems in very few unknowns.

Linear algebra does it, because Singular is limited to small characteristic.
"""

from __future__ import annotations

from itertools import product
from typing import Iterator

from ..runtime.types import Field, Form, Polynomial, Scalar
from .fields.exact import polynomial_ring, roots
from .linear import echelon

#: Equations in columns: for each monomial, its coefficient in every equation.
System = dict[tuple[int, ...], Form]

_LARGEST_MULTIPLIER_DEGREE = 5


def _monomials(unknowns: int, degree: int) -> list[tuple[int, ...]]:
    return [m for m in product(range(degree + 1), repeat=unknowns) if sum(m) <= degree]


def _eliminant(field: Field, equations: list[dict[tuple[int, ...], Scalar]], unknowns: int) -> Polynomial:
    """Return a nonzero consequence of the equations in the last unknown alone."""
    degree = max(sum(m) for equation in equations for m in equation)
    zero = field.zero()
    for extra in range(_LARGEST_MULTIPLIER_DEGREE + 1):
        columns = sorted(_monomials(unknowns, degree + extra), reverse=True)
        multiples = [
            {tuple(map(sum, zip(m, shift))): c for m, c in equation.items()}
            for shift in _monomials(unknowns, extra)
            for equation in equations
        ]
        last = echelon(field, [[multiple.get(m, zero) for m in columns] for multiple in multiples])[-1]
        powers = degree + extra + 1
        if not any(last[:-powers]):
            return polynomial_ring(field)(last[-powers:][::-1])
    raise ArithmeticError("the system has infinitely many solutions")


def solutions(field: Field, system: System, unknowns: int) -> Iterator[tuple[Scalar, ...]]:
    """
    Yield the solutions in ``field``; ``ArithmeticError`` if they are not finite in number.

    EXAMPLES::

        sage: from sage_dl.algebra.small_systems import solutions
        sage: circle_and_line = {(2, 0): [1, 0], (0, 2): [1, 0], (0, 0): [-2, 0],
        ....:                    (1, 0): [0, 1], (0, 1): [0, -1]}
        sage: list(solutions(QQ, circle_and_line, 2))
        [(1, 1), (-1, -1)]
    """
    rows = [row for row in zip(*system.values()) if any(row)]
    if not unknowns:
        if not rows:
            yield ()
        return
    if not rows:
        raise ArithmeticError("the system has infinitely many solutions")
    equations = [dict(zip(system, row)) for row in echelon(field, rows)]
    for value in roots(_eliminant(field, equations, unknowns)):
        rest: dict[tuple[int, ...], list[Scalar]] = {}
        for monomial in system:
            column = rest.setdefault(monomial[:-1], [field.zero()] * len(equations))
            for i, equation in enumerate(equations):
                column[i] += equation[monomial] * value ** monomial[-1]
        for others in solutions(field, dict(rest), unknowns - 1):
            yield (*others, value)
