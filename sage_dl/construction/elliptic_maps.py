"""
Isogenies of elliptic curves, separable or not, by Velu's formulas.

Sage's own refuse kernels that are not cyclic, and need a field of a kind that it knows.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

from ..algebra import forms
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.fields.places import Place
from ..algebra.polynomials import inverse_modulo, wronskian
from ..curves import cubics
from ..runtime.types import Form, Polynomial, Scalar, Stored
from ..surfaces import elliptic
from ..surfaces.elliptic import EllipticPoint


def _sum_of_two_torsion(f: Polynomial, a: Polynomial) -> EllipticPoint:
    """Return the sum of the points of order 2 above the roots of ``a``."""
    common = f.gcd(a)
    line = (common if common.degree() == 1 else f // common).monic()
    return (-line[0], f.base_ring().zero()) if line.degree() == 1 else None


class EllipticMap(NamedTuple):
    """
    The ``power``-th power Frobenius, then ``X = N(x)/D(x)`` and ``Y = y X'(x) / scale``.

    Without a Frobenius, ``dX/Y`` pulls back to ``scale * dx/y``.
    """

    source: Form
    target: Form
    power: int
    N: Polynomial
    D: Polynomial
    scale: Scalar

    @classmethod
    def with_kernel(cls, source: Form, D: Polynomial, power: int = 1) -> EllipticMap:
        """
        Return Velu's isogeny after a Frobenius. The monic ``D`` has a root for each nonzero point of its kernel.

        EXAMPLES:

        The quotient of ``y^2 = x^3 + x`` by its point of order 2::

            sage: from sage_dl.construction.elliptic_maps import EllipticMap
            sage: f = EllipticMap.with_kernel((QQ(0), QQ(1), QQ(0)), polygen(QQ))
            sage: f.N / f.D, f.target
            ((x^2 + 1)/x, (0, -4, 0))

        ALGORITHM:

        Velu's sums over the kernel are traces modulo ``D``, so no root of it is taken.
        """
        a6, a4, a2 = (c**power for c in source)
        f, count, slope = cubics.polynomial((a6, a4, a2)), D.degree(), D.derivative()
        x = f.parent().gen()

        def total(p: Polynomial) -> Scalar:
            return (p * slope % D)[count - 1] if count else a6 - a6

        N = ((count + 1) * x - total(x)) * D - f.derivative() * slope - 2 * f * wronskian(slope, D) // D
        t, w = total(f.derivative()), total(2 * f + x * f.derivative())
        return cls(tuple(source), (a6 - 4 * a2 * t - 7 * w, a4 - 5 * t, a2), power, N, D, f.base_ring().one())

    @classmethod
    def identity(cls, source: Form) -> EllipticMap:
        return cls.with_kernel(source, cubics.polynomial(source) ** 0)

    def stored(self) -> Stored:
        return self.source, self.target, self.power, self.N.list(), self.D.list(), self.scale

    @classmethod
    def restore(cls, source: Form, target: Form, power: int, N: Form, D: Form, scale: Scalar) -> EllipticMap:
        ring = polynomial_ring(scale.parent())
        return cls(source, target, power, ring(N), ring(D), scale)

    def over(self, extension: Extension) -> EllipticMap:
        source, target = map(extension.embed_form, (self.source, self.target))
        N, D = map(extension.embed_polynomial, (self.N, self.D))
        return EllipticMap(source, target, self.power, N, D, extension.embed(self.scale))

    def reduced(self, place: Place) -> EllipticMap:
        """Return the image of the formulas, unchecked. A pole raises ``ZeroDivisionError``."""
        N, D = map(place.polynomial, (self.N, self.D))
        return EllipticMap(place.form(self.source), place.form(self.target), self.power, N, D, place(self.scale))

    def then(self, u: Scalar, r: Scalar) -> EllipticMap:
        """Return this map, followed by the change to ``u^2 X + r`` and ``u^3 Y``."""
        N = self.N * (u * u) + self.D * r
        return self._replace(target=tuple(cubics.changed(self.target, u, r)), N=N, scale=self.scale / u)

    @property
    def degree(self) -> int:
        return self.power * int(self.N.degree())

    @property
    def differential(self) -> Scalar:
        return self.scale * (self.power == 1)

    def is_isogeny(self) -> bool:
        N, D = self.N, self.D
        f = cubics.polynomial([c**self.power for c in self.source])
        lands = f * wronskian(N, D) ** 2 == D * cubics.at_fraction(self.target, N, D) * self.scale**2
        return bool(lands and N.degree() > D.degree() and N.gcd(D).degree() == 0 and cubics.discriminant(self.target))

    def on_points(self, extension: Extension) -> Callable[[EllipticPoint], EllipticPoint]:
        """Return the map on points over an extension. It holds forms, since Sage's polynomials are slow to evaluate."""
        N, D = (extension.embed_form(forms.form_of(p, self.N.degree())) for p in (self.N, self.D))
        N_slope, D_slope, scale = forms.derivative(N), forms.derivative(D), extension.embed(self.scale)

        def image(P: EllipticPoint) -> EllipticPoint:
            if P is None:
                return None
            x, y = P[0] ** self.power, P[1] ** self.power
            denominator = forms.horner(D, x)
            if not denominator:
                return None
            X = forms.horner(N, x) / denominator
            return X, y * (forms.horner(N_slope, x) - X * forms.horner(D_slope, x)) / (denominator * scale)

        return image

    def image(self, P: EllipticPoint) -> EllipticPoint:
        return self.on_points(Extension.trivial(self.scale.parent()))(P)

    def dual_image(self, Q: EllipticPoint) -> EllipticPoint:
        """Return the sum of the fibre above ``Q``, less the sum of the kernel."""
        if Q is None:
            return None
        f = cubics.polynomial(self.source)
        spread = f.parent().gen() ** self.power
        a, D, W = (
            p if self.power == 1 else p(spread) for p in (self.N - self.D * Q[0], self.D, wronskian(self.N, self.D))
        )
        total = _sum_of_two_torsion(f, a)
        if Q[1]:
            b = D * D * (Q[1] * self.scale) % a * inverse_modulo(W * f ** (self.power // 2), a) % a
            while a.degree() > 1:
                a = (f - b * b) // a
                b = -b % a
            total = (-a[0] / a[1], b[0]) if a.degree() else None
        return elliptic.add(self.source, total, _sum_of_two_torsion(f, D))
