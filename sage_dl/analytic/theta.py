"""The equations of a torus, from theta constants, in the exact twist."""

from __future__ import annotations

from math import isqrt, prod

from sage.libs.pari.all import pari

from ..runtime.types import Form
from .numbers import Approximate, approximate, as_matrix, magnitude
from .torus import Torus

_CHARACTERISTICS = ((0, 0), (0, 1), (1, 0), (1, 1))
# The terms exp(pi i (m, n) tau (m, n)^T / 4), with a row for each m and a column for each n.
_TERMS = pari(
    """(tau, pi_i, M, N) -> localbitprec(bitprecision(pi_i));
    my(rows = vector(2*M + 1, i, exp(pi_i * tau[1, 1] * (i - M - 1)^2 / 4)));
    matconcat(vector(2*N + 1, j, my(n = j - N - 1, start = exp(pi_i * n * (tau[2, 2]*n/4 - tau[1, 2]*M/2)));
        my(mixed = powers(exp(pi_i * tau[1, 2] * n/2), 2*M, start));
        vectorv(2*M + 1, i, rows[i] * mixed[i])))"""
)


def _weights(bound: int, power: int) -> Approximate:
    """Return a row for each characteristic ``(a, b)`` of one variable, which picks out its terms."""
    i = pari("I")
    indices = range(-bound, bound + 1)
    return as_matrix([[(n % 2 == a) * n**power * i ** (n * b % 4) for n in indices] for a, b in _CHARACTERISTICS])


def is_product(torus: Torus) -> bool:
    return magnitude(torus.tau[0, 1]) < -3 * torus.bits // 4


def sextic(torus: Torus) -> Form:
    r"""
    Return ``f``, for the curve ``y^2 = f(t)`` on which ``dt/y`` and ``t dt/y`` have these periods.

    With `\Omega` for the first half of the periods, it is

    .. math:: 4\pi^{-4} \det(\Omega)^2 \prod_{\text{odd}} (\nabla\theta \cdot \Omega^{-1} (1, t)^T)
              \Big/ \prod_{\text{even}} \theta .

    EXAMPLES::

        sage: from sage_dl.analytic.theta import sextic
        sage: from sage_dl.analytic.torus import Embedding, Jacobian, Torus
        sage: torus = Torus.of(Jacobian.of(HyperellipticCurve(QQ["x"]([3, 1, 0, 0, 0, 7]))), Embedding(QQ), 64)
        sage: Embedding(QQ).recognised(sextic(torus), 64)
        [3, 1, 0, 0, 0, 7, 0]
    """
    bits, tau = torus.bits + 32, torus.tau
    pi = pari.Pi(precision=bits)
    # For a reduced tau, the exponent of a term is at least 3/4 of what either index gives alone.
    M, N = (3 + isqrt(int((1.25 * bits / tau[i, i].imag()).ceil())) for i in (0, 1))
    terms = _TERMS(tau, pi * pari("I"), M, N)
    plain, weighted = (terms * _weights(N, power).mattranspose() for power in (0, 1))
    values, along_first, along_second = _weights(M, 0) * plain, _weights(M, 1) * plain, _weights(M, 0) * weighted
    factors = []
    for i, (a, b) in enumerate(_CHARACTERISTICS):
        for j, (c, d) in enumerate(_CHARACTERISTICS):
            gradient = pari([along_first[i, j], along_second[i, j]])
            factors.append((gradient * torus.normalizer).Polrev() if (a * b + c * d) % 2 else 1 / values[i, j])
    f = prod(factors) * (-4 * (pi * torus.first_half.matdet()) ** 2)
    return [f.polcoef(i) for i in range(7)]


def cubic(periods: Form, bits: int) -> Form:
    """Return ``(a6, a4, 0)``, for the curve ``Y^2 = X^3 + a4 X + a6`` on which ``dX/Y`` has these two periods."""
    lattice = pari([approximate(period, bits + 32) / 2 for period in periods])
    g2, g3 = (lattice.elleisnum(weight, 1, precision=bits + 32) for weight in (4, 6))
    return -g3 / 4, -g2 / 4, approximate(0, bits)
