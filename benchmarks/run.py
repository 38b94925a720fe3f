"""
Time codomains and points against the peer's recorded costs: ``make bench``.

The instances are those of ``benchmark.json`` in the folder that ``SAGE_DL_REFERENCE``
names. Each result is checked against the listed invariants. With ``--plot FILE`` the
times are also drawn.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
from math import log
from pathlib import Path
from typing import Any, Callable, NamedTuple

from sage_dl import DivisorClass, DLIsogeny

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl.algebra.randomness import reproducible
from tests.families import bruin_flynn_testa
from tests.oracles import absolute_invariants
from tests.records import curve_of, field_of, triples_of

from .timing import least_time, multiplication_time

#: For each ell, the greatest ratios to the peer that are aimed for at 254 bits: codomain, point.
TARGETS = {3: (3, 1), 5: (2, 1 / 3), 7: (2, 1 / 3), 13: (1, 1 / 10), 31: (1 / 2, 1 / 100), 101: (1 / 3, 1 / 500)}


class Times(NamedTuple):
    """Seconds for one multiplication, the codomain, the same with default options, a point, and the first point."""

    unit: float
    codomain: float
    defaults: float
    point: float
    first_point: float


def measure(make_curve: Callable[[], Any], kernel: Any, ell: int, point: Any) -> tuple[DLIsogeny, Times]:
    """Time one instance. Each run starts from a new Sage curve, so nothing is cached."""

    def fastest(J: Any) -> DLIsogeny:
        return DLIsogeny(J, kernel, ell=ell, model="normalized", check=False)

    def new_jacobian() -> Any:
        return make_curve().jacobian()

    field = make_curve().base_ring()
    unit = multiplication_time(field)
    codomain = least_time(lambda J: fastest(J).codomain_curve(), new_jacobian)
    defaults = least_time(lambda J: DLIsogeny(J, kernel).codomain_curve(), new_jacobian)
    phi = fastest(new_jacobian())
    D = DivisorClass(phi.domain(), point)
    first_point = least_time(lambda psi: psi(D), lambda: fastest(phi.domain()), budget=0.05)
    image = least_time(lambda _: phi(D), budget=0.2)
    assert phi.verify() and phi(2 * D) == 2 * phi(D)
    return phi, Times(min(unit, multiplication_time(field)), codomain, defaults, image, first_point)


def ratio(seconds: float, unit: float, peer: int | None, target: float | None) -> str:
    if peer is None:
        return f"{'':>22}"
    value = seconds / unit / peer
    verdict = "" if target is None else f"({'meets' if value <= target else 'MISSES'} {target:.3g})"
    return f"{value:8.3g} {verdict:>13}"


def milliseconds(times: Times) -> str:
    return " ".join(f"{1000 * seconds:9.2f}" for seconds in times[1:])


def reference_instances(records: list[dict[str, Any]]) -> dict[str, Times]:
    results = {}
    for record in records:
        point = triples_of(record, "points")[0]
        phi, times = measure(lambda record=record: curve_of(record), triples_of(record), record["ell"], point)
        if record["invariants"] is not None:
            assert absolute_invariants(phi.codomain_curve()) == [field_of(record)(c) for c in record["invariants"]]
        aimed = record["name"].startswith("p254") and record["steps"] == 1
        targets = TARGETS.get(record["ell"], (None, None)) if aimed else (None, None)
        print(
            f"{record['name']:16} {milliseconds(times)} {1e6 * times.unit:7.2f}",
            ratio(times.codomain, times.unit, record["peer_codomain_mults"], targets[0]),
            ratio(times.point, times.unit, record["peer_point_mults"], targets[1]),
            flush=True,
        )
        results[record["name"]] = times
    return results


def other_fields() -> None:
    for name, field in (("GF(1009)-l3", GF(1009)), ("GF(2^61-1)-l3", GF(2**61 - 1)), ("Q-l3", QQ)):
        # Bruin, Flynn and Testa's curve; these parameters give it points above -2 and 1.
        curve, kernel = bruin_flynn_testa(field, 2, 1, -3)
        f = curve.hyperelliptic_polynomials()[0]
        x, (y1, y2) = f.parent().gen(), (f(field(x0)).sqrt() for x0 in (-2, 1))
        point = (x + 2) * (x - 1), y1 + (y2 - y1) / 3 * (x + 2)
        _, times = measure(lambda f=f: HyperellipticCurve(f), kernel, 3, point)
        print(f"{name:16} {milliseconds(times)} {1e6 * times.unit:7.2f}", flush=True)


def in_new_process(script: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", script]))


def import_time() -> float:
    start = "sage.all" if "sage.all" in sys.modules else "sage.all__sagemath_schemes"
    script = f"import time, {start}; t = time.process_time(); import sage_dl; print(time.process_time() - t)"
    return min(in_new_process(script) for _ in range(3))


def peak_megabytes(record: dict[str, Any]) -> float:
    """Return the peak memory of a process that starts Sage and computes one codomain. It reads Linux's ``/proc``."""
    return in_new_process(
        "from sage_dl import DLIsogeny; from tests.records import curve_of, triples_of\n"
        f"record = {record!r}\n"
        "DLIsogeny(curve_of(record), triples_of(record)).codomain_curve()\n"
        "print(next(int(line.split()[1]) for line in open('/proc/self/status') if 'VmHWM' in line) / 1024)"
    )


def plot(records: list[dict[str, Any]], results: dict[str, Times], path: str) -> None:
    from matplotlib.figure import Figure

    rows = [(r, results[r["name"]]) for r in records if r["name"].startswith("p254") and r["steps"] == 1]
    figure = Figure(figsize=(6, 4), layout="tight")
    axes = figure.subplots()
    for kind, colour in (("codomain", "C0"), ("point", "C1")):
        ours = [(r["ell"], 1000 * getattr(times, kind)) for r, times in rows]
        key = f"peer_{kind}_mults"
        peers = [(r["ell"], 1000 * times.unit * r[key]) for r, times in rows if r[key]]
        axes.loglog(*zip(*ours), "o-", color=colour, label=f"sage_dl, {kind}")
        axes.loglog(*zip(*peers), "x--", color=colour, label=f"theta coordinates, {kind}")
    ticks = [3, 5, 7, 13, 31, 101, 251]
    axes.set_xticks(ticks, [str(ell) for ell in ticks])
    axes.set(xlabel=r"$\ell$", ylabel="milliseconds", title=r"One isogeny over $\mathbb{F}_{p^2}$, $p$ of 254 bits")
    axes.legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="FILE")
    arguments = parser.parse_args()
    folder = os.environ.get("SAGE_DL_REFERENCE")
    print(f"{'':16} {'codomain':>9} {'defaults':>9} {'point':>9} {'1st point':>9} {'unit':>7}  time over the peer's")
    print(f"{'':16} {'ms':>9} {'ms':>9} {'ms':>9} {'ms':>9} {'us':>7} {'codomain':>8} {'point':>22}")
    with reproducible():
        other_fields()
        if folder:
            records = json.loads((Path(folder) / "benchmark.json").read_text())["records"]
            results = reference_instances(records)
            growth = log(results["p254-l251"].codomain / results["p254-l31"].codomain) / log(251 / 31)
            print(f"from ell = 31 to 251 the codomain's time grows as ell^{growth:.2f}")
            if sys.platform == "linux":
                largest = max(records, key=lambda record: record["ell"])
                print(f"peak memory at ell = {largest['ell']}, Sage included: {peak_megabytes(largest):.0f} MB")
            if arguments.plot:
                plot(records, results, arguments.plot)
        else:
            print("set SAGE_DL_REFERENCE to the folder of benchmark.json for the comparison with the peer")
    print(f"import sage_dl: {import_time():.3f} s")


if __name__ == "__main__":
    main()
