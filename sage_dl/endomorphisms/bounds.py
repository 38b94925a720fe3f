"""What the Frobenius polynomials prove of the endomorphisms over Q."""

from __future__ import annotations

from sage.rings.integer_ring import ZZ

from ..local.local_factors import LocalFactors
from ..runtime.types import Scalar
from ..search.jacobians.dieulefait import NoBound, balanced_primes

_PRIMES_USED = 60


def real_discriminant(factors: LocalFactors, p: int) -> Scalar:
    """Return the discriminant of the quadratic polynomial of ``pi + p/pi``."""
    chi = factors.at(p)
    return ZZ(chi[3] ** 2 - 4 * (chi[2] - 2 * p))


def square_defect(factors: LocalFactors, p: int) -> int:
    """Return a number that ``ell`` divides if the polynomial is a square modulo ``ell``. It is 0 only for a square."""
    chi = factors.at(p)
    return int(real_discriminant(factors, p) * chi[3].gcd(chi[2] + 2 * p))


def _quadratic_subfields(factors: LocalFactors, p: int) -> list[Scalar] | None:
    """Return a radicand for each quadratic subfield of ``Q(pi)``, or ``None`` if ``pi`` does not have degree 4."""
    real = real_discriminant(factors, p)
    trace, norm = -factors.at(p)[3], factors.at(p)[2] - 2 * p
    # Over the real subfield, pi - p/pi is the root of a number that has this norm and trace.
    product, total = (norm + 4 * p) ** 2 - 4 * p * trace * trace, trace * trace - 2 * norm - 8 * p
    if real.is_square() or not product:
        return None
    if not product.is_square():
        return [real]
    imaginary = total - 2 * product.isqrt()
    return [real, imaginary, real * imaginary]


def has_only_integer_endomorphisms(factors: LocalFactors, primes: int = _PRIMES_USED) -> bool:
    """
    Say whether it is proved that the endomorphisms over Q are the integers.

    Where ``pi`` has degree 4 they embed in the field ``Q(pi)``, so a larger ring holds one of its quadratic subfields.
    Failing that, a real field or a splitting would put all discriminants in one class modulo squares, and an imaginary
    field would give isotropic planes at infinitely many primes.
    """
    common = None
    for p in factors.good_primes(primes):
        subfields = _quadratic_subfields(factors, p)
        if subfields is not None:
            common = [d for d in common or subfields if any((d * e).is_square() for e in subfields)]
            if not common:
                return True
    discriminants = [d for p in factors.good_primes(primes) if (d := real_discriminant(factors, p))]
    if all((d * discriminants[0]).is_square() for d in discriminants):
        return False
    try:
        balanced_primes(factors, primes)
    except NoBound:
        return False
    return True


def rank_bound(factors: LocalFactors, primes: int = _PRIMES_USED) -> int:
    """
    Return 1, 2 or 4: a bound on the rank of the endomorphisms over Q, proved from so many primes.

    EXAMPLES::

        sage: from sage_dl.endomorphisms.bounds import rank_bound
        sage: from sage_dl.local.reductions import Reductions
        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: x = polygen(QQ)
        sage: [rank_bound(Reductions(Jacobian.of(HyperellipticCurve(F))).factors) for F in (x^6 + 2, x^5 - x, x^6 + 1)]
        [2, 2, 4]
        sage: rank_bound(Reductions(Jacobian.of(HyperellipticCurve(x^5 + 2*x))).factors)
        1
    """
    if has_only_integer_endomorphisms(factors, primes):
        return 1
    return 2 if any(square_defect(factors, p) for p in factors.good_primes(primes)) else 4


def seems_split(factors: LocalFactors) -> bool:
    """Say whether the Frobenius polynomials are products of those of two elliptic curves, as far as they are seen."""
    return all(real_discriminant(factors, p).is_square() for p in factors.good_primes(_PRIMES_USED))


def seems_a_square(factors: LocalFactors) -> bool:
    """Say whether the Frobenius polynomials are those of the square of an elliptic curve, as far as they are seen."""
    return not any(real_discriminant(factors, p) for p in factors.good_primes(_PRIMES_USED))
