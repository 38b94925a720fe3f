"""The one breadth-first walk, up to isomorphism, behind isogeny classes and graphs."""

from __future__ import annotations

from collections import defaultdict
from typing import Callable, Hashable, Iterable, Iterator, Union

from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..morphisms.isogeny import DLIsogeny
from ..morphisms.surface_map import from_steps
from ..runtime.types import Scalar
from ..search.jacobians.jacobian_search import Found, JacobianSearch, kernel_invariants
from ..search.products.factors import factor_isogenies
from ..search.products.product_search import ProductSearch
from ..steps.changes import isomorphisms, unfolded
from ..steps.models import in_model
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .plan import Plan
from .progress import progress_bar

Edge = tuple[int, int, DLIsogeny]
#: An isogeny that leaves a surface, or a clause that says why some may be missing.
Exit = Union[DLIsogeny, str]
#: Given a degree, how many other surfaces are already joined to this one by an edge that is not cyclic.
Known = Callable[[int], int]
Exits = Callable[[Surface, Known], Iterable[Exit]]


def is_cyclic(phi: DLIsogeny) -> bool:
    """Say whether an edge fails to scale the polarization, as under real multiplication or on one elliptic factor."""
    return not all(step.level for step in phi._steps)


class Closure:
    """
    The ``surfaces`` that the edges of a plan reach from ``start``, one of each isomorphism class, and those ``edges``.

    It adds no more than ``limit`` surfaces; those that lost an edge to that are ``cut_short``. The plan's clauses are
    the keys of ``gaps``, each with the surfaces at which it was given. Without ``every_kernel``, one edge of
    each degree and kind is kept between two different surfaces, and it stands for its dual too. A plan never
    meets a Weil restriction that has split: it gets the plain product in its place.
    """

    def __init__(self, start: Surface, limit: int | None, every_kernel: bool = False) -> None:
        self.surfaces = [start]
        self.edges: list[Edge] = []
        self.gaps: dict[str, set[int]] = defaultdict(set)
        self.cut_short: set[int] = set()
        self._limit, self._every_kernel = limit, every_kernel
        self._by_invariants: dict[Hashable, list[int]] = defaultdict(list, {start.invariants(): [0]})
        self._neighbours: dict[tuple[int, int, bool], set[int]] = defaultdict(set)

    def walk(self, exits: Exits, progress: bool | None) -> Closure:
        with progress_bar("vertices" if self._every_kernel else "members", None, progress) as count_one:
            # The list grows as it is read.
            for source, surface in enumerate(self.surfaces):
                plain, way = unfolded(surface)
                for found in exits(plain, self._known_at(source)):
                    if isinstance(found, str):
                        self.gaps[found].add(source)
                    elif landed := self._land(found * from_steps(way) if way else found):
                        self._add(source, *landed)
                    else:
                        self.cut_short.add(source)
                count_one()
        return self

    def _known_at(self, source: int) -> Known:
        return lambda degree: len(self._neighbours[source, degree, False])

    def _land(self, phi: DLIsogeny) -> tuple[int, DLIsogeny] | None:
        """Return the number of the codomain's class and the map onto its model, or ``None`` if there is no room."""
        alike = self._by_invariants[phi._target.invariants()]
        for number in alike:
            for change in isomorphisms(phi._target, self.surfaces[number]):
                return number, from_steps([change]) * phi
        if len(self.surfaces) == self._limit:
            return None
        alike.append(len(self.surfaces))
        self.surfaces.append(phi._target)
        return alike[-1], phi

    def _add(self, source: int, target: int, phi: DLIsogeny) -> None:
        if not self._every_kernel:
            kind = int(phi.degree()), is_cyclic(phi)
            if target == source or target in self._neighbours[(source, *kind)]:
                return
            self._neighbours[(source, *kind)].add(target)
            self._neighbours[(target, *kind)].add(source)
        self.edges.append((source, target, phi))


class Walk:
    """The closure of ``start``, whose twist by ``twist`` has the local ``factors``, under a plan over Q."""

    def __init__(self, start: Surface, factors: LocalFactors, twist: Scalar, plan: Plan, limit: int | None) -> None:
        self._factors, self._twist, self._plan, self._limit = factors, twist, plan, limit
        self._closure = Closure(start, limit)
        self.surfaces, self.edges, self.gaps = self._closure.surfaces, self._closure.edges, self._closure.gaps

    def run(self, count_one: Callable[[], object]) -> None:
        if self._closure.walk(self.exits, False).cut_short:
            self.gaps[f"the search stopped at max_members={self._limit}"] = set()

    def exits(self, surface: Surface, known: Known) -> Iterator[Exit]:
        if isinstance(surface, Product):
            return self._from_product(surface)
        return self._from_jacobian(Jacobian.of(surface), known)

    def _maps(self, found: Found, ell: int, two_step: bool) -> Iterator[Exit]:
        if found.height is not None:
            yield f"a {'two' if two_step else 'one'}-step isogeny for ell = {ell} was neither found nor ruled out"
        for steps in found.isogenies:
            yield from_steps(in_model(steps, "minimal"), None, kernel_invariants(ell, two_step))

    def _from_jacobian(self, domain: Jacobian, known: Known) -> Iterator[Exit]:
        search = JacobianSearch(domain, Reductions(domain, self._factors, self._twist))
        for two_step, primes in ((False, self._plan.one_step), (True, self._plan.two_step)):
            for ell in primes:
                # The duals of the edges from different members have different kernels.
                found = search.isogenies(ell, two_step, known=known(ell ** (4 if two_step else 2)))
                yield from self._maps(found, ell, two_step)

    def _from_product(self, product: Product) -> Iterator[Exit]:
        """A two-step isogeny from a product ends where a chain of the other edges does, so it is not searched."""
        for step in factor_isogenies(product) if product.radicand is None else ():
            yield from_steps(in_model([step], "minimal"))
        search = ProductSearch(product)
        for ell in self._plan.one_step:
            if ell == 2 or self._factors.determinants(ell):
                yield from self._maps(search.isogenies(ell, False), ell, False)
