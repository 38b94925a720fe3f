"""What the points of every surface share, and their comparison across fields."""

from __future__ import annotations

import operator
from contextlib import suppress
from functools import reduce
from typing import TYPE_CHECKING, Any, Iterator, Sequence

from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.groups.generic import discrete_log
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.structure.dynamic_class import DynamicInheritComparisonMetaclass
from sage.structure.element import AdditiveGroupElement, coercion_model

from ..algebra.fields.extension import Extension
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import Field, Scalar, Stored, UserInput
from ..surfaces import orders, points, sage_points, triples
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..surfaces.triples import is_integer_zero

if TYPE_CHECKING:
    from .abelian_surface import AbelianSurface

_LARGEST_LOGARITHM_BITS = 44

# Sage would add this base through the parent, which a direct call of the class bypasses.
_FromCategory: Any = CommutativeAdditiveGroups().element_class


class SurfacePoint(AdditiveGroupElement, _FromCategory, metaclass=DynamicInheritComparisonMetaclass):
    """
    A point of an :class:`~sage_dl.AbelianSurface`.

    Points over different extensions of the base field add and compare, if Sage can join the fields.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: x = polygen(GF(101))
        sage: D = AbelianSurface(HyperellipticCurve(x^6 + 3*x + 1))(x^2, 1 + 52*x)
        sage: discrete_log(57*D, D, operation="+")
        57
    """

    def __init__(self, group: AbelianSurface, point: Point) -> None:
        AdditiveGroupElement.__init__(self, group)
        self._base, self._extension, self._surface, self._point = group._origin, group._extension, group._surface, point

    def _with(self, point: Point) -> SurfacePoint:
        return self.parent()._wrap(point)

    def is_zero(self) -> bool:
        """
        Say whether this is the zero point.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(QQ)
            sage: D = DivisorClass(HyperellipticCurve(x^5 + 1), x, 1)
            sage: D.is_zero(), (5*D).is_zero()
            (False, True)
        """
        return self._point is None

    def base_ring(self) -> Field:
        """
        Return the field over which the point is written.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(GF(7)); L.<s> = GF(49)
            sage: DivisorClass(HyperellipticCurve(x^5 + 3), x, sqrt(L(3))).base_ring()
            Finite Field in s of size 7^2
        """
        return self._extension.field

    def order(self) -> Scalar:
        """
        Return the order, which in characteristic 0 may be infinite.

        Over a finite field that is too large to count points, only an order up to a million or
        with no prime above 1000 is found, unless the surface was given ``frobenius=``.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(QQ)
            sage: DivisorClass(HyperellipticCurve(x^5 + 1), x, 1).order()
            5
            sage: DivisorClass(HyperellipticCurve(x^5 - x + 1), x, 1).order()
            +Infinity
        """
        order = orders.order(self._base, self._extension, self._point)
        return Infinity if order is None else ZZ(order)

    additive_order = order

    def weil_pairing(self, other: UserInput, N: UserInput) -> Scalar:
        """
        Return the Weil pairing with another point that ``N`` kills; see :func:`~sage_dl.weil_pairing`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: P1, P2, Q1, Q2 = AbelianSurface(polygen(GF(11))^6 + 1).torsion_basis(3)
            sage: P1.weil_pairing(P2, 3), P1.weil_pairing(Q1, 3).multiplicative_order()
            (1, 3)
        """
        from .torsion import weil_pairing

        return weil_pairing(self, other, N)

    def log(self, base: UserInput) -> Scalar:
        """
        Return the least ``n >= 0`` with ``n*base == self``, or raise ``ValueError``. The base must have finite order.

        The time grows like the root of the largest prime in that order, which may have up to 44 bits.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(GF(101))
            sage: D = AbelianSurface(x^6 + 3*x + 1)(x^2, 1 + 52*x)
            sage: (57*D).log(D)
            57
        """
        surface, extension, both = side_by_side(self, base)
        target, base = (wrap(surface, extension, P) for P in both)
        order = base.order()
        if order is Infinity:
            raise NotImplementedError("logarithms are built for a base of finite order only")
        if max(order.prime_divisors(), default=ZZ.one()).nbits() > _LARGEST_LOGARITHM_BITS:
            raise NotImplementedError(
                f"the order of the base, {order}, has a prime above the limit of {_LARGEST_LOGARITHM_BITS} bits"
            )
        with suppress(ValueError):
            n = discrete_log(target, base, order, operation="+") % order if target else ZZ.zero()
            if n * base == target:
                return n
        raise ValueError("the point is no multiple of the base")

    def _parts(self) -> tuple[Scalar, ...]:
        raise NotImplementedError

    def __getitem__(self, index: int) -> Scalar:
        return self._parts()[index]

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._parts())

    def __add__(self, other: UserInput) -> SurfacePoint:
        if not is_point(other):
            return self if is_integer_zero(other) else NotImplemented
        base, extension, (first, second) = side_by_side(self, other)
        return wrap(base, extension, base.over(extension).add(first, second))

    __radd__ = _add_ = __add__

    def __neg__(self) -> SurfacePoint:
        return self._with(self._surface.negate(self._point))

    _neg_ = __neg__

    def __sub__(self, other: UserInput) -> SurfacePoint:
        return -(-self + other)

    _sub_ = __sub__

    def __rsub__(self, other: UserInput) -> SurfacePoint:
        return -self + other

    def __mul__(self, n: UserInput) -> SurfacePoint:
        try:
            n = operator.index(n)
        except TypeError:
            return NotImplemented
        return self._with(self._surface.multiple(n, self._point))

    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return self._point is not None

    def __eq__(self, other: object) -> bool:
        if not is_point(other):
            return is_integer_zero(other) and self.is_zero()
        try:
            first, second = side_by_side(self, other)[2]
        except ValueError:
            return False
        return first == second

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # As in Sage, equal elements of different extension fields may hash apart.
        return hash(self._point or 0)

    def __reduce__(self) -> Stored:
        return _restore, (FORMAT_VERSION, self._base.stored(), self._extension.stored(), self._point)

    def __copy__(self) -> SurfacePoint:
        return self


def group_of(base: Surface, extension: Extension | None = None) -> AbelianSurface:
    """Return the group of the points of ``base`` over ``extension``, by default its rational points."""
    extension = extension or Extension.trivial(base.field)
    if extension not in base.groups:
        # The groups know their elements, so they are defined after this module.
        from .elliptic_product import EllipticProduct
        from .jacobian_group import JacobianGroup

        kind = JacobianGroup if isinstance(base, Jacobian) else EllipticProduct
        group = base.groups[extension] = kind.__new__(kind)
        group._start(base, extension)
    return base.groups[extension]


def wrap(base: Surface, extension: Extension, point: Point) -> SurfacePoint:
    """Return a raw point of ``base.over(extension)`` as an element, with no check."""
    return group_of(base, extension)._wrap(point)


def _restore(version: int, surface: Stored, extension: Stored, point: Point) -> SurfacePoint:
    """Open a pickle. Stored files name this function, so it must stay here."""
    surface, extension, point = opened(version, surface, extension, point)
    return wrap(restore_surface(surface), Extension(*extension), point)


def is_point(value: UserInput) -> bool:
    return isinstance(value, SurfacePoint) or sage_points.is_sage_point(value)


def _as_element(point: UserInput) -> SurfacePoint:
    if isinstance(point, SurfacePoint):
        return point
    base = Jacobian.of(point.parent().curve())
    return wrap(base, *triples.read(base, *sage_points.triple_of(point)))


def _move(point: SurfacePoint, surface: Surface) -> tuple[Extension, Point]:
    """Return ``point`` on ``surface``, which may be its own over a larger or smaller field."""
    if point._base == surface:
        return point._extension, point._point
    field = point._extension.field
    if surface.field.has_coerce_map_from(field):
        upwards = Extension(field, surface.field)
        if point._surface.over(upwards).has_equations_of(surface):
            return Extension.trivial(surface.field), points.embed(upwards, point._point)
    else:
        towers = [lower.then(point._extension) for lower in Extension.embeddings(surface.field, point._base.field)]
        found = towers or Extension.embeddings(surface.field, field)
        fits = [e for e in found if surface.over(e).has_equations_of(point._surface)]
        if len(fits) > 1:
            raise triples.ambiguous_embedding(surface.field, field)
        if fits:
            return fits[0], point._point
    own, other = group_of(point._base), group_of(surface)
    raise ValueError(f"the point belongs to another curve or surface: it is on {own}, not on {other}")


def locate(surface: Surface, point: UserInput) -> tuple[Extension, Point]:
    """Read any spelling of a point as a raw point on ``surface``, over an extension."""
    if is_point(point):
        return _move(_as_element(point), surface)
    if is_integer_zero(point):
        return Extension.trivial(surface.field), None
    return group_of(surface)._read(point)


def _join(first: Extension, second: Extension) -> Extension:
    """Return an extension that contains both."""
    if first == second or second.is_trivial:
        return first
    if first.is_trivial:
        return second
    try:
        field = coercion_model.common_parent(first.field, second.field)
    except TypeError:
        field = None
    if field is not None and field.is_field():
        joined = first.then(Extension(first.field, field))
        if joined == second.then(Extension(second.field, field)):
            return joined
    raise ValueError(f"the points lie over {first.field} and {second.field}; write them over one field")


def locate_all(surface: Surface, values: Sequence[UserInput]) -> tuple[Extension, list[Point]]:
    """Read several points as raw points over one extension."""
    located = [locate(surface, value) for value in values]
    common = reduce(_join, [extension for extension, _ in located], Extension.trivial(surface.field))
    return common, [
        points.embed(common if own.is_trivial else Extension(own.field, common.field), P) for own, P in located
    ]


def side_by_side(first: UserInput, second: UserInput) -> tuple[Surface, Extension, list[Point]]:
    """Return two elements or Sage points on one surface and over one field."""
    if not is_point(first) or not is_point(second):
        raise TypeError("expected points of an AbelianSurface or of a Sage Jacobian")
    first, second = _as_element(first), _as_element(second)
    if first.parent() is second.parent():
        return first._base, first._extension, [first._point, second._point]
    small, large = first._base, second._base
    if small.field is not large.field and small.field.has_coerce_map_from(large.field):
        small = large
    return (small, *locate_all(small, [first, second]))
