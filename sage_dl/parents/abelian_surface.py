"""The group of points of a surface, as a Sage parent."""

from __future__ import annotations

import operator
from itertools import islice, repeat
from typing import TYPE_CHECKING

from sage.categories.action import Action
from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.matrix.constructor import matrix
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..algebra.fields.exact import exact_field, is_finite
from ..algebra.fields.extension import Extension
from ..curves.model import Model
from ..runtime.arguments import positive_integer
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import Field, Polynomial, SageMatrix, Scalar, Stored, UserInput
from ..steps.general.frobenius import FrobeniusStep
from ..surfaces import pairs, points
from ..surfaces.frobenius import checked_frobenius
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.points import Point
from ..surfaces.random_points import random_points
from ..surfaces.surface import Surface
from ..surfaces.triples import ambiguous_embedding
from ..torsion.bases import DEFAULT_MAX_DEGREE, SymplecticBasis, symplectic_basis
from .point import SurfacePoint, group_of, locate

if TYPE_CHECKING:
    from ..morphisms.homset import SurfaceHomset
    from ..morphisms.isomorphism import Isomorphism
    from ..morphisms.surface_map import SurfaceMap
    from .theta_structure import ThetaStructure


def surface_of(source: UserInput) -> Surface:
    """Return the raw surface that any of the user's spellings stands for."""
    if isinstance(source, (Surface, AbelianSurface)):
        return source if isinstance(source, Surface) else source._surface
    if isinstance(source, (tuple, list)) and len(source) == 2 and any(map(pairs.is_elliptic_curve, source)):
        return pairs.product_of(*source)
    is_curve = hasattr(source, "hyperelliptic_polynomials") and not pairs.is_elliptic_curve(source)
    if is_curve or isinstance(source, Model) or hasattr(source, "curve"):
        return Jacobian.of(source)
    raise TypeError(
        f"expected a HyperellipticCurve of genus 2, its Jacobian, or a pair (E1, E2) of elliptic curves, not {source!r}"
    )


def finite_surface(source: UserInput, subject: str) -> Surface:
    surface = surface_of(source)
    if not is_finite(surface.field):
        raise NotImplementedError(f"{subject} is built for finite fields only, not for {surface.field}")
    return surface


def checked_basis(surface: Surface, N: UserInput, frobenius: UserInput, max_degree: UserInput) -> SymplecticBasis:
    N, max_degree = positive_integer("ell", N), positive_integer("max_degree", max_degree)
    return symplectic_basis(
        surface, N, None if frobenius is None else checked_frobenius(surface, frobenius), max_degree
    )


class _Multiplication(Action):
    """The action of the integers, for which Sage asks when the integer is its own."""

    def _act_(self, n: Scalar, P: SurfacePoint) -> SurfacePoint:
        return P.__mul__(n)


class AbelianSurface(Parent, metaclass=ClasscallMetaclass):
    r"""
    The group of points of a principally polarized abelian surface.

    Call it as ``AbelianSurface(X, *, frobenius=None)``.

    INPUT:

    - ``X`` -- a hyperelliptic curve of genus 2, its Jacobian, a group `J(L)` of its points,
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

    def __init__(self, base: Surface, extension: Extension) -> None:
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

    def _as_end(self) -> UserInput:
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

    def change_ring(self, field: Field) -> AbelianSurface:
        """
        Return the group of the points over a larger field.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1))
            sage: A.change_ring(GF(121)).cardinality() == 12^4
            True
        """
        uppers = list(Extension.embeddings(self.base_ring(), exact_field(field)))
        if not uppers:
            raise ValueError(f"{field} does not extend {self.base_ring()}")
        if len(uppers) > 1:
            raise ambiguous_embedding(self.base_ring(), field)
        group = group_of(self._origin, self._extension.then(uppers[0]))
        # Over the whole tower, a Weil restriction may list its factors in the other order.
        return group if group._surface == self._surface.over(uppers[0]) else group_of(self._surface, uppers[0])

    def frobenius_polynomial(self) -> Polynomial:
        """
        Return the characteristic polynomial of Frobenius over a finite field.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1)).frobenius_polynomial()
            x^4 + 22*x^2 + 121
        """
        surface = finite_surface(self, "counting points")
        if surface.known_frobenius is None and is_finite(self._origin.field):
            surface.known_frobenius = frobenius_polynomial(self._origin).adams_operator_on_roots(self._extension.degree)
        return frobenius_polynomial(surface)

    def cardinality(self) -> Scalar:
        """
        Return the number of points over a finite field.

        EXAMPLES::

            sage: from sage_dl import EllipticProduct
            sage: E = EllipticCurve(GF(49, "a"), [1, 3])
            sage: EllipticProduct(E, base=GF(7)).cardinality() == E.cardinality()
            True
        """
        return ZZ(self.frobenius_polynomial()(1))

    order = cardinality

    def frobenius_endomorphism(self) -> SurfaceMap:
        """
        Return the Frobenius endomorphism of the finite base field.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^5 + 1))
            sage: pi = A.frobenius_endomorphism()
            sage: pi.dual() * pi == 11, (1 - pi).degree() == A.cardinality()
            (True, True)
        """
        from ..morphisms.surface_map import from_steps

        return from_steps([FrobeniusStep(finite_surface(self, "Frobenius"))])

    def frobenius_matrix(self, N: UserInput, *, max_degree: int = DEFAULT_MAX_DEGREE) -> SageMatrix:
        r"""
        Return the matrix over `\ZZ/N\ZZ` whose rows are the images of ``torsion_basis(self, N)`` under Frobenius.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1))
            sage: A.frobenius_matrix(12)^2 == -11
            True
        """
        basis = checked_basis(finite_surface(self, "frobenius_matrix"), N, None, max_degree)
        return matrix(Zmod(basis.N), basis.frobenius_rows())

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

    def automorphisms(self) -> list[Isomorphism]:
        """
        Return the automorphisms over the base field that keep the polarization, the identity first.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([1, 1])
            sage: len(AbelianSurface((E, E)).automorphisms())
            8
        """
        from ..morphisms.isomorphism import automorphisms

        return automorphisms(self._surface)

    def _get_action_(self, other: UserInput, operation: UserInput, self_on_left: bool) -> Action | None:
        is_multiple = other is ZZ and operation is operator.mul
        return _Multiplication(ZZ, self, not self_on_left, operation) if is_multiple else None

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
