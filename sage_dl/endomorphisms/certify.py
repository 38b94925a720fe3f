"""From the tangent matrices of a map and of its dual to proved steps, or to a proof that there is no such map."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from math import isqrt
from typing import Iterator, Sequence

from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ

from ..algebra import forms
from ..algebra.fields.adjoining import adjoined_roots
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..construction.tangent.curve_map import CurveMap
from ..construction.tangent.reconstruction import reconstructions, residues
from ..construction.tangent.series import NoSuchMap, forms_modulo
from ..runtime.randomness import reproducible
from ..runtime.types import Field, Form, PariObject, SageMatrix, Scalar
from ..steps.certified import Block, CertifiedStep, Curves, Formulas, blocks
from ..steps.changes import CurveChange, isomorphisms
from ..steps.descent import normalizing_change
from ..steps.matrix import MultiplicationStep
from ..steps.step import Step
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .tangents import Tangents

#: The limit on the size of a map times the degree of the field of its forms. The work grows as the square of that.
LARGEST_CERTIFICATE = 3000
_PRIMES_TO_REFUTE = 4


class TooLarge(NotImplementedError):
    """A map seems to exist, but its certificate is out of reach. The message is a clause that says why."""


def _rows(M: SageMatrix, extension: Extension) -> Rows:
    return [extension.embed_form(tuple(row)) for row in M.rows()]


def _with_factors(ends: Sequence[Surface]) -> tuple[Extension, list[Scalar]]:
    """Return a field that holds the factors of the Weil restrictions among the ends, and their roots there."""
    extension = Extension.trivial(ends[0].field)
    roots: list[Scalar] = []
    for end in ends:
        upper, root = Extension.trivial(extension.field), None
        if isinstance(end, Product) and end.radicand is not None:
            equation = polynomial_ring(extension.field)([-extension.embed(end.radicand), 0, 1])
            upper, root = next(adjoined_roots(extension, equation, reduce=True))
        extension, roots = extension.then(upper), [*(r and upper.embed(r) for r in roots), root]
    return extension, roots


@lru_cache(maxsize=32)
def _weierstrass_point(field: Field, F: Form) -> tuple[Extension, Scalar | None]:
    """Return a least extension with a root of the form, and that root; ``None`` is infinity."""
    same = Extension.trivial(field)
    return next(adjoined_roots(same, polynomial_ring(field)(list(F)), reduce=True)) if F[-1] else (same, None)


def _sized_blocks(
    ends: Sequence[Surface], tangents: Tangents, extension: Extension, roots: Form
) -> Iterator[tuple[Block, int]]:
    """Yield each block with its size, the trace of its composite with its dual."""
    source, target = (Curves(end.over(extension), root) for end, root in zip(ends, roots))
    duals, width = list(blocks(target, source, _rows(tangents.backward, extension))), len(source.places)
    for index, block in enumerate(blocks(source, target, _rows(tangents.forward, extension))):
        dual = duals[index % width * len(target.places) + index // width]
        size = sum(c * dual.pull_backs[j][i] for i, row in enumerate(block.pull_backs) for j, c in enumerate(row))
        if size not in ZZ or ZZ(size) < 0 or bool(size) != any(map(any, block.pull_backs)):
            raise NoSuchMap
        yield block, int(ZZ(size))


def _entries(block: Block) -> list[Scalar]:
    return [c for row in block.pull_backs for c in row]


def _forms_at_prime(block: Block, size: int, values: Form) -> list[PariObject]:
    """Return the forms, one after another, from the residues of the block and of a root, if that is finite."""
    rest = iter(values)
    F, f, *pull_backs = ([next(rest) for _ in form] for form in (block.F, block.f, *block.pull_backs))
    if not any(map(any, pull_backs)):
        raise forms.SpecialPosition("the map is inseparable")
    return [c for k in forms_modulo(F, f, pull_backs, size, next(rest, None)) for c in k]


def _check_modulo_a_prime(block: Block, size: int) -> None:
    """Raise ``NoSuchMap`` if one prime proves that. The curve needs a Weierstrass point only there."""

    def with_roots() -> Iterator[Form]:
        for _, images in residues(block.F[0].parent(), _entries(block), (block.F, block.f)):
            values = list(images[0])
            with reproducible():
                roots = list(pari.Polrev(values[: len(block.F)]).polrootsmod())
            if roots or not block.F[-1]:
                yield values + roots[: bool(block.F[-1])]

    # An isomorphism that takes the Weierstrass point to infinity is in special position at every prime.
    for values in islice(with_roots(), _PRIMES_TO_REFUTE):
        with suppress(forms.SpecialPosition):
            _forms_at_prime(block, size, values)
            return


def is_refuted(domain: Surface, codomain: Surface, tangents: Tangents) -> bool:
    """Say whether it is proved that no homomorphism has these tangent matrices. If not, one all but surely has."""
    ends = domain, codomain
    try:
        for block, size in _sized_blocks(ends, tangents, *_with_factors(ends)):
            if size:
                _check_modulo_a_prime(block, size)
    except NoSuchMap:
        return True
    return False


@lru_cache(maxsize=64)
def _proved_forms(field: Field, block: Block, size: int, w: Scalar | None) -> list[Form]:
    """The walk of a class meets each map from both ends, so the forms are remembered."""
    elements, previous = _entries(block) + [w] * (w is not None), None
    for found in reconstructions(field, elements, partial(_forms_at_prime, block, size), (block.F, block.f)):
        k: list[Form] = [tuple(found[start : start + size + 1]) for start in range(0, len(found), size + 1)]
        if CurveMap(*block, k).is_certified():
            return k
        if k == previous:
            break
        previous = k
    raise ArithmeticError("the forms of a map are settled, but fail their identities; please report this input")


def _up_to_sign(block: Block) -> Block:
    """A map and its opposite have the same forms, and the same certificate."""
    rows = tuple(map(tuple, block.pull_backs)), tuple(map(forms.negate, block.pull_backs))
    return Block(tuple(block.F), tuple(block.f), min(rows, key=str))


def _formulas(ends: Sequence[Surface], tangents: Tangents) -> Formulas:
    extension, roots = _with_factors(ends)
    w = None
    if isinstance(ends[0], Jacobian):
        upper, w = _weierstrass_point(extension.field, tuple(extension.embed_form(ends[0].F)))
        extension, roots = extension.then(upper), [root and upper.embed(root) for root in roots]
    sized = list(_sized_blocks(ends, tangents, extension, roots))
    size, degree = max(size for _, size in sized), int(extension.field.absolute_degree())
    if size * degree > LARGEST_CERTIFICATE:
        raise TooLarge(f"a map of size {size} has its formulas over a field of degree {degree}, which is too large")
    found = [_proved_forms(extension.field, _up_to_sign(block), size, w) if size else None for block, size in sized]
    formulas = Formulas(ends, _rows(tangents.forward, Extension.trivial(ends[0].field)), extension, roots, found)
    formulas.is_certified = True
    return formulas


def _multiple_of_isomorphism(domain: Surface, codomain: Surface, tangents: Tangents) -> list[Step] | None:
    """Return the steps of a multiple of an isomorphism of polarized surfaces; the identities exclude two of those."""
    level = tangents.backward * tangents.forward
    if not (level.is_scalar() and level[0, 0] in ZZ and ZZ(level[0, 0]) > 0 and ZZ(level[0, 0]).is_square()):
        return None
    n = isqrt(ZZ(level[0, 0]))
    rows = [tuple(row) for row in (tangents.forward / n).rows()]
    if isinstance(domain, Jacobian) and isinstance(codomain, Jacobian):
        changes: Iterator[Step] = iter([CurveChange(domain, codomain, normalizing_change(rows).inverse())])
    else:
        changes = isomorphisms(domain, codomain)
    for change in changes:
        if list(map(tuple, change.differentials())) == rows and change.formula_fault() is None:
            return [change] + [MultiplicationStep(codomain, n)] * (n > 1)
    return None


def certified(domain: Surface, codomain: Surface, tangents: Tangents) -> list[Step]:
    """
    Return the proved steps of the nonzero map with these tangent matrices, or raise ``NoSuchMap`` or ``TooLarge``.

    EXAMPLES::

        sage: from sage_dl.endomorphisms.certify import Jacobian, Tangents, certified
        sage: J = Jacobian.of(HyperellipticCurve(QQ["x"]([1, -4, 2, -2, 1, 2, 1])))
        sage: M = matrix(QQ, [[1, -1], [-1, 0]])
        sage: [step] = certified(J, J, Tangents(M, M))
        sage: step.degree, step.forward.size, step.fault()
        (1, 3, None)
    """
    steps = _multiple_of_isomorphism(domain, codomain, tangents)
    if steps is not None:
        return steps
    if is_refuted(domain, codomain, tangents) or tangents.degree not in ZZ:
        raise NoSuchMap
    forward = _formulas((domain, codomain), tangents)
    is_symmetric = domain is codomain and tangents.forward == tangents.backward
    backward = forward if is_symmetric else _formulas((codomain, domain), tangents.dual())
    step = CertifiedStep(forward, backward, int(ZZ(tangents.degree)))
    fault = step.formula_fault()
    assert fault is None, fault
    return [step]
