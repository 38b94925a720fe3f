"""The edges that a plan asks for, from each member of an isogeny class over Q."""

from __future__ import annotations

from itertools import chain
from typing import Iterator, Sequence

from ..local.local_factors import LocalFactors
from ..local.reductions import Reductions
from ..morphisms.isogeny import DLIsogeny
from ..morphisms.surface_map import from_steps
from ..runtime.types import Scalar
from ..search.jacobians.dieulefait import two_step_primes
from ..search.jacobians.findings import Findings, kernel_invariants
from ..search.jacobians.jacobian_search import JacobianSearch
from ..search.products.factors import factor_isogenies, isogeny_degree
from ..search.products.product_search import ProductSearch
from ..search.small_models import reduced, shared_factors
from ..steps.changes import unfolded
from ..steps.models import in_model
from ..steps.step import Step, joined
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .cyclic import CyclicEdges
from .plan import Plan, class_primes, plan_for_product, plans_for
from .walk import Closure, Exit, Known

_USUAL_LIMIT = 100
# From this prime on, periods find a two-step isogeny sooner than its lifted kernel does.
_TWO_STEPS_BY_PERIODS = 11


class Member:
    """A surface, seen on a ``small`` model. The first member has the ``factors`` that all share, for this ``twist``."""

    factors: LocalFactors
    twist: Scalar

    def __init__(self, surface: Surface, first: Member | None = None) -> None:
        self.surface = surface
        # The others were made minimal when they were found.
        self.small, self._changes = reduced(surface) if first is None else (surface, [])
        self.factors, self.twist = shared_factors(self.small) if first is None else (first.factors, first.twist)

    def edge(self, steps: list[Step], invariants: tuple[int, ...] | None = None, is_minimal: bool = False) -> Exit:
        """Return the map from the surface itself onto a minimal model, given the steps from the small model."""
        return from_steps(joined(self._changes, steps if is_minimal else in_model(steps, "minimal")), None, invariants)

    def edges(self, found: Findings, ell: int, two_step: bool) -> Iterator[Exit]:
        if found.height is not None:
            yield f"a {'two' if two_step else 'one'}-step isogeny for ell = {ell} was neither found nor ruled out"
        yield from (self.edge(steps, kernel_invariants(ell, two_step)) for steps in found.isogenies)


class PlanEdges:
    """The exits of the walk that starts from ``first`` and follows ``plan``."""

    def __init__(self, first: Member, plan: Plan) -> None:
        self._first, self._plan = first, plan
        #: A product over Q whose factors' isogenies were followed. The proofs for split classes need one.
        self.product: Product | None = None
        self._cyclic = None
        if plan.real_field is not None:
            lines = [2, *two_step_primes(first.factors)]
            self._cyclic = CyclicEdges(first.factors, first.twist, plan.real_field, lines)

    def __call__(self, surface: Surface, known: Known) -> Iterator[Exit]:
        member = self._first if surface == self._first.surface else Member(surface, self._first)
        if self._cyclic is not None:
            found = self._cyclic.along_lines(member.small)
            for steps in chain(found, self._cyclic.to_components(member.small) if member is self._first else ()):
                yield steps if isinstance(steps, str) else member.edge(list(steps), is_minimal=True)
        if isinstance(member.small, Product):
            yield from self._from_product(member, member.small)
        else:
            yield from self._from_jacobian(member, Jacobian.of(member.small), known)

    def _primes(self, surface: Surface) -> set[int]:
        """Return the primes at which the plan needs the one-step edges of this member."""
        degree = self._plan.is_square and isinstance(surface, Product) and surface.is_split and isogeny_degree(surface)
        return {*self._plan.one_step, *(class_primes(-4 * degree) if degree else ())}

    def _one_step(self, surface: Surface) -> list[int]:
        return sorted(self._primes(surface).union(() if self.product else self._plan.towards_product))

    def is_detour(self, phi: DLIsogeny) -> bool:
        """Say whether an edge served only to meet a product. Without those, the graph does not depend on the start."""
        ell = next((ell for ell in self._plan.towards_product if phi.degree() == ell * ell), None)
        return ell is not None and all(ell not in self._primes(end) for end in (phi._domain, phi._target))

    def _from_jacobian(self, member: Member, domain: Jacobian, known: Known) -> Iterator[Exit]:
        search = JacobianSearch(domain, Reductions(domain, member.factors, member.twist), _TWO_STEPS_BY_PERIODS)
        # The duals of the edges from different members have different kernels.
        for ell in self._one_step(domain):
            if ell in self._plan.through_lines:
                yield from member.edges(search.through_lines(ell, known(ell**2)), ell, False)
            else:
                yield from member.edges(search.isogenies(ell, False, known=known(ell**2)), ell, False)
        for ell in self._plan.two_step:
            if ell == 2 or not (self._cyclic and self._cyclic.replace_two_steps(domain, ell)):
                yield from member.edges(search.isogenies(ell, True, known=known(ell**4)), ell, True)

    def _from_product(self, member: Member, product: Product) -> Iterator[Exit]:
        """A two-step isogeny from a product ends where a chain of the other edges does, so it is not searched."""
        if product.is_split:
            yield from (member.edge([step]) for step in factor_isogenies(product))
            self.product = product
        search = ProductSearch(product)
        for ell in self._one_step(product):
            if ell == 2 or member.factors.determinants(ell):
                yield from member.edges(search.isogenies(ell, False), ell, False)


def walked(
    start: Surface, ells: Sequence[int] | None, limit: int | None, progress: bool | None
) -> tuple[Closure, list[str]]:
    """Return the members that a plan reaches, and the clauses that say why there may be more; none if it is proved."""
    first = Member(unfolded(start)[0])

    def walk_by(plan: Plan) -> tuple[Closure, list[str]] | None:
        edges, most = PlanEdges(first, plan), limit or (_USUAL_LIMIT if plan.obstacle else None)
        walk = Closure(start, most).walk(edges, progress)
        if plan.is_square and edges.product and not isogeny_degree(edges.product):
            return walk_by(plan_for_product(edges.product, first.factors))
        if edges.product and not walk.cut_short and not walk.gaps:
            walk.edges = [edge for edge in walk.edges if not edges.is_detour(edge[2])]
        gaps = [*filter(None, [plan.obstacle]), *walk.gaps]
        gaps += [f"the search stopped at max_members={most}"] * bool(walk.cut_short)
        return None if plan.needs_product and not edges.product and not gaps else (walk, gaps)

    return next(filter(None, map(walk_by, plans_for(first.small, first.factors, ells))))
