"""The isogeny class of a surface over Q."""

from __future__ import annotations

import heapq
import operator
import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, overload

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..endomorphisms.ranks import Frobenii
from ..local.rational_torsion import rational_torsion
from ..morphisms.surface_map import SurfaceMap, from_steps
from ..parents.abelian_surface import surface_of
from ..parents.elliptic_product import EllipticProduct
from ..runtime.arguments import checked_primes, positive_integer
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import SageCurve, SageMatrix, Stored, UserInput
from ..steps.changes import isomorphisms, sign_change, unfolded
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .graphs import as_vertex
from .plan_edges import walked
from .walk import Closure, Edge

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

    from .class_graph import ClassGraph

_MOST_PRINTED = 12
_COMPARED_PRIMES = 20


def _describe(surface: Surface) -> str:
    if not isinstance(surface, Product):
        return Jacobian.of(surface).equation()
    first, second = (str(list(E.a_invariants())) for E in surface.factors)
    field = surface.factors[0].base_ring()
    return f"the product {first} x {second}" if field is QQ else f"the Weil restriction of {first} from {field}"


def _typeset(surface: Surface) -> str:
    if isinstance(surface, Product):
        return str(latex(as_vertex(surface)))
    f, h = Jacobian.of(surface).polynomials()
    return "y^2" + (rf" + \left({latex(h)}\right) y" if h else "") + f" = {latex(f)}"


class IsogenyClass(SageObject, Sequence):
    """
    The sequence of surfaces that :func:`~sage_dl.isogeny_class` returns: first the curves, then the products.

    EXAMPLES::

        sage: from sage_dl import isogeny_class
        sage: x = polygen(QQ)
        sage: K = isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2))
        sage: len(K), K[1].genus()
        (2, 2)
        sage: loads(dumps(K)) == K
        True
    """

    def __init__(self, surfaces: Sequence[Surface], edges: Sequence[Edge], obstacle: str | None) -> None:
        self._surfaces, self._edges, self._obstacle = tuple(surfaces), tuple(edges), obstacle

    @property
    def complete(self) -> bool:
        """
        Whether it is proved that no principally polarized surface over `\\QQ` is missing.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 - x + 1)).complete
            True
        """
        return self._obstacle is None

    @property
    def obstacle(self) -> str | None:
        """
        A sentence that says why the class is not proved complete, or ``None`` if it is.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2), max_members=1).obstacle
            'The search stopped at max_members=1.'
        """
        return self._obstacle

    @property
    def curves(self) -> list[SageCurve]:
        """
        The curves whose Jacobians are members.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: C = HyperellipticCurve(x^5 - x + 1)
            sage: isogeny_class(C).curves == [C]
            True
        """
        return [as_vertex(surface) for surface in self._surfaces if isinstance(surface, Jacobian)]

    @property
    def products(self) -> list[EllipticProduct]:
        """
        The members that are products of elliptic curves, or Weil restrictions.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: [P] = isogeny_class(HyperellipticCurve(x^6 + 2*x^4 + 3*x^2 + 5)).products
            sage: sorted(E.a_invariants() for E in P.factors())
            [(0, -1, 0, 2, 3), (0, 0, 0, 7, 17)]
        """
        return [as_vertex(surface) for surface in self._surfaces if isinstance(surface, Product)]

    def __len__(self) -> int:
        return len(self._surfaces)

    def _position(self, i: UserInput) -> int:
        try:
            return range(len(self))[operator.index(i)]
        except TypeError:
            raise TypeError(f"a member is named by its number, not by {i!r}; index() finds that") from None
        except IndexError:
            raise IndexError(f"the class has {len(self)} members, so it has no member number {i}") from None

    @overload
    def __getitem__(self, i: int) -> SageCurve | EllipticProduct: ...

    @overload
    def __getitem__(self, i: slice) -> list[SageCurve | EllipticProduct]: ...

    def __getitem__(self, i: int | slice) -> SageCurve | EllipticProduct | list[SageCurve | EllipticProduct]:
        if isinstance(i, slice):
            return list(map(as_vertex, self._surfaces[i]))
        return as_vertex(self._surfaces[self._position(i)])

    def _find(self, surface: Surface) -> int | None:
        if surface.field is not QQ:
            return None
        return next((i for i, member in enumerate(self._surfaces) if any(isomorphisms(surface, member))), None)

    def index(self, B: UserInput) -> int:  # type: ignore[override]
        """
        Return the number of the member that is isomorphic to the surface ``B`` over `\\QQ`.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: K = isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2))
            sage: K.index(HyperellipticCurve(-2*x^5 + x^4 - 4*x^3 + 2*x^2 - 4*x + 2))
            1
            sage: K.index(HyperellipticCurve(x^5 - x + 1))
            Traceback (most recent call last):
            ...
            ValueError: no member of the class is isomorphic to Hyperelliptic Curve ...
        """
        found = self._find(surface_of(B))
        if found is None:
            caveat = "" if self.complete else "; the class is not proved complete"
            raise ValueError(f"no member of the class is isomorphic to {B}{caveat}")
        return found

    def __contains__(self, B: object) -> bool:
        try:
            surface = surface_of(B)
        except (TypeError, ValueError):
            return False
        if self._find(surface) is not None:
            return True
        if not self.complete and surface.field is QQ:
            polynomials = Frobenii(self._surfaces[0], surface).first(_COMPARED_PRIMES)
            if all(first == second for first, second in polynomials):
                warnings.warn(
                    "this surface is not among the members that were found, but its first Frobenius polynomials are "
                    "theirs, and the class is not proved complete; is_isogenous decides whether it belongs",
                    stacklevel=2,
                )
        return False

    def count(self, B: UserInput) -> int:
        """
        Return 1 if a member is isomorphic to ``B``, and otherwise 0.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^5 - x + 1)).count(HyperellipticCurve(4*x^5 - 4*x + 4))
            1
        """
        return int(B in self)

    @cached_property
    def _paths(self) -> list[dict[int, tuple[int, tuple[tuple[int, bool], ...]]]]:
        """For each two members, the least degree of a path, and its edges with whether each is taken backwards."""
        exits: list[list[tuple[int, int, tuple[int, bool]]]] = [[] for _ in self._surfaces]
        for number, (i, j, phi) in enumerate(self._edges):
            exits[i].append((j, int(phi.degree()), (number, False)))
            exits[j].append((i, int(phi.degree()), (number, True)))
        paths = []
        for start in range(len(self)):
            best: dict[int, tuple[int, tuple[tuple[int, bool], ...]]] = {}
            waiting: list[tuple[int, int, tuple[tuple[int, bool], ...], int]] = [(1, 0, (), start)]
            while waiting:
                degree, length, path, end = heapq.heappop(waiting)
                if end not in best:
                    best[end] = degree, path
                    for j, factor, edge in exits[end]:
                        heapq.heappush(waiting, (degree * factor, length + 1, (*path, edge), j))
            paths.append(best)
        return paths

    def matrix(self) -> SageMatrix:
        """
        Return the symmetric matrix of the least degrees of the paths of edges between the members.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^6 - x^4, x + 1)).matrix()
            [ 1  9  9]
            [ 9  1 81]
            [ 9 81  1]
        """
        return matrix(ZZ, [[row[j][0] for j in range(len(self))] for row in self._paths])

    def isogeny(self, i: UserInput, j: UserInput) -> SurfaceMap:
        """
        Return an isogeny from member ``i`` to member ``j``, of the degree that :meth:`matrix` gives.

        It runs between the very models of the class. For ``i = j`` it is the identity.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: K = isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2))
            sage: phi = K.isogeny(1, 0)
            sage: phi.degree(), phi.codomain_curve() == K[0], phi.verify()
            (4, True, True)
        """
        i, j = self._position(i), self._position(j)
        maps = (self._edges[n][2].dual() if back else self._edges[n][2] for n, back in self._paths[i][j][1])
        composite = next(maps, None) or from_steps([sign_change(self._surfaces[i], 1)])
        for phi in maps:
            composite = phi * composite
        return composite

    def torsion(self) -> list[tuple[int, ...]]:
        """
        Return the invariants of each member's rational torsion, as in ``torsion_subgroup().invariants()``.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^6 - x^4, x + 1)).torsion()
            [(3,), (3,), ()]
        """
        return [tuple(map(ZZ, rational_torsion(surface).orders[::-1])) for surface in self._surfaces]

    def graph(self) -> ClassGraph:
        """
        Return the graph of the class. Its edges are labelled with their degrees, and its plot shows them.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: G = isogeny_class(HyperellipticCurve(x^6 - x^4, x + 1)).graph()
            sage: G.edges(sort=True)
            [(0, 1, 9), (0, 2, 9), (1, 2, 81)]
        """
        from .class_graph import ClassGraph

        return ClassGraph._of(list(self), self._edges, self._heading())

    def plot(self, **options: UserInput) -> Graphics:
        """
        Draw the :meth:`graph` of the class, with the options of its ``plot``.

        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: isogeny_class(HyperellipticCurve(x^6 - x^4, x + 1)).plot()
            Graphics object consisting of ... graphics primitives
        """
        return self.graph().plot(**options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IsogenyClass) and (self._surfaces, self._obstacle) == (
            other._surfaces,
            other._obstacle,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._surfaces)

    def __reduce__(self) -> Stored:
        return _restore, (FORMAT_VERSION, [s.stored() for s in self._surfaces], self._edges, self._obstacle)

    def _heading(self) -> str:
        products = len(self.products)
        counts = ((len(self) - products, "curve"), (products, "product"))
        parts = " and ".join(f"{number} {noun}{'s' * (number != 1)}" for number, noun in counts if number)
        return f"Isogeny class over Q of {parts} ({'complete' if self.complete else 'not proved complete'})"

    def _repr_(self) -> str:
        lines = [self._heading(), *(f"  {i}: {_describe(s)}" for i, s in enumerate(self._surfaces[:_MOST_PRINTED]))]
        if len(self) > _MOST_PRINTED:
            lines.append(f"  and {len(self) - _MOST_PRINTED} more")
        return "\n".join(lines)

    def _latex_(self) -> str:
        r"""
        EXAMPLES::

            sage: from sage_dl import isogeny_class
            sage: x = polygen(QQ)
            sage: latex(isogeny_class(HyperellipticCurve(x^5 - x + 1)))
            \begin{array}{rl} & \text{Isogeny class over Q of 1 curve (complete)} \\ 0: & y^2 = x^{5} - x + 1
            \end{array}
        """
        rows = [rf"& \text{{{self._heading()}}}"]
        rows += [f"{i}: & {_typeset(surface)}" for i, surface in enumerate(self._surfaces[:_MOST_PRINTED])]
        rows += [rf"& \text{{and {len(self) - _MOST_PRINTED} more}}"] * (len(self) > _MOST_PRINTED)
        return r"\begin{array}{rl} " + r" \\ ".join(rows) + r" \end{array}"


def _restore(version: int, surfaces: Stored, edges: Sequence[Edge], obstacle: str | None) -> IsogenyClass:
    """Open a pickle. Stored files name this function, so it must stay here."""
    members = list(map(restore_surface, opened(version, *surfaces)))
    if version == 2 and any(unfolded(member)[1] for member in members):
        obstacle = obstacle or "The release that stored this class skipped the isogenies of a member's factors."
    return IsogenyClass(members, edges, obstacle)


def _curves_first(walk: Closure, gaps: Sequence[str]) -> IsogenyClass:
    order = sorted(range(len(walk.surfaces)), key=lambda old: isinstance(walk.surfaces[old], Product))
    new = {old: number for number, old in enumerate(order)}
    sentence = "; ".join(gaps)
    obstacle = f"{sentence[0].upper()}{sentence[1:]}." if gaps else None
    return IsogenyClass(
        [walk.surfaces[old] for old in order], [(new[i], new[j], phi) for i, j, phi in walk.edges], obstacle
    )


def isogeny_class(
    A: UserInput, *, ells: UserInput = None, max_members: int | None = None, progress: bool | None = None
) -> IsogenyClass:
    r"""
    Return the principally polarized surfaces over `\QQ` that are isogenous to ``A``, with the maps between them.

    The class is proved ``complete`` whatever the endomorphisms of ``A`` are, but for rare cases
    such as a number that cannot be factored. Then it holds what the primes ``ells`` reach, and
    its ``obstacle`` says why there may be more. ``A`` is a member on its own model.

    INPUT:

    - ``A`` -- a surface over `\QQ`, in any spelling that :class:`AbelianSurface` takes

    - ``ells`` -- the primes to follow if the class cannot be proved complete; if it can, it finds
      its own. The default is 2, 3, 5, 7.

    - ``max_members`` -- the search stops at this size. By default that is 100 if the class
      cannot be proved complete, and there is no limit if it can.

    - ``progress`` -- whether to show a bar; by default, on a terminal or in Jupyter

    OUTPUT: an :class:`~sage_dl.classes.isogeny_class.IsogenyClass`

    EXAMPLES::

        sage: from sage_dl import isogeny_class
        sage: x = polygen(QQ)
        sage: K = isogeny_class(HyperellipticCurve(x^5 + 3*x^4 + x^3 - 3*x^2 + 2)); K
        Isogeny class over Q of 2 curves (complete)
          0: y^2 = x^5 + 3*x^4 + x^3 - 3*x^2 + 2
          1: y^2 = ...
        sage: K.isogeny(0, 1)
        (2, 2)-isogeny from Jacobian of ... to Jacobian of ...
    """
    start = surface_of(A)
    if start.field is not QQ:
        raise NotImplementedError(
            f"isogeny classes are built over Q only, not over {start.field}; "
            "isogeny_graph follows the primes and the kind of kernel that you name over a finite field or a number "
            "field, and proves that it has every such edge, but not that those reach the whole class"
        )
    primes = None if ells is None else checked_primes(QQ, ells)
    limit = None if max_members is None else positive_integer("max_members", max_members)
    return _curves_first(*walked(start, primes, limit, progress))
