"""The work of a sweep on one curve. What crosses between processes is plain JSON data."""

from __future__ import annotations

import atexit
import os
import time
import warnings
from functools import cache
from typing import Any

from sage.rings.rational_field import QQ

from ..algebra.fields.extension import Extension
from ..classes.isogeny_class import isogeny_class
from ..curves.model import Model
from ..endomorphisms.finding import lattice_between
from ..endomorphisms.geometric import geometric_endomorphisms
from ..endomorphisms.lattice import Lattice
from ..morphisms.isogeny import DLIsogeny
from ..runtime.types import Field
from ..search.neighbours import isogenies
from ..surfaces.surface import Surface
from .plain_data import read_surface, write_equation, write_factors, write_field, write_scalar
from .workers import WorkerDiedError, Workers


def _write_isogeny(phi: DLIsogeny, base: Field) -> dict[str, Any]:
    if not phi.is_split():
        return {"ell": int(phi.ell()), "codomain": write_equation(Model.of(phi.codomain_curve()))}
    factors = phi.elliptic_factors()
    field = factors[0].base_ring()
    written = {"ell": int(phi.ell()), **write_factors(factors)}
    if 1 < base.degree() < field.degree():
        # Without the embedding the factors would be known only up to conjugation over the prime field.
        written["base_generator"] = write_scalar(next(Extension.embeddings(base, field)).embed(base.gen()))
    return written


def scope(ells: list[int] | None) -> str:
    """Say which isogenies the statuses ``ok`` and ``incomplete`` speak of."""
    primes = "odd primes ell" if ells is None else "ell = " + ", ".join(map(str, ells))
    return f"the (ell, ell)-isogenies over the base field, for {primes}"


def _isogenies_of(surface: Surface, request: dict[str, Any]) -> dict[str, Any]:
    found = isogenies(surface, request["ells"], height=request["height"])
    outcome: dict[str, Any] = {"status": "ok" if found.complete else "incomplete", "scope": scope(request["ells"])}
    if not found.complete:
        outcome["height_covered"] = int(found.height or 0)
    return {**outcome, "isogenies": [_write_isogeny(phi, surface.field) for phi in found]}


def _class_of(surface: Surface, request: dict[str, Any]) -> dict[str, Any]:
    found = isogeny_class(surface, ells=request["ells"], progress=False)
    return {
        "status": "ok" if found.complete else "incomplete",
        "complete": found.complete,
        "obstacle": found.obstacle,
        "curves": [write_equation(Model.of(curve)) for curve in found.curves],
        "products": [write_factors(product.factors()) for product in found.products],
        "torsion": [list(map(int, invariants)) for invariants in found.torsion()],
        "matrix": [list(map(write_scalar, row)) for row in found.matrix()],
    }


def _write_ring(lattice: Lattice) -> dict[str, Any]:
    label, name, index = lattice.algebra
    return {"rank": len(lattice.generators), "algebra": label, "name": name, "index": write_scalar(QQ(index))}


def _endomorphisms_of(surface: Surface, _: dict[str, Any]) -> dict[str, Any]:
    if surface.field is not QQ:
        raise NotImplementedError(f"endomorphisms are swept over Q only, not over {surface.field}")
    own, (extension, geometric) = lattice_between(surface, surface), geometric_endomorphisms(surface)
    clause = own.obstacle or geometric.obstacle
    return {
        "status": "incomplete" if clause else "ok",
        "obstacle": clause and f"{clause[0].upper()}{clause[1:]}.",
        "ring": None if own.obstacle else _write_ring(own),
        "geometric": None if geometric.obstacle else {**_write_ring(geometric), "field": write_field(extension.field)},
    }


def search(request: dict[str, Any]) -> dict[str, Any]:
    """Return the outcome for the curve of a record."""
    start = time.perf_counter()
    work = _class_of if request.get("classes") else _endomorphisms_of if request.get("endomorphisms") else _isogenies_of
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            outcome = work(read_surface(request), request)
        except Exception as error:
            outcome = {"status": "error", "cause": f"{type(error).__name__}: {error}"}
    if messages := [str(warning.message) for warning in caught if warning.category is UserWarning]:
        outcome["warnings"] = messages
    return {**outcome, "seconds": round(time.perf_counter() - start, 3)}


@cache
def _workers_of_process(pid: int) -> Workers:
    # A forked executor must not talk to its parent's workers, hence the key.
    workers = Workers(search)
    atexit.register(lambda: workers.close() if os.getpid() == pid else None)
    return workers


def run(request: dict[str, Any], time_limit: float | None, workers: Workers | None) -> dict[str, Any]:
    """Return the finished record. This is what an executor runs, and it is safe in any thread."""
    try:
        outcome = (workers or _workers_of_process(os.getpid())).call(request, time_limit)
    except TimeoutError as error:
        outcome = {"status": "timeout", "cause": str(error)}
    except WorkerDiedError as error:
        outcome = {"status": "error", "cause": str(error)}
    return {**request, **outcome}
