"""The group of rational points over a finite field: a basis, and logarithms by Pohlig and Hellman's method."""

from __future__ import annotations

from itertools import islice, repeat, zip_longest
from math import isqrt, prod
from typing import Callable, Iterator

from sage.arith.misc import CRT_list
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from ..algebra.fields.extension import Extension
from ..algebra.linear import row_coordinates
from ..algebra.to_pari import to_pari
from ..runtime.factoring import prime_divisors
from ..runtime.randomness import reproducible
from ..runtime.types import Polynomial, SageVector, Scalar
from ..surfaces.baby_giant import combinations_for
from ..surfaces.point_count import frobenius_of_factors, frobenius_polynomial
from ..surfaces.points import NonzeroPoint, Point
from ..surfaces.product import Product
from ..surfaces.random_points import random_points
from ..surfaces.surface import Surface
from .cycles import Cycle, CycleSum
from .primary_parts import MOST_POINTS_DRAWN
from .subgroup import Subgroup
from .torsion_space import TorsionSpace

#: The bits of the largest group that is searched, by baby steps and giant steps or in the roots of unity.
LARGEST_SEARCH_BITS = 40
_POINTS_FOR_A_CYCLE = 3


def _check_search(ell: int, rank: int) -> None:
    if (ell**rank).bit_length() > LARGEST_SEARCH_BITS:
        raise NotImplementedError(
            f"this needs a logarithm in a group of order {ell}^{rank}, above the limit of {LARGEST_SEARCH_BITS} bits"
        )


class _LargeSpace(TorsionSpace[Surface]):
    """A span of rational points of order ``ell``, in which nothing takes ``ell`` steps where fewer will do."""

    _base_root: Scalar = None

    def paired_with_basis(self, D: NonzeroPoint) -> list[int]:
        has_roots_of_unity = (self.base.field.order() - 1) % self.ell == 0
        return super().paired_with_basis(D) if has_roots_of_unity else [0] * self.dimension

    def _logarithm(self, root: Scalar) -> int:
        if root.is_one():
            return 0
        _check_search(self.ell, 1)
        self._base_root = self._base_root or to_pari(root)
        with reproducible():
            logarithm = to_pari(root).fflog if root.parent().degree() > 1 else to_pari(root).znlog
            return int(logarithm(self._base_root, self.ell))

    def _located(self, D: NonzeroPoint, pairings: list[int]) -> SageVector:
        gram = self.gram_matrix()
        guess, radical = row_coordinates(gram, vector(self.scalars, pairings)), gram.left_kernel_matrix().rows()
        if guess is None:
            return None
        _check_search(self.ell, len(radical))
        if len(radical) != 1:
            return super()._located(D, pairings)
        law, width = self.surface.quick, isqrt(self.ell) + 1
        rest, baby = law.read(self.surface.subtract(D, self.point(guess))), law.read(self.point(radical[0]))
        for i, j in combinations_for(law, rest, baby, width, law.multiple(width, baby), width):
            return guess + (i + j * width) * radical[0]
        return None


class _Sylow(CycleSum):
    """The subgroup of order a power of ``ell`` in the image of ``project``, a factor that has ``count`` points."""

    def __init__(self, surface: Surface, project: Callable[[Point], Point], count: Scalar, ell: int) -> None:
        self.space, self.cycles = _LargeSpace(surface, Extension.trivial(surface.field), ell), []
        self._project, (self._length, self._cofactor) = project, map(int, count.val_unit(ell))
        points = (surface.multiple(self._cofactor, project(P)) for P in random_points(surface))
        # A cyclic group needs no logarithm, however large it is.
        for P in islice(points, _POINTS_FOR_A_CYCLE):
            if surface.multiple(ell ** (self._length - 1), P) is not None:
                self.absorb(P)
                return
        for P in islice(points, MOST_POINTS_DRAWN * self._length):
            if any(sum(levels) == self._length for levels in self.absorbing(P)):
                return
        raise ArithmeticError(f"the {ell}-torsion does not fit the Frobenius polynomial; please report this input")

    def logarithm(self, P: Point) -> list[int]:
        """Return the coordinates on the cycles of this subgroup's component of a rational point."""
        surface, ell, rank = self.space.surface, self.space.ell, len(self.cycles)
        socles = matrix(self.space.scalars, [[*c.socle, *[0] * (rank - len(c.socle))] for c in self.cycles])
        total, P = [0] * rank, surface.multiple(self._cofactor, self._project(P))
        while P is not None:
            level, bottom = 1, P
            while (multiple := surface.multiple(ell, bottom)) is not None:
                level, bottom = level + 1, multiple
            digits = row_coordinates(socles, self.space.coordinates(bottom))
            weights = [int(d) * ell ** (c.level - level) if d else 0 for d, c in zip(digits, self.cycles)]
            P = surface.subtract(P, surface.combination(weights, (c.point for c in self.cycles)))
            total = [old + new for old, new in zip(total, weights)]
        return [n * pow(self._cofactor, -1, ell**self._length) for n in total]


def _factors(surface: Surface) -> Iterator[tuple[Callable[[Point], Point], Polynomial]]:
    """Yield the projections to the direct factors that are plain to see, and their Frobenius polynomials."""
    chi = frobenius_polynomial(surface)
    both = frobenius_of_factors(surface) if isinstance(surface, Product) and surface.is_split else None
    if isinstance(surface, Product) and both:
        point, components = surface.splitting.point, surface.splitting.components
        yield (lambda P: point([components(P)[0], None])), both[0]
        yield (lambda P: point([None, components(P)[1]])), both[1]
    else:
        yield (lambda P: P), chi


def _primes(chi: Polynomial) -> set[int]:
    found = set()
    for factor, _ in chi.factor():
        if (primes := prime_divisors(ZZ(factor(1)))) is None:
            raise ValueError(
                f"the number of points has the divisor {abs(factor(1))}, which is too large to factor; "
                "pass its primes to pari.addprimes"
            )
        found.update(primes)
    return found


class PointGroup(Subgroup[Surface]):
    """
    All rational points over a finite field, on a basis whose orders divide each other, the largest first.

    EXAMPLES::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: from sage_dl.torsion.abelian_group import PointGroup
        sage: group = PointGroup(Jacobian.of(HyperellipticCurve(polygen(GF(11))^6 + 1)))
        sage: group.orders, group.coordinates(group.point([5, 7]))
        ((12, 12), [5, 7])
    """

    def __init__(self, surface: Surface) -> None:
        self._sylows = [
            _Sylow(surface, project, chi(1), ell) for project, chi in _factors(surface) for ell in sorted(_primes(chi))
        ]
        by_prime: dict[int, list[tuple[int, Cycle]]] = {}
        for sylow in self._sylows:
            by_prime.setdefault(ell := sylow.space.ell, []).extend((ell**c.level, c) for c in sylow.cycles)
        columns = zip_longest(*(sorted(cycles, key=lambda pair: -pair[0]) for cycles in by_prime.values()))
        #: For each generator, the cycles of which it is the sum, with their orders.
        self._parts = [list(filter(None, column)) for column in columns]
        generators = [surface.combination(repeat(1), (c.point for _, c in part)) for part in self._parts]
        orders = [prod(order for order, _ in part) for part in self._parts]
        super().__init__(surface, Extension.trivial(surface.field), list(filter(None, generators)), orders)

    def coordinates(self, P: Point) -> list[int]:
        weights = {c.point: n for sylow in self._sylows for c, n in zip(sylow.cycles, sylow.logarithm(P))}
        return [
            int(CRT_list([ZZ(weights[c.point] % order) for order, c in part], [ZZ(order) for order, _ in part]))
            for part in self._parts
        ]
