"""Products of two elliptic curves, Weil restrictions, and their points."""

from __future__ import annotations

from sage.misc.latex import latex

from ..algebra.fields.extension import Extension
from ..runtime.types import SageCurve, Scalar, UserInput
from ..surfaces import pairs
from ..surfaces.points import Point
from ..surfaces.product import Product
from .abelian_surface import AbelianSurface
from .point import SurfacePoint, group_of, is_point


class ProductPoint(SurfacePoint):
    """
    A point of an :class:`~sage_dl.EllipticProduct`. It unpacks as a pair of Sage's points, and equals that tuple.

    EXAMPLES::

        sage: from sage_dl import EllipticProduct
        sage: E = EllipticCurve([0, 1])
        sage: D = EllipticProduct(E, E)(E(0, 1), E(-1, 0))
        sage: P, Q = D + D; P, Q
        ((0 : -1 : 1), (0 : 1 : 0))
        sage: 6*D == 0
        True
    """

    _surface: Product

    def _parts(self) -> tuple[Scalar, ...]:
        return pairs.write(self._surface, self._point)

    def __len__(self) -> int:
        return 2

    def __add__(self, other: UserInput) -> SurfacePoint:
        return super().__add__(self.parent()(other) if isinstance(other, tuple) else other)

    __radd__ = __add__

    def __eq__(self, other: object) -> bool:
        return self._parts() == other if isinstance(other, tuple) and not is_point(other) else super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._parts())

    def _repr_(self) -> str:
        return repr(self._parts())

    def _latex_(self) -> str:
        return latex(self._parts())


class EllipticProduct(AbelianSurface):
    r"""
    The product of two elliptic curves, or the Weil restriction of one, as an :class:`AbelianSurface`.

    Call it as ``EllipticProduct(E1, E2)``, or as ``EllipticProduct(E, base=k)`` for a curve over a
    quadratic extension of ``k``. A point is a pair of points, one on each of the :meth:`factors`.

    EXAMPLES::

        sage: from sage_dl import EllipticProduct
        sage: E = EllipticCurve(GF(5), [1, 0])
        sage: A = EllipticProduct(E, E); A
        Product of Elliptic Curve defined by y^2 = x^3 + x over Finite Field of size 5
         and Elliptic Curve defined by y^2 = x^3 + x over Finite Field of size 5
        sage: (E(0, 0), E(0)) in A
        True

    A rational point of a Weil restriction is a point of `E` and its conjugate, and the first is enough::

        sage: K.<i> = QuadraticField(-1)
        sage: E = EllipticCurve([i, 1])
        sage: W = EllipticProduct(E, base=QQ); W
        Weil restriction to Rational Field of Elliptic Curve defined by y^2 = x^3 + i*x + 1 over ...
        sage: 2 * W(E(0, 1))
        ((-1/4 : 1/8*i - 1 : 1), (-1/4 : -1/8*i - 1 : 1))

    TESTS::

        sage: TestSuite(W).run()
    """

    Element = ProductPoint
    _surface: Product

    @staticmethod
    def __classcall_private__(  # type: ignore[override]
        cls: type, first: SageCurve, second: SageCurve = None, *, base: UserInput = None
    ) -> AbelianSurface:
        if (second is None) == (base is None):
            raise TypeError("give two elliptic curves, or one and the field base= of its Weil restriction")
        return group_of(pairs.product_of(first, second) if base is None else pairs.restriction_of(first, base))

    def __init__(self, first: SageCurve, second: SageCurve = None, *, base: UserInput = None) -> None:
        """Show the signature to ``?`` and to type checkers."""

    def factors(self) -> tuple[SageCurve, ...]:
        """
        Return the two elliptic curves. Those of a Weil restriction are conjugate over the quadratic extension.

        EXAMPLES::

            sage: from sage_dl import EllipticProduct
            sage: A = EllipticProduct(EllipticCurve([1, 0]), EllipticCurve([0, 1]))
            sage: [E.j_invariant() for E in A.factors()]
            [1728, 0]
        """
        return self._surface.factors

    def _read(self, value: UserInput) -> tuple[Extension, Point]:
        return pairs.read(self._surface, value)

    def _repr_(self) -> str:
        if self._surface.is_split:
            return "Product of {} and {}".format(*self.factors())
        return f"Weil restriction to {self.base_ring()} of {self.factors()[0]}"

    def _latex_(self) -> str:
        return r"\left({}\right) \times \left({}\right)".format(*map(latex, self.factors()))
