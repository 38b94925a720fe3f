"""The Hasse-Witt matrix, which gives the Frobenius polynomial modulo the characteristic."""

from __future__ import annotations

from typing import Callable, Sequence

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.schemes.hyperelliptic_curves.hypellfrob import interval_products

from ...algebra.fields.exact import polynomial_ring
from ...runtime.progress import progress_bar
from ...runtime.types import Field, Form, SageMatrix, Scalar
from ..jacobian import Jacobian

# Up to here, for a prime field and for any other, it is quicker to expand the power.
_LARGEST_EXPANDED_PRIME, _LARGEST_EXPANDED_ABOVE = 2**14, 2**9
# A product of n matrices takes time and memory like sqrt(n). Longer ones are cut, to bound the memory.
_LONGEST_PRODUCT = 2**38
_SMALLEST_WATCHED_PRIME = 2**30


def _coordinates(c: Scalar) -> list[int]:
    return [int(a) for a in c.polynomial().padded_list(c.parent().degree())]


def _last_column(field: Field, M0: Sequence[Form], M1: Sequence[Form], n: int, step: Callable[[], object]) -> Form:
    """Return the last column of ``M(n) ... M(2) M(1)``, where ``M(k) = M0 + k*M1``."""
    basis, ring = field.gen().powers(field.degree()), IntegerModRing(field.characteristic())
    size = len(M0) * len(basis)

    def transposed(M: Sequence[Form]) -> SageMatrix:
        """Sage's product rises to the right, over the prime field."""
        return matrix(ring, [[a for c in column for a in _coordinates(c * b)] for column in zip(*M) for b in basis])

    row = [int(i == size - len(basis)) for i in range(size)]
    for start in range(0, n, _LONGEST_PRODUCT):
        [product] = interval_products(transposed(M0), transposed(M1), [start, min(start + _LONGEST_PRODUCT, n)])
        row = [sum(a * int(b) for a, b in zip(row, column)) % ring.order() for column in product.columns()]
        step()
    return [sum(a * b for a, b in zip(row[i:], basis)) for i in range(0, size, len(basis))]


def _first_row(field: Field, F: Form, step: Callable[[], object]) -> list[Scalar]:
    """
    Return the coefficients of ``x^(p - 1)`` and ``x^(p - 2)`` in ``F^m``, where ``m = (p - 1)/2``.

    If ``F(0) = 1``, then ``g = F^m`` has ``F g' = m F' g``. So ``k g_k`` is the sum of ``(i/2 - k) F_i g_(k - i)``.
    """
    p = int(field.characteristic())
    m, zero, one = (p - 1) // 2, field.zero(), field.one()
    G, n = (F, p - 1) if F[0] else (F[1:], m)
    order = len(G) - 1
    last = [G[i] / G[0] for i in range(order, 0, -1)]
    M0 = [*[[zero] * order] * (order - 1), [c * (order - j) / 2 for j, c in enumerate(last)]]
    M1 = [*([one if j == i + 1 else zero for j in range(order)] for i in range(order - 1)), [-c for c in last]]
    [factorial] = [-one] if n == p - 1 else _last_column(field, [[zero]], [[one]], n, lambda: None)
    *_, before, final = _last_column(field, M0, M1, n, step)
    return [c * G[0] ** m / factorial for c in (final, before)]


def hasse_witt_matrix(model: Jacobian) -> list[list[Scalar]]:
    """
    Return the rows of the matrix whose entry ``(i, j)`` is the coefficient of ``x^(i p - j)`` in ``F^((p - 1)/2)``.

    The indices are 1 and 2. The time grows as the square root of the characteristic ``p``, by the algorithm of
    Bostan, Gaudry and Schost.

    EXAMPLES::

        sage: from sage_dl.surfaces.counting.hasse_witt import hasse_witt_matrix
        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: x = polygen(GF(7))
        sage: hasse_witt_matrix(Jacobian.of(HyperellipticCurve(x^5 + 1)))
        [[0, 3], [0, 0]]
    """
    field, F = model.field, model.F
    p = int(field.characteristic())
    if p <= (_LARGEST_EXPANDED_PRIME if field.degree() == 1 else _LARGEST_EXPANDED_ABOVE):
        power = polynomial_ring(field)(list(F)) ** ((p - 1) // 2)
        return [[power[i * p - j] for j in (1, 2)] for i in (1, 2)]
    total = sum(len(range(0, p - 1 if c else (p - 1) // 2, _LONGEST_PRODUCT)) for c in (F[0], F[6]))
    with progress_bar("products", total, None if p >= _SMALLEST_WATCHED_PRIME else False, wait=False) as step:
        return [_first_row(field, F, step), _first_row(field, F[::-1], step)[::-1]]


def trace_and_norm(model: Jacobian) -> tuple[int, int]:
    """Return the trace and the norm of ``pi + q/pi`` modulo ``p``, over a field of degree 1 or 2."""
    (a, b), (c, d) = hasse_witt_matrix(model)
    p, determinant = model.field.characteristic(), a * d - b * c
    if model.field.degree() == 1:
        return int(a + d), int(determinant)
    trace = a ** (p + 1) + b * c**p + c * b**p + d ** (p + 1)
    return _coordinates(trace)[0], _coordinates(determinant ** (p + 1))[0]
