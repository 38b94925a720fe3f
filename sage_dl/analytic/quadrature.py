"""
The periods of ``x^j dx/y`` on ``y^2 = F``, for a genus of 1 or 2.

A cycle runs from one root of ``F`` to another on one sheet, and back on the other.
"""

from __future__ import annotations

from functools import lru_cache
from math import prod
from typing import Iterator, NamedTuple, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..runtime.types import Form, SageMatrix
from .numbers import Approximate, Embedding, approximate, as_matrix, spread

# On an interval whose Bernstein ellipse of this parameter holds no singularity, a node gives 2 log2(2.4) = 2.5 bits.
_ELLIPSE, _BITS_PER_NODE = 2.4, 2.5
_GUARD_BITS = 32

_NODES = pari("(n, bits) -> localbitprec(bits); intnumgaussinit(n)")
# The sums for 1 and for u, where u = s^2/2 is the distance from the nearer root. In each pair of factors the
# arguments add up to less than pi, so the principal root is continuous.
_SUMS = pari(
    """(nodes, weights, q) -> localbitprec(bitprecision(weights)); my(first = 0, second = 0, u, term);
    for(i = 1, #nodes,
        u = nodes[i]^2 / 2;
        term = weights[i] / (sqrt((1 + q[1]*u) * (1 + q[2]*u) * (1 - u)) * sqrt((1 + q[3]*u) * (1 + q[4]*u)));
        first += term; second += term*u);
    [first, second]"""
)


@lru_cache(maxsize=16)
def _half_rule(bits: int) -> tuple[Approximate, Approximate]:
    """Return the positive nodes of a Gauss-Legendre rule on [-1, 1], and their weights."""
    return tuple(_NODES(2 * (int(bits / _BITS_PER_NODE) // 2 + 1), bits))


def _rules(singularities: Sequence[Approximate], bits: int) -> Iterator[tuple[Approximate, Approximate]]:
    """Yield nodes and weights that together integrate an even function over [0, 1]."""

    def is_clear(low: Approximate, high: Approximate) -> bool:
        axis = (high - low) * ((_ELLIPSE + 1 / _ELLIPSE) / 2)
        return all(abs(s - low) + abs(s - high) >= axis for s in singularities)

    (nodes, weights), high = _half_rule(bits), pari(1)
    ones = pari([1] * len(nodes))
    while not is_clear(-high, high):
        radius = high * 7 / 16
        while not is_clear(high - 2 * radius, high):
            radius = radius * 3 / 4
        for sign in (1, -1):
            yield ones * (high - radius) + nodes * (sign * radius), weights * radius
        high -= 2 * radius
    yield nodes * high, weights * high


class _Half(NamedTuple):
    """The integrals of 1 and ``x`` from a root to the middle of an edge, ``y`` there, and ``y/s`` at the root."""

    integrals: Approximate
    middle: Approximate
    start: Approximate


def _half_edge(lead: Approximate, root: Approximate, end: Approximate, others: Form, bits: int) -> _Half:
    """Here ``x = root + (end - root) u``, and ``y = r sqrt(u (1 - u) prod(1 + q u))``."""
    length = end - root
    q = [length / (root - c) for c in others]
    r = (-lead * length * length * prod(root - c for c in others)).sqrt()
    singularities = [(-2 / c).bitprecision(64).sqrt() for c in q]
    padded = pari([*q, 0, 0, 0][:4])
    plain, weighted = sum((_SUMS(*rule, padded) for rule in _rules(singularities, bits)), pari([0, 0]))
    scale = length * approximate(2, bits).sqrt() / r
    integrals = pari([plain, root * plain + length * weighted]) * scale
    return _Half(integrals, r * prod((1 + c / 2).sqrt() for c in q), r)


def _short_edges(roots: Form, count: int) -> list[tuple[int, int]]:
    """Return the first edges of a shortest spanning tree. The disc on such an edge holds no other root."""
    reached, edges = [0], []
    for _ in range(count):
        pairs = ((i, j) for i in reached for j in range(len(roots)) if j not in reached)
        edges.append(min(pairs, key=lambda pair: (roots[pair[0]] - roots[pair[1]]).norm()))
        reached.append(edges[-1][1])
    return edges


def _roots(F: Form, embedding: Embedding, bits: int) -> tuple[Form, int]:
    """Return the roots, and the precision that is left with ``bits`` after their differences are taken."""
    work, needed = 0, bits + _GUARD_BITS
    while work < needed:
        work = -(-needed // 64) * 64
        # A cluster of six roots takes the sixth root of an error in the coefficients.
        exact = pari.Polrev([c if embedding.field is QQ else embedding(c, 6 * work) for c in F])
        roots = [approximate(root, work).bitprecision(work) for root in exact.polroots(precision=work)]
        needed = bits + _GUARD_BITS + 2 * min(spread(roots), work)
    return roots, work


def curve_periods(F: Form, embedding: Embedding, bits: int) -> tuple[Approximate, SageMatrix]:
    """Return the periods on a basis of homology, and its intersections. The last coefficient of ``F`` is not zero."""
    genus = (len(F) - 2) // 2
    roots, work = _roots(F, embedding, bits)
    lead, columns, leaving = embedding(F[-1], work), [], []
    for i, j in _short_edges(roots, 2 * genus):
        others = [c for k, c in enumerate(roots) if k not in (i, j)]
        first, second = (_half_edge(lead, roots[a], roots[b], others, work) for a, b in ((i, j), (j, i)))
        sheet = (first.middle / second.middle).real().sign()
        columns.append(list((first.integrals - second.integrals * sheet) * 2)[:genus])
        # At a root, y is a coordinate of the curve, and the cycle passes through in this direction.
        leaving.append({i: first.start, j: -sheet * second.start})

    def crossing(one: dict[int, Approximate], other: dict[int, Approximate]) -> int:
        return sum(int((other[k] / one[k]).imag().sign()) for k in one if k in other and one is not other)

    return as_matrix(columns).mattranspose(), matrix(ZZ, [[crossing(e, f) for f in leaving] for e in leaving])
