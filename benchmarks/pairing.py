"""Time the Weil pairing on a product beside Sage's own on the two factors: ``python -m benchmarks.pairing``."""

from __future__ import annotations

from itertools import count

from sage_dl import EllipticProduct, weil_pairing

# isort: split
from sage.rings.integer_ring import ZZ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl.runtime.randomness import reproducible

from .instances import gaussian_field
from .timing import least_time


def compare(p: int, N: int) -> None:
    first = EllipticCurve(gaussian_field(p), [1, 0])
    second = EllipticCurve(first.base_ring(), [0, 6, 0, 1, 0])
    P, Q = (tuple((p + 1) // N * E.random_point() for E in (first, second)) for _ in range(2))
    A = EllipticProduct(first, second)
    jobs = (
        lambda _: weil_pairing(A(P), A(Q), N),
        lambda _: P[0].weil_pairing(Q[0], N) * P[1].weil_pairing(Q[1], N),
    )
    if len({job(None) for job in jobs}) > 1:
        raise ArithmeticError("the pairings differ")
    ours, theirs = map(min, zip(*([least_time(job, budget=0.1) for job in jobs] for _ in range(5))))
    print(f"{p.nbits():10}{ZZ(N).factor()!s:>12}{1000 * ours:10.2f}{1000 * theirs:10.2f}{ours / theirs:8.2f}")


def main() -> None:
    print(f"{'bits of p':>10}{'order':>12}{'ours, ms':>10}{'Sage, ms':>10}{'ratio':>8}")
    with reproducible():
        for bits, N in ((127, ZZ(2) ** 127), (254, ZZ(2) ** 127), (254, 4 * ZZ(3) ** 79)):
            compare(next(p for c in count(max(1, 2 ** (bits - 1) // N + 1)) if (p := c * N - 1).is_pseudoprime()), N)


if __name__ == "__main__":
    main()
