"""An isomorphism of curves as the user sees it: on Sage's curves and their points."""

from __future__ import annotations

from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra import forms
from ..curves import curve_points
from ..parents.point import SurfacePoint, is_point
from ..runtime.types import SageCurve, SagePoint, Scalar, Stored, UserInput
from ..steps.changes import CurveChange
from ..surfaces.jacobian import Jacobian
from ..surfaces.triples import is_integer_zero
from .isomorphism import Isomorphism


def _is_on_jacobian(point: UserInput) -> bool:
    """A pair of constants is a point of the curve, and one with a polynomial is Mumford's."""
    if isinstance(point, (tuple, list)):
        return len(point) == 3 or any(hasattr(entry, "padded_list") for entry in point)
    return is_point(point) or is_integer_zero(point)


class CurveIsomorphism(Isomorphism):
    r"""
    An isomorphism of genus 2 curves, as :func:`~sage_dl.is_isomorphic` returns it.

    It maps a rational point of the curve, or a pair ``(x, y)``, and also the points of its Jacobian.

    EXAMPLES::

        sage: from sage_dl import is_isomorphic
        sage: x = polygen(QQ)
        sage: C, D = HyperellipticCurve(x^5 + x + 1), HyperellipticCurve((x - 1)^5 + x)
        sage: iso = is_isomorphic(C, D, certificate=True)[1]; iso
        (x, y) |--> (x + 1, y)
        sage: iso(C(0, 1))
        (1 : 1 : 1)
        sage: from sage_dl import DivisorClass
        sage: iso(DivisorClass(C, x, 1))
        <x - 1, 1, 1>
        sage: latex(iso)
        (x, y) \mapsto \left(x + 1, y\right)
    """

    _domain: Jacobian
    _target: Jacobian

    def __setstate__(self, state: Stored) -> None:
        # The first release stored the attributes, with no version.
        domain, codomain = (Jacobian.of(state[key]) for key in ("_domain", "_codomain"))
        self._assemble([CurveChange(domain, codomain, state["_change"])], None, None)

    def domain(self) -> SageCurve:
        """
        Return the first curve.

        EXAMPLES::

            sage: from sage_dl import is_isomorphic
            sage: x = polygen(QQ)
            sage: C, D = HyperellipticCurve(x^5 + 1), HyperellipticCurve(x^6 + x)
            sage: is_isomorphic(C, D, certificate=True)[1].domain() == C
            True
        """
        return self._domain.curve

    def codomain(self) -> SageCurve:
        """
        Return the second curve.

        EXAMPLES::

            sage: from sage_dl import is_isomorphic
            sage: x = polygen(QQ)
            sage: C, D = HyperellipticCurve(x^5 + 1), HyperellipticCurve(x^6 + x)
            sage: is_isomorphic(C, D, certificate=True)[1].codomain() == D
            True
        """
        return self._target.curve

    def _image(self, x: Scalar | None, Y: Scalar) -> tuple[Scalar | None, Scalar]:
        """Map a point of the working model."""
        (step,) = self._steps
        assert isinstance(step, CurveChange)
        a, b, c, d = step.change.inverse().matrix
        X, Z = forms.value_at((b, a), x), forms.value_at((d, c), x)
        return X / Z if Z else None, step.change.scale * Y / (Z or X) ** 3

    def __call__(self, point: UserInput) -> SurfacePoint | SagePoint:
        if _is_on_jacobian(point):
            return super().__call__(point)
        return curve_points.write(self._target, *self._image(*curve_points.read(self._domain, point)))

    def _formulas(self) -> tuple[Scalar, ...]:
        """Return the two coordinates and their images."""
        name = self._domain.variable
        fractions = self._domain.ring.fraction_field()
        x, y = fractions.gen(), PolynomialRing(fractions, "v" if name == "y" else "y").gen()
        image, Y = self._image(x, y + forms.horner(self._domain.half_h, x))
        return x, y, image, Y - forms.horner(self._target.half_h, image)

    def _repr_(self) -> str:
        return "({}, {}) |--> ({}, {})".format(*self._formulas())

    def _latex_(self) -> str:
        return r"({}, {}) \mapsto \left({}, {}\right)".format(*map(latex, self._formulas()))
