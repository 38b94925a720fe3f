"""The Frobenius polynomials of a surface, and what they say of its torsion. An isogeny class shares them."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import islice
from typing import Callable, Iterator

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF

from ..algebra.fields.exact import polynomial_ring
from ..runtime.types import Polynomial
from ..torsion.planes import plane_polynomials
from .characters import Characters

#: So many good primes are asked for a line or a plane, before any torsion point is computed.
FIRST_PRIMES = 30


@lru_cache(maxsize=2**12)
def _plane_polynomials(ell: int, p: int, chi: tuple[int, ...]) -> list[Polynomial]:
    return plane_polynomials(polynomial_ring(GF(ell))(list(chi)), p)


class LocalFactors:
    """
    The polynomials ``count(p)`` at the odd primes that are good. Over a number field, ``p`` stands for one
    prime of degree 1 above it.

    ``unstable()`` lists odd primes outside which the reduction is semistable. It is ``None`` if they are hard to find,
    or if the field is not Q, and then no character is ruled out.
    """

    def __init__(
        self,
        is_good: Callable[[int], object],
        count: Callable[[int], Polynomial],
        unstable: Callable[[], list[int] | None],
    ) -> None:
        self._is_good = is_good
        self._count = count
        self._unstable = unstable
        self._counted: dict[int, Polynomial] = {}
        self._characters: dict[tuple[int, str], Characters | None] = {}

    def good_primes(self, count: int, other_than: int = 1) -> Iterator[int]:
        """Yield the first good primes that do not divide ``other_than``."""
        return islice((p for p in self._all_good() if other_than % p), count)

    def _all_good(self) -> Iterator[int]:
        p = 2
        while p := int(pari.nextprime(p + 1)):
            if self._is_good(p):
                yield p

    def at(self, p: int) -> Polynomial:
        if p not in self._counted:
            self._counted[p] = self._count(p)
        return self._counted[p]

    @cached_property
    def unstable_primes(self) -> list[int] | None:
        return self._unstable()

    def eigenvalues(self, ell: int, p: int) -> list[int]:
        """Return the eigenvalues that Frobenius has on lines in the ``ell``-torsion."""
        return [int(root) for root in pari(self.at(p)).polrootsmod(ell).lift()]

    def plane_polynomials(self, ell: int, p: int) -> list[Polynomial]:
        """Return the polynomials that Frobenius can have on isotropic planes in the ``ell``-torsion."""
        return _plane_polynomials(ell, p % ell, tuple(int(c) % ell for c in self.at(p).list()))

    def line_characters(self, ell: int) -> Characters | None:
        """Return the characters that a rational line in the ``ell``-torsion may have; ``None`` if there is no line."""
        return self._sieved(ell, "lines", lambda p: self.eigenvalues(ell, p))

    def determinants(self, ell: int, ramified: bool = True) -> Characters | None:
        """
        Return the determinants that a rational isotropic plane may have; ``None`` if there is no such plane.

        Without ``ramified``, only those that are unramified at ``ell`` count.
        """
        kind = "planes" if ramified else "unramified"
        return self._sieved(ell, kind, lambda p: [int(u[0]) for u in self.plane_polynomials(ell, p)])

    def _sieved(self, ell: int, kind: str, values: Callable[[int], list[int]]) -> Characters | None:
        if (ell, kind) not in self._characters:
            characters = None
            # Most surfaces fail at one of the first primes, which spares them the search for unstable primes.
            if all(map(values, self.good_primes(FIRST_PRIMES // 3, ell))):
                characters = Characters(ell, self.unstable_primes, kind != "unramified")
            for p in self.good_primes(FIRST_PRIMES, ell):
                if not characters:
                    break
                characters = characters.among(p, values(p))
            self._characters[ell, kind] = characters or None
        return self._characters[ell, kind]
