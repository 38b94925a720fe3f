"""
The walk on a superspecial graph, whose Frobenius is an integer.

There every homomorphism is rational, so invariants alone tell where an edge ends, and its map can wait.
"""

from __future__ import annotations

from functools import cache, lru_cache, partial
from itertools import combinations, islice, product
from operator import mul
from typing import Callable, Hashable, Iterator, Sequence

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF

from ..algebra import forms
from ..algebra.fields.exact import roots
from ..algebra.fields.extension import Extension
from ..construction.superspecial import Moduli, cube_terms
from ..construction.theta.frames import apply
from ..construction.theta.structure import theta_matrix
from ..curves import cubics
from ..morphisms.isogeny import DLIsogeny
from ..runtime.types import Form, Polynomial
from ..search.finite_field.one_step import rational_kernels
from ..steps.changes import isomorphisms
from ..steps.models import in_model
from ..steps.routes import steps_by
from ..steps.step import Step, joined
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import NonzeroPoint, Point
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface
from ..torsion.bases import DEFAULT_MAX_DEGREE, torsion_of
from ..torsion.kernel import Kernel
from ..torsion.planes import stable_planes
from ..torsion.scalar_torsion import ScalarTorsion, scalar_of
from .pending import PendingIsogeny
from .walk import Closure

#: A prime, the key of the quotient if a formula gives it, and what makes the kernel.
Proposal = tuple[int, Hashable, Callable[[], Kernel]]


@lru_cache(maxsize=2)
def _planes(gram: tuple[tuple[int, ...], ...]) -> list[list[list[int]]]:
    """Return the bases of the 15 isotropic planes modulo 2, in the order in which ``isogenies`` lists them."""
    form = matrix(GF(2), gram)
    return [[list(map(int, row)) for row in plane] for plane, _ in stable_planes(form**0, form)]


@cache
def _splittings() -> list[list[tuple[int, int]]]:
    """Return the planes as three pairs of roots, where the basis is the first root paired with the next four."""

    def pair(row: list[int]) -> set[int]:
        even = {i for i, c in enumerate([sum(row) % 2, *row]) if c}
        return even if len(even) == 2 else set(range(6)) - even

    bases = (list(map(pair, plane)) for plane in _planes(tuple(tuple(int(i != j) for j in range(4)) for i in range(4))))
    return [[(min(part), max(part)) for part in (u, v, set(range(6)) - u - v)] for u, v in bases]


def _richelot_kernel(domain: Jacobian, lines: Sequence[Form], splitting: list[tuple[int, int]]) -> Kernel:
    generators = [(forms.multiply(lines[i], lines[j]), (domain.field.zero(),) * 4) for i, j in splitting[:2]]
    return Kernel(domain, Extension.trivial(domain.field), 2, generators)


def _from_jacobian(domain: Jacobian, moduli: Moduli) -> Iterator[Proposal]:
    lines = domain.branch_lines()
    pairs = combinations(enumerate(map(moduli.inward, lines)), 2)
    quadratics = {(i, j): (a * c, a * d + b * c, b * d) for (i, (a, b)), (j, (c, d)) in pairs}
    for splitting in _splittings():
        u, v, w = splitting
        key = moduli.of_richelot(quadratics[u], quadratics[v], quadratics[w])
        if key is None:
            key = moduli.of_split(*(forms.multiply(lines[i], lines[j]) for i, j in splitting))
        yield 2, key, partial(_richelot_kernel, domain, lines, splitting)


def _product_kernel(domain: Product, abscissae: Sequence[Form], indices: Sequence[Sequence[int]]) -> Kernel:
    parts = ([(e[i - 1], domain.field.zero()) if i else None for e, i in zip(abscissae, pair)] for pair in indices)
    return Kernel(domain, Extension.trivial(domain.field), 2, [P for P in map(domain.splitting.point, parts) if P])


def _from_product(domain: Product, moduli: Moduli) -> Iterator[Proposal]:
    """The points of order 2 on a factor are numbered 1 to 3, and add as bits. The second factor's come first."""
    abscissae = [roots(cubics.polynomial(cubic)) for cubic in domain.cubics]
    quick = list(map(moduli.inward, abscissae))
    j_invariants = [[moduli.j_of_quotient(*e[i:], *e[:i]) for i in range(3)] for e in quick]
    for plane in _planes(((0, 1, 0, 0), (1, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 0))):
        indices = [(c + 2 * d, a + 2 * b) for a, b, c, d in plane]
        on_factors = [(u, v, u ^ v) for u, v in zip(*indices)]
        key: Hashable
        if all(on_factors[0]):
            key = moduli.of_gluing(*([e[i - 1] for i in order] for e, order in zip(quick, on_factors)))
        else:
            key = frozenset(j[max(order) - 1] for j, order in zip(j_invariants, on_factors))
        yield 2, key, partial(_product_kernel, domain, abscissae, indices)


@cache
def _lines_modulo_three() -> dict[tuple[int, ...], int]:
    """Number the 40 lines by their vectors that end in 1 and zeros, and give each opposite the same number."""
    vectors = [(*head, 1, *[0] * (3 - i)) for i in range(4) for head in product(range(3), repeat=i)]
    return {tuple(sign * c % 3 for c in v): number for sign in (1, -1) for number, v in enumerate(vectors)}


@lru_cache(maxsize=1024)
def _planes_modulo_three(gram: tuple[tuple[int, ...], ...]) -> list[list[int]]:
    """Return the four lines of each of the 40 isotropic planes."""
    numbers, planes = _lines_modulo_three(), []
    vectors = list(numbers)[:40]
    partners = [[sum(map(mul, row, v)) for row in gram] for v in vectors]
    for (i, u), (j, v) in combinations(enumerate(vectors), 2):
        if sum(map(mul, u, partners[j])) % 3 == 0:
            others = [numbers[tuple((a + sign * b) % 3 for a, b in zip(u, v))] for sign in (1, -1)]
            planes += [[i, j, *others]] * (j < min(others))
    return planes


def _kernel_of_order_nine(domain: Surface, twist: Splitting | None, generators: Sequence[NonzeroPoint]) -> Kernel:
    if twist is None:
        return Kernel(domain, Extension.trivial(domain.field), 3, generators)
    extension, root = twist
    return Kernel(
        domain, extension, 3, [domain.twisted_point(~root, tuple(map(extension.embed_form, P))) for P in generators]
    )


def _of_order_three(domain: Surface, s: int, moduli: Moduli) -> Iterator[Proposal]:
    """Where Frobenius ``s`` negates the 3-torsion, work on the quadratic twist, which has the same keys."""
    twist = None if s % 3 == 1 else Splitting.of(Extension.of_degree(domain.field, 2))
    surface = domain if twist is None else domain.twisted(twist.extension.descend(twist.root**2))
    space = ScalarTorsion(surface, -s if twist else s, 3).whole_space(1)
    # Each line's vector is an earlier line's, or its opposite, or zero, plus a vector of the basis.
    points: list[NonzeroPoint] = []
    at: dict[tuple[int, ...], Point] = {(0, 0, 0, 0): None}
    for v in islice(_lines_modulo_three(), 40):
        last = max(i for i in range(4) if v[i])
        P = surface.add(at[(*v[:last], *[0] * (4 - last))], space.generators[last])
        at[v], at[tuple(-c % 3 for c in v)] = P, surface.negate(P)
        points.append(P or ())
    _, rows = theta_matrix(surface)
    null, *thetas = (moduli.inward(apply(rows, surface.kummer(P))) for P in (None, *points))
    zero, *terms = cube_terms(null, thetas)
    for plane in _planes_modulo_three(tuple(tuple(map(int, row)) for row in space.gram_matrix())):
        parts = list(filter(None, (zero, *(terms[i] for i in plane))))
        total = [a + b + c + d + e for a, b, c, d, e in zip(*parts)] if len(parts) == 5 else []
        kernel = partial(_kernel_of_order_nine, domain, twist, [points[i] for i in plane[:2]])
        # The sum is the null point times a scalar, which is zero for a few kernels.
        yield 3, moduli.of_null_point(total) if any(total) else None, kernel


class SuperspecialClosure(Closure):
    """The walk that keeps every kernel ``(Z/ell)^2``, from a surface whose Frobenius polynomial ``chi`` is scalar."""

    def __init__(self, start: Surface, limit: int, chi: Polynomial, model: str) -> None:
        super().__init__(start, limit, every_kernel=True)
        self._chi, self._model, self._moduli = chi, model, Moduli(start.field)
        self._numbers = {self._moduli.of(start): 0}

    def proposals(self, surface: Surface, ells: Sequence[int]) -> Iterator[Proposal]:
        for ell in ells:
            if ell == 3:
                yield from _of_order_three(surface, scalar_of(self._chi) or 0, self._moduli)
            elif ell > 3:
                kernels = rational_kernels(torsion_of(surface, ell, self._chi), DEFAULT_MAX_DEGREE)
                yield from ((ell, None, partial(kernels.__getitem__, i)) for i in range(len(kernels)))
            elif isinstance(surface, Product):
                yield from _from_product(surface, self._moduli)
            else:
                yield from _from_jacobian(Jacobian.of(surface), self._moduli)

    def _steps(self, way: Sequence[Step], kernel: Callable[[], Kernel], target: Surface) -> list[Step]:
        steps = in_model(steps_by(kernel()), self._model)
        return joined(way, steps, [next(isomorphisms(steps[-1].codomain, target))])

    def _land(self, source: int, way: list[Step], found: Proposal) -> tuple[int, DLIsogeny] | None:
        (ell, key, kernel), steps = found, None
        if key is None:
            steps = steps_by(kernel())
            key = self._moduli.of(steps[-1].codomain)
        number = self._numbers.get(key)
        if number is not None:
            make = partial(self._steps, way, kernel, self.surfaces[number])
        elif len(self.surfaces) == self._limit:
            return None
        else:
            steps = in_model(steps or steps_by(kernel()), self._model)
            number = self._numbers[key] = len(self.surfaces)
            self.surfaces.append(steps[-1].codomain)
            self.surfaces[-1].known_frobenius = self._chi
            make = partial(joined, way, steps)
        return number, PendingIsogeny.between(self.surfaces[source], self.surfaces[number], ell, make)
