"""
Products of two elliptic curves, and Weil restrictions, as one kind of surface.

Both are an elliptic curve over an algebra of rank 2: over ``k x k``, or over ``k[w]/(w^2 - d)``. An element of
the algebra is a *pair* of coordinates in ``k``, so a base change leaves the data as it is, even where it makes
``d`` a square. A nonzero point is three pairs ``(X, Y, Z)``, with ``Z = 1`` on a factor where it is finite and
``X = Y = Z = 0`` on one where it is zero.

Points and steps are written in pairs, so no square root of ``d`` enters them. The order of the two factors does need
one. It is chosen once, in ``splitting``, and is part of the surface's identity; every base change carries it along.
A tower and its composite may choose differently, so whatever is written on the factors goes up one field at a time.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any, Callable, Hashable, NamedTuple, Sequence

from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ..algebra import forms
from ..algebra.core import conversions, faster_scalars
from ..algebra.fields.exact import roots, sort_key, square_root
from ..algebra.fields.extension import Extension
from ..algebra.fields.quadratic import Quadratic
from ..curves import cubics, curve_points
from ..runtime.types import Field, Form, Polynomial, SageCurve, Scalar, Stored
from . import elliptic, points
from .elliptic import EllipticPoint
from .points import NonzeroPoint, Point
from .quick import QuickLaw
from .surface import Surface

Pair = Form


class Splitting(NamedTuple):
    """A field over which a surface is a product, and the image there of ``w``; ``None`` for ``k x k``."""

    extension: Extension
    root: Scalar

    @classmethod
    def of(cls, extension: Extension) -> Splitting:
        """Return the splitting of the Weil restrictions along an extension of degree 2, or of products."""
        if extension.is_trivial:
            return cls(extension, None)
        _, middle, _ = extension.minimal_polynomial
        return cls(extension, extension.generator + extension.embed(middle / 2))

    def values(self, pair: Pair) -> Form:
        """Return the values of a pair on the two factors."""
        c0, c1 = self.extension.embed_form(pair)
        return (c0, c1) if self.root is None else (c0 + self.root * c1, c0 - self.root * c1)

    def pair(self, values: Form) -> Pair:
        """Return the pair with these values; ``ValueError`` if they are not conjugate."""
        first, second = values
        if self.root is not None:
            first, second = (first + second) / 2, (first - second) / (self.root + self.root)
        return self.extension.descend_form((first, second))

    def conjugate(self, form: Form) -> Form:
        """Return the values on the second factor of a Weil restriction, from those on the first."""
        coordinates, twice_root = self.extension.coordinates, self.root + self.root
        return tuple(
            [c - self.extension.embed(coordinates(c)[1] / coordinates(self.root)[1]) * twice_root for c in form]
        )

    def components(self, P: Point) -> list[EllipticPoint]:
        if P is None:
            return [None, None]
        return [(x, y) if z else None for x, y, z in zip(*map(self.values, P))]

    def point(self, components: Sequence[EllipticPoint]) -> Point:
        if not any(components):
            return None
        zero, one = self.extension.field.zero(), self.extension.field.one()
        return tuple(map(self.pair, zip(*((*P, one) if P else (zero, zero, zero) for P in components))))

    def point_over(self, upper: Extension, components: Sequence[EllipticPoint]) -> tuple[Extension, Point]:
        """Return the point with these components over an extension of the factors' field, after its own field."""
        above = Splitting(Extension.trivial(upper.field), self.root and upper.embed(self.root))
        return self.extension.then(upper), above.point(components)

    def over(self, extension: Extension) -> tuple[Splitting, Extension]:
        """Return the splitting after a base change, and the embedding of this one's field in that one's."""
        upper, across = extension.compositum(self.extension)
        return Splitting(upper, None if self.root is None else across.embed(self.root)), across


class Product(Surface):
    """
    The elliptic curve ``Y^2 = X^3 + a2 X^2 + a4 X + a6`` over an algebra of rank 2, with ``cubic = (a6, a4, a2)``.

    The user's ordinate is ``y = Y - (a1 X + a3)/2``, with ``h = (a3, a1)``. The ``radicand`` is ``d``, or ``None``.
    """

    def __init__(
        self,
        field: Field,
        cubic: Sequence[Pair],
        h: Sequence[Pair] | None,
        radicand: Scalar,
        splitting: Callable[[], Splitting],
    ) -> None:
        self.field = field
        self.cubic = tuple(map(tuple, cubic))
        self.h = ((field.zero(),) * 2,) * 2 if h is None else tuple(map(tuple, h))
        self.radicand = radicand
        self._make_splitting = splitting
        self._extended: dict[Extension, Product] = {}

    @classmethod
    def from_factors(cls, splitting: Splitting, equations: Sequence[Form], hs: Sequence[Form] | None = None) -> Product:
        """Return the surface with these two factors over ``splitting``."""
        extension, root = splitting
        cubic, h = list(map(splitting.pair, zip(*equations))), hs and list(map(splitting.pair, zip(*hs)))
        radicand = None if root is None else extension.descend(root * root)
        return cls(extension.base, cubic, h, radicand, lambda: splitting)

    @classmethod
    def restore(cls, field: Field, cubic: Form, h: Form, radicand: Scalar, extension: Stored, root: Scalar) -> Product:
        return cls(field, cubic, h, radicand, lambda: Splitting(Extension(*extension), root))

    def stored(self) -> Stored:
        extension, root = self.splitting
        return "product", self.field, self.cubic, self.h, self.radicand, extension.stored(), root

    def has_equations_of(self, other: Surface) -> bool:
        return (
            isinstance(other, Product)
            and self.field == other.field
            and (self.cubic, self.h, self.radicand) == (other.cubic, other.h, other.radicand)
        )

    @cached_property
    def _has_least_root(self) -> bool:
        """Which of the two square roots gives the first factor, in a form that needs no common field."""
        return self.radicand is None or sort_key(self.splitting.root) < sort_key(-self.splitting.root)

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Product):
            return self is other
        return self.has_equations_of(other) and self._has_least_root == other._has_least_root

    def __hash__(self) -> int:
        return hash(self.cubic)

    @cached_property
    def splitting(self) -> Splitting:
        """The field and the order in which the user sees the factors."""
        return self._make_splitting()

    @cached_property
    def cubics(self) -> list[Form]:
        """The two factors, over the field of ``splitting``."""
        return list(zip(*map(self.splitting.values, self.cubic)))

    @cached_property
    def hs(self) -> list[Form]:
        return list(zip(*map(self.splitting.values, self.h)))

    @cached_property
    def factors(self) -> tuple[SageCurve, ...]:
        """The two factors as Sage's curves."""
        field = self.splitting.extension.field
        return tuple(EllipticCurve(field, cubics.a_invariants(*equation)) for equation in zip(self.cubics, self.hs))

    def over(self, extension: Extension) -> Product:
        if extension.is_trivial:
            return self
        if extension not in self._extended:
            cubic, h = ([extension.embed_form(pair) for pair in pairs] for pairs in (self.cubic, self.h))
            radicand = None if self.radicand is None else extension.embed(self.radicand)
            extended = Product(extension.field, cubic, h, radicand, lambda: self.splitting.over(extension)[0])
            self._extended[extension] = extended
        return self._extended[extension]

    def specialized(self, field: Field, function: Callable[[Scalar], Scalar]) -> Product | None:
        cubic, h = ([[function(c) for c in pair] for pair in pairs] for pairs in (self.cubic, self.h))
        radicand = None if self.radicand is None else function(self.radicand)

        def splitting() -> Splitting:
            if not self.is_split:
                return Splitting(*Extension.with_square_root(radicand))
            return Splitting(Extension.trivial(field), radicand and function(self.splitting.root))

        image = Product(field, cubic, h, radicand, splitting)
        is_smooth = (radicand is None or radicand) and all(map(cubics.discriminant, image._working_cubics))
        return image if is_smooth else None

    def twisted(self, d: Scalar) -> Product:
        cubic = [forms.scale(d ** (3 - i), pair) for i, pair in enumerate(self.cubic)]
        return Product(self.field, cubic, None, self.radicand, lambda: self.splitting)

    def twisted_point(self, root: Scalar, P: NonzeroPoint) -> NonzeroPoint:
        return forms.scale(root**2, P[0]), forms.scale(root**3, P[1]), P[2]

    @property
    def one(self) -> Pair:
        return self.field.one(), self.field(self.radicand is None)

    def times(self, p: Pair, q: Pair) -> Pair:
        if self.radicand is None:
            return p[0] * q[0], p[1] * q[1]
        return p[0] * q[0] + p[1] * q[1] * self.radicand, p[0] * q[1] + p[1] * q[0]

    def conjugate(self, p: Pair) -> Pair:
        """Swap the values on the two factors."""
        return (p[1], p[0]) if self.radicand is None else (p[0], -p[1])

    def norm(self, p: Pair) -> Scalar:
        return self.times(p, self.conjugate(p))[0]

    def inverse(self, p: Pair) -> Pair:
        return forms.scale(~self.norm(p), self.conjugate(p))

    # The group law runs on the factors if they lie over the base field, and else on one curve over Quadratic.
    # Its results are pairs, so any square root serves it, and that spares it the making of a field.

    @cached_property
    def _own_splitting(self) -> Splitting | None:
        root = None if self.radicand is None else square_root(self.radicand)
        return None if root is None and self.radicand is not None else Splitting(Extension.trivial(self.field), root)

    @property
    def is_split(self) -> bool:
        """Whether the factors lie over the base field."""
        return self._own_splitting is not None

    def _quadratic(self, pair: Pair) -> Quadratic:
        return Quadratic(pair[0], pair[1], self.radicand)

    @cached_property
    def _working_cubics(self) -> list[Form]:
        own = self._own_splitting
        return list(zip(*map(own.values, self.cubic))) if own else [tuple(map(self._quadratic, self.cubic))]

    def _parts(self, P: Point) -> list[EllipticPoint]:
        if self._own_splitting:
            return self._own_splitting.components(P)
        return [None if P is None else (self._quadratic(P[0]), self._quadratic(P[1]))]

    def _point(self, parts: Sequence[EllipticPoint]) -> Point:
        if self._own_splitting:
            return self._own_splitting.point(parts)
        return None if parts[0] is None else (*((c.u, c.v) for c in parts[0]), self.one)

    def add(self, P: Point, Q: Point) -> Point:
        return self._point(list(map(elliptic.add, self._working_cubics, self._parts(P), self._parts(Q))))

    def negate(self, P: Point) -> Point:
        return P and (P[0], forms.negate(P[1]), P[2])

    @cached_property
    def _conversions(self) -> tuple[Callable[[Form], Form], Callable[[Form], Form]]:
        core = faster_scalars(self.field)
        if self.is_split or not core:
            return conversions(core)
        (d,) = core.scalars([self.radicand])
        return (
            lambda form: tuple([Quadratic(core.scalar(c.u), core.scalar(c.v), d) for c in form]),
            lambda form: tuple([self._quadratic(core.elements((c.u, c.v))) for c in form]),
        )

    @cached_property
    def _quick_cubics(self) -> list[Form]:
        return list(map(self._conversions[0], self._working_cubics))

    @cached_property
    def quick(self) -> QuickLaw:
        """Here a point is the tuple of its parts."""
        (inward, outward), equations = self._conversions, self._quick_cubics

        def add(P: Any, Q: Any) -> Any:
            parts = tuple(map(elliptic.add, equations, P, Q)) if P and Q else P or Q
            return parts if parts and any(parts) else None

        def negate(P: Any) -> Any:
            return P and tuple(map(elliptic.negate, P))

        def read(P: Point) -> Any:
            return P and tuple([part and inward(part) for part in self._parts(P)])

        return QuickLaw(
            self.field, add, negate, read, lambda P: P and self._point([part and outward(part) for part in P])
        )

    def pairing(self, P: Point, Q: Point, n: int) -> Scalar:
        if P is None or Q is None:
            return self.field.one()
        inward, outward = self._conversions
        (one,) = inward([self.field.one() if self.is_split else self._quadratic(self.one)])
        parts = zip(self._quick_cubics, self.quick.read(P) or (), self.quick.read(Q) or ())
        first, *second = outward([elliptic.pairing(cubic, R, S, int(n), one) for cubic, R, S in parts])
        return first * second[0] if second else first.norm()

    def random_point(self) -> Point:
        if self.is_split:
            return self._point([curve_points.random_point((*c, self.field.one())) for c in self._working_cubics])
        extension = self.splitting.extension
        P = self.over(extension).random_point()
        return points.descend(extension, self.over(extension).add(P, P and points.frobenius_image(extension, P)))

    def kummer(self, P: Point) -> Form:
        """Return ``(1 : X1 : X2 : X1 X2)``. The factors must lie over the base field."""
        one = self.field.one()
        first, second = ((one, Q[0]) if Q else (one - one, one) for Q in self.splitting.components(P))
        return tuple([u * v for v in second for u in first])

    def affine_coordinates(self, P: Point) -> Form | None:
        """Return the pair ``X`` and its norm, and the user's pair ``y``."""
        if P is None or not self.norm(P[2]):
            return None
        h = forms.plus(self.h[0], self.times(self.h[1], P[0]))
        return *P[0], self.norm(P[0]), *(Y - c / 2 for Y, c in zip(P[1], h))

    def branch_polynomial(self) -> tuple[Extension, Polynomial]:
        first, second = map(cubics.polynomial, self.cubics)
        return self.splitting.extension, first.lcm(second)

    def two_torsion(self) -> list[NonzeroPoint]:
        found = []
        for components in product(*([None, *((e, e - e) for e in roots(cubics.polynomial(c)))] for c in self.cubics)):
            # On a Weil restriction, only conjugate components make a rational point.
            with suppress(ValueError):
                found.append(self.splitting.point(components))
        return [P for P in found if P is not None]

    def invariants(self) -> Hashable:
        first, second = map(cubics.j_invariant, self.cubics)
        return self.is_split, *self.splitting.extension.descend_form((first + second, first * second))
