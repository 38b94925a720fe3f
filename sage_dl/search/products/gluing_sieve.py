"""
The proof that a graph which is stable modulo ``p`` is not rational.

Scaled to be integral, a sum of ``u(P) v(Q)`` over a graph is an algebraic integer of known size, for monomials ``u``
and ``v`` in the coordinates. If the graph is rational, the sum is that small an integer.
``docs/proofs/searches.rst`` has the bound.
"""

from __future__ import annotations

from functools import cached_property
from math import isqrt, lcm

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...runtime.types import Scalar
from ...surfaces.product import Product
from .product_torsion import Graph, LiftedTorsion, ReducedTorsion, Vector

# The chance that a random residue passes for a small number is 2 to the minus this.
_MARGIN = 64

# A monomial is named by its weight, where x has 2 and y has 3. These meet each class modulo 4 and modulo 6,
# so that the automorphisms of the factors cannot make all sums vanish.
_WEIGHTS = [(u, v) for u in range(2, 8) for v in range(2, u + 1) if (u + v) % 2 == 0]
_LARGEST_WEIGHT = 7


def half_plane(ell: int) -> list[Vector]:
    """Return the nonzero vectors up to sign. The first ``ell + 1`` are one on each line."""
    return [(n * i % ell, n * j) for n in range(1, ell // 2 + 1) for i, j in ((1, 0), *((i, 1) for i in range(ell)))]


def _root_size(domain: Product) -> int:
    """Return ``|n d|`` for a Weil restriction whose radicand is ``n/d``, and 1 for a product."""
    radicand = QQ(domain.radicand or 1)
    return abs(int(radicand.numerator() * radicand.denominator()))


def _scale(domain: Product, ell: int) -> int:
    """Return ``s`` such that ``s^2 x`` and ``s^3 y`` are algebraic integers at each point of order ``ell``."""
    return (
        ell
        * int(QQ(domain.radicand or 1).denominator())
        * lcm(*(int(c.denominator()) for p in domain.cubic for c in p))
    )


def coordinate_bits(domain: Product, ell: int) -> int:
    """Return ``b`` with ``|s^2 x| < 2^(2b)`` and ``|s^3 y| < 2^(3b)`` at each point of order ``ell``."""
    root = isqrt(_root_size(domain)) + 1
    sizes = [int((abs(c0) + abs(c1) * root).ceil()).bit_length() for c0, c1 in domain.cubic]
    # The roots of the cubics are below 2^of_roots, and x - e is below ell^2 times that for each root e.
    of_roots = 1 + max(-(-size // weight) for size, weight in zip(sizes, (3, 2, 1)))
    return (_scale(domain, ell) * ell).bit_length() + (of_roots + 1) // 2


class GraphSieve:
    """The test for the graphs between one pair of bases."""

    def __init__(self, reduced: ReducedTorsion) -> None:
        self._domain, self._ell = domain, ell = reduced.domain, reduced.ell
        self._bits = coordinate_bits(domain, ell)
        size = ZZ(self._bound(2 * _LARGEST_WEIGHT) << _MARGIN)
        self._torsion = LiftedTorsion(reduced, int(size.exact_log(reduced.prime.p)) + 1)
        self._vectors = half_plane(ell)
        self._monomials: dict[tuple[int, int], dict[Vector, Scalar]] = {}

    def _bound(self, weight: int) -> int:
        return 2 * self._ell**2 * (isqrt(_root_size(self._domain)) + 1) << (self._bits * weight)

    @cached_property
    def _points(self) -> list[dict[Vector, tuple[Scalar, Scalar]]]:
        scale, ell = _scale(self._domain, self._ell), self._ell
        tables: list[dict[Vector, tuple[Scalar, Scalar]]] = [{}, {}]
        for side, table in enumerate(tables):
            for i, j in self._vectors:
                x, y = self._torsion.point(side, (i, j))
                x, y = x * scale**2, y * scale**3
                table[i, j], table[-i % ell, -j % ell] = (x, y), (x, -y)
        return tables

    def _monomial(self, side: int, weight: int) -> dict[Vector, Scalar]:
        if (side, weight) not in self._monomials:
            self._monomials[side, weight] = {
                vector: y * x ** (weight // 2 - 1) if weight % 2 else x ** (weight // 2)
                for vector, (x, y) in self._points[side].items()
            }
        return self._monomials[side, weight]

    def _sum(self, graph: Graph, weights: tuple[int, int]) -> Scalar:
        first, second = map(self._monomial, (0, 1), weights)
        return sum((first[vector] * second[graph(vector)] for vector in self._vectors), self._torsion.ring.zero())

    def _is_small(self, value: Scalar, weight: int) -> bool:
        residue = value.coordinates()[0]
        return min(residue, self._torsion.ring.modulus - residue) <= self._bound(weight)

    def may_be_rational(self, graph: Graph) -> bool:
        """A false answer is a proof. On a Weil restriction, conjugating a sum swaps ``u`` and ``v``."""
        root = self._torsion.root
        for u, v in _WEIGHTS:
            first = self._sum(graph, (u, v))
            second = first if u == v else self._sum(graph, (v, u))
            if root is not None:
                first, second = first + second, (first - second) * root * self._domain.radicand.denominator()
            if not (self._is_small(first, u + v) and self._is_small(second, u + v)):
                return False
        return True
