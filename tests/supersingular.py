"""Kernels of any odd order on the supersingular curve y^2 = x^5 - x, with no use of the package's search."""

from itertools import count

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DLIsogeny, weil_pairing

from .small_fields import random_class


def supersingular_curve(N, smallest=1):
    """Return a curve over GF(p^2) whose Jacobian has the group (Z/(p + 1))^4, where N divides p + 1."""
    p = next(8 * N * k - 1 for k in count(smallest) if ZZ(8 * N * k - 1).is_prime())
    x = polygen(GF(p**2, "i", modulus=[1, 0, 1]))
    return HyperellipticCurve(x**5 - x)


def torsion_point(curve, N):
    while True:
        D = (curve.base_ring().characteristic() + 1) // N * random_class(curve)
        if all((N // ell) * D for ell in ZZ(N).prime_divisors()):
            return D


def isotropic_pair(curve, N):
    """Return generators of a random maximal isotropic (Z/N)^2."""
    primes = ZZ(N).prime_divisors()
    while True:
        P, Q, R = (torsion_point(curve, N) for _ in range(3))
        base = weil_pairing(P, R, N)
        if all(base ** (N // ell) != 1 for ell in primes):
            Q -= base.powers(N).index(weil_pairing(P, Q, N)) * R
            if all(N // ell * (Q + k * P) for ell in primes for k in range(ell)):
                return [P, Q]


def walk(curve, ell):
    """Yield the isogenies along a random walk, which stays put at a split one."""
    for _ in range(500):
        phi = DLIsogeny(curve, isotropic_pair(curve, ell))
        yield phi
        curve = curve if phi.is_split() else phi.codomain_curve()
