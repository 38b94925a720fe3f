"""
The two-step isogenies for an odd prime ``ell``, with kernels ``Z/ell^2 x (Z/ell)^2``.

A rational line in the ell-torsion carries one or none, or ell where its character squares to the cyclotomic one. Each
line at one prime is shown to be irrational by its height, or to carry none by a Tate pairing, or is lifted until its
isogenies are certified.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import Callable, Iterator

from ...curves.model import Model
from ...local.characters import Characters
from ...local.lifting import LiftedSpace, default_height, rising_heights
from ...local.local_factors import FIRST_PRIMES
from ...local.rationality import Signature, signature
from ...local.reductions import Reductions
from ...steps.step import Step
from .findings import Certified, Findings
from .lines import Eigenspace, has_trivial_self_pairing

#: Above this a two-step kernel is too large to lift, and only periods find its isogeny.
LARGEST_LIFTED_ELL = 13

_MOST_PRIMES_PER_ELL = 100
_MOST_LINES = 400
_PRIMES_TRIED = 6
_FEWEST_PRIMES = 8
_COUNTED_PRIMES = 3
# Lifting a line costs about as much as finding one over an extension of this degree.
_LIFTING_COST = 12
# A line that carries no isogeny passes each Tate pairing with odds of about 1/ell.
_FIRST_PAIRINGS = 4
_PAIRINGS_PER_LIFT = 2
_LAST_PAIRINGS = 24
# Nearly all kernels are found below this share of the default height.
_LIKELY_SHARE = 16


def _eigenspaces(reductions: Reductions, ell: int, p: int, values: set[int]) -> list[Eigenspace]:
    return [
        Eigenspace(reductions, ell, p, value) for value in reductions.factors.eigenvalues(ell, p) if value in values
    ]


def _primes(reductions: Reductions, ell: int) -> Iterator[int]:
    return reductions.torsion_primes(FIRST_PRIMES + _MOST_PRIMES_PER_ELL * ell, ell)


@dataclass(eq=False)
class Line:
    """The lift of a line modulo a prime. If it is rational, it has this signature and one of these characters."""

    signature: Signature
    characters: Characters
    #: It carries at most so many two-step kernels.
    most: int


def possible_lines(reductions: Reductions, ell: int) -> list[Line]:
    """Return the lines at one prime, but for those that are proved not to be rational. The prime ``ell`` is odd."""
    characters = reductions.factors.line_characters(ell)
    if characters is None:
        return []

    def cost(spaces: list[Eigenspace]) -> int:
        return sum(ell ** (space.multiplicity - 1) * (space.degree + _LIFTING_COST) for space in spaces)

    options = [
        _eigenspaces(reductions, ell, p, characters.values(p)) for p in reductions.torsion_primes(FIRST_PRIMES, ell)
    ]
    attempts = []
    for spaces in sorted(options, key=cost)[:_PRIMES_TRIED]:
        marked = [(space, signature(reductions, line)) for space in spaces for line in space.lines()]
        attempts.append([(space, mark) for space, mark in marked if mark is not None])
        if all(mark.sums for _, mark in attempts[-1]):
            break
    kept = min(reversed(attempts), key=len)
    # Complex conjugation, if there is one, shows that the cyclotomic character is no square.
    is_complex = not reductions.order.has_real_place
    return [
        Line(mark, characters.among(space.p, [space.eigenvalue]), ell if is_complex and space.is_self_dual else 1)
        for space, mark in kept
    ]


def most_lines(reductions: Reductions, ell: int) -> int:
    """
    Bound the rational lines by counting the stable ones at a few primes. That lifts nothing, and is mostly exact.

    The telling primes are 1 modulo ``ell``, where a line and its dual may share a Jordan block over a small field.
    """
    characters = reductions.factors.line_characters(ell)
    if characters is None:
        return 0
    first = (
        _eigenspaces(reductions, ell, p, characters.values(p)) for p in reductions.torsion_primes(FIRST_PRIMES, ell)
    )
    simple = [len(spaces) for spaces in first if all(space.multiplicity == 1 for space in spaces)]
    bound = min(simple, default=(ell + 1) * (ell * ell + 1))
    telling = (p for p in _primes(reductions, ell) if p % ell == 1 and characters.values(p) & {1, ell - 1})
    for p in islice(telling, _COUNTED_PRIMES):
        if bound > 1:
            bound = min(bound, sum(space.count() for space in _eigenspaces(reductions, ell, p, characters.values(p))))
    return bound


class _LineSearch:
    """The ``lines`` that may still carry an isogeny, and an upper ``bound`` on the number of isogenies."""

    def __init__(self, reductions: Reductions, ell: int) -> None:
        self._reductions, self._ell = reductions, ell
        self._primes = _primes(reductions, ell)
        self.lines = possible_lines(reductions, ell)
        self.bound = sum(line.most for line in self.lines)

    def _next_telling_prime(self) -> list[Eigenspace] | None:
        """Return the eigenspaces at the next prime where an eigenvalue may be self-dual."""
        for p in self._primes:
            values = set().union(*(line.characters.values(p) for line in self.lines))
            if any((value * value - p) % self._ell == 0 for value in values):
                spaces = _eigenspaces(self._reductions, self._ell, p, values)
                if not spaces:
                    self.lines, self.bound = [], 0
                    break
                if any(s.is_self_dual for s in spaces) and all(s.count() <= _MOST_LINES for s in spaces):
                    return spaces
        return None

    def pair(self, primes: int, target: int) -> None:
        """Compute the Tate pairings at so many more primes, or until the bound is down to ``target``."""
        for _ in range(primes):
            spaces = self._next_telling_prime() if self.bound > target else None
            if spaces is None:
                return
            eigenvalues: dict[Line, set[int]] = {line: set() for line in self.lines}
            carriers = 0
            for space in spaces:
                fitting = [line for line in self.lines if space.eigenvalue in line.characters.values(space.p)]
                for local in space.lines():
                    lifts = [line for line in fitting if line.signature.admits(self._reductions, local)]
                    if lifts and (not space.is_self_dual or has_trivial_self_pairing(local)):
                        carriers += max(line.most for line in lifts) if space.is_self_dual else 1
                        for line in lifts:
                            eigenvalues[line].add(space.eigenvalue)
            for line, values in eigenvalues.items():
                line.characters = line.characters.among(spaces[0].p, values)
                if not any(space.is_self_dual and space.eigenvalue in values for space in spaces):
                    line.most = 1
            self.lines = [line for line in self.lines if line.characters]
            self.bound = min(self.bound, carriers, sum(line.most for line in self.lines))

    def lifted_spaces(self, line: Line, height: int) -> list[LiftedSpace] | None:
        """
        Return the spaces of the kernels that may lie above ``line``, at a prime where their points have a small field.

        There are several if other lines pass for it, as one does at every prime if a form of it vanishes at ``w``.
        """

        def degree(spaces: list[Eigenspace]) -> int:
            return sum(space.kernel_degree * space.multiplicity for space in spaces)

        options = []
        for index, p in enumerate(_primes(self._reductions, self._ell)):
            spaces = _eigenspaces(self._reductions, self._ell, p, line.characters.values(p))
            if line.most > 1 or not any(space.is_self_dual for space in spaces):
                options.append((degree(spaces), p, spaces))
            # Further primes are worth their point counts only while the best field is large.
            if options and index >= _FEWEST_PRIMES + 2 * min(options)[0]:
                break
        for *_, spaces in sorted(options)[:_PRIMES_TRIED]:
            pairs = (pair for space in spaces for pair in space.kernels())
            kernels = [kernel for local, kernel in pairs if line.signature.admits(self._reductions, local)]
            lifted = [LiftedSpace(self._reductions, kernel, height) for kernel in kernels]
            if all(space.dimension == 4 for space in lifted):
                return lifted
        return None


def two_step_isogenies(
    model: Model,
    reductions: Reductions,
    ell: int,
    height: int | None = None,
    known: int = 0,
    from_periods: Callable[[int], list[list[Step]]] | None = None,
) -> Findings:
    """``from_periods(n)`` gives up to ``n`` proved isogenies with different kernels. If that is all, none is lifted."""
    found, search = Certified(model, ell * ell, known), _LineSearch(reductions, ell)
    search.pair(_FIRST_PAIRINGS, known)
    if from_periods and not found.reaches(search.bound):
        isogenies = from_periods(search.bound)
        search.pair(_LAST_PAIRINGS, max(len(isogenies), known))
        if len(isogenies) == search.bound or ell > LARGEST_LIFTED_ELL:
            return Findings(isogenies, None if search.bound in (len(isogenies), known) else 0)
    usual = default_height(reductions.sizes, ell * ell)
    height = height or usual
    is_needed = search.bound > known and ell <= LARGEST_LIFTED_ELL
    spaces = {line: search.lifted_spaces(line, height) if is_needed else None for line in search.lines}
    for reached in rising_heights(height):
        for pending in (spaces[line] or [] for line in search.lines):
            for space in list(pending):
                # In degree ell^2 the space determines the kernel.
                if not found.reaches(search.bound) and found.certify(space.reconstruct(reached)):
                    pending.remove(space)
        if reached >= usual // _LIKELY_SHARE:
            search.pair(_PAIRINGS_PER_LIFT, len(found))
    search.pair(_LAST_PAIRINGS, len(found))
    return found.findings(search.bound, height if all(spaces[line] is not None for line in search.lines) else 0)
