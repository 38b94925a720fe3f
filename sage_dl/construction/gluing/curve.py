"""
The glued curve ``y^2 = f(t)``, and its covers of the two factors, which are the dual of the gluing.

The model is normalized: ``dt/y`` and ``t dt/y`` pull back to the differentials of the two factors.
"""

from __future__ import annotations

from typing import Sequence

from sage.arith.misc import power_mod
from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ...algebra import forms
from ...algebra.fields.exact import is_finite, polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.polynomials import inverse_modulo
from ...algebra.to_pari import pari_polynomial
from ...runtime.types import Form, Polynomial, Scalar
from ...surfaces import elliptic
from ...surfaces.jacobian import Jacobian
from ..split import Cover, SplitQuotient
from .jets import Jet


def _norm(h: Polynomial, u: Polynomial, v: Polynomial) -> Polynomial:
    """Return the product of ``u + v t`` over the roots of the monic ``h``."""
    ring, field, degree = h.parent(), h.base_ring(), h.degree()
    if degree > 3 and (is_finite(field) or field is QQ):
        pencil = pari_polynomial(u % h) + pari_polynomial(v % h) * pari("'y")
        return ring([field(c) for c in pari_polynomial(h).polresultant(pencil, "x").Vecrev()])
    rows = (
        [ring(list(pair)) for pair in zip(*(forms.form_of(p.shift(i) % h, degree - 1) for p in (u, v)))]
        for i in range(degree)
    )
    return matrix(ring, degree, degree, list(rows)).determinant()


def _twist(jet: Jet, other_cubic: Polynomial, ell: int) -> Scalar:
    """Return the constant of ``f`` by Thomae's formula, at a root ``e`` of the first factor's cubic."""
    f, e = jet.f, jet.f.parent().gen()
    along, across = jet.along % f, jet.across % f
    # The sum and the product of the two other roots.
    total = -e - f[2]
    product = f[1] - e * total
    minors = [along[i] * across[j] - along[j] * across[i] for i, j in ((0, 1), (0, 2), (1, 2))]
    top = total * minors[1] + product * minors[2] + minors[0]
    bottom = sum((-along) ** i * across ** (3 - i) * other_cubic[i] for i in range(4))
    bottom = bottom * power_mod(total * total - 4 * product, ell // 2, f) % f
    return top.leading_coefficient() / bottom.leading_coefficient()


def _abscissa(ell: int, f: Polynomial, own: Polynomial, jet: Jet, other_jet: Jet) -> tuple[Polynomial, Polynomial]:
    """Return ``N`` and ``d`` for the cover of the factor of ``jet``, to which the factor ``own`` of ``f`` belongs."""
    ring, poles = f.parent(), f // own
    G = _norm(other_jet.g, other_jet.across, other_jet.along)
    d = poles * G * G
    half = poles.derivative() * G + 2 * poles * G.derivative()
    N = (
        2 * own * half * half - 2 * f * d.derivative().derivative() - f.derivative() * d.derivative()
    ) * ~ring.base_ring()(ell * ell)
    # That leaves a multiple of d, which the value and the slope of N/d at the roots of ``own`` fix.
    m0, m1, m2, m3 = jet.moebius()
    value = ring([m0, m1]) * inverse_modulo(ring([m2, m3]), own) % own
    slope = jet.f.derivative()(value) * inverse_modulo(f.derivative(), own) * (ell * ell)
    value += own * ((slope - value.derivative()) * inverse_modulo(own.derivative(), own) % own)
    square = own * own
    return N + d * ((value - N * inverse_modulo(d, square)) % square), d


def _quotient(
    f: Polynomial, ell: int, maps: Sequence[Sequence[Polynomial]], equations: Sequence[Form]
) -> SplitQuotient:
    field = f.base_ring()
    differentials = (field(ell), field.zero()), (field.zero(), field(ell))
    covers = [Cover(f, ell, N, d, *rest) for (N, d), *rest in zip(maps, equations, differentials)]
    return SplitQuotient(Jacobian(field, forms.form_of(f, 6)), ell, Extension.trivial(field), covers)


def glued(ell: int, jets: Sequence[Jet]) -> SplitQuotient:
    """
    Return the covers of the curve that these jets glue, for an odd ``ell``.

    EXAMPLES:

    The jets come from the points of a graph, here of order 25::

        sage: from sage_dl import DLIsogeny
        sage: from sage_dl.construction.gluing.curve import glued
        sage: from sage_dl.construction.gluing.jets import theta_jets
        sage: E1, E2 = EllipticCurve(GF(71), [1, 47]), EllipticCurve(GF(71), [2, 63])
        sage: [step] = DLIsogeny((E1, E2), [(E1(49, 58), E2(57, 42)), (E1(70, 51), E2(10, 36))])._steps
        sage: [(cover.numerator.degree(), cover.cubic) for cover in glued(5, theta_jets(step.kernel)).covers]
        [(5, (47, 1, 0)), (5, (63, 2, 0))]

    ALGORITHM:

    The six Weierstrass points are the directions of the theta function's gradient at the points of order 2 of the
    two factors; :doc:`products` has the formulas.
    """
    one, two = jets
    first, second = _norm(one.f, one.along, one.across), _norm(two.f, two.across, two.along)
    f = first * second * _twist(one, second, ell)
    # The second cover is the first in the variable 1/t.
    flipped = _abscissa(ell, f.reverse(6), second.reverse(3), two, one)
    maps = _abscissa(ell, f, first, one, two), [p.reverse(ell) for p in flipped]
    return _quotient(f, ell, maps, [jet.cubic for jet in jets])


def glued_along_two_torsion(equations: Sequence[Form], alpha: Scalar, beta: Scalar, gamma: Scalar) -> SplitQuotient:
    """
    Return the covers of the curve that glues each root ``e`` of the first cubic to ``beta + gamma/(e - alpha)``.

    EXAMPLES:

    The roots 1, 2, 3 go to 6, 3, 2::

        sage: from sage_dl.construction.gluing.curve import glued_along_two_torsion
        sage: cubics = vector(QQ, (-6, 11, -6)), vector(QQ, (-36, 36, -11))
        sage: glued_along_two_torsion(cubics, QQ(0), QQ(0), QQ(6)).domain.sextic
        -6*x^6 - 11*x^4 - 6*x^2 - 1

    ALGORITHM:

    The second abscissa less ``beta`` is a constant times ``t^2``. Substituting that in the second cubic gives the
    sextic.

    REFERENCES:

    E. Howe, F. Leprevost and B. Poonen, *Large torsion subgroups of split Jacobians of curves of genus two or
    three*, Forum Math. 12 (2000).
    """
    first, second = equations
    ring, scale = polynomial_ring(alpha.parent()), elliptic.value(first, alpha) / gamma
    # The second abscissa is beta + t^2/u, and the sextic is the second cubic there, times u^2.
    u = scale / gamma
    value, slope = elliptic.value(second, beta), elliptic.slope_of_cubic(second, beta)
    f = ring([value * u * u, 0, slope * u, 0, beta * 3 + second[2], 0, ~u])
    maps = (ring([scale, 0, alpha]), ring.gen() ** 2), (ring([beta, 0, ~u]), ring.one())
    return _quotient(f, 2, maps, equations)
