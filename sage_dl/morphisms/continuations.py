"""The next steps of a walk that does not turn back, by index."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from itertools import islice, product
from typing import TYPE_CHECKING, Iterable, overload

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..algebra import forms, two_by_two
from ..algebra.fields.exact import is_finite, sort_key
from ..algebra.fields.extension import Extension
from ..construction.walk import Crossing, IrrationalRoots, Run
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import Form, Stored, UserInput
from ..steps.changes import CurveChange
from ..steps.descent import normalizing_change
from ..steps.richelot import RichelotStep
from ..steps.routes import steps_by
from ..steps.step import Step, differentials, duals, image, joined
from ..steps.walk import WalkSteps, steps_by_quadratics
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.point_count import frobenius_if_cheap, mark_isogenous
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.bases import torsion_of
from ..torsion.kernel import Kernel
from ..torsion.scalar_torsion import ScalarTorsion, scalar_of
from ..torsion.torsion_space import TorsionSpace

if TYPE_CHECKING:
    from .isogeny import DLIsogeny

LONGEST_WALK = 10**5


def _least(points: Iterable[Point]) -> Point:
    return min(points, key=lambda P: [sort_key(c) for form in P or () for c in form])


def _onto_normalized(last: Sequence[Step]) -> list[Step]:
    """Return the change onto the model that no choice of a point on a conic has touched, if it is another."""
    codomain, change = last[-1].codomain, normalizing_change(differentials(last))
    if not isinstance(codomain, Jacobian) or change.is_identity:
        return []
    normalized = Jacobian(codomain.field, change.sextic(codomain.F), None, codomain.variable)
    mark_isogenous(codomain, normalized)
    return [CurveChange(codomain, normalized, change)]


def _not_rational(surface: Surface, ell: int) -> ValueError:
    return ValueError(
        f"not all of the next kernels are rational over {surface.field}; extend the field, "
        f"or list the rational ones by isogenies(phi.codomain(), {ell})"
    )


def _scalar_torsion(surface: Surface, ell: int) -> TorsionSpace:
    """Return the ell-torsion, if Frobenius keeps all of its subgroups."""
    chi = frobenius_if_cheap(surface) if ell > 2 else None
    s = scalar_of(chi)
    source = ScalarTorsion(surface, s, ell) if s else torsion_of(surface, ell, chi)
    degree = source.splitting_degree(ell - 1)
    space = source.whole_space(degree) if degree < ell else None
    if space is None or (degree > 1 and not space.frobenius_matrix().is_scalar()):
        raise _not_rational(surface, ell)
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


def _last_isogeny(steps: Sequence[Step]) -> tuple[list[Step], int]:
    """Return the last prime step with the changes of model after it, and its ``ell``."""
    start = next(index for index in reversed(range(len(steps))) if steps[index].degree > 1)
    step, *after = steps[start:]
    if isinstance(step, WalkSteps):
        return [step, *after], 2
    step = step.parts()[-1]
    ell, *others = step.invariants
    if others != [ell] or not ZZ(ell).is_prime():
        raise ValueError("the last step has no kernel (Z/ell)^2, so there is no way back to avoid; use isogenies")
    return [step, *after], int(ell)


def _known_way_back(step: Step) -> Sequence[Form] | None:
    """Return the three quadratic forms of the dual's kernel on the normalized model, if the step holds them."""
    if isinstance(step, RichelotStep) and not step.splitting.q[0] and not step.splitting.q[2]:
        return step.splitting.dual.stored()[:3]
    return step.way_back if isinstance(step, WalkSteps) else None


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

    #: For ``ell = 2`` on a Jacobian, the roots take the place of the basis.
    _crossing: Crossing | None = None

    def __init__(self, steps: Sequence[Step]) -> None:
        last, self._ell = _last_isogeny(steps)
        field = last[0].domain.field
        if not is_finite(field):
            raise NotImplementedError("continuations are built over finite fields only; over Q use isogenies")
        way_back = _known_way_back(last[0])
        self._change = [] if way_back and len(last) == 1 else _onto_normalized(last)
        self._start, self._extension = [*last, *self._change][-1].codomain, Extension.trivial(field)
        if way_back is None:
            space = _scalar_torsion(self._start, self._ell)
            self._extension, self._basis = space.extension, _least_basis(space, duals([*last, *self._change]))
            if self._ell == 2 and isinstance(self._start, Jacobian):
                way_back = [Q[0] for Q in (*self._basis[2:], self._start.add(*self._basis[2:])) if Q]
        try:
            self._crossing = Crossing.of(field, way_back) if way_back else None
        except IrrationalRoots:
            raise _not_rational(self._start, 2) from None

    def __len__(self) -> int:
        return self._ell**3

    @overload
    def __getitem__(self, index: int) -> DLIsogeny: ...

    @overload
    def __getitem__(self, index: slice) -> list[DLIsogeny]: ...

    def __getitem__(self, index: UserInput) -> DLIsogeny | list[DLIsogeny]:
        from .isogeny import DLIsogeny

        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there are {len(self)} continuations, and the index is {index}")
        return DLIsogeny._of(joined(self._change, self._quotient(int(index) % len(self))))

    def _quotient(self, digit: int) -> list[Step]:
        if self._crossing:
            return steps_by_quadratics(self._start, self._crossing.kernel(digit))
        a, b, c = (digit // self._ell**i % self._ell for i in range(3))
        surface = self._start.over(self._extension)
        generators = (surface.combination(row, self._basis) for row in ((1, 0, a, b), (0, 1, b, c)))
        return steps_by(Kernel(self._start, self._extension, self._ell, [P for P in generators if P]))

    def _follow(self, digits: Sequence[int], done: int) -> tuple[list[Step], int]:
        """Return the steps of the next digit, or of as many as can be taken at once, and their number."""
        if self._crossing and isinstance(self._start, Jacobian):
            run = Run(self._crossing, forms.leading_coefficient(self._start.F), islice(digits, done, None))
            if len(run):
                return [*self._change, WalkSteps(self._start, run)], len(run)
        return joined(self._change, self._quotient(digits[done])), 1

    def __reduce__(self) -> Stored:
        zero = (self._start.field.zero(),) * 4
        basis = [(G, zero) for G in self._crossing.basis()] if self._crossing else self._basis
        change = [step.stored() for step in self._change]
        return _restore, (FORMAT_VERSION, self._ell, change, self._start.stored(), self._extension.stored(), basis)

    def __setstate__(self, state: Stored) -> None:
        # The second release stored the attributes, with no version.
        self._ell, self._change, self._basis = state["_ell"], state["_change"], state["_basis"]
        self._start, self._extension = state["_space"].base, state["_space"].extension

    def __repr__(self) -> str:
        return f"The {len(self)} continuations of a ({self._ell}, {self._ell})-isogeny"


def _restore(version: int, *data: Stored) -> Continuations:
    """Open a pickle. Stored files name this function, so it must stay here."""
    made = Continuations.__new__(Continuations)
    made._ell, change, start, extension, made._basis = opened(version, *data)
    made._change = list(map(Step.restore, change))
    made._start, made._extension = restore_surface(start), Extension(*extension)
    return made


def _checked_digits(digits: UserInput, base: int) -> list[int]:
    if isinstance(digits, (str, set, frozenset, dict)) or not hasattr(digits, "__iter__") or hasattr(digits, "is_unit"):
        raise TypeError(f"digits must be a list of integers below {base}, such as n.digits({base}), not {digits!r}")
    listed = list(islice(digits, LONGEST_WALK + 1))
    if len(listed) > LONGEST_WALK:
        raise ValueError(f"there are more than {LONGEST_WALK} digits, which is the limit; walk on from a first part")
    for position, digit in enumerate(listed):
        if not hasattr(digit, "__index__"):
            raise TypeError(f"the digit at position {position} must be an integer, not {digit!r}")
        if not 0 <= operator.index(digit) < base:
            raise ValueError(f"the digit at position {position} is {digit}, and must be from 0 to {base - 1}")
    return list(map(operator.index, listed))


def walk(before: Sequence[Step], given: UserInput) -> tuple[list[Step], int]:
    """Return the steps that these digits choose after the steps ``before``, and the level of their composite."""
    ell = _last_isogeny(before)[1]
    digits, done = _checked_digits(given, ell**3), 0
    steps: list[Step] = []
    while done < len(digits):
        try:
            here = Continuations(before)
        except ValueError as error:
            raise ValueError(f"the walk ends before the digit at position {done}: {error}") from None
        before, count = here._follow(digits, done)
        mark_isogenous(here._start, before[-1].codomain)
        steps, done = [*steps[:-1], *joined(steps[-1:], before)], done + count
    return steps, ell ** len(digits)
