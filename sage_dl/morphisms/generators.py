"""The methods of ``Hom(A, B)`` that see it as a lattice. They hand the work to ``endomorphisms``, which lies above."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, Callable

from sage.rings.integer_ring import ZZ

from ..runtime.types import SageMatrix, SageVector, Scalar, UserInput

if TYPE_CHECKING:
    from ..endomorphisms.algebras import Algebra
    from ..endomorphisms.lattice import Lattice
    from .surface_map import SurfaceMap


class Generators:
    """
    The basis of a homset, over Q and number fields, and for some endomorphism rings over finite fields.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: E, F = EllipticCurve([0, 1]), EllipticCurve([1, 1])
        sage: H = Hom(AbelianSurface(polygen(QQ)^6 + 1), AbelianSurface((E, F)))
        sage: H.complete, [f.is_isogeny() for f in H.gens()]
        (True, [False, False])
    """

    domain: Callable[[], Any]
    codomain: Callable[[], Any]
    __call__: Callable[..., SurfaceMap]

    def _lattice(self) -> Lattice:
        from ..endomorphisms.finding import lattice_between

        return lattice_between(self.domain()._surface, self.codomain()._surface)

    def _proved_lattice(self, subject: str, up_to_index: bool = False) -> Lattice:
        lattice = self._lattice()
        if lattice.obstacle is not None and not (up_to_index and lattice.has_full_rank):
            raise NotImplementedError(f"{subject} is not proved, since {lattice.obstacle}; gens() has the known maps")
        return lattice

    def gens(self) -> tuple[SurfaceMap, ...]:
        """
        Return a basis over Z, reduced for the Rosati form. Each map is proved.

        If it is not proved that they span every map, this warns, and :attr:`obstacle` says why.

        EXAMPLES:

        The Jacobian of the modular curve `X_0^+(67)` has a unit that is no isomorphism of curves::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(QQ["x"]([1, -4, 2, -2, 1, 2, 1]))
            sage: one, golden = End(A).gens()
            sage: golden^2 == golden + 1, golden.degree(), golden.dual() == golden
            (True, 1, True)
            sage: x = polygen(QQ); D = A(x^2, 1 - 2*x)
            sage: golden(golden(D)) == golden(D) + D
            True

        ALGORITHM:

        Over a number field, periods propose the maps, polynomial identities prove them, and Frobenius polynomials
        bound the rank; see :doc:`proofs/homomorphisms`.
        """
        from .surface_map import from_steps

        lattice = self._lattice()
        if lattice.obstacle is not None:
            warnings.warn(f"these maps may not span all: {lattice.obstacle}", stacklevel=2)
        return tuple(self(from_steps(steps)) for steps in lattice.generators)

    def rank(self) -> Scalar:
        """
        Return the rank over Z. If that is not proved, raise ``NotImplementedError``.

        It is proved even with an :attr:`obstacle`, if that only leaves the index of :meth:`gens` in doubt.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E, F = EllipticCurve([0, 0, 1, -1, 0]), EllipticCurve([0, -1, 1, 0, 0])
            sage: Hom(AbelianSurface((E, F)), AbelianSurface((E, E))).rank()
            2
        """
        return ZZ(len(self._proved_lattice("the rank", up_to_index=True).generators))

    def coordinates(self, f: UserInput) -> SageVector:
        """
        Return the coordinates of a map in :meth:`gens`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: R = End(AbelianSurface(QQ["x"]([1, -4, 2, -2, 1, 2, 1])))
            sage: R.coordinates(R.gens()[1]^10)
            (34, 55)
        """
        found = self._lattice().coordinates(self(f)._steps)
        if found is None or found.denominator() != 1:
            raise ValueError(f"this map is no combination of the known ones, since {self._lattice().obstacle}")
        return found.change_ring(ZZ)

    def gram_matrix(self) -> SageMatrix:
        r"""
        Return the Rosati form on :meth:`gens`: the traces of `f^\dagger g`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: End(AbelianSurface(QQ["x"]([1, -4, 2, -2, 1, 2, 1]))).gram_matrix()
            [4 2]
            [2 6]
        """
        return self._lattice().gram.__copy__()

    @property
    def obstacle(self) -> str | None:
        """
        ``None`` if it is proved that :meth:`gens` spans every homomorphism, and otherwise the reason why not.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: K.<t> = FunctionField(QQ)
            sage: End(AbelianSurface(polygen(K)^5 + t)).obstacle
            'A basis of the homomorphisms is not built over Rational function field in t over Rational Field; ...'
        """
        try:
            clause = self._lattice().obstacle
        except (NotImplementedError, ValueError) as refusal:
            clause = str(refusal)
        return clause and f"{clause[0].upper()}{clause[1:]}."

    @property
    def complete(self) -> bool:
        """
        Whether it is proved that :meth:`gens` spans every homomorphism.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: End(AbelianSurface(polygen(QQ)^5 - polygen(QQ) + 1)).complete
            True
        """
        return self.obstacle is None


class RingGenerators(Generators):
    """
    What a basis tells of a ring of endomorphisms.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: E = EllipticCurve([1, 1]); R = End(AbelianSurface((E, E)))
        sage: R.algebra_type(), R.index()
        ('M_2(Q)', 1)
    """

    def _algebra(self) -> Algebra:
        return self._proved_lattice("the algebra").algebra

    def algebra_type(self) -> str:
        """
        Return the LMFDB's name for the algebra: ``"Q"``, ``"RM"``, ``"CM"``, ``"QM"``, ``"Q x Q"``, ``"CM x Q"``,
        ``"CM x CM"``, ``"M_2(Q)"`` or ``"M_2(CM)"``.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(polygen(QQ)^5 + 1)
            sage: A.endomorphism_ring().algebra_type(), A.endomorphism_ring(geometric=True).algebra_type()
            ('Q', 'CM')
        """
        return self._algebra().label

    def index(self) -> Scalar:
        """
        Return the index of this ring in a maximal order of its algebra.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface(polygen(QQ)^6 + 2).endomorphism_ring().index()
            2
        """
        return ZZ(self._algebra().order_index)

    def _description(self) -> str:
        """Return what to print after the name. Only over a number field does printing start the search."""
        from ..endomorphisms.finding import quick_lattice

        lattice = quick_lattice(self.domain()._surface)
        if lattice is None:
            return ""
        return f": {lattice.algebra}" if lattice.obstacle is None else f": not determined, since {lattice.obstacle}"
