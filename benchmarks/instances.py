"""Seeded instances of the kinds on which the peers' costs were recorded."""

from __future__ import annotations

from itertools import count
from typing import Any, NamedTuple

from sage_dl import DivisorClass, DLIsogeny, weil_pairing

# isort: split
from sage.arith.misc import two_squares
from sage.groups.generic import discrete_log
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl.algebra.fields.exact import square_root
from sage_dl.runtime.randomness import reproducible
from tests.families import bruin_flynn_testa

#: The primes of the recorded costs. p + 1 is a multiple of 8 and of every degree that is timed.
PRIMES = {
    61: 2305842770561410079,
    254: 28948022309329048855892746252171976963317496151223212739354254443491594299119,
}


class Instance(NamedTuple):
    """A curve ``y^2 = f``, with Mumford pairs for two generators of a kernel and for a general point."""

    f: Any
    kernel: list[Any]
    point: Any


class Diamond(NamedTuple):
    """A kernel on ``E1 x E2``, a general point, and the j-invariants of the product that it leads to."""

    curves: tuple[Any, Any]
    kernel: list[Any]
    point: Any
    j_invariants: set[Any]


def gaussian_field(p: int) -> Any:
    return GF((p, 2), "i", modulus=[1, 0, 1], proof=False)


def _random_pair(f: Any) -> tuple[Any, Any]:
    x, points = f.parent().gen(), []
    while len(points) < 2:
        x0 = f.base_ring().random_element()
        y0 = square_root(f(x0))
        points += [(x0, y0)] if y0 else []
    (x1, y1), (x2, y2) = points
    return (x - x1) * (x - x2), y1 + (y2 - y1) / (x2 - x1) * (x - x1)


def _isotropic_pair(curve: Any, ell: int, steps: int) -> list[Any]:
    """Return generators of a random isotropic ``(Z/ell^steps)^2``, in a Jacobian whose group is ``(Z/(p + 1))^4``."""
    f, N = curve.hyperelliptic_polynomials()[0], ell**steps
    cofactor = (f.base_ring().characteristic() + 1) // N
    while True:
        P, Q, R = (cofactor * DivisorClass(curve, *_random_pair(f)) for _ in range(3))
        base = weil_pairing(P, R, N)
        if base ** (N // ell) != 1:
            Q -= discrete_log(weil_pairing(P, Q, N), base, ZZ(N)) * R
            if weil_pairing(Q, P, N) == 1 and all(N // ell * (Q + k * P) for k in range(ell)):
                return [P, Q]


def superspecial(bits: int, ell: int, steps: int = 1) -> Instance:
    """Return a kernel on a superspecial quintic with no extra automorphisms, a few steps away from ``x^5 - x``."""
    x = polygen(gaussian_field(PRIMES[bits]))
    with reproducible(bits):
        curve, taken = HyperellipticCurve(x**5 - x), 0
        while taken < 4:
            phi = DLIsogeny(curve, _isotropic_pair(curve, 13, 1))
            if not phi.is_split():
                curve, taken = phi.codomain_curve(), taken + 1
        f = curve.hyperelliptic_polynomials()[0]
        return Instance(f, [D.triple()[:2] for D in _isotropic_pair(curve, ell, steps)], _random_pair(f))


def with_three_torsion(field: Any = QQ) -> Instance:
    """Return Bruin, Flynn and Testa's curve; these parameters give it points above -2 and 1."""
    curve, kernel = bruin_flynn_testa(field, 2, 1, -3)
    f = curve.hyperelliptic_polynomials()[0]
    x, (y1, y2) = f.parent().gen(), (square_root(f(field(x0))) for x0 in (-2, 1))
    return Instance(f, kernel, ((x + 2) * (x - 1), y1 + (y2 - y1) / 3 * (x + 2)))


def diamond(bits: int, n: int) -> Diamond:
    """
    Return a kernel ``(Z/2^n)^2`` from Kani's lemma, with no rational torsion above it.

    With ``2^n = 3^j m^2 + X^2 + Y^2``, the two sides are an isogeny of degree ``3^j`` times ``m``, and the
    endomorphism ``X + Y i`` of ``y^2 = x^3 + x``. Both are first pushed along a walk, away from that curve.
    """
    N, j, away = ZZ(2) ** n, 2 * (n // 12) + 1, max(3, n // 6)
    smooth = N * 3 ** (j + away)
    p = next(p for c in count(2 ** (bits - 1) // smooth + 1 | 1, 2) if (p := smooth * c - 1).is_pseudoprime())
    m = next(m for m in count(1, 2) if (N - 3**j * m * m).is_pseudoprime())
    X, Y = two_squares(N - 3**j * m * m)
    field = gaussian_field(p)
    E = EllipticCurve(field, [1, 0])

    def gamma(P: Any) -> Any:
        return X * P + Y * E(-P[0], field.gen() * P[1])

    def walk(K: Any, length: int, points: list[Any]) -> list[Any]:
        """Divide by a point of order ``3^length``; return the images of it and of the others."""
        for left in reversed(range(length)):
            step = K.curve().isogeny(3**left * K)
            K, *points = map(step, (K, *points))
        return [K, *points]

    def of_order(order: int) -> Any:
        points = ((p + 1) // order * E.random_point() for _ in count())
        return next(P for P in points if order // ZZ(order).prime_divisors()[0] * P)

    with reproducible(n):
        K, P = of_order(3 ** (j + away)), of_order(N)
        Q = next(Q for Q in iter(lambda: of_order(N), None) if N // 2 * (P - Q))
        _, K3, *on_E3 = walk(3**j * K, away, [K, P, Q])
        _, K2, *on_E2 = walk(3**j * gamma(K), away, [gamma(R) for R in (K, P, Q)])
        _, *on_E1 = walk(K3, j, on_E3)
        (on_E4,) = walk(K2, j, [])
        curves = on_E1[0].curve(), K2.curve()
        kernel = [(m * first, second) for first, second in zip(on_E1, on_E2)]
        point = tuple(curve.random_point() for curve in curves)
    return Diamond(curves, kernel, point, {R.curve().j_invariant() for R in (K3, on_E4)})
