"""The integers act on points and on maps."""

from __future__ import annotations

import operator

from sage.categories.action import Action
from sage.rings.integer_ring import ZZ

from ..runtime.types import Scalar, UserInput


class _Multiplication(Action):
    def _act_(self, n: Scalar, element: UserInput) -> UserInput:
        return element.__rmul__(n)


class Multiples:
    """A parent whose elements have integer multiples. Sage asks it for that action when the integer is Sage's own."""

    def _get_action_(self, other: UserInput, operation: UserInput, self_on_left: bool) -> Action | None:
        is_multiple = other is ZZ and operation is operator.mul
        return _Multiplication(ZZ, self, not self_on_left, operation) if is_multiple else None
