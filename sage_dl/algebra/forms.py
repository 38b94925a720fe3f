"""
Binary forms as short coefficient lists, so that infinity is an ordinary point.

Only ``+ - * /`` and truth values of the coefficients are used. For degrees this small
that is much faster than Sage's polynomials over large finite fields.
"""

from __future__ import annotations

from ..runtime.types import Form, Polynomial, Scalar


class SpecialPosition(ArithmeticError):
    """A formula for general position does not apply. The caller falls back on one that always does."""


def form_of(polynomial: Polynomial, degree: int) -> Form:
    """Return ``polynomial`` as a form of the given degree."""
    coefficients = polynomial.list()
    return (*coefficients, *[polynomial.base_ring().zero()] * (degree + 1 - len(coefficients)))


def negate(p: Form) -> Form:
    return tuple([-c for c in p])


def scale(factor: Scalar, p: Form) -> Form:
    return tuple([factor * c for c in p])


def plus(p: Form, q: Form) -> Form:
    return tuple([a + b for a, b in zip(p, q)])


def minus(p: Form, q: Form) -> Form:
    return tuple([a - b for a, b in zip(p, q)])


def multiply(p: Form, q: Form) -> Form:
    product = [p[0] * c for c in q]
    for i in range(1, len(p)):
        for j in range(len(q) - 1):
            product[i + j] += p[i] * q[j]
        product.append(p[i] * q[-1])
    return tuple(product)


def affine_degree(p: Form) -> int:
    """Return the degree of ``p`` as a polynomial; -1 for zero."""
    degree = len(p) - 1
    while degree >= 0 and not p[degree]:
        degree -= 1
    return degree


def leading_coefficient(p: Form) -> Scalar:
    return p[affine_degree(p)]


def reciprocal(c: Scalar) -> Scalar:
    """Return ``1/c``. Zero is a special position; PARI's own errors travel as signals."""
    if not c:
        raise SpecialPosition("a denominator vanishes")
    return 1 / c


def monic(p: Form) -> Form:
    lead = leading_coefficient(p)
    return tuple(p) if lead * lead == lead else scale(~lead, p)


def divide(p: Form, q: Form) -> Form:
    """Return ``p / q``, for a monic form ``q`` that divides ``p``."""
    top = affine_degree(q)
    quotient = list(p[top : top + len(p) - len(q) + 1])
    for i in reversed(range(len(quotient))):
        for j in range(1, min(top, i) + 1):
            quotient[i - j] -= quotient[i] * q[top - j]
    return tuple(quotient)


def horner(p: Form, x: Scalar) -> Scalar:
    value = p[-1]
    for c in p[-2::-1]:
        value = value * x + c
    return value


def value_at(p: Form, x: Scalar | None) -> Scalar:
    """Return ``p(x)``, where ``None`` is the point (1 : 0)."""
    return p[-1] if x is None else horner(p, x)


def derivative(p: Form) -> Form:
    return tuple([p[i] * i for i in range(1, len(p))])


def remainder(p: Form, a0: Scalar, a1: Scalar) -> tuple[Scalar, Scalar]:
    """Return ``p`` modulo ``x^2 + a1*x + a0``."""
    r0, r1 = p[-2], p[-1]
    for c in p[-3::-1]:
        r0, r1 = (c - r1 * a0, r0 - r1 * a1) if r1 else (c, r0)
    return r0, r1


def residue(p: Form, a: Form) -> tuple[Scalar, Scalar]:
    """
    Return two coordinates, linear in ``p``, of ``p`` modulo the monic quadratic form ``a``.

    EXAMPLES::

        sage: from sage_dl.algebra.forms import residue
        sage: p = (1, 2, 3, 4)
        sage: residue(p, (1, 0, 1))    # the remainder modulo x^2 + 1
        (-2, -2)
        sage: residue(p, (-1, 1, 0))   # the values at 1 and at infinity
        (10, 4)
        sage: residue(p, (1, 0, 0))    # a double root at infinity
        (3, 4)
    """
    if a[2]:
        return remainder(p, a[0], a[1])
    if a[1]:
        return horner(p, -a[0]), p[-1]
    return p[-2], p[-1]


def resultant(a: Form, p: Form) -> Scalar:
    """Return the product of ``p`` over the two roots of the monic quadratic form ``a``."""
    r0, r1 = residue(p, a)
    if a[2]:
        return r0 * (r0 - a[1] * r1) + a[0] * r1 * r1
    if a[1]:
        # The factor Z of ``a`` stands for the root (-1 : 0).
        return r0 * r1 if len(p) % 2 else -r0 * r1
    return r1 * r1


def translate(p: Form, t: Scalar) -> Form:
    """Return ``p(X + tZ, Z)``."""
    result = list(p)
    for done in range(len(p) - 1):
        for i in reversed(range(done, len(p) - 1)):
            result[i] = result[i] + result[i + 1] * t
    return tuple(result)


def substitute(p: Form, matrix: Form) -> Form:
    """Return ``p(aX + bZ, cX + dZ)`` for ``matrix = (a, b, c, d)``."""
    a, b, c, d = matrix
    result: Form = (p[-1],)
    power: Form = (d, c)
    for i in reversed(range(len(p) - 1)):
        result = plus(multiply((b, a), result), scale(p[i], power))
        if i:
            power = multiply((d, c), power)
    return result
