"""Symplectic bases of the N-torsion over a finite field."""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property
from itertools import repeat
from math import lcm
from typing import Iterator, Sequence, Union

from sage.arith.misc import gcd
from sage.groups.generic import discrete_log
from sage.rings.integer_ring import ZZ

from ..algebra.fields.extension import Extension
from ..runtime.arguments import LARGEST_ELL, prime_steps
from ..runtime.interrupts import interruptible
from ..runtime.types import Field, Polynomial, Scalar
from ..surfaces.frobenius import radical
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.points import Point, frobenius_image
from ..surfaces.surface import Surface
from .division_torsion import DivisionTorsion, needs_no_count
from .primary_parts import PrimaryParts
from .scalar_torsion import ScalarTorsion, scalar_of
from .subgroup import Subgroup
from .torsion_space import TorsionSpace
from .two_torsion import TwoTorsion

DEFAULT_MAX_DEGREE = 200
#: Beyond a field of this size, one random torsion point takes many seconds.
LARGEST_FIELD_BITS = 1500

TorsionSource = Union[PrimaryParts, DivisionTorsion, TwoTorsion]


def largest_torsion_degree(field: Field) -> int:
    """Return the largest degree in which torsion is sought without being asked for."""
    return min(DEFAULT_MAX_DEGREE, max(1, LARGEST_FIELD_BITS // field.order().nbits()))


def check_degree(degree: int, max_degree: int, subject: str) -> None:
    if degree > max_degree:
        raise ValueError(
            f"{subject} needs an extension of degree at least {degree}, above the limit of {max_degree}; "
            f"to try it all the same, pass max_degree={degree}"
        )


def torsion_of(surface: Surface, ell: int, chi: Polynomial | None) -> TorsionSource:
    """Return the source of ell-torsion points that suits the field; ``chi`` is the Frobenius polynomial, if given."""
    if ell == 2:
        return TwoTorsion(surface)
    if chi is None and needs_no_count(surface, ell):
        return DivisionTorsion(Jacobian.of(surface), ell)
    return PrimaryParts(surface, ell, frobenius_polynomial(surface) if chi is None else chi)


def logarithm(value: Scalar, root: Scalar, N: int) -> int:
    """Return the logarithm of an ``N``-th root of unity to a primitive one."""
    return int(discrete_log(value, root, ZZ(N), operation="*"))


class SymplecticBasis(Subgroup[Surface]):
    """
    Points ``(P1, P2, Q1, Q2)`` of order ``N`` with ``e(P1, Q1) = e(P2, Q2)``, and all other pairings 1.

    EXAMPLES:

    Pairings give coordinates, and so the matrix of Frobenius::

        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: A = Jacobian.of(HyperellipticCurve(polygen(GF(11))^5 + 1))
        sage: from sage_dl.torsion.bases import symplectic_basis
        sage: basis = symplectic_basis(A, 5)
        sage: frobenius = matrix(GF(5), basis.frobenius_rows())
        sage: basis.extension.degree, frobenius.charpoly().factor()
        (5, (x + 4)^4)
    """

    def __init__(self, base: Surface, extension: Extension, N: int, points: Sequence[Point]) -> None:
        super().__init__(base, extension, [P for P in points if P], [N] * 4)
        self.N, self.points = N, self.generators

    @cached_property
    def _root(self) -> Scalar:
        return self.surface.pairing(self.points[0], self.points[2], self.N)

    def coordinates(self, R: Point) -> list[int]:
        P1, P2, Q1, Q2 = self.points
        pairs = (R, Q1), (R, Q2), (P1, R), (P2, R)
        return [logarithm(self.surface.pairing(S, T, self.N), self._root, self.N) for S, T in pairs]

    def frobenius_rows(self) -> list[list[int]]:
        """Return the coordinates of the images of the basis under Frobenius."""
        if self.extension.is_trivial:
            return [[int(i == j) for j in range(4)] for i in range(4)]
        return [self.coordinates(frobenius_image(self.extension, P)) for P in self.points]


def _symplectic(surface: Surface, ell: int, level: int, basis: Sequence[Point]) -> list[Point]:
    """Turn any basis of the ``ell^level``-torsion into a symplectic one."""
    N, (P1, *others) = ell**level, basis
    values = [surface.pairing(P1, R, N) for R in others]
    index = next(i for i, value in enumerate(values) if value ** (N // ell) != 1)
    Q1, root = others.pop(index), values.pop(index)
    P2, R = (
        surface.combination((1, -logarithm(value, root, N), logarithm(surface.pairing(Q1, R, N), root, N)), (R, Q1, P1))
        for R, value in zip(others, values)
    )
    return [P1, P2, Q1, surface.multiple(pow(logarithm(surface.pairing(P2, R, N), root, N), -1, N), R)]


class _PowerTorsion:
    """The ``ell^level``-torsion, from the Sylow subgroups."""

    def __init__(self, parts: PrimaryParts, level: int) -> None:
        self._parts, self._level = parts, level
        self._cycles = cache(lambda extension: parts.cycles(extension, level))

    def splitting_degree(self, limit: int) -> int:
        ell, degree = self._parts.ell, self._parts.splitting_degree(limit)
        while degree <= limit:
            reached = min(cycle.level for cycle in self._cycles(Extension.of_degree(self._parts.model.field, degree)))
            if reached >= self._level:
                break
            # Frobenius is 1 + ell^reached * X. Each ell-th power gains one level, but for the first at ell = 2.
            degree *= 2 if ell**reached == 2 else ell ** min(self._level - reached, limit.bit_length())
        return degree

    def points(self, extension: Extension) -> list[Point]:
        ell, surface = self._parts.ell, self._parts.model.over(extension)
        return [surface.multiple(ell ** (cycle.level - self._level), cycle.point) for cycle in self._cycles(extension)]


def _source(
    surface: Surface, ell: int, level: int, chi: Polynomial | None
) -> TorsionSource | ScalarTorsion | _PowerTorsion:
    if level == 1:
        return torsion_of(surface, ell, chi)
    s = scalar_of(frobenius_polynomial(surface))
    return (
        ScalarTorsion(surface, s, ell, level)
        if s
        else _PowerTorsion(PrimaryParts(surface, ell, frobenius_polynomial(surface)), level)
    )


def _prime_basis(space: TorsionSpace) -> list[Point]:
    with interruptible():
        _, change = space.gram_matrix().symplectic_form()
    return [space.point(row) for row in change.rows()]


def symplectic_basis(
    surface: Surface, N: int, chi: Polynomial | None = None, max_degree: int = DEFAULT_MAX_DEGREE
) -> SymplecticBasis:
    """Return a basis of the ``N``-torsion over the smallest field that holds it, the same in every run."""
    levels, degree = Counter(prime_steps(surface.field, N)), 1
    sources = {ell: _source(surface, ell, level, chi) for ell, level in levels.items()}
    for source in sources.values():
        degree = lcm(degree, source.splitting_degree(max_degree))
        check_degree(degree, max_degree, f"the {ZZ(N).factor()}-torsion")
    extension = Extension.of_degree(surface.field, degree)
    large = surface.over(extension)
    bases = [
        _symplectic(large, ell, levels[ell], source.points(extension))
        if isinstance(source, (ScalarTorsion, _PowerTorsion))
        else _prime_basis(source.whole_space(degree))
        for ell, source in sources.items()
    ]
    return SymplecticBasis(surface, extension, N, [large.combination(repeat(1), column) for column in zip(*bases)])


def _rational_levels(surface: Surface, max_degree: int) -> Iterator[tuple[int, int]]:
    """Yield ``(ell, e)`` for more and more torsion, in the order of the degrees over which it is surely rational."""
    minimal = radical(frobenius_polynomial(surface))
    x = power = minimal.parent().gen()
    for _ in range(max_degree):
        power %= minimal
        for ell, e in ZZ(gcd((power - 1).list())).factor(limit=LARGEST_ELL):
            if ell <= LARGEST_ELL and ell != surface.field.characteristic():
                yield int(ell), int(e)
        power *= x


def nearest_orders(surface: Surface, least: int, max_degree: int) -> list[int]:
    """Return coprime orders of torsion over the smallest fields, with a product of at least ``least`` if they reach."""
    levels: Counter[int] = Counter()
    modulus = 1
    for ell, e in _rational_levels(surface, max_degree):
        while levels[ell] < e and modulus < least:
            levels[ell], modulus = levels[ell] + 1, modulus * ell
        if modulus >= least:
            break
    return [ell**e for ell, e in levels.items()]
