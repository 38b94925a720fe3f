"""Time periods and proved rings beside Sage's ``RiemannSurface``: ``python -m benchmarks.endomorphisms``."""

from __future__ import annotations

import time
from itertools import count
from typing import Any, Callable

from sage_dl import AbelianSurface, is_isogenous
from sage_dl.endomorphisms import certify

# isort: split
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ

from .timing import least_time

x = polygen(QQ)
LEVEL_23 = x**6 - 8 * x**5 + 2 * x**4 + 2 * x**3 - 11 * x**2 + 10 * x - 7
_NEW, _TYPICAL_CURVES = count(1), 100


def _fresh(*sextics: Any) -> Callable[[], list[Any]]:
    """Make the surfaces anew for each run; ``None`` stands for a typical curve that was not seen before."""

    def prepare() -> list[Any]:
        certify._proved_forms.cache_clear()
        certify._weierstrass_point.cache_clear()
        return [AbelianSurface(F or x**6 + next(_NEW) * x**5 - x**2 + 3 * x + next(_NEW)) for F in sextics]

    return prepare


def _mean_time(run: Callable[[Any], Any], prepare: Callable[[], Any]) -> float:
    return sum(least_time(run, prepare, budget=0, runs=1) for _ in range(_TYPICAL_CURVES)) / _TYPICAL_CURVES


def _of_sage(bits: int, method: str) -> float:
    """Return 0 on passagemath, whose wheels lack what that class needs."""
    try:
        from sage.schemes.riemann_surfaces.riemann_surface import RiemannSurface
    except ImportError:
        return 0

    u, v = QQ["u, v"].gens()
    start = time.process_time()
    getattr(RiemannSurface(v * v - LEVEL_23(u), prec=bits, differentials=[u**0, u]), method)()
    return time.process_time() - start


def main() -> None:
    for name, run, sextics, peer in (
        ("periods at 320 bits", lambda A: A[0].period_matrix(320), [LEVEL_23], (320, "period_matrix")),
        ("ring of J0(23)", lambda A: A[0].endomorphism_ring(), [LEVEL_23], (100, "endomorphism_basis")),
        ("ring Z", lambda A: A[0].endomorphism_ring(), [None], None),
        ("not isogenous", lambda A: is_isogenous(*A), [None, None], None),
        ("geometric ring, degree 12", lambda A: A[0].endomorphism_ring(geometric=True), [x**6 + 2], None),
    ):
        ours = least_time(run, _fresh(*sextics), runs=3) if all(sextics) else _mean_time(run, _fresh(*sextics))
        theirs = min(_of_sage(*peer) for _ in range(2)) if peer else None
        beside = f"{1000 * theirs:10.0f} ms in Sage, {theirs / ours:.0f} times as long" if theirs else ""
        print(f"{name:28}{1000 * ours:8.1f} ms{beside}", flush=True)


if __name__ == "__main__":
    main()
