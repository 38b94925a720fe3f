"""
The ``ell``-torsion of the two factors of a product over Q, modulo a good prime and lifted ``p``-adically.

For a Weil restriction the prime splits, so that there too the factors are two curves over ``Q_p``.
"""

from __future__ import annotations

from functools import cached_property, partial
from itertools import combinations, islice, product
from math import lcm
from typing import Iterator, NamedTuple, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...algebra.fields.extension import Extension
from ...algebra.multiples import multiple
from ...curves import cubics
from ...local.unramified import UnramifiedRing, integer_lift
from ...runtime.types import Form, Scalar
from ...surfaces import elliptic
from ...surfaces.elliptic import EllipticPoint
from ...surfaces.product import Pair, Product, Splitting
from ...torsion.bases import SymplecticBasis, logarithm, symplectic_basis

#: The coordinates of a point in the basis of a factor's torsion.
Vector = tuple[int, int]

_SMALLEST_PRIME = 20
_FEWEST_PRIMES = 30


def _values(pair: Pair, root: Scalar) -> Form:
    return pair if root is None else (pair[0] + root * pair[1], pair[0] - root * pair[1])


class SplitPrime(NamedTuple):
    """A good prime, the image modulo it of a Weil restriction's square root, and the two factors there."""

    p: int
    root: int | None
    cubics: Sequence[Form]

    def traces(self) -> list[int]:
        return [int(pari([0, a2, 0, a4, a6]).ellinit(self.p).ellap()) for a6, a4, a2 in self.cubics]


def split_primes(domain: Product, ell: int) -> Iterator[SplitPrime]:
    """Yield the primes above ``ell`` at which the two factors are elliptic curves over ``F_p``."""
    extension, radicand = domain.splitting.extension, QQ(domain.radicand or 1)
    rationals = [radicand, ~radicand, *(c for pair in domain.cubic for c in pair)]
    rationals += [] if extension.is_trivial else extension.minimal_polynomial
    special, p = lcm(*(int(c.denominator()) for c in rationals)), ZZ(max(ell, _SMALLEST_PRIME))
    while p := p.next_prime():
        if special % p and pari(radicand % p).kronecker(p) == 1:
            root = None if domain.radicand is None else ZZ(pari.Mod(radicand, p).sqrt().lift())
            reduced = list(zip(*(_values([c % p for c in pair], root) for pair in domain.cubic)))
            if all(cubics.discriminant(cubic) % p for cubic in reduced):
                yield SplitPrime(int(p), root, reduced)


def _torsion_degree(p: int, trace: int, ell: int, limit: int) -> int:
    """Return the order of ``x`` modulo ``x^2 - trace x + p`` and ``ell``, if that is below ``limit``."""
    constant, linear, order = 0, 1, 1
    while (constant, linear) != (1, 0) and order < limit:
        constant, linear, order = -p * linear % ell, (constant + trace * linear) % ell, order + 1
    return order


def lifting_prime(domain: Product, ell: int) -> SplitPrime | None:
    """Return a prime where the torsion has a small field; ``None`` if two traces show that the factors' differ."""
    best, degree = None, ell * ell
    for index, prime in enumerate(islice(split_primes(domain, ell), _FEWEST_PRIMES + 10 * ell)):
        first, second = prime.traces()
        if (first - second) % ell:
            return None
        if (own := _torsion_degree(prime.p, first, ell, degree)) < degree:
            best, degree = prime, own
        if degree <= 3 and index >= _FEWEST_PRIMES:
            break
    assert best is not None
    return best


class Graph(NamedTuple):
    """An anti-isometry of the factors' torsion, by the images of the first basis."""

    ell: int
    entries: tuple[int, ...]

    def __call__(self, vector: Vector) -> Vector:
        (i, j), (a, b, c, d) = vector, self.entries
        return (i * a + j * c) % self.ell, (i * b + j * d) % self.ell

    def __neg__(self) -> Graph:
        return Graph(self.ell, tuple(-c % self.ell for c in self.entries))


class ReducedTorsion(SymplecticBasis):
    """A symplectic basis modulo a prime, with ``P1`` and ``Q1`` on the first factor and the others on the second."""

    def __init__(self, domain: Product, ell: int, prime: SplitPrime) -> None:
        self.domain, self.ell, self.prime = domain, ell, prime
        base = GF(prime.p)
        equations = [list(map(base, cubic)) for cubic in prime.cubics]
        reduced = Product.from_factors(Splitting.of(Extension.trivial(base)), equations)
        whole = symplectic_basis(reduced, ell, None, ell**2)
        surface = reduced.over(whole.extension)
        self.field, self._splitting = surface.field, surface.splitting
        first, second = zip(*map(self._splitting.components, whole.points))
        parts = [self._splitting.point((P, None)) for P in first], [self._splitting.point((None, P)) for P in second]
        (P1, Q1, one), (P2, Q2, other) = (
            next((P, Q, root) for P, Q in combinations(own, 2) if (root := surface.pairing(P, Q, ell)) != 1)
            for own in parts
        )
        super().__init__(reduced, whole.extension, ell, [P1, P2, Q1, surface.multiple(logarithm(one, other, ell), Q2)])

    def on_factor(self, side: int, vector: Vector) -> EllipticPoint:
        return self._splitting.components(self.surface.combination(vector, self.points[side::2]))[side]

    def stable_graphs(self) -> list[Graph]:
        """Return the anti-isometries that commute with Frobenius. Every rational one is among them."""
        ell, scalars = self.ell, GF(self.ell)
        (a, _, b, _), (_, e, _, f), (c, _, d, _), (_, g, _, h) = self.frobenius_rows()
        conditions = [[a - e, -g, b, 0], [-f, a - h, 0, b], [c, 0, d - e, -g], [0, c, -f, d - h]]
        basis = [list(map(int, row)) for row in matrix(scalars, conditions).right_kernel_matrix()]
        combined = (
            tuple(sum(w * row[k] for w, row in zip(weights, basis)) % ell for k in range(4))
            for weights in product(range(ell), repeat=len(basis))
        )
        return [Graph(ell, M) for M in combined if (M[0] * M[3] - M[1] * M[2]) % ell == ell - 1]

    @cached_property
    def reduction(self) -> Extension:
        """The map to ``field`` from those elements of the factors' field that are integral above ``p``."""
        extension, root = self.domain.splitting
        if root is None:
            return Extension(QQ, self.field)
        image = self.field(self.prime.root + extension.descend(extension.generator - root))
        return Extension(extension.field, self.field, image)


class LiftedTorsion:
    """The same torsion in an unramified ``ring`` of this precision."""

    def __init__(self, reduced: ReducedTorsion, precision: int) -> None:
        self.ell, self.p, domain = reduced.ell, ZZ(reduced.prime.p), reduced.domain
        self.ring = ring = UnramifiedRing(reduced.field, precision)
        self.root = None if reduced.prime.root is None else ring.root([-domain.radicand, 0, 1], reduced.prime.root)
        self.cubics = list(zip(*(_values(list(map(ring, pair)), self.root) for pair in domain.cubic)))
        self._multiples = [
            [self._line(cubic, self._lift(cubic, reduced.on_factor(side, vector))) for vector in ((1, 0), (0, 1))]
            for side, cubic in enumerate(self.cubics)
        ]

    def _lift(self, cubic: Form, P: EllipticPoint) -> EllipticPoint:
        """Solve ``x((m + 1) P) = x(m P)`` by Newton's method, where ``ell = 2m + 1``."""
        assert P is not None
        if self.ell == 2:
            return self.ring.root([*cubic, 1], integer_lift(P[0])), self.ring.zero()

        def improved(ring: UnramifiedRing, x: Scalar, y: Scalar) -> Form:
            own, half = list(map(ring, cubic)), ring(QQ((1, 2)))
            y = (y + elliptic.value(own, x) / y) * half
            point: EllipticPoint = (x, y)
            low = multiple(partial(elliptic.add, own), elliptic.negate, self.ell // 2, point)
            high = elliptic.add(own, low, point)
            assert low and high
            step = (high[0] - low[0]) / (high[1] * self.ell)
            return x - step * y, y - step * elliptic.slope_of_cubic(own, x) * half

        return self.ring.newton(improved, list(map(integer_lift, P)))

    def _line(self, cubic: Form, P: EllipticPoint) -> list[EllipticPoint]:
        half = [P]
        while len(half) < self.ell // 2:
            half.append(elliptic.add(cubic, half[-1], P))
        return [None, *half, *map(elliptic.negate, reversed(half))]

    def point(self, side: int, vector: Vector) -> Form:
        """Return the nonzero point with these coordinates."""
        P = elliptic.add(self.cubics[side], *(line[n] for line, n in zip(self._multiples[side], vector)))
        assert P is not None
        return P
