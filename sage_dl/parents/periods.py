"""The methods of a surface that rest on its periods. Most hand the work to ``endomorphisms``, which lies above."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage.categories.homset import End
from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField

from ..algebra.fields.exact import is_number_field
from ..analytic.numbers import Embedding, entries, has_embedding
from ..analytic.torus import Torus, on_curves
from ..runtime.arguments import positive_integer
from ..runtime.types import SageMatrix, UserInput
from ..surfaces.surface import Surface
from .point import group_of

if TYPE_CHECKING:
    from ..morphisms.homset import EndomorphismRing
    from ..morphisms.surface_map import SurfaceMap

LARGEST_PRECISION = 2**13
_BITS_OF_THE_BASIS = 30


class Periods:
    """
    The periods and endomorphisms of an :class:`~sage_dl.AbelianSurface`.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(polygen(QQ)^6 + polygen(QQ)^2 + 1)
        sage: A.endomorphism_ring().algebra_type(), A.splitting().degree()
        ('Q x Q', 4)
    """

    _surface: Surface

    def _over_number_field(self, subject: str) -> Surface:
        if not is_number_field(self._surface.field):
            raise NotImplementedError(f"{subject} is built over Q and number fields, not over {self._surface.field}")
        return self._surface

    def period_matrix(self, prec: UserInput = 53) -> SageMatrix:
        r"""
        Return the periods `(\Omega_1 \mid \Omega_2)` on a symplectic basis, with `\Omega_1^{-1} \Omega_2` reduced.

        The rows belong to the differentials of ``action_on_differentials()``. The base field is Q, or a number field
        with an embedding. Each row is right to ``prec`` bits of its largest entry, and ``prec`` is at most 8192. The
        basis does not depend on ``prec``.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: P = AbelianSurface(polygen(QQ)^5 - polygen(QQ) + 1).period_matrix(100)
            sage: tau = P[:, :2].inverse() * P[:, 2:]
            sage: abs(tau[0, 1] - tau[1, 0]) < 1e-28, tau.apply_map(imag_part).det() > 0
            (True, True)

        ALGORITHM:

        Gauss-Legendre quadrature along a shortest tree on the roots. Close roots raise the working precision, and so
        does a result that fails Riemann's relations.
        """
        surface, bits = self._over_number_field("the period matrix"), positive_integer("prec", prec)
        if not 2 <= bits <= LARGEST_PRECISION:
            raise ValueError(f"prec must lie between 2 and {LARGEST_PRECISION}, not {bits}")
        if not has_embedding(surface.field):
            raise ValueError(
                f"{surface.field} has no embedding in the complex numbers; make it with NumberField(..., embedding=...)"
            )
        embedding = Embedding(surface.field)
        torus = Torus.of(surface, embedding, _BITS_OF_THE_BASIS)
        if bits > _BITS_OF_THE_BASIS:
            torus = Torus.of(surface, embedding, bits).on_basis_of(torus)
        periods = on_curves(surface, torus, embedding)
        return matrix(ComplexField(bits), 2, 4, list(map(ComplexField(bits), entries(periods / 2))))

    def endomorphism_ring(self, geometric: bool = False) -> EndomorphismRing:
        """
        Return ``End(A)``, with its basis found. It prints its algebra, and its index in a maximal order.

        With ``geometric``, the ring is that of this surface over the smallest field that has all of its endomorphisms.
        That surface is the ring's ``domain()``. :doc:`endomorphisms` says what is proved.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(QQ)
            sage: AbelianSurface(x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7).endomorphism_ring()
            Endomorphism ring of Jacobian of ...: the maximal order of Q(sqrt(5))
            sage: R = AbelianSurface(x^5 + x^3 - x).endomorphism_ring(geometric=True); R
            Endomorphism ring of Jacobian of ...: an order of index 4 in M_2(Q)
            sage: R.domain().base_ring().degree()
            4
        """
        from ..endomorphisms.finding import lattice_between
        from ..endomorphisms.geometric import geometric_endomorphisms

        if not geometric:
            lattice_between(self._surface, self._surface)
            return End(self)
        surface = self._over_number_field("the geometric endomorphism ring")
        extension, lattice = geometric_endomorphisms(surface)
        if lattice.obstacle is not None:
            raise NotImplementedError(f"the geometric endomorphism ring is not proved, since {lattice.obstacle}")
        return End(self if extension.is_trivial else group_of(surface.over(extension)))

    def is_isogenous(self, other: UserInput, certificate: bool = False) -> bool | tuple[bool, SurfaceMap | None]:
        """
        Say whether this surface is isogenous to another; see :func:`~sage_dl.is_isogenous`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(QQ)
            sage: AbelianSurface(x^6 + 1).is_isogenous([EllipticCurve([0, 1])] * 2)
            True
        """
        from ..endomorphisms.isogenous import is_isogenous

        return is_isogenous(self, other, certificate)

    def splitting(self, geometric: bool = False) -> SurfaceMap | None:
        """
        Return an isogeny onto a product or a Weil restriction, or ``None`` if it is proved that there is none.

        On a product or a Weil restriction it is the identity. For a Jacobian, a product over the base field is
        preferred, and its covers have the least degree. With ``geometric``, a surface that splits only over a larger
        field is taken over the field of one of its elliptic quotients.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(QQ)
            sage: phi = AbelianSurface((x^3 + 5) * (4*x^3 + 5)).splitting()
            sage: [cover.degree() for cover in phi.covers()]
            [3, 3]
            sage: A = AbelianSurface(x^6 + 3*x^3 + 2)
            sage: A.splitting() is None, A.splitting(geometric=True).domain().base_ring().degree()
            (True, 6)
        """
        from ..endomorphisms.certify import TooLarge
        from ..endomorphisms.splitting import splitting
        from ..morphisms.surface_map import from_steps

        try:
            steps = splitting(self._over_number_field("a splitting"), geometric)
        except TooLarge as reason:
            raise NotImplementedError(f"cannot split this surface, or prove it simple: {reason}") from None
        return from_steps(steps) if steps else None
