"""
Time superspecial graphs: ``python -m benchmarks.graphs``.

The (2, 2)-graph runs beside a plain loop on Sage's elements, which keeps no map and does not leave the products.
"""

from __future__ import annotations

import argparse
import resource
import time
from itertools import combinations
from math import prod
from typing import Any, Iterator

from sage_dl import isogeny_graph

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.schemes.elliptic_curves.constructor import EllipticCurve


def pairings(items: tuple[Any, ...]) -> Iterator[list[tuple[Any, Any]]]:
    if not items:
        yield []
    for i in range(1, len(items)):
        for rest in pairings(items[1:i] + items[i + 1 :]):
            yield [(items[0], items[i]), *rest]


PAIRINGS = list(pairings(tuple(range(6))))
TRIANGLES = [(t, tuple(i for i in range(6) if i not in t)) for t in combinations(range(6), 3) if 0 in t]


def invariants(roots: list[Any]) -> tuple[Any, ...]:
    """Return absolute invariants from the Igusa-Clebsch sums over the differences of the roots."""
    d = [[(x * w - y * z) ** 2 for y, w in roots] for x, z in roots]
    A = sum(d[a][b] * d[c][e] * d[f][g] for (a, b), (c, e), (f, g) in PAIRINGS)
    B = C = 0
    for (a, b, c), (e, f, g) in TRIANGLES:
        both = d[a][b] * d[b][c] * d[c][a] * d[e][f] * d[f][g] * d[g][e]
        u, v, w = d[a], d[b], d[c]
        B += both
        C += both * (
            u[e] * (v[f] * w[g] + v[g] * w[f]) + u[f] * (v[e] * w[g] + v[g] * w[e]) + u[g] * (v[e] * w[f] + v[f] * w[e])
        )
    D = prod(d[i][j] for i, j in combinations(range(6), 2))
    return A**5 / D, A**3 * B / D, A**2 * C / D, B**5 / D**2, B * C / D, C**5 / D**3


def plain_graph(roots: list[Any]) -> tuple[int, int]:
    """Walk from six points ``(x : z)`` by Richelot's formulas. Return the numbers of curves and of edges."""
    queue, numbers, edges = [roots], {invariants(roots): 0}, []
    for source, points in enumerate(queue):
        for pairing in PAIRINGS:
            pairs = [(points[i], points[j]) for i, j in pairing]
            G = [(x * y, -x * w - y * z, z * w) for (x, z), (y, w) in pairs]
            H = [
                (p[1] * q[0] - p[0] * q[1], p[2] * q[0] - p[0] * q[2], p[2] * q[1] - p[1] * q[2])
                for p, q in ((G[1], G[2]), (G[2], G[0]), (G[0], G[1]))
            ]
            if G[0][1] * H[0][1] == G[0][0] * H[0][2] + G[0][2] * H[0][0]:
                continue
            new = []
            for c, b, a in H:
                root = (b * b - a * c).sqrt()
                new += [(root - b, a), (-root - b, a)] if a else [(-c, b + b), (b, a)]
            edges.append((source, numbers.setdefault(invariants(new), len(queue))))
            if len(numbers) > len(queue):
                queue.append(new)
    return len(queue), len(edges)


def square_of_supersingular(p: int) -> Any:
    E = EllipticCurve(GF(p * p, "i", modulus=[1, 0, 1]), [1, 0])
    return E, E


def two_graph(p: int) -> None:
    start = time.process_time()
    G = isogeny_graph(square_of_supersingular(p), 2, max_vertices=10**7, progress=False)
    ours, megabytes = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    order, products = len(G), G.product_vertices()
    f, _ = G.get_vertex(next(v for v in G if v not in products)).hyperelliptic_polynomials()
    one = f.base_ring().one()
    roots = [(root, one) for root, _ in f.roots()] + [(one, one - one)] * (f.degree() == 5)
    if not G.complete or set(G.out_degree()) != {15} or not G.edge_label(7, G.neighbors_out(7)[0])[0].verify():
        raise ArithmeticError("the graph is wrong")
    start = time.process_time()
    curves, _ = plain_graph(roots)
    plain = time.process_time() - start
    if curves != order - len(products):
        raise ArithmeticError("the two graphs differ")
    print(f"(2, 2), p = {p}: {order} vertices in {ours:.2f} s and {megabytes:.0f} MB, Sage included")
    print(f"    the plain loop: {curves} vertices in {plain:.2f} s; the ratio is {ours / plain:.2f}", flush=True)


def three_graph(p: int, most: int) -> None:
    start = time.process_time()
    G = isogeny_graph(square_of_supersingular(p), 3, max_vertices=most, progress=False)
    print(f"(3, 3), p = {p}: {len(G)} vertices, {1000 * (time.process_time() - start) / len(G):.1f} ms each")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--two", type=int, nargs="*", default=[251], metavar="P", help="primes that are 3 modulo 4")
    parser.add_argument("--three", type=int, nargs="*", default=[107, 103], metavar="P")
    parser.add_argument("--max-vertices", type=int, default=10**4, help="for the (3, 3)-graphs")
    arguments = parser.parse_args()
    for p in arguments.two:
        two_graph(p)
    for p in arguments.three:
        three_graph(p, arguments.max_vertices)


if __name__ == "__main__":
    main()
