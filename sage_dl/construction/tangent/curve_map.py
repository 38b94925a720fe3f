"""The map from one curve into the Jacobian of another, with the identities that prove it."""

from __future__ import annotations

from typing import Any, Callable, Sequence

from cypari2.gen import Gen
from sage.libs.pari.all import pari
from sage.rings.rational_field import QQ

from ...algebra import forms
from ...algebra.fields.exact import is_number_field, polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.polynomials import common_divisor
from ...curves import cubics
from ...runtime.types import Field, Form, Polynomial
from ...surfaces import elliptic, group_law, points
from ..support import SupportPoint, support
from .reconstruction import coprime_modulo_a_prime


def _wronskian(N: Polynomial, D: Polynomial) -> Polynomial:
    return N.deriv() * D - N * D.deriv() if isinstance(N, Gen) else N.derivative() * D - N * D.derivative()


class _Polynomials:
    """The polynomials over a field. Over a number field they are PARI's, which are far faster there than Sage's."""

    def __init__(self, field: Field) -> None:
        self.field, self._in_pari = field, is_number_field(field) and field is not QQ and field.is_absolute()

    def __call__(self, form: Form) -> Polynomial:
        if self._in_pari:
            return pari.Polrev([self.field(c).__pari__("y") for c in form])
        return polynomial_ring(self.field)(list(form))

    def form(self, p: Polynomial, degree: int) -> Form:
        return tuple(map(self.field, p.Vecrev(degree + 1))) if self._in_pari else forms.form_of(p, degree)

    def quotient(self, p: Polynomial, q: Polynomial) -> Polynomial:
        return p.divrem(q)[0] if self._in_pari else p // q

    def are_coprime(self, k: Sequence[Form], curves: Sequence[Form]) -> bool:
        if is_number_field(self.field):
            return coprime_modulo_a_prime(self.field, k, curves)
        return any(form[-1] for form in k) and common_divisor(list(map(self, k))).degree() == 0


def _ordinates(k: Sequence[Polynomial], l: Sequence[Polynomial]) -> tuple[Polynomial, Polynomial, Polynomial]:
    """Return ``rho b0``, ``rho b1`` and ``rho``, for the ordinates that make the differentials pull back to ``l``."""
    (k1, k2, k3), (l0, l1) = k[:3], l
    A, B = _wronskian(k2, k1), _wronskian(k3, k1)
    return k3 * A * l0 - k1 * B * l1, k1 * (A * l1 + B * l0) - k2 * A * l0, (k1 * l1 - k2 * l0) * l1 + k3 * l0 * l0


def _lands_on_jacobian(F: Polynomial, f: Form, k: Sequence[Polynomial], l: Sequence[Polynomial]) -> bool:
    """Say whether ``V^2 = f`` modulo ``U``, with ``V`` invertible, and ``k4`` is the fourth coordinate."""
    (k1, k2, k3, k4), (b0, b1, rho) = k, _ordinates(k, l)
    b00, b01, b11, k11 = b0 * b0, b0 * b1, b1 * b1, k1 * k1
    if not (k1 and rho and k1 * b00 + k2 * b01 + k3 * b11):
        return False
    k12, k22, k13 = k1 * k2, k2 * k2, k1 * k3
    e, tail = k22 - k13, k1 * f[5] + k2 * f[6]
    sides = (
        (b11, k11 * (k1 * k4 + k11 * f[2] + k12 * f[3] + k22 * f[4]) + e * (k12 * f[5] + e * f[6])),
        (b01 * 2, k11 * (k11 * f[1] - k2 * k4 - k3 * (k1 * f[3] + k2 * (2 * f[4]) + k3 * f[5])) - k3 * e * tail * 2),
        (b00, k11 * (k11 * f[0] + k3 * k4) + k3 * k3 * (k11 * f[4] + k2 * tail)),
    )
    square = rho * rho
    return all(F * left == square * right for left, right in sides)


def _lands_on_elliptic_curve(F: Polynomial, f: Form, k: Sequence[Polynomial], l: Sequence[Polynomial]) -> bool:
    (D, N), [l0] = k, l
    slope = _wronskian(N, D)
    return bool(slope) and F * slope * slope == l0 * l0 * D * cubics.at_fraction(f[:3], N, D)


class CurveMap:
    """
    An odd map from ``y^2 = F`` to the Jacobian of ``y^2 = f(t)``, which pulls ``t^i dt/y`` back to ``l[i] dx/y``.

    All are binary forms: ``F`` has degree 4 or 6, and ``f`` is a sextic or a monic cubic. The ``k`` are the Kummer
    coordinates of the image, and their degree is the size of the map. On an elliptic curve ``t = k[1]/k[0]``.
    In genus 2 the image is ``U = k1 t^2 - k2 t + k3``, with ordinates ``V = y (b0 + b1 t) / k1^2``.

    EXAMPLES:

    The 2-isogeny ``t = (x^2 + 1)/x`` from ``y^2 = x^3 + x`` to ``y^2 = t^3 - 4t`` keeps ``dx/y``, and does not double
    it::

        sage: from sage_dl.construction.tangent.curve_map import CurveMap
        sage: F, f, D, N = ([QQ(c) for c in p] for p in ((0, 1, 0, 1, 0), (0, -4, 0, 1), (0, 1, 0), (1, 0, 1)))
        sage: CurveMap(F, f, [[QQ(1)]], [D, N]).is_certified(), CurveMap(F, f, [[QQ(2)]], [D, N]).is_certified()
        (True, False)

    ALGORITHM:

    The action on differentials gives the ordinates from the derivatives of the ``k``. The certificate is that they
    satisfy the equations of the codomain; see :doc:`proofs/homomorphisms`.

    REFERENCES:

    E. Costa, N. Mascot, J. Sijsling and J. Voight, *Rigorous computation of the endomorphism ring of a Jacobian*,
    arXiv:1705.09248.
    """

    def __init__(self, F: Form, f: Form, l: Sequence[Form], k: Sequence[Form]) -> None:
        self.F, self.f, self.l, self.k = F, f, l, k
        self.size, self._is_elliptic = len(k[0]) - 1, len(f) == 4
        self._ring = _Polynomials(F[0].parent())
        self._charts: dict[int | None, list[Form]] = {}

    def is_certified(self) -> bool:
        """Say whether the identities hold that make this a map with its size and its action on differentials."""
        ring, lands = self._ring, _lands_on_elliptic_curve if self._is_elliptic else _lands_on_jacobian
        f, k, l = [ring([c]) for c in self.f], list(map(ring, self.k)), list(map(ring, self.l))
        # On an elliptic curve, the identities also hold for a translate by a point of order 2.
        keeps_zero = len(self.F) == 7 or not any(form[-1] for form in self.k[:-1])
        return keeps_zero and ring.are_coprime(self.k, (self.F, self.f)) and lands(ring(self.F), f, k, l)

    def _chart(self, c: int | None) -> list[Form]:
        """Return a form ``s``, then forms that give the ordinates when times ``y/s^2``, wherever ``s`` is not zero."""
        if c not in self._charts:
            ring, degree = self._ring, 2 * self.size - len(self.F) // 2
            k, l = list(map(ring, self.k)), list(map(ring, self.l))
            if self._is_elliptic:
                ordinates = [ring.quotient(_wronskian(k[1], k[0]), l[0])]
            else:
                # In the coordinate 1/(t - c), the points at infinity are finite.
                if c is not None:
                    k, l = [k[2] - k[1] * c + k[0] * (c * c), k[1] - k[0] * (2 * c), k[0]], [l[0] * c - l[1], -l[0]]
                *b, rho = _ordinates(k, l)
                b0, b1 = (ring.quotient(p, rho) for p in b)
                weights = (
                    ((1, 0, 0, 0), (0, 1, 0, 0))
                    if c is None
                    else ((-(c**3), 3 * c * c, -3 * c, 1), (c * c, -2 * c, 1, 0))
                )
                ordinates = [b0 * first + b1 * second for first, second in zip(*weights)]
            self._charts[c] = [ring.form(k[0], self.size), *(ring.form(p, degree) for p in ordinates)]
        return self._charts[c]

    def on_points(self, extension: Extension) -> Callable[[Any], Any]:
        """Return the homomorphism over a larger field, on divisors and on pairs ``(X, Y)``."""
        f, k = extension.embed_form(self.f), list(map(extension.embed_form, self.k))
        charts: dict[int | None, list[Form]] = {}

        def ordinates(P: SupportPoint, c: int | None) -> Form | None:
            if c not in charts:
                charts[c] = list(map(extension.embed_form, self._chart(c)))
            s, *others = map(P.value, charts[c])
            return forms.scale(P.y / (s * s), others) if s else None

        def of_point(P: SupportPoint) -> Any:
            values = list(map(P.value, k[:3]))
            if self._is_elliptic:
                Y = ordinates(P, None)
                return Y and (values[1] / values[0], Y[0])
            if not any(values):
                return None
            cubic = next(filter(None, (ordinates(P, c) for c in (None, 0, 1))))
            return group_law.divisor((values[2], -values[1], values[0]), cubic)

        def image(D: Any) -> Any:
            if D is None:
                return None
            if len(self.F) == 5:
                return of_point(SupportPoint(D[1], lambda form: forms.horner(form, D[0])))
            tower, both = support(extension.field, D)
            first, second = map(of_point, both)
            if self._is_elliptic:
                total = elliptic.add(tower.lift_form(f[:3]), first, second)
                return total and tuple(map(tower.lower, total))
            return points.mapped(tower.lower, group_law.add(tower.lift_form(f), first, second))

        return image
