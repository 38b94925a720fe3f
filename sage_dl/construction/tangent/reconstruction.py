"""Elements of a number field, from their values at every prime above some large primes."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache, reduce
from itertools import chain, count
from typing import Callable, Iterator, Sequence

from sage.libs.pari.all import pari
from sage.rings.rational_field import QQ

from ...algebra.fields.extension import Extension
from ...algebra.forms import SpecialPosition, affine_degree
from ...runtime.randomness import reproducible
from ...runtime.types import Field, Form, PariObject

# A residue that stands for no small number passes with odds of about 2 to the minus this.
_MARGIN_BITS = 40
# Above this degree LLL costs more than the primes that it spares.
_LARGEST_RESCALED_DEGREE = 12
_large_primes = [pari(2**62).precprime()]
# Up to this degree, at least one prime in 720 splits completely, and prime fields are the quicker to work in.
_LARGEST_SPLIT_DEGREE = 6
# A root of each factor of T modulo p, the smallest field first; none unless T is separable with n linear factors.
_ROOTS = pari(
    """(T, p, n) -> my(f = T * Mod(1, p));
    if(pollead(T) % p == 0 || #polrootsmod(f) < n || !issquarefree(f), return([]));
    [if(poldegree(g) == 1, -polcoef(g, 0), ffgen(g, 'y)) | g <- factormod(f)[, 1]~]"""
)
# The coordinates over the prime field of columns, each in the field of the first entry of its column of powers.
_COORDINATES = pari(
    """(columns, bases) -> matconcat(vector(#columns, i, my(one = bases[i][1]);
    if(type(one) == "t_FFELT", matconcat([Vecrev((c * one).pol, one.f) | c <- columns[i]]~), Col(columns[i]))
    )) * bases[1][1]"""
)


def _large_prime(index: int) -> PariObject:
    while len(_large_primes) <= index:
        _large_primes.append((_large_primes[-1] - 1).precprime())
    return _large_primes[index]


class _Primes:
    """
    The large unramified primes with a factor of degree 1 in a field, each as the generator in its residue fields.

    In a large field they need not split completely, which would make them as rare as the Galois closure is large.
    """

    def __init__(self, field: Field) -> None:
        self.equation = pari.Polrev([-1, 1] if field is QQ else field.absolute_polynomial().list())
        self.equation /= self.equation.content()
        self._found: list[PariObject] = []
        self._tried = 0

    def __getitem__(self, index: int) -> PariObject:
        degree = int(self.equation.poldegree())
        linear = degree if degree <= _LARGEST_SPLIT_DEGREE else 1
        while len(self._found) <= index:
            with reproducible():
                roots = _ROOTS(self.equation, _large_prime(self._tried), linear)
            self._found += [roots] * bool(len(roots))
            self._tried += 1
        return self._found[index]


_primes = lru_cache(maxsize=16)(_Primes)


def _stay_smooth(curves: Sequence[Form], column: PariObject) -> bool:
    """Say whether the curves keep their degrees and distinct roots in the residues with which ``column`` begins."""
    rest = iter(column)
    reduced = (pari.Polrev([next(rest) for _ in curve]) for curve in curves)
    return all(F.poldegree() == affine_degree(curve) and F.poldisc() for curve, F in zip(curves, reduced))


def residues(
    field: Field, elements: Form, curves: Sequence[Form] = ()
) -> Iterator[tuple[list[PariObject], list[PariObject]]]:
    """
    Yield two lists for large primes that divide no denominator of the ``elements``, and keep the ``curves`` smooth.

    Each has a column for each prime above it: of the powers of the generator, and of the curves' coefficients followed
    by the elements. The first of those primes has degree 1.
    """
    rows = list(map(Extension(QQ, field).coordinates, chain(*curves, elements)))
    table = pari.matrix(len(rows), len(rows[0]), [c for row in rows for c in row])
    denominator = table.denominator()
    for roots in map(_primes(field).__getitem__, count()):
        if denominator % roots[0].mod():
            powers, reduced = [root.powers(len(rows[0]) - 1).Col() for root in roots], table * roots[0] ** 0
            images = [reduced * column for column in powers]
            if all(_stay_smooth(curves, column) for column in images):
                yield powers, images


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
    equation, degree, modulus = _primes(field).equation, int(table.ncols()), table[0, 0].mod()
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


def reconstructions(
    field: Field, elements: Form, function: Callable[[Form], Form], curves: Sequence[Form] = ()
) -> Iterator[Form]:
    """
    Yield guesses, up to a scalar, of a function of the ``curves`` and ``elements`` that commutes with reduction.

    They come from more and more primes that are good for the curves. One is left out if the function raises
    ``SpecialPosition`` there.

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
    for powers, images in residues(field, elements, curves):
        with suppress(SpecialPosition), reproducible():
            values = [list(function(list(column))) for column in images]
            tables.append(_COORDINATES(values, powers) * _COORDINATES(powers, powers) ** -1)
        if len(tables) >= due:
            joined, due = pari.chinese(pari(tables)), due + 1 + due // 4
            found = _rationals(_rescaled(field, joined) if len(basis) <= _LARGEST_RESCALED_DEGREE else joined)
            if found is not None:
                rows = ([QQ(c) for c in row] for row in found.mattranspose())
                is_simple = field is not QQ and field.is_absolute()
                yield [field(row) if is_simple else sum(c * b for c, b in zip(row, basis)) for row in rows]


def coprime_modulo_a_prime(field: Field, forms: Sequence[Form], curves: Sequence[Form]) -> bool:
    """Say whether forms of one degree are coprime at a large good prime of the ``curves``. That proves them coprime."""
    _, images = next(residues(field, [c for form in forms for c in form], curves))
    size, column = len(forms[0]), list(images[0])[sum(map(len, curves)) :]
    reduced = [pari.Polrev(column[start : start + size]) for start in range(0, len(column), size)]
    return bool(max(p.poldegree() for p in reduced) == size - 1 and reduce(pari.gcd, reduced).poldegree() == 0)
