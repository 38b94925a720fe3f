"""The step between two products, and multiplication by an integer."""

from __future__ import annotations

from math import prod
from typing import Optional, Sequence

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..construction.elliptic_maps import EllipticMap
from ..runtime.types import Stored
from ..surfaces import elliptic
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from ..torsion.vanishing import vanishes
from .step import PerExtension, Step

Entries = Sequence[Sequence[Optional[EllipticMap]]]


class MatrixStep(Step):
    """
    A matrix of elliptic isogenies from a plain product, with one row for each new factor; ``None`` is zero.

    It is diagonal, or it is one of Kani's diamonds. A diagonal with unequal degrees has no level.

    EXAMPLES:

    The graph of a 2-isogeny on the 3-torsion gives a diamond, since ``3 = 1 + 2``::

        sage: from sage_dl import DLIsogeny
        sage: E = EllipticCurve(GF(13), [7, 0]); a = E.isogeny(E(0, 0))
        sage: [step] = DLIsogeny((E, a.codomain()), [(P, a(P)) for P in (E(3, 3), E(4, 1))])._steps
        sage: step.level, sorted([f.degree for f in row] for row in step.entries)
        (3, [[1, 2], [2, 1]])

    ALGORITHM:

    Each entry is Velu's isogeny, perhaps after a Frobenius. The dual is the transpose of their duals.

    REFERENCES:

    E. Kani, *The number of curves of genus two with elliptic differentials*, J. reine angew. Math. 485 (1997).
    """

    kind = "matrix"
    domain: Product
    codomain: Product

    def __init__(self, domain: Product, entries: Entries) -> None:
        self.domain, self.entries = domain, entries
        self.codomain = Product.from_factors(domain.splitting, [next(filter(None, row)).target for row in entries])
        self._degrees = [sum(entry.degree for entry in column if entry) for column in zip(*entries)]
        self.level = self._degrees[0] if self._degrees[0] == self._degrees[1] else None
        self._maps = PerExtension(lambda extension: [[f and f.on_points(extension) for f in row] for row in entries])
        self._over = PerExtension(lambda extension: [[f and f.over(extension) for f in row] for row in entries])

    @classmethod
    def diagonal(cls, domain: Product, first: EllipticMap, second: EllipticMap) -> MatrixStep:
        return cls(domain, [[first, None], [None, second]])

    @property
    def degree(self) -> int:
        return prod(self._degrees)

    @property
    def invariants(self) -> tuple[int, ...]:
        return tuple(degree for degree in self._degrees if degree > 1)

    def image(self, extension: Extension, P: Point) -> Point:
        parts, target = self.domain.over(extension).splitting.components(P), self.codomain.over(extension)
        rows = ([f(Q) if f else None for f, Q in zip(row, parts)] for row in self._maps[extension])
        return target.splitting.point([elliptic.add(cubic, *row) for cubic, row in zip(target.cubics, rows)])

    def dual_image(self, extension: Extension, P: Point) -> Point:
        parts, target = self.codomain.over(extension).splitting.components(P), self.domain.over(extension)
        rows = ([f and f.dual_image(Q) for f, Q in zip(column, parts)] for column in zip(*self._over[extension]))
        return target.splitting.point([elliptic.add(cubic, *row) for cubic, row in zip(target.cubics, rows)])

    def differentials(self) -> Rows:
        return [[f.differential if f else self.domain.field.zero() for f in row] for row in self.entries]

    def dual_differentials(self) -> Rows:
        rows = two_by_two.inverse(self.differentials())
        return [[c * degree for c in row] for row, degree in zip(rows, self._degrees)]

    def _dual_undoes(self, extension: Extension, P: Point) -> bool:
        """Say whether ``dual * step`` multiplies the point by the level."""
        multiple = self.domain.over(extension).multiple(self._degrees[0], P)
        return self.dual_image(extension, self.image(extension, P)) == multiple

    def formula_fault(self) -> str | None:
        for row, target in zip(self.entries, self.codomain.cubics):
            for f, source in zip(row, self.domain.cubics):
                if f and not ((tuple(f.source), tuple(f.target)) == (source, target) and f.is_isogeny()):
                    return "an entry is no isogeny between its two elliptic curves"
        (a, b), (c, d) = self.entries
        if not b and not c:
            return None
        if not (a and b and c and d and self.level):
            return "the matrix is neither diagonal nor a diamond"
        # The off-diagonal entry of dual * step has degree at most level^2, so in a larger characteristic it
        # vanishes with its differential. In any, it does if it also kills the torsion, as a kernel shows.
        is_scalar = not b.differential * c.differential * a.degree + a.differential * d.differential * c.degree
        has_kernel = self.kernel is not None and len(self.kernel.generators) == 2
        if is_scalar and not has_kernel and 0 < self.domain.field.characteristic() <= self.level**2:
            is_scalar = vanishes(self.domain, self.level**2, self._dual_undoes)
        return None if is_scalar else f"the map does not multiply the polarization by {self.level}"

    def _data(self) -> Stored:
        return {"domain": self.domain.stored(), "entries": [[f and f.stored() for f in row] for row in self.entries]}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        entries = [[f and EllipticMap.restore(*f) for f in row] for row in data["entries"]]
        return cls(restore_surface(data["domain"]), entries)


class MultiplicationStep(Step):
    """
    Multiplication by ``n``, the quotient by all of the ``n``-torsion.

    EXAMPLES:

    It multiplies the polarization by ``n^2``::

        sage: from sage_dl import DLIsogeny, torsion_basis
        sage: E = EllipticCurve(GF(7), [-1, 0])
        sage: [step] = DLIsogeny((E, E), torsion_basis((E, E), 2))._steps
        sage: step.n, step.level, step.degree
        (2, 4, 16)

    ALGORITHM:

    Doubling and adding, with signed windows for a long ``n``.
    """

    kind = "multiplication"

    def __init__(self, surface: Surface, n: int) -> None:
        self.domain = self.codomain = surface
        self.n, self.level = n, n * n

    @property
    def invariants(self) -> tuple[int, ...]:
        return (self.n,) * 4

    def image(self, extension: Extension, P: Point) -> Point:
        return self.domain.over(extension).multiple(self.n, P)

    dual_image = image

    def dual(self) -> Step:
        return self

    def differentials(self) -> Rows:
        return two_by_two.scalar(self.domain.field(self.n))

    def formula_fault(self) -> str | None:
        return None if self.domain.field(self.n) else "the multiplication is not separable"

    def _data(self) -> Stored:
        return {"domain": self.domain.stored(), "n": self.n}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        return cls(restore_surface(data["domain"]), data["n"])
