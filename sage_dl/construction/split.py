"""Quotients that are products of elliptic curves: the conic is a pair of lines."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple, Sequence

from ..algebra import forms
from ..algebra.fields.extension import Extension
from ..algebra.linear import combine, null_space, pivot, relations
from ..algebra.polynomials import monic_square_root, product_residues, wronskian
from ..curves import cubics
from ..curves.model import Model
from ..runtime.types import Field, Form, Polynomial, Stored
from ..surfaces.product import Splitting
from .dolgachev_lehavi.conic import TernaryForm, gram_matrix


class Cover(NamedTuple):
    """
    A map of degree ``ell`` from ``y^2 = sextic`` to ``Y^2 = X^3 + a2 X^2 + a4 X + a6``.

    Here ``X = numerator / denominator`` and ``cubic = (a6, a4, a2)``. The pull-back of
    ``dX/Y`` is ``dx/y`` times the linear form ``differential``, and that fixes ``Y``.
    """

    sextic: Polynomial
    ell: int
    numerator: Polynomial
    denominator: Polynomial
    cubic: Form
    differential: Form

    @property
    def ordinate(self) -> Polynomial:
        """The form of degree ``2 ell - 3`` with ``Y = y * ordinate / denominator^2``."""
        return wronskian(self.numerator, self.denominator) // self.numerator.parent()(list(self.differential))


class SplitQuotient:
    """An isogeny onto a product of elliptic curves: two covers over ``extension``, of degree 1 or 2."""

    def __init__(self, domain: Model, ell: int, extension: Extension, covers: Sequence[Cover]) -> None:
        self.domain = domain
        self.ell = ell
        self.extension = extension
        self.covers = tuple(covers)
        self.splitting = Splitting.of(extension)

    def stored(self) -> Stored:
        covers = [(c.numerator.list(), c.denominator.list(), c.cubic, c.differential) for c in self.covers]
        return self.extension.stored(), covers

    @classmethod
    def restore(cls, domain: Model, ell: int, stored: Stored) -> SplitQuotient:
        extension = Extension(*stored[0])
        sextic = domain.over(extension).sextic
        ring = sextic.parent()
        return cls(domain, ell, extension, [Cover(sextic, ell, ring(N), ring(d), *rest) for N, d, *rest in stored[1]])

    def _descend(self, polynomial: Polynomial) -> list[Polynomial]:
        """Return the coordinates over the base field of a polynomial over the covers' field."""
        parts = zip(*map(self.extension.coordinates, polynomial.list()))
        return [self.domain.sextic.parent()(list(part)) for part in parts]

    @cached_property
    def hyperplane(self) -> Polynomial:
        """The form ``Phi_3 = F g^2``, which is the product of the denominators."""
        first, second = self.covers
        product = self._descend((first.denominator * second.denominator).monic())[0]
        return product * self.domain.sextic.leading_coefficient()

    @property
    def space(self) -> list[Polynomial]:
        """Polynomials that span the forms that vanish on the centre."""
        first, second = ((cover.numerator, cover.denominator) for cover in self.covers)
        return [part for p in first for q in second for part in self._descend(p * q)]


def _lines(field: Field, conic: TernaryForm) -> tuple[Extension, list[Form]] | None:
    """Return the two lines of a singular conic, and the field that they need."""
    gram = gram_matrix(conic)
    vertices = null_space(field, gram, 3)
    if len(vertices) != 1:
        return None
    vertex = vertices[0]
    k = pivot(vertex)
    i, j = (index for index in range(3) if index != k)
    discriminant = gram[i][j] ** 2 - gram[i][i] * gram[j][j]
    extension, root = Extension.with_square_root(discriminant)
    a, b, c, vi, vj, vk = extension.embed_form([gram[i][i], gram[i][j], gram[j][j], vertex[i], vertex[j], vertex[k]])
    # Factor the conic on the line V_k = 0, then join each of its two points to the vertex.
    factors = [(a, b + root), (a, b - root)] if a else [(b + b, c), (a, b)]
    lines = [{i: u, j: v, k: -(u * vi + v * vj) / vk} for u, v in factors]
    return extension, [[line[index] for index in range(3)] for line in lines]


def _cover(sextic: Polynomial, ell: int, line: Polynomial, hyperplane: Polynomial) -> Cover | None:
    """Return the cover whose abscissa is ``line / hyperplane``, up to an affine change."""
    common = line.gcd(hyperplane)
    N, d = line // common, (hyperplane // common).monic()
    if max(N.degree(), d.degree()) != ell:
        return None
    N -= d * N[d.degree()]
    monomials = [(0,) * r + (1,) * (4 - r) for r in range(4)]
    found = relations(sextic.base_ring(), product_residues([N, d], ell, sextic, monomials))
    if len(found) != 1 or not found[0][3]:
        return None
    c0, c1, c2, _ = found[0]
    # This is the twist times the square of the differential's linear form.
    square = sextic * wronskian(N, d) ** 2 // (d * cubics.at_fraction((c0, c1, c2), N, d))
    differential = monic_square_root(square)
    if differential is None or differential.degree() > 1:
        return None
    s = square.leading_coefficient()
    return Cover(sextic, ell, N * s, d, (c0 * s**3, c1 * s * s, c2 * s), forms.form_of(differential, 1))


def split_candidate(
    domain: Model, ell: int, plane: Sequence[Polynomial], hyperplane: Polynomial, conic: TernaryForm
) -> SplitQuotient | None:
    """
    Return the quotient that a singular conic stands for; ``None`` if the conic is smooth.

    EXAMPLES:

    The conic of a split quotient is singular, and each of its lines gives a cover::

        sage: from sage_dl.construction.dolgachev_lehavi.conic import conic_form, gram_matrix
        sage: from sage_dl.construction.dolgachev_lehavi.projection import complement
        sage: from sage_dl.construction.split import split_candidate
        sage: from sage_dl.examples import split_example
        sage: q = split_example()._steps[0].quotient
        sage: plane = complement(q.space, q.hyperplane, 3)
        sage: conic = conic_form(q.domain.sextic, 3, plane)
        sage: matrix(gram_matrix(conic)).rank()
        2
        sage: [cover.cubic for cover in split_candidate(q.domain, 3, plane, q.hyperplane, conic).covers]
        [(10, 0, 0), (0, 8, 0)]

    ALGORITHM:

    A line over the hyperplane is a cover's abscissa. Its values at the Weierstrass points give the cubic, and its
    derivative gives the twist and the differential.
    """
    found = _lines(domain.field, conic)
    if found is None:
        return None
    extension, lines = found
    *plane, hyperplane = map(extension.embed_polynomial, (*plane, hyperplane))
    first, second = (_cover(domain.over(extension).sextic, ell, combine(line, plane), hyperplane) for line in lines)
    return SplitQuotient(domain, ell, extension, (first, second)) if first and second else None
