"""Minimal models of the elliptic factors of a split quotient over Q."""

from __future__ import annotations

from sage.arith.misc import gcd
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ..runtime.factoring import (
    bounded_factors,
    content,
    coprime_base,
    taken_for_primes,
    trial_division,
    warn_of_unfactored,
)
from ..runtime.types import SageCurve, Scalar


def _shrunk(E: SageCurve, moduli: list[Scalar]) -> SageCurve:
    """Return the short model of ``E`` that is smallest at these coprime moduli, as if they were primes."""
    c4, c6 = E.c_invariants()
    weighted = [(content(c.list()), weight) for c, weight in ((c4, 4), (c6, 6)) if c]
    scale = QQ.one()
    for n in moduli:
        scale *= n ** min((c.numerator().valuation(n) - c.denominator().valuation(n)) // w for c, w in weighted)
    return EllipticCurve([-27 * c4 / scale**4, -54 * c6 / scale**6])


def without_rational_scale(E: SageCurve) -> SageCurve:
    """Return a short model with integer coordinates, from which gcds have removed what scale they can."""
    parts = [part for c in E.c_invariants() if c for part in content(c.list()).as_integer_ratio()]
    return _shrunk(E, coprime_base(n for part in parts for n in trial_division(part)))


def minimal_elliptic_curve(E: SageCurve) -> SageCurve:
    """
    Return the minimal model of ``E``. Gcds first remove a scale that could be too large to factor.

    If minimality hangs on a number that is too large to factor, a warning names it.

    EXAMPLES::

        sage: from sage_dl.curves.minimal_elliptic import minimal_elliptic_curve
        sage: u = next_prime(10^60) * next_prime(10^70) / next_prime(10^65)
        sage: minimal_elliptic_curve(EllipticCurve([5*u^4, 7*u^6])).a_invariants()
        (0, 0, 0, 5, 7)
    """
    E = without_rational_scale(E)
    # The model can only fail to be minimal at the primes that c4 and c6 share.
    suspects = bounded_factors(gcd(*E.c_invariants()).numerator())
    # PARI factors that gcd.
    with taken_for_primes(suspects):
        minimal = _shrunk(E, suspects).minimal_model()
    warn_of_unfactored(suspects)
    return minimal
