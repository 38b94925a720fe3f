"""From the user's generators to steps: the shape of the kernel, and the walk along it."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from itertools import repeat
from math import prod
from typing import NamedTuple, Sequence

from sage.rings.integer_ring import ZZ

from ..algebra.fields.exact import is_finite
from ..algebra.fields.extension import Extension
from ..algebra.forms import SpecialPosition
from ..construction.dolgachev_lehavi.fast.codomain import generic_quotient
from ..construction.dolgachev_lehavi.kernel_line import WrongOrder
from ..runtime.arguments import LARGEST_ELL, prime_steps
from ..steps.descent import descended
from ..steps.matrix import MultiplicationStep
from ..steps.routes import quotient_step, steps_by
from ..steps.step import Step, image
from ..steps.theta import ThetaSteps
from ..surfaces.jacobian import Jacobian
from ..surfaces.orders import exponent, two_power_order
from ..surfaces.points import Point, frobenius_image
from ..surfaces.surface import Surface
from ..torsion.cycles import CycleSum
from ..torsion.kernel import Kernel


class Move(NamedTuple):
    """A quotient that divides the orders of the generators by ``orders``."""

    ell: int
    orders: tuple[int, ...]


_RICHELOT = Move(2, (2, 2))
# A shorter chain does not repay the way into theta coordinates and out.
_SHORTEST_IN_THETA = 8
# One step leaves a product, and two more make a theta structure rational.
_STEPS_BEFORE_THETA = 3
# Those steps need the generators' multiples of order 2 to this power.
_LOW = _STEPS_BEFORE_THETA + 2


def _kernel_primes(surface: Surface, points: Sequence[Point], ell: int | None) -> list[int]:
    """Return the primes of the generators' common order, with repeats."""
    if not points:
        raise ValueError("too few independent generators: the kernel has no nonzero element")
    N = exponent(surface, points, ell)
    if ell is not None and (N is None or (ell != N and not ZZ(ell).is_prime())):
        raise ValueError(f"a generator has the wrong order: the generators do not have order ell = {ell}")
    if N is None:
        raise ValueError(
            f"a generator has the wrong order: it is infinite, or a prime above the limit of {LARGEST_ELL} divides it"
        )
    return prime_steps(surface.field, N, "a generator has the wrong order: the common order is")


def _defect(levels: Sequence[int]) -> int:
    """Return a number that is 0 for the shape of a maximal isotropic subgroup, and positive if it is too small."""
    n1, n2, n3, n4 = (*levels, 0, 0, 0)[:4]
    return n1 + n4 - n2 - n3


def _primary_moves(
    domain: Surface, extension: Extension, ell: int, points: list[Point]
) -> tuple[list[Move], list[Point]]:
    """Return the moves and a basis, the longest cycle first, of the group that points of ell-power order generate."""
    group = CycleSum(domain, extension, ell)
    for P in points:
        group.absorb(P)
    # Conjugates only complete a shape. One that is complete already must be stable as it is.
    for _ in range(3 if is_finite(domain.field) and not extension.is_trivial else 0):
        points = [P and frobenius_image(extension, P) for P in points]
        for P in points:
            group.absorb(P if _defect(group.levels) > 0 else None)
    n1, _, n3, n4 = (*group.levels, 0, 0, 0)[:4]
    if n3 and _defect(group.levels):
        shape = " x ".join(f"Z/{ell**level}" for level in group.levels)
        raise ValueError(
            f"too {'few' if _defect(group.levels) > 0 else 'many'} independent generators: they span {shape}, which is "
            "not a maximal isotropic subgroup; there, the largest and the fourth order multiply to the two others"
        )
    # Each of these kernels is characteristic in what remains, and so is Galois-stable.
    moves = [Move(ell, (ell,) * 4)] * n4 + [Move(ell, (ell, ell, 1, 1))] * (n1 + n4 - 2 * n3)
    moves += [Move(ell, (ell * ell, ell, ell, 1))] * (n3 - n4)
    basis = [cycle.point for cycle in sorted(group.cycles, key=lambda cycle: -cycle.level)]
    return moves, [*basis, None, None, None][:4]


def _plan(
    domain: Surface, extension: Extension, points: list[Point], primes: list[int]
) -> tuple[list[Move], list[Point]]:
    """Return the moves, and the generators to which they refer."""
    may_grow = is_finite(domain.field) and not extension.is_trivial and len(set(primes)) < len(primes)
    if len(points) <= 2 and not may_grow:
        return [Move(ell, (ell, ell)) for ell in primes], points
    surface, moves, bases = domain.over(extension), [], []
    for ell, level in Counter(primes).items():
        own, basis = _primary_moves(
            domain, extension, ell, [surface.multiple(prod(primes) // ell**level, P) for P in points]
        )
        moves += own
        bases.append(basis)
    return moves, [surface.combination(repeat(1), column) for column in zip(*bases)]


def _first_part(moves: Sequence[Move]) -> int:
    """Say where to cut a walk. The generators are carried through the first part, which costs more than multiplying."""
    return max(1, 2 * len(moves) // 5)


class _Chain:
    """The steps made so far along a kernel."""

    def __init__(self, domain: Surface, extension: Extension, check: bool) -> None:
        self.steps: list[Step] = []
        self.moves_made = 0
        self._current, self._extension, self._check = domain, extension, check

    def walk(
        self, moves: Sequence[Move], generators: list[Point], carried: list[Point], low: list[Point] | None = None
    ) -> list[Point]:
        """
        Divide by ``generators`` and return the images of ``carried``. Cutting it in two makes it O(n log n).

        ``low`` are the generators' multiples of order ``2^_LOW``, if they are known.
        """
        if len(moves) == 1:
            return self._take(self._steps_of(moves[0], generators), 1, carried)
        middle, (start, run) = _first_part(moves), self._theta_run(moves)
        if run == len(moves):
            goal = self.moves_made + run
            low = low or [self._current.multiple(2 ** (run - _LOW), P) for P in generators]
            images = self._start_in_theta(run, low + generators + carried)
            moves, generators, carried = moves[: goal - self.moves_made], images[:2], images[2:]
            middle = _first_part(moves)
        elif run:
            middle = start or run
        first, rest = moves[:middle], moves[middle:]
        multipliers = map(prod, zip(*(move.orders for move in rest)))
        lowered = list(map(self._current.over(self._extension).multiple, multipliers, generators))
        images = self.walk(first, lowered, generators + carried)
        return self.walk(rest, images[: len(generators)], images[len(generators) :])

    def _take(self, steps: list[Step], moves: int, carried: list[Point]) -> list[Point]:
        self.steps += steps
        self._current, self.moves_made = steps[-1].codomain, self.moves_made + moves
        return [image(steps, self._extension, P) for P in carried]

    def _theta_run(self, moves: Sequence[Move]) -> tuple[int, int]:
        """Return the start and the length of the moves that suit theta coordinates. Equal moves are adjacent."""
        run = moves.count(_RICHELOT)
        suits = run >= _SHORTEST_IN_THETA and is_finite(self._current.field) and self._extension.is_trivial
        return (moves.index(_RICHELOT), run) if suits else (0, 0)

    def _start_in_theta(self, exponent: int, points: list[Point]) -> list[Point]:
        """
        Take plain steps until theta coordinates apply, and then all the steps that they can take.

        ``points`` are the two low multiples, the two generators, and others. Return the images of all but the low.
        """
        for spare in range(_STEPS_BEFORE_THETA, -1, -1):
            current = self._current
            quarters = [current.multiple(2**spare, P) for P in points[:2]]
            if isinstance(current, Jacobian) and all(quarters):
                with suppress(SpecialPosition):
                    generators, left = [P for P in points[2:4] if P], exponent - _STEPS_BEFORE_THETA + spare
                    steps = ThetaSteps(current, generators, [P for P in quarters if P], left)
                    return self._take([steps], steps.length, points[2:])
            if spare:
                points = self.walk([_RICHELOT], [current.add(P, P) for P in quarters], points)
        return points[2:]

    def _steps_of(self, move: Move, generators: list[Point]) -> list[Step]:
        ell, domain, extension = move.ell, self._current, self._extension
        if move.orders == (ell,) * 4:
            return [MultiplicationStep(domain, ell)]
        if move.orders[0] == ell:
            return steps_by(Kernel.spanned_by(domain, extension, ell, generators, self._check))
        # The middle surface of a two-step isogeny is in general not rational.
        (P, Q, R, _), surface, same = generators, domain.over(extension), Extension.trivial(extension.field)
        first = steps_by(Kernel.spanned_by(surface, same, ell, [surface.multiple(ell, P), Q], self._check))
        images = [image(first, same, P), image(first, same, R)]
        second = steps_by(Kernel.spanned_by(first[-1].codomain, same, ell, images, self._check))
        return descended(domain, extension, first + second, generators)


def _long_two_chain(domain: Surface, points: Sequence[Point]) -> tuple[list[int], list[Point]] | None:
    """Find the primes of a kernel ``(Z/2^n)^2`` by the very doublings that give the walk its low multiples."""
    first = two_power_order(domain, points[0], _LOW) if len(points) == 2 and is_finite(domain.field) else None
    second = first and two_power_order(domain, points[1], _LOW)
    return ([2] * first[0], [first[1], second[1]]) if first and second and first[0] == second[0] else None


def steps_along(
    domain: Surface, extension: Extension, generators: Sequence[Point], ell: int | None, check: bool
) -> tuple[list[Step], tuple[int, ...]]:
    """Return the steps of the isogeny whose kernel ``generators`` span, and the orders of its cyclic factors."""
    nonzero = [P for P in generators if P is not None]
    if not check and ell and ell > 2 and len(nonzero) == 2 and isinstance(domain, Jacobian) and ZZ(ell).is_prime():
        # The fast path finds out on its way whether this is one step.
        kernel = Kernel(domain, extension, ell, nonzero)
        with suppress(WrongOrder):
            quotient = generic_quotient(kernel)
            if quotient is not None:
                return [quotient_step(quotient).with_kernel(kernel)], (ell, ell)
    found = _long_two_chain(domain, nonzero) if ell == 2 and extension.is_trivial else None
    primes, low = found or (_kernel_primes(domain.over(extension), nonzero, ell), None)
    moves, basis = _plan(domain, extension, list(nonzero), primes)
    chain = _Chain(domain, extension, check)
    try:
        chain.walk(moves, basis, [], low)
    except ValueError as error:
        if len(moves) == 1:
            raise
        raise ValueError(
            f"the generators have order {prod(primes)}; either that is the wrong order, or they give no kernel "
            f"at step {chain.moves_made + 1} of {len(moves)}: {error}"
        ) from None
    return chain.steps, tuple(order for order in map(prod, zip(*(move.orders for move in moves))) if order > 1)
