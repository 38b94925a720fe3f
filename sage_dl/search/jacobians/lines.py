"""The lines in the ell-torsion modulo a prime, and the two-step kernels above them."""

from __future__ import annotations

from functools import cached_property
from itertools import islice, product
from math import lcm
from typing import Iterator

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix

from ...algebra import forms
from ...local.reductions import Reductions
from ...runtime.types import Polynomial, Scalar
from ...surfaces import group_law, miller
from ...surfaces.group_law import Divisor, Effective
from ...surfaces.points import frobenius_image
from ...surfaces.random_points import random_points
from ...torsion.cycles import CycleSum
from ...torsion.primary_parts import PrimaryParts, root_order, semisimple_order
from ...torsion.subgroup import Subgroup
from ...torsion.torsion_space import TorsionSpace
from ..finite_field.two_step import two_step_kernels

_SHIFTS_TRIED = 20


def has_trivial_self_pairing(line: Subgroup) -> bool:
    """
    Say whether the Tate pairing of a generator with itself may be 1, over a field that holds the roots of unity.

    The Miller function of ``T`` is evaluated on ``(T + R) - R``, for a point ``R`` that avoids its zeros.
    """
    (T,), ell, field = line.generators, line.exponent, line.extension.field
    A, B = miller.miller_function(line.F, T, ell)

    def value(D: Divisor) -> Scalar:
        return D is not None and forms.resultant(D[0], forms.form_of(A + B * A.parent()(list(D[1])), ell))

    for R in islice(random_points(line.surface), _SHIFTS_TRIED):
        numerator, denominator = value(group_law.add(line.F, T, R)), value(R)
        if numerator and denominator:
            return bool((numerator / denominator) ** ((field.order() - 1) // ell) == 1)
    return True


def _order_of_x(polynomial: Polynomial, modulus: int, divisor: int, ell: int) -> int:
    """Return the order of ``x`` modulo ``polynomial`` and ``modulus``, which is ``divisor`` times a power of ell."""
    x = pari.Mod(pari("'x") * pari.Mod(1, modulus), pari.Polrev([int(c) for c in polynomial]) * pari.Mod(1, modulus))
    while x**divisor != 1:
        divisor *= ell
    return divisor


class Eigenspace:
    """The points of order ``ell`` on which Frobenius at ``p`` acts by ``eigenvalue``."""

    def __init__(self, reductions: Reductions, ell: int, p: int, eigenvalue: int) -> None:
        self._torsion = PrimaryParts(reductions.model_at(p), ell, reductions.factors.at(p))
        self._ell, self.p, self.eigenvalue = ell, p, eigenvalue
        self._factor = self._torsion.reduced.parent().gen() - eigenvalue
        self.multiplicity = self._torsion.multiplicities[self._factor]
        self.degree = root_order(self._factor)
        #: If so, Frobenius keeps all the two-step kernels above a line or none. Otherwise it keeps just one.
        self.is_self_dual = (eigenvalue * eigenvalue - p) % ell == 0

    def count(self) -> int:
        dimension = 1 if self.multiplicity == 1 else len(self._torsion.part(self._factor, self.degree))
        return int((self._ell**dimension - 1) // (self._ell - 1))

    def _vectors(self, dimension: int) -> Iterator[tuple[int, ...]]:
        """Yield a vector on each line."""
        return ((*lower, 1) for size in range(dimension) for lower in product(range(self._ell), repeat=size))

    def _line(self, space: Subgroup, T: Divisor) -> Subgroup:
        assert T is not None
        return Subgroup(self._torsion.model, space.extension, [T], [self._ell])

    def lines(self) -> Iterator[Subgroup]:
        space = self._torsion.space([self._factor], self.degree)
        return (self._line(space, space.point(vector)) for vector in self._vectors(space.dimension))

    @cached_property
    def kernel_degree(self) -> int:
        """The degree of a field that holds the kernels."""
        torsion, ell = self._torsion, self._ell
        if self.is_self_dual:
            return _order_of_x(torsion.minimal, ell * ell, semisimple_order(torsion.reduced), ell)
        own, _ = torsion.split(self._factor, 2)
        degrees = [_order_of_x(own, ell * ell, self.degree, ell)]
        for factor, multiplicity in torsion.multiplicities.items():
            # The orthogonal of a line has a hyperplane of the dual part, and all of the other parts.
            size = multiplicity - (factor == factor.parent().gen() - self.p / factor.base_ring()(self.eigenvalue))
            degrees += [_order_of_x(factor**size, ell, root_order(factor), ell)] if size else []
        return lcm(*degrees)

    def kernels(self) -> Iterator[tuple[Subgroup, Subgroup]]:
        """Yield each stable two-step kernel, after its line."""
        if not self.is_self_dual:
            yield from self._isotropic_kernels()
            return
        for kernel in two_step_kernels(self._torsion.model, self._ell, self._torsion.chi, self.kernel_degree):
            T = kernel.point([self._ell])
            if T and frobenius_image(kernel.extension, T) == kernel.surface.multiple(self.eigenvalue, T):
                yield self._line(kernel, T), kernel

    def _isotropic_kernels(self) -> Iterator[tuple[Subgroup, Subgroup]]:
        """The primary part is isotropic, so any of its points of order ``ell^2`` pairs trivially with its conjugate."""
        torsion, ell, degree = self._torsion, self._ell, self.kernel_degree
        extension = torsion.space([self._factor], degree).extension
        group = CycleSum(torsion.model, extension, ell)
        length, points = torsion.sylow_points(self._factor, extension)
        while sum(group.levels) < length:
            group.absorb(next(points))
        own, cycles = group.space, group.cycles
        upper = [own.surface.multiple(ell ** (cycle.level - 2), cycle.point) for cycle in cycles]
        others = [f for f in torsion.multiplicities if f != self._factor and degree % root_order(f) == 0]
        rest = torsion.space(others, degree)
        for vector in self._vectors(len(upper)):
            P: Divisor = None
            for weight, D in zip(vector, upper):
                P = own.surface.add(P, own.surface.multiple(weight, D))
            T = own.surface.multiple(ell, P)
            assert T is not None
            if frobenius_image(extension, T) == own.surface.multiple(self.eigenvalue, T):
                beside = [own.surface.multiple(ell, D) for i, D in enumerate(upper) if i != len(vector) - 1]
                generators = [D for D in (P, *beside, *_orthogonal(rest, T)) if D is not None]
                assert len(generators) == 3
                yield self._line(own, T), Subgroup(torsion.model, extension, generators, [ell * ell, ell, ell])


def _orthogonal(space: TorsionSpace, T: Effective) -> list[Divisor]:
    """Return a basis of the points of ``space`` that pair trivially with ``T``."""
    pairings = matrix(space.scalars, 1, space.dimension, space.paired_with_basis(T))
    return [space.point(row) for row in pairings.right_kernel_matrix().rows()]
