"""A finite subgroup with a basis. Kernels, spaces of torsion and symplectic bases add to this what they alone need."""

from __future__ import annotations

from typing import Generic, Iterable, Iterator, Sequence

from ..algebra.fields.extension import Extension
from ..runtime.types import Form, Scalar
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import NonzeroPoint, Point, frobenius_image
from ..surfaces.surface import AnySurface


def too_few(ell: int) -> ValueError:
    return ValueError(
        f"too few independent generators: they and their conjugates span a cyclic group, "
        f"which is not maximal isotropic; the kernel must be (Z/{ell})^2"
    )


class Subgroup(Generic[AnySurface]):
    """
    The span of independent ``generators`` of these ``orders``, on ``surface = base.over(extension)``.

    EXAMPLES::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: from sage_dl.torsion.bases import symplectic_basis
        sage: A = Jacobian.of(HyperellipticCurve(polygen(GF(11^2))^6 + 1))
        sage: torsion = symplectic_basis(A, 3)
        sage: len(list(torsion.elements())), torsion.coordinates(torsion.point([1, 0, 2, 1]))
        (40, [1, 0, 2, 1])
    """

    def __init__(
        self, base: AnySurface, extension: Extension, generators: Sequence[NonzeroPoint], orders: Sequence[int]
    ) -> None:
        self.base, self.extension, self.surface = base, extension, base.over(extension)
        self.generators, self.orders = tuple(generators), tuple(orders)

    @property
    def exponent(self) -> int:
        return max(self.orders)

    @property
    def F(self: Subgroup[Jacobian]) -> Form:
        return self.surface.F

    def point(self, coordinates: Iterable[Scalar]) -> Point:
        return self.surface.combination(coordinates, self.generators)

    def _coset(self, start: Point, rank: int) -> Iterator[NonzeroPoint]:
        """Yield the sums of ``start`` and the span of the first generators, which does not hold it."""
        if start is None:
            raise too_few(self.exponent)
        if not rank:
            yield start
        for step in range(self.orders[rank - 1] if rank else 0):
            start = self.surface.add(start, self.generators[rank - 1]) if step else start
            yield from self._coset(start, rank - 1)

    def elements(self) -> Iterator[NonzeroPoint]:
        """Yield the nonzero elements up to sign, the first generator's multiples first. The orders are odd, or 2."""
        for rank, (generator, order) in enumerate(zip(self.generators, self.orders)):
            start = None
            for _ in range(order // 2):
                start = self.surface.add(start, generator)
                yield from self._coset(start, rank)

    def orbits(self, elements: Iterable[NonzeroPoint] | None = None) -> Iterator[tuple[NonzeroPoint, int]]:
        """Yield a point of each orbit of Frobenius up to sign, and its length; of all orbits, or of ``elements``."""
        seen: set[Point] = set()
        for P in self.elements() if elements is None else elements:
            length = 0
            while P not in seen:
                seen.update((P, self.surface.negate(P)))
                P, length = frobenius_image(self.extension, P), length + 1
            if length:
                yield P, length
