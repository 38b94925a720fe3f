"""What a class over Q needs of a product or a Weil restriction: its local factors, and the isogenies of its factors."""

from __future__ import annotations

from functools import lru_cache
from math import gcd, lcm
from typing import Iterator

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.elliptic_curves.isogeny_small_degree import isogenies_prime_degree_genus_0, isogenies_sporadic_Q

from ...algebra.fields.exact import polynomial_ring
from ...construction.elliptic_maps import EllipticMap
from ...curves import cubics
from ...local.local_factors import LocalFactors
from ...runtime.factoring import prime_divisors
from ...runtime.randomness import reproducible
from ...runtime.types import Form, Polynomial, Scalar
from ...steps.matrix import MatrixStep
from ...surfaces.point_count import frobenius_polynomial
from ...surfaces.product import Product

#: By Mazur's and Kenku's theorems, the degrees of the cyclic isogenies of elliptic curves over Q, and the odd primes.
CYCLIC_DEGREES = (*range(1, 20), 21, 25, 27, 37, 43, 67, 163)
ISOGENY_PRIMES = (3, 5, 7, 11, 13, 17, 19, 37, 43, 67, 163)


def local_factors(product: Product) -> LocalFactors:
    """Return the Frobenius polynomials of a product or a Weil restriction over Q."""
    radicand = QQ(product.radicand or 1)
    # At the other primes the cubics are integral over an unramified algebra.
    special = lcm(
        int(radicand.numerator() * radicand.denominator()),
        *(int(c.denominator()) for pair in product.cubic for c in pair),
    )

    def norms(values: list[Scalar]) -> list[int]:
        return [int(QQ(value.norm() if product.radicand else value).numerator()) for value in values]

    discriminants = norms(list(map(cubics.discriminant, product.cubics)))

    # The user's a1 and a3 may have denominators that the cubics have not.
    bare = Product(QQ, product.cubic, None, product.radicand, lambda: product.splitting)

    def count(p: int) -> Polynomial:
        reduced = bare.specialized(GF(p), GF(p))
        assert reduced is not None
        return frobenius_polynomial(reduced)

    def unstable() -> list[int] | None:
        # A cubic with a triple root has c4 = 0.
        triple = map(gcd, discriminants, norms([a * a - 3 * b for _, b, a in product.cubics]))
        primes = prime_divisors(lcm(special, *triple))
        return None if primes is None else [p for p in primes if p != 2]

    bad = lcm(special, *discriminants)
    return LocalFactors(lambda p: bad % p, count, unstable)


@lru_cache(maxsize=64)
def _elliptic_isogenies(cubic: Form) -> list[EllipticMap]:
    E = EllipticCurve(QQ, cubics.a_invariants(cubic, (QQ(0), QQ(0))))
    with reproducible():
        # By Mazur's theorem, the other primes occur only for the few j-invariants that Sage lists.
        found = [
            *isogenies_prime_degree_genus_0(E, minimal_models=False),
            *isogenies_sporadic_Q(E, minimal_models=False),
        ]
    kernels = ((polynomial_ring(QQ)(phi.kernel_polynomial().monic().list()), phi.degree()) for phi in found)
    return [EllipticMap.with_kernel(cubic, D if ell == 2 else D * D) for D, ell in kernels]


def factor_isogenies(product: Product) -> Iterator[MatrixStep]:
    """Yield the isogenies of prime degree of either factor of a product of two elliptic curves over Q."""
    assert product.radicand is None
    first, second = product.cubics
    yield from (MatrixStep.diagonal(product, f, EllipticMap.identity(second)) for f in _elliptic_isogenies(first))
    yield from (MatrixStep.diagonal(product, EllipticMap.identity(first), f) for f in _elliptic_isogenies(second))


def isogeny_degree(product: Product) -> int | None:
    """Return the degree of the cyclic isogeny between two curves over Q, or ``None``. Traces cannot show that."""
    first, second = product.cubics
    met = [(first, 1)]
    # The list grows as it is read. A shortest path is a cyclic isogeny.
    for cubic, degree in met:
        if any(cubics.isomorphisms(cubic, second)):
            return degree
        for f in _elliptic_isogenies(cubic):
            if not any(any(cubics.isomorphisms(f.target, old)) for old, _ in met):
                met.append((tuple(f.target), degree * int(f.degree)))
    return None
