"""Made-up Frobenius polynomials with a chosen submodule modulo ell, for characters that no known curve has."""

from random import Random

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ

from sage_dl.local.local_factors import LocalFactors


def character(ell, conductor, order):
    """Return a Dirichlet character modulo ``ell`` of this order, whose conductor is a power of a prime."""
    root = pow(int(pari(ell).znprimroot()), (ell - 1) // order, ell)
    generator = 5 if conductor % 8 == 0 else int(pari(conductor).znprimroot())
    signs = (1, -1) if conductor % 8 == 0 else (1,)
    values = {s * pow(generator, i, conductor) % conductor: pow(root, i, ell) for i in range(conductor) for s in signs}
    return lambda p: values[p % conductor]


def _factors(ell, conductor, coefficients):
    def count(p):
        random = Random(p)
        t, s = (random.randrange(ell), 1) if p == ell else coefficients(p, random.randrange(ell))
        t, s = (c % ell + ell * random.randrange(1, 100) for c in (t, s))
        return ZZ["x"]([p * p, -p * t, s, -t, 1])

    return LocalFactors(lambda p: conductor % p, count, lambda: list(ZZ(conductor).odd_part().prime_divisors()))


def with_line(ell, conductor, psi):
    def coefficients(p, other):
        trace = psi(p) + p * pow(psi(p), -1, ell)
        return trace + other, trace * other + 2 * p

    return _factors(ell, conductor, coefficients)


def with_plane(ell, conductor, determinant):
    def coefficients(p, trace):
        ratio = p * pow(determinant(p), -1, ell)
        return trace * (1 + ratio), determinant(p) + p * ratio + trace * trace * ratio

    return _factors(ell, conductor, coefficients)
