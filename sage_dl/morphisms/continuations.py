"""The next steps of a walk that does not turn back, by index."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Iterable

from sage.matrix.constructor import matrix

from ..algebra import two_by_two
from ..algebra.fields.exact import is_finite, sort_key
from ..runtime.types import UserInput
from ..steps.changes import CurveChange
from ..steps.descent import normalizing_change
from ..steps.routes import steps_by
from ..steps.step import Step, differentials, image, joined
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_if_cheap
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.bases import torsion_of
from ..torsion.kernel import Kernel
from ..torsion.scalar_torsion import ScalarTorsion, scalar_of
from ..torsion.torsion_space import TorsionSpace

if TYPE_CHECKING:
    from .isogeny import DLIsogeny


def _least(points: Iterable[Point]) -> Point:
    return min(points, key=lambda P: [sort_key(c) for form in P or () for c in form])


def _onto_normalized(last: Sequence[Step]) -> list[Step]:
    """Return the change onto the model that no choice of a point on a conic has touched, if it is another."""
    codomain, change = last[-1].codomain, normalizing_change(differentials(last))
    if not isinstance(codomain, Jacobian) or change.is_identity:
        return []
    normalized = Jacobian(codomain.field, change.sextic(codomain.F), None, codomain.variable)
    normalized.known_frobenius = codomain.known_frobenius
    return [CurveChange(codomain, normalized, change)]


def _scalar_torsion(surface: Surface, ell: int) -> TorsionSpace:
    """Return the ell-torsion, if Frobenius keeps all of its subgroups."""
    chi = frobenius_if_cheap(surface) if ell > 2 else None
    s = scalar_of(chi)
    source = ScalarTorsion(surface, s, ell) if s else torsion_of(surface, ell, chi)
    degree = source.splitting_degree(ell - 1)
    space = source.whole_space(degree) if degree < ell else None
    if space is None or (degree > 1 and not space.frobenius_matrix().is_scalar()):
        raise ValueError(
            f"not all of the next kernels are rational over {surface.field}; extend the field, "
            f"or list the rational ones by isogenies(phi.codomain(), {ell})"
        )
    return space


def _least_basis(space: TorsionSpace, back: Sequence[Step]) -> list[Point]:
    """Return the least symplectic basis ``P1, P2, Q1, Q2`` in which ``back`` kills the ``Q_i``."""
    surface, ell = space.surface, space.ell
    behind = TorsionSpace(back[-1].codomain, space.extension, ell)
    images = (image(back, space.extension, P) for P in space.basis)
    rows = [[*(behind.include(P) if P else ()), 0, 0][:2] for P in images]
    lines = [list(space.multiples(space.point(row))) for row in matrix(space.scalars, rows).left_kernel_matrix()]
    plane = [surface.add(P, Q) for P, Q in product(*lines)]
    Q1 = _least(plane[1:])
    first_line = list(space.multiples(Q1))
    Q2 = _least(Q for Q in plane if Q not in first_line)
    others = [space.basis[i] for i in matrix(space.scalars, rows).pivot_rows()]
    values = [[surface.pairing(R, Q, ell) for Q in (Q1, Q2)] for R in others]
    roots = min(next(v for row in values for v in row if v != 1).powers(ell)[1:], key=sort_key).powers(ell)
    weights = two_by_two.inverse([[space.scalars(roots.index(v)) for v in row] for row in values])
    P1, P2 = (surface.combination(row, others) for row in weights)
    P1 = _least(surface.add(P1, Q) for Q in plane)
    P2 = surface.subtract(P2, first_line[roots.index(surface.pairing(P1, P2, ell))])
    return [P1, _least(surface.add(P2, Q) for Q in space.multiples(Q2)), Q1, Q2]


class Continuations(Sequence):
    r"""
    The sequence that :meth:`~sage_dl.DLIsogeny.continuations` returns. An entry is built when it is asked for.

    Let `P_1, P_2, Q_1, Q_2` be the symplectic basis with the least coordinates in which the `Q_i` span the kernel
    of the dual. Entry `a + b\ell + c\ell^2` has the kernel `\langle P_1 + aQ_1 + bQ_2, P_2 + bQ_1 + cQ_2 \rangle`.

    EXAMPLES::

        sage: from sage_dl import isogenies
        sage: isogenies(HyperellipticCurve(polygen(GF(11^2))^6 + 1), 2)[0].continuations()
        The 8 continuations of a (2, 2)-isogeny
    """

    def __init__(self, last: Sequence[Step], ell: int) -> None:
        if not is_finite(last[0].domain.field):
            raise NotImplementedError("continuations are built over finite fields only; over Q use isogenies")
        self._ell, self._change = ell, _onto_normalized(last)
        steps = [*last, *self._change]
        self._space = _scalar_torsion(steps[-1].codomain, ell)
        last[-1].codomain.known_frobenius = steps[-1].codomain.known_frobenius
        self._basis = _least_basis(self._space, [step.dual() for step in reversed(steps)])

    def __len__(self) -> int:
        return self._ell**3

    def __getitem__(self, index: UserInput) -> UserInput:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there are {len(self)} continuations, and the index is {index}")
        return self._build(*(int(index) // self._ell**i % self._ell for i in range(3)))

    def _build(self, a: int, b: int, c: int) -> DLIsogeny:
        space = self._space
        generators = (space.surface.combination(row, self._basis) for row in ((1, 0, a, b), (0, 1, b, c)))
        kernel = Kernel(space.base, space.extension, self._ell, [P for P in generators if P])
        from .isogeny import DLIsogeny

        return DLIsogeny._of(joined(self._change, steps_by(kernel)))

    def __repr__(self) -> str:
        return f"The {len(self)} continuations of a ({self._ell}, {self._ell})-isogeny"
