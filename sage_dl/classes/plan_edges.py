"""The edges that a plan asks for, from each member of an isogeny class over Q."""

from __future__ import annotations

from typing import Iterator

from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..morphisms.surface_map import from_steps
from ..runtime.types import Scalar
from ..search.jacobians.findings import Findings, kernel_invariants
from ..search.jacobians.jacobian_search import JacobianSearch
from ..search.products.factors import factor_isogenies
from ..search.products.product_search import ProductSearch
from ..search.small_models import reduced, shared_factors
from ..steps.models import in_model
from ..steps.step import Step, joined
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .plan import Plan
from .walk import Exit, Known


class Member:
    """A surface, seen on a ``small`` model. The first member has the ``factors`` that all share, for this ``twist``."""

    factors: LocalFactors
    twist: Scalar

    def __init__(self, surface: Surface, first: Member | None = None) -> None:
        self.surface = surface
        # The others were made minimal when they were found.
        self.small, self._changes = reduced(surface) if first is None else (surface, [])
        self.factors, self.twist = shared_factors(self.small) if first is None else (first.factors, first.twist)

    def edge(self, steps: list[Step], invariants: tuple[int, ...] | None = None) -> Exit:
        """Return the map from the surface itself onto a minimal model, given the steps from the small model."""
        return from_steps(joined(self._changes, in_model(steps, "minimal")), None, invariants)

    def edges(self, found: Findings, ell: int, two_step: bool) -> Iterator[Exit]:
        if found.height is not None:
            yield f"a {'two' if two_step else 'one'}-step isogeny for ell = {ell} was neither found nor ruled out"
        yield from (self.edge(steps, kernel_invariants(ell, two_step)) for steps in found.isogenies)


class PlanEdges:
    """The exits of the walk that starts from ``first`` and follows ``plan``."""

    def __init__(self, first: Member, plan: Plan) -> None:
        self._first, self._plan = first, plan
        #: Whether the isogenies of two elliptic factors over Q were followed. The proofs for split classes need that.
        self.followed_factors = False

    def __call__(self, surface: Surface, known: Known) -> Iterator[Exit]:
        member = self._first if surface == self._first.surface else Member(surface, self._first)
        if isinstance(member.small, Product):
            return self._from_product(member, member.small)
        return self._from_jacobian(member, Jacobian.of(member.small), known)

    def _from_jacobian(self, member: Member, domain: Jacobian, known: Known) -> Iterator[Exit]:
        search = JacobianSearch(domain, Reductions(domain, member.factors, member.twist))
        for two_step, primes in ((False, self._plan.one_step), (True, self._plan.two_step)):
            for ell in primes:
                # The duals of the edges from different members have different kernels.
                found = search.isogenies(ell, two_step, known=known(ell ** (4 if two_step else 2)))
                yield from member.edges(found, ell, two_step)

    def _from_product(self, member: Member, product: Product) -> Iterator[Exit]:
        """A two-step isogeny from a product ends where a chain of the other edges does, so it is not searched."""
        if product.is_split:
            yield from (member.edge([step]) for step in factor_isogenies(product))
            self.followed_factors = True
        search = ProductSearch(product)
        for ell in self._plan.one_step:
            if ell == 2 or member.factors.determinants(ell):
                yield from member.edges(search.isogenies(ell, False), ell, False)
