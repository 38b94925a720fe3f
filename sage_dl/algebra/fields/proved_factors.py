"""
Factoring over a number field, with a proof that no factor is missed.

PARI bounds the factors numerically, and where the roots of the field's polynomial cluster it can call a reducible
polynomial irreducible. Sage's ``is_square``, ``roots`` and ``factor`` all inherit that. So PARI only proposes here.
"""

from __future__ import annotations

from itertools import count

from cypari2 import PariError
from sage.libs.pari.all import pari
from sage.rings.fast_arith import prime_range

from ...runtime.types import Polynomial

_WITNESSES = prime_range(101, 320, py_ints=True)


def _possible_degrees(T: Polynomial, f: Polynomial, wanted: set[int]) -> set[int]:
    """Return those of the ``wanted`` degrees that a factor of the monic ``f`` has modulo some primes of ``Q[y]/T``."""
    lifted = f.liftall()
    denominator = int(pari.denominator(lifted, 1))
    for p in (p for p in _WITNESSES if denominator % p and wanted):
        primes, exponents = T.factormod(p)
        if max(exponents) == 1:
            sums = {0}
            for degree, exponent in zip(*pari.factormod(lifted, [primes[0].lift(), p], 1)):
                sums = {total + i * int(degree) for total in sums for i in range(int(exponent) + 1)}
            wanted = wanted & sums
    return wanted


def _by_norm(T: Polynomial, f: Polynomial) -> list[Polynomial]:
    """Factor a squarefree polynomial by Trager's method, which factors over Q alone."""
    x, y = pari("'x"), pari("'y")
    for shift in count():
        norm = T.polresultant(f.liftall().subst("x", x - shift * y), "y")
        if norm.issquarefree():
            break
    parts = norm.factor()[0]
    return [f] if len(parts) == 1 else [f.gcd(g.subst("x", x + shift * y.Mod(T))) for g in parts]


def proved_factors(polynomial: Polynomial, only_linear: bool = False) -> list[Polynomial]:
    """
    Return the distinct monic irreducible factors over a number field, or only those of degree 1, in Sage's order.

    EXAMPLES::

        sage: from sage_dl.algebra.fields.proved_factors import proved_factors
        sage: K.<s> = QuadraticField(2); x = polygen(K)
        sage: proved_factors(x^4 + 1)
        [x^2 - s*x + 1, x^2 + s*x + 1]
    """
    field, ring = polynomial.base_ring(), polynomial.parent()
    if not field.is_absolute():
        back, forth = field.absolute_field("a").structure()
        above = proved_factors(forth.codomain()["x"](list(map(forth, polynomial))), only_linear)
        factors = [ring(list(map(back, factor))) for factor in above]
    else:
        T, f = field.pari_polynomial("y"), pari.Polrev([c.__pari__("y") for c in polynomial])
        try:
            proposed = T.nffactor(f)[0]
        except PariError:
            proposed = [f / f.gcd(f.deriv())]
        found = []
        for g in proposed:
            half = int(g.poldegree()) // 2
            wanted = set(range(1, (min(half, 1) if only_linear else half) + 1))
            found += _by_norm(T, g) if _possible_degrees(T, g / g.pollead(), wanted) else [g]
        factors = [ring([field(c.lift(), check=False) for c in g.Vecrev()]).monic() for g in found]
    return sorted((g for g in factors if g.degree() == 1 or not only_linear), key=lambda g: (g.degree(), g))
