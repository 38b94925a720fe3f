"""The isogeny graph of a surface: the walk that keeps every kernel."""

from __future__ import annotations

from typing import TYPE_CHECKING, Iterator, Sequence

from ..algebra.fields.exact import is_finite, is_number_field
from ..construction.dolgachev_lehavi.codomain import check_model_name
from ..parents.abelian_surface import AbelianSurface
from ..parents.point import group_of
from ..parents.spellings import surface_of
from ..runtime.arguments import checked_primes, positive_integer
from ..runtime.types import Polynomial, SageCurve, UserInput
from ..search.neighbours import isogenies
from ..surfaces.division_points import SMALLEST_FIELDS
from ..surfaces.frobenius import checked_frobenius
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_if_cheap, scalar_frobenius
from ..surfaces.surface import Surface
from ..torsion.scalar_torsion import scalar_of
from .superspecial import Proposal, SuperspecialClosure
from .walk import Closure, Exit, Known

if TYPE_CHECKING:
    from .digraph import IsogenyGraph


def as_vertex(surface: Surface) -> SageCurve | AbelianSurface:
    """Return what the user sees of a surface: its curve, or its product."""
    return surface.curve if isinstance(surface, Jacobian) else group_of(surface)


def _frobenius(start: Surface, primes: Sequence[int] | None, given: UserInput) -> Polynomial | None:
    """Return the polynomial that all vertices share, if their searches need it or it is a scalar's."""
    if not is_finite(start.field) or not primes:
        return None
    if given is not None:
        return checked_frobenius(start, given)
    # Over a large field, ell = 3 has a search that needs no count.
    is_needed = max(primes) > 3 or (max(primes) == 3 and start.field.order() < SMALLEST_FIELDS[3])
    return frobenius_if_cheap(start) if is_needed else start.known_frobenius or scalar_frobenius(start)


def isogeny_graph(
    J: UserInput,
    ells: UserInput = None,
    *,
    through_products: bool = False,
    two_step: bool | str = False,
    max_vertices: int = 100,
    progress: bool | None = None,
    **options: UserInput,
) -> IsogenyGraph:
    r"""
    Return the graph of the surfaces that chains of `(\ell, \ell)`-isogenies reach from ``J``.

    The vertices are numbered from 0, which is ``J``, and stand for isomorphism classes over
    the base field; ``G.get_vertex(v)`` is the curve or the :class:`EllipticProduct`. There is one
    edge for each kernel, labelled with its :class:`DLIsogeny`. That runs between the very
    models of its two vertices, so the edges of every path compose.

    The graph is **not an isogeny class**. Its ``complete`` proves that no vertex lacks an edge for
    these primes and this kind of kernel. Other primes, the other kind, and cyclic isogenies may lead further.

    INPUT:

    - ``J`` -- a surface over a finite field or `\QQ`, or a Jacobian over a number field, in any
      spelling that :class:`AbelianSurface` takes

    - ``ells`` -- a prime or a list of them; over `\QQ` it may be omitted, as in
      :func:`isogenies`

    - ``through_products`` -- (default: ``False``) whether products and Weil restrictions have
      their edges too. They always do if ``J`` itself is one; otherwise they are leaves.

    - ``max_vertices`` -- (default: 100) no more vertices than this are added

    - ``progress`` -- whether to show a bar; by default, on a terminal or in Jupyter

    - ``two_step`` -- (default: ``False``) if true, the edges are the two-step isogenies of
      :func:`isogenies` instead; if ``"both"``, they are those of both kinds

    - further keywords go to :func:`isogenies`

    OUTPUT: an :class:`~sage_dl.classes.digraph.IsogenyGraph`, which is a Sage ``DiGraph``

    EXAMPLES::

        sage: from sage_dl import isogeny_graph
        sage: x = polygen(QQ)
        sage: G = isogeny_graph(HyperellipticCurve(x^6 - x^4, x + 1), [3, 5]); G
        Isogeny graph for ell = 3, 5: Looped multi-digraph on 3 vertices
        sage: sorted((u, v, phi.ell()) for u, v, phi in G.edge_iterator())
        [(0, 1, 3), (0, 2, 3), (1, 0, 3), (2, 0, 3)]
        sage: G.complete
        True

    Through products, a superspecial graph is regular::

        sage: G = isogeny_graph(HyperellipticCurve(polygen(GF(11^2))^6 + 1), 2, through_products=True)
        sage: G.out_degree()
        [15, 15, 15, 15, 15]

    A graph that was cut short says so::

        sage: isogeny_graph(HyperellipticCurve(x^6 - x^4, x + 1), 3, max_vertices=1)
        Isogeny graph for ell = 3, cut short by max_vertices=1: Looped multi-digraph on 1 vertex
    """
    from .digraph import assemble

    start = surface_of(J)
    primes = None if ells is None else checked_primes(start.field, ells)
    limit = positive_integer("max_vertices", max_vertices)
    if not is_finite(start.field) and not is_number_field(start.field):
        raise NotImplementedError(
            "isogeny graphs are built over finite fields, Q and fields made with NumberField only, "
            f"not over {start.field}"
        )
    if isinstance(two_step, str) and two_step != "both":
        raise ValueError(f'two_step must be True, False or "both", not {two_step!r}')
    kinds = (False, True) if two_step == "both" else (bool(two_step),)
    through_products = bool(through_products) or not isinstance(start, Jacobian)

    chi = _frobenius(start, primes, options.get("frobenius"))
    if chi is not None:
        options["frobenius"] = chi
    reached = Closure(start, limit, every_kernel=True)
    if scalar_of(chi) and not two_step and set(options) <= {"frobenius", "model"}:
        model = options.get("model") or "conic"
        check_model_name(start.field, model)
        reached = SuperspecialClosure(start, limit, chi, model)

    def exits(surface: Surface, _: Known) -> Iterator[Exit | Proposal]:
        if not through_products and not isinstance(surface, Jacobian):
            return
        if isinstance(reached, SuperspecialClosure):
            yield from reached.proposals(surface, primes or ())
            return
        for kind in kinds:
            found = isogenies(surface, primes, two_step=kind, **options)
            yield from found if found.complete else [*found, "not proved complete"]

    reached.walk(exits, progress)
    name = "Isogeny graph for " + ("odd primes ell" if primes is None else "ell = " + ", ".join(map(str, primes)))
    name += f", in {'one step or two' if two_step == 'both' else 'two steps'}" * bool(two_step)
    name += ", through products" * through_products
    name = ", ".join([name, *[f"cut short by max_vertices={limit}"] * bool(reached.cut_short), *reached.gaps])
    unfinished = reached.cut_short.union(*reached.gaps.values())
    return assemble(reached.surfaces, reached.edges, name, unfinished)
