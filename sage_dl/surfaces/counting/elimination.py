"""From a few residues to the Frobenius polynomial: list what is possible, and rule out all but one."""

from __future__ import annotations

from itertools import chain, count, islice, repeat
from math import isqrt
from typing import Iterable, Iterator

from ...algebra.fields.extension import Extension
from ...runtime.types import Polynomial
from ..baby_giant import combinations_for
from ..division_points import DivisionPoints
from ..frobenius import apply_polynomial, possible_norms, radical, weil_polynomial
from ..jacobian import Jacobian
from ..points import Point
from ..random_points import extension_of_size, random_points

_RATIONAL_POINTS = 3
# Each point rules out a false polynomial with odds close to 1, so only a fault can use these up.
_MOST_POINTS = 50


def _possible(model: Jacobian, P: Point, traces: Iterable[int], norm: int, modulus: int) -> Iterator[Polynomial]:
    """Yield the Weil polynomials with these traces, and this norm up to ``modulus``, whose value at 1 kills ``P``."""
    q, law = int(model.field.order()), model.quick
    P = law.read(P)
    baby = law.multiple(modulus, P)
    for trace in traces:
        norms = possible_norms(q, trace)
        if norms := range(norms.start + (norm - norms.start) % modulus, norms.stop, modulus):
            width = isqrt(len(norms)) + 1
            target = law.multiple(-((q + 1) * (q + 1 - trace) + norms.start), P)
            for i, j in combinations_for(law, target, baby, width, law.multiple(width, baby), len(norms[::width])):
                if i + j * width < len(norms):
                    yield weil_polynomial(q, trace, norms[i + j * width])


def _torsion(model: Jacobian, ell: int) -> Iterator[tuple[Extension, Point]]:
    """Yield points whose conjugates span the 2-torsion or the 3-torsion."""
    if ell == 2:
        for degree in count(1):
            extension = Extension.of_degree(model.field, degree)
            if len(points := model.over(extension).two_torsion()) == 15:
                yield from zip(repeat(extension), points)
                return
    division = DivisionPoints(model, ell)
    for orbit in division.orbits:
        extension = Extension.of_degree(model.field, orbit.degree << orbit.pairs)
        yield from zip(repeat(extension), division.points(extension, orbit))


def _without_rivals(model: Jacobian, square: Polynomial, candidates: list[Polynomial]) -> list[Polynomial]:
    """
    Decide between ``square = m^2`` and the candidates ``m m'``, which kill every point that it kills.

    Their traces differ by ``k p`` with ``0 < |k| <= 4``, so one of the primes 2 and 3 does not divide ``m - m'``.
    If ``m m'`` is true, then ``m`` is invertible on some of the torsion of that order.
    """
    minimal = radical(square)
    for ell in (2, 3):
        rivals = [c for c in candidates if not c % minimal and (c[3] - square[3]) % ell]
        if rivals:
            if any(apply_polynomial(model, extension, minimal, P) for extension, P in _torsion(model, ell)):
                return [c for c in candidates if c != square]
            candidates = [c for c in candidates if c not in rivals]
    return candidates


def singled_out(model: Jacobian, candidates: list[Polynomial], points: Iterator[Point]) -> Polynomial:
    """Return the Frobenius polynomial, which is known to be one of the ``candidates``. The ``points`` are rational."""

    def large_points() -> Iterator[tuple[Extension, Point]]:
        # A nonzero endomorphism tried here kills O(q^6) points, few among those of this field.
        extension = extension_of_size(model.field, 2**32 * model.field.order() ** 3)
        yield from zip(repeat(extension), islice(random_points(model.over(extension)), _MOST_POINTS))

    tests = chain(zip(repeat(Extension.trivial(model.field)), islice(points, _RATIONAL_POINTS)), large_points())
    while len(candidates) > 1 and (test := next(tests, None)):
        extension, P = test
        candidates = [c for c in candidates if apply_polynomial(model, extension, radical(c), P) is None]
        squares = [c for c in candidates if c.is_square() and (c[3] or c[2] > 0)]
        if squares and not extension.is_trivial:
            candidates = _without_rivals(model, min(squares, key=lambda c: radical(c).degree()), candidates)
    if len(candidates) != 1:
        raise ArithmeticError(f"the point count left {len(candidates)} polynomials; please report this input")
    return candidates[0]


def from_residues(model: Jacobian, traces: Iterable[int], norm: int, modulus: int) -> Polynomial:
    """Return the Frobenius polynomial, given that ``pi + q/pi`` has one of these traces, and this norm's residue."""
    points = random_points(model)
    return singled_out(model, list(_possible(model, next(points), traces, norm, modulus)), points)
