"""The one class of isomorphisms that carries curves and points between models."""

from __future__ import annotations

from ..algebra import forms
from ..algebra.fields.extension import Extension
from ..runtime.types import Field, Form, Scalar


class ChangeOfModel:
    """
    An isomorphism between working models ``Y^2 = F(X, Z)``.

    With ``matrix = (a, b, c, d)`` the old coordinates are ``X = aX' + bZ'`` and
    ``Z = cX' + dZ'``, and the new ordinate is ``Y' = scale * Y``.

    EXAMPLES::

        sage: from sage_dl.curves.change_of_model import ChangeOfModel
        sage: invert = ChangeOfModel([QQ(c) for c in (0, 1, 1, 0)], QQ(2))
        sage: invert.sextic((3, 0, 0, 0, 0, 1, 0))
        (0, 4, 0, 0, 0, 0, 12)
        sage: invert.then(invert.inverse()).is_identity
        True
    """

    def __init__(self, matrix: Form, scale: Scalar) -> None:
        self.matrix = tuple(matrix)
        self.scale = scale
        a, b, c, d = matrix
        self.is_identity = not b and not c and a == d and (scale * a * a * a).is_one()

    @classmethod
    def identity(cls, field: Field) -> ChangeOfModel:
        return cls.scaling(field.one())

    @classmethod
    def scaling(cls, scale: Scalar) -> ChangeOfModel:
        """Return ``Y' = scale * Y``; -1 gives the hyperelliptic involution."""
        one, zero = scale.parent().one(), scale.parent().zero()
        return cls((one, zero, zero, one), scale)

    @classmethod
    def to_infinity(cls, field: Field, x: Scalar | None) -> ChangeOfModel:
        """Return a change that moves the abscissa ``x`` (``None`` for infinity) to infinity."""
        if x is None:
            return cls.identity(field)
        return cls((x, field.one(), field.one(), field.zero()), field.one())

    def sextic(self, F: Form) -> Form:
        """Return the new model's ``F``."""
        if self.is_identity:
            return F
        return forms.scale(self.scale * self.scale, forms.substitute(F, self.matrix))

    def then(self, second: ChangeOfModel) -> ChangeOfModel:
        """Return this change followed by ``second``."""
        a, b, c, d = self.matrix
        p, q, r, s = second.matrix
        product = (a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s)
        return ChangeOfModel(product, self.scale * second.scale)

    def inverse(self) -> ChangeOfModel:
        a, b, c, d = self.matrix
        return ChangeOfModel(forms.scale(~(a * d - b * c), (d, -b, -c, a)), ~self.scale)

    def over(self, extension: Extension) -> ChangeOfModel:
        if extension.is_trivial:
            return self
        return ChangeOfModel(extension.embed_form(self.matrix), extension.embed(self.scale))

    def differentials(self) -> list[list[Scalar]]:
        """Return the pull-backs of the new ``dx/Y`` and ``x dx/Y``, as rows in the old ones."""
        a, b, c, d = self.inverse().matrix
        factor = (a * d - b * c) / self.scale
        return [[factor * d, factor * c], [factor * b, factor * a]]
