"""The map on points: by the fast path in general position, and else by the plain one."""

from __future__ import annotations

from functools import cached_property

from ...algebra.fields.extension import Extension
from ...algebra.forms import SpecialPosition
from ...curves.change_of_model import ChangeOfModel
from ...surfaces import group_law
from ...surfaces.group_law import Divisor, Effective
from . import fast
from .evaluation import Evaluation
from .fast.evaluation import FastEvaluation
from .quotient import Quotient


class PointMap:
    """The map of ``quotient`` on points over ``extension``, followed by ``change``."""

    def __init__(self, quotient: Quotient, extension: Extension, change: ChangeOfModel) -> None:
        self._quotient, self._extension, self._change = quotient, extension, change

    @cached_property
    def fast(self) -> FastEvaluation | None:
        if not fast.supports(self._extension.field):
            return None
        try:
            return FastEvaluation(self._quotient, self._extension, self._change)
        except SpecialPosition:
            return None

    @cached_property
    def _evaluation(self) -> Evaluation:
        return Evaluation(self._quotient, self._extension)

    def plain(self, D: Effective) -> Divisor:
        return group_law.transport(self._change.over(self._extension), self._evaluation(D))

    def __call__(self, D: Effective) -> Divisor:
        if self.fast is not None:
            try:
                return self.fast(D)
            except SpecialPosition:
                pass
        return self.plain(D)
