"""The package's functions as methods of a surface. They are built above this folder, so each imports its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..runtime.types import UserInput
from ..surfaces.surface import Surface
from .point import SurfacePoint
from .torsion import torsion_basis

if TYPE_CHECKING:
    from ..classes.digraph import IsogenyGraph
    from ..classes.isogeny_class import IsogenyClass
    from ..morphisms.isogeny import DLIsogeny
    from ..morphisms.isomorphism import Isomorphism
    from ..search.isogeny_list import IsogenyList


class Isogenies:
    """
    The part of :class:`~sage_dl.AbelianSurface` that leads to other surfaces. Options go on to the function named.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(polygen(GF(11))^6 + 1)
        sage: A.isogeny(A.torsion_basis(3)[:2]).degree()
        9
    """

    _surface: Surface

    def torsion_basis(self, N: UserInput, **options: UserInput) -> tuple[SurfacePoint, ...]:
        """
        Return a symplectic basis of the ``N``-torsion over a finite field; see :func:`~sage_dl.torsion_basis`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: [P.order() for P in AbelianSurface(polygen(GF(11))^6 + 1).torsion_basis(6)]
            [6, 6, 6, 6]
        """
        return torsion_basis(self, N, **options)

    def isogeny(self, kernel: UserInput, **options: UserInput) -> DLIsogeny:
        """
        Return the isogeny with this kernel; see :class:`~sage_dl.DLIsogeny`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(QQ)
            sage: AbelianSurface(x*(x^2 - 1)*(x^2 + x + 3)).isogeny([(x, 0), (x^2 - 1, 0)], model="minimal")
            (2, 2)-isogeny from Jacobian of ... to Jacobian of ...
        """
        from ..morphisms.isogeny import DLIsogeny

        return DLIsogeny(self, kernel, **options)

    def isogenies(self, ell: UserInput = None, **options: UserInput) -> IsogenyList:
        r"""
        Return the `(\ell, \ell)`-isogenies over the base field; see :func:`~sage_dl.isogenies`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: len(AbelianSurface(polygen(GF(11^2))^6 + 1).isogenies(2))
            15
        """
        from ..search.neighbours import isogenies

        return isogenies(self, ell, **options)

    def isogeny_class(self, **options: UserInput) -> IsogenyClass:
        r"""
        Return the isogenous surfaces over `\QQ`, with the maps between them; see :func:`~sage_dl.isogeny_class`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: len(AbelianSurface([[2, 0, -3, 1, 3, 1], []]).isogeny_class())
            2
        """
        from ..classes.isogeny_class import isogeny_class

        return isogeny_class(self, **options)

    def isogeny_graph(self, ells: UserInput = None, **options: UserInput) -> IsogenyGraph:
        r"""
        Return the graph that chains of `(\ell, \ell)`-isogenies reach; see :func:`~sage_dl.isogeny_graph`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: AbelianSurface([[2, 0, -3, 1, 3, 1], []]).isogeny_graph(2).order()
            2
        """
        from ..classes.graphs import isogeny_graph

        return isogeny_graph(self, ells, **options)

    def is_isomorphic(self, other: UserInput, *, certificate: bool = False) -> bool | tuple[bool, Isomorphism | None]:
        """
        Say whether the polarized surfaces are isomorphic over the base field; see :func:`~sage_dl.is_isomorphic`.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(QQ)
            sage: AbelianSurface(x^5 + 1).is_isomorphic(x^6 + x)
            True
        """
        from ..morphisms.isomorphism import is_isomorphic

        return is_isomorphic(self, other, certificate=certificate)

    def automorphisms(self) -> list[Isomorphism]:
        """
        Return the automorphisms over the base field that keep the polarization, the identity first.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([1, 1])
            sage: len(AbelianSurface((E, E)).automorphisms())
            8
        """
        from ..morphisms.isomorphism import automorphisms

        return automorphisms(self._surface)
