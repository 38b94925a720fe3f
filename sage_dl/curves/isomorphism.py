"""
Isomorphisms between genus 2 curves over their base field.

An isomorphism sends a chosen abscissa of one curve to some abscissa ``r`` of the other. With
both moved to infinity it is an affine map, and a translation-free normal form leaves only
a stretch. That the two normal forms differ by a stretch is a polynomial condition on ``r``,
so no root of either sextic is needed.
"""

from __future__ import annotations

from functools import reduce
from itertools import islice, product
from typing import Iterator

from sage.rings.algebraic_closure_finite_field import AlgebraicClosureFiniteField_generic

from ..algebra import forms
from ..algebra.core import compiled_arithmetic, conversions
from ..algebra.fields.exact import is_finite, polynomial_ring, roots, square_root
from ..algebra.polynomials import common_divisor
from ..runtime.types import Field, Form, Polynomial, Scalar
from .change_of_model import ChangeOfModel
from .model import Model

# A sextic and its derivative have at most 11 roots between them.
_ENOUGH_ABSCISSAS = 12


def _normal_form(F: Form, r: Scalar, characteristic: int) -> tuple[Form, Form]:
    """
    Move ``r`` to infinity and centre; return the monic sextic, and the substitution's matrix.

    Nothing is divided, so ``r`` may be an indeterminate. The matrix is invertible unless
    ``r`` is a root of ``F`` or, in characteristic 3, of its derivative.
    """
    one = r**0
    *lower, stretch = reversed(forms.translate(F, r))
    monic = [c * stretch ** (5 - i) for i, c in enumerate(lower)]
    if characteristic == 3:
        # No translation clears the term of degree 5, so clear that of degree 4.
        shift, trace = -monic[4] / 5, monic[5]
        monic = [c * trace ** (6 - i) for i, c in enumerate(monic)]
        stretch *= trace
    else:
        shift = -monic[5] / 6
    return forms.translate([*monic, one], shift), (r, r * shift + stretch, one, shift)


def _is_invertible(matrix: Form) -> bool:
    return bool(matrix[0] * matrix[3] != matrix[1] * matrix[2])


def _abscissas(field: Field) -> Iterator[Scalar]:
    digits = min(field.characteristic() or _ENOUGH_ABSCISSAS, _ENOUGH_ABSCISSAS)
    generator = field.gen(3) if isinstance(field, AlgebraicClosureFiniteField_generic) else field.gen()
    for a, b, c in islice(product(range(digits), repeat=3), _ENOUGH_ABSCISSAS):
        yield (a * generator + b) * generator + c


def _all_matrices(field: Field) -> Iterator[Form]:
    """Yield one matrix for each element of PGL2 of a finite field."""
    one, zero = field.one(), field.zero()
    yield from ((a, b, zero, one) for a, b in product(field, repeat=2) if a)
    yield from filter(_is_invertible, ((a, b, one, d) for a, b, d in product(field, repeat=3)))


def _variable(field: Field) -> Polynomial:
    core = compiled_arithmetic(field)
    return core.polynomial([0, 1]) if core else polynomial_ring(field).gen()


def _common_roots(field: Field, polynomials: list[Polynomial]) -> Form:
    core = compiled_arithmetic(field)
    if not core:
        return roots(common_divisor(polynomials))
    common = reduce(lambda p, q: p.gcd(q), reversed(polynomials))
    return core.scalars(roots(polynomial_ring(field)(list(core.elements(common.list())))))


def _matrices_to(field: Field, F: Form, target: Form) -> Iterator[Form]:
    """Yield the matrices that take ``F`` to the normal form ``target`` and infinity to a finite point."""
    x = _variable(field)
    generic, _ = _normal_form([x.parent()([c]) for c in F], x, field.characteristic())
    pivot = max(i for i in range(6) if target[i])
    # The coefficient of degree i has weight 6 - i under a stretch.
    conditions = [
        generic[i] ** (6 - pivot) * target[pivot] ** (6 - i) - generic[pivot] ** (6 - i) * target[i] ** (6 - pivot)
        for i in range(6)
    ]
    for r in _common_roots(field, conditions):
        yield from _stretches(field, F, r, target)


def _stretches(field: Field, F: Form, r: Scalar, target: Form) -> Iterator[Form]:
    """Yield the matrices that take ``F`` to the normal form ``target`` and infinity to ``r``."""
    normal, (a, b, c, d) = _normal_form(F, r, field.characteristic())
    if _is_invertible((a, b, c, d)):
        u = _variable(field)
        for stretch in _common_roots(field, [u ** (6 - i) * target[i] - normal[i] for i in range(6)]):
            yield a * stretch, b, c * stretch, d


def _candidates(field: Field, first: Form, second: Form) -> Iterator[ChangeOfModel]:
    """Yield distinct changes of abscissa, among them all that take ``first`` to a multiple of ``second``."""
    one, zero = field.one(), field.zero()
    inward, outward = conversions(compiled_arithmetic(field))
    first, second = inward(first), inward(second)
    for r in _abscissas(field):
        target, matrix = _normal_form(second, inward([r])[0], field.characteristic())
        if _is_invertible(matrix):
            back = ChangeOfModel(outward(matrix), one).inverse()
            for found in _matrices_to(field, first, target):
                yield ChangeOfModel(outward(found), one).then(back)
            invert = ChangeOfModel((zero, one, one, zero), one)
            for found in _stretches(field, first[::-1], 0 * first[0], target):
                yield invert.then(ChangeOfModel(outward(found), one)).then(back)
            return
    if not is_finite(field) or field.order() >= _ENOUGH_ABSCISSAS:
        raise NotImplementedError(f"isomorphisms over {field} are not built for this curve")
    yield from (ChangeOfModel(matrix, one) for matrix in _all_matrices(field))


def isomorphisms(first: Model, second: Model) -> Iterator[ChangeOfModel]:
    """
    Yield every isomorphism from ``first`` to ``second`` over their common base field, once.

    EXAMPLES::

        sage: from sage_dl.curves.isomorphism import isomorphisms
        sage: from sage_dl.curves.model import Model
        sage: x = polygen(GF(25))
        sage: model = Model.of(HyperellipticCurve(x^5 - x))
        sage: len(list(isomorphisms(model, model)))
        240
    """
    for candidate in _candidates(first.field, first.F, second.F):
        image = forms.substitute(first.F, candidate.matrix)
        ratio = forms.leading_coefficient(second.F) / forms.leading_coefficient(image)
        scale = square_root(ratio) if forms.scale(ratio, image) == second.F else None
        if scale is not None:
            yield ChangeOfModel(candidate.matrix, scale)
            yield ChangeOfModel(candidate.matrix, -scale)
