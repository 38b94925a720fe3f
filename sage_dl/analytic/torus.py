"""A surface as a complex torus, and the integer matrices by which maps act on its lattice."""

from __future__ import annotations

from functools import cached_property

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, block_matrix
from sage.rings.integer_ring import ZZ

from ..algebra import forms, two_by_two
from ..runtime.types import Form, SageMatrix
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .numbers import Approximate, Embedding, as_matrix, integer_matrix, magnitude
from .quadrature import curve_periods

#: The intersections on a symplectic basis.
SYMPLECTIC = matrix(ZZ, [[0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, 0, 0], [0, -1, 0, 0]], immutable=True)
# This inverts the first diagonal entry of the small period matrix.
_INVERSION = matrix(ZZ, [[0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]], immutable=True)
_MOST_RAISES = 6


def rosati(R: SageMatrix) -> SageMatrix:
    """Return the action on homology of the dual map."""
    return -SYMPLECTIC * R.T * SYMPLECTIC


def _halves(periods: Approximate) -> tuple[Approximate, Approximate]:
    return pari([periods[0], periods[1]]).matconcat(), pari([periods[2], periods[3]]).matconcat()


class Torus:
    """
    A principally polarized torus: the ``periods`` of two differentials on a symplectic basis, to about ``bits`` bits.

    EXAMPLES::

        sage: from sage_dl.analytic.torus import Embedding, Jacobian, Torus
        sage: torus = Torus.of(Jacobian.of(HyperellipticCurve(polygen(QQ)^5 - 1)), Embedding(QQ), 64)
        sage: abs(CC(torus.tau[0, 0])^10 - 1) < 1e-12
        True
    """

    def __init__(self, periods: Approximate, bits: int) -> None:
        self.periods, self.bits = periods, bits
        self.first_half, self._second_half = _halves(periods)

    @cached_property
    def normalizer(self) -> Approximate:
        """The matrix that takes the periods to ``(1 | tau)``."""
        return self.first_half**-1

    @cached_property
    def tau(self) -> Approximate:
        return self.normalizer * self._second_half

    @classmethod
    def of(cls, surface: Surface, embedding: Embedding, bits: int) -> Torus:
        """Return the torus for the differentials of the steps. The precision is raised until ``tau`` is symmetric."""
        for extra in (bits * (2**raises - 1) for raises in range(_MOST_RAISES)):
            periods, intersections = _periods(surface, embedding, bits + extra)
            torus = cls.reduced(periods, intersections, bits)[0]
            if magnitude(torus.tau[0, 1] - torus.tau[1, 0]) < -bits:
                return torus
        raise ArithmeticError("the periods fail Riemann's relations; please report this input")

    @classmethod
    def reduced(cls, periods: Approximate, form: SageMatrix, bits: int) -> tuple[Torus, SageMatrix]:
        """Return the torus for a unimodular Riemann ``form``, on a basis that reduces ``tau``, and that basis."""
        basis = form.symplectic_form()[1].T
        while True:
            Y = cls(periods * pari(basis), bits).tau.imag()
            if not (Y[0, 0] > 0 and Y.matdet() > 0):
                raise ArithmeticError("the periods fail Riemann's inequality; please report this input")
            short = integer_matrix((Y + Y.mattranspose()).qflllgram())
            basis *= block_diagonal_matrix(short.inverse_of_unit().T, short, subdivide=False)
            X = cls(periods * pari(basis), bits).tau.real()
            shift = integer_matrix(((X + X.mattranspose()) / 2).round())
            basis *= block_matrix([[1, -shift], [0, 1]], subdivide=False)
            torus = cls(periods * pari(basis), bits)
            if torus.tau[0, 0].norm() > 0.98:
                return torus, basis
            basis *= _INVERSION

    def tangent(self, target: Torus, R: SageMatrix) -> Approximate:
        """Return the action on differentials of the map onto ``target`` that acts on homology by ``R``."""
        return target.periods * pari(R[:, :2]) * self.normalizer

    def on_basis_of(self, rough: Torus) -> Torus:
        """Return this torus on the basis of a less precise copy. Ties in the choice of a basis fall either way."""
        change = rough.homology(self, rough.periods)
        if change is None:
            raise ArithmeticError("the periods change with the precision; please report this input")
        return Torus(self.periods * pari(change), self.bits)

    def conjugation(self) -> SageMatrix:
        """Return the action on homology of complex conjugation, for a surface over Q."""
        action = self.homology(self, self.periods.conj())
        if action is None:
            raise ArithmeticError("the periods of a surface over Q are not real; please report this input")
        return action

    def homology(self, target: Torus, images: Approximate) -> SageMatrix | None:
        """Return the coordinates of the ``images`` of the periods in those of ``target``, if they seem integral."""
        solved = pari.matsolve(*(pari([P.real(), P.imag()]).Col().matconcat() for P in (target.periods, images)))
        return integer_matrix(solved.round()) if magnitude(solved - solved.round()) < -self.bits // 4 else None


def _factor_rows(product: Product, embedding: Embedding, bits: int) -> Approximate:
    """Return the differentials of the two factors, in the coordinates of a pair. The embedding is of their field."""
    units = two_by_two.scalar(product.field.one())
    return as_matrix([[embedding(c, bits) for c in product.splitting.values(unit)] for unit in units]).mattranspose()


def on_curves(surface: Surface, torus: Torus, embedding: Embedding) -> Approximate:
    """Return the periods of ``dx/Y`` and ``x dx/Y`` on a curve, or of ``dX/Y`` on the two factors."""
    if not isinstance(surface, Product):
        return torus.periods
    return _factor_rows(surface, embedding.above(surface.splitting.extension)[0], 2 * torus.bits) * torus.periods


def _polynomial(F: Form) -> Form:
    return F[: forms.affine_degree(F) + 1]


def _periods(surface: Surface, embedding: Embedding, bits: int) -> tuple[Approximate, SageMatrix]:
    if isinstance(surface, Jacobian):
        return curve_periods(_polynomial(surface.F), embedding, bits)
    assert isinstance(surface, Product)
    upper = embedding.above(surface.splitting.extension)[0]
    (P, E), (Q, F) = (curve_periods((*cubic, upper.field.one()), upper, bits) for cubic in surface.cubics)
    periods = as_matrix([[P[0, 0], P[0, 1], 0, 0], [0, 0, Q[0, 0], Q[0, 1]]])
    return _factor_rows(surface, upper, 2 * bits) ** -1 * periods, block_diagonal_matrix(E, F, subdivide=False)
