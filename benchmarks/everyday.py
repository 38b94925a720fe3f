"""
Time a multiple, a first point and ``verify()``: ``python -m benchmarks.everyday``.

It uses only what the first release has, so a copy of this folder in that checkout gives the times to compare with.
"""

from __future__ import annotations

from typing import Any

from sage_dl import DivisorClass, DLIsogeny

# isort: split
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from .instances import PRIMES, superspecial
from .timing import least_time


def report(label: str, seconds: float) -> None:
    print(f"{label:48}{1000 * seconds:10.2f} ms", flush=True)


def one_degree(ell: int) -> None:
    f, kernel, point = superspecial(254, ell)
    curve = HyperellipticCurve(f)
    D = DivisorClass(curve, *point)

    def isogeny(_: Any = None) -> DLIsogeny:
        return DLIsogeny(curve, kernel, ell=ell, model="normalized", check=False)

    if ell == 3:
        report("a multiple of 254 bits", least_time(lambda _: (PRIMES[254] * 5 // 7) * D))
    report(f"the first point, ell = {ell}", least_time(lambda phi: phi(D), isogeny))
    report(f"verify(), ell = {ell}", least_time(lambda phi: phi.verify(), isogeny))


def main() -> None:
    for ell in (3, 7, 31):
        one_degree(ell)


if __name__ == "__main__":
    main()
