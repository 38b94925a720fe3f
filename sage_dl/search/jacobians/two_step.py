"""
The two-step isogenies over Q for an odd prime ``ell``, with kernels ``Z/ell^2 x (Z/ell)^2``.

A rational line in the ell-torsion carries one or none. Each line at one prime is shown to be
irrational by its height, or to carry none by a Tate pairing, or is lifted until its isogeny is certified.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterator

from ...construction.dolgachev_lehavi.from_kernel import AnyQuotient, quotients_of_space
from ...curves.model import Model
from ...local.characters import Characters
from ...local.lifting import LiftedSpace, default_height, rising_heights
from ...local.local_factors import FIRST_PRIMES
from ...local.rationality import Signature, signature
from ...local.reductions import Reductions
from .findings import Findings, check_bound, identity
from .lines import Eigenspace, has_trivial_self_pairing

#: Above this a two-step isogeny is ruled out where there is none, but is not built.
LARGEST_BUILT_ELL = 13

_MOST_PRIMES_PER_ELL = 100
_MOST_LINES = 400
_PRIMES_TRIED = 6
_FEWEST_PRIMES = 8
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
class _Line:
    """The lift of a line modulo a prime. If it carries an isogeny, it has this signature and such a character."""

    signature: Signature
    characters: Characters


def _possible_lines(reductions: Reductions, ell: int, characters: Characters) -> list[_Line]:
    """Return the lines at one prime, but for those that are proved not to be rational."""

    def cost(spaces: list[Eigenspace]) -> int:
        return sum(ell ** (space.multiplicity - 1) * (space.degree + _LIFTING_COST) for space in spaces)

    options = [
        _eigenspaces(reductions, ell, p, characters.values(p)) for p in reductions.torsion_primes(FIRST_PRIMES, ell)
    ]
    attempts = []
    for spaces in sorted(options, key=cost)[:_PRIMES_TRIED]:
        marked = [(space, signature(reductions.F, line)) for space in spaces for line in space.lines()]
        attempts.append([(space, mark) for space, mark in marked if mark is not None])
        if all(mark.sums for _, mark in attempts[-1]):
            break
    kept = min(reversed(attempts), key=len)
    return [_Line(mark, characters.among(space.p, [space.eigenvalue])) for space, mark in kept]


class _Search:
    """The ``lines`` that may still carry an isogeny, and an upper ``bound`` on how many of them do."""

    def __init__(self, reductions: Reductions, ell: int, characters: Characters) -> None:
        self._reductions, self._ell = reductions, ell
        self._primes = _primes(reductions, ell)
        self.lines = _possible_lines(reductions, ell, characters)
        self.bound = len(self.lines)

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
            eigenvalues: dict[_Line, set[int]] = {line: set() for line in self.lines}
            carriers = 0
            for space in spaces:
                fitting = [line for line in self.lines if space.eigenvalue in line.characters.values(space.p)]
                for local in space.lines():
                    lifts = [line for line in fitting if line.signature.admits(local)]
                    if lifts and (not space.is_self_dual or has_trivial_self_pairing(local)):
                        carriers += 1
                        for line in lifts:
                            eigenvalues[line].add(space.eigenvalue)
            for line, values in eigenvalues.items():
                line.characters = line.characters.among(spaces[0].p, values)
            self.lines = [line for line in self.lines if line.characters]
            self.bound = min(self.bound, carriers, len(self.lines))

    def lifted_space(self, line: _Line) -> LiftedSpace | None:
        """Return the space of the kernel above ``line``, at a prime where its points have a small field."""
        options: list[Eigenspace] = []
        for index, p in enumerate(_primes(self._reductions, self._ell)):
            spaces = _eigenspaces(self._reductions, self._ell, p, line.characters.values(p))
            options += spaces if len(spaces) == 1 and not spaces[0].is_self_dual else []
            # Further primes are worth their point counts only while the best field is large.
            if options and index >= _FEWEST_PRIMES + 2 * min(space.kernel_degree for space in options):
                break
        for space in sorted(options, key=lambda space: space.kernel_degree * space.multiplicity)[:_PRIMES_TRIED]:
            kernels = [kernel for local, kernel in space.kernels() if line.signature.admits(local)]
            if len(kernels) == 1 and (lifted := LiftedSpace(self._reductions.F, kernels[0])).dimension == 4:
                return lifted
        return None


def two_step_quotients(
    model: Model, reductions: Reductions, ell: int, height: int | None = None, known: int = 0
) -> Findings:
    """
    Return the quotients by the two-step kernels over Q, in an order that depends on the model alone.

    If the caller has ``known`` of the kernels, and it is proved that these are all, none need be returned.
    """
    characters = reductions.factors.line_characters(ell)
    if characters is None:
        check_bound(known, 0)
        return Findings([], None)
    search = _Search(reductions, ell, characters)
    search.pair(_FIRST_PAIRINGS, known)
    usual = default_height(reductions.primitive, ell * ell)
    height = height or usual
    is_needed = search.bound > known and ell <= LARGEST_BUILT_ELL
    spaces = {line: search.lifted_space(line) if is_needed else None for line in search.lines}
    found: dict[tuple[Any, ...], AnyQuotient] = {}
    for reached in rising_heights(height):
        for line, space in list(spaces.items()):
            if space is not None and line in search.lines and search.bound > max(len(found), known):
                basis = space.reconstruct(reached)
                # In degree ell^2 the space determines the kernel, so there is at most one.
                for quotient in () if basis is None else quotients_of_space(model, ell * ell, basis)[:1]:
                    found[identity(quotient)] = quotient
                    del spaces[line]
        if reached >= usual // _LIKELY_SHARE:
            search.pair(_PAIRINGS_PER_LIFT, max(len(found), known))
    search.pair(_LAST_PAIRINGS, max(len(found), known))
    check_bound(max(len(found), known), search.bound)
    is_covered = all(space is not None for line, space in spaces.items() if line in search.lines)
    is_complete = search.bound == max(len(found), known)
    return Findings([found[key] for key in sorted(found)], None if is_complete else height if is_covered else 0)
