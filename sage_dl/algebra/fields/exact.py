"""Exact fields, and canonical roots in them."""

from __future__ import annotations

from functools import lru_cache
from itertools import count
from typing import Any, Iterator

from sage.matrix.special import block_matrix
from sage.rings.finite_rings.element_pari_ffelt import FiniteFieldElement_pari_ffelt
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.finite_field_givaro import FiniteField_givaro
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...runtime.factoring import trial_division
from ...runtime.randomness import reproducible
from ...runtime.types import Field, Polynomial, Ring, Scalar
from ..to_pari import pari_polynomial, to_pari
from .proved_factors import proved_factors


def exact_field(ring: Ring) -> Field:
    """Return the field that ``ring`` stands for: itself, Q for Z, or GF(p) for Z/p."""
    if isinstance(ring, FiniteField) or ring is QQ:
        return ring
    if ring is ZZ:
        return QQ
    if not ring.is_exact():
        raise TypeError(
            f"{ring} is not an exact field; work over a finite field, Q, a number field or a rational function field"
        )
    if not ring.is_field():
        way_out = "; pass to its fraction_field()" if ring.is_integral_domain() else ""
        raise TypeError(f"{ring} is not a field{way_out}")
    return GF(ring.order()) if isinstance(ring, IntegerModRing_generic) else ring


def is_finite(field: Field) -> bool:
    return isinstance(field, FiniteField)


def is_number_field(field: Field) -> bool:
    """Say whether ``field`` is Q or one of Sage's number fields; a quotient of a polynomial ring is not."""
    return isinstance(field, NumberField)


def distinct_elements(field: Field) -> Iterator[Scalar]:
    """Yield small elements, without end if the field is infinite."""
    if is_finite(field):
        return map(field.from_integer if field.degree() > 1 else field, range(field.order()))
    return (field.gen() ** index if field.characteristic() else field(index) for index in count(1))


@lru_cache(maxsize=256)
def _ring(field: Field, identity: int, name: str) -> Ring:
    # Sage holds its rings weakly, and would make this one again after every collection.
    return PolynomialRing(field, name)


def polynomial_ring(field: Field, name: str = "x") -> Ring:
    """Return ``field[x]``, the ring of all internal polynomials."""
    return _ring(field, id(field), name)


def sort_key(element: Scalar) -> Any:
    """Return a key that orders a field's elements alike in every run."""
    field = element.parent()
    if isinstance(element, FiniteFieldElement_pari_ffelt):
        return list(map(int, to_pari(element).getattr("pol").Vecrev())) if element else []
    if isinstance(field, FiniteField_givaro) and field.degree() > 1:
        return ZZ(element.to_integer()).digits(field.characteristic())
    if is_finite(field):
        return [int(c) for c in element.polynomial().list()] if field.degree() > 1 else int(element)
    return -element if field is QQ else str(element)


def _is_above_rationals(field: Field) -> bool:
    return is_number_field(field) and field.absolute_degree() > 1


def roots(polynomial: Polynomial) -> list[Scalar]:
    """Return the distinct roots in the base field, in a fixed order."""
    if polynomial.degree() < 1:
        return []
    if polynomial.degree() == 1:
        return [-polynomial[0] / polynomial[1]]
    field = polynomial.base_ring()
    with reproducible():
        if is_finite(field) and field.degree() > 1:
            # Sage would factor the whole polynomial, which takes four times as long.
            return sorted(map(field, pari_polynomial(polynomial).polrootsmod()), key=sort_key)
        if _is_above_rationals(field):
            return sorted((-p[0] for p in proved_factors(polynomial, only_linear=True)), key=sort_key)
        return sorted(polynomial.roots(multiplicities=False), key=sort_key)


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Return the distinct monic irreducible factors, in Sage's order."""
    field = polynomial.base_ring()
    with reproducible():
        if _is_above_rationals(field):
            return proved_factors(polynomial)
        if not is_finite(field) or field.degree() == 1:
            return [factor for factor, _ in polynomial.factor()]
        factors = [polynomial.parent()(list(map(field, p.Vecrev()))) for p in pari_polynomial(polynomial).factor()[0]]
    return sorted((factor.monic() for factor in factors), key=lambda factor: (factor.degree(), factor))


@lru_cache(maxsize=16)
def with_plain_name(field: Field) -> Field:
    """
    Return a copy of a finite field on which those of Sage's own methods work that call PARI.

    ``copy(c.polynomial())`` carries an element there, and back. Other fields are returned as they are.
    """
    if not is_finite(field) or field.degree() == 1:
        return field
    return GF((field.characteristic(), field.degree()), "a", modulus=field.modulus(), proof=False)


def _square_root_by_norm(element: Scalar) -> Scalar | None:
    """Find a square root in ``k[z]/(m)`` by Trager's method, which factors over ``k`` alone."""
    field = element.parent()
    shifts = (field.gen() * field.base_ring().gen() ** i * (1 if field.characteristic() else i) for i in count(1))
    for shift in shifts:
        # The characteristic polynomial over k of shift + sqrt(element).
        norm = block_matrix([[shift.matrix(), element.matrix()], [1, shift.matrix()]]).charpoly()
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    (factor, _), *others = norm.factor()
    if not others:
        return None
    x = polynomial_ring(field).gen()
    line = factor(x + shift) % (x * x - element)
    return line[0] / line[1]


def square_root(element: Scalar) -> Scalar | None:
    """
    Return a square root that is the same in every run, or ``None`` if there is none.

    EXAMPLES::

        sage: from sage_dl.algebra.fields.exact import square_root
        sage: square_root(GF(7)(2)), square_root(GF(7)(3)), square_root(9/4)
        (3, None, 3/2)
    """
    if not element or element.is_one():
        return element
    if isinstance(element, FiniteFieldElement_pari_ffelt):
        # Sage would factor a polynomial, which takes twenty times as long or more.
        if not element.is_square():
            return None
        with reproducible():
            root = element.parent()(to_pari(element).sqrt())
        return min(root, -root, key=sort_key)
    if isinstance(element.parent(), FiniteField_givaro):
        # A table has the root, so nothing is drawn at random.
        return min(element.sqrt(), -element.sqrt(), key=sort_key) if element.is_square() else None
    if _is_above_rationals(element.parent()):
        return next(iter(roots(polynomial_ring(element.parent())([-element, 0, 1]))), None)
    with reproducible():
        try:
            root = element.parent()(element.sqrt()) if element.is_square() else None
        except NotImplementedError:
            root = _square_root_by_norm(element)
    return None if root is None else min(root, -root, key=sort_key)


def small_radicand(element: Scalar) -> tuple[Scalar, Scalar]:
    """Return ``(d, c)`` with ``element = d * c^2``; over Q, ``d`` loses the squares that are cheap to find."""
    if element.parent() is not QQ:
        return element, element.parent().one()
    integer = element.numerator() * element.denominator()
    radicand = QQ(integer.sign())
    for factor in trial_division(integer):
        if integer.valuation(factor) % 2:
            radicand *= factor
    return radicand, (element / radicand).sqrt()
