"""The field that the points of a kernel generate."""

from __future__ import annotations

from functools import reduce
from math import lcm
from typing import Sequence

from ..algebra.fields.adjoining import adjoined_roots, galois_closure, joined_field, reduced_field
from ..algebra.fields.exact import distinct_elements, is_finite, is_number_field, polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.linear import relations
from ..runtime.types import Field, Polynomial, Scalar
from ..surfaces.surface import Surface
from .kernels import LARGEST_JOINED_DEGREE, Located

LARGEST_FIELD_DEGREE = 100


def minimal_polynomial_of(extension: Extension, element: Scalar) -> Polynomial:
    powers = [extension.coordinates(power) for power in element.powers(extension.degree + 1)]
    return polynomial_ring(extension.base)(relations(extension.base, powers)[0])


def _generated(extension: Extension, elements: Sequence[Scalar]) -> Extension:
    """Return a copy of the subfield that these elements generate over the base."""
    primitive, degree = extension.field.zero(), 1
    for element in elements:
        if degree == extension.degree:
            return extension
        powers = [extension.coordinates(power) for power in primitive.powers(degree)]
        if not relations(extension.base, [*powers, extension.coordinates(element)]):
            for c in distinct_elements(extension.base):
                candidate = element + extension.embed(c) * primitive
                size = minimal_polynomial_of(extension, candidate).degree()
                if relations(extension.base, list(map(extension.coordinates, [*candidate.powers(size), primitive]))):
                    break
            primitive, degree = candidate, size
    if degree == extension.degree:
        return extension
    return next(adjoined_roots(Extension.trivial(extension.base), minimal_polynomial_of(extension, primitive), True))[0]


def _closed(extension: Extension) -> Extension:
    upper = galois_closure(extension, LARGEST_FIELD_DEGREE)
    if upper is None:
        raise ValueError(
            f"the field of the kernel's points has a degree above the limit of {LARGEST_FIELD_DEGREE}; "
            "kernel_field(closure=False) is a field whose Galois closure it is"
        )
    return extension.then(upper)


def _join(first: Extension, second: Extension) -> Extension:
    if first != second and first.degree * second.degree > LARGEST_JOINED_DEGREE:
        raise ValueError("the generators' fields are too large to be joined; ask each of kernel_generators()")
    return first.then(joined_field(first, second, reduce=True)[0])


def kernel_field(domain: Surface, located: Sequence[Located], closure: bool) -> Field:
    """Return the field of these generators or, with ``closure``, of all the points."""
    field = domain.field
    coordinates: dict[Extension, list[Scalar]] = {}
    for extension, P in located:
        coordinates.setdefault(extension, []).extend(c for form in P or () for c in form)
    if is_finite(field):
        degrees = (minimal_polynomial_of(extension, c).degree() for extension, own in coordinates.items() for c in own)
        degree = lcm(*degrees)
        return next((e for e in coordinates if e.degree == degree), Extension.of_degree(field, degree)).field
    parts = [_generated(extension, elements) for extension, elements in coordinates.items()]
    if closure:
        parts = list(map(_closed, parts))
    whole = reduce(_join, parts)
    return reduced_field(whole.field) if is_number_field(field) and whole.degree > 1 else whole.field
