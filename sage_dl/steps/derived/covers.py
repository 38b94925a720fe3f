"""The two covers that a map from a Jacobian onto a product restricts to."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from ...algebra import forms, two_by_two
from ...algebra.fields.exact import polynomial_ring, roots
from ...algebra.fields.extension import Extension
from ...algebra.polynomials import common_divisor
from ...algebra.two_by_two import Rows
from ...construction.split import Cover
from ...curves import cubics
from ...runtime.types import Form, Polynomial
from ...surfaces import elliptic
from ...surfaces.jacobian import Jacobian
from ...surfaces.product import Pair, Product, Splitting
from ..changes import CurveChange, ProductChange
from ..split import SplitStep
from ..step import Step, differentials
from .along_curve import from_weierstrass_point

Fraction = tuple[Polynomial, Polynomial]


def lowest_terms(N: Polynomial, d: Polynomial) -> Fraction:
    common = common_divisor([N, d])
    N, d = N // common, d // common
    return N * ~d.leading_coefficient(), d.monic()


class Abscissae(NamedTuple):
    """Both covers' abscissae over the base field: a form whose coefficients are pairs, divided by a plain one."""

    numerator: Sequence[Pair]
    denominator: Form

    @classmethod
    def of(cls, step: SplitStep) -> Abscissae:
        (first, second), splitting, degree = step.quotient.covers, step.quotient.splitting, 2 * step.quotient.ell
        d = first.denominator * second.denominator
        products = first.numerator * second.denominator, second.numerator * first.denominator, d
        *values, below = (forms.form_of(p * ~d.leading_coefficient(), degree) for p in products)
        return cls(list(map(splitting.pair, zip(*values))), splitting.extension.descend_form(below))

    def then(self, change: ProductChange) -> Abscissae:
        times, square = change.codomain.times, change.codomain.times(change.u, change.u)
        moved = (times(square, two_by_two.apply(change.m, pair)) for pair in self.numerator)
        return Abscissae([forms.plus(X, forms.scale(c, change.r)) for X, c in zip(moved, self.denominator)], self[1])

    def after(self, step: CurveChange) -> Abscissae:
        matrix = step.change.inverse().matrix
        *parts, denominator = (forms.substitute(p, matrix) for p in (*zip(*self.numerator), self.denominator))
        return Abscissae(list(zip(*parts)), denominator)

    def fractions(self, splitting: Splitting) -> list[Fraction]:
        ring = polynomial_ring(splitting.extension.field)
        d = ring(list(splitting.extension.embed_form(self.denominator)))
        return [lowest_terms(ring(list(N)), d) for N in zip(*map(splitting.values, self.numerator))]


def stored_abscissae(steps: Sequence[Step]) -> Abscissae | None:
    """Return the abscissae of one split step between changes of model, and ``None`` for any other map."""
    first, last = steps[0], steps[-1]
    if len(steps) == 1:
        return Abscissae.of(first) if isinstance(first, SplitStep) else None
    if isinstance(first, CurveChange):
        inner = stored_abscissae(steps[1:])
        return inner and inner.after(first)
    inner = stored_abscissae(steps[:-1])
    return inner.then(last) if inner and isinstance(last, ProductChange) else None


def _centred(sextic: Polynomial, cubic: Form, N: Polynomial, d: Polynomial) -> Fraction:
    """
    Translate a cover by the point of order at most 2 that Galois must fix, so that it descends.

    That is the one with three or more Weierstrass points above it or, if they lie in pairs, the one with none.
    """
    degree = max(N.degree(), d.degree())
    translates = [(N, d)]
    for e in roots(cubics.polynomial(cubic)):
        translates.append(((N - d * e) * e + d * elliptic.slope_of_cubic(cubic, e), N - d * e))
    counts = [
        sextic.gcd(poles).degree() + (sextic.degree() == 5 and poles.degree() < degree) for _, poles in translates
    ]
    return lowest_terms(*translates[counts.index(max(counts) if max(counts) > 2 else 0)])


def _interpolated(steps: Sequence[Step], domain: Jacobian, product: Product) -> list[Fraction]:
    lower, (d, *pair, _) = from_weierstrass_point(steps)
    splitting, across = product.splitting.over(lower)
    degree = max(p.degree() for p in (d, *pair))
    shifted = Abscissae(list(zip(*(forms.form_of(p, degree) for p in pair))), forms.form_of(d, degree))
    sextic, ring = domain.over(lower.then(splitting.extension)).sextic, polynomial_ring(across.base)
    centred = (
        _centred(sextic, across.embed_form(cubic), *fraction)
        for cubic, fraction in zip(product.cubics, shifted.fractions(splitting))
    )
    return [(ring(list(across.descend_form(N.list()))), ring(list(across.descend_form(d.list())))) for N, d in centred]


def covers_with(domain: Jacobian, product: Product, fractions: Sequence[Fraction], rows: Rows) -> list[Cover]:
    """Return the covers with these abscissae, of a map that acts on differentials by ``rows``."""
    extension: Extension = product.splitting.extension
    pull_backs = zip(*map(product.splitting.values, zip(*rows)))
    return [
        Cover(domain.over(extension).sextic, int(max(N.degree(), d.degree())), N, d, cubic, differential)
        for (N, d), cubic, differential in zip(fractions, product.cubics, pull_backs)
    ]


def covers_of(steps: Sequence[Step]) -> list[Cover]:
    """Return the covers of the two factors that commute with the involutions, over the field of the factors."""
    domain, product, stored = steps[0].domain, steps[-1].codomain, stored_abscissae(steps)
    assert isinstance(domain, Jacobian) and isinstance(product, Product)
    fractions = stored.fractions(product.splitting) if stored else _interpolated(steps, domain, product)
    return covers_with(domain, product, fractions, differentials(steps))
