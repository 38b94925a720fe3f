"""The one interface of principally polarized abelian surfaces."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property, reduce
from typing import Any, Callable, Hashable, Iterable, TypeVar

from ..algebra.fields.extension import Extension
from ..runtime.types import Field, Form, Polynomial, Scalar, Stored
from .points import NonzeroPoint, Point
from .quick import QuickLaw

AnySurface = TypeVar("AnySurface", bound="Surface")


class Surface(ABC):
    """A surface over ``field``, with the operations on its rational points. It is cheap to make, unlike Sage's."""

    field: Field

    #: The Frobenius polynomial over a finite field, once it is known. Isogenous surfaces hand it on.
    known_frobenius: Polynomial | None = None

    @abstractmethod
    def add(self, P: Point, Q: Point) -> Point: ...

    @abstractmethod
    def negate(self, P: Point) -> Point: ...

    @property
    @abstractmethod
    def quick(self) -> QuickLaw:
        """The group law for long loops."""

    def multiple(self, n: int, P: Point) -> Point:
        quick = self.quick
        return P if n == 1 else quick.write(quick.multiple(n, quick.read(P)))

    @abstractmethod
    def pairing(self, P: Point, Q: Point, n: int) -> Scalar:
        """Return the Weil pairing of two points that ``n`` kills."""

    @abstractmethod
    def over(self: AnySurface, extension: Extension) -> AnySurface:
        """Return the same equations over a larger field."""

    @abstractmethod
    def specialized(self, field: Field, function: Callable[[Scalar], Scalar]) -> Surface | None:
        """Return the image of the equations under a map to ``field``, or ``None`` if it is singular."""

    def has_equations_of(self, other: Surface) -> bool:
        """Say whether the two have the same points and maps, though they may list their factors in another order."""
        return self == other

    @abstractmethod
    def twisted(self: AnySurface, d: Scalar) -> AnySurface:
        """Return the quadratic twist by ``d`` of the working model."""

    @abstractmethod
    def twisted_point(self, root: Scalar, P: NonzeroPoint) -> NonzeroPoint:
        """Return a point's image on the twist by ``root^2``. Both lie over the field of ``root``."""

    @abstractmethod
    def random_point(self) -> Point:
        """Draw a point from Sage's generator. The field must be finite and not tiny; see ``random_points``."""

    @abstractmethod
    def kummer(self, P: Point) -> Form:
        """Return four projective coordinates that ``P`` shares with ``-P``."""

    @abstractmethod
    def affine_coordinates(self, P: Point) -> Form | None:
        """Return three even and two odd functions that fix a point, or ``None`` at their poles."""

    @abstractmethod
    def branch_polynomial(self) -> tuple[Extension, Polynomial]:
        """Return a field, and a squarefree polynomial over it that splits where the 2-torsion is rational."""

    @abstractmethod
    def two_torsion(self) -> list[NonzeroPoint]:
        """Return the rational points of order 2, in a fixed order."""

    @abstractmethod
    def invariants(self) -> Hashable:
        """Return a value on which isomorphic surfaces agree, and few others but their twists."""

    @abstractmethod
    def stored(self) -> Stored:
        """Return plain data for pickles."""

    @cached_property
    def groups(self) -> dict[Extension, Any]:
        """The Sage parents that were made of this surface, by the field of their points."""
        return {}

    @cached_property
    def lattices(self) -> dict[Surface | None, Any]:
        """The lattices of maps from this surface that were found, by their codomain; ``None`` is the geometric ring."""
        return {}

    def subtract(self, P: Point, Q: Point) -> Point:
        return self.add(P, self.negate(Q))

    def combination(self, weights: Iterable[int], points: Iterable[Point]) -> Point:
        quick = self.quick
        terms = (quick.multiple(int(weight), quick.read(P)) for weight, P in zip(weights, points) if weight)
        return quick.write(reduce(quick.add, terms, None))
