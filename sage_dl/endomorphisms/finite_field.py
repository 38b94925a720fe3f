"""
The endomorphisms of an ordinary simple surface over a finite field, after Eisentraeger and Lauter.

They lie between ``Z[pi, q/pi]`` and the maximal order of ``Q(pi)``, and ``g(pi)/N`` is one just if ``g(pi)`` kills the
``N``-torsion. That is decided for one prime ``ell`` and one repeated factor of the Frobenius polynomial modulo ``ell``
at a time, since its part of the torsion lies over a much smaller field. An order is a lattice of vectors in the powers
of ``pi``.
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any, Iterable, NamedTuple

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.modules.free_module import span
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import polynomial_ring
from ..runtime.factoring import bounded_factors
from ..runtime.randomness import reproducible
from ..runtime.types import Polynomial, SageMatrix, Scalar
from ..steps.changes import sign_change
from ..steps.general.divided import DividedStep, basis_at, degrees_in_reach, primary_torsion
from ..surfaces.frobenius import apply_polynomial, integer_polynomial
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.surface import Surface
from ..torsion.cycles import CycleSum
from ..torsion.primary_parts import PrimaryParts, root_order
from .algebras import Algebra, algebra_of
from .lattice import Lattice

Module = Any

# Logarithms in the torsion take about so many steps.
_LARGEST_PRIME = 10**4
_LARGEST_PROVED_BITS = 512


def _span(elements: Iterable[Scalar]) -> Module:
    return span([vector(QQ, c.list()) for c in elements], ZZ)


class _Field(NamedTuple):
    """``Q(pi)``, with ``least = Z[pi, q/pi]`` and an order that is maximal, but perhaps at the ``unfactored``."""

    pi: Scalar
    least: Module
    maximal: Module
    primes: list[int]
    unfactored: list[Scalar]

    def elements(self, module: Module) -> list[Scalar]:
        return [self.pi.parent()(row.list()) for row in module.basis()]


@lru_cache(maxsize=16)
def _field_of(chi: Polynomial, q: Scalar) -> _Field:
    pi = polynomial_ring(QQ).quotient(chi).gen()
    least, trace, norm = _span([pi**0, pi, q / pi, pi * pi]), -chi[3], chi[2] - 2 * q
    # The discriminant of the least order is the square of the first number times the second.
    factors = {c for n in (trace**2 - 4 * norm, (norm + 4 * q) ** 2 - 4 * q * trace**2) for c in bounded_factors(n)}
    primes = sorted(c for c in factors if c.nbits() <= _LARGEST_PROVED_BITS and c.is_prime(proof=True))
    with reproducible():
        basis = pari("nfbasis")([chi, primes])
    maximal = least + span([vector(QQ, c.Vecrev(4)) for c in basis], ZZ)
    index = least.index_in(maximal)
    return _Field(pi, least, maximal, [int(ell) for ell in primes if index % ell == 0], sorted(factors - set(primes)))


def _killing(group: CycleSum, level: int, candidates: Module) -> Module:
    """Return the candidates whose numerators kill the points of order ``ell^level``. All take them to order ``ell``."""
    space, ell = group.space, group.space.ell
    basis, rows = basis_at(group, level), []
    for row in candidates.basis():
        g = integer_polynomial([c * ell**level % ell**level for c in row])
        images = (apply_polynomial(space.base, space.extension, g, P) for P in basis)
        rows.append([c for P in images for c in (space.coordinates(P) if P else [0] * len(basis))])
    kernel = matrix(GF(ell), rows).left_kernel_matrix().change_ring(ZZ) * candidates.basis_matrix()
    return span([*kernel, *(ell * candidates.basis_matrix())], ZZ)


def _local_order(field: _Field, parts: PrimaryParts, factor: Polynomial) -> tuple[Module, bool]:
    """Return ``Z[pi]`` and what one primary part adds to it, and whether that is all. Each round divides by ``ell``."""
    ell, pi = parts.ell, field.pi
    order = _span(pi.powers(4))
    # This is a unit on the part, and takes the maximal order into Z[pi] on the others.
    rest = parts.split(factor, field.maximal.denominator().valuation(ell) + 1)[1](pi) + 0 * pi
    degree = root_order(factor)
    while True:
        above = field.maximal.intersection(order.scale(~QQ(ell)))
        candidates = order + _span(rest * c for c in field.elements(above))
        if candidates == order:
            return order, True
        level = candidates.denominator().valuation(ell)
        for degree in degrees_in_reach(parts.model.field, degree, ell):  # noqa: B020  (the next round starts here)
            # This is an endomorphism just if the part is rational in this degree.
            test = vector((rest * (pi**degree - 1) / ell**level).list())
            if test not in field.maximal:
                continue
            if group := primary_torsion(parts, factor, degree, level):
                break
            # The test is a candidate, since the last round put ell times it into the order. As it is no endomorphism,
            # nor is any new candidate if they make a simple module.
            if order.index_in(candidates) == ell ** factor.degree():
                return order, True
        else:
            return order, False
        larger = _killing(group, level, candidates)
        if larger == order:
            return order, True
        order = larger


class FrobeniusOrder(Lattice):
    """The endomorphisms in ``order``. Isogenous surfaces have the same ring just if they have equal ones."""

    def __init__(self, surface: Surface, field: _Field, order: Module, obstacle: str | None) -> None:
        self.order, self._field, self._q = order, field, surface.field.order()
        #: The index in the maximal order, if there is no obstacle.
        self.index = ZZ(order.index_in(field.maximal))
        self._basis = self._reduced_basis()
        others = [[DividedStep(surface, c.lift())] for c in self._basis[1:]]
        super().__init__([[sign_change(surface, 1)], *others], obstacle, has_full_rank=True)

    def _gram_of(self, elements: list[Scalar]) -> SageMatrix:
        conjugates = [c.lift()(self._q / self._field.pi) for c in elements]
        return matrix(ZZ, [[(a * b).trace() for a in elements] for b in conjugates])

    def _reduced_basis(self) -> list[Scalar]:
        """Return 1, which is a shortest element, and lifts of a reduced basis of what is orthogonal to it."""
        ring = self._field.pi.parent()
        # In echelon form with the constant term last, the last row is 1.
        rows = span([row[::-1] for row in self.order.basis()], ZZ).basis()[:3]
        others = [ring(row.list()[::-1]) for row in rows]
        change = self._gram_of([4 * c - c.trace() for c in others]).LLL_gram()
        reduced = [sum((n * c for n, c in zip(column, others)), ring.zero()) for column in change.columns()]
        positive = (c * c.lift().leading_coefficient().sign() for c in reduced)
        return [ring.one(), *(c - ((c.trace() + 2) / 4).floor() for c in positive)]

    @cached_property
    def gram(self) -> SageMatrix:
        return self._gram_of(self._basis)

    @cached_property
    def algebra(self) -> Algebra:
        return algebra_of([c.matrix() for c in self._basis])


def _obstacle(missed: list[int], unfactored: list[Scalar]) -> str | None:
    clauses = []
    if missed:
        named = f"the prime{'s' * (len(missed) > 1)} {', '.join(map(str, missed))}"
        clauses.append(f"at {named} of the index of Z[pi, q/pi] in the maximal order, the torsion is out of reach")
    if unfactored:
        clauses.append(f"the factor {unfactored[0]} of the discriminant was not factored into proved primes")
    return ", and ".join(clauses) or None


def is_ordinary_and_simple(chi: Polynomial, p: int) -> bool:
    return bool(chi[2] % p) and chi.is_irreducible()


def endomorphisms(surface: Surface) -> FrobeniusOrder:
    """
    Return the endomorphisms of an ordinary simple surface, or as many as are in reach.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: from sage_dl.endomorphisms.finite_field import endomorphisms
        sage: endomorphisms(AbelianSurface(polygen(GF(11))^5 + 1)._surface).index
        1
    """
    if surface not in surface.lattices:
        chi, p = frobenius_polynomial(surface), surface.field.characteristic()
        if not is_ordinary_and_simple(chi, p):
            raise NotImplementedError(
                "over a finite field, a basis of the endomorphisms is built for ordinary simple surfaces only, and "
                f"this one is not {'simple' if chi[2] % p else 'ordinary'}; End(A) still holds the maps that you make"
            )
        field = _field_of(chi, surface.field.order())
        order, missed = field.least, [ell for ell in field.primes if ell == p or ell > _LARGEST_PRIME]
        for parts in (PrimaryParts(surface, ell, chi) for ell in field.primes if ell not in missed):
            for factor in parts.multiplicities:
                local, is_all = _local_order(field, parts, factor)
                order, missed = order + local, missed + [parts.ell] * (not is_all)
        surface.lattices[surface] = FrobeniusOrder(
            surface, field, order, _obstacle(sorted(set(missed)), field.unfactored)
        )
    return surface.lattices[surface]
