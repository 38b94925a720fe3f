"""
Time codomains and points on seeded instances, against the peers' recorded costs: ``make bench``.

Each result is checked. With ``--plot FILE`` the times are also drawn.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from math import log
from typing import Any, Callable, NamedTuple

import sage_dl
from sage_dl import DivisorClass, DLIsogeny

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl.runtime.randomness import reproducible

from .instances import Instance, diamond, superspecial, with_three_torsion
from .peers import ODD_DEGREES, POWERS_OF_TWO, Cost
from .timing import least_time, multiplication_time

#: By degree, the greatest ratios to the peer that the compiled core aims for at 254 bits.
TARGETS = {
    3: Cost(3, 1 / 8),
    5: Cost(1, 1 / 25),
    7: Cost(2 / 3, 1 / 60),
    13: Cost(1 / 4, 1 / 150),
    31: Cost(1 / 10, 1 / 700),
    101: Cost(1 / 10, 1 / 3000),
    3**40: Cost(1 / 20, 1 / 60),
    2**126: Cost(1 / 4, 1 / 2),
}
_ROUNDS = 10
PURE_TARGETS = {2**126: Cost(1.5, 0)}
DEGREES = [*(degree for bits, degree in ODD_DEGREES if bits == 254), 251, 2**126]


class Times(NamedTuple):
    """Seconds for the codomain, the same with default options, a point, the first point, and one multiplication."""

    codomain: float
    defaults: float
    point: float
    first_point: float
    unit: float


#: It times one instance once.
Timer = Callable[[], Times]


def least_times(timers: dict[Any, Timer]) -> dict[Any, Times]:
    """Take turns, so that a busy spell of the machine spoils no figure."""
    rounds = [[timer() for timer in timers.values()] for _ in range(_ROUNDS)]
    return {key: Times(*map(min, zip(*times))) for key, times in zip(timers, zip(*rounds))}


def timer_for(
    new_domain: Callable[[], Any], kernel: Any, ell: int, read_point: Callable[[Any], Any], codomain: Callable[..., Any]
) -> tuple[DLIsogeny, Timer]:
    """Check one instance. ``codomain`` asks an isogeny for its Sage curves."""

    def fastest(domain: Any) -> DLIsogeny:
        return DLIsogeny(domain, kernel, ell=ell, model="normalized", check=False)

    phi = fastest(new_domain())
    D = read_point(phi.domain())
    field = D.base_ring()
    jobs = [
        (lambda domain: codomain(fastest(domain)), new_domain, 0.2),
        (lambda domain: codomain(DLIsogeny(domain, kernel)), new_domain, 0.1),
        (lambda _: phi(D), lambda: None, 0.1),
        (lambda psi: psi(D), lambda: fastest(phi.domain()), 0.05),
    ]
    if not phi.verify() or phi(2 * D) != 2 * phi(D) or any(map(phi, kernel)):
        raise ArithmeticError("the isogeny is wrong")
    return phi, lambda: Times(*(least_time(*job, runs=1) for job in jobs), multiplication_time(field))


def from_jacobian(instance: Instance, ell: int) -> Timer:
    """Each run starts from a new Sage curve, so nothing is cached."""
    f, kernel, point = instance
    return timer_for(
        lambda: HyperellipticCurve(f).jacobian(),
        kernel,
        ell,
        lambda J: DivisorClass(J, *point),
        DLIsogeny.codomain_curve,
    )[1]


def from_product(bits: int, n: int) -> Timer:
    curves, kernel, point, j_invariants = diamond(bits, n)
    phi, timer = timer_for(lambda: curves, kernel, 2, lambda A: A(point), DLIsogeny.elliptic_factors)
    if {E.j_invariant() for E in phi.elliptic_factors()} != j_invariants:
        raise ArithmeticError("the chain ends on the wrong product")
    return timer


def report(name: str, times: Times, peer: Cost | None = None, target: Cost | None = None) -> None:
    ratios = ""
    for seconds, cost, aim in zip((times.codomain, times.point), peer or (), target or (0, 0)):
        ratio = seconds / times.unit / cost
        verdict = f"({'meets' if ratio <= aim else 'MISSES'} {aim:.2g})" if aim else ""
        ratios += f"{ratio:10.2g} {verdict:16}"
    milliseconds = "".join(f"{1000 * seconds:10.3f}" for seconds in times[:4])
    print(f"{name:22}{milliseconds}{1e6 * times.unit:7.2f}{ratios}".rstrip(), flush=True)


def of_degree(bits: int, degree: int) -> Timer:
    ((ell, steps),) = ZZ(degree).factor()
    return from_product(bits, steps) if ell == 2 else from_jacobian(superspecial(bits, ell, steps), ell)


def over_gaussian_field(bits: int, degrees: list[int]) -> dict[int, Times]:
    results = least_times({degree: of_degree(bits, degree) for degree in degrees})
    targets = {} if bits != 254 else TARGETS if sage_dl.arithmetic() == "compiled" else PURE_TARGETS
    for degree, times in results.items():
        peer = {**ODD_DEGREES, **POWERS_OF_TWO}.get((bits, degree))
        report(f"p^2, {bits} bits, {ZZ(degree).factor()}", times, peer, targets.get(degree))
    return results


def in_new_process(script: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", script]))


def import_time() -> float:
    start = "sage.all" if "sage.all" in sys.modules else "sage.all__sagemath_schemes"
    script = f"import time, {start}; t = time.process_time(); import sage_dl; print(time.process_time() - t)"
    return min(in_new_process(script) for _ in range(3))


def peak_megabytes(ell: int) -> float:
    """Return the peak memory of a process that starts Sage and computes one codomain. It reads Linux's ``/proc``."""
    return in_new_process(
        "from benchmarks.instances import DLIsogeny, HyperellipticCurve, superspecial\n"
        f"f, kernel, _ = superspecial(254, {ell})\n"
        "DLIsogeny(HyperellipticCurve(f), kernel).codomain_curve()\n"
        "print(next(int(line.split()[1]) for line in open('/proc/self/status') if 'VmHWM' in line) / 1024)"
    )


def plot(results: dict[int, Times], path: str) -> None:
    from matplotlib.figure import Figure

    primes = sorted(degree for degree in results if ZZ(degree).is_prime())
    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    axes = figure.subplots()
    for kind, colour in (("codomain", "C0"), ("point", "C1")):
        ours = [(ell, 1000 * getattr(results[ell], kind)) for ell in primes]
        recorded = [ell for ell in primes if (254, ell) in ODD_DEGREES]
        peers = [(ell, 1000 * results[ell].unit * getattr(ODD_DEGREES[254, ell], kind)) for ell in recorded]
        axes.loglog(*zip(*ours), "o-", color=colour, label=f"sage_dl, {kind}")
        axes.loglog(*zip(*peers), "x--", color=colour, label=f"peer's recorded cost, {kind}")
    axes.set_xticks(primes, [str(ell) for ell in primes], fontsize="small")
    axes.set_xticks([], minor=True)
    axes.set(xlabel=r"$\ell$", ylabel="milliseconds", title=r"One isogeny over $\mathbb{F}_{p^2}$, $p$ of 254 bits")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(path, dpi=100)


def the_rest(results: dict[int, Times]) -> None:
    over_gaussian_field(61, [degree for bits, degree in ODD_DEGREES if bits == 61])
    fields = {"GF(1009), 3": GF(1009), "GF(2^61 - 1), 3": GF(2**61 - 1), "Q, 3": QQ}
    timers = {name: from_jacobian(with_three_torsion(field), 3) for name, field in fields.items()}
    for name, times in least_times(timers).items():
        report(name, times)
    growth = log(results[251].codomain / results[31].codomain) / log(251 / 31)
    print(f"from ell = 31 to 251 the codomain's time grows as ell^{growth:.2f}")
    if sys.platform == "linux":
        print(f"peak memory at ell = 251, Sage included: {peak_megabytes(251):.0f} MB")
    print(f"import sage_dl: {import_time():.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = {str(ZZ(degree).factor()): degree for degree in DEGREES}
    parser.add_argument("--only", nargs="+", choices=names, help="time just these degrees, at 254 bits")
    parser.add_argument("--plot", metavar="FILE")
    arguments = parser.parse_args()
    print(f"arithmetic: {sage_dl.arithmetic()}. Times are in ms, and the unit, one multiplication, in us.")
    print("A ratio is our time over the peer's recorded cost; no peer is run. The rows take a few minutes.")
    columns = "".join(f"{title:>10}" for title in ("codomain", "defaults", "point", "1st point"))
    print(f"{'field, degree':22}{columns}{'unit':>7}  {'codomain ratio':27}point ratio")
    with reproducible():
        results = over_gaussian_field(254, [names[name] for name in arguments.only or names])
        if arguments.plot:
            plot(results, arguments.plot)
        if not arguments.only:
            the_rest(results)


if __name__ == "__main__":
    main()
