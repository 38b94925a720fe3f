"""The kernel of one isogeny: a Galois-stable isotropic plane in the ell-torsion."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import Sequence

from ..algebra.fields.exact import is_finite
from ..algebra.fields.extension import Extension
from ..runtime.types import Stored
from ..surfaces.conjugates import conjugates
from ..surfaces.points import NonzeroPoint, Point, embed, frobenius_image
from ..surfaces.surface import AnySurface, Surface
from .subgroup import Subgroup, too_few


def not_stable(base: Surface, extension: Extension) -> ValueError:
    return ValueError(
        f"the subgroup is not Galois-stable over {base.field}, so its quotient is not defined there; "
        "extend the base field, as in DLIsogeny(A.change_ring(L), kernel) with L the generators' field, "
        f"{extension.field}"
    )


class Kernel(Subgroup[AnySurface]):
    """
    A subgroup of ``A[ell]``, given by generators on ``surface = base.over(extension)``.

    There are two generators or, over an infinite field, perhaps one whose conjugates
    span the subgroup. The constructor checks nothing; :meth:`spanned_by` does.

    EXAMPLES:

    In a symplectic basis, ``P1`` spans a kernel with ``P2``, but not with ``Q1``::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: from sage_dl.torsion.bases import symplectic_basis
        sage: from sage_dl.torsion.kernel import Kernel
        sage: A = Jacobian.of(HyperellipticCurve(polygen(GF(11^2))^6 + 1))
        sage: basis = symplectic_basis(A, 3)
        sage: P1, P2, Q1, Q2 = basis.points
        sage: kernel = Kernel.spanned_by(A, basis.extension, 3, [P1, P2], check=True)
        sage: A.add(P1, P2) in kernel, Q1 in kernel
        (True, False)
        sage: Kernel.spanned_by(A, basis.extension, 3, [P1, Q1], check=True)
        Traceback (most recent call last):
        ...
        ValueError: the subgroup is not isotropic: the Weil pairing of order 3 is not 1 on its generators
    """

    def __init__(self, base: AnySurface, extension: Extension, ell: int, generators: Sequence[NonzeroPoint]) -> None:
        super().__init__(base, extension, generators, [ell] * len(generators))
        self.ell = ell

    def stored(self) -> Stored:
        return self.extension.stored(), self.generators

    @classmethod
    def spanned_by(
        cls, base: AnySurface, extension: Extension, ell: int, points: Sequence[Point], check: bool
    ) -> Kernel[AnySurface]:
        """Choose a basis from points that ``ell`` kills."""
        nonzero = [D for D in points if D is not None]
        if not nonzero:
            raise too_few(ell)
        line = cls(base, extension, ell, nonzero[:1])
        finite_extension = is_finite(base.field) and not extension.is_trivial
        if finite_extension:
            nonzero.append(frobenius_image(extension, nonzero[0]))
        second = next((D for D in nonzero[1:] if D not in line._first_line), None)
        if second is None:
            if extension.is_trivial or finite_extension:
                raise too_few(ell)
            return line
        kernel = cls(base, extension, ell, (nonzero[0], second))
        if check:
            kernel._first_line = line._first_line
            kernel.check([D for D in points if D is not None and D not in kernel.generators])
        return kernel

    def check(self, others: Sequence[NonzeroPoint] = ()) -> None:
        """Check that the plane holds ``others``, is isotropic and, over a finite field, is stable."""
        if not all(D in self for D in others):
            raise ValueError(f"too many independent generators: they span more than (Z/{self.ell})^2")
        self.check_isotropic()
        if is_finite(self.base.field):
            self.check_stable()

    def check_isotropic(self) -> None:
        if not self.surface.pairing(self.generators[0], self.generators[1], self.ell).is_one():
            raise ValueError(
                f"the subgroup is not isotropic: the Weil pairing of order {self.ell} is not 1 on its generators"
            )

    def check_stable(self) -> None:
        """Check stability in positive characteristic. In characteristic 0 the descent of the quotient shows it."""
        for P in self.generators if self.base.field.characteristic() and not self.extension.is_trivial else ():
            for upper, conjugate in conjugates(self.extension, P):
                if conjugate not in (self if upper.is_trivial else self._over(upper)):
                    raise not_stable(self.base, self.extension)

    def _over(self, upper: Extension) -> Kernel[AnySurface]:
        generators = [tuple(map(upper.embed_form, P)) for P in self.generators]
        return Kernel(self.base, self.extension.then(upper), self.ell, generators)

    @cached_property
    def _first_line(self) -> list[Point]:
        # A list, because hashing an element of a large field costs as much as fifty comparisons.
        half = list(islice(self.elements(), self.ell // 2))
        return [None, *half, *map(self.surface.negate, half)]

    def __contains__(self, D: Point) -> bool:
        for _ in range(self.ell):
            if D in self._first_line:
                return True
            D = self.surface.add(D, self.generators[-1])
        return False

    @cached_property
    def with_two_generators(self) -> Kernel[AnySurface]:
        """This kernel, over a field that holds an independent conjugate of a lone generator."""
        if len(self.generators) == 2:
            return self
        for upper, conjugate in conjugates(self.extension, self.generators[0]):
            points = [embed(upper, self.generators[0]), conjugate]
            kernel = Kernel.spanned_by(self.base, self.extension.then(upper), self.ell, points, check=True)
            if len(kernel.generators) == 2:
                return kernel
        raise too_few(self.ell)
