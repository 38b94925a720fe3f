"""Complex numbers, as PARI's: from a number field, and back by integer relations."""

from __future__ import annotations

from copy import copy
from functools import cache
from itertools import combinations, count
from typing import Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.extension import Extension
from ..runtime.types import Field, Form, PariObject, SageMatrix, Scalar

#: A number with a floating point, or a vector or a matrix of them.
Approximate = PariObject

_ONE = pari("bits -> localbitprec(bits); 1.")
# This also rounds a number that has no bit after its point.
_ROUNDED = pari("x -> my(error); round(x, &error)")


def approximate(exact: Scalar, bits: int) -> Approximate:
    return pari(exact) * _ONE(bits)


def magnitude(z: Approximate) -> int:
    """Return the binary exponent of the largest entry; an exact zero counts as minute."""
    exponent = z.exponent()
    return int(exponent) if exponent.type() == "t_INT" else -(2**40)


def spread(roots: Form) -> int:
    """Return how many bits the differences of these numbers can lose."""
    return magnitude(pari(list(roots))) - min(map(magnitude, (a - b for a, b in combinations(roots, 2))), default=0)


def as_matrix(rows: Sequence[Form]) -> Approximate:
    return pari.matrix(len(rows), len(rows[0]), [c for row in rows for c in row])


def entries(square: Approximate) -> list[Approximate]:
    """Return the entries of a matrix, row by row."""
    return [c for row in square.mattranspose() for c in row]


def integer_matrix(rounded: PariObject) -> SageMatrix:
    return matrix(ZZ, rounded.nrows(), rounded.ncols(), list(map(int, entries(rounded))))


def integer_relations(vectors: Sequence[Form], bits: int) -> list[list[int]]:
    """
    Return a basis of what seem to be the integer relations among complex vectors.

    LLL sees three quarters of the bits, and a relation is kept if it holds for half of the others too.

    EXAMPLES::

        sage: from sage_dl.analytic.numbers import approximate, integer_relations
        sage: golden = (1 + approximate(5, 128).sqrt()) / 2
        sage: integer_relations([[golden^i] for i in range(3)], 128) in ([[1, 1, -1]], [[-1, -1, 1]])
        True
    """
    columns = as_matrix(vectors).mattranspose()
    parts = pari([columns.real(), columns.imag()]).Col().matconcat()
    rounded = _ROUNDED(parts.shift(7 * bits // 8 - magnitude(parts)))
    coarse = (rounded / 2 ** (bits // 8)).round()
    basis = pari([pari.matid(len(vectors)), coarse]).Col().matconcat().qflll()
    return [list(map(int, v)) for v in basis if magnitude(rounded * v) <= magnitude(v) + 4]


class Embedding:
    """
    An embedding of Q or a number field in the complex numbers, at any precision.

    It is the field's own embedding or, without one, sends the absolute generator to the first root of its equation.

    EXAMPLES::

        sage: from sage_dl.analytic.numbers import Embedding
        sage: K.<a> = NumberField(polygen(QQ)^3 - 2)
        sage: embedding = Embedding(K)
        sage: embedding.recognised([embedding(a + 1/3, 128)^2], 128) == [(a + 1/3)^2]
        True
    """

    def __init__(self, field: Field) -> None:
        self.field, self._over_Q = field, Extension(QQ, field)
        equation = pari.Polrev([-1, 1] if field is QQ else field.absolute_polynomial().list())
        self.degree, self._roots = int(equation.poldegree()), cache(lambda bits: equation.polroots(precision=bits))
        #: A precision that tells the roots apart.
        self._bits = next(bits for bits in (128 << n for n in count()) if 4 * spread(self._roots(bits)) < bits)
        self._near = pari(ComplexField(self._bits)(field.gen())) if has_embedding(field) else self._roots(self._bits)[0]
        self._generators: dict[int, Approximate] = {}

    def _generator(self, bits: int) -> Approximate:
        bits = max(self._bits, 1 << (bits - 1).bit_length())
        if bits not in self._generators:
            self._generators[bits] = min(self._roots(bits), key=lambda root: (root - self._near).norm())
        return self._generators[bits]

    def __call__(self, element: Scalar, bits: int) -> Approximate:
        """Return the image with this relative precision."""
        first, *others = coordinates = self._over_Q.coordinates(element)
        if not any(others):
            return approximate(first, bits)
        polynomial, extra = pari.Polrev(coordinates), 64
        while True:
            generator = self._generator(bits + extra)
            value = polynomial(generator)
            largest = magnitude(polynomial) + self.degree * max(0, magnitude(generator) + 1)
            if largest - magnitude(value) < extra - 16:
                return value.bitprecision(bits)
            extra *= 2

    def powers(self, bits: int) -> list[Approximate]:
        """Return the images of the basis over Q in which coordinates are taken."""
        generator = self._generator(bits).bitprecision(bits)
        return [approximate(1, bits), *(generator**i for i in range(1, self.degree))]

    def recognised(self, numbers: Sequence[Approximate], bits: int) -> list[Scalar] | None:
        """Return the elements that these numbers seem to be, or ``None``."""
        powers, basis = self.powers(bits), self._over_Q.generator.powers(self.degree)
        found = []
        for z in numbers:
            relations = integer_relations([[c] for c in (-z, *powers)], bits)
            if len(relations) != 1 or not relations[0][0]:
                return None
            denominator, *numerators = relations[0]
            found.append(self.field(sum(c * b for c, b in zip(numerators, basis)) / denominator))
        return found

    def above(self, extension: Extension) -> list[Embedding]:
        """Return the embeddings of a larger field that extend this one; its own is the first, if it does."""
        if extension.is_trivial:
            return [self]
        some = Embedding(extension.field)
        candidates = [some._moved_to(root) for root in some._roots(some._bits)]
        generator = extension.embed(self._over_Q.generator)
        if self.degree > 1:
            candidates.sort(key=lambda upper: magnitude(upper(generator, self._bits) - self._generator(self._bits)))
        own = some._generator(some._bits)
        return sorted(candidates[: extension.degree], key=lambda upper: upper._near != own)

    def _moved_to(self, root: Approximate) -> Embedding:
        moved = copy(self)
        moved._near, moved._generators = root, {}
        return moved


def has_embedding(field: Field) -> bool:
    return field is QQ or bool(ComplexField().has_coerce_map_from(field))
