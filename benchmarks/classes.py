"""
Time whole isogeny classes over Q, in processor time: ``python -m benchmarks.classes [FILE] [--release FOLDER]``.

``FILE`` has one curve ``[f, h]`` on each line. Without it the curves are small and seeded or, if ``SAGE_DL_REFERENCE``
names the folder of reference data, its sample of the LMFDB. ``--release`` names a checkout of the first release,
whose ``isogenies(C)`` is then timed on the same curves.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random
from statistics import mean, median
from typing import Any

from sage_dl import isogeny_class

# isort: split

from sage.rings.integer_ring import ZZ

from .search import curve_of

# Curves, by what makes their class hard.
NAMED = {
    "249.a, two-step for 2 and 7": [[0, 1, 1], [1, 0, 0, 1]],
    "277.a, two-step for 3 and 5": [[0, -1, -1], [1, 1, 1, 1]],
    "976.a, a point of order 29": [[1, 2, 0, -2, -1, -1], [0, 0, 1, 1]],
    "conductor 47089, one-step for 31": [[45, -69, 85, -48, 23, 1], [1, 1]],
    "X_0(23), cyclic for 11": [[0, 0, 0, 0, 0, -1], [1, 1, 0, 1]],
    "X_1(13), one-step for 19": [[0, 0, 0, 0, 1, 1], [1, 1, 0, 1]],
    "y^2 = x^6 + 1, a square": [[1, 0, 0, 0, 0, 0, 1], []],
}

_IN_THE_RELEASE = """
import json, sys, time
from sage_dl import isogenies
from benchmarks.search import curve_of
curves = [curve_of(pair) for pair in json.load(sys.stdin)]
isogenies(curves[0], 3)
start = time.process_time()
for curve in curves:
    try:
        isogenies(curve)
    except ValueError:
        pass
print((time.process_time() - start) / len(curves))
"""


def small_curves(count: int) -> list[Any]:
    random, pairs = Random(0), []
    while len(pairs) < count:
        f, h = [random.randint(-2, 2) for _ in range(6)], [random.randint(0, 1) for _ in range(4)]
        F = 4 * ZZ["x"](f) + ZZ["x"](h) ** 2
        pairs += [[f, h]] if F.degree() >= 5 and F.discriminant() else []
    return pairs


def timed(pair: Any) -> tuple[Any, float]:
    curve = curve_of(pair)
    start = time.process_time()
    found = isogeny_class(curve, progress=False)
    return found, time.process_time() - start


def survey(pairs: list[Any]) -> float:
    """Print what the classes of these curves are like, and return their mean time."""
    times, sizes, degrees, obstacles = [], Counter(), Counter(), Counter()
    for pair in pairs:
        found, seconds = timed(pair)
        times.append(seconds)
        sizes[len(found)] += 1
        degrees.update(found.graph().edge_labels() if len(found) > 1 else ())
        obstacles[found.obstacle] += 1
    times.sort()
    print(f"{len(pairs)} curves, {obstacles.pop(None, 0)} classes proved complete")
    for obstacle, number in obstacles.most_common():
        print(f"  {number}: {obstacle}")
    print("members:", ", ".join(f"{size}: {number}" for size, number in sorted(sizes.items())))
    print("edges:", ", ".join(f"{ZZ(degree).factor()}: {number}" for degree, number in sorted(degrees.items())))
    percentile = times[len(times) * 99 // 100]
    print(f"seconds: mean {mean(times):.3f}, median {median(times):.3f}, 99% {percentile:.2f}, longest {times[-1]:.1f}")
    return mean(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--release", type=Path)
    arguments = parser.parse_args()
    reference = os.environ.get("SAGE_DL_REFERENCE")
    file = arguments.file or (Path(reference) / "lmfdb_sample.txt" if reference else None)
    lines = file.read_text().splitlines() if file else []
    pairs = [json.loads(line) for line in lines if line.startswith("[")] if file else small_curves(300)
    # The first call loads Sage's lazily imported modules.
    timed(NAMED["277.a, two-step for 3 and 5"])
    for name, pair in NAMED.items():
        found, seconds = timed(pair)
        print(f"{name}: {len(found)} members in {seconds:.2f} s", flush=True)
    if reference:
        records = json.loads((Path(reference) / "whole_classes_Q.json").read_text())["records"]
        ours, theirs = sum(timed(r["curves"][0])[1] for r in records), sum(r["hdme_seconds"] for r in records)
        print(f"{len(records)} whole classes: {ours:.1f} s, against hdme's recorded {theirs:.0f} s", flush=True)
        print("Modular surfaces with real multiplication:")
        survey([r["curves"][0] for r in json.loads((Path(reference) / "modular_Q.json").read_text())["records"]])
    ours = survey(pairs)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")
    if arguments.release:
        command = [sys.executable, "-c", _IN_THE_RELEASE]
        theirs = float(subprocess.check_output(command, input=json.dumps(pairs), cwd=arguments.release, text=True))
        print(f"the release's isogenies(C): mean {theirs:.3f} s, so a class takes {ours / theirs:.2f} times that")


if __name__ == "__main__":
    main()
