"""Endomorphisms that are rational polynomials in Frobenius, on an ordinary simple surface over a finite field."""

from __future__ import annotations

from functools import cached_property, reduce
from itertools import count, takewhile
from typing import Iterator, Sequence

from sage.matrix.constructor import matrix
from sage.misc.repr import repr_lincomb
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...algebra.fields.exact import is_finite, polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.fields.places import Place
from ...algebra.linear import row_coordinates
from ...algebra.two_by_two import Rows
from ...runtime.types import Field, Polynomial, Scalar, Stored
from ...surfaces import points
from ...surfaces.frobenius import apply_polynomial, integer_polynomial, remember
from ...surfaces.kinds import restore_surface
from ...surfaces.point_count import frobenius_polynomial
from ...surfaces.points import Point
from ...surfaces.surface import Surface
from ...torsion.bases import largest_torsion_degree
from ...torsion.cycles import CycleSum
from ...torsion.primary_parts import PrimaryParts, root_order
from ..step import GeneralStep, PerExtension, Step, Term
from .frobenius import FrobeniusStep
from .sums import SumStep

_POWERS = (2, 1, -1, 0)
_NAMES = ("pi^2", "pi", "pibar", "1")


def degrees_in_reach(field: Field, start: int, ell: int) -> Iterator[int]:
    """Yield ``start`` times the powers of ``ell``, while an extension of that degree is small enough."""
    limit = largest_torsion_degree(field)
    return takewhile(lambda degree: degree <= limit, (start * ell**j for j in count()))


def primary_torsion(parts: PrimaryParts, factor: Polynomial, degree: int, level: int) -> CycleSum | None:
    """Return a group that holds one primary part of the ``ell^level``-torsion, if that is rational in this degree."""
    group = parts._grown(factor, Extension.of_degree(parts.model.field, degree), level)
    is_whole = len(group.cycles) == factor.degree() * parts.multiplicities[factor] and min(group.levels) >= level
    return group if is_whole else None


def basis_at(group: CycleSum, level: int) -> list[Point]:
    return [group.space.surface.multiple(group.space.ell ** (c.level - level), c.point) for c in group.cycles]


def _divided(group: CycleSum, P: Point, level: int) -> Point:
    """Return a point of the group whose multiple by ``ell^level`` is its nonzero point ``P``, if there is one."""
    space, surface, ell = group.space, group.space.surface, group.space.ell
    socles = matrix(space.scalars, [[*c.socle, *[0] * (space.dimension - len(c.socle))] for c in group.cycles])
    quotient: Point = None
    while P is not None:
        height, bottom = 1, P
        while (multiple := surface.multiple(ell, bottom)) is not None:
            height, bottom = height + 1, multiple
        used = [(int(w), c) for w, c in zip(row_coordinates(socles, space.coordinates(bottom)), group.cycles) if w]
        if any(c.level < height + level for _, c in used):
            return None
        # This lowers the order of what remains to be divided.
        part = surface.combination((w * ell ** (c.level - height - level) for w, c in used), (c.point for _, c in used))
        quotient, P = surface.add(quotient, part), surface.subtract(P, surface.multiple(ell**level, part))
    return quotient


class DividedStep(GeneralStep):
    """
    The endomorphism ``element(pi)`` of ``base``, whose Frobenius is ``pi``, over the field of ``extension``.

    It is ``h/N`` with ``h`` in ``Z[pi, pibar]`` and ``N`` prime to the characteristic. So it maps a point to the image
    under ``h`` of any ``N``-th part of it, and the constructor's caller knows that ``h`` kills the ``N``-torsion.

    EXAMPLES:

    Frobenius does not generate this ring: ``2 - pi - pibar`` kills the 5-torsion, and its fifth is a unit::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(GF(41)["x"]([3, 20, 20, 1, 40, 4]))
        sage: [step] = A.endomorphism_ring().gens()[1]._steps
        sage: step.name, step.degree, step.formula_fault()
        ('Endomorphism (-pi - pibar + 2)/5', 1, None)

    ALGORITHM:

    On the part of a point whose order is prime to ``N``, dividing is multiplying by an inverse. Each other primary
    part is divided in a Sylow subgroup, over the first extension that allows it.
    """

    kind = "divided"

    def __init__(
        self, base: Surface, element: Polynomial, extension: Extension | None = None, domain: Surface | None = None
    ) -> None:
        self.base, self.extension = base, extension or Extension.trivial(base.field)
        # A tower and its composite may list the factors of a Weil restriction in different orders.
        self.domain = self.codomain = domain or base
        self._chi = frobenius_polynomial(base)
        pi = polynomial_ring(QQ).quotient(self._chi).gen()
        self._element, self._pibar = element(pi) + 0 * pi, base.field.order() / pi
        weights = vector(self._element.list()) / matrix([c.list() for c in (pi * pi, pi, self._pibar, pi**0)])
        self._N = weights.denominator()
        self._weights = [int(c) for c in self._N * weights]
        self._sylows: dict[tuple[Extension, int], CycleSum] = {}
        self._orders = PerExtension(lambda tower: ZZ(self._chi.adams_operator_on_roots(tower.degree)(1)))

    @cached_property
    def _numerator(self) -> SumStep:
        words = [(FrobeniusStep(self.base, is_dual=k < 0),) * abs(k) for k in _POWERS]
        return SumStep(self.base, self.base, [Term(n, word) for n, word in zip(self._weights, words) if n])

    @cached_property
    def _conjugate(self) -> Scalar:
        return self._element.lift()(self._pibar) + 0 * self._pibar

    @cached_property
    def degree(self) -> int:
        return int(self._element.norm())

    @cached_property
    def bound(self) -> int:
        return int((self._element * self._conjugate).trace() / 2)

    @property
    def name(self) -> str:
        total = repr_lincomb(zip(_NAMES, self._weights), strip_one=True)
        return f"Endomorphism {total if self._N == 1 else f'({total})/{self._N}'}"

    def terms(self) -> Sequence[Term]:
        if not self.extension.is_trivial:
            return super().terms()
        return [Term(n / self._N, (), k) for n, k in zip(self._weights, _POWERS) if n]

    def dual(self) -> DividedStep:
        return DividedStep(self.base, self._conjugate.lift(), self.extension, self.domain)

    def _sylow(self, tower: Extension, ell: int) -> CycleSum:
        if (tower, ell) not in self._sylows:
            parts, group = PrimaryParts(self.base, ell, self._chi), CycleSum(self.base, tower, ell)
            for factor in parts.multiplicities:
                if tower.degree % root_order(factor) == 0:
                    for cycle in parts._grown(factor, tower, self._orders[tower].valuation(ell) + 1).cycles:
                        group.absorb(cycle.point)
            self._sylows[tower, ell] = group
        return self._sylows[tower, ell]

    def _primary_image(self, tower: Extension, P: Point, ell: int) -> Point:
        """Map a nonzero point whose order is a power of a prime of ``N``, by dividing it over an extension."""
        level, rest = self._N.val_unit(ell)
        for degree in degrees_in_reach(self.base.field, tower.degree, ell):
            upper = Extension.of_degree(tower.field, degree // tower.degree)
            whole = tower.then(upper)
            if part := _divided(self._sylow(whole, ell), points.embed(upper, P), level):
                inverse = rest.inverse_mod(ell ** self._orders[tower].valuation(ell))
                return self.base.over(tower).multiple(
                    int(inverse), points.descend(upper, self._numerator.image(whole, part))
                )
        raise NotImplementedError(
            f"this endomorphism divides by {ell}, and a part of this point lies over a field that is too large; "
            f"a point whose order is prime to {ell} needs none"
        )

    def image(self, extension: Extension, P: Point) -> Point:
        tower = self.extension.then(extension)
        if self._N == 1 or P is None:
            return self._numerator.image(tower, P)
        if not is_finite(tower.field):
            raise NotImplementedError(f"this endomorphism maps points over finite fields only, not over {tower.field}")
        surface, order = self.base.over(tower), self._orders[tower]
        images, rest = [], order.prime_to_m_part(self._N)
        for ell in self._N.prime_divisors():
            others = order.prime_to_m_part(ell)
            if own := surface.multiple(int(others * others.inverse_mod(order // others)), P):
                images.append(self._primary_image(tower, own, int(ell)))
        multiplier = order // rest * (order // rest * self._N).inverse_mod(rest)
        return reduce(surface.add, images, self._numerator.image(tower, surface.multiple(int(multiplier), P)))

    def differentials(self) -> Rows:
        scale = ~self.base.field(self._N)
        return [self.extension.embed_form([c * scale for c in row]) for row in self._numerator.differentials()]

    def changed_ring(self, place: Place) -> list[Step]:
        if not is_finite(place.field) or place.field is place.source:
            raise NotImplementedError("an endomorphism that divides Frobenius is carried to larger finite fields only")
        upper = place.extension or Extension(place.source, place.field, place(place.source.gen()))
        return [DividedStep(self.base, self._element.lift(), self.extension.then(upper), self.domain.over(upper))]

    def formula_fault(self) -> str | None:
        if self._element.charpoly("x").denominator() != 1 or not self.base.field(self._N):
            return "the polynomial in Frobenius is no algebraic integer with a denominator prime to the characteristic"
        cleared = self._element.lift().numerator()
        for ell, level in self._N.factor():
            parts = PrimaryParts(self.base, int(ell), self._chi)
            # At a simple factor the order of Frobenius is maximal.
            for factor in (factor for factor, multiplicity in parts.multiplicities.items() if multiplicity > 1):
                if not (cleared * parts.split(factor, level)[1] % self._chi).change_ring(ZZ.quotient(ell**level)):
                    continue
                degrees = degrees_in_reach(self.base.field, root_order(factor), int(ell))
                group = next(filter(None, (primary_torsion(parts, factor, n, level) for n in degrees)), None)
                if group is None:
                    return f"the {ell}^{level}-torsion, which the numerator must kill, is out of reach"
                if any(apply_polynomial(self.base, group.space.extension, cleared, P) for P in basis_at(group, level)):
                    return f"the numerator does not kill the {ell}^{level}-torsion"
        return None

    def _data(self) -> Stored:
        ends = {"domain": self.domain.stored(), "base": self.base.stored(), "extension": self.extension.stored()}
        return {**ends, "frobenius": list(map(int, self._chi)), "element": self._element.list()}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        base = restore_surface(data["base"])
        remember(base, integer_polynomial(data["frobenius"]))
        extension, domain = Extension(*data["extension"]), restore_surface(data["domain"])
        return cls(base, polynomial_ring(QQ)(data["element"]), extension, None if extension.is_trivial else domain)
