"""The closure of a surface over Q under the edges of a plan."""

from __future__ import annotations

from collections import defaultdict
from typing import Callable, Iterator

from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..morphisms.isogeny import DLIsogeny
from ..morphisms.surface_map import from_steps
from ..runtime.types import Scalar
from ..search.jacobians.jacobian_search import Found, JacobianSearch, kernel_invariants
from ..search.products.factors import factor_isogenies
from ..search.products.product_search import ProductSearch
from ..steps.models import in_model
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .graphs import Vertices
from .plan import Plan

Edge = tuple[int, int, DLIsogeny]


class Walk:
    """
    A breadth-first search from ``start``, whose twist by ``twist`` has the local ``factors``.

    It keeps one edge of each degree between two members. ``gaps`` says what it could not finish.
    """

    def __init__(self, start: Surface, factors: LocalFactors, twist: Scalar, plan: Plan, limit: int | None) -> None:
        self._factors, self._twist, self._plan, self._limit = factors, twist, plan, limit
        self._vertices = Vertices(start, limit)
        self._neighbours: dict[tuple[int, int], set[int]] = defaultdict(set)
        self.surfaces = self._vertices.surfaces
        self.edges: list[Edge] = []
        self.gaps: dict[str, None] = {}

    def run(self, count_one: Callable[[], object]) -> None:
        # The list grows as it is read.
        for source, surface in enumerate(self.surfaces):
            found = self._from_product(surface) if isinstance(surface, Product) else self._from_jacobian(source)
            for phi in found:
                self._add(source, phi)
            count_one()

    def _add(self, source: int, phi: DLIsogeny) -> None:
        landed = self._vertices.land(phi)
        if landed is None:
            self.gaps[f"the search stopped at max_members={self._limit}"] = None
            return
        (target, phi), degree = landed, int(phi.degree())
        if target != source and target not in self._neighbours[source, degree]:
            self._neighbours[source, degree].add(target)
            self._neighbours[target, degree].add(source)
            self.edges.append((source, target, phi))

    def _maps(self, found: Found, ell: int, two_step: bool) -> Iterator[DLIsogeny]:
        if found.height is not None:
            kind = "two-step" if two_step else "one-step"
            self.gaps[f"a {kind} isogeny for ell = {ell} was neither found nor ruled out"] = None
        for steps in found.isogenies:
            yield from_steps(in_model(steps, "minimal"), None, kernel_invariants(ell, two_step))

    def _from_jacobian(self, source: int) -> Iterator[DLIsogeny]:
        domain = Jacobian.of(self.surfaces[source])
        search = JacobianSearch(domain, Reductions(domain, self._factors, self._twist))
        for two_step, primes in ((False, self._plan.one_step), (True, self._plan.two_step)):
            for ell in primes:
                # The duals of the edges from different members have different kernels.
                known = len(self._neighbours[source, ell ** (4 if two_step else 2)])
                yield from self._maps(search.isogenies(ell, two_step, known=known), ell, two_step)

    def _from_product(self, product: Product) -> Iterator[DLIsogeny]:
        """A two-step isogeny from a product ends where a chain of the other edges does, so it is not searched."""
        for step in factor_isogenies(product) if product.radicand is None else ():
            yield from_steps(in_model([step], "minimal"))
        search = ProductSearch(product)
        for ell in self._plan.one_step:
            if ell == 2 or self._factors.determinants(ell):
                yield from self._maps(search.isogenies(ell, False), ell, False)
