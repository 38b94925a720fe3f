"""The (ell, ell)-isogenies over Q: bound them modulo primes, lift the candidates, and certify what comes back."""

from __future__ import annotations

from collections import defaultdict
from itertools import islice
from typing import Any

from ...construction.dolgachev_lehavi.from_kernel import AnyQuotient, quotients_of_space
from ...curves.model import Model
from ...local.lifting import LiftedSpace, default_height, rising_heights
from ...local.rationality import signature
from ...local.reductions import Reductions
from ...local.subgroups import Subgroup
from .findings import Findings, check_bound, identity
from .sieve import Sieve

_ROUNDS = 4
_FURTHER_PROOF_PRIMES = 3
# Nearly all kernels are found below this share of the default height. The proofs start there.
_LIKELY_SHARE = 8
# A plane has about ell^2/2 points to lift. From this ell on, counting planes is the cheaper proof.
_SMALLEST_COUNTED_ELL = 11
# If the candidates, times this, exceed ell^2, it is quicker to refute the false ones before any is lifted.
_MANY_CANDIDATES = 12


class _Search:
    """The planes at one prime that are still being lifted, and the quotients that the others gave."""

    def __init__(self, model: Model, reductions: Reductions, ell: int, sieve: Sieve, known: int) -> None:
        self._model, self._F, self._ell, self._sieve, self._known = model, reductions.F, ell, sieve, known
        self._primes = sieve.candidates()
        self._found: dict[tuple[Any, ...], AnyQuotient] = {}
        self._passed: set[Subgroup] = set()
        self._counted_for = 0
        self._settled = 0
        self.pending: dict[Subgroup, LiftedSpace] = {}

    def quotients(self) -> list[AnyQuotient]:
        return [self._found[key] for key in sorted(self._found)]

    def is_complete(self) -> bool:
        number = max(len(self._found), self._known)
        check_bound(number, self._sieve.bound)
        return number == self._sieve.bound

    def _unrefuted(self, kernels: list[Subgroup], others: int = 0) -> list[Subgroup]:
        """Return the ``kernels`` that may be rational. Their prime has so many ``others`` that may be."""
        kept = [kernel for kernel in kernels if kernel in self._passed or signature(self._F, kernel) is not None]
        self._passed.update(kept)
        self._sieve.bound = min(self._sieve.bound, len(kept) + others)
        return kept

    def choose_prime(self) -> None:
        """Take the candidates at the next prime, or at the one after it if they are in a more general position."""
        if self._ell >= _SMALLEST_COUNTED_ELL:
            self._count()
        attempts: list[dict[Subgroup, LiftedSpace]] = []
        for kernels in islice(self._primes, 0 if self.is_complete() else 2):
            if not attempts and len(kernels) > 1 and len(kernels) * _MANY_CANDIDATES > self._ell**2:
                kernels = self._unrefuted(kernels)
            if self.is_complete():
                return
            attempts.append({kernel: LiftedSpace(self._F, kernel) for kernel in kernels})
            if all(space.dimension == 4 for space in attempts[-1].values()):
                break
        if attempts:
            self.pending = min(attempts, key=lambda one: sum(space.dimension - 4 for space in one.values()))
            self._settled = 0

    def lift(self, height: int) -> None:
        if self.is_complete():
            return
        by_basis = defaultdict(list)
        for kernel, space in self.pending.items():
            by_basis[space.reconstruct(height)].append(kernel)
        for basis, kernels in by_basis.items():
            quotients = [] if basis is None else quotients_of_space(self._model, self._ell, basis)
            self._found.update((identity(quotient), quotient) for quotient in quotients)
            for kernel in kernels if len(quotients) >= len(kernels) else ():
                del self.pending[kernel]
                self._settled += 1

    def _count(self) -> None:
        """Look for a prime with no more planes than there are known kernels."""
        number = max(len(self._found), self._known)
        if number > self._counted_for:
            self._counted_for = number
            self._sieve.lower_bound_towards(number)

    def refute(self) -> None:
        """Drop the candidates that are proved not to be rational."""
        if self._ell >= _SMALLEST_COUNTED_ELL:
            self._count()
        if not self.is_complete():
            kept = self._unrefuted(list(self.pending), self._settled)
            self.pending = {kernel: self.pending[kernel] for kernel in kept}

    def refute_elsewhere(self) -> None:
        """Bound the kernels at other primes, where the points may be in a more general position."""
        for _ in range(_FURTHER_PROOF_PRIMES):
            for kernels in islice(self._primes, 0 if self.is_complete() else 1):
                self._unrefuted(kernels)
        self._count()


def one_step_quotients(
    model: Model, reductions: Reductions, ell: int, height: int | None = None, known: int = 0
) -> Findings:
    """
    Return the quotients by the kernels over Q, in an order that depends on the model alone.

    If the caller has ``known`` of the kernels, and it is proved that these are all, none need be returned.
    """
    determinants = reductions.factors.determinants(ell)
    if determinants is None:
        check_bound(known, 0)
        return Findings([], None)
    usual = default_height(reductions.primitive, ell)
    height = height or usual
    search = _Search(model, reductions, ell, Sieve(reductions, ell, determinants), known)
    for _ in range(_ROUNDS):
        search.choose_prime()
        for reached in rising_heights(height):
            search.lift(reached)
            # One candidate that is left beside known kernels is most often the complement of one of them.
            if reached >= min(usual // _LIKELY_SHARE, height) or (search.quotients() and len(search.pending) == 1):
                search.refute()
        # A space that is too large need not be rational even if its kernel is.
        is_covered = all(space.dimension == 4 for space in search.pending.values())
        if is_covered or search.is_complete():
            break
    search.refute_elsewhere()
    return Findings(search.quotients(), None if search.is_complete() else height if is_covered else 0)
