"""The group of points of a Jacobian."""

from __future__ import annotations

from sage.misc.latex import latex

from ..algebra.fields.extension import Extension
from ..curves import curve_points
from ..runtime.types import SageCurve, UserInput
from ..surfaces import group_law, triples
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import Point
from .abelian_surface import AbelianSurface
from .divisor_class import DivisorClass


class JacobianGroup(AbelianSurface):
    """
    The :class:`~sage_dl.AbelianSurface` of a genus 2 curve. It equals Sage's group ``J(k)``, and ``J`` itself.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: C = HyperellipticCurve(polygen(QQ)^5 + 1)
        sage: AbelianSurface(C) == C.jacobian()(QQ), AbelianSurface(C).zero() in C.jacobian()
        (True, True)
    """

    Element = DivisorClass
    _surface: Jacobian

    def curve(self) -> SageCurve:
        """
        Return the curve.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: C = HyperellipticCurve(polygen(QQ)^5 + 1)
            sage: AbelianSurface(C).curve() is C
            True
        """
        return self._surface.curve

    def _as_end(self) -> SageCurve:
        return self._surface.jacobian

    def _from_curve_points(self, P: UserInput, Q: UserInput | None = None) -> Point:
        """Return ``[P - Q]``; on a quintic ``Q`` is by default the point at infinity."""
        model = self._surface
        if Q is None and not model.is_quintic:
            raise ValueError("on a sextic, one point of the curve gives no class; A(P, Q) is the class of P - Q")
        x, y = (None, model.field.zero()) if Q is None else curve_points.read(model, Q)
        return group_law.from_points(model.F, curve_points.read(model, P), (x, -y))

    def _read(self, value: UserInput) -> tuple[Extension, Point]:
        entries = value if isinstance(value, (tuple, list)) else [value]
        if len(entries) in (1, 2) and all(hasattr(entry, "scheme") for entry in entries):
            return Extension.trivial(self._surface.field), self._from_curve_points(*entries)
        if len(entries) in (2, 3):
            return triples.read(self._surface, entries[0], entries[1], entries[2] if len(entries) == 3 else None)
        raise TypeError(f"expected a Jacobian point, a pair (a, b) or a triple (a, b, d), not {value!r}")

    def __eq__(self, other: object) -> bool:
        if not hasattr(other, "curve") or not (hasattr(other, "value_ring") or hasattr(other, "point_homset")):
            return super().__eq__(other)
        try:
            model = Jacobian.of(other)
        except (TypeError, ValueError):
            return False
        # Sage's "D in J" asks whether the parent of D equals J, and a scheme holds its points over every field.
        return self._surface == model or (self._origin == model and not hasattr(other, "value_ring"))

    __hash__ = AbelianSurface.__hash__

    def _repr_(self) -> str:
        return f"Jacobian of {self._surface.equation()} over {self.base_ring()}"

    def _latex_(self) -> str:
        f, h = self._surface.polynomials()
        middle = rf" + \left({latex(h)}\right) y" if h else ""
        return rf"\operatorname{{Jac}}\left(y^2{middle} = {latex(f)}\right)"
