"""The isogenies of many curves, in parallel, into a file that a later run resumes."""

from __future__ import annotations

import gc
import os
from contextlib import ExitStack, closing, contextmanager, suppress
from numbers import Rational
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Callable, Iterator

from sage.rings.polynomial import polynomial_element
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import is_finite, polynomial_ring
from ..curves.model import Model
from ..parents.spellings import surface_of
from ..runtime.arguments import checked_primes, positive_integer
from ..runtime.progress import progress_bar
from ..runtime.types import Polynomial
from ..surfaces.jacobian import Jacobian
from ..surfaces.pairs import is_elliptic_curve
from ..surfaces.product import Product
from .cells import Cell, parse, polynomial_of
from .curve_files import read_curves
from .curve_lines import TWO_LISTS_OF_FIVE, Entry, entries_of_line
from .output import SweepOutput
from .plain_data import write_surface
from .task import run, search
from .workers import Workers

DEFAULT_TIME_LIMIT = 600

# Enough to keep a cluster busy, and few enough for memory to stay flat.
_MOST_PENDING = 1024
_LARGEST_TIME_LIMIT = 10**8


def _polynomial(value: Any) -> Polynomial:
    """Return a Sage polynomial as it is, and a list of rationals or one rational as a polynomial."""
    if isinstance(value, polynomial_element.Polynomial):
        return value
    coefficients = value if isinstance(value, (list, tuple)) else [value]
    if not all(isinstance(c, (str, Rational)) or (hasattr(c, "denominator") and c in QQ) for c in coefficients):
        raise TypeError(f"expected a polynomial in one variable, or a list of exact rationals, not {value!r}")
    # Text goes through our own grammar.
    cells = [parse(c) if isinstance(c, str) else Cell("", polynomial_ring(QQ)(QQ(c))) for c in coefficients]
    return polynomial_of(Cell("", cells))


def _model(curve: Any) -> Model | Product:
    model: Model | Product
    if isinstance(curve, (list, tuple)) and len(curve) == 2 and not any(map(is_elliptic_curve, curve)):
        if all(isinstance(part, (list, tuple)) and len(part) == 5 for part in curve):
            raise ValueError(f"{TWO_LISTS_OF_FIVE}; give a pair of EllipticCurve objects, or shorten h")
        f, h = map(_polynomial, curve)
        model = Model.from_polynomials(f, f.parent()(h) if f.base_ring().characteristic() else h(f.parent().gen()))
    else:
        surface = surface_of(curve)
        model = surface if isinstance(surface, Product) else Jacobian.of(surface)
    if model.field is not QQ and not is_finite(model.field):
        raise ValueError(f"a sweep takes curves over Q or a finite field, not over {model.field}")
    if isinstance(model, Product) and not model.is_split and model.field.degree() > 1:
        raise ValueError("a sweep takes Weil restrictions to Q or a prime field only; call isogenies() on this one")
    return model


def _entries_of_item(position: int, item: Any) -> Iterator[Entry]:
    is_labelled = isinstance(item, (list, tuple)) and len(item) == 2 and isinstance(item[0], str)
    label, curve = item if is_labelled else (None, item)
    if isinstance(curve, str):
        yield from (entry._replace(label=label or entry.label) for entry in entries_of_line(position, curve))
        return
    try:
        yield Entry(position, label, _model(curve))
    except Exception as error:
        # Sage's objects fail in many ways, and no one item may end the run.
        yield Entry(position, label, None, repr(curve), str(error))


def _entries(curves: Any, collect: Callable[[], None]) -> tuple[Iterator[Entry], int | None]:
    """Return the entries of a path or an iterable, and their number if it is known."""
    if isinstance(curves, (str, os.PathLike)):
        path = Path(curves).expanduser()
        if not path.is_file():
            raise ValueError(f"{curves} is not a file; give the path of a file of curves, or a list of curves")
        total = 0
        for _ in read_curves(path):
            total += 1
            collect()
        if not total:
            raise ValueError(f"{curves} holds no curve; write one a line, as [[f], [h]] or y^2 + h(x)*y = f(x)")
        return read_curves(path), total
    if not hasattr(curves, "__iter__") or hasattr(curves, "base_ring"):
        raise TypeError(f"curves must be a path or an iterable of curves, not {curves!r}")
    items = curves.items() if isinstance(curves, dict) else curves
    entries = (entry for position, item in enumerate(items, 1) for entry in _entries_of_item(position, item))
    return entries, len(curves) if hasattr(curves, "__len__") else None


def _checked_time_limit(time_limit: Any) -> float | None:
    if time_limit is None:
        return None
    if not 0 < float(time_limit) <= _LARGEST_TIME_LIMIT:
        raise ValueError(f"time_limit must be a positive number of seconds up to 10^8, or None, not {time_limit!r}")
    return float(time_limit)


@contextmanager
def _collecting_here() -> Iterator[Callable[[], None]]:
    """
    Stop Python's collection of garbage, and yield a function that does what is due.

    It starts in whichever thread allocates, such as one of Dask's, and freeing PARI's objects there crashes Sage.
    """
    was_enabled = gc.isenabled()

    def collect() -> None:
        is_due = [count > threshold > 0 for count, threshold in zip(gc.get_count(), gc.get_threshold())]
        if was_enabled and is_due[0]:
            gc.collect(2 if is_due[2] else int(is_due[1]))

    gc.disable()
    try:
        yield collect
    finally:
        if was_enabled:
            gc.collect()
            gc.enable()


@contextmanager
def _submitter(executor: Any, jobs: int | None, time_limit: float | None) -> Iterator[Callable[[Any], Any]]:
    """Yield the function that turns a request into a future."""
    workers = None
    with ExitStack() as stack:
        if executor is None:
            from concurrent.futures import ThreadPoolExecutor

            cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
            executor = stack.enter_context(ThreadPoolExecutor(jobs or cores))
            workers = stack.enter_context(closing(Workers(search)))
        yield lambda request: executor.submit(run, request, time_limit, workers)


def _records(
    requests: Iterator[dict[str, Any]], submit: Callable[[Any], Any], collect: Callable[[], None]
) -> Iterator[dict[str, Any]]:
    """Yield the finished records as they come, with a bounded number under way."""
    pending: set[Any] = set()
    finished: SimpleQueue[Any] = SimpleQueue()

    def next_record() -> Any:
        while True:
            collect()
            with suppress(Empty):
                future = finished.get(timeout=1)
                break
        pending.remove(future)
        return future.result()

    try:
        for request in requests:
            if "status" in request:
                yield request
                continue
            future = submit(request)
            pending.add(future)
            future.add_done_callback(finished.put)
            while len(pending) >= _MOST_PENDING or not finished.empty():
                yield next_record()
        while pending:
            yield next_record()
    finally:
        for future in pending:
            future.cancel()


def _request(entry: Entry, settings: dict[str, Any]) -> dict[str, Any]:
    known = {"position": entry.position, "label": entry.label, **settings}
    if entry.model is None:
        return {**known, "text": entry.text, "status": "invalid", "cause": entry.cause}
    return {**known, **write_surface(entry.model)}


def _settings(ells: Any, height: Any, classes: bool, endomorphisms: bool) -> dict[str, Any]:
    """Return what every record of one output file has in common."""
    if endomorphisms:
        if classes:
            raise ValueError("classes and endomorphisms are two sweeps; run each into a file of its own")
        if ells is not None or height is not None:
            raise ValueError("primes and a height have no meaning in a sweep of endomorphisms; omit them")
        return {"endomorphisms": True}
    if classes and height is not None:
        raise ValueError("a height has no meaning in a sweep of classes; omit it")
    primes = None if ells is None else [int(ell) for ell in checked_primes(QQ, ells)]
    if classes:
        return {"ells": primes, "classes": True}
    return {"ells": primes, "height": None if height is None else int(positive_integer("height", height))}


def sweep(
    curves: Any,
    ells: Any,
    output: Any,
    executor: Any = None,
    *,
    classes: bool = False,
    endomorphisms: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    height: int | None = None,
    jobs: int | None = None,
    progress: bool | None = None,
) -> dict[str, int]:
    r"""
    Find the isogenies, classes or endomorphisms of many curves, and append a line of JSON for each to ``output``.

    A curve that ``output`` already answers is skipped, so the same call resumes a run that
    was stopped or killed. A bad line or a curve past its time limit is recorded with its
    cause, and the run goes on.

    INPUT:

    - ``curves`` -- the path of a file of curves over `\QQ`, or an iterable of Sage curves,
      pairs ``[f, h]``, pairs ``(E1, E2)`` of elliptic curves, surfaces or lines of text,
      each alone or as ``(label, curve)``

    - ``ells`` -- a prime or a list of them; over `\QQ`, ``None`` for all odd ones that can occur

    - ``output`` -- the path of the JSON Lines file

    - ``executor`` -- (default: this machine's cores) any ``concurrent.futures`` executor,
      or a Dask client

    - ``classes`` -- (default: ``False``) if true, find each curve's whole :func:`isogeny_class` over
      `\QQ`. Then ``ells`` is as there, and ``None`` gives its default.

    - ``endomorphisms`` -- (default: ``False``) if true, find each curve's endomorphism ring over `\QQ`
      and over its closure. Then ``ells`` is ``None``.

    - ``time_limit`` -- (default: 600) the seconds allowed for one curve, or ``None``

    - ``height`` -- as in :func:`isogenies`; the other sweeps take none

    - ``jobs`` -- (default: all cores) the number of processes, when there is no ``executor``

    - ``progress`` -- whether to show a bar; by default, on a terminal or in Jupyter

    OUTPUT: the number of curves with each status, those of earlier runs included. Only
    ``"ok"`` says that a curve's list is proved to hold every `(\ell, \ell)`-isogeny over its base
    field for the primes asked or, with ``classes``, that its class is proved complete or, with
    ``endomorphisms``, that both rings are proved.

    EXAMPLES::

        sage: import json
        sage: from sage_dl import sweep
        sage: output = tmp_filename(ext=".jsonl")
        sage: sweep(["y^2 + (x^3 + 1)*y = x^2 + x", "y^2 = x^5"], [3, 5], output)
        {'error': 0, 'incomplete': 0, 'invalid': 1, 'ok': 1, 'timeout': 0}
        sage: with open(output) as file:
        ....:     records = sorted(map(json.loads, file), key=lambda record: record["position"])
        sage: records[0]["isogenies"], records[1]["cause"]
        ([], 'the curve is singular: 4f + h^2 has a repeated root')

    A whole class::

        sage: output = tmp_filename(ext=".jsonl")
        sage: sweep(["y^2 + (x + 1)*y = x^6 - x^4"], None, output, classes=True)["ok"]
        1
        sage: with open(output) as file:
        ....:     json.load(file)["matrix"]
        [[1, 9, 9], [9, 1, 81], [9, 81, 1]]

    Endomorphisms, of a curve and of a product::

        sage: output, E = tmp_filename(ext=".jsonl"), EllipticCurve([0, 1])
        sage: sweep(["y^2 = x^5 + 1", (E, E)], None, output, endomorphisms=True, jobs=1)["ok"]
        2
        sage: with open(output) as file:
        ....:     [(record["ring"]["algebra"], record["geometric"]["algebra"]) for record in map(json.loads, file)]
        [('Q', 'CM'), ('M_2(Q)', 'M_2(CM)')]
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {executor!r}; jobs= takes a number")
    if executor is not None and jobs is not None:
        raise ValueError("jobs= has no meaning with an executor; set the number of workers on the executor")
    settings = _settings(ells, height, classes, endomorphisms)
    jobs = None if jobs is None else int(positive_integer("jobs", jobs))
    time_limit = _checked_time_limit(time_limit)
    with ExitStack() as stack:
        collect = stack.enter_context(_collecting_here())
        entries, total = _entries(curves, collect)
        stored = SweepOutput(stack.enter_context(Path(output).expanduser().open("a+b")), settings)
        submit = stack.enter_context(_submitter(executor, jobs, time_limit))
        count_one = stack.enter_context(progress_bar("curves", total, progress))

        def unanswered() -> Iterator[dict[str, Any]]:
            for entry in entries:
                request = _request(entry, settings)
                collect()
                if stored.claim(request):
                    count_one()
                else:
                    yield request

        records: Any = _records(unanswered(), submit, collect)
        for record in stack.enter_context(closing(records)):
            stored.append(record)
            count_one()
    return stored.counts
