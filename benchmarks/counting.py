"""
Time point counts, and kernels with no count: ``python -m benchmarks.counting [--long]``.

The long run adds 40 bits, the largest GF(p^2) and ell = 7, and takes about ten minutes.
"""

from __future__ import annotations

import sys
import time
from typing import Any, Callable

from sage_dl import AbelianSurface, isogenies

# isort: split
from sage.misc.randstate import seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl.surfaces.jacobian import Jacobian
from sage_dl.surfaces.point_count import frobenius_polynomial


def field_of(bits: int, degree: int = 1) -> Any:
    return GF((ZZ(2**bits).previous_prime(), degree), "a")


def random_polynomial(field: Any, degree: int) -> Any:
    return field["x"]([*(field.random_element() for _ in range(degree)), 1])


def once(run: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return run(*arguments), time.process_time() - start


def count(F: Any) -> Any:
    return frobenius_polynomial(Jacobian.from_polynomials(F, F * 0))


def beside_sage(bits: int) -> None:
    """Sage's count needs a quintic, and is ``hypellfrob``."""
    quintics = [random_polynomial(field_of(bits), 5) for _ in range(3)]
    ours, theirs = zip(*((once(count, F), once(HyperellipticCurve(F).frobenius_polynomial)) for F in quintics))
    assert [chi for chi, _ in ours] == [chi for chi, _ in theirs]
    own, other = (min(seconds for _, seconds in runs) for runs in (ours, theirs))
    print(f"GF(p), {bits} bits, a quintic: {own:.3f} s, {own / other:.2f} of Sage's {other:.3f} s", flush=True)


def main(is_long: bool) -> None:
    for bits in (20, 23):
        beside_sage(bits)
    for degree, sizes in ((1, (20, 30, *(36, 40) * is_long)), (2, (16, 24, *(32,) * is_long))):
        for bits in sizes:
            seconds = once(count, random_polynomial(field_of(bits, degree), 6))[1]
            print(f"GF(p^{degree}), {bits} bits, a sextic: {seconds:.2f} s", flush=True)
    for p in (2**127 - 1, 2**255 - 19):
        seconds = once(count, GF(p)["x"]([1, 0, 0, 0, 0, 1]))[1]
        print(f"y^2 = x^5 + 1, supersingular, {p.bit_length()} bits: {seconds:.2f} s", flush=True)
    seconds = once(AbelianSurface(random_polynomial(field_of(20), 6)).abelian_group)[1]
    print(f"abelian_group, 20 bits, with the count: {seconds:.2f} s", flush=True)
    for ell, curves in ((3, 10), (5, 10), *[(7, 5)] * is_long):
        runs = [once(isogenies, random_polynomial(field_of(128), 6), ell) for _ in range(curves)]
        times, kernels = sorted(seconds for _, seconds in runs), sum(len(found) for found, _ in runs)
        summary = f"median {times[curves // 2]:.2f} s, largest {times[-1]:.2f} s, {kernels} kernels"
        print(f"isogenies(C, {ell}), 128 bits, {curves} curves: {summary}", flush=True)


if __name__ == "__main__":
    with seed(0):
        main("--long" in sys.argv)
