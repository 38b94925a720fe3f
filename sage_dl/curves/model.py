"""The equation of a genus 2 curve, without the cost of a Sage scheme."""

from __future__ import annotations

from functools import cached_property
from typing import TypeVar
from weakref import WeakValueDictionary

from ..algebra import forms
from ..algebra.core import Arithmetic, fast_arithmetic
from ..algebra.fields.exact import exact_field, is_finite, polynomial_ring
from ..algebra.fields.extension import Extension
from ..runtime.types import Field, Form, Polynomial, Ring, SageCurve, Scalar, Stored, UserInput
from .sage_curves import sage_curve

AnyModel = TypeVar("AnyModel", bound="Model")

# Each model keeps its Sage curve alive, so an id here always means that curve.
_models_by_curve_id: WeakValueDictionary[int, Model] = WeakValueDictionary()


def is_squarefree_sextic(F: Polynomial) -> bool:
    """Say whether ``F`` has six distinct roots on the projective line."""
    return F.degree() in (5, 6) and F.gcd(F.derivative()).degree() == 0


class Model:
    """
    The curve ``y^2 + h*y = f``, held as its working model ``Y^2 = F`` and ``h``.

    Here ``Y = y + h/2`` and ``F = f + h^2/4``. All of the mathematics runs on ``F``.

    EXAMPLES::

        sage: from sage_dl.curves.model import Model
        sage: x = polygen(QQ)
        sage: Model.of(HyperellipticCurve(x^5 - x, 1)).F
        (1/4, -1, 0, 0, 0, 1, 0)
    """

    #: A root of ``F`` in the field, if one is known for free. It spares square roots, and changes no result.
    known_root: Scalar | None = None

    def __init__(self, field: Field, F: Form, h: Form | None = None, variable: str = "x") -> None:
        self.field = field
        self.F = tuple(F)
        self.h = tuple(h) if h is not None else (field.zero(),) * 4
        self.variable = variable

    @classmethod
    def from_polynomials(cls: type[AnyModel], f: Polynomial, h: Polynomial) -> AnyModel:
        """Return the model of ``y^2 + h*y = f``, or raise an error if it is no genus 2 curve."""
        field = exact_field(f.base_ring())
        if field.characteristic() == 2:
            raise ValueError("the base field has characteristic 2, which is not supported")
        if field is not f.base_ring():
            f, h = f.change_ring(field), h.change_ring(field)
        F = f + h**2 / 4 if h else f
        if F.degree() not in (5, 6):
            raise ValueError(f"the curve is not of genus 2: 4f + h^2 has degree {F.degree()}, not 5 or 6")
        if h.degree() > 3:
            raise ValueError(f"h has degree {h.degree()}; give a genus 2 model with deg h <= 3")
        model = cls(field, forms.form_of(F, 6), forms.form_of(h, 3) if h else None, f.variable_name())
        # NTL is several times slower over large extension fields.
        if not (model.fast[0].is_squarefree(model.fast[1]) if is_finite(field) else is_squarefree_sextic(F)):
            raise ValueError("the curve is singular: 4f + h^2 has a repeated root")
        return model

    @classmethod
    def of(cls: type[AnyModel], source: UserInput) -> AnyModel:
        """Return the model of a Sage curve, of its Jacobian, or of a group of its points."""
        if isinstance(source, Model):
            return source if isinstance(source, cls) else cls(*source.stored())
        curve = source.curve() if hasattr(source, "curve") else source
        if not hasattr(curve, "hyperelliptic_polynomials") or hasattr(curve, "a_invariants"):
            raise TypeError(f"expected a HyperellipticCurve of genus 2 or its Jacobian, not {source!r}")
        model = _models_by_curve_id.get(id(curve))
        if not isinstance(model, cls):
            model = cls.from_polynomials(*curve.hyperelliptic_polynomials())
            if model.field is curve.base_ring():
                model._adopt(curve)
        if hasattr(source, "point_homset") and source is not curve and model.field is curve.base_ring():
            model.__dict__.setdefault("jacobian", source)
        if hasattr(source, "value_ring") and source.value_ring() is not curve.base_ring():
            # The group J(L) stands for the curve over L.
            return cls.from_polynomials(*(p.change_ring(source.value_ring()) for p in model.polynomials()))
        return model

    def _adopt(self, curve: SageCurve) -> SageCurve:
        """Tie this model to a Sage curve, so that neither is read or built twice."""
        self.__dict__["curve"] = curve
        _models_by_curve_id[id(curve)] = self
        return curve

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Model) and self.field == other.field and self.F == other.F and self.h == other.h
        )

    def __hash__(self) -> int:
        return hash(self.F)

    def stored(self) -> Stored:
        """Return the constructor's arguments, for pickles."""
        return self.field, self.F, self.h, self.variable

    def __reduce__(self) -> Stored:
        return type(self), self.stored()

    @property
    def is_quintic(self) -> bool:
        return not self.F[6]

    @cached_property
    def half_h(self) -> Form:
        return forms.scale(~self.field(2), self.h) if any(self.h) else self.h

    @cached_property
    def fast(self) -> tuple[Arithmetic, Form]:
        """The fastest arithmetic of a finite field or Q, and ``F`` in its scalars."""
        arithmetic = fast_arithmetic(self.field)
        return arithmetic, arithmetic.scalars(self.F)

    @cached_property
    def sextic(self) -> Polynomial:
        """``F`` as a polynomial in ``x``."""
        return polynomial_ring(self.field)(list(self.F))

    @cached_property
    def ring(self) -> Ring:
        """The polynomial ring in the user's variable."""
        return polynomial_ring(self.field, self.variable)

    def polynomials(self) -> tuple[Polynomial, Polynomial]:
        """Return ``f`` and ``h``."""
        if not any(self.h):
            return self.ring(list(self.F)), self.ring.zero()
        f = forms.minus(self.F, forms.multiply(self.half_h, self.half_h))
        return self.ring(list(f)), self.ring(list(self.h))

    def equation(self) -> str:
        f, h = self.polynomials()
        middle = "" if not h else " + y" if h.is_one() else f" + ({h})*y"
        return f"y^2{middle} = {f}"

    @cached_property
    def curve(self) -> SageCurve:
        """The Sage curve."""
        return self._adopt(sage_curve(self.F, *self.polynomials()))

    @cached_property
    def jacobian(self) -> SageCurve:
        """The Sage Jacobian."""
        return self.curve.jacobian()

    @cached_property
    def _extended(self: AnyModel) -> dict[Extension, AnyModel]:
        return {}

    def over(self: AnyModel, extension: Extension) -> AnyModel:
        """Return the same equation over a larger field."""
        if extension.is_trivial:
            return self
        if extension not in self._extended:
            F, h = extension.embed_form(self.F), extension.embed_form(self.h)
            self._extended[extension] = type(self)(extension.field, F, h, self.variable)
        return self._extended[extension]
