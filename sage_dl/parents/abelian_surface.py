"""The group of points of a surface, as a Sage parent."""

from __future__ import annotations

from itertools import islice, repeat
from typing import TYPE_CHECKING, Iterator

from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from ..algebra.fields.exact import exact_field, is_finite
from ..algebra.fields.extension import Extension
from ..algebra.fields.places import Place
from ..runtime.randomness import reproducible
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import Field, SageCurve, Stored, UserInput
from ..surfaces import points
from ..surfaces.base_change import changed_surface
from ..surfaces.frobenius import checked_frobenius, remember
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.random_points import random_points
from ..surfaces.surface import Surface
from ..surfaces.triples import ambiguous_embedding
from .counting import Counting
from .groups import Groups
from .methods import Isogenies
from .multiples import Multiples
from .periods import Periods
from .point import SurfacePoint, group_of, locate
from .spellings import finite_surface
from .spellings import surface_of as surface_of

if TYPE_CHECKING:
    from ..morphisms.homset import SurfaceHomset
    from .theta_structure import ThetaStructure

_LONGEST_LIST = 10**7


class AbelianSurface(Isogenies, Counting, Groups, Periods, Multiples, Parent, metaclass=ClasscallMetaclass):
    r"""
    The group of points of a principally polarized abelian surface.

    Its other methods are those of :class:`~sage_dl.parents.methods.Isogenies`,
    :class:`~sage_dl.parents.counting.Counting`, :class:`~sage_dl.parents.groups.Groups` and
    :class:`~sage_dl.parents.periods.Periods`.

    INPUT:

    - ``X`` -- a hyperelliptic curve of genus 2, its Jacobian, a group `J(L)` of its points, a polynomial `f`
      for `y^2 = f`, a list ``[f, h]`` of polynomials or of their coefficients, lowest first, as in the LMFDB,
      a pair ``(E1, E2)`` of elliptic curves, or an :class:`EllipticProduct`

    - ``frobenius`` -- (optional; finite fields) the Frobenius polynomial, as in
      :func:`torsion_basis`, for a field that is too large to count points. It is checked.

    EXAMPLES:

    Points of a Jacobian come from Mumford's coordinates, or from points of the curve::

        sage: from sage_dl import AbelianSurface
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve(x^5 - x + 1)
        sage: A = AbelianSurface(C); A
        Jacobian of y^2 = x^5 - x + 1 over Rational Field
        sage: A(x^2 - x, 1) == A(C(0, 1)) + A(C(1, 1)) == A(C(0, 1), C(1, -1))
        True

    Those of a product are pairs::

        sage: E = EllipticCurve(GF(7), [1, 0])
        sage: B = AbelianSurface((E, E))
        sage: D = B(E(1, 3), 0); D.order()
        4
        sage: 2*D == (E(0, 0), E(0))
        True

    TESTS::

        sage: TestSuite(A).run(); TestSuite(B).run()
    """

    Element: type[SurfacePoint]
    _endomorphisms: SurfaceHomset | None = None

    @staticmethod
    def __classcall_private__(cls: type, X: UserInput, *, frobenius: UserInput = None) -> AbelianSurface:
        group = X if isinstance(X, AbelianSurface) else group_of(surface_of(X))
        if frobenius is not None:
            checked_frobenius(finite_surface(group, "frobenius="), frobenius)
        return group

    def __init__(self, X: UserInput, *, frobenius: UserInput = None) -> None:
        """Show the signature to ``?`` and to type checkers. The call above returns a surface's one group instead."""

    def _start(self, base: Surface, extension: Extension) -> None:
        self._origin, self._extension, self._surface = base, extension, base.over(extension)
        Parent.__init__(self, base=extension.field, category=CommutativeAdditiveGroups())

    @property
    def element_class(self) -> type[SurfacePoint]:
        # Elements already inherit from their category, so that they can be made without a parent at hand.
        return self.Element

    def _wrap(self, point: Point) -> SurfacePoint:
        element = self.Element.__new__(self.Element)
        SurfacePoint.__init__(element, self, point)
        return element

    def _read(self, value: UserInput) -> tuple[Extension, Point]:
        """Read the spellings that belong to this kind of surface."""
        raise NotImplementedError

    def _as_end(self) -> AbelianSurface | SageCurve:
        """Return what ``domain()`` and ``codomain()`` give for this surface."""
        return self

    def __call__(self, *value: UserInput) -> SurfacePoint:
        given = value[0] if len(value) == 1 else value or 0
        if isinstance(given, SurfacePoint) and given._base == self._origin and given._extension.is_trivial:
            return self._wrap(points.embed(self._extension, given._point))
        extension, point = locate(self._surface, given)
        try:
            return self._wrap(points.descend(extension, point))
        except ValueError:
            raise ValueError(
                f"the point is not rational over {self.base_ring()}; use change_ring({extension.field})"
            ) from None

    _element_constructor_ = __call__

    def __contains__(self, value: UserInput) -> bool:
        try:
            self(value)
        except (TypeError, ValueError):
            return False
        return True

    def zero(self) -> SurfacePoint:
        """
        Return the zero point.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(HyperellipticCurve(polygen(QQ)^5 + 1)).zero()
            <1, 0, 0>
        """
        return self._wrap(None)

    def _an_element_(self) -> SurfacePoint:
        return self.some_elements()[0]

    def some_elements(self) -> list[SurfacePoint]:
        """
        Return a few points, the same in every run.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(HyperellipticCurve(polygen(QQ)^5 + 1)).some_elements()
            [<x + 1, 0, 1>, <1, 0, 0>]
        """
        found = random_points(self._surface) if is_finite(self._surface.field) else self._surface.two_torsion()
        return [*map(self._wrap, islice(found, 4)), self.zero()]

    def random_element(self) -> SurfacePoint:
        """
        Return a nearly uniform random point over a finite field, from Sage's generator.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(25))^6 + 2))
            sage: A.cardinality() * A.random_element()
            <1, 0, 0>
        """
        surface = finite_surface(self, "random_element")
        return self._wrap(surface.combination(repeat(1, 2), random_points(surface, seeded=False)))

    def __iter__(self) -> Iterator[SurfacePoint]:
        """Yield the points over a finite field, in the same order in every run."""
        surface = finite_surface(self, "listing the points")
        size = self.cardinality()
        found: dict[Point, None] = {None: None}
        yield self.zero()
        for P in random_points(surface):
            subgroup, multiple = list(found), P
            while multiple not in found:
                for Q in subgroup:
                    found[R := surface.add(multiple, Q)] = None
                    yield self._wrap(R)
                multiple = surface.add(multiple, P)
            if len(found) == size:
                return

    def __len__(self) -> int:
        finite_surface(self, "listing the points")
        size = self.cardinality()
        if size > _LONGEST_LIST:
            raise ValueError(
                f"{size} points are above the limit of {_LONGEST_LIST} for a list; use cardinality() or a loop"
            )
        return int(size)

    def __bool__(self) -> bool:
        return True

    def quadratic_twist(self, d: UserInput = None) -> AbelianSurface:
        r"""
        Return the twist by `-1` that is isomorphic to this surface over the field of `\sqrt d`.

        That of `y^2 = f` is `y^2 = df`, and that of `y^2 + hy = f` is `y^2 = d(4f + h^2)`. On a product both factors
        are twisted. Over a finite field, ``d`` is by default no square.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(polygen(QQ)^5 + 1).quadratic_twist(-3)
            Jacobian of y^2 = -3*x^5 - 3 over Rational Field
        """
        surface, field = self._surface, self.base_ring()
        if d is None:
            if not is_finite(field):
                raise ValueError(f"over {field} there are many quadratic twists; give d")
            with reproducible():
                d = next(c for c in iter(field.random_element, None) if not c.is_square())
        if not isinstance(d, (Element, int)) or not (parent(d) is QQ or field.has_coerce_map_from(parent(d))):
            raise TypeError(f"d must be an element of {field}, not {d!r}")
        if not (d := field(d)):
            raise ValueError(f"d must not be zero in {field}")
        twist = surface.twisted(4 * d if isinstance(surface, Jacobian) and any(surface.h) else d)
        if (chi := remember(surface, surface.known_frobenius)) is not None:
            twist.known_frobenius = chi if d.is_square() else chi(-chi.parent().gen())
        return group_of(twist)

    def change_ring(self, field: Field) -> AbelianSurface:
        """
        Return the group of the points over a larger field, or over a residue field.

        The equations are kept. If they have bad reduction, that raises ``ValueError``.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1))
            sage: A.change_ring(GF(121)).cardinality() == 12^4
            True
            sage: AbelianSurface(polygen(QQ)^6 + 1).change_ring(GF(11)) == A
            True
        """
        uppers = list(Extension.embeddings(self.base_ring(), exact_field(field)))
        if not uppers:
            return group_of(changed_surface(self._surface, Place.of(self.base_ring(), field)))
        if len(uppers) > 1:
            raise ambiguous_embedding(self.base_ring(), field)
        group = group_of(self._origin, self._extension.then(uppers[0]))
        # Over the whole tower, a Weil restriction may list its factors in the other order.
        return group if group._surface == self._surface.over(uppers[0]) else group_of(self._surface, uppers[0])

    def theta_structure(self) -> ThetaStructure:
        """
        Return theta coordinates of level 2, over the extension that they need; see :class:`ThetaStructure`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1))
            sage: theta, D = A.theta_structure(), A.random_element()
            sage: theta.point(theta(D)) in (D, -D)
            True
        """
        from .theta_structure import ThetaStructure

        return ThetaStructure._of(self._surface)

    def _Hom_(self, other: UserInput, category: UserInput = None) -> SurfaceHomset:
        from ..morphisms.homset import homset

        if not isinstance(other, AbelianSurface):
            raise TypeError(f"{other} is no abelian surface")
        return homset(self, other)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AbelianSurface) and self._surface == other._surface

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._surface)

    def __reduce__(self) -> Stored:
        return _restore, (FORMAT_VERSION, self._origin.stored(), self._extension.stored())


def _restore(version: int, surface: Stored, extension: Stored) -> AbelianSurface:
    """Open a pickle. Stored files name this function, so it must stay here."""
    surface, extension = opened(version, surface, extension)
    return group_of(restore_surface(surface), Extension(*extension))
