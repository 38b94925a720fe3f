"""Time rational torsion on the curves of a file that a sweep can read: ``python -m benchmarks.torsion FILE``."""

from __future__ import annotations

import sys
import time
from collections import Counter
from pathlib import Path
from statistics import mean, median

from sage_dl import AbelianSurface
from sage_dl.sweeps.curve_files import read_curves


def main(path: Path) -> None:
    times, orders = [], Counter[int]()
    for surface in [AbelianSurface(entry.model) for entry in read_curves(path) if entry.model]:
        start = time.process_time()
        group = surface.torsion_subgroup()
        times.append(1000 * (time.process_time() - start))
        orders[int(group.order())] += 1
    print(f"{len(times)} curves: median {median(times):.1f} ms, mean {mean(times):.1f} ms, largest {max(times):.0f} ms")
    print("orders:", dict(sorted(orders.items())))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
