"""The kernels at one vertex of a superspecial graph, each with the key of its quotient."""

from __future__ import annotations

from functools import cache, lru_cache, partial
from itertools import combinations, islice, product
from operator import mul
from typing import Callable, Hashable, NamedTuple, Sequence

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF

from ..algebra import forms
from ..algebra.fields.exact import roots
from ..algebra.fields.extension import Extension
from ..construction.superspecial import Moduli, cube_terms
from ..construction.theta.frames import apply
from ..construction.theta.structure import theta_matrix
from ..construction.walk import Scalars, product_of_lines
from ..curves import cubics
from ..runtime.types import Form, Polynomial
from ..search.finite_field.one_step import rational_kernels
from ..surfaces.jacobian import Jacobian
from ..surfaces.points import NonzeroPoint, Point
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface
from ..torsion.bases import DEFAULT_MAX_DEGREE, torsion_of
from ..torsion.kernel import Kernel
from ..torsion.planes import stable_planes
from ..torsion.scalar_torsion import ScalarTorsion


class Fan(NamedTuple):
    """Number ``i`` is ``kernel(i)``. Its key is ``None`` where no formula gives it."""

    keys: Sequence[Hashable]
    kernel: Callable[[int], Kernel]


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


def _richelot_kernel(domain: Jacobian, lines: Sequence[Form], index: int) -> Kernel:
    no_ordinate = (domain.field.zero(),) * 4
    generators = [(product_of_lines(lines[i], lines[j]), no_ordinate) for i, j in _splittings()[index][:2]]
    return Kernel(domain, Extension.trivial(domain.field), 2, generators)


def _branch_lines(domain: Jacobian, on: Scalars) -> list[Form]:
    """Return the six monic factors of ``F``, as Sage sorts them. After a Richelot step they cost three square roots."""
    one = domain.field.one()
    if domain.known_factors:
        lines = [on.outward(line) for G in domain.known_factors for line in on.lines(forms.monic(on.inward(G)))]
    else:
        lines = [(-root, one) for root in roots(domain.sextic)]
    return [*sorted(tuple(line) for line in lines if line[1]), *[(one, one - one)] * domain.is_quintic]


def _from_jacobian(domain: Jacobian, moduli: Moduli) -> Fan:
    lines = _branch_lines(domain, moduli.scalars)
    pairs = combinations(enumerate(map(moduli.inward, lines)), 2)
    quadratics = {(i, j): product_of_lines(first, second) for (i, first), (j, second) in pairs}
    splittings = ((quadratics[u], quadratics[v], quadratics[w]) for u, v, w in _splittings())
    keys = [moduli.of_richelot(*factors) or moduli.of_split(*factors) for factors in splittings]
    return Fan(keys, partial(_richelot_kernel, domain, lines))


@cache
def _product_planes() -> list[list[tuple[int, int]]]:
    """Return two pairs of points for each plane. Those of a factor are numbered 0 to 3, and add as bits."""
    planes = _planes(((0, 1, 0, 0), (1, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 0)))
    return [[(c + 2 * d, a + 2 * b) for a, b, c, d in plane] for plane in planes]


def _product_kernel(domain: Product, abscissae: Sequence[Form], index: int) -> Kernel:
    zero, plane = domain.field.zero(), _product_planes()[index]
    parts = ([(e[i - 1], zero) if i else None for e, i in zip(abscissae, pair)] for pair in plane)
    return Kernel(domain, Extension.trivial(domain.field), 2, [P for P in map(domain.splitting.point, parts) if P])


def _from_product(domain: Product, moduli: Moduli) -> Fan:
    abscissae = [roots(cubics.polynomial(cubic)) for cubic in domain.cubics]
    quick = list(map(moduli.inward, abscissae))
    j_invariants = [[moduli.j_of_quotient(*e[i:], *e[:i]) for i in range(3)] for e in quick]

    def key(plane: list[tuple[int, int]]) -> Hashable:
        on_factors = [(u, v, u ^ v) for u, v in zip(*plane)]
        if all(on_factors[0]):
            return moduli.of_gluing(*([e[i - 1] for i in order] for e, order in zip(quick, on_factors)))
        return frozenset(j[max(order) - 1] for j, order in zip(j_invariants, on_factors))

    return Fan(list(map(key, _product_planes())), partial(_product_kernel, domain, abscissae))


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


def _of_order_three(domain: Surface, s: int, moduli: Moduli) -> Fan:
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
    planes = _planes_modulo_three(tuple(tuple(map(int, row)) for row in space.gram_matrix()))

    def key(plane: list[int]) -> Hashable:
        parts = list(filter(None, (zero, *(terms[i] for i in plane))))
        total = [a + b + c + d + e for a, b, c, d, e in zip(*parts)] if len(parts) == 5 else []
        # The sum is the null point times a scalar, which is zero for a few kernels.
        return moduli.of_null_point(total) if any(total) else None

    def kernel(index: int) -> Kernel:
        generators = [points[i] for i in planes[index][:2]]
        if twist is None:
            return Kernel(domain, Extension.trivial(domain.field), 3, generators)
        embedded = (tuple(map(twist.extension.embed_form, P)) for P in generators)
        return Kernel(domain, twist.extension, 3, [domain.twisted_point(~twist.root, P) for P in embedded])

    return Fan(list(map(key, planes)), kernel)


def fan_of(surface: Surface, ell: int, chi: Polynomial, moduli: Moduli) -> Fan:
    """Return every kernel ``(Z/ell)^2`` of a Jacobian or a plain product, whose Frobenius ``chi`` says is a scalar."""
    if ell == 2 and isinstance(surface, Product):
        return _from_product(surface, moduli)
    if ell == 2:
        return _from_jacobian(Jacobian.of(surface), moduli)
    if ell == 3:
        return _of_order_three(surface, -int(chi[3]) // 4, moduli)
    kernels = rational_kernels(torsion_of(surface, ell, chi), DEFAULT_MAX_DEGREE)
    return Fan([None] * len(kernels), kernels.__getitem__)
