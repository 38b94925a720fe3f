"""The (ell, ell)-isogenies over a number field for an odd ell: lift the planes at a prime of degree 1, and certify."""

from __future__ import annotations

from itertools import islice
from typing import Hashable

from ...algebra.fields.exact import polynomial_ring
from ...algebra.linear import echelon
from ...construction.dolgachev_lehavi.from_kernel import AnyQuotient, quotients_of_space
from ...curves.model import Model
from ...local.characters import Characters
from ...local.lifting import LiftedSpace, default_height, rising_heights
from ...local.rationality import PointSums
from ...local.subgroups import Subgroup
from ...runtime.types import Polynomial
from ..jacobians.findings import Findings, check_bound, identity
from ..jacobians.sieve import Sieve
from .reductions import FieldReductions

# The planes of at most so many primes are lifted or refuted.
_MOST_PRIMES = 6
# A plane has about ell^2/2 points to lift. From this ell on, counting planes is the cheaper proof.
_SMALLEST_COUNTED_ELL = 11
# Nearly all kernels are found below this share of the default height. The proofs start there.
_LIKELY_SHARE = 8


class _FieldSpace(LiftedSpace):
    """The space ``V`` of the lift of a kernel modulo a prime of degree 1, for heights up to ``height``."""

    def __init__(self, reductions: FieldReductions, kernel: Subgroup, height: int) -> None:
        p = int(kernel.model.field.order())
        self._prime = reductions.prime(p)
        super().__init__(reductions.sextic_at(p, self._prime.precision(height)), kernel)

    def reconstruct(self, height: int) -> tuple[Polynomial, ...] | None:
        """Return a candidate for the echelon basis. It is right if ``V`` is rational and of at most this height."""
        if not self._points:
            return None
        field, basis = self._prime.order.field, []
        for free, column in zip(self._free, self._solutions(self._prime.precision(height))):
            entries = self._prime.reconstruct(column, height)
            if entries is None:
                return None
            vector = {free: field.one(), **dict(zip(self._pivots, entries))}
            basis.append([vector.get(j, field.zero()) for j in range(self._width)])
        return tuple(polynomial_ring(field)(list(row)) for row in echelon(field, basis))


def may_be_rational(reductions: FieldReductions, kernel: Subgroup) -> bool:
    """Return ``False`` only if ``kernel`` is the reduction of no subgroup over the number field."""
    sums, p = PointSums.of(kernel), int(kernel.model.field.order())
    if sums is None:
        return True
    prime, bits = reductions.prime(p), sums.height(reductions.torsion_height)
    precision = prime.precision(bits)
    residues = sums.lifted(reductions.sextic_at(p, precision), precision)
    return residues is None or prime.reconstruct(residues, bits) is not None


class _Search:
    """The quotients that are certified so far, and the sieve's bound on their number."""

    def __init__(self, model: Model, reductions: FieldReductions, ell: int) -> None:
        self._model, self._reductions, self._ell = model, reductions, ell
        # The list of determinants over Q rests on its class field theory, so none is ruled out here.
        self._sieve = Sieve(reductions, ell, Characters(ell, None))
        self._found: dict[Hashable, AnyQuotient] = {}
        self._tried: set[tuple[Polynomial, ...]] = set()

    def _is_complete(self) -> bool:
        check_bound(len(self._found), self._sieve.bound)
        return len(self._found) == self._sieve.bound

    def _certify(self, basis: tuple[Polynomial, ...] | None) -> None:
        if basis is not None and basis not in self._tried:
            self._tried.add(basis)
            quotients = quotients_of_space(self._model, self._ell, basis)
            self._found.update((identity(quotient), quotient) for quotient in quotients)

    def _unrefuted(self, kernels: list[Subgroup]) -> list[Subgroup]:
        """Return those that may be rational, of all the planes at one prime."""
        if self._ell >= _SMALLEST_COUNTED_ELL:
            self._sieve.lower_bound_towards(len(self._found))
        if not self._is_complete():
            kernels = [kernel for kernel in kernels if may_be_rational(self._reductions, kernel)]
            self._sieve.bound = min(self._sieve.bound, len(kernels))
        return kernels

    def _lift(self, kernels: list[Subgroup], height: int, likely: int) -> bool:
        """Lift all the planes at one prime, and say whether that finds every kernel up to ``height``."""
        spaces = {kernel: _FieldSpace(self._reductions, kernel, height) for kernel in kernels}
        is_sifted = False
        for reached in rising_heights(height):
            for space in spaces.values():
                if self._is_complete():
                    return True
                self._certify(space.reconstruct(reached))
            if not is_sifted and reached >= min(likely, height):
                spaces, is_sifted = {kernel: spaces[kernel] for kernel in self._unrefuted(kernels)}, True
        # A space that is too large need not be rational even if its kernel is.
        return all(space.dimension == 4 for space in spaces.values())

    def run(self, height: int | None) -> Findings:
        usual = default_height(self._reductions.sizes, self._ell)
        height, is_covered = height or usual, False
        for kernels in islice(self._sieve.candidates(), _MOST_PRIMES):
            if is_covered:
                self._unrefuted(kernels)
            else:
                is_covered = self._lift(kernels, height, usual // _LIKELY_SHARE)
            if self._is_complete():
                break
        self._sieve.lower_bound_towards(len(self._found))
        quotients = [self._found[key] for key in sorted(self._found, key=str)]
        return Findings(quotients, None if self._is_complete() else height if is_covered else 0)


def one_step_quotients(model: Model, reductions: FieldReductions, ell: int, height: int | None = None) -> Findings:
    """Return the quotients by the kernels over the field of ``model``, in an order that depends on the model alone."""
    return _Search(model, reductions, ell).run(height)
