"""
Small integral models of elliptic curves over quadratic fields.

A minimal model may not exist, and where it does, a large unit can make it huge. So no class group is computed.
"""

from __future__ import annotations

from itertools import product
from typing import Any, Iterator

from sage.arith.misc import gcd
from sage.libs.pari.all import pari
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ..runtime.factoring import bounded_factors, is_probable_prime, warn_of_unfactored
from ..runtime.types import SageCurve, Scalar
from .minimal_elliptic import without_rational_scale


def _weights(nf: Any, c4: Scalar, c6: Scalar) -> list[int]:
    """Return how many bits a scale should favour each place by, for the curve to be as large at both."""
    if not nf.nf_get_sign()[0]:
        return [0]
    sizes = []
    for c, weight in ((c4, 4), (c6, 6)):
        if c:
            # The smaller conjugate is lost to cancellation, so it comes from the norm.
            large, norm = [int(abs(c.lift()(root)).exponent()) for root in nf[5]], int(c.norm().exponent())
            sizes.append([(max(large) if i == large.index(max(large)) else norm - max(large)) / weight for i in (0, 1)])
    first, second = map(max, zip(*sizes))
    return [max(round(first - second), 0), max(round(second - first), 0)]


def _integral_models(nf: Any, c4: Scalar, c6: Scalar) -> Iterator[list[Scalar]]:
    """Yield the integral equations with these invariants, and with ``a1``, ``a3`` small modulo 2, ``a2`` modulo 3."""
    omega = pari.Mod(nf.nf_get_zk()[1], nf.nf_get_pol())
    halves, thirds = ([i + j * omega for j, i in product(digits, repeat=2)] for digits in ((0, 1), (0, 1, -1)))
    for a1, a2, a3 in product(halves, thirds, halves):
        b2 = a1 * a1 + 4 * a2
        b4 = (b2 * b2 - c4) / 24
        a4, a6 = (b4 - a1 * a3) / 2, ((36 * b2 * b4 - b2**3 - c6) / 216 - a3 * a3) / 4
        if all(nf.nfalgtobasis(a).denominator() == 1 for a in (a4, a6)):
            yield [a1, a2, a3, a4, a6]


def reduced_quadratic_curve(E: SageCurve) -> SageCurve:
    """
    Return an integral model that is minimal but for an ideal whose norm is about the root of the field's discriminant.

    EXAMPLES::

        sage: from sage_dl.curves.reduced_quadratic import reduced_quadratic_curve
        sage: K.<w> = QuadraticField(2)
        sage: E = EllipticCurve([1, w, 0, 3, w + 5])
        sage: reduced_quadratic_curve(E.scale_curve((1 + w)^40 * (5 + 7*w) / 11)).a_invariants()
        (1, w, 0, 3, w + 5)
    """
    field, E = E.base_ring(), without_rational_scale(E)
    modulus = field.pari_polynomial("y")
    c4, c6 = (c.__pari__("y") for c in E.c_invariants())
    denominator = pari([c4.lift(), c6.lift()]).content().content().denominator()
    c4, c6 = c4 * denominator**4, c6 * denominator**6
    suspects = bounded_factors(gcd([c.norm().sage() for c in (c4, c6)]))
    warn_of_unfactored(suspects)
    primes = list(filter(is_probable_prime, suspects))
    of_field = filter(is_probable_prime, bounded_factors(modulus.poldisc().sage()))
    nf = pari([modulus, sorted({*primes, *of_field})]).nfinit()
    curve, excess = pari([-c4 / 48, -c6 / 864]).ellinit(nf), pari(1)
    for ideal in (ideal for p in primes for ideal in nf.idealprimedec(p)):
        excess = nf.idealmul(excess, nf.idealpow(ideal, nf.nfeltval(curve.elllocalred(ideal)[2][0], ideal)))
    u = nf.nfbasistoalg(nf.idealmin(nf.idealinv(excess), _weights(nf, c4, c6)))
    return EllipticCurve(field, [field(a) for a in next(_integral_models(nf, c4 * u**4, c6 * u**6))])
