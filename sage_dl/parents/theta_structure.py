"""Theta coordinates of level 2, as the user gets them."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent
from sage.structure.sage_object import SageObject

from ..algebra.fields.adjoining import joined_field
from ..algebra.fields.extension import Extension
from ..construction import kummer_coordinates
from ..construction.theta import structure
from ..construction.theta.frames import apply, dual_basis
from ..construction.theta.structure import Matrix
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import Field, Form, Scalar, Stored, UserInput
from ..surfaces import points
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from ..surfaces.triples import ambiguous_embedding, common_field
from .abelian_surface import AbelianSurface
from .point import SurfacePoint, group_of, locate, wrap


def _read(coordinates: UserInput, base: Field) -> tuple[Field, Form]:
    entries = list(coordinates) if hasattr(coordinates, "__len__") else []
    if len(entries) != 4 or not all(isinstance(c, (Element, int)) for c in entries):
        raise TypeError(f"theta coordinates are four elements of a field, not {coordinates!r}")
    field = common_field(base, [parent(c) for c in entries if not isinstance(c, int)])
    if not any(map(field, entries)):
        raise ValueError("theta coordinates are projective, so they cannot all be zero")
    return field, tuple(map(field, entries))


class ThetaStructure(SageObject):
    r"""
    Theta coordinates of level 2 on a surface. :doc:`formulas` states the convention.

    It comes from :meth:`AbelianSurface.theta_structure`, or from a theta null point as
    ``ThetaStructure((a, b, c, d))``. Call it on a point to get that point's four coordinates.

    EXAMPLES::

        sage: from sage_dl import ThetaStructure
        sage: theta = ThetaStructure([GF(101)(c) for c in (1, 2, 5, 7)]); theta
        Theta structure with null point (1, 2, 5, 7) on Jacobian of ...
        sage: D = theta.surface().random_element()
        sage: theta.point(theta(D)) in (D, -D)
        True
    """

    def __init__(self, null_point: UserInput) -> None:
        field, null = _read(null_point, QQ)
        if field.characteristic() == 2:
            raise ValueError("the base field has characteristic 2, which is not supported")
        self._base, self._rows = structure.surface_with(field, null)
        self._extension = Extension.trivial(field)

    @cached_property
    def _embeddings(self) -> dict[Field, Extension]:
        """The embedding of the null point's field that was chosen in each field where coordinates were given out."""
        return {}

    @classmethod
    def _of(cls, base: Surface, known: tuple[Extension, Matrix] | None = None) -> ThetaStructure:
        made = cls.__new__(cls)
        made._base, (made._extension, made._rows) = base, known or structure.theta_matrix(base)
        return made

    def surface(self) -> AbelianSurface:
        """
        Return the surface. A null point fixes it only up to a quadratic twist, and a product on each factor.

        EXAMPLES::

            sage: from sage_dl import ThetaStructure
            sage: [E.j_invariant() for E in ThetaStructure((1, 2, 3, 6)).surface().factors()]
            [111284641/50625, 111284641/50625]
        """
        return group_of(self._base)

    def base_ring(self) -> Field:
        """
        Return the field of the null point, which extends that of the surface.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve(GF(7), [-1, 0])
            sage: AbelianSurface((E, E)).theta_structure().base_ring().order()
            49
        """
        return self._extension.field

    def null_point(self) -> tuple[Scalar, ...]:
        """
        Return the coordinates of zero.

        EXAMPLES::

            sage: from sage_dl import ThetaStructure
            sage: ThetaStructure((2, 4, 10, 14)).null_point()
            (1, 2, 5, 7)
        """
        return self(0)

    def __call__(self, D: UserInput) -> tuple[Scalar, ...]:
        """
        Return the theta coordinates of a point, with 1 as the first that is not zero.

        Their field holds those of the point and of the null point. The null point there is that of ``0*D``.

        EXAMPLES::

            sage: from sage_dl import ThetaStructure
            sage: theta = ThetaStructure((1, 2, 5, 7))
            sage: theta(theta.point((2, 1, 7, 5)))
            (1, 1/2, 7/2, 5/2)
        """
        extension, P = locate(self._base, D)
        upper, across = self._beside(extension)
        surface = self._base.over(self._extension)
        k = surface.over(upper).kummer(points.mapped(across.embed, P))
        return kummer_coordinates.normalized(apply(list(map(upper.embed_form, self._rows)), k))

    def _beside(self, extension: Extension) -> tuple[Extension, Extension]:
        """Return a field above that of the null point and that of a point; the latter if it holds the former."""
        own = self._extension
        fits = (upper for upper in Extension.embeddings(own.field, extension.field) if own.then(upper) == extension)
        upper = next(fits, None)
        upper, across = (upper, Extension.trivial(extension.field)) if upper else joined_field(own, extension)
        known = self._embeddings.setdefault(upper.field, upper)
        if known != upper and own.then(known) != extension.then(across):
            raise ambiguous_embedding(own.field, upper.field)
        return known, across

    def _towards(self, field: Field) -> Extension:
        """Return the embedding of the null point's field in that of given coordinates."""
        found = (
            [self._embeddings[field]]
            if field in self._embeddings
            else list(Extension.embeddings(self.base_ring(), field))
        )
        if len(found) > 1:
            raise ambiguous_embedding(self.base_ring(), field)
        if not found:
            raise ValueError(f"the coordinates lie in {field}, which does not extend {self.base_ring()}")
        return found[0]

    def point(self, coordinates: UserInput) -> SurfacePoint:
        """
        Return a point with these theta coordinates, over the extension that it needs.

        They fix it up to sign, and on a product up to a sign on each factor.

        EXAMPLES::

            sage: from sage_dl import ThetaStructure
            sage: theta = ThetaStructure((1, 2, 5, 7))
            sage: theta.point((1, -2, 5, -7)).order()
            2
            sage: theta.point((1, 1, 1, 2))
            Traceback (most recent call last):
            ...
            ValueError: (1, 1, 1, 2) is not on the Kummer surface of this theta structure
        """
        field, x = _read(coordinates, self.base_ring())
        upper = self._towards(field)
        k = apply(dual_basis(list(zip(*map(upper.embed_form, self._rows)))), x)
        lower = self._extension.then(upper)
        if isinstance(self._base, Product):
            found = kummer_coordinates.pair_with(self._base.over(self._extension), upper, k)
            found = found and (self._extension.then(found[0]), found[1])
        else:
            found = kummer_coordinates.class_with(Jacobian.of(self._base), lower, k)
        if found is None:
            raise ValueError(f"{coordinates} is not on the Kummer surface of this theta structure")
        with suppress(ValueError):
            return wrap(self._base, Extension.trivial(self._base.field), points.descend(*found))
        return wrap(self._base, *found)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ThetaStructure) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._base)

    def __reduce__(self) -> Stored:
        return _restore, (FORMAT_VERSION, self._base.stored(), self._extension.stored(), self._rows)

    def _repr_(self) -> str:
        return f"Theta structure with null point {self.null_point()} on {self.surface()}"


def _restore(version: int, *data: Stored) -> ThetaStructure:
    """Open a pickle. Stored files name this function, so it must stay here."""
    surface, extension, rows = opened(version, *data)
    base, extension = restore_surface(surface), Extension(*extension)
    if isinstance(base, Product) and not structure.is_theta_matrix(base.over(extension), rows):
        # The second release could store a Weil restriction's matrix for the other order of its factors.
        rows = structure.with_factors_swapped(rows)
    return ThetaStructure._of(base, (extension, rows))
