"""
Supersingular surfaces over fields of any size. Random points propose, and chains of Richelot's isogeny prove.

If Frobenius keeps four maximal isotropic subgroups ``(Z/2^n)^2`` of which no two meet, and ``q`` is a square, then it
is ``+-sqrt(q)`` on the torsion of order ``2^(n - 1)``. Once ``4^(n - 2)`` exceeds ``sqrt(q)``, the difference is zero.
``docs/proofs/groups.rst`` has the proof.
"""

from __future__ import annotations

from itertools import combinations, product
from math import isqrt
from typing import Callable, Iterator, Optional, Sequence

from sage.libs.pari.all import pari

from ...algebra.fields.exact import irreducible_factors, polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.to_pari import to_pari
from ...runtime.progress import progress_bar
from ...runtime.randomness import reproducible
from ...runtime.types import Field, Form, PariObject, Polynomial
from ..frobenius import integer_polynomial, radical
from ..jacobian import Jacobian
from ..random_points import random_points
from .elimination import singled_out

SquareRoot = Callable[[PariObject], Optional[PariObject]]
#: Three pairs of roots, each root a linear form.
Pairing = Sequence[tuple[Form, Form]]

# Five pairings of six roots with no pair in common: their kernels meet in zero alone.
_DISJOINT = ("01 23 45", "02 14 35", "03 15 24", "04 13 25", "05 12 34")
_CHAINS = 4
_STARTS_TRIED = 20
_IS_QUADRATIC = pari('c -> type(c) == "t_FFELT" && c.f == 2')


def _square_root(c: PariObject) -> PariObject | None:
    if not c.issquare():
        return None
    if _IS_QUADRATIC(c):
        # Where a high power of 2 divides p + 1, PARI 2.15 takes a hundred times as long.
        trace, norm = c.trace(), c.norm().sqrt()
        for root in (norm, -norm):
            if (square := trace + root + root).lift().kronecker(square.mod()) == 1:
                return (c + root) / square.sqrt()
    return c.sqrt()


def _square_root_above(radicand: PariObject) -> SquareRoot:
    """Return the square root in ``K[x]/(x^2 - radicand)``, by two in ``K``: PARI's own is slow in large even degree."""
    w = pari.Mod(pari("'x"), pari.Pol([radicand**0, 0, -radicand]))

    def square_root(c: PariObject) -> PariObject | None:
        a, b = ((c * w**0).lift().polcoef(i) * radicand**0 for i in (0, 1))
        if not b:
            return a.sqrt() * w**0 if a.issquare() else (a / radicand).sqrt() * w
        norm = _square_root(a * a - radicand * b * b)
        if norm is None:
            return None
        root: PariObject = _square_root((a + norm) / 2) or _square_root((a - norm) / 2)
        return root + b / (root + root) * w

    return square_root


def _factors(quadratic: Form, square_root: SquareRoot) -> tuple[Form, Form] | None:
    c, b, a = quadratic
    if not a:
        return (b, a), (c, b)
    root = square_root(b * b - 4 * a * c)
    return None if root is None else ((b + root, a + a), (b - root, a + a))


def _quotient(pairing: Pairing) -> list[Form] | None:
    """Return the three quadratics of Richelot's codomain, or ``None`` if it is a product."""
    G = [(a * c, a * d + b * c, b * d) for (a, b), (c, d) in pairing]
    H: list[Form] = [
        (g[1] * h[0] - g[0] * h[1], 2 * (g[2] * h[0] - g[0] * h[2]), g[2] * h[1] - g[1] * h[2])
        for g, h in combinations(G, 2)
    ]
    return H if 2 * (G[2][0] * H[0][2] + G[2][2] * H[0][0]) - G[2][1] * H[0][1] else None


def _step(quadratics: list[Form], square_root: SquareRoot) -> list[Form] | None:
    """Go on by a kernel that does not meet the one that leads back; ``None`` if such kernels are not rational."""
    pairs = [_factors(quadratic, square_root) for quadratic in quadratics]
    if not all(pairs):
        return None
    choices = product(*((pair, pair[::-1]) for pair in pairs if pair))
    return next(filter(None, (_quotient([(b, c), (d, e), (f, a)]) for (a, b), (c, d), (e, f) in choices)), None)


def _starts(quadratics: list[Form] | None, square_root: SquareRoot) -> Iterator[list[Form]]:
    """Yield the quotients by four disjoint kernels, on this curve or, if too many of its own are products, near it."""
    for _ in range(_STARTS_TRIED):
        pairs = [_factors(quadratic, square_root) for quadratic in quadratics or ()]
        if not quadratics or not all(pairs):
            return
        roots = [root for pair in pairs for root in pair or ()]
        pairings = ([(roots[int(pair[0])], roots[int(pair[1])]) for pair in text.split()] for text in _DISJOINT)
        if len(quotients := list(filter(None, map(_quotient, pairings)))) >= _CHAINS:
            yield from quotients[:_CHAINS]
            return
        quadratics = _step(quadratics, square_root)


def _nonresidue(field: Field) -> PariObject:
    return next(c for c in iter(lambda: to_pari(field.random_element()), None) if not c.issquare())


def _chain_length(q: int) -> int:
    return (isqrt(q).bit_length() + 1) // 2 + 2


def has_scalar_power(model: Jacobian, power: int) -> bool:
    """Say whether this power of Frobenius is proved to be an integer. The power is 1, 2, 4 or 6."""
    extension = Extension.of_degree(model.field, power if power <= 2 else power // 2)
    field, size = extension.field, model.field.order() ** power
    factors = irreducible_factors(polynomial_ring(field)(list(extension.embed_form(model.F))))
    if not size.is_square() or any(factor.degree() > 2 for factor in factors):
        return False
    lines = [factor for factor in factors if factor.degree() == 1] + [factors[0] ** 0] * model.is_quintic
    grouped = [factor for factor in factors if factor.degree() == 2] + [p * q for p, q in zip(lines[::2], lines[1::2])]
    length, chains = _chain_length(size) - 1, 0
    with reproducible(), progress_bar("steps", _CHAINS * length, None) as count_step:
        square_root = _square_root if power <= 2 else _square_root_above(_nonresidue(field))
        for start in _starts([tuple(to_pari(G[i]) for i in range(3)) for G in grouped], square_root):
            quadratics: list[Form] | None = start
            for _ in range(length):
                quadratics = quadratics and _step(quadratics, square_root)
                count_step()
            chains += quadratics is not None
    return chains == _CHAINS


def supersingular_frobenius(model: Jacobian) -> Polynomial | None:
    """Return the Frobenius polynomial if the field is prime and the Jacobian supersingular, or if it is a scalar's."""
    q = model.field.order()
    if model.field.degree() == 1:
        # With p > 5, these are all that have a power on the real line, and the exponent of that power.
        middles = {2 * q: 2, -2 * q: 2, 0: 4, q: 6, -q: 6}
        powers = {integer_polynomial([q * q, 0, middle, 0, 1]): power for middle, power in middles.items()}
    else:
        powers = {integer_polynomial([sign * q.isqrt(), 1]) ** 4: 1 for sign in (1, -1) if q.is_square()}
    points = random_points(model)
    P = next(points) if powers else None
    proposed = {power for chi, power in powers.items() if model.multiple(int(radical(chi)(1)), P) is None}
    if any(has_scalar_power(model, power) for power in sorted(proposed)):
        return singled_out(model, list(powers), points)
    return None


def supersingular_trace(curve: PariObject, q: int) -> int | None:
    """Return the trace of PARI's elliptic curve over a large field, if it is supersingular and not over F_(3^odd)."""
    root = isqrt(q)
    traces = [k * root for k in range(-2, 3)] if root * root == q else [0]

    def allowed() -> list[int]:
        P = curve.random()
        return [trace for trace in traces if curve.ellmul(P, q + 1 - trace).length() == 1]

    with reproducible():
        if not (traces := allowed()) or not curve.ellissupersingular():
            return None
        while len(traces) > 1:
            traces = allowed()
    return traces[0] if traces else None
