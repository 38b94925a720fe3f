"""
Kernel elements, read back from a projection of the line.

The projection sends the two abscissae of a kernel element to one point. So the element's
``a = x^2 + u x + v`` is a quadratic modulo which the forms have rank 1.
"""

from __future__ import annotations

from itertools import combinations, islice
from math import prod
from typing import Iterator, Sequence

from sage.arith.misc import gcd
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...algebra import forms
from ...algebra.fields.adjoining import adjoined_roots, adjoined_square_root
from ...algebra.fields.exact import distinct_elements, polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.interpolation import Nodes
from ...runtime.factoring import primitive
from ...runtime.types import Field, Form, Polynomial, Scalar
from ...surfaces.group_law import Divisor


def ordinate_products(lower: Extension, F: Form, a: Form) -> Iterator[tuple[Extension, Form]]:
    """Yield ``(a0, a1, N)`` for each product ``N`` of two ordinates above ``a``, up to conjugacy over its field."""
    norm = forms.resultant(a, lower.embed_form(F))
    for upper, N in adjoined_roots(lower, polynomial_ring(lower.field)([-norm, 0, 1]), reduce=True):
        yield lower.then(upper), (*upper.embed_form(a[:2]), N)


def twisted_class(F: Form, a0: Scalar, a1: Scalar, N: Scalar) -> tuple[Scalar, Divisor]:
    """Return ``d`` and the class with these data on ``y^2 = d F``, from ``b^2 (trace(F) + 2N) = (F + N)^2``."""
    r0, r1 = forms.remainder(F, a0, a1)
    d, discriminant, zero = r0 + r0 - a1 * r1 + N + N, a1 * a1 - 4 * a0, a0 - a0
    if d or not discriminant:
        return (d, ((a0, a1, zero + 1), (r0 + N, r1, zero, zero))) if d else (zero + 1, None)
    # The ordinates are opposite.
    return -N * discriminant or zero + 1, ((a0, a1, zero + 1), (N * a1, N + N, zero, zero))


def untwisted(lower: Extension, d: Scalar, D: Divisor) -> tuple[Extension, Divisor]:
    """Return a class on ``y^2 = d F`` as one on ``y^2 = F``, after the field that this needs."""
    upper, root = adjoined_square_root(lower, ~d, reduce=True)
    return lower.then(upper), D and (upper.embed_form(D[0]), forms.scale(root, upper.embed_form(D[1])))


def _eliminant(field: Field, first: Sequence[Polynomial], second: Sequence[Polynomial]) -> Polynomial:
    """Return the resultant in ``v``, from its values: Singular is ten times slower, where it has the field at all."""
    ring = polynomial_ring(field)
    bound = prod(max(c.degree() + j for j, c in enumerate(p) if c) for p in (first, second))
    us = list(islice((u for u in distinct_elements(field) if first[-1](u) and second[-1](u)), bound + 1))
    values = [ring([c(u) for c in first]).resultant(ring([c(u) for c in second])) for u in us]
    return Nodes(field, us).polynomial(values)


def nodes(field: Field, basis: Sequence[Form]) -> Iterator[tuple[Extension, Form]]:
    """Yield, up to conjugacy, the monic quadratics modulo which these independent forms have rank 1."""
    ring = PolynomialRing(polynomial_ring(field), "node_v")
    v, u = ring.gen(), ring(ring.base_ring().gen())
    residues = [forms.remainder([ring(c) for c in (primitive(h) if field is QQ else h)], v, u) for h in basis]
    minors = list(filter(None, (p[0] * q[1] - p[1] * q[0] for p, q in combinations(residues, 2))))
    first, *others = (forms.horner(minors, k).list() for k in islice(distinct_elements(field), 3))
    eliminant = gcd([_eliminant(field, first, other) for other in others])
    for lower, u in adjoined_roots(Extension.trivial(field), eliminant, reduce=True):
        in_v = (polynomial_ring(lower.field)([lower.embed_polynomial(c)(u) for c in p]) for p in minors)
        common = next(in_v)
        for p in in_v:
            # What a linear factor lets through is sorted out by the caller, which maps the class.
            common = common if common.degree() == 1 else common.gcd(p)
        for upper, v in adjoined_roots(lower, common, reduce=True):
            yield lower.then(upper), (v, upper.embed(u), v**0)
