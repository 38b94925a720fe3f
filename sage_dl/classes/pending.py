"""An edge of a graph whose formulas are built when they are first used."""

from __future__ import annotations

from functools import cached_property
from typing import Callable, Sequence

from sage.categories.morphism import Morphism
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..morphisms.homset import SurfaceHomset, homset
from ..morphisms.isogeny import DLIsogeny
from ..parents.point import group_of
from ..runtime.types import Scalar
from ..steps.step import Step
from ..surfaces.surface import Surface

#: It gives the steps of the edge with this number, onto this very surface.
Maker = Callable[[int, Surface], Sequence[Step]]

_NO_HOMSET_YET = Parent()


class PendingIsogeny(DLIsogeny):
    """
    An ``(ell, ell)``-isogeny that knows its two ends, and how to make its steps.

    A homset costs more than finding the edge did, so even that waits until the graph hands the map out.
    """

    _generators, _is_quotient = None, True
    _ell: int
    _make: Maker
    _index: int

    @classmethod
    def between(cls, domain: Surface, target: Surface, ell: int, make: Maker, index: int) -> PendingIsogeny:
        made = cls.__new__(cls)
        made._set_parent(_NO_HOMSET_YET)
        made._domain, made._target, made._ell, made._make, made._index = domain, target, ell, make, index
        return made

    def parent(self) -> SurfaceHomset:
        if super().parent() is _NO_HOMSET_YET:
            Morphism.__init__(self, homset(group_of(self._domain), group_of(self._target)))
        return super().parent()

    @cached_property
    def _steps(self) -> tuple[Step, ...]:  # type: ignore[override]
        return tuple(self._make(self._index, self._target))

    @property
    def _invariants(self) -> tuple[int, int]:  # type: ignore[override]
        return self._ell, self._ell

    def ell(self) -> Scalar:
        return ZZ(self._ell)

    def degree(self) -> Scalar:
        return ZZ(self._ell**2)
