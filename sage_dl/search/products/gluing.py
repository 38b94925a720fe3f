"""
The rational graphs in the ``ell``-torsion of a product over Q, and their quotients.

Each graph that is stable modulo one prime is refuted, or its linear system is solved ``p``-adically and reconstructed.
"""

from __future__ import annotations

from typing import Callable, Sequence

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...construction.elliptic_maps import EllipticMap
from ...construction.gluing.jets import Values, all_rows, jets_from
from ...local.lifting import rising_heights
from ...local.order import Prime, order_of
from ...runtime.types import Form, Scalar
from ...steps.changes import unfolding
from ...steps.descent import descended
from ...steps.matrix import MatrixStep
from ...steps.routes import gluing_by_jets, gluing_by_relation
from ...steps.step import Step
from ...surfaces import elliptic
from ...surfaces.jacobian import Jacobian
from ...surfaces.product import Product
from .gluing_sieve import GraphSieve, coordinate_bits, half_plane
from .product_torsion import Graph, LiftedTorsion, ReducedTorsion, Vector, lifting_prime

# The time grows as the cube of ell.
_LARGEST_GLUED = 200


def _prime(p: int) -> Prime:
    return order_of(QQ).primes_above(p)[0]


def _rows(torsion: LiftedTorsion, graph: Graph, vectors: Sequence[Vector]) -> list[Form]:
    """Return the system over ``Z_p`` for the jets, or at ``ell = 2`` for the relation between the abscissae."""
    pairs, m = [(torsion.point(0, v), torsion.point(1, graph(v))) for v in vectors], torsion.ell // 2
    if torsion.ell == 2:
        rows: list[Form] = [(torsion.ring(1), e, f, e * f) for (e, _), (f, _) in pairs]
    else:
        values = [[Values.at(cubic, P, m) for cubic, P in zip(torsion.cubics, pair)] for pair in pairs]
        rows = all_rows(torsion.ring, values, m)
    return [part for row in rows for part in zip(*(c.coordinates() for c in row))]


def _solution(torsion: LiftedTorsion, graph: Graph) -> list[Scalar]:
    """Return integers, not all divisible by ``p``, that solve the system modulo the power of ``p``."""
    vectors = half_plane(torsion.ell)
    for rows in (_rows(torsion, graph, vectors[:count]) for count in (torsion.ell + 1, None)):
        width = len(rows[0])
        whole = pari.matrix(len(rows), width, [c for row in rows for c in row])
        chosen, pivots = (whole * pari.Mod(1, torsion.p)).matindexrank()
        if len(pivots) == width - 1:
            (free,) = set(range(width)) - {int(j) - 1 for j in pivots}
            system = whole * (1 + pari(f"O({torsion.p}^{torsion.ring.precision})"))
            column = pari.vecextract(system, chosen, [free + 1])[0]
            solution = list(map(ZZ, pari.vecextract(system, chosen, pivots).matsolve(-column).lift()))
            return [*solution[:free], ZZ.one(), *solution[free:]]
    raise ArithmeticError("the theta function of a valid kernel was not found; please report this input")


def _swapped_places(ell: int) -> list[tuple[int, int]]:
    """Return the pairs of unknowns that trade places with the factors."""
    m = ell // 2
    return (
        [(1, 2)] if ell == 2 else [*((i, m + i) for i in range(m)), *((2 * m + i, 3 * m + 1 + i) for i in range(m + 1))]
    )


def _global_solution(domain: Product, torsion: LiftedTorsion, graph: Graph, height: int) -> Form | None:
    """Return the solution over the factors' field. On a Weil restriction it is conjugate on the two factors."""
    residues = _solution(torsion, graph)
    places = [] if torsion.root is None else _swapped_places(torsion.ell)
    over_root = (1 / (torsion.root or torsion.ring(1))).coordinates()[0]
    for i, j in places:
        residues[i], residues[j] = residues[i] + residues[j], (residues[i] - residues[j]) * over_root
    unit = next(c for c in residues if c % torsion.p).inverse_mod(ZZ(torsion.ring.modulus))
    rational = _prime(torsion.p).reconstruct([c * unit for c in residues], height)
    if rational is None:
        return None
    solution = list(domain.splitting.extension.embed_form(rational))
    for i, j in places:
        solution[i], solution[j] = domain.splitting.values((rational[i] / 2, rational[j] / 2))
    return solution


def over_the_factors(domain: Product, make: Callable[[Product], Step]) -> Step:
    """Return the step over Q that ``make`` gives on the plain product, over the field of the factors."""
    quadratic = domain.splitting.extension
    if quadratic.is_trivial:
        return make(domain)
    unfold = unfolding(domain.over(quadratic))
    return descended(domain, quadratic, [unfold, make(unfold.codomain)])[0]


class _Gluings:
    """The quotients by the graphs between two bases."""

    def __init__(self, reduced: ReducedTorsion) -> None:
        self._reduced, self._domain, self._ell = reduced, reduced.domain, reduced.ell
        self._lifts: dict[int, LiftedTorsion] = {}

    def _kills(self, step: Step, graph: Graph) -> bool:
        """Reduction is injective on the torsion, so it tells the diamonds apart."""
        assert isinstance(step, MatrixStep)
        reduced = self._reduced
        rows = [[f.over(reduced.reduction) for f in row if f] for row in step.entries]
        return all(
            f.image(reduced.on_factor(0, v)) == elliptic.negate(g.image(reduced.on_factor(1, graph(v))))
            for f, g in rows
            for v in ((1, 0), (0, 1))
        )

    def _step(self, graph: Graph, solution: Form) -> Step:
        def make(plain: Product) -> Step:
            if self._ell == 2:
                return gluing_by_relation(plain, solution)
            return gluing_by_jets(plain, self._ell, jets_from(plain, solution), lambda step: self._kills(step, graph))

        return over_the_factors(self._domain, make)

    def quotients(self, graph: Graph, height: int) -> list[Step]:
        """Return the certified quotients by a graph and by its negative; none if it is not rational of this height."""
        for bits in rising_heights(height):
            if bits not in self._lifts:
                self._lifts[bits] = LiftedTorsion(self._reduced, _prime(self._reduced.prime.p).precision(bits))
            solution = _global_solution(self._domain, self._lifts[bits], graph, bits)
            if solution is None:
                continue
            steps = [self._step(graph, solution)]
            if self._ell > 2:
                # Negating one factor negates the derivatives across the factors.
                steps.append(self._step(-graph, [-c if i >= self._ell - 1 else c for i, c in enumerate(solution)]))
            if not any(step.fault() for step in steps):
                return steps
        return []


def _keeping_kernels(reduced: ReducedTorsion, graphs: list[Graph], maps: Sequence[EllipticMap]) -> list[Graph]:
    """Return the graphs that take the kernel of the dual of the first map to that of the second."""
    first, second = (f.over(reduced.reduction) for f in maps)
    line = next(v for v in half_plane(reduced.ell) if first.dual_image(reduced.on_factor(0, v)) is None)
    return [graph for graph in graphs if second.dual_image(reduced.on_factor(1, graph(line))) is None]


def gluings(
    domain: Product, ell: int, height: int | None, after: Sequence[EllipticMap] = ()
) -> tuple[list[Step], int | None]:
    """
    Return the quotients by rational graphs, and the height up to which no other exists; ``None`` if none does at all.

    With two isogenies onto the factors as ``after``, only the graphs that meet the kernel of their dual count.
    """
    prime = lifting_prime(domain, ell)
    if prime is None:
        return [], None
    if ell > _LARGEST_GLUED:
        raise NotImplementedError(
            f"the factors seem congruent modulo {ell}, and gluings over Q are searched for ell up to {_LARGEST_GLUED}"
        )
    reduced = ReducedTorsion(domain, ell, prime)
    # A graph is rational if its negative is.
    graphs = [graph for graph in reduced.stable_graphs() if graph <= -graph]
    if after:
        graphs = _keeping_kernels(reduced, graphs, after)
    if graphs:
        graphs = list(filter(GraphSieve(reduced).may_be_rational, graphs))
    if height is None or ell == 2:
        height = 32 * ell * coordinate_bits(domain, ell)
    search = _Gluings(reduced)
    found = [search.quotients(graph, height) for graph in graphs]
    steps = [step for own in found for step in own]
    # The normalized curve determines the kernel.
    curves = [step.codomain.F for step in steps if isinstance(step.codomain, Jacobian)]
    if len(set(curves)) < len(curves):
        raise ArithmeticError("two kernels gave one isogeny; please report this input")
    return steps, None if all(found) else height
