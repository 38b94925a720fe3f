"""Minimal models of the elliptic factors of a split quotient over Q."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from ..algebra.factoring import coprime_base, trial_division


def minimal_elliptic_curve(E: Any) -> Any:
    """
    Return the minimal model of ``E``. Gcds first remove a scale that could be too large to factor.

    EXAMPLES::

        sage: from sage_dl.curves.minimal_elliptic import minimal_elliptic_curve
        sage: u = next_prime(10^60) * next_prime(10^70) / next_prime(10^65)
        sage: minimal_elliptic_curve(EllipticCurve([5*u^4, 7*u^6])).a_invariants()
        (0, 0, 0, 5, 7)
    """
    weighted = [(c, weight) for c, weight in zip(E.c_invariants(), (4, 6)) if c]
    parts = [n for c, _ in weighted for part in (c.numerator(), c.denominator()) for n in trial_division(part)]
    scale = QQ.one()
    for n in coprime_base(parts):
        scale *= n ** min((c.numerator().valuation(n) - c.denominator().valuation(n)) // w for c, w in weighted)
    return E.change_weierstrass_model(scale, 0, 0, 0).minimal_model()
