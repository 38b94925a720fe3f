"""A curve over a number field, seen modulo primes of degree 1."""

from __future__ import annotations

from itertools import islice
from typing import Iterator

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ...algebra.fields.exact import polynomial_ring
from ...curves.model import Model, is_squarefree_sextic
from ...local.local_factors import LocalFactors, primes_prime_to
from ...local.order import Order, Prime
from ...local.rationality import torsion_height_of_norm
from ...local.reductions import Reductions
from ...runtime.types import Form
from ...surfaces.jacobian import Jacobian


class _FactorsOfDegreeOne(LocalFactors):
    """Frobenius polynomials where a good prime of degree 1 lies above ``p``. No character is ruled out."""

    def __init__(self, reductions: FieldReductions) -> None:
        super().__init__(int(reductions.order.modulus.discriminant()), reductions._count, lambda: None)
        self._reductions = reductions

    def good_primes(self, count: int, other_than: int = 1) -> Iterator[int]:
        return islice(filter(self._reductions.good_above, primes_prime_to(self.bad * other_than)), count)


class FieldReductions(Reductions):
    """
    An integral model of a quadratic twist of a curve over a number field, which has the same kernels.

    A rational prime ``p`` stands for one good prime of degree 1 above it, so the sieve for Q serves as it is.
    """

    def __init__(self, model: Model) -> None:
        self.order = Order(model.field)
        self._integral = self.order.primitive(model.F)
        #: Bounds on the conjugates of the coefficients.
        self.sizes = tuple(map(self.order.size, self._integral))
        self.torsion_height = torsion_height_of_norm(ZZ(sum(c * c for c in self.sizes)))
        self._above: dict[int, list[Prime]] = {}
        # The factors skip the bad primes themselves.
        self._discriminant = 1
        self.factors = _FactorsOfDegreeOne(self)

    def good_above(self, p: int) -> list[Prime]:
        """Return the primes of degree 1 above an unramified ``p`` at which the model is smooth."""
        if p not in self._above:
            roots = sorted(map(int, pari(self.order.modulus).polrootsmod(p).lift()))
            primes, ring = (Prime(self.order, p, root) for root in roots), polynomial_ring(GF(p))
            self._above[p] = [P for P in primes if is_squarefree_sextic(ring(list(P.images(self._integral, 1))))]
        return self._above[p]

    def prime(self, p: int) -> Prime:
        return self.good_above(p)[0]

    def sextic_at(self, p: int, precision: int) -> Form:
        """Return a sextic over Z whose torsion is that of the model, modulo this power of the prime."""
        return self.prime(p).images(self._integral, precision)

    def model_at(self, p: int) -> Jacobian:
        return Jacobian(GF(p), list(map(GF(p), self.sextic_at(p, 1))))
