"""The proof that no map of a lattice is divisible by a prime, unless it is so within the lattice."""

from __future__ import annotations

from itertools import product
from typing import Iterator, Sequence

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from ..runtime.types import SageMatrix, SageVector
from ..surfaces.surface import Surface
from .certify import is_refuted
from .tangents import Tangents, combined, gram_of

_MOST_LINES = 10**5


def _lines(basis: SageMatrix, ell: int) -> Iterator[SageVector]:
    """Yield a short integer vector on each line in the span of these rows modulo ``ell``."""
    for lead in range(basis.nrows()):
        rows = basis[lead:]
        for weights in product(range(ell), repeat=rows.nrows() - 1):
            yield rows.linear_combination_of_rows([1, *weights]).lift_centered()


def saturation_obstacle(domain: Surface, codomain: Surface, maps: Sequence[Tangents]) -> str | None:
    """
    Return ``None`` if every homomorphism in the rational span of the ``maps`` is in their integral span; else a clause.

    A homomorphism ``v/ell`` has integral pairings, size and degree. That leaves few ``v``, and a prime refutes each.
    """
    gram = gram_of(maps)
    for ell in (ell for ell, exponent in gram.det().factor() if exponent > 1):
        radical = gram.change_ring(GF(ell)).right_kernel_matrix(basis="echelon")
        if ell ** (radical.nrows() - 1) > _MOST_LINES:
            return f"too many maps might be divisible by {ell} to refute each"
        for v in _lines(radical, ell):
            if v * gram * v % (2 * ell * ell) == 0:
                part = combined(v / ell, maps)
                if part.degree in ZZ and not is_refuted(domain, codomain, part):
                    return f"a map that was found seems to be divisible by {ell}"
    return None
