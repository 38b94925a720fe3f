"""Facts about an isogeny's two sides that do not rest on its construction."""

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen

from sage_dl import weil_pairing


def weil_polynomial(curve):
    f, h = curve.hyperelliptic_polynomials()
    return ZZ["x"](pari(4 * f + h * h).hyperellcharpoly())


def codomain_weil_polynomial(phi):
    if not phi.is_split():
        return weil_polynomial(phi.codomain_curve())
    first, second = (ZZ["x"](E.frobenius_polynomial()) for E in phi.elliptic_factors())
    if phi.elliptic_factors()[0].base_ring() is phi.domain_curve().base_ring():
        return first * second
    assert first == second
    return first(polygen(ZZ) ** 2)


def absolute_invariants(curve):
    I2, I4, I6, I10 = curve.igusa_clebsch_invariants()
    return [I2**5 / I10, I2**3 * I4 / I10, I2**2 * I6 / I10]


def is_zero(image):
    return all(P.is_zero() for P in image) if isinstance(image, tuple) else image.is_zero()


def pairing(first, second, n):
    """Return the Weil pairing of two images; on a product, Sage's own on the factors."""
    if isinstance(first, tuple):
        return first[0].weil_pairing(second[0], n) * first[1].weil_pairing(second[1], n)
    return weil_pairing(first, second, n)


def add(first, second):
    return tuple(P + Q for P, Q in zip(first, second)) if isinstance(first, tuple) else first + second
