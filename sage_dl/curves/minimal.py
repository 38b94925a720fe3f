"""
The reduced minimal model of a genus 2 curve over Q.

PARI minimizes at the primes that it is given. The work here is to find those primes, or to
do without them, while factoring as little as possible.
"""

from __future__ import annotations

from functools import cache, reduce
from typing import Iterable

from sage.arith.misc import gcd
from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra import forms
from ..algebra.fields.exact import polynomial_ring
from ..runtime.factoring import (
    content,
    coprime_base,
    is_probable_prime,
    partial_factors,
    primitive,
    taken_for_primes,
    trial_division,
    warn_of_unfactored,
)
from ..runtime.randomness import reproducible
from ..runtime.types import Form, PariObject, Scalar
from .change_of_model import ChangeOfModel
from .invariants import igusa_invariants
from .model import Model


class _FoundDivisor(Exception):
    """A modulus that was treated as a prime has this proper divisor."""


def _null_modulus(F: Form) -> Scalar:
    """Return an integer whose odd primes are those at which the primitive ``F`` has a fourfold root."""
    return reduce(gcd, (J.numerator() for J in igusa_invariants(QQ, F)))


def _monic_modulo(p: Form, n: Scalar) -> Form:
    residues = [ZZ(c) % n for c in p]
    degree = forms.affine_degree(residues)
    if degree < 0:
        return []
    common, inverse, _ = residues[degree].xgcd(n)
    if common > 1:
        raise _FoundDivisor(common)
    return [c * inverse % n for c in residues[: degree + 1]]


def _zoom_on_fourfold_root(F: Form, n: Scalar) -> Form:
    """Return the matrix of determinant ``n`` that magnifies the fourfold root of ``F`` modulo ``n``."""
    ring = polynomial_ring(ZZ)
    common = ring(_monic_modulo(F, n))
    if common.degree() <= 2:
        return 1, 0, 0, n
    for order in (1, 2, 3):
        other = ring(_monic_modulo(ring(list(F)).derivative(order).list(), n))
        while other:
            common, other = other, ring(_monic_modulo((common % other).list(), n))
    degree = common.degree()
    root = -common[degree - 1] * ZZ(degree).inverse_mod(n) % n if degree else 0
    return n, root, 0, 1


def _shrink_at_composites(F: Form) -> tuple[ChangeOfModel, list[Scalar]]:
    """
    Lower the discriminant at composite moduli, as if they were primes.

    Return the change, and the moduli that were met on the way.
    """
    change = ChangeOfModel.identity(QQ)
    F = primitive(F)
    moduli = trial_division(_null_modulus(F))
    waiting = list(moduli)
    while waiting:
        n = waiting.pop()
        if is_probable_prime(n):
            continue
        try:
            step = ChangeOfModel([QQ(c) for c in _zoom_on_fourfold_root(F, n)], QQ.one())
            zoomed = step.sextic(F)
            for c in filter(None, zoomed):
                if (common := ZZ(c).val_unit(n)[1].gcd(n)) > 1:
                    raise _FoundDivisor(common)
        except _FoundDivisor as found:
            parts = coprime_base([n, *found.args])
        else:
            # The step multiplies the discriminant by n^30 and divides it by the content's tenth power.
            if content(zoomed) > n**3:
                F, change = primitive(zoomed), change.then(step)
                waiting += coprime_base([n.gcd(_null_modulus(F))])
                continue
            parts = [part for part in partial_factors(n) if part != n]
        moduli += parts
        waiting += parts
    return change, moduli


def _integral_model(F: Form, hints: Iterable[Scalar]) -> tuple[ChangeOfModel, list[Scalar]]:
    """Return a change to an integral model, and coprime integers away from which it is minimal."""
    change, moduli = _shrink_at_composites(F)
    F = change.sextic(F)
    common_factor, null = content(F), _null_modulus(primitive(F))
    known = [*moduli, *(abs(part) for hint in hints if hint for part in (QQ(hint).numerator(), QQ(hint).denominator()))]
    found = [part for n in (common_factor.numerator(), common_factor.denominator(), null) for part in trial_division(n)]
    scale, suspects = QQ.one(), {ZZ(2)}
    waiting = coprime_base([*found, *known, *map(ZZ, pari.addprimes())])
    while waiting:
        n = waiting.pop()
        exponent = common_factor.numerator().valuation(n) - common_factor.denominator().valuation(n)
        if exponent % 2 or n.divides(null):
            parts = partial_factors(n)
            if parts != [n]:
                waiting += parts
                continue
            suspects.add(n)
        scale /= n ** (exponent // 2)
    return change.then(ChangeOfModel.scaling(scale)), sorted(suspects)


@cache
def _minimize_and_reduce() -> PariObject:
    # Only GP code can receive the changes of variables, which PARI returns through pointers.
    return pari(
        "(F, primes) -> my(first, second, C = hyperellred(hyperellminimalmodel(F, &first, primes), &second));"
        "[C, first, second]"
    )


def minimal_model(model: Model, hints: Iterable[Scalar] = ()) -> tuple[Model, ChangeOfModel]:
    """
    Return the reduced minimal model ``y^2 + h*y = f`` over Q, and the change that leads to it.

    ``hints`` are rationals that may share large factors with the coefficients, such as the
    discriminant of an isogenous curve. If minimality hangs on a number that is too large to
    factor, a warning names it; the model is isomorphic to the given one in every case.

    EXAMPLES::

        sage: from sage_dl.curves.minimal import minimal_model
        sage: from sage_dl.curves.model import Model
        sage: x = polygen(QQ)
        sage: F = (x^3 + 1)^2 + 4*(x^2 + x)
        sage: large = Model.of(HyperellipticCurve(F(10^40*x + 1/7) / 3^50))
        sage: small, change = minimal_model(large)
        sage: change.sextic(large.F) == small.F
        True
        sage: abs(pari(small.polynomials()).hyperelldisc())
        249
    """
    if model.field is not QQ:
        raise ValueError(f"minimal models are built over Q only, not over {model.field}; choose another model")
    ring = polynomial_ring(QQ)
    with reproducible():
        change, suspects = _integral_model(model.F, hints)
        primes = [n for n in suspects if is_probable_prime(n)]
        # PARI factors the content, whatever primes it is given.
        with taken_for_primes(suspects):
            (f, h), *steps = _minimize_and_reduce()(ring(list(change.sextic(model.F))), primes)
    for e, matrix, _ in steps:
        change = change.then(ChangeOfModel([QQ(matrix[i, j]) for i in (0, 1) for j in (0, 1)], ~QQ(e)))
    minimal = Model.from_polynomials(model.ring(ring(f).list()), model.ring(ring(h).list()))
    if tuple(change.sextic(model.F)) != minimal.F:
        raise ArithmeticError("PARI's minimal model is not the image of the curve under its change of variables")
    warn_of_unfactored(suspects)
    return minimal, change
