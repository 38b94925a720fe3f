"""Points of a genus 2 Jacobian that add correctly on every model."""

from __future__ import annotations

from sage.misc.latex import latex

from ..construction import kummer_coordinates
from ..runtime.types import Polynomial, SageCurve, SagePoint, Scalar, UserInput
from ..surfaces import sage_points, triples
from ..surfaces.jacobian import Jacobian
from .point import SurfacePoint, group_of, locate
from .spellings import surface_of


class DivisorClass(SurfacePoint):
    r"""
    A point of the Jacobian of a genus 2 curve `y^2 + hy = f`.

    The point is the class `[P + Q - D_\infty]`, where `P + Q` is cut out by `a(x) = 0`
    and `y = b(x)`. It is an element of an :class:`AbelianSurface`, and unpacks as ``(a, b)``.

    INPUT:

    - ``C`` -- a Jacobian, in any spelling that :class:`AbelianSurface` takes

    - ``a``, ``b`` -- polynomials over the base field or an extension, with
      `\deg a \le 2`. Where `\deg a < 2` on a sextic, the top coefficients of the cubic
      ``b`` say which points at infinity are meant. A Sage point may stand for both.

    - ``d`` -- (optional) the third entry of Smith's triple `\langle a, b, d \rangle`:
      `\deg a` on a quintic; on a sextic 2, or 0 for the zero class

    EXAMPLES::

        sage: from sage_dl import DivisorClass
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve(x^6 - 1)
        sage: T = DivisorClass(C, x^2 - 1, 0); T
        <x^2 - 1, 0, 2>
        sage: (T + T).is_zero()
        True

    The difference of the two points at infinity has order 3 on this curve::

        sage: D = DivisorClass(C, 1, x^3, 2)
        sage: 2*D == -D
        True
        sage: D + T
        <x^2 + 1/2, 3/2*x, 2>

    TESTS::

        sage: DivisorClass(C, x^2 - 2, 1)
        Traceback (most recent call last):
        ...
        ValueError: the divisor is not on the curve: a does not divide b^2 + h*b - f
    """

    _base: Jacobian
    _surface: Jacobian

    def __init__(self, C: UserInput, a: UserInput, b: UserInput = None, d: int | None = None) -> None:
        if b is None and d is not None:
            raise TypeError("d was given without b")
        base = surface_of(C)
        if not isinstance(base, Jacobian):
            raise TypeError("a DivisorClass lies on a Jacobian; call an EllipticProduct on a pair of points")
        extension, point = locate(base, a if b is None else (a, b, d))
        super().__init__(group_of(base, extension), point)

    def _parts(self) -> tuple[Polynomial, ...]:
        return self.triple()[:2]

    def triple(self) -> tuple[Polynomial, Polynomial, Scalar]:
        """
        Return the canonical triple ``(a, b, d)``, with ``a`` monic and ``b`` reduced.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(QQ)
            sage: DivisorClass(HyperellipticCurve(x^5 + 1), 3*x, x + 1).triple()
            (x, 1, 1)
        """
        return triples.write(self._surface, self._point)

    def kummer(self) -> tuple[Scalar, ...]:
        r"""
        Return the Kummer coordinates of Cassels and Flynn, with 1 as the first that is not zero.

        They are `(1 : x_1 + x_2 : x_1 x_2 : k_4)` for the model `Y^2 = f + h^2/4`; :doc:`formulas` has `k_4`.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(QQ)
            sage: D = DivisorClass(HyperellipticCurve(x^5 - x + 1), x^2 - x, 1)
            sage: D.kummer(), (-D).kummer(), (0*D).kummer()
            ((1, 1, 0, -1), (1, 1, 0, -1), (0, 0, 0, 1))
        """
        return kummer_coordinates.normalized(kummer_coordinates.of_class(self._surface.F, self._point))

    def curve(self) -> SageCurve:
        """
        Return the curve.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(QQ)
            sage: DivisorClass(HyperellipticCurve(x^5 + 1), x, 1).curve()
            Hyperelliptic Curve over Rational Field defined by y^2 = x^5 + 1
        """
        return self._base.curve

    def sage_point(self) -> SagePoint:
        """
        Return this class as one of Sage's own points.

        This is refused on models where Sage's sums are wrong, such as all sextics before
        Sage 10.9.

        EXAMPLES::

            sage: from sage_dl import DivisorClass
            sage: x = polygen(QQ)
            sage: C = HyperellipticCurve(x^5 + 1)
            sage: D = DivisorClass(C, x, 1)
            sage: DivisorClass(C, 2 * D.sage_point()) == 2 * D
            True
        """
        if not sage_points.can_hold(self._surface):
            raise NotImplementedError("this Sage cannot add points of this sextic model; keep the DivisorClass")
        return sage_points.point_of(self._surface, self._point)

    def _repr_(self) -> str:
        return "<{}, {}, {}>".format(*self.triple())

    def _latex_(self) -> str:
        return r"\left\langle {}, {}, {} \right\rangle".format(*map(latex, self.triple()))
