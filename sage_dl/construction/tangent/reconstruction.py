"""Elements of a number field, from their values at every prime above large primes that split completely."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache, reduce
from itertools import count
from typing import Callable, Iterator, Sequence

from sage.libs.pari.all import pari
from sage.rings.rational_field import QQ

from ...algebra.fields.extension import Extension
from ...algebra.forms import SpecialPosition
from ...runtime.randomness import reproducible
from ...runtime.types import Field, Form, PariObject

# A residue that stands for no small number passes with odds of about 2 to the minus this.
_MARGIN_BITS = 40
# Above this degree LLL costs more than the primes that it spares.
_LARGEST_RESCALED_DEGREE = 12
_large_primes = [pari(2**62).precprime()]


def _large_prime(index: int) -> PariObject:
    while len(_large_primes) <= index:
        _large_primes.append((_large_primes[-1] - 1).precprime())
    return _large_primes[index]


class _SplitPrimes:
    """The large primes that split completely in a field, each as the powers of the generator at the primes above it."""

    def __init__(self, field: Field) -> None:
        self.equation = pari.Polrev([-1, 1] if field is QQ else field.absolute_polynomial().list())
        self.equation /= self.equation.content()
        self._found: list[PariObject] = []
        self._tried = 0

    def __getitem__(self, index: int) -> PariObject:
        x, degree = pari("'x"), int(self.equation.poldegree())
        while len(self._found) <= index:
            p = _large_prime(self._tried)
            if self.equation.pollead() % p and (x * pari.Mod(1, p)).Mod(self.equation) ** p == x.Mod(self.equation):
                with reproducible():
                    roots = self.equation.polrootsmod(p)
                self._found.append(pari([root.powers(degree - 1).Col() for root in roots]).matconcat())
            self._tried += 1
        return self._found[index]


_split_primes = lru_cache(maxsize=16)(_SplitPrimes)


def residues(field: Field, elements: Form) -> Iterator[tuple[PariObject, PariObject]]:
    """
    Yield two matrices for each large prime that splits completely and divides no denominator of the ``elements``.

    Each has a column for each prime above it: of the powers of the generator, and of the elements.
    """
    rows = list(map(Extension(QQ, field).coordinates, elements))
    table = pari.matrix(len(rows), len(rows[0]), [c for row in rows for c in row])
    denominator = table.denominator()
    for powers in map(_split_primes(field).__getitem__, count()):
        if denominator % powers[0, 0].mod():
            yield powers, table * powers[0, 0] * powers


def _denominator(residue: PariObject, modulus: PariObject) -> PariObject | None:
    """Return ``q`` such that ``q`` and ``q * residue`` are together much smaller than the modulus."""
    bound = pari(1)
    while bound < modulus:
        q = (residue / modulus).bestappr(bound).denominator() if bound > 1 else bound
        if (pari.Mod(residue * q, modulus).centerlift() * q).abs().shift(_MARGIN_BITS) < modulus:
            return q
        bound = (bound * bound).shift(16)
    return None


def _rationals(table: PariObject) -> PariObject | None:
    """Return a matrix of rationals with these residues. The denominator may be far smaller than the numerators."""
    denominator, modulus = pari(1), table[0, 0].mod()
    for column in table:
        for entry in column:
            factor = _denominator((entry * denominator).lift(), modulus)
            if factor is None:
                return None
            denominator *= factor
    return (table * denominator).centerlift() / denominator


def _rescaled(field: Field, table: PariObject) -> PariObject:
    """
    Return a multiple of a point of projective space whose coordinates, the rows of ``table``, may be small integers.

    LLL finds the multiple for three combinations of the rows, from one and a half times the bits of its height.
    """
    equation, degree, modulus = _split_primes(field).equation, int(table.ncols()), table[0, 0].mod()
    weights = pari([[pow(base, i, 101) - 50 for i in range(table.nrows())] for base in (2, 3, 7)]).Col().matconcat()
    first, *others = ((row.Polrev()).Mod(equation) for row in (weights * table).mattranspose())

    def multiplication(element: PariObject) -> PariObject:
        products = ((element * pari("'x") ** i).lift() * table[0, 0] ** 0 for i in range(degree))
        return pari([p.Colrev(degree) for p in products]).matconcat()

    inverse, identity = multiplication(first) ** -1, pari.matid(degree)
    A, B = ((multiplication(other) * inverse).lift() for other in others)
    lattice = pari.matrix(3, 3, [identity, 0, 0, A, identity * modulus, 0, B, 0, identity * modulus]).matconcat()
    short = pari(list(lattice.qflll()[0])[:degree]).Polrev().Mod(equation)
    return table * (multiplication(short) * inverse).mattranspose()


def reconstructions(field: Field, elements: Form, function: Callable[[Form], Form]) -> Iterator[Form]:
    """
    Yield guesses, up to a scalar, of a function of the ``elements`` that commutes with reduction.

    They come from more and more primes. One is left out if the function raises ``SpecialPosition`` there.

    EXAMPLES:

    The function sees residues only, and the ratio of its values comes back in the field::

        sage: from sage_dl.construction.tangent.reconstruction import reconstructions
        sage: K.<s> = QuadraticField(2)
        sage: first, second = next(reconstructions(K, [s], lambda at: [at[0] + 3, at[0]^3 / 5]))
        sage: first / second == (s + 3) / (s^3 / 5)
        True

    ALGORITHM:

    The values above one prime give coordinates modulo it, and the Chinese remainder theorem joins the primes. LLL
    picks a small multiple, and continued fractions find its rationals.
    """
    basis = Extension(QQ, field).generator.powers(1 if field is QQ else field.absolute_degree())
    tables, due = [], 1
    for powers, images in residues(field, elements):
        with suppress(SpecialPosition):
            values = pari([pari(list(function(list(column)))).Col() for column in images]).matconcat()
            tables.append(values * powers[0, 0] * powers**-1)
        if len(tables) >= due:
            joined, due = pari.chinese(pari(tables)), due + 1 + due // 4
            found = _rationals(_rescaled(field, joined) if len(basis) <= _LARGEST_RESCALED_DEGREE else joined)
            if found is not None:
                rows = ([QQ(c) for c in row] for row in found.mattranspose())
                is_simple = field is not QQ and field.is_absolute()
                yield [field(row) if is_simple else sum(c * b for c, b in zip(row, basis)) for row in rows]


def coprime_modulo_a_prime(field: Field, forms: Sequence[Form]) -> bool:
    """Say whether forms of one degree over a number field are coprime at a large prime, which proves them coprime."""
    _, images = next(residues(field, [c for form in forms for c in form]))
    size, column = len(forms[0]), list(images[0])
    reduced = [pari.Polrev(column[start : start + size]) for start in range(0, len(column), size)]
    return bool(max(p.poldegree() for p in reduced) == size - 1 and reduce(pari.gcd, reduced).poldegree() == 0)
