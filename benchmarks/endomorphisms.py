"""Time periods and proved rings beside Sage's ``RiemannSurface``: ``python -m benchmarks.endomorphisms``."""

from __future__ import annotations

import time
from typing import Any, Callable

from sage_dl import AbelianSurface, is_isogenous
from sage_dl.endomorphisms import certify

# isort: split
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ

from .timing import least_time

x = polygen(QQ)
LEVEL_23 = x**6 - 8 * x**5 + 2 * x**4 + 2 * x**3 - 11 * x**2 + 10 * x - 7
TYPICAL, UNRELATED = x**6 + 4 * x**5 + 6 * x**4 + 2 * x**3 + x**2 + 2 * x + 1, x**5 - x + 1


def _fresh(*sextics: Any) -> Callable[[], list[Any]]:
    def prepare() -> list[Any]:
        certify._proved_forms.cache_clear()
        certify._weierstrass_point.cache_clear()
        return list(map(AbelianSurface, sextics))

    return prepare


def _of_sage(bits: int, method: str) -> float:
    from sage.schemes.riemann_surfaces.riemann_surface import RiemannSurface

    u, v = QQ["u, v"].gens()
    start = time.process_time()
    getattr(RiemannSurface(v * v - LEVEL_23(u), prec=bits, differentials=[u**0, u]), method)()
    return time.process_time() - start


def main() -> None:
    for name, run, sextics, peer in (
        ("periods at 320 bits", lambda A: A[0].period_matrix(320), [LEVEL_23], (320, "period_matrix")),
        ("ring of J0(23)", lambda A: A[0].endomorphism_ring(), [LEVEL_23], (100, "endomorphism_basis")),
        ("ring Z", lambda A: A[0].endomorphism_ring(), [TYPICAL], None),
        ("not isogenous", lambda A: is_isogenous(*A), [TYPICAL, UNRELATED], None),
        ("geometric ring, degree 12", lambda A: A[0].endomorphism_ring(geometric=True), [x**6 + 2], None),
    ):
        ours = least_time(run, _fresh(*sextics), runs=3)
        theirs = min(_of_sage(*peer) for _ in range(2)) if peer else None
        beside = f"{1000 * theirs:10.0f} ms in Sage, {theirs / ours:.0f} times as long" if theirs else ""
        print(f"{name:28}{1000 * ours:8.1f} ms{beside}", flush=True)


if __name__ == "__main__":
    main()
