"""Roots in fields that have one generator over a given base, because Sage's towers are slow or cannot factor."""

from __future__ import annotations

from math import lcm, prod
from typing import Iterator

from sage.libs.pari.all import pari
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from ...runtime.types import Field, Polynomial, Scalar
from .. import forms
from ..linear import relations
from .exact import distinct_elements, irreducible_factors, is_finite, is_number_field, polynomial_ring
from .extension import Extension

Root = tuple[Extension, Scalar]

# Above this, PARI's polredbest can take minutes.
_LARGEST_REDUCED_DEGREE = 32
_TRIAL_DIVISION_BOUND = 2**16


def _in_number_field(factor: Polynomial, reduce: bool, largest: int = _LARGEST_REDUCED_DEGREE) -> Root:
    """Adjoin a root of an irreducible polynomial over Q or a number field, as an absolute field."""
    field, ring = factor.base_ring(), polynomial_ring(QQ)
    if field is QQ:
        absolute, old, shift = pari.Polrev(factor.list()), pari(0), 0
    else:
        # PARI wants an integral generator.
        over_Q = Extension(QQ, field)
        scale = minimal_polynomial(over_Q).denominator()
        y = pari("'y") / scale
        modulus = pari(minimal_polynomial(over_Q)).subst("x", y) * scale**over_Q.degree
        relative = pari.Polrev([pari.Polrev(over_Q.coordinates(c)).subst("x", y).Mod(modulus) for c in factor])
        absolute, old, shift = modulus.rnfequation(relative, 1)
        old, shift = old / scale, shift * scale
    if reduce and absolute.poldegree() <= largest:
        absolute, generator = absolute.polredbest(1)
    else:
        scale = ring(absolute).monic().denominator()
        absolute = pari(ring(absolute)(ring.gen() / scale).monic())
        generator = (pari("'x") / scale).Mod(absolute)
    name = next(name for name in ("w", "w0", "w1") if name not in field.gens_dict_recursive())
    large = NumberField(ring(absolute), name, check=False)
    image, new = (large(ring(p.lift())) for p in (old.lift().subst("x", generator), generator))
    return Extension(field, large, None if field is QQ else image), new - int(shift) * image


def reduced_root(factor: Polynomial) -> Root:
    """Adjoin a root of an irreducible polynomial over a number field, with a small polynomial whatever that costs."""
    degree = factor.degree() * factor.base_ring().absolute_degree()
    return _in_number_field(factor.monic(), True, degree) if factor.degree() > 1 else Extension.adjoin(factor)


def _by_primitive_element(lower: Extension, p: Polynomial) -> Iterator[Root]:
    """Write ``lower.field[x]/(p)`` as ``base[z]/(m)``, with ``z = x + c * generator``, and factor ``m``."""
    size = p.degree() * lower.degree

    def coordinates(q: Polynomial) -> list[Scalar]:
        return [c for part in forms.form_of(q % p, p.degree() - 1) for c in lower.coordinates(part)]

    for c in distinct_elements(lower.base):
        z = p.parent()([lower.generator * lower.embed(c), 1])
        found = relations(lower.base, list(map(coordinates, [*z.powers(size + 1), p.parent()(-lower.generator)])))
        if len(found) == 2 and found[0][size]:
            break
    for factor in sorted(irreducible_factors(polynomial_ring(lower.base)(found[0])), key=lambda q: q.degree()):
        if factor.degree() == lower.degree:
            yield Extension.adjoin(p.gcd(lower.embed_polynomial(factor)(z)))
            continue
        whole, root = Extension.adjoin(factor)
        image = forms.horner(whole.embed_form(found[1][:size]), root)
        yield Extension(lower.field, whole.field, image), root - whole.embed(c) * image


def adjoined_roots(lower: Extension, p: Polynomial, reduce: bool = False) -> Iterator[Root]:
    """
    Yield a root of each irreducible factor of a polynomial over ``lower.field``, the smallest factor first.

    Each comes after the extension of that field which it generates. With ``reduce``, a number field
    gets a small polynomial.

    EXAMPLES::

        sage: from sage_dl.algebra.fields.adjoining import Extension, adjoined_roots
        sage: K.<s> = QuadraticField(2); x = polygen(K)
        sage: [(upper.degree, root^4) for upper, root in adjoined_roots(Extension(QQ, K), x^4 - 4)]
        [(1, 4), (1, 4), (2, 4)]
    """
    if p.degree() < 1:
        return
    if p.degree() == 1:
        yield Extension.adjoin(p)
    elif lower.is_trivial or lower.is_absolute or is_finite(lower.field):
        for factor in sorted(irreducible_factors(p), key=lambda q: q.degree()):
            is_large = factor.degree() > 1 and is_number_field(lower.field)
            yield _in_number_field(factor.monic(), reduce) if is_large else Extension.adjoin(factor)
    else:
        yield from _by_primitive_element(lower, (p // p.gcd(p.derivative())).monic())


def _balancing_factor(square: Scalar) -> Scalar:
    """Return ``c`` in an absolute number field such that ``c^2 square`` is a small integer, with no factoring."""
    field = square.parent()
    order = pari([field.pari_polynomial("y"), _TRIAL_DIVISION_BOUND]).nfinit(4)
    element = square.__pari__("y")
    factor = order.nfbasistoalg(order.idealredmodpower(element, 2))
    element *= factor * factor
    basis = order.idealhnf(order.idealnumden(element)[1])
    # What is left has a denominator and is large by a unit, which a short vector for the weights |square|^(1/2) undoes.
    bits = 256 + 4 * int(element.lift().exponent().abs())
    weights = [abs(c).sqrt(precision=bits) for c in order.nfeltembed(element, precision=bits)]
    columns = [[w * c for w, c in zip(weights, order.nfeltembed(b, precision=bits))] for b in basis]
    rows = [[part(c) for c in row] for row in zip(*columns) for part in (pari.real, pari.imag)]
    short = pari.matrix(len(rows), len(columns), [c for row in rows for c in row]).qflll()[0]
    return field(factor * order.nfbasistoalg(basis * short))


def adjoined_square_root(lower: Extension, square: Scalar, reduce: bool = False) -> Root:
    field = lower.field
    is_large = reduce and square and is_number_field(field) and field is not QQ and field.is_absolute()
    factor = _balancing_factor(square) if is_large and field.degree() > 4 else field.one()
    p = polynomial_ring(field)([-square * factor * factor, 0, 1] if square else [0, 1])
    upper, root = next(adjoined_roots(lower, p, reduce))
    return upper, root * upper.embed(~factor)


def joined_field(first: Extension, second: Extension, reduce: bool = False) -> tuple[Extension, Extension]:
    """Return a smallest field that holds two extensions of one base, as an extension of each."""
    if first.is_trivial or second.is_trivial or first == second:
        return first.compositum(second)
    upper, image = next(adjoined_roots(first, first.embed_polynomial(minimal_polynomial(second)), reduce))
    return upper, Extension(second.field, upper.field, image)


def minimal_polynomial(extension: Extension) -> Polynomial:
    return polynomial_ring(extension.base)(list(extension.minimal_polynomial))


def splitting_field(lower: Extension, p: Polynomial, limit: int) -> Extension | None:
    """
    Return the extension of ``lower.field`` in which a squarefree polynomial splits.

    Over an infinite base, return ``None`` as soon as the degree over that must pass ``limit``.
    """
    tower = Extension.trivial(lower.field)
    while p.degree() > 1:
        whole = lower.then(tower)
        if whole.is_trivial or whole.is_absolute:
            factors = sorted((q for q in irreducible_factors(p) if q.degree() > 1), key=lambda q: q.degree())
            degree = lcm(*(q.degree() for q in factors))
            if is_finite(lower.base) or degree == 1:
                return tower if degree == 1 else Extension.of_degree(lower.field, degree)
            if whole.degree * degree > limit:
                return None
            p = prod(factors)
            upper, root = next(adjoined_roots(whole, factors[0], reduce=True))
        else:
            upper, root = next(adjoined_roots(whole, p))
            if whole.then(upper).degree > limit:
                return None
        tower, p = tower.then(upper), upper.embed_polynomial(p) // polynomial_ring(upper.field)([-root, 1])
    return tower


def galois_closure(extension: Extension, limit: int) -> Extension | None:
    """Return a Galois closure as an extension of ``extension.field``; ``None`` if its degree is above ``limit``."""
    if extension.degree <= 2:
        return Extension.trivial(extension.field)
    return splitting_field(extension, extension.embed_polynomial(minimal_polynomial(extension)), limit)


def reduced_field(field: Field) -> Field:
    """Return an absolute copy of a number field, with a small polynomial."""
    return _in_number_field(minimal_polynomial(Extension(QQ, field)), reduce=True)[0].field
