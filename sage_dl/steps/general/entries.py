"""A matrix of elliptic maps with one entry. Every map between products is a sum of these."""

from __future__ import annotations

from contextlib import suppress
from typing import Hashable

from ...algebra.fields.exact import is_finite
from ...algebra.fields.extension import Extension
from ...algebra.fields.places import Place
from ...algebra.two_by_two import Rows
from ...construction.elliptic_maps import EllipticMap
from ...runtime.types import Scalar, Stored
from ...surfaces.base_change import changed_surface
from ...surfaces.elliptic import EllipticPoint
from ...surfaces.kinds import restore_surface
from ...surfaces.points import Point
from ...surfaces.product import Product
from ..step import GeneralStep, PerExtension, Step, Term
from .frobenius import on_tangents, root_of


class EntryStep(GeneralStep):
    """
    The map from factor ``column`` of a plain product to factor ``row`` of another, which kills the other factor.

    It is the isogeny ``f``, or its dual. ``None`` stands for the identity between two factors with one equation.

    EXAMPLES:

    A 2-isogeny from the first factor to the second has one entry on differentials. After its dual, it cancels to 2::

        sage: from sage_dl import AbelianSurface
        sage: from sage_dl.construction.elliptic_maps import EllipticMap
        sage: from sage_dl.steps.general.entries import EntryStep
        sage: A = AbelianSurface((EllipticCurve([1, 0]), EllipticCurve([-4, 0])))._surface
        sage: step = EntryStep(A, 0, A, 1, EllipticMap.with_kernel(A.cubics[0], polygen(QQ)))
        sage: step.differentials(), step.dual().differentials(), step.degree
        ([[0, 0], [1, 0]], [[0, 2], [0, 0]], 0)
        sage: step.cancelled(step.dual()).weight
        2

    ALGORITHM:

    The isogeny is a rational function. Its dual sums a fibre, except that the dual of Frobenius takes roots of the
    coordinates and multiplies.
    """

    kind = "entry"
    domain: Product
    codomain: Product

    def __init__(
        self,
        domain: Product,
        column: int,
        codomain: Product,
        row: int,
        f: EllipticMap | None = None,
        is_dual: bool = False,
    ) -> None:
        self.domain, self.column, self.codomain, self.row = domain, column, codomain, row
        self.f, self.is_dual = f, bool(f and is_dual)
        self._maps = PerExtension(lambda extension: f and (f.over(extension) if is_dual else f.on_points(extension)))

    def _key(self) -> Hashable:
        return self.domain, self.column, self.codomain, self.row, self.f, self.is_dual

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EntryStep) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash((self.column, self.row, self.bound, self.is_dual))

    @property
    def degree(self) -> int:
        return 0

    @property
    def bound(self) -> int:
        return self.f.degree if self.f else 1

    def image(self, extension: Extension, P: Point) -> Point:
        Q, target = self.domain.over(extension).splitting.components(P)[self.column], self.codomain.over(extension)
        f, factor = self._maps[extension], 1
        if isinstance(f, EllipticMap) and f.power == f.degree > 1 and is_finite(extension.field):
            # The fibres of Frobenius are too thick to be summed in a large characteristic.
            Q, factor = Q and tuple(root_of(c, f.power) for c in Q), f.power
        elif f:
            Q = f.dual_image(Q) if isinstance(f, EllipticMap) else f(Q)
        parts: list[EllipticPoint] = [None, Q] if self.row else [Q, None]
        return target.multiple(factor, target.splitting.point(parts))

    def dual(self) -> EntryStep:
        return EntryStep(self.codomain, self.row, self.domain, self.column, self.f, not self.is_dual)

    def _scale(self) -> Scalar:
        f, one = self.f, self.domain.field.one()
        if f is None or not self.is_dual:
            return f.differential if f else one
        return on_tangents(f.source, f.power, one) * (f.degree // f.power) / f.scale

    def differentials(self) -> Rows:
        scale = self._scale()
        return [[scale * int((i, j) == (self.row, self.column)) for j in range(2)] for i in range(2)]

    def then(self, second: Step) -> list[Step]:
        if not isinstance(second, EntryStep) or second.column != self.row or (self.f and second.f):
            return [self, second]
        own = self if self.f else second
        return [EntryStep(self.domain, self.column, second.codomain, second.row, own.f, own.is_dual)]

    def cancelled(self, second: Step) -> Term | None:
        if not isinstance(second, EntryStep):
            return None
        if second.column != self.row:
            return Term(0)
        if self.f and self.f == second.f and self.is_dual != second.is_dual:
            return Term(self.bound, (EntryStep(self.domain, self.column, second.codomain, second.row),))
        return None if self.f and second.f else Term(1, tuple(self.then(second)))

    def changed_ring(self, place: Place) -> list[Step]:
        domain, codomain = changed_surface(self.domain, place), changed_surface(self.codomain, place)
        with suppress(ZeroDivisionError):
            step = EntryStep(domain, self.column, codomain, self.row, self.f and self.f.reduced(place), self.is_dual)
            if step.bound == self.bound and not step.fault():
                return [step]
        raise ValueError(f"bad reduction: the formulas of an elliptic isogeny degenerate over {place.field}")

    def formula_fault(self) -> str | None:
        ends, f = [tuple(self.domain.cubics[self.column]), tuple(self.codomain.cubics[self.row])], self.f
        if f is None:
            return None if ends[0] == ends[1] else "an identity joins two different elliptic curves"
        is_right = (
            [tuple(f.source), tuple(f.target)] == ends[:: -1 if self.is_dual else 1] and f.scale and f.is_isogeny()
        )
        return None if is_right else "an entry is no isogeny between its two elliptic curves"

    def _data(self) -> Stored:
        f = self.f and self.f.stored()
        return {**self._ends(), "column": self.column, "row": self.row, "map": f, "is_dual": self.is_dual}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        domain, codomain = restore_surface(data["domain"]), restore_surface(data["codomain"])
        f = data["map"] and EllipticMap.restore(*data["map"])
        return cls(domain, data["column"], codomain, data["row"], f, data["is_dual"])
