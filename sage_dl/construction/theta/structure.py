"""
Theta coordinates of level 2 on any surface, from the sixteen points that 2 kills.

Translation by such a point is a linear map of the Kummer coordinates. In theta coordinates, numbered 0 to 3, the
translation ``(s, t)`` takes ``x`` to the vector with entries ``(-1)^(i.t) x[i + s]``; the indices add as bit vectors.
"""

from __future__ import annotations

from functools import reduce
from itertools import combinations, product
from typing import Sequence

from ...algebra import forms
from ...algebra.fields.adjoining import adjoined_square_root, splitting_field
from ...algebra.fields.exact import is_finite, is_number_field, polynomial_ring
from ...algebra.fields.extension import Extension
from ...algebra.linear import null_space
from ...curves.model import is_squarefree_sextic
from ...runtime.types import Field, Form, Scalar
from ...surfaces.jacobian import Jacobian
from ...surfaces.points import Point
from ...surfaces.product import Product, Splitting
from ...surfaces.surface import Surface
from .. import kummer_coordinates
from .frames import apply, dual_basis

Matrix = Sequence[Form]
Translation = tuple[int, int]

LARGEST_DEGREE = 64


def _projective_map(field: Field, pairs: Sequence[tuple[Form, Form]]) -> Matrix | None:
    """Return the one invertible matrix, up to a scalar, that takes the first of each pair to the second."""
    quadruples = (list(zip(*four)) for four in combinations(pairs, 4))
    bases = ((dual_basis(us), us, vs) for us, vs in quadruples)
    to_first, _, images = next((basis for basis in bases if any(apply(basis[0], basis[1][0]))), (None, (), ()))
    if to_first is None:
        return None
    # In these two bases the matrix is diagonal. Most often one more pair gives it.
    to_second = dual_basis(images)
    moved = [(apply(to_first, u), apply(to_second, v)) for u, v in pairs]
    diagonals = [[b / a for a, b in zip(u, v)] for u, v in moved if all(u)][:1]
    if not diagonals:
        rows = (
            [u[k] * (v[j] if k == i else -v[i] if k == j else 0) for k in range(4)]
            for (u, v), (i, j) in product(moved, combinations(range(4), 2))
        )
        diagonals = list(map(list, null_space(field, list(rows), 4)))
    if len(diagonals) != 1 or not all(diagonals[0]):
        return None
    columns = list(zip(*map(forms.scale, diagonals[0], to_first)))
    flat = forms.monic([c for row in zip(*images) for c in apply(columns, row)])
    M, normalized = [tuple(flat[i : i + 4]) for i in range(0, 16, 4)], kummer_coordinates.normalized
    return M if all(normalized(apply(M, u)) == normalized(v) for u, v in pairs) else None


def _too_large(base: Field) -> ValueError:
    return ValueError(
        f"theta coordinates need an extension of {base} whose degree is above the limit of {LARGEST_DEGREE}; "
        "reduce the surface modulo a prime"
    )


def _two_torsion_field(surface: Surface) -> Extension:
    lower, polynomial = surface.branch_polynomial()
    upper = splitting_field(lower, polynomial, LARGEST_DEGREE)
    if upper is None:
        raise _too_large(surface.field)
    return lower.then(upper)


def _symplectic_basis(surface: Surface) -> list[Point]:
    """Return ``S1, S2, T1, T2``, where only ``S_i`` and ``T_i`` pair to -1. On a product they lie on factor ``i``."""
    nonzero = surface.two_torsion()
    if isinstance(surface, Product):
        (S1, T1, _), (S2, T2, _) = ([P for P in nonzero if not surface.splitting.components(P)[i]] for i in (1, 0))
        return [S1, S2, T1, T2]
    S1 = nonzero[0]
    T1 = next(P for P in nonzero if surface.pairing(S1, P, 2) != 1)
    S2, T2, _ = (P for P in nonzero if surface.pairing(S1, P, 2) == 1 == surface.pairing(T1, P, 2))
    return [S1, S2, T1, T2]


def theta_matrix(base: Surface) -> tuple[Extension, Matrix]:
    """
    Return a field, and the matrix over it that takes Kummer coordinates to theta coordinates.

    EXAMPLES:

    In these coordinates the points of order 2 are the null point with its entries permuted and their signs changed::

        sage: from sage_dl.construction.theta.structure import Jacobian, is_theta_matrix, theta_matrix
        sage: J = Jacobian.of(HyperellipticCurve(polygen(GF(17))^5 - polygen(GF(17))))
        sage: extension, rows = theta_matrix(J)
        sage: is_theta_matrix(J.over(extension), rows), is_theta_matrix(J, identity_matrix(GF(17), 4).rows())
        (True, False)

    ALGORITHM:

    The translations by a symplectic basis are scaled to involutions. The vector that ``T1`` and ``T2`` fix, and its
    images under ``S1`` and ``S2``, are the new basis.
    """
    if not is_finite(base.field) and not is_number_field(base.field):
        raise NotImplementedError(f"theta coordinates are found over finite fields and number fields, not {base.field}")
    lower = _two_torsion_field(base)
    surface, tower = base.over(lower), Extension.trivial(lower.field)
    nodes = [(P, surface.kummer(P)) for P in (None, *surface.two_torsion())]
    involutions: list[Matrix] = []
    for T in _symplectic_basis(surface):
        M = _projective_map(lower.field, [(k, surface.kummer(surface.add(P, T))) for P, k in nodes])
        assert M is not None
        square = tower.embed(apply(M[:1], [row[0] for row in M])[0])
        upper, root = adjoined_square_root(lower.then(tower), square, reduce=True)
        tower = tower.then(upper)
        if not is_finite(base.field) and lower.then(tower).degree > LARGEST_DEGREE:
            raise _too_large(base.field)
        involutions = [list(map(upper.embed_form, N)) for N in involutions]
        involutions.append([forms.scale(~root, tower.embed_form(row)) for row in M])
    S1, S2, T1, T2 = involutions
    (fixed,) = null_space(
        tower.field, [[c - (i == j) for j, c in enumerate(T[i])] for T in (T1, T2) for i in range(4)], 4
    )
    rows = dual_basis([fixed, apply(S1, fixed), apply(S2, fixed), apply(S2, apply(S1, fixed))])
    whole = lower.then(tower)
    return whole, rows if surface.over(tower) == base.over(whole) else with_factors_swapped(rows)


def with_factors_swapped(rows: Matrix) -> Matrix:
    """Return the matrix for the same Weil restriction, once its factors are listed in the other order."""
    return [(a, c, b, d) for a, b, c, d in rows]


def is_theta_matrix(surface: Surface, rows: Matrix) -> bool:
    """Say whether the points of order 2 go to the translates of the null point."""
    null, *nodes = (apply(rows, surface.kummer(P)) for P in (None, *surface.two_torsion()))
    translates = {kummer_coordinates.normalized(translated(null, *g)) for g in _NONZERO}
    return translates == set(map(kummer_coordinates.normalized, nodes))


def translated(x: Form, s: int, t: int) -> Form:
    return tuple([-x[i ^ s] if (i & t) in (1, 2) else x[i ^ s] for i in range(4)])


_NONZERO = [(s, t) for s in range(4) for t in range(4) if s or t]
_ODD = [(s, t) for s, t in _NONZERO if (s & t) in (1, 2)]


def _sum(g: Translation, h: Translation) -> Translation:
    return g[0] ^ h[0], g[1] ^ h[1]


def _as_jacobian(field: Field, null: Form) -> tuple[Surface, list[tuple[Point, Translation]]] | None:
    """The six tropes through the origin lie on a conic, where they are the Weierstrass points."""
    dropped = next(i for i, c in enumerate(null) if c)
    tropes, unit = [translated(null, *g) for g in _ODD], [field(i == dropped) for i in range(4)]

    def minor(*indices: int) -> Scalar:
        return apply(dual_basis([unit, *(tropes[i] for i in indices)])[:1], unit)[0]

    # The cross-ratios, each seen from a fifth point of the conic, put the first three at infinity, 0 and 1.
    lines: list[Form] = [(field.one(), field.zero()), (field.zero(), field.one())]
    for j in range(2, 6):
        m = 4 if j == 3 else 3
        lines.append((-minor(m, 1, j) * minor(m, 0, 2), minor(m, 0, j) * minor(m, 1, 2)))
    if not all(line[1] for line in lines[1:]):
        return None
    lines = list(map(forms.monic, lines))
    F = reduce(forms.multiply, lines)
    if not is_squarefree_sextic(polynomial_ring(field)(list(F))):
        return None
    no_b = (field.zero(),) * 4
    pairs = combinations(zip(lines, _ODD), 2)
    return Jacobian(field, F), [((forms.multiply(p, q), no_b), _sum(g, h)) for (p, g), (q, h) in pairs]


def _as_product(field: Field, null: Form) -> tuple[Surface, list[tuple[Point, Translation]]] | None:
    """Two lines through the origin hold four nodes each, whose cross-ratios give the factors in Legendre's form."""
    factors = []
    for g, h in combinations(_NONZERO, 2):
        columns = [null, *(translated(null, *k) for k in (g, h, _sum(g, h)))]
        found = null_space(field, list(zip(*columns)), 4)
        if h < _sum(g, h) and len(found) == 2:
            (p0, p1, _, _), (q0, q1, _, _) = found
            if not (p0 and p1 and q0 and q1) or p0 * q1 == p1 * q0:
                return None
            factors.append({(0, 0): None, g: field.zero(), h: field.one(), _sum(g, h): q0 * p1 / (q1 * p0)})
    if len(factors) != 2:
        return None
    splitting, zero = Splitting.of(Extension.trivial(field)), field.zero()
    legendre = [list(factor.values())[3] for factor in factors]
    surface = Product.from_factors(splitting, [(zero, e, -1 - e) for e in legendre])
    both = product(*([(g, None if x is None else (x, zero)) for g, x in factor.items()] for factor in factors))
    return surface, [(splitting.point([P, Q]), _sum(g, h)) for (g, P), (h, Q) in both]


def surface_with(field: Field, null: Form) -> tuple[Surface, Matrix]:
    """Return a surface with this theta null point, and its :func:`theta_matrix`."""
    found = _as_product(field, null) or _as_jacobian(field, null)
    if found is not None:
        surface, nodes = found
        M = _projective_map(field, [(surface.kummer(P), translated(null, *g)) for P, g in [(None, (0, 0)), *nodes]])
        if M is not None:
            return surface, M
    raise ValueError(f"{null} is the theta null point of no abelian surface: it is degenerate")
