"""
The walk on a superspecial graph, whose Frobenius is an integer.

There every homomorphism is rational, so invariants alone tell where an edge ends, and its map can wait.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable, Hashable, Iterator, Sequence

from ..construction.superspecial import Moduli
from ..morphisms.isogeny import DLIsogeny, onto_model
from ..runtime.types import Polynomial
from ..steps.models import in_model
from ..steps.routes import steps_by
from ..steps.step import Step, joined
from ..surfaces.surface import Surface
from ..torsion.kernel import Kernel
from .fans import fan_of
from .pending import PendingIsogeny
from .walk import Closure


@dataclass
class _Recipe:
    """What all the edges from one vertex for one prime share. An edge adds only the number of its kernel."""

    ell: int
    kernel: Callable[[int], Kernel]
    model: str
    way: Sequence[Step] = ()

    def __call__(self, index: int, target: Surface) -> list[Step]:
        return onto_model(joined(self.way, in_model(steps_by(self.kernel(index)), self.model)), target)


Proposal = tuple[_Recipe, int, Hashable]


class SuperspecialClosure(Closure):
    """The walk that keeps every kernel ``(Z/ell)^2``, from a surface whose Frobenius polynomial ``chi`` is scalar."""

    def __init__(self, start: Surface, limit: int, chi: Polynomial, model: str) -> None:
        super().__init__(start, limit, every_kernel=True)
        self._chi, self._model, self._moduli = chi, model, Moduli(start.field)
        self._numbers = {self._moduli.of(start): 0}

    def proposals(self, surface: Surface, ells: Sequence[int]) -> Iterator[Proposal]:
        for ell in ells:
            keys, kernel = fan_of(surface, ell, self._chi, self._moduli)
            recipe = _Recipe(ell, kernel, self._model)
            yield from ((recipe, index, key) for index, key in enumerate(keys))

    def _land(self, source: int, way: list[Step], found: Proposal) -> tuple[int, DLIsogeny] | None:
        (recipe, index, key), steps = found, None
        if key is None:
            steps = steps_by(recipe.kernel(index))
            key = self._moduli.of(steps[-1].codomain)
        number = self._numbers.get(key)
        if number is None:
            if len(self.surfaces) == self._limit:
                return None
            number = self._numbers[key] = len(self.surfaces)
            self.surfaces.append(in_model(steps or steps_by(recipe.kernel(index)), self._model)[-1].codomain)
            self.surfaces[number].known_frobenius = self._chi
        recipe = replace(recipe, way=way) if way else recipe
        return number, PendingIsogeny.between(self.surfaces[source], self.surfaces[number], recipe.ell, recipe, index)
