"""
The equations of a Jacobian's ell-torsion over a finite field, for odd ``ell``, by Gaudry and Schost's elimination.

The class of ``P1 - P2`` is killed by ``ell`` when ``ell*P1`` and ``ell*P2`` are equivalent. Up to sign, the class of
``ell*P`` is a point ``k(x)`` on the dual Kummer surface, whose coordinates have degree ``2 ell^2`` in the abscissa.
So the torsion is the set of double points of a rational curve in space. The unknowns are ``s`` and ``d``, with
``x1, x2 = s - t, s + t`` and ``d = t^2``. Here every polynomial is PARI's.
"""

from __future__ import annotations

from functools import reduce
from itertools import combinations
from math import comb
from typing import Iterable, Iterator, Sequence

from sage.libs.pari.all import pari

from ..runtime.types import PariObject

# Quicker than one point at a time, and small on PARI's stack.
_POINTS_AT_ONCE = 64


def _pencil(series: PariObject, ell: int) -> Iterator[tuple[PariObject, PariObject]]:
    """Yield two functions ``A + B*y`` of the least degree that vanish ``ell`` times at the origin of ``y = series``."""
    u, degree = series.variable(), (ell + 3) // 2
    terms = [series.polcoef(i) for i in range(ell)]
    if ell == 3:
        yield u**3, 0 * u
        denominators = [[1]]
    elif ell == 5:
        denominators = [[1, 0], [0, 1]]
    else:
        rows = range(degree + 1, ell)
        kernel = pari.matrix(len(rows), degree - 2, [terms[i - j] for i in rows for j in range(degree - 2)]).matker()
        denominators = [column / column.content() for column in kernel]
    for coefficients in denominators:
        B = pari.Polrev(coefficients, u)
        yield -(B * pari.Polrev(terms, u) % u**ell), B


def kummer_multiple(F: PariObject, ell: int) -> list[PariObject]:
    """
    Return ``k(x)``, the four coprime coordinates of ``ell*P`` for a point ``P`` with abscissa ``x`` on ``y^2 = F``.

    The norms of the pencil's functions, less the zeros at ``P``, are the cubics ``r^2 a + 2 r b + c``. Then
    ``b^2 - a c`` is a multiple of ``F``, and a quadratic form in ``1, X, X^2, X^3``. Four entries of its matrix are
    the coordinates of Cassels and Flynn, if ``F`` has degree 6.
    """
    u, x = pari("'x"), pari("'y")
    value = F.subst(u, x)
    # With X = x + F(x)*u, the ordinate's series in u has polynomial coefficients.
    G = F.subst(u, x + value * u) / value
    ordinate = pari.Ser(G, u, ell).sqrt()
    (A1, B1), (A2, B2) = _pencil(ordinate / ordinate.polcoef(0), ell)

    def cubic(norm: PariObject) -> list[PariObject]:
        form = pari.vecsum([norm.polcoef(ell + i, u) * (u - x) ** i * value ** (3 - i) for i in range(4)])
        return [form.polcoef(i, u) for i in range(4)]

    a, b, c = cubic(A1 * A1 - B1 * B1 * G), cubic(A1 * A2 - B1 * B2 * G), cubic(A2 * A2 - B2 * B2 * G)
    k = [b[i] * b[j] - (a[i] * c[j] + a[j] * c[i]) / 2 for i, j in ((0, 3), (3, 3), (0, 2), (1, 3))]
    common = reduce(pari.gcd, k)
    return [(p / common).subst(x, u) for p in k]


def _common_factor(polynomials: Iterable[PariObject]) -> PariObject:
    return reduce(pari.gcd, polynomials)


def stationary_abscissae(k: Sequence[PariObject]) -> PariObject:
    """Return the polynomial of the points ``P`` for which ``P - iota(P)`` is nonzero torsion: ``k`` stops there."""
    return _common_factor(p * q.deriv() - q * p.deriv() for p, q in combinations(k, 2))


def is_in_general_position(k: Sequence[PariObject], ell: int) -> bool:
    """Say whether no double point has an infinite abscissa, and :func:`eliminant` meets no drop in a degree."""
    n, first = 2 * ell * ell, k[0]
    if first.poldegree() != n:
        return False
    at_infinity = [p * first.pollead() - first * p.polcoef(n) for p in k[1:]]
    return all(p.poldegree() == n - 1 for p in at_infinity) and _common_factor(at_infinity).poldegree() == 0


class Secants:
    """The conditions for ``k(s - t)`` and ``k(s + t)`` to be one point, as polynomials in ``d``, for given ``s``."""

    def __init__(self, k: Sequence[PariObject]) -> None:
        self._n = n = int(k[0].poldegree())
        zero = k[0].pollead() * 0

        def rows(p: PariObject, parity: int) -> PariObject:
            c, powers = [*p.Vecrev(), *[zero] * 2 * n], range(parity, n + 1, 2)
            return pari.matrix(len(powers), n + 1, [comb(i + j, j) * c[i + j] for j in powers for i in range(n + 1)])

        self._taylor = [rows(p, parity) for p in k for parity in (0, 1)]

    def parts(self, values: Sequence[PariObject]) -> Iterator[list[tuple[PariObject, PariObject]]]:
        """Yield, for each ``s``, the ``(E, O)`` with ``E(d) + t*O(d) = k_i(s + t)`` for each coordinate."""
        powers = pari([s.powers(self._n).Col() for s in values]).matconcat()
        for columns in zip(*(matrix * powers for matrix in self._taylor)):
            polynomials = [column.Polrev() for column in columns]
            yield list(zip(polynomials[::2], polynomials[1::2]))

    def solutions(self, s: PariObject) -> PariObject:
        """Return the squarefree polynomial of the ``d`` that go with ``s``, which must be a root of the eliminant."""
        [parts] = self.parts([s])
        common = pari(0)
        for (E1, O1), (E2, O2) in combinations(parts, 2):
            common = pari.gcd(common, E1 * O2 - E2 * O1)
        return common / pari.gcd(common, common.deriv()) if common.poldegree() > 1 else common

    def eliminant(self, elements: Iterator[PariObject]) -> PariObject:
        """
        Return a polynomial in ``s`` that vanishes at each double point, from its values at some distinct ``elements``.

        It is the common factor of those for two projections to a plane. A projection's two conditions have a resultant,
        from which that of ``E`` and ``O`` is divided out: it holds the pairs of roots of their shared coordinate.
        """
        nodes: list[PariObject] = []
        needed, values = comb(self._n - 1, 2) + 1, []
        while len(nodes) < needed:
            block = [next(elements) for _ in range(min(_POINTS_AT_ONCE, needed - len(nodes)))]
            for s, ((E0, O0), *others) in zip(block, self.parts(block)):
                if O0.poldegree() == self._n // 2 - 1 and (spurious := pari.polresultant(E0, O0)):
                    first, *rest = (E0 * O - E * O0 for E, O in others)
                    nodes.append(s)
                    values.append([pari.polresultant(first, other) / spurious for other in rest])
        return _common_factor(pari.polinterpolate(nodes, list(column)) for column in zip(*values))
