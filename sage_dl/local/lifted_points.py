"""
Torsion points modulo ``p``, lifted to an unramified extension of ``Z_p``.

The torsion of order prime to ``p`` is unramified there, so each point lifts in one way.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..algebra import forms, residues
from ..construction.dolgachev_lehavi.secants import secant_row
from ..curves.change_of_model import ChangeOfModel
from ..runtime.types import Form, Polynomial
from ..surfaces import group_law
from ..surfaces.group_law import Effective
from ..surfaces.miller import miller_function
from ..torsion.subgroup import Subgroup
from .unramified import UnramifiedRing, doublings, integer_lift

# The abscissae that are moved to infinity, in turn, until a point and its Miller function avoid it.
_SHIFTS = (None, 0, 1, -1, 2, -2)


def _shift(field: Any, x: int | None) -> ChangeOfModel:
    return ChangeOfModel.to_infinity(field, None if x is None else field(x))


@lru_cache(maxsize=len(_SHIFTS))
def _shift_of_forms(x: int | None, degree: int) -> Any:
    """Return the matrix that takes the coefficients of a form to those on the shifted model."""
    monomials = matrix.identity(ZZ, degree + 1).rows()
    return pari(matrix([forms.substitute(tuple(monomial), _shift(ZZ, x).matrix) for monomial in monomials]).T)


def rows_of(row: Sequence[Any], degree: int) -> Any:
    """Return the integer matrix of a row over an unramified ring, with one row for each power of ``y``."""
    return pari([entry.Colrev(degree) for entry in pari(row).liftall()]).Mat()


class LiftedPoint:
    """
    A point ``(a, b)`` that an odd ``n`` kills, as a solution of ``A^2 - B^2 F = c a^n`` with ``A`` and ``a`` monic.

    The coefficients are integer polynomials in ``y``, the generator of an unramified extension of ``Z_p``.
    """

    def __init__(self, F: Form, shift: int | None, A: Polynomial, B: Polynomial, a: Polynomial) -> None:
        field = A.base_ring()
        self._shift, self._n, self._ring = shift, int(A.degree()), UnramifiedRing(field, 1)
        self._p, self._precision = pari(field.characteristic()), 1
        self._F = pari.Polrev(list(_shift(ZZ, shift).sextic(F)))
        inverses = (B * A.parent()(self._F.Vecrev().sage())).xgcd(A)[1], B.xgcd(a)[1]
        self._A, self._B, self._a, self._over_BF, self._over_B = (
            pari.Polrev([integer_lift(c) for c in p]) for p in (A, B, a, *inverses)
        )

    @classmethod
    def of(cls, F: Form, group: Subgroup, D: Effective, shifts: Sequence[int | None] = _SHIFTS) -> LiftedPoint | None:
        """Return ``None`` where the equation is singular, as it is if ``D`` holds a Weierstrass point."""
        field = group.extension.field
        for x in shifts if forms.resultant(D[0], group.F) else ():
            change = _shift(field, x)
            moved = group_law.transport(change, D)
            if moved is not None and moved[0][2]:
                A, B = miller_function(change.sextic(group.F), moved, group.exponent)
                if A.degree() == group.exponent:
                    return cls(F, x, A.monic(), B / A.leading_coefficient(), A.parent()(list(moved[0])))
        return None

    def _one(self, precision: int) -> Any:
        return self._ring.at(precision).one

    def lift(self, precision: int) -> None:
        """Lift by Newton's method, until the point is known modulo ``p^precision``."""
        for higher in doublings(self._precision, precision):
            self._improve(higher)

    def _improve(self, precision: int) -> None:
        n, old, one = self._n, self._p**self._precision, self._one(precision)
        A, B, a, F = (p * one for p in (self._A, self._B, self._a, self._F))
        norm, power = A * A - B * B * F, a ** (n - 1)
        c = norm.polcoef(2 * n)
        error = (norm - c * power * a).liftall() / old
        # The corrections are multiples of the old modulus, so its precision is enough for them.
        one = self._one(self._precision)
        A, B, a, F, power, c, error = (p.liftall() * one for p in (A, B, a, F, power, c, error))
        BF, over_BF, over_B = B * F, self._over_BF * one, self._over_B * one
        over_BF = over_BF * (2 - BF * over_BF % A) % A
        over_B = over_B * (2 - B * over_B % a) % a
        # Modulo A, the linearized equation says that 2 a dB - n B da is this.
        mixed = (error * a % A) * over_BF % A
        da = -(mixed * over_B % a) / n
        dB = (mixed + n * B * da).divrem(a)[0] / 2
        dA = (2 * BF * dB + n * c * power * da - error).divrem(A)[0] / 2
        top = dA.polcoef(n)
        self._A += (dA - top * A).liftall() * old
        self._B += (dB - top * B).liftall() * old
        self._a += da.liftall() * old
        self._over_BF, self._over_B, self._precision = over_BF.liftall(), over_B.liftall(), precision

    def rows(self, precision: int) -> Any:
        """Return the conditions on ``V`` of this point and its conjugates."""
        self.lift(precision)
        one = self._one(precision)
        a = self._a * one
        quadratic, F, B = (list(p.Vecrev(size)) for p, size in ((a, 3), (self._F * one % a, 2), (self._B * one % a, 2)))
        direction = residues.times(
            residues.power(F, self._n // 2, quadratic), residues.conjugate(B, quadratic), quadratic
        )
        rows = rows_of(secant_row(quadratic, direction, 2 * self._n), self._ring.degree)
        return rows if self._shift is None else rows * _shift_of_forms(self._shift, 2 * self._n)

    def affine(self, precision: int) -> Form:
        """Return ``(a0, a1, b0, b1)``, for a point that was not shifted."""
        self.lift(precision)
        ring = self._ring.at(precision)
        modulus = self._a * ring.one
        a, A, B = (
            list(map(ring, list(p.Vecrev(3))[:2]))
            for p in (modulus, -self._A * ring.one % modulus, self._B * ring.one % modulus)
        )
        return *a, *residues.times(A, residues.inverse(B, a), a)

    def quadratic(self, precision: int, doubled: bool) -> Form:
        """Return a unit multiple of the form ``a`` of this point or of twice it, on the model that was given."""
        self.lift(precision)
        one = self._one(precision)
        a = result = self._a * one
        # A wrong lift would refute a true kernel, which nothing later could notice.
        norm = (self._A * one) ** 2 - (self._B * one) ** 2 * self._F
        if norm != norm.polcoef(2 * self._n) * a**self._n:
            raise ArithmeticError("a torsion point did not lift; please report this input")
        if doubled:
            quadratic = list(a.Vecrev(3))

            def conjugate(p: Polynomial) -> Polynomial:
                return pari.Polrev(residues.conjugate(list((p % a).Vecrev(2)), quadratic))

            # The tangent cubic, with norms in place of the inversions.
            B = self._B * one
            b, F = self._A * one * conjugate(B) % a, self._F * (B * conjugate(B) % a) ** 2
            scale = 2 * b * conjugate(b) % a
            cubic = scale * b + a * ((F - b * b).divrem(a)[0] * conjugate(b) % a)
            result = (cubic * cubic - scale * scale * F).divrem(a * a)[0]
        form = tuple(c * one for c in result.Vecrev(3))
        return form if self._shift is None else forms.substitute(form, (0, 1, 1, -self._shift))
