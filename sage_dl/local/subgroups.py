"""The subgroups modulo ``p`` that may be reductions of rational ones."""

from __future__ import annotations

from itertools import chain
from math import gcd
from random import Random
from typing import Iterable, Iterator, Sequence

from ..algebra.fields.extension import Extension
from ..curves.model import Model
from ..surfaces import group_law
from ..surfaces.group_law import Divisor, Effective
from ..surfaces.points import frobenius_image

# So many random points are drawn for each unit of the exponent.
_DRAWS = 8


class Subgroup:
    """A subgroup that Frobenius keeps, by independent ``generators`` of these odd ``orders``."""

    def __init__(
        self, model: Model, extension: Extension, generators: Sequence[Effective], orders: Sequence[int]
    ) -> None:
        self.model = model
        self.extension = extension
        self.F = model.over(extension).F
        self.generators = tuple(generators)
        self.orders = tuple(orders)
        self.exponent = max(orders)

    def elements(self) -> Iterator[Effective]:
        """Yield the nonzero elements, up to sign."""
        span: list[Divisor] = [None]
        for generator, order in zip(self.generators, self.orders):
            coset, half = span, []
            for _ in range(order // 2):
                moved: list[Divisor] = []
                for D in coset:
                    moved.append(total := group_law.add(self.F, D, generator))
                    assert total is not None
                    yield total
                coset = moved
                half += moved
            span = [*span, *half, *map(group_law.negate, half)]

    def generating_elements(self) -> Iterator[Effective]:
        """Yield, up to sign, the generators of a cyclic group."""
        return (D for k, D in enumerate(self.elements(), 1) if gcd(k, self.exponent) == 1)

    def _random_elements(self) -> Iterator[Effective]:
        random, D = Random(0), None
        for _ in range(_DRAWS * self.exponent):
            for generator, order in zip(self.generators, self.orders):
                D = group_law.add(self.F, D, group_law.multiple(self.F, random.randrange(order), generator))
            if D is not None:
                yield D

    def _orbits(self, elements: Iterable[Effective]) -> Iterator[tuple[Effective, int]]:
        seen: set[Divisor] = set()
        for D in elements:
            length = 0
            while D not in seen:
                seen.update((D, group_law.negate(D)))
                D, length = frobenius_image(self.extension, D), length + 1
            if length:
                yield D, length

    def orbits(self) -> Iterator[tuple[Effective, int]]:
        """Yield one element of each orbit of Frobenius on :meth:`elements`, and the length of that orbit."""
        return self._orbits(self.elements())

    def sample(self) -> Iterator[Effective]:
        """Yield elements of different orbits: seeded random ones, whose orbits are long, then the rest of a plane."""
        rest = self.elements() if len(self.generators) <= 2 else ()
        return (D for D, _ in self._orbits(chain(self._random_elements(), rest)))
