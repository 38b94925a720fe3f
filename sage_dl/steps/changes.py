"""Isomorphisms as steps, and the search for them."""

from __future__ import annotations

from itertools import product
from typing import Iterator

from ..algebra import forms, two_by_two
from ..algebra.fields.exact import square_root
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..curves import cubics
from ..curves import isomorphism as of_curves
from ..curves.change_of_model import ChangeOfModel
from ..runtime.types import Stored
from ..surfaces import group_law
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.product import Pair, Product, Splitting
from ..surfaces.surface import Surface
from .step import PerExtension, Step


class Change(Step):
    """An isomorphism. Its dual is its inverse."""

    level = 1

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return self.dual().image(extension, P)


class CurveChange(Change):
    """
    The isomorphism of Jacobians that a change of the curve's model gives.

    EXAMPLES:

    Under ``x -> 1/x`` the two differentials change places, up to sign::

        sage: from sage_dl import is_isomorphic
        sage: x = polygen(QQ)
        sage: C, D = HyperellipticCurve(x^5 + x + 1), HyperellipticCurve(x^6 + x^5 + x)
        sage: [step] = is_isomorphic(C, D, certificate=True)[1]._steps
        sage: [[abs(c) for c in row] for row in step.differentials()]
        [[0, 1], [1, 0]]

    ALGORITHM:

    The change is substituted in the two binary forms of a divisor, and scales its ordinates.
    """

    kind = "curve change"
    domain: Jacobian
    codomain: Jacobian

    def __init__(self, domain: Jacobian, codomain: Jacobian, change: ChangeOfModel) -> None:
        self.domain, self.codomain, self.change = domain, codomain, change
        self._over = PerExtension(change.over)

    def image(self, extension: Extension, P: Point) -> Point:
        return group_law.transport(self._over[extension], P)

    def dual(self) -> CurveChange:
        return CurveChange(self.codomain, self.domain, self.change.inverse())

    def differentials(self) -> Rows:
        return self.change.differentials()

    def then(self, second: Step) -> list[Step]:
        if isinstance(second, CurveChange):
            return [CurveChange(self.domain, second.codomain, self.change.then(second.change))]
        return [self, second]

    def formula_fault(self) -> str | None:
        return (
            None
            if tuple(self.change.sextic(self.domain.F)) == self.codomain.F
            else "a change of model misses its curve"
        )

    def _data(self) -> Stored:
        return {**self._ends(), "change": (self.change.matrix, self.change.scale)}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        return cls(Jacobian(*data["domain"]), Jacobian(*data["codomain"]), ChangeOfModel(*data["change"]))


class ProductChange(Change):
    """
    An isomorphism of products: ``X' = u^2 m(X) + r`` and ``Y' = u^3 m(Y)``.

    The matrix ``m`` is an isomorphism of the two algebras, and ``u`` and ``r`` are pairs of the second.

    EXAMPLES:

    Here ``m`` swaps the factors, and ``u = 2`` scales one of them::

        sage: from sage_dl import is_isomorphic
        sage: E, F = EllipticCurve([0, 1]), EllipticCurve([1, 0])
        sage: [step] = is_isomorphic((E, F), (EllipticCurve([16, 0]), E), certificate=True)[1]._steps
        sage: step.m, step.u, step.r
        (((0, 1), (1, 0)), (2, 1), (0, 0))

    ALGORITHM:

    The formulas act on pairs, so a Weil restriction needs no square root.
    """

    kind = "product change"
    domain: Product
    codomain: Product

    def __init__(self, domain: Product, codomain: Product, m: Rows, u: Pair, r: Pair) -> None:
        self.domain, self.codomain = domain, codomain
        self.m, self.u, self.r = tuple(map(tuple, m)), tuple(u), tuple(r)
        self._over = PerExtension(lambda extension: list(map(extension.embed_form, (*m, u, r))))

    def image(self, extension: Extension, P: Point) -> Point:
        if P is None:
            return None
        *m, u, r = self._over[extension]
        times = self.codomain.over(extension).times
        (X, Y, Z), square = (two_by_two.apply(m, pair) for pair in P), times(u, u)
        return forms.plus(times(square, X), times(r, Z)), times(times(square, u), Y), Z

    def dual(self) -> ProductChange:
        m, times = two_by_two.inverse(self.m), self.domain.times
        u = two_by_two.apply(m, self.codomain.inverse(self.u))
        return ProductChange(
            self.codomain, self.domain, m, u, forms.negate(times(times(u, u), two_by_two.apply(m, self.r)))
        )

    def differentials(self) -> Rows:
        over_u = self.codomain.inverse(self.u)
        return two_by_two.transpose([self.codomain.times(over_u, column) for column in zip(*self.m)])

    def then(self, second: Step) -> list[Step]:
        if not isinstance(second, ProductChange):
            return [self, second]
        times, (u, r) = second.codomain.times, (two_by_two.apply(second.m, pair) for pair in (self.u, self.r))
        shift = forms.plus(times(times(second.u, second.u), r), second.r)
        return [
            ProductChange(
                self.domain, second.codomain, two_by_two.multiply(second.m, self.m), times(second.u, u), shift
            )
        ]

    def formula_fault(self) -> str | None:
        if self.m not in _algebra_isomorphisms(self.domain, self.codomain):
            return "a change of model does not match the factors"
        values = self.codomain.splitting.values
        changed = map(cubics.changed, _moved_cubics(self.domain, self.codomain, self.m), values(self.u), values(self.r))
        return None if list(changed) == self.codomain.cubics else "a change of model misses its elliptic curve"

    def _data(self) -> Stored:
        return {**self._ends(), "change": (self.m, self.u, self.r)}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        return cls(restore_surface(data["domain"]), restore_surface(data["codomain"]), *data["change"])


def _algebra_isomorphisms(first: Product, second: Product) -> list[Rows]:
    one, zero = first.field.one(), first.field.zero()
    if first.is_split and second.is_split:
        values = [first.splitting.values(pair) for pair in two_by_two.scalar(one)]
        return [two_by_two.transpose([second.splitting.pair(v[::order]) for v in values]) for order in (1, -1)]
    ratio = None if first.is_split or second.is_split else square_root(first.radicand / second.radicand)
    return [] if ratio is None else [((one, zero), (zero, c)) for c in (ratio, -ratio)]


def _moved_cubics(first: Product, second: Product, m: Rows) -> Rows:
    """Return the factors of ``first``, in the field and the order of those of ``second``."""
    return two_by_two.transpose([second.splitting.values(two_by_two.apply(m, pair)) for pair in first.cubic])


def _product_isomorphisms(first: Product, second: Product) -> Iterator[ProductChange]:
    splitting = second.splitting
    for m in _algebra_isomorphisms(first, second):
        on_first, on_second = map(cubics.isomorphisms, _moved_cubics(first, second, m), second.cubics)
        for both in (
            product(on_first, on_second) if second.is_split else ((c, splitting.conjugate(c)) for c in on_first)
        ):
            yield ProductChange(first, second, m, *map(splitting.pair, zip(*both)))


def isomorphisms(first: Surface, second: Surface) -> Iterator[Change]:
    """Yield every isomorphism of polarized surfaces over their common base field, once."""
    if first.field != second.field:
        raise ValueError(
            f"the curves are over {first.field} and {second.field}; use change_ring to put them over one field"
        )
    if isinstance(first, Jacobian) and isinstance(second, Jacobian):
        yield from (CurveChange(first, second, change) for change in of_curves.isomorphisms(first, second))
    elif isinstance(first, Product) and isinstance(second, Product):
        yield from _product_isomorphisms(first, second)


def sign_change(domain: Surface, sign: int, codomain: Surface | None = None) -> Change:
    """Return multiplication by 1 or -1, onto the surface itself or one with the same working model."""
    scalar, codomain = domain.field(sign), codomain or domain
    if isinstance(domain, Jacobian) and isinstance(codomain, Jacobian):
        return CurveChange(domain, codomain, ChangeOfModel.scaling(scalar))
    assert isinstance(domain, Product) and isinstance(codomain, Product)
    identity = two_by_two.scalar(scalar * scalar)
    return ProductChange(domain, codomain, identity, forms.scale(scalar, domain.one), (domain.field.zero(),) * 2)


def unfolding(split: Product) -> ProductChange:
    """Return the isomorphism onto the plain product, from a Weil restriction that has split."""
    plain = Product.from_factors(Splitting.of(Extension.trivial(split.field)), split.cubics)
    return ProductChange(split, plain, _algebra_isomorphisms(split, plain)[0], plain.one, (split.field.zero(),) * 2)


def unfolded(surface: Surface) -> tuple[Surface, list[Step]]:
    """Return the surface, or the plain product if it is a Weil restriction that has split, and the way there."""
    if not (isinstance(surface, Product) and surface.radicand is not None and surface.is_split):
        return surface, []
    change = unfolding(surface)
    change.codomain.known_frobenius = surface.known_frobenius
    return change.codomain, [change]
