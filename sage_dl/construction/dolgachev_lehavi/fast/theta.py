"""
The codomain's theta function along the curve, from about ``ell`` kernel points.

The function itself is ``y g``. Its logarithmic derivatives are ``Z_i = z_i / (y g)``, with
``z_1 + x z_2 = F g' + F' g / 2`` and ``deg z_2 <= ell + 1``. One system of size ``ell`` gives
``g``, and interpolation gives ``z_2``.
"""

from __future__ import annotations

from itertools import islice
from typing import Iterable, Iterator, NamedTuple, Sequence

from ....algebra import forms, residues
from ....algebra.core import Arithmetic
from ....algebra.forms import SpecialPosition
from ....runtime.types import Form, Polynomial
from ....surfaces.group_law import generic_chord
from ..kernel_line import KernelLine
from ..secants import secant_row

_LINES_TRIED = 8


class Theta(NamedTuple):
    """The polynomials ``x``, ``F``, ``g``, ``slope = z_1 + x z_2`` and ``z_2``, and the points that fixed ``z_2``."""

    arithmetic: Arithmetic
    x: Polynomial
    F: Polynomial
    g: Polynomial
    slope: Polynomial
    z2: Polynomial
    nodes: list[Form]


def interpolate(
    arithmetic: Arithmetic, start: Polynomial, modulus: Polynomial, conditions: Iterable[tuple[Form, Form]]
) -> tuple[Polynomial, Polynomial]:
    """Add to ``start`` the least multiple of ``modulus`` that gives it these residues; return the new modulus too."""
    for node, target in conditions:
        missing = forms.minus(target, arithmetic.remainder(start, node))
        inverse = residues.inverse(arithmetic.remainder(modulus, node), node)
        start += modulus * arithmetic.polynomial(residues.times(missing, inverse, node))
        modulus *= arithmetic.polynomial([node[0], node[1], 1])
    return start, modulus


class _Lines:
    """The lines through ``e1``, ``e2``, ``e2 + e1``, ``e2 + 2 e1``, ..., made when first needed."""

    def __init__(self, F: Form, ell: int, generators: Sequence[Form]) -> None:
        self._F, self._ell = F, ell
        self.made = [KernelLine(F, ell, generator) for generator in generators]

    def __iter__(self) -> Iterator[KernelLine]:
        for index in range(min(self._ell + 1, _LINES_TRIED)):
            if index == len(self.made):
                generator, _ = generic_chord(self._F, self.made[0].point(1), self.made[-1].point(1))
                self.made.append(KernelLine(self._F, self._ell, generator))
            yield self.made[index]


def _hyperplane_root(arithmetic: Arithmetic, lines: _Lines, ell: int) -> Polynomial:
    """Return ``g``. A line gives at most ``(ell - 3)/2`` independent conditions, so two lines are just enough."""
    rows: list[Form] = []
    for line in lines:
        for k in range(1, ell // 2):
            try:
                direction = line.hyperplane_direction(k)
            except SpecialPosition:
                continue
            rows.append(secant_row((*line.point(k)[:2], 1), direction, ell - 3))
        if len(rows) >= ell - 3:
            solutions = arithmetic.null_space(rows, ell - 2)
            if len(solutions) == 1 and solutions[0][ell - 3]:
                return arithmetic.polynomial(solutions[0])
            if len(solutions) < 2:
                break
    raise SpecialPosition("the rows do not give a hyperplane in general position")


def _residue_of_z2(node: Form, doubled_sums: Form, g: Form, slope: Form) -> Form:
    """Return ``z_2 mod a``: the traces of ``Z_2`` and ``x Z_2`` follow from ``K_2`` and ``K_1``."""
    a0, a1 = node[:2]
    theta = residues.times(node[2:], g, node)
    r0, r1 = residues.times(slope, residues.inverse(theta, node), node)
    trace, weighted = doubled_sums[1], (r0 + r0 - a1 * r1) * 2 - doubled_sums[0]
    linear = (weighted + weighted + a1 * trace) * forms.reciprocal((a1 * a1 - a0 * 4) * 2)
    return residues.times(((trace + a1 * linear * 2) / 4, linear), theta, node)


def _conditions_on_z2(
    arithmetic: Arithmetic, lines: _Lines, ell: int, g: Polynomial, slope: Polynomial
) -> Iterator[tuple[Form, Form]]:
    remainders = arithmetic.remainders([g, slope])
    for line in lines:
        for k in range(1, ell // 2 + 1):
            try:
                yield line.point(k), _residue_of_z2(line.point(k), line.doubled_sums(k), *remainders(line.point(k)))
            except SpecialPosition:
                continue


def theta_along_curve(arithmetic: Arithmetic, F: Form, ell: int, generators: Sequence[Form]) -> Theta:
    """Return the theta data for the kernel with these two generators, which are checked to have order ``ell``."""
    lines = _Lines(F, ell, generators)
    for line in lines.made:
        line.doubled_sums(1)
    one, polynomial = generators[0][0] ** 0, arithmetic.polynomial
    sextic, x = polynomial(F), polynomial([0, one])
    g = _hyperplane_root(arithmetic, lines, ell) if ell > 3 else polynomial([one])
    slope = sextic * arithmetic.derivative(g) + arithmetic.derivative(sextic) * g / 2
    conditions = list(islice(_conditions_on_z2(arithmetic, lines, ell, g, slope), ell // 2 + 1))
    if len(conditions) <= ell // 2:
        raise SpecialPosition("too few kernel points are in general position")
    z2, modulus = interpolate(arithmetic, 0 * x, polynomial([one]), conditions)
    return Theta(arithmetic, x, sextic, g, slope, z2 + modulus * (F[6] * ell / 2), [node for node, _ in conditions])
