"""The isogenies of one kind from a product or a Weil restriction over Q, as steps."""

from __future__ import annotations

from itertools import islice, product
from math import gcd
from operator import sub
from typing import Iterator, Sequence

from sage.rings.integer_ring import ZZ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.elliptic_curves.isogeny_small_degree import isogenies_prime_degree

from ...algebra.fields.exact import polynomial_ring
from ...construction.elliptic_maps import EllipticMap
from ...curves import cubics
from ...runtime.randomness import reproducible
from ...runtime.types import Form, Polynomial, SageCurve
from ...steps.changes import unfolding
from ...steps.descent import DescendedStep
from ...steps.matrix import MatrixStep
from ...steps.step import Step
from ...surfaces.product import Product
from ..jacobians.findings import Findings
from .factors import ISOGENY_PRIMES, isogeny_degree
from .gluing import gluings
from .product_torsion import split_primes

_TESTED_PRIMES = 30


def _curve(cubic: Form) -> SageCurve:
    a6, a4, a2 = cubic
    return EllipticCurve(a6.parent(), [0, a2, 0, a4, a6])


def _isogenies(cubic: Form, ell: int) -> list[EllipticMap]:
    """Return the isogenies of degree ``ell`` over the field of the curve."""
    with reproducible():
        found = isogenies_prime_degree(_curve(cubic), ZZ(ell), minimal_models=False)
    kernels = (polynomial_ring(cubic[0].parent())(phi.kernel_polynomial().monic().list()) for phi in found)
    return [EllipticMap.with_kernel(cubic, D if ell == 2 else D * D) for D in kernels]


def _whole_torsion(cubic: Form, ell: int) -> Polynomial:
    """Return the monic polynomial with a root for each point of order ``ell``."""
    D = polynomial_ring(cubic[0].parent())(_curve(cubic).division_polynomial(ell).monic().list())
    return D if ell == 2 else D * D


def _cyclic_squares(first: EllipticMap, ell: int) -> Iterator[EllipticMap]:
    """Yield the isogenies with a cyclic kernel of order ``ell^2`` that holds the kernel of ``first``."""
    for second in _isogenies(first.target, ell):
        # Only the dual leads back to the first curve and multiplies its differential by ell.
        if all(u != ell for u, _ in cubics.isomorphisms(first.source, second.target)):
            beyond = sum(c * first.N**i * first.D ** (ell - 1 - i) for i, c in enumerate(second.D))
            yield EllipticMap.with_kernel(first.source, first.D * beyond)


class ProductSearch:
    """The searches from one product or Weil restriction."""

    def __init__(self, domain: Product) -> None:
        self._domain, self._quadratic = domain, domain.splitting.extension
        if not self._quadratic.is_absolute:
            raise NotImplementedError(
                f"no search is built over {self._quadratic.field}; make that field with NumberField"
            )

    def _lines(self, side: int, ell: int) -> list[EllipticMap]:
        """Return the isogenies from one factor. Most have none, which a Frobenius with no eigenvalue shows."""
        for prime in islice(split_primes(self._domain, ell), _TESTED_PRIMES):
            trace = prime.traces()[side]
            if trace % 2 if ell == 2 else ZZ(trace * trace - 4 * prime.p).kronecker(ell) < 0:
                return []
        return _isogenies(self._domain.cubics[side], ell)

    def _diagonal(self, maps: Sequence[EllipticMap]) -> Step:
        domain, quadratic = self._domain, self._quadratic
        if quadratic.is_trivial:
            return MatrixStep.diagonal(domain, *maps)
        codomain = Product.from_factors(domain.splitting, [f.target for f in maps])
        first, last = (unfolding(surface.over(quadratic)) for surface in (domain, codomain))
        return DescendedStep(
            domain, codomain, quadratic, [first, MatrixStep.diagonal(first.codomain, *maps), last.dual()]
        )

    def _product_kernels(self, ell: int) -> list[Sequence[EllipticMap]]:
        first = self._lines(0, ell)
        if self._quadratic.is_trivial:
            return list(product(first, first and self._lines(1, ell)))
        conjugate, second = self._domain.splitting.conjugate, self._domain.cubics[1]
        return [(f, EllipticMap.with_kernel(second, f.D.parent()(list(conjugate(f.D.list()))))) for f in first]

    def _one_step(self, ell: int, height: int | None) -> Findings:
        glued, covered = gluings(self._domain, ell, height)
        return Findings([[step] for step in (*map(self._diagonal, self._product_kernels(ell)), *glued)], covered)

    def _two_step(self, ell: int, height: int | None) -> Findings:
        """
        The kernel ``G`` holds the orthogonal complement of the line ``ell G``.

        If that line lies in one factor, ``G`` is a cyclic group there times all the torsion of the other. If not,
        ``G`` holds the product of the line's projections, and is a graph modulo that.
        """
        found, heights = [], []
        for side in (0, 1) if self._quadratic.is_trivial else ():
            for f in (f for first in self._lines(side, ell) for f in _cyclic_squares(first, ell)):
                other = self._domain.cubics[1 - side]
                whole = EllipticMap.with_kernel(other, _whole_torsion(other, ell))
                found.append([self._diagonal((whole, f) if side else (f, whole))])
        for maps in self._product_kernels(ell):
            first = self._diagonal(maps)
            assert isinstance(first.codomain, Product)
            glued, covered = gluings(first.codomain, ell, height, maps)
            found += [[first, second] for second in glued]
            heights += [] if covered is None else [covered]
        return Findings(found, min(heights, default=None))

    def isogenies(self, ell: int, two_step: bool, height: int | None = None) -> Findings:
        return self._two_step(ell, height) if two_step else self._one_step(ell, height)

    def possible_primes(self, two_step: bool) -> list[int]:
        """Return the odd primes that can occur, for two elliptic curves over Q that are not isogenous."""
        if not self._quadratic.is_trivial or (not two_step and isogeny_degree(self._domain)):
            cause = "a Weil restriction" if not self._quadratic.is_trivial else "factors that are isogenous"
            raise ValueError(
                f"the primes that can occur are not bounded for {cause}; pass ell, as in isogenies(A, [3, 5])"
            )
        # By Faltings's theorem, the traces differ somewhere.
        differences = (prime.p * sub(*prime.traces()) for prime in split_primes(self._domain, 0))
        common = 1 if two_step else gcd(*islice(filter(None, differences), _TESTED_PRIMES))
        return sorted({*ISOGENY_PRIMES, *map(int, ZZ(common).odd_part().prime_divisors())})
