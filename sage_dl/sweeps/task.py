"""The work of a sweep on one curve. What crosses between processes is plain JSON data."""

from __future__ import annotations

import atexit
import os
import time
import warnings
from functools import cache
from typing import Any, Sequence

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import is_finite, polynomial_ring
from ..algebra.fields.extension import Extension
from ..classes.isogeny_class import isogeny_class
from ..curves.model import Model
from ..morphisms.isogeny import DLIsogeny
from ..runtime.types import Field, SageCurve, Scalar
from ..search.neighbours import isogenies
from .workers import WorkerDiedError, Workers

# Many readers of JSON round larger integers.
_LARGEST_JSON_INTEGER = 2**53


def _degree(field: Field) -> int:
    return int(field.degree())


def _write_scalar(value: Scalar) -> Any:
    field = value.parent()
    if _degree(field) > 1:
        return [_write_scalar(c) for c in value.polynomial().padded_list(_degree(field))]
    number = QQ(ZZ(value) if is_finite(field) else value)
    return int(number) if number in ZZ and abs(number) < _LARGEST_JSON_INTEGER else str(number)


def _read_scalar(field: Field, value: Any) -> Scalar:
    if isinstance(value, list):
        return sum(field(QQ(c)) * field.gen() ** i for i, c in enumerate(value))
    return field(QQ(value))


def _write_field(field: Field) -> dict[str, Any]:
    modulus = field.polynomial().list() if _degree(field) > 1 else None
    return {"p": _write_scalar(QQ(field.characteristic())), "modulus": modulus and list(map(_write_scalar, modulus))}


def _read_field(p: Any, modulus: Any) -> Field:
    field = GF(ZZ(p), proof=False) if p else QQ
    if not modulus:
        return field
    polynomial = polynomial_ring(field)([_read_scalar(field, c) for c in modulus])
    return GF(ZZ(p) ** polynomial.degree(), "a", modulus=polynomial, proof=False)


def _write_equation(model: Model) -> list[Any]:
    return [[_write_scalar(c) for c in polynomial.list()] for polynomial in model.polynomials()]


def write_curve(model: Model) -> dict[str, Any]:
    """Return the ``field`` and ``curve`` of a record."""
    return {"field": _write_field(model.field), "curve": _write_equation(model)}


def _write_factors(factors: Sequence[SageCurve]) -> dict[str, Any]:
    equations = [[_write_scalar(a) for a in E.a_invariants()] for E in factors]
    return {"elliptic_factors": equations, "field": _write_field(factors[0].base_ring())}


def _write_isogeny(phi: DLIsogeny) -> dict[str, Any]:
    if not phi.is_split():
        return {"ell": int(phi.ell()), "codomain": _write_equation(Model.of(phi.codomain_curve()))}
    factors = phi.elliptic_factors()
    base, field = phi.domain_curve().base_ring(), factors[0].base_ring()
    written = {"ell": int(phi.ell()), **_write_factors(factors)}
    if 1 < _degree(base) < _degree(field):
        # Without the embedding the factors would be known only up to conjugation over the prime field.
        written["base_generator"] = _write_scalar(next(Extension.embeddings(base, field)).embed(base.gen()))
    return written


def scope(ells: list[int] | None) -> str:
    """Say which isogenies the statuses ``ok`` and ``incomplete`` speak of."""
    primes = "odd primes ell" if ells is None else "ell = " + ", ".join(map(str, ells))
    return f"the (ell, ell)-isogenies over the base field, for {primes}"


def _isogenies_of(model: Model, request: dict[str, Any]) -> dict[str, Any]:
    found = isogenies(model, request["ells"], height=request["height"])
    outcome: dict[str, Any] = {"status": "ok" if found.complete else "incomplete", "scope": scope(request["ells"])}
    if not found.complete:
        outcome["height_covered"] = int(found.height or 0)
    return {**outcome, "isogenies": [_write_isogeny(phi) for phi in found]}


def _class_of(model: Model, request: dict[str, Any]) -> dict[str, Any]:
    found = isogeny_class(model, ells=request["ells"], progress=False)
    return {
        "status": "ok" if found.complete else "incomplete",
        "complete": found.complete,
        "obstacle": found.obstacle,
        "curves": [_write_equation(Model.of(curve)) for curve in found.curves],
        "products": [_write_factors(product.factors()) for product in found.products],
        "matrix": [list(map(_write_scalar, row)) for row in found.matrix()],
    }


def search(request: dict[str, Any]) -> dict[str, Any]:
    """Return the outcome for the curve of a record."""
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            field = _read_field(**request["field"])
            f, h = (polynomial_ring(field)([_read_scalar(field, c) for c in part]) for part in request["curve"])
            outcome = (_class_of if request.get("classes") else _isogenies_of)(Model.from_polynomials(f, h), request)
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
