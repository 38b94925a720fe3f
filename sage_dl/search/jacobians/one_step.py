"""The (ell, ell)-isogenies for an odd ell: bound them modulo primes, lift the candidates, and certify the results."""

from __future__ import annotations

from collections import defaultdict
from itertools import islice

from ...curves.model import Model
from ...local.lifting import LiftedSpace, default_height, rising_heights
from ...local.rationality import signature
from ...local.reductions import Reductions
from ...torsion.subgroup import Subgroup
from .findings import Certified, Findings
from .sieve import PlaneSieve
from .two_step import Line, possible_lines

_ROUNDS = 4
_FURTHER_PROOF_PRIMES = 3
# Nearly all kernels are found below this share of the default height. The proofs start there.
_LIKELY_SHARE = 8
# A plane has about ell^2/2 points to lift. From this ell on, counting planes is the cheaper proof.
_SMALLEST_COUNTED_ELL = 11
# If the candidates, times this, exceed ell^2, it is quicker to refute the false ones before any is lifted.
_MANY_CANDIDATES = 12


class _PlaneSearch:
    """The planes at one prime that are still being lifted, and the quotients that the others gave."""

    def __init__(self, reductions: Reductions, ell: int, sieve: PlaneSieve, found: Certified, height: int) -> None:
        self._reductions, self._ell, self._sieve, self._found, self._height = reductions, ell, sieve, found, height
        self._primes = sieve.candidates()
        #: If so, only the planes that hold one of these lines are wanted.
        self.lines: list[Line] | None = None
        self._passed: set[Subgroup] = set()
        self._counted_for = 0
        self._settled = 0
        self.pending: dict[Subgroup, LiftedSpace] = {}

    def is_complete(self) -> bool:
        return self._found.reaches(self._sieve.bound)

    def _unrefuted(self, kernels: list[Subgroup], others: int = 0) -> list[Subgroup]:
        """Return the ``kernels`` that may be rational. Their prime has so many ``others`` that may be."""
        kept = [G for G in kernels if G in self._passed or signature(self._reductions, G) is not None]
        self._passed.update(kept)
        self._sieve.bound = min(self._sieve.bound, len(kept) + others)
        return kept

    def _holds_a_line(self, plane: Subgroup) -> bool:
        points = filter(None, map(plane.point, [(1, 0), *((i, 1) for i in range(self._ell))]))
        own = (Subgroup(plane.base, plane.extension, [P], [self._ell]) for P in points)
        return self.lines is None or any(line.signature.admits(self._reductions, L) for L in own for line in self.lines)

    def choose_prime(self) -> None:
        """Take the candidates at the next prime, or at the one after it if they are in a more general position."""
        if self._ell >= _SMALLEST_COUNTED_ELL and self.lines is None:
            self.count()
        attempts: list[dict[Subgroup, LiftedSpace]] = []
        for planes in islice(self._primes, 0 if self.is_complete() else 2):
            kernels = list(filter(self._holds_a_line, planes))
            self._sieve.bound = min(self._sieve.bound, len(kernels))
            if not attempts and len(kernels) > 1 and len(kernels) * _MANY_CANDIDATES > self._ell**2:
                kernels = self._unrefuted(kernels)
            if self.is_complete():
                return
            attempts.append({kernel: LiftedSpace(self._reductions, kernel, self._height) for kernel in kernels})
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
            for kernel in kernels if self._found.certify(basis) >= len(kernels) else ():
                del self.pending[kernel]
                self._settled += 1

    def count(self) -> None:
        """Look for a prime with no more planes than there are known kernels."""
        number = len(self._found)
        if number > self._counted_for:
            self._counted_for = number
            self._sieve.lower_bound_towards(number)

    def refute(self) -> None:
        """Drop the candidates that are proved not to be rational."""
        if self._ell >= _SMALLEST_COUNTED_ELL:
            self.count()
        if not self.is_complete():
            kept = self._unrefuted(list(self.pending), self._settled)
            self.pending = {kernel: self.pending[kernel] for kernel in kept}

    def refute_elsewhere(self) -> None:
        """Bound the kernels at other primes, where the points may be in a more general position."""
        for _ in range(_FURTHER_PROOF_PRIMES):
            for kernels in islice(self._primes, 0 if self.is_complete() else 1):
                self._unrefuted(kernels)
        self.count()


def one_step_isogenies(
    model: Model, reductions: Reductions, ell: int, height: int | None = None, known: int = 0, by_lines: bool = False
) -> Findings:
    """With ``by_lines``, the list need only be complete for the planes that hold a rational line."""
    found, determinants = Certified(model, ell, known), reductions.factors.determinants(ell)
    if determinants is None:
        return found.findings(0, 0)
    usual, sieve = default_height(reductions.sizes, ell), PlaneSieve(reductions, ell, determinants)
    height = height or usual
    search = _PlaneSearch(reductions, ell, sieve, found, height)
    if by_lines:
        search.lines = possible_lines(reductions, ell)
        if not search.lines:
            return Findings([], None)
    for _ in range(_ROUNDS):
        search.choose_prime()
        for reached in rising_heights(height):
            search.lift(reached)
            # One candidate that is left beside known kernels is most often the complement of one of them.
            is_doubtful = reached >= usual // _LIKELY_SHARE or (found.quotients and len(search.pending) == 1)
            # For a large ell, it is quicker to lift a plane all the way than to refute it.
            if reached == height or (is_doubtful and ell < _SMALLEST_COUNTED_ELL):
                search.refute()
            elif is_doubtful and not by_lines:
                search.count()
        # A space that is too large need not be rational even if its kernel is.
        is_covered = all(space.dimension == 4 for space in search.pending.values())
        if is_covered or search.is_complete():
            break
    search.refute_elsewhere()
    return found.findings(sieve.bound, height if is_covered else 0)
