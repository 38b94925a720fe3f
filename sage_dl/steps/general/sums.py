"""Integer combinations of composites."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from math import isqrt, prod
from typing import Iterable, Sequence

from ...algebra import forms, two_by_two
from ...algebra.fields.extension import Extension
from ...algebra.fields.places import Place
from ...algebra.two_by_two import Rows
from ...runtime.types import Stored
from ...surfaces.base_change import changed_surface
from ...surfaces.kinds import restore_surface
from ...surfaces.points import Point
from ...surfaces.surface import Surface
from ..changes import sign_change
from ..step import GeneralStep, Step, Term, bound_of, differentials, duals, first_fault, image, joined, parts_of
from . import traces
from .change_of_ring import changed_steps
from .words import sign_of


class SumStep(GeneralStep):
    """
    The sum of ``summands``. With none it is zero, and one without steps is a multiple of the identity.

    EXAMPLES:

    ``1 - pi`` kills just the rational points, so its degree is their number::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(polygen(GF(11))^5 + 1)
        sage: [step] = (1 - A.frobenius_endomorphism())._steps
        sage: sorted((term.weight, len(term.steps)) for term in step.summands)
        [(-1, 1), (1, 0)]
        sage: step.degree, A.frobenius_polynomial()(1)
        (80, 80)

    ALGORITHM:

    Images, duals and differentials add. The degree is found when it is asked for, from the traces of ``dual * self``
    and of its square; see :doc:`maps`.
    """

    kind = "sum"

    def __init__(self, domain: Surface, codomain: Surface, summands: Iterable[Term]) -> None:
        self.domain, self.codomain, self.summands = domain, codomain, tuple(summands)

    def terms(self) -> Sequence[Term]:
        return self.summands

    @cached_property
    def degree(self) -> int:
        if len(self.summands) > 1:
            return traces.degree([self])
        return sum(n**4 * prod(step.degree for step in steps) for n, steps, _ in self.summands)

    @cached_property
    def bound(self) -> int:
        # The root of the larger eigenvalue is a norm, so the triangle inequality holds.
        squares = [n * n * bound_of(steps) for n, steps, _ in self.summands]
        return sum(squares) if len(squares) == 1 else sum(isqrt(c - 1) + 1 for c in squares if c) ** 2

    @property
    def name(self) -> str | None:
        if any(term.steps for term in self.summands):
            return None
        return f"Multiplication by {self.summands[0].weight}" if self.summands else "Zero map"

    def image(self, extension: Extension, P: Point) -> Point:
        images = (image(steps, extension, P) for _, steps, _ in self.summands)
        return self.codomain.over(extension).combination((term.weight for term in self.summands), images)

    @cached_property
    def _dual(self) -> SumStep:
        dual = SumStep(self.codomain, self.domain, [Term(n, tuple(duals(steps))) for n, steps, _ in self.summands])
        dual._dual = self
        return dual

    def dual(self) -> SumStep:
        return self._dual

    @cached_property
    def _differentials(self) -> Rows:
        field = self.domain.field
        total = two_by_two.scalar(field.zero())
        for n, steps, _ in self.summands:
            rows = differentials(steps) if steps else two_by_two.scalar(field.one())
            total = [forms.plus(old, forms.scale(field(n), row)) for old, row in zip(total, rows)]
        return total

    def differentials(self) -> Rows:
        return self._differentials

    def changed_ring(self, place: Place) -> list[Step]:
        ends = changed_surface(self.domain, place), changed_surface(self.codomain, place)
        return [SumStep(*ends, [Term(n, tuple(changed_steps(steps, place))) for n, steps, _ in self.summands])]

    def formula_fault(self) -> str | None:
        for _, steps, _ in self.summands:
            if [*(step.domain for step in steps), self.codomain] != [self.domain, *(step.codomain for step in steps)]:
                return "a summand does not join the two surfaces"
        return first_fault(step for term in self.summands for step in term.steps)

    def _data(self) -> Stored:
        summands = [(n, [step.stored() for step in parts_of(steps)]) for n, steps, _ in self.summands]
        return {**self._ends(), "summands": summands}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        summands = [Term(n, tuple(map(Step.restore, steps))) for n, steps in data["summands"]]
        return cls(restore_surface(data["domain"]), restore_surface(data["codomain"]), summands)


def _summands(steps: Sequence[Step]) -> Sequence[Term]:
    if len(steps) == 1 and isinstance(steps[0], SumStep):
        return steps[0].summands
    sign = sign_of(steps[-1]) if steps else None
    return [Term(sign, tuple(steps[:-1])) if sign else Term(1, tuple(steps))]


def combination(domain: Surface, codomain: Surface, terms: Iterable[tuple[int, Sequence[Step]]]) -> list[Step]:
    """Return the steps of a sum of multiples of composites, with like terms collected."""
    weights: Counter[tuple[Step, ...]] = Counter()
    for n, steps in terms:
        for weight, word, _ in _summands(steps):
            weights[word] += int(n) * weight
    summands = [Term(n, word) for word, n in weights.items() if n]
    if len(summands) == 1 and abs(summands[0].weight) == 1:
        sign, word, _ = summands[0]
        return list(word) if word and sign == 1 else joined(word, [sign_change(codomain, sign)])
    return [SumStep(domain, codomain, summands)]
