"""Least processor times, in seconds and in field multiplications."""

from __future__ import annotations

import gc
import time
from typing import Any, Callable

_UNIT_ITERATIONS = 20000


def least_time(run: Callable[[Any], Any], prepare: Callable[[], Any] = lambda: None, budget: float = 2.0) -> float:
    """Return the least processor time of ``run(prepare())`` over at least 5 runs, with garbage collection paused."""
    times: list[float] = []
    while len(times) < 5 or (sum(times) < budget and len(times) < 500):
        argument = prepare()
        gc.disable()
        try:
            start = time.process_time()
            run(argument)
            times.append(time.process_time() - start)
        finally:
            gc.enable()
    return min(times)


def multiplication_time(field: Any) -> float:
    """Return the time of one Sage multiplication in ``field``, loop included."""
    a, b = field.random_element(), field.random_element()

    def loop(_: Any) -> None:
        for _ in range(_UNIT_ITERATIONS):
            a * b

    return least_time(loop, budget=0.12) / _UNIT_ITERATIONS
