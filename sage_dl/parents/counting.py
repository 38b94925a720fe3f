"""What Frobenius says of a surface."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import is_finite
from ..algebra.fields.extension import Extension
from ..runtime.arguments import positive_integer
from ..runtime.randomness import reproducible
from ..runtime.types import Polynomial, SageMatrix, Scalar, UserInput
from ..steps.general.frobenius import FrobeniusStep, has_hasse_witt
from ..steps.step import differentials
from ..surfaces.frobenius import remember
from ..surfaces.good_reduction import frobenius_at
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from ..torsion.bases import DEFAULT_MAX_DEGREE
from .spellings import checked_basis, finite_surface

if TYPE_CHECKING:
    from ..morphisms.surface_map import SurfaceMap


class Counting:
    """
    The part of :class:`~sage_dl.AbelianSurface` that concerns Frobenius.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(polygen(QQ)^5 + 1)
        sage: [p for p in primes(7, 50) if A.is_ordinary(p)]
        [11, 31, 41]
    """

    _origin: Surface
    _extension: Extension
    _surface: Surface

    def frobenius_polynomial(self, p: UserInput = None) -> Polynomial:
        r"""
        Return the characteristic polynomial of Frobenius over a finite field or, over `\QQ`, at the prime ``p``.

        Any model serves, but a curve must have good reduction at ``p``, and not only its Jacobian.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1)).frobenius_polynomial()
            x^4 + 22*x^2 + 121
            sage: AbelianSurface([[0, 1, 1], [1, 0, 0, 1]]).frobenius_polynomial(2)
            x^4 + 2*x^3 + 3*x^2 + 4*x + 4
        """
        field = self._surface.field
        if p is not None:
            if field is not QQ:
                raise ValueError(f"a prime is taken over Q only, not over {field}; omit it, or use change_ring")
            if not ZZ(positive_integer("p", p)).is_prime():
                raise ValueError(f"p = {p} must be a prime")
            return frobenius_at(self._surface, int(p))
        if field is QQ:
            raise NotImplementedError(
                "over Q there is a Frobenius for each prime; name one, as in frobenius_polynomial(7)"
            )
        surface = finite_surface(self, "counting points")
        if surface.known_frobenius is None and is_finite(self._origin.field):
            surface.known_frobenius = frobenius_polynomial(self._origin).adams_operator_on_roots(self._extension.degree)
        return frobenius_polynomial(surface)

    def cardinality(self) -> Scalar:
        """
        Return the number of points over a finite field.

        EXAMPLES::

            sage: from sage_dl import EllipticProduct
            sage: E = EllipticCurve(GF(49, "a"), [1, 3])
            sage: EllipticProduct(E, base=GF(7)).cardinality() == E.cardinality()
            True
        """
        return ZZ(self.frobenius_polynomial()(1))

    order = cardinality

    def frobenius_endomorphism(self) -> SurfaceMap:
        """
        Return the Frobenius endomorphism of the finite base field.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^5 + 1))
            sage: pi = A.frobenius_endomorphism()
            sage: pi.dual() * pi == 11, (1 - pi).degree() == A.cardinality()
            (True, True)
        """
        from ..morphisms.surface_map import from_steps

        return from_steps([FrobeniusStep(finite_surface(self, "Frobenius"))])

    def frobenius_matrix(self, N: UserInput, *, max_degree: int = DEFAULT_MAX_DEGREE) -> SageMatrix:
        r"""
        Return the matrix over `\ZZ/N\ZZ` whose rows are the images of ``torsion_basis(self, N)`` under Frobenius.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1))
            sage: A.frobenius_matrix(12)^2 == -11
            True
        """
        basis = checked_basis(finite_surface(self, "frobenius_matrix"), N, None, max_degree)
        return matrix(Zmod(basis.N), basis.frobenius_rows())

    def p_rank(self, p: UserInput = None) -> Scalar:
        r"""
        Return the rank of the `p`-torsion over the closure of a finite base field or, over `\QQ`, of `\GF{p}`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface((EllipticCurve(GF(7), [1, 0]), EllipticCurve(GF(7), [0, 1]))).p_rank()
            1
        """
        surface = self._origin if is_finite(self._origin.field) else self._surface
        if p is None and is_finite(surface.field) and remember(surface, surface.known_frobenius) is None:
            # Neither of these needs a count.
            if isinstance(surface, Product):
                with reproducible():
                    return ZZ(sum(not E.is_supersingular() for E in surface.factors))
            if has_hasse_witt(surface.field):
                return ZZ(matrix(differentials([FrobeniusStep(surface, is_dual=True)] * 2)).rank())
        chi = self.frobenius_polynomial(p)
        prime = ZZ(chi[0]).perfect_power()[0]
        return ZZ(2 if chi[2] % prime else 1 if chi[3] % prime else 0)

    def is_ordinary(self, p: UserInput = None) -> bool:
        """
        Say whether the :meth:`p_rank` is 2.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(polygen(GF(11))^5 + 1).is_ordinary()
            True
        """
        return bool(self.p_rank(p) == 2)

    def is_supersingular(self, p: UserInput = None) -> bool:
        """
        Say whether the surface is supersingular, which in dimension 2 means that its :meth:`p_rank` is 0.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(polygen(GF(7))^5 + 1).is_supersingular()
            True
        """
        return not self.p_rank(p)
