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
from sage.rings.padics.factory import Qq
from sage.rings.rational_field import QQ

from ...algebra.fields.exact import polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.multiples import multiple
from ...curves import cubics
from ...runtime.types import Form, Scalar
from ...surfaces import elliptic
from ...surfaces.elliptic import EllipticPoint
from ...surfaces.product import Pair, Product, Splitting
from ...torsion.bases import logarithm, symplectic_basis

#: The coordinates of a point in the basis of a factor's torsion.
Vector = tuple[int, int]

_SMALLEST_PRIME = 20
_FEWEST_PRIMES = 30


def _values(pair: Pair, root: Scalar) -> Form:
    return pair if root is None else (pair[0] + root * pair[1], pair[0] - root * pair[1])


def _multiple(cubic: Form, n: int, P: EllipticPoint) -> EllipticPoint:
    return multiple(partial(elliptic.add, cubic), elliptic.negate, n, P) if n else None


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


class ReducedTorsion:
    """Bases of the factors' torsion over one finite ``field``, on which the two Weil pairings are inverse."""

    def __init__(self, domain: Product, ell: int, prime: SplitPrime) -> None:
        self.domain, self.ell, self.prime = domain, ell, prime
        base = GF(prime.p)
        equations = [list(map(base, cubic)) for cubic in prime.cubics]
        reduced = Product.from_factors(Splitting.of(Extension.trivial(base)), equations)
        whole = symplectic_basis(reduced, ell, None, ell**2)
        surface = reduced.over(whole.extension)
        self.field, self.cubics = surface.field, surface.cubics
        self.bases = [
            next(pair for pair in combinations(points, 2) if self._pairing(side, *pair) != 1)
            for side, points in enumerate(zip(*map(surface.splitting.components, whole.points)))
        ]
        (first, (P, Q)), cubic = self.bases, self.cubics[1]
        self.bases[1] = P, _multiple(cubic, logarithm(~self._pairing(0, *first), self._pairing(1, P, Q), ell), Q)

    def _pairing(self, side: int, P: EllipticPoint, Q: EllipticPoint) -> Scalar:
        return elliptic.pairing(self.cubics[side], P, Q, self.ell, self.field.one())

    def _frobenius(self, side: int) -> list[int]:
        P, Q = self.bases[side]
        images, root = [[c**self.prime.p for c in R] for R in (P, Q)], self._pairing(side, P, Q)
        return [logarithm(self._pairing(side, *pair), root, self.ell) for R in images for pair in ((R, Q), (P, R))]

    def stable_graphs(self) -> list[Graph]:
        """Return the anti-isometries that commute with Frobenius. Every rational one is among them."""
        ell, scalars = self.ell, GF(self.ell)
        (a, b, c, d), (e, f, g, h) = map(self._frobenius, (0, 1))
        conditions = [[a - e, -g, b, 0], [-f, a - h, 0, b], [c, 0, d - e, -g], [0, c, -f, d - h]]
        basis = [list(map(int, row)) for row in matrix(scalars, conditions).right_kernel_matrix()]
        combined = (
            tuple(sum(w * row[k] for w, row in zip(weights, basis)) % ell for k in range(4))
            for weights in product(range(ell), repeat=len(basis))
        )
        return [Graph(ell, M) for M in combined if (M[0] * M[3] - M[1] * M[2]) % ell == 1]

    def point(self, side: int, vector: Vector) -> EllipticPoint:
        cubic = self.cubics[side]
        return elliptic.add(cubic, *(_multiple(cubic, n, P) for n, P in zip(vector, self.bases[side])))

    @cached_property
    def reduction(self) -> Extension:
        """The map to ``field`` from those elements of the factors' field that are integral above ``p``."""
        extension, root = self.domain.splitting
        if root is None:
            return Extension(QQ, self.field)
        image = self.field(self.prime.root + extension.descend(extension.generator - root))
        return Extension(extension.field, self.field, image)


class LiftedTorsion:
    """The same torsion in an unramified extension of ``Q_p``, modulo a power of ``p`` above ``2^bits``."""

    def __init__(self, reduced: ReducedTorsion, bits: int) -> None:
        self.ell, self.p, domain = reduced.ell, ZZ(reduced.prime.p), reduced.domain
        self.precision = (ZZ.one() << bits).exact_log(self.p) + 1
        self.modulus = self.p**self.precision
        # Sage's class for degree 1 has other methods.
        residues = reduced.field if reduced.field.degree() > 1 else Extension.of_degree(reduced.field, 2).field
        self._degree, modulus = residues.degree(), polynomial_ring(ZZ)(residues.modulus().list())
        self.field = Qq((self.p, self._degree), self.precision, modulus=modulus, names="t", check=False)
        self.root = None
        if reduced.prime.root is not None:
            self.root = self._root_near(polynomial_ring(QQ)([-domain.radicand, 0, 1]).list(), reduced.prime.root)
        self.cubics = list(zip(*(_values(list(map(self.field, pair)), self.root) for pair in domain.cubic)))
        self._multiples = [
            [self._line(cubic, self._lift(cubic, P)) for P in basis] for cubic, basis in zip(self.cubics, reduced.bases)
        ]

    def _root_near(self, coefficients: Form, start: Scalar) -> Scalar:
        x = self.field(start)
        for _ in range(self.precision.nbits()):
            value = slope = self.field.zero()
            for c in reversed(coefficients):
                value, slope = value * x + c, slope * x + value
            x -= value / slope
        return x

    def _lift(self, cubic: Form, P: EllipticPoint) -> EllipticPoint:
        """Solve ``x((m + 1) P) = x(m P)`` by Newton's method, where ``ell = 2m + 1``."""
        assert P is not None
        x, y = (self.field([ZZ(c) for c in coordinate.polynomial().list()]) for coordinate in P)
        if self.ell == 2:
            return self._root_near([*cubic, 1], x), y
        for _ in range(self.precision.nbits() + 1):
            y = (y + elliptic.value(cubic, x) / y) / 2
            low = _multiple(cubic, self.ell // 2, (x, y))
            high = elliptic.add(cubic, low, (x, y))
            assert low and high
            step = (high[0] - low[0]) / (self.ell * high[1])
            x, y = x - step * y, y - step * elliptic.slope_of_cubic(cubic, x) / 2
        return x, y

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

    def coordinates(self, element: Scalar) -> list[Scalar]:
        """Return the coordinates over ``Z_p`` of an integral element, as integers below ``modulus``."""
        if element.precision_absolute() < self.precision:
            raise ArithmeticError("p-adic precision was lost; please report this input")
        if not element:
            return [ZZ.zero()] * self._degree
        return [c.lift() % self.modulus for c in element.polynomial().padded_list(self._degree)]
