"""
The rational torsion of a surface over Q.

It injects into the points modulo each odd good prime, which bounds its order. On a Jacobian, each candidate modulo
one prime is then lifted, far enough for the bound on heights to decide, as in Stoll's algorithm.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import islice, product
from math import gcd
from typing import Callable, Iterable, Iterator, Sequence

from sage.arith.misc import primes
from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ..algebra import forms, multiples, residues
from ..algebra.fields.exact import polynomial_ring, roots, square_root
from ..algebra.fields.extension import Extension
from ..algebra.forms import SpecialPosition
from ..curves.change_of_model import ChangeOfModel
from ..runtime.factoring import primitive
from ..runtime.types import Form
from ..surfaces import elliptic, group_law, points
from ..surfaces.division_points import ordinates
from ..surfaces.elliptic import EllipticPoint
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.points import NonzeroPoint, Point
from ..surfaces.product import Product
from ..surfaces.random_points import random_points
from ..surfaces.surface import Surface
from ..torsion.subgroup import Subgroup
from .order import order_of
from .reductions import torsion_height
from .unramified import doublings

_BOUNDING_PRIMES = 10
# From here on, the sums of a lift are mostly in general position, and some value of F is no square.
_SMALLEST_LIFTING_PRIME = 29
_LIFTING_PRIMES = 6
_TRANSLATES_TRIED = 500

# Sage forgets a ring that nothing holds, and takes longer to make one than a step of a lift.
_integers_modulo = lru_cache(maxsize=256)(IntegerModRing)


def _reduction(surface: Surface, p: int) -> tuple[Surface, int] | None:
    """Return the surface modulo an odd prime and its number of points, or ``None`` if the equations are bad there."""
    field = GF(p)
    with suppress(ZeroDivisionError):
        if (reduced := surface.specialized(field, field)) is not None:
            return reduced, int(frobenius_polynomial(reduced)(1))
    return None


def _enlarged(surface: Surface, group: Iterable[Point], P: Point) -> dict[Point, tuple[Point, int]]:
    """Return the span of a subgroup and a point: each element, as one of the subgroup plus a multiple of ``P``."""
    span = {Q: (Q, 0) for Q in group}
    old, multiple, n = list(span), P, 1
    while multiple not in span:
        span.update({surface.add(Q, multiple): (Q, n) for Q in old})
        multiple, n = surface.add(multiple, P), n + 1
    return span


def _with_basis(surface: Surface, generators: Sequence[Point]) -> Subgroup:
    """Return the group that these torsion points span, on a basis whose orders divide each other, the largest first."""
    size = len(generators)
    vectors: dict[Point, list[int]] = {None: [0] * size}
    relations = []
    for i, P in enumerate(generators):
        span = _enlarged(surface, vectors, P)
        index = len(span) // len(vectors)
        relations.append([c - index * (j == i) for j, c in enumerate(vectors[surface.multiple(index, P)])])
        vectors = {R: [n if j == i else c for j, c in enumerate(vectors[Q])] for R, (Q, n) in span.items()}
    diagonal, _, change = matrix(ZZ, size, size, relations).smith_form()
    cycles = [(row, int(order)) for row, order in zip(change.inverse_of_unit(), diagonal.diagonal()) if order > 1][::-1]
    basis = [surface.combination((c % len(vectors) for c in row), generators) for row, _ in cycles]
    return Subgroup(surface, Extension.trivial(QQ), list(filter(None, basis)), [order for _, order in cycles])


def _add(F: Form, u: Form, w: Form) -> Form:
    return group_law.generic_chord(F, u, None if u is w else w)[0]


def _negate(u: Form) -> Form:
    return u[0], u[1], -u[2], -u[3]


def _nearer_to_curve(F: Form, u: Form) -> Form:
    """Take Newton's step for ``b`` in ``b^2 = F`` modulo ``a``."""
    a, b = (u[0], u[1], u[0] ** 0), u[2:]
    quotient = residues.times(forms.remainder(F, u[0], u[1]), residues.inverse(b, a), a)
    return u[0], u[1], (b[0] + quotient[0]) / 2, (b[1] + quotient[1]) / 2


class _Lifts:
    """
    The torsion points over ``Z_p`` of a curve over Q, on a model with no point at infinity modulo ``p``.

    A point ``T`` that ``n`` kills is found as ``X - R``, where ``X`` is the fixed point of ``X + n (X - R)``. That map
    has the derivative ``n + 1``, so Newton's method needs no other. With a random ``R``, every sum is in general
    position, even if ``T`` holds a Weierstrass point or has an even order.
    """

    def __init__(self, given: Jacobian, p: int) -> None:
        field = GF(p)
        x = next(x for x in range(p) if not field(forms.horner(given.F, x)).is_square())
        self.change = ChangeOfModel.to_infinity(QQ, QQ(x))
        self.model = Jacobian(QQ, self.change.sextic(given.F))
        self.reduced = Jacobian(field, list(map(field, self.model.F)))
        self._height = torsion_height(sum(c * c for c in primitive(self.model.F)))
        [self._prime] = order_of(QQ).primes_above(p)
        precisions = doublings(1, self._prime.precision(self._height))
        self._rings = [field, *(_integers_modulo(p**precision) for precision in precisions)]
        self._translates = random_points(self.reduced)

    def _quadratic(self, n: int, X: Form, R: Form) -> Form:
        """Return ``(a0, a1)`` of the lift of ``X - R``. A special position shows in the first ring, if at all."""
        for ring in (*self._rings, self._rings[-1]):
            F = list(map(ring, self.model.F))
            add = partial(_add, F)
            X, R = (_nearer_to_curve(F, [ring(c.lift()) for c in u]) for u in (X, R))
            T = add(X, _negate(R))
            multiples_of = (multiples.multiple(add, _negate, k, u) for k, u in ((n + 1, X), (-n, R)))
            error = forms.minus(X[:2], add(*multiples_of)[:2])
            X = _nearer_to_curve(F, (X[0] + error[0] / n, X[1] + error[1] / n, X[2], X[3]))
        # A wrong lift would refute a true point, which nothing later could notice.
        if any(error):
            raise ArithmeticError("a torsion point did not lift; please report this input")
        return T[:2]

    def _lifted_quadratic(self, P: NonzeroPoint, n: int) -> Form:
        for R in islice(self._translates, _TRANSLATES_TRIED):
            if R is not None and (X := self.reduced.add(P, R)) is not None:
                with suppress(SpecialPosition, ZeroDivisionError):
                    return self._quadratic(n, group_law.affine(X), group_law.affine(R))
        raise ArithmeticError("no translate of a torsion point is in general position; please report this input")

    def rational(self, P: NonzeroPoint, n: int) -> Point:
        """Return the rational point that ``n`` kills and that reduces to ``P``; ``None`` proves that there is none."""
        found = self._prime.reconstruct([c.lift() for c in self._lifted_quadratic(P, n)], self._height)
        if found is None:
            return None
        s = -found[1] / 2
        for b in ordinates(self.model.F, s, s * s - found[0]):
            for D in (((*found, QQ(1)), b), ((*found, QQ(1)), forms.negate(b))):
                with suppress(ZeroDivisionError):
                    is_above = group_law.lies_on(self.model.F, D) and points.mapped(self.reduced.field, D) == P
                    if is_above and self.model.multiple(n, D) is None:
                        return D
        return None


def _sylow_subgroup(reduced: Surface, count: int, ell: int) -> list[Point]:
    exponent, cofactor = ZZ(count).val_unit(ell)
    group: list[Point] = [None]
    for P in random_points(reduced):
        group = list(_enlarged(reduced, group, reduced.multiple(int(cofactor), P)))
        if len(group) == ell**exponent:
            break
    return group


def _primary_generators(lifts: _Lifts, count: int, ell: int, bound: int, known: Sequence[Point]) -> Iterator[Point]:
    """Yield points that span the rational ``ell``-part with the ``known`` ones, which are all of order 2 or none."""
    reduced = lifts.reduced
    times_ell = cache(partial(reduced.multiple, ell))
    group = {None, *(points.mapped(reduced.field, group_law.transport(lifts.change, D)) for D in known)}
    sylow, refuted = _sylow_subgroup(reduced, count, ell), set[Point]()

    def candidates() -> Iterator[NonzeroPoint]:
        """If the group is not whole, it lacks a point that ``ell`` maps into it."""
        untried = (P for P in sylow if P and P not in group and P not in refuted)
        return (P for P in untried if times_ell(P) in group and (ell > 2 or times_ell(P)))

    while len(group) < bound and (P := next(candidates(), None)):
        order, multiple = ell, times_ell(P)
        while multiple is not None:
            order, multiple = order * ell, times_ell(multiple)
        span, D = _enlarged(reduced, group, P), lifts.rational(P, order)
        if D is None:
            refuted |= span.keys() - group
        else:
            group = set(span)
            yield group_law.transport(lifts.change.inverse(), D)


def _on_jacobian(model: Jacobian, bound: int, reduction: Callable[[int], tuple[Surface, int] | None]) -> list[Point]:
    two_torsion = model.two_torsion() if bound % 2 == 0 else []
    generators: list[Point] = list(two_torsion)
    for ell, exponent in ZZ(bound).factor():
        ell, part, known = int(ell), int(ell**exponent), two_torsion if ell == 2 else []
        counts: dict[int, int] = {}
        for p in map(int, primes(_SMALLEST_LIFTING_PRIME, Infinity)):
            if part == len(known) + 1 or (ell == 2 and not known):
                break
            if p != ell and (found := reduction(p)):
                counts[p], part = found[1], gcd(part, found[1])
                if len(counts) == _LIFTING_PRIMES or found[1] % (part * ell):
                    best = min(counts, key=lambda p: ZZ(counts[p]).valuation(ell))
                    generators += _primary_generators(_Lifts(model, best), counts[best], ell, part, known)
                    break
    return generators


def _on_elliptic_curve(cubic: Form, bound: int) -> list[EllipticPoint]:
    """Return the torsion of ``Y^2 = cubic`` over a number field, up to sign, by dividing those that are found."""
    field, found = cubic[0].parent(), list[EllipticPoint]()
    ring, curve = polynomial_ring(field), EllipticCurve(field, [0, cubic[2], 0, cubic[1], cubic[0]])
    for ell, exponent in ZZ(bound).factor():
        abscissa = curve.multiplication_by_m(ell, x_only=True) if exponent > 1 else None
        equations, size = [ring(curve.division_polynomial(ell))], 1
        # The list grows as it is read. Opposite points have the same quotients up to sign.
        for equation in equations:
            for x in roots(equation) if size < ell**exponent else ():
                if (y := square_root(elliptic.value(cubic, x))) is not None:
                    found.append((x, y))
                    size += 1 + bool(y)
                    equations += [ring(abscissa.numerator()) - x * ring(abscissa.denominator())] if abscissa else []
    return found


def _on_product(surface: Product, bound: int) -> list[Point]:
    splitting = surface.splitting
    if not surface.is_split:
        found = _on_elliptic_curve(surface.cubics[0], bound)
        return [splitting.point([P, splitting.conjugate(P)]) for P in found if P]
    first, second = (
        [tuple(map(QQ, P)) for P in pari([0, a2, 0, a4, a6]).ellinit().elltors()[2]] for a6, a4, a2 in surface.cubics
    )
    return list(map(splitting.point, (*product(first, [None]), *product([None], second))))


def rational_torsion(surface: Surface) -> Subgroup:
    """
    Return the rational torsion of a surface over Q, on a basis whose orders divide each other, the largest first.

    EXAMPLES::

        sage: from sage_dl.local.rational_torsion import rational_torsion
        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: x = polygen(QQ)
        sage: rational_torsion(Jacobian.of(HyperellipticCurve(x^6 + 1))).orders
        (6, 3)
    """
    reduction, bound = cache(partial(_reduction, surface)), 0
    for _, count in islice(filter(None, map(reduction, primes(3, Infinity))), _BOUNDING_PRIMES):
        if (bound := gcd(bound, count)) == 1:
            break
    if isinstance(surface, Product):
        return _with_basis(surface, _on_product(surface, bound))
    return _with_basis(surface, _on_jacobian(Jacobian.of(surface), bound, reduction))
