"""
The map of a curve modulo a large prime, from its differential equation at a Weierstrass point.

A failure here is a proof: a homomorphism in characteristic 0 would reduce to the one solution of that equation.
"""

from __future__ import annotations

from itertools import count, islice
from typing import Sequence

from sage.libs.pari.all import pari

from ...algebra import forms
from ...runtime.types import Form, PariObject
from ...surfaces import elliptic, group_law
from ...surfaces.jacobian import of_class

Series = PariObject

# The fraction must match so many terms more than it takes to find it.
_SPARE_TERMS = 4
# The first start: far from the small abscissae that a curve over Q may treat specially.
_FIRST_ABSCISSA = 3**20
_X = pari("'x")
_HALF_GCD = pari("halfgcd")
_BIG_O = pari("n -> O('x^n)")


class NoSuchMap(ArithmeticError):
    """It is proved that no homomorphism has this action on differentials and this size."""


def _with_precision(series: Series, terms: int) -> Series:
    return series.truncate() + _BIG_O(terms)


def _refined_root(inverse_root: Series, square: Series) -> Series:
    return inverse_root + inverse_root * (1 - square * inverse_root * inverse_root) / 2


def _precisions(terms: int) -> list[int]:
    return [-(-terms >> halvings) for halvings in reversed(range((terms - 1).bit_length()))]


def _flow(f: PariObject, speeds: Sequence[Series], terms: int) -> list[tuple[Series, Series]]:
    """
    Return as many points of ``y^2 = f(t)`` as there are speeds, with ``sum(t^j dt/y) = speeds[j] dz``.

    The integral of ``t^j dt/y`` changes by ``t^j/y`` times a change of ``t``, which gives Newton's step.
    """
    one = f.pollead() ** 0
    starts = (t for n in count(_FIRST_ABSCISSA) if f(t := one * n) and f(t).issquare())
    ts = list(islice(starts, len(speeds)))
    over_ys = [1 / f(t).sqrt() for t in ts]
    ts, over_ys = ([c + _BIG_O(1) for c in row] for row in (ts, over_ys))
    for precision in _precisions(terms):
        ts = [_with_precision(t, precision) for t in ts]
        squares = list(map(f, ts))
        over_ys = [_refined_root(_with_precision(r, precision), square) for r, square in zip(over_ys, squares)]
        rates = [t.deriv() * r for t, r in zip(ts, over_ys)]
        moments = [rates, [t * rate for t, rate in zip(ts, rates)]]
        errors = [(sum(moment) - speed).intformal() for moment, speed in zip(moments, speeds)]
        if len(ts) == 2:
            errors = [(errors[1] - other * errors[0]) / (t - other) for t, other in (ts, ts[::-1])]
        ts = [t - error / r for t, error, r in zip(ts, errors, over_ys)]
        over_ys = [_refined_root(r, f(t)) for t, r in zip(ts, over_ys)]
    return [(t, 1 / r) for t, r in zip(ts, over_ys)]


def _coordinates(f: Form, moving: Sequence[tuple[Series, Series]]) -> Form:
    """Return the Kummer coordinates of the sum of the moving points, less its value at the start."""
    back = [(t.polcoef(0), -y.polcoef(0)) for t, y in moving]
    if len(moving) == 1:
        total, _ = elliptic.chord(f[:3], moving[0], back[0])
        assert total is not None
        return f[3], total[0]

    def mumford(P: Form, Q: Form) -> Form:
        slope = (Q[1] - P[1]) / (Q[0] - P[0])
        return P[0] * Q[0], -P[0] - Q[0], P[1] - slope * P[0], slope

    (a0, a1, b0, b1), _ = group_law.generic_chord(f, mumford(*moving), mumford(*back))
    return of_class(f, ((a0, a1, f[0] ** 0), (b0, b1, 0, 0)))


def _ratios(F: Form, f: Form, pull_backs: Sequence[Form], length: int) -> list[PariObject]:
    """Return ``length`` terms of each coordinate over the last, for ``F = x + ...``, where ``x = z^2``."""
    for margin in (16, 64):
        terms = 2 * length + margin
        over_root, square = F[1] + _BIG_O(1), pari.Polrev(list(F[1:]))
        for precision in _precisions(terms // 2 + 1):
            over_root = _refined_root(_with_precision(over_root, precision), square)
        speeds = [(2 * pari.Polrev(list(l)) * over_root).subst(_X, _X**2) for l in pull_backs]
        *others, last = _coordinates(f, _flow(pari.Polrev(list(f)), speeds, terms))
        ratios = [k / last for k in others] if last else []
        if ratios and all(ratio.serprec(_X) >= 2 * length and ratio.valuation(_X) > 0 for ratio in ratios):
            return [pari.Polrev([ratio.polcoef(2 * i) for i in range(length)]) for ratio in ratios]
    raise forms.SpecialPosition("the start of the flow is special")


def _fraction(ratios: Sequence[PariObject], size: int, length: int) -> list[PariObject]:
    """Return coprime polynomials of degree ``size`` with these ratios to the last, which is 1 at zero."""
    mixed = sum(ratio * _FIRST_ABSCISSA**i for i, ratio in enumerate(ratios))
    steps, _ = _HALF_GCD(_X ** (2 * size + 2) * ratios[0].polcoef(0) ** 0, mixed % _X ** (2 * size + 2))
    last = steps[1, 1] * _X**0

    def numerator(ratio: PariObject) -> PariObject:
        # PARI 2.15 leaves a zero at the top of a truncated series, and a false degree would refute a true map.
        return ((ratio + _BIG_O(length)) * last).truncate().Vecrev().Polrev()

    if not last.polcoef(0) or max(last.poldegree(), numerator(mixed).poldegree()) > size:
        raise NoSuchMap
    found = [*map(numerator, ratios), last]
    degree = max(k.poldegree() for k in found)
    if degree > size:
        raise forms.SpecialPosition("the combination of the coordinates has lost a pole")
    if degree < size:
        raise NoSuchMap
    return [k / last.polcoef(0) for k in found]


def forms_modulo(F: Form, f: Form, pull_backs: Sequence[Form], size: int, w: PariObject | None) -> list[PariObject]:
    """
    Return the coefficients of the forms of a :class:`CurveMap`, for PARI's residues modulo a large prime.

    The map takes the root ``w`` of ``F`` to zero; ``None`` is infinity. Both curves are smooth. The forms are scaled
    in a way that commutes with Galois, and that keeps their denominators small.

    EXAMPLES:

    The map of size 2 from ``y^2 = x^3 + x`` to ``y^2 = t^3 - 4t`` that keeps ``dx/y`` is ``t = (x^2 + 1)/x``. None
    has size 3::

        sage: from sage_dl.construction.tangent.series import forms_modulo
        sage: F, f, l = ([pari.Mod(c, 2^61 - 1) for c in p] for p in ((0, 1, 0, 1, 0), (0, -4, 0, 1), (1,)))
        sage: [[c.centerlift() for c in k] for k in forms_modulo(F, f, [l], 2, None)]
        [[0, 1, 0], [1, 0, 1]]
        sage: forms_modulo(F, f, [l], 3, None)
        Traceback (most recent call last):
        ...
        NoSuchMap

    ALGORITHM:

    Newton's method solves the differential equation in power series, from a point in general position, which is then
    subtracted. A half gcd turns the series of the Kummer coordinates into fractions.

    REFERENCES:

    E. Costa, N. Mascot, J. Sijsling and J. Voight, *Rigorous computation of the endomorphism ring of a Jacobian*,
    arXiv:1705.09248.
    """
    zero, one = F[0] * 0, F[0] ** 0
    c = F[-2] if w is None else forms.horner(forms.derivative(F), w)
    matrix, sign = ((zero, one, c, zero), -one) if w is None else ((c, w, zero, one), one)
    local = forms.scale(c**-2, forms.substitute(F, matrix))
    speeds = [forms.scale(sign, forms.substitute(l, matrix)) for l in pull_backs]
    length = 2 * size + 2 + _SPARE_TERMS
    found = _fraction(_ratios(local, f, speeds, length), size, length)
    moved = (k.subst(_X, (_X if w is None else _X - w) / c) * c**size for k in found)
    return [k.Vecrev(size + 1)[:: -1 if w is None else 1] for k in moved]
