"""Rational functions of several parameters, from their values."""

from __future__ import annotations

from itertools import islice
from typing import Callable, Optional, Sequence

from sage.matrix.constructor import matrix

from ...runtime.types import Field, Form, Polynomial, Ring, SageMatrix, Scalar
from .. import forms
from ..fields.exact import distinct_elements
from ..interpolation import Nodes

#: The values of a list of functions at a point, or ``None`` where they are not known.
BlackBox = Callable[[Form], Optional[Form]]


_SPARE_VALUES, _MOST_FAILURES, _LARGEST_DEGREE = 2, 12, 400


class _Axis:
    """Interpolation in one parameter. The first line shows the degrees, which spares later lines a search."""

    def __init__(self, field: Field, offset: int) -> None:
        self._field, self._offset = field, offset
        self._degrees: tuple[int, int] | None = None
        self._nodes: dict[Form, tuple[Nodes, SageMatrix]] = {}

    def _prepared(self, xs: Form) -> tuple[Nodes, SageMatrix]:
        if xs not in self._nodes:
            nodes = Nodes(self._field, xs)
            self._nodes[xs] = nodes, matrix(self._field, [forms.form_of(p, len(xs) - 1) for p in nodes.basis])
        return self._nodes[xs]

    def _fit(self, xs: Form, rows: Sequence[Form]) -> list[Form] | None:
        """Return the common monic denominator and the numerators, if they leave values to spare."""
        nodes, inverse = self._prepared(xs)
        weights = list(islice(distinct_elements(self._field), 5, 5 + len(rows[0])))
        mixed = [sum(w * w * w * c for w, c in zip(weights, row)) for row in rows]
        N, d = min(nodes.fractions(mixed), key=lambda fraction: max(fraction[0].degree(), 0) + fraction[1].degree())
        if max(N.degree(), 0) + d.degree() + _SPARE_VALUES >= len(xs):
            return None
        d, size = d.monic(), max(N.degree(), 0) + 1
        numerators = matrix(self._field, [forms.scale(d(x), row) for x, row in zip(xs, rows)]).transpose() * inverse
        return None if numerators[:, size:] else [d.list(), *numerators[:, :size].rows()]

    def line(self, box: Callable[[Scalar], Form | None]) -> Form | None:
        """Return the coefficients of the denominator, then those of each numerator."""
        xs: list[Scalar] = []
        rows: list[Form] = []
        failures = 0
        wanted = 4 if self._degrees is None else sum(self._degrees) + _SPARE_VALUES - 1
        for x in islice(distinct_elements(self._field), self._offset, self._offset + _LARGEST_DEGREE):
            row = box(x)
            failures += row is None
            if failures > _MOST_FAILURES + len(xs):
                return None
            if row is not None:
                xs, rows = [*xs, x], [*rows, row]
            if len(xs) == wanted:
                found = self._fit(tuple(xs), rows)
                if found is not None:
                    self._degrees = self._degrees or (len(found[0]), len(found[1]))
                if found is not None or self._degrees:
                    fits = found is not None and self._degrees == (len(found[0]), len(found[1]))
                    return [c for part in found or () for c in part] if fits else None
                wanted += 2 + wanted // 4
        return None

    def polynomials(self, coefficients: Sequence[Polynomial], t: Polynomial) -> list[Polynomial]:
        assert self._degrees is not None
        below, above = self._degrees
        parts = [coefficients[:below], *(coefficients[i : i + above] for i in range(below, len(coefficients), above))]
        return [forms.horner(part, t) for part in parts]


def interpolated(ring: Ring, box: BlackBox, attempt: int = 0) -> list[Polynomial] | None:
    """
    Return a common denominator in ``ring``, then the numerators, of the functions that ``box`` evaluates.

    The result is a guess from spare values, which the caller must prove. It is ``None`` if nothing fits; another
    ``attempt`` takes other points.

    EXAMPLES::

        sage: from sage_dl.algebra.families.functions import interpolated
        sage: interpolated(QQ["s, t"], lambda at: [at[0]^3 / (at[0] + at[1]), at[1]])
        [s + t, s^3, s*t + t^2]
    """
    field = ring.base_ring().fraction_field()
    axes = [_Axis(field, 1 + 3 * index + 17 * attempt * (index + 1)) for index in range(ring.ngens())]

    def coefficients(at: Form) -> Form | None:
        """Return the coefficients in the later parameters, given the values of the first few."""
        return box(at) if len(at) == len(axes) else axes[len(at)].line(lambda x: coefficients((*at, x)))

    found = coefficients(())
    if found is None:
        return None
    parts = [ring.change_ring(field)(c) for c in found]
    for index, (axis, t) in enumerate(zip(axes, parts[0].parent().gens())):
        # The earlier parameters' denominator divides all of these alike, so it cancels.
        parts = axis.polynomials(parts[1:] if index else parts, t)
    return parts
