"""Fields and surfaces as the plain JSON data of a sweep's records."""

from __future__ import annotations

from typing import Any, Sequence

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ..algebra.fields.exact import is_finite, polynomial_ring
from ..curves.model import Model
from ..parents.elliptic_product import EllipticProduct
from ..parents.spellings import surface_of
from ..runtime.types import Field, SageCurve, Scalar
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface

# Many readers of JSON round larger integers.
_LARGEST_JSON_INTEGER = 2**53


def _degree(field: Field) -> int:
    return int(field.degree())


def write_scalar(value: Scalar) -> Any:
    field = value.parent()
    if _degree(field) > 1:
        return [write_scalar(c) for c in value.polynomial().padded_list(_degree(field))]
    number = QQ(ZZ(value) if is_finite(field) else value)
    return int(number) if number in ZZ and abs(number) < _LARGEST_JSON_INTEGER else str(number)


def _read_scalar(field: Field, value: Any) -> Scalar:
    if isinstance(value, list):
        return sum(field(QQ(c)) * field.gen() ** i for i, c in enumerate(value))
    return field(QQ(value))


def write_field(field: Field) -> dict[str, Any]:
    modulus = field.polynomial().list() if _degree(field) > 1 else None
    return {"p": write_scalar(QQ(field.characteristic())), "modulus": modulus and list(map(write_scalar, modulus))}


def _read_field(p: Any, modulus: Any) -> Field:
    field = GF(ZZ(p), proof=False) if p else QQ
    if not modulus:
        return field
    polynomial = polynomial_ring(field)([_read_scalar(field, c) for c in modulus])
    if not p:
        return NumberField(polynomial, "a")
    return GF(ZZ(p) ** polynomial.degree(), "a", modulus=polynomial, proof=False)


def write_equation(model: Model) -> list[Any]:
    return [[write_scalar(c) for c in polynomial.list()] for polynomial in model.polynomials()]


def write_factors(factors: Sequence[SageCurve]) -> dict[str, Any]:
    equations = [[write_scalar(a) for a in E.a_invariants()] for E in factors]
    return {"elliptic_factors": equations, "field": write_field(factors[0].base_ring())}


def write_surface(surface: Model | Product) -> dict[str, Any]:
    """Return the ``field`` of a record, and its ``curve`` or ``product``."""
    if isinstance(surface, Product):
        return {"field": write_field(surface.field), "product": write_factors(surface.factors)}
    return {"field": write_field(surface.field), "curve": write_equation(surface)}


def read_surface(record: dict[str, Any]) -> Surface:
    base = _read_field(**record["field"])
    if "curve" in record:
        f, h = (polynomial_ring(base)([_read_scalar(base, c) for c in part]) for part in record["curve"])
        return Jacobian.from_polynomials(f, h)
    field, equations = _read_field(**record["product"]["field"]), record["product"]["elliptic_factors"]
    factors = [EllipticCurve(field, [_read_scalar(field, a) for a in equation]) for equation in equations]
    return surface_of(factors if field is base else EllipticProduct(factors[0], base=base))
