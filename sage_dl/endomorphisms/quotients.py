"""Quotients over Q from periods: those that real multiplication brings, and two-step ones. Each is proved."""

from __future__ import annotations

from functools import lru_cache
from itertools import chain
from math import isqrt
from typing import Callable, Iterable, Iterator, NamedTuple, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..analytic import candidates, sublattices
from ..analytic.numbers import Embedding
from ..analytic.quotients import surface_with
from ..analytic.sublattices import Polarized
from ..analytic.torus import Torus
from ..runtime.randomness import reproducible
from ..runtime.types import SageMatrix, Scalar
from ..steps.general.sums import combination
from ..surfaces.surface import Surface
from .certify import is_refuted
from .isogenous import small_isogeny
from .lattice import Steps
from .number_fields import homomorphisms
from .proposals import PRECISIONS, Periods, certified_onto, on_minimal_model
from .tangents import Tangents, rational_rows, tangents_of

# A line is followed if its isogeny has at most this size; a large fundamental unit can make it far larger.
_LARGEST_LINE_SIZE = 64
# Where a quotient need not exist, so many bits beyond the height of the surface are the last that are tried.
_PATIENT_BITS = 512


class _Homology(NamedTuple):
    """The actions of complex conjugation and of what seems to be a basis of the endomorphisms."""

    periods: Periods
    conjugation: SageMatrix
    ring: list[SageMatrix]
    torus: Torus


@lru_cache(maxsize=8)
def _homology(surface: Surface) -> _Homology:
    periods = Periods(Embedding(QQ))
    torus = periods.torus(surface, 2 * PRECISIONS[0])
    ring = candidates.rational_maps(torus, torus, periods.embedding)
    return _Homology(periods, torus.conjugation(), ring, torus)


def _rational(surface: Surface, lattices: Iterable[Polarized], most_bits: int) -> Iterator[tuple[Surface, SageMatrix]]:
    """Yield the quotients whose equations are recognised, with the actions on differentials of the maps to them."""
    periods, _, _, first = _homology(surface)
    waiting = list(lattices)
    for bits in (bits for bits in PRECISIONS if first.bits <= bits <= most_bits):
        same = periods.torus(surface, bits).on_basis_of(first).periods if waiting else None
        for lattice in list(waiting):
            found = surface_with(Torus.reduced(same * pari(lattice.basis), lattice.gram, bits)[0], periods.embedding)
            if found is not None:
                waiting.remove(lattice)
                yield found


def _factors_through(f: Steps, g: Tangents, middle: Surface) -> bool:
    """Say whether it is not disproved that ``f`` is a map from ``middle`` after the isogeny ``g``."""
    M, dual = tangents_of(f)
    return not is_refuted(middle, f[-1].codomain, Tangents(M * ~g.forward, ~g.backward * dual))


def _with_different_kernels(
    maps: Iterable[Steps | None], accepts: Callable[[Steps], bool], most: int, known: Sequence[Steps] = ()
) -> list[Steps]:
    """Return up to ``most`` of the maps, the ``known`` ones first. None is asked for once there are enough."""
    found: list[Steps] = []
    for f in filter(None, chain(known, maps) if most else ()):
        if accepts(f) and not any(_factors_through(f, tangents_of(g), g[-1].codomain) for g in found):
            found.append(f)
            if len(found) == most:
                break
    return found


def _real_generator(ring: Sequence[SageMatrix]) -> tuple[SageMatrix, Scalar] | None:
    """Return a square root of the discriminant of a quadratic order, and that discriminant."""
    if len(ring) != 2:
        return None
    first, second = (4 * R - R.trace() for R in ring)
    root = matrix(ZZ, 4, 4, matrix(ZZ, [first.list(), second.list()]).hermite_form()[0].list()) / 2
    return root, ZZ((root * root)[0, 0])


def _least_trace(discriminant: int, ell: int) -> int | None:
    """Return the least trace of a totally positive element of norm ``ell`` in a real order, unless it is too large."""
    traces = range(isqrt(4 * ell) + 1, _LARGEST_LINE_SIZE + 1)
    return next(
        (t for t in traces if (square := QQ(t * t - 4 * ell) / discriminant) in ZZ and square.is_square()), None
    )


def _along_lines(surface: Surface, ell: int, known: Sequence[Steps]) -> Iterator[Steps | None]:
    periods, conjugation, ring, torus = _homology(surface)
    root, discriminant = _real_generator(ring) or (None, 0)
    trace = _least_trace(discriminant, ell) if discriminant > 0 else None
    if trace is None:
        return
    offset = root * ZZ((trace * trace - 4 * ell) / discriminant).isqrt()
    betas = [(trace + offset) / 2, (trace - offset) / 2][: 1 + bool(discriminant % ell)]
    lattices = [lattice for beta in betas for lattice in sublattices.line_lattices(beta, ell, conjugation)]
    for f in known:
        R = periods.homology(surface, f[-1].codomain, tangents_of(f).forward, torus.bits)
        lattices = [lattice for lattice in lattices if R is None or (R * lattice.basis).denominator() > 1]
    yield from (certified_onto(surface, *found, periods) for found in _rational(surface, lattices, 2 * _PATIENT_BITS))


def line_quotients(surface: Surface, ell: int, most: int, known: Sequence[Steps] = ()) -> list[Steps]:
    """
    Return up to ``most`` isogenies of degree ``ell`` with different kernels, the ``known`` ones first.

    There may be others. They pull the polarization back to an element of norm ``ell`` with the least trace.
    """
    return _with_different_kernels(
        _along_lines(surface, ell, known), lambda f: tangents_of(f).degree == ell, most, known
    )


def component_isogeny(surface: Surface, n: int) -> Steps | None:
    """Return an isogeny whose degree is ``n`` times a square, or ``None`` if none is recognised."""
    _, conjugation, ring, _ = _homology(surface)
    root, discriminant = _real_generator(ring) or (None, 0)
    with reproducible():
        solution = pari.matdiagonal([1, -discriminant, -n]).qfsolve() if discriminant > 0 else None
    if solution is None or solution.type() == "t_INT":
        return None
    lattices = sublattices.component_lattices(abs(ZZ(solution[0])) + root * ZZ(solution[1]), conjugation)
    for found in _rational(surface, lattices, PRECISIONS[-1]):
        steps = small_isogeny(surface, on_minimal_model(surface, *found)[0])
        if steps is not None and (n * tangents_of(steps).degree).is_square():
            return steps
    return None


def _with_tangent(domain: Surface, codomain: Surface, M: SageMatrix) -> Steps | None:
    """Return the map as a sum of a basis, which may be far smaller to certify."""
    basis = homomorphisms(domain, codomain).generators
    relations = rational_rows([M, *(tangents_of(f).forward for f in basis)]).left_kernel_matrix()
    if not relations or abs(relations[0, 0]) != 1:
        return None
    return combination(domain, codomain, zip(relations[0][1:] * -relations[0, 0], basis))


def two_step_quotients(surface: Surface, ell: int, most: int, one_steps: Sequence[Steps]) -> list[Steps]:
    """
    Return up to ``most`` two-step isogenies for an odd ``ell``, with different kernels, onto minimal models.

    ``one_steps`` must have every one-step isogeny for ``ell``. An isogeny of level ``ell^2`` that passes through none
    of them, and is no multiple, has a two-step kernel.
    """
    _, conjugation, ring, _ = _homology(surface)
    scalar = matrix(QQ, 2, 2, ell)
    others = [(Tangents(scalar, scalar), surface), *((tangents_of(g), g[-1].codomain) for g in one_steps)]

    def is_two_step(f: Steps) -> bool:
        M, dual = tangents_of(f)
        return dual * M == ell * ell and not any(_factors_through(f, *other) for other in others)

    quotients = _rational(surface, sublattices.two_step_lattices(ell, conjugation, ring), 2 * _PATIENT_BITS)
    maps = (_with_tangent(surface, *on_minimal_model(surface, *found)) for found in quotients)
    return _with_different_kernels(maps, is_two_step, most)
