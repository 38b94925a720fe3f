"""The finite groups of a surface's rational points, as Sage's abelian groups."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

from sage.groups.additive_abelian.additive_abelian_wrapper import AdditiveAbelianGroupWrapper
from sage.misc.cachefunc import cached_method
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..algebra.fields.exact import is_finite
from ..local.rational_torsion import rational_torsion
from ..runtime.types import Polynomial, SageVector, Stored, UserInput
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.abelian_group import PointGroup
from .spellings import finite_surface

if TYPE_CHECKING:
    from .point import SurfacePoint


class _AllPoints(AdditiveAbelianGroupWrapper):
    """Sage's own logarithm knows no pairing, so in rank 4 it takes the square of a prime."""

    def __init__(self, universe: Any, group: PointGroup) -> None:
        self._group = group
        super().__init__(universe, list(map(universe._wrap, group.generators)), list(map(ZZ, group.orders)))

    def discrete_log(self, x: UserInput, gens: UserInput = None) -> SageVector:
        if gens is not None:
            return super().discrete_log(x, gens)
        return vector(ZZ, self._group.coordinates(self.universe()(x.element() if parent(x) is self else x)._point))

    def __reduce__(self) -> Stored:
        return AdditiveAbelianGroupWrapper, (self.universe(), self._gen_elements, self.generator_orders())


class Groups:
    """
    The part of :class:`~sage_dl.AbelianSurface` that gives finite groups of points.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(polygen(QQ)^5 + 1)
        sage: A.torsion_subgroup().invariants(), AbelianSurface(polygen(GF(11))^5 + 1).abelian_group().invariants()
        ((10,), (2, 2, 2, 10))
    """

    _surface: Surface
    _wrap: Callable[[Point], SurfacePoint]
    frobenius_polynomial: Callable[..., Polynomial]

    @cached_method
    def abelian_group(self) -> AdditiveAbelianGroupWrapper:
        """
        Return the group of points over a finite field, with a basis and logarithms.

        Each generator's order divides that of the one before. :doc:`counting` has the method and its limits.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(polygen(GF(1019))^6 + 1)
            sage: G = A.abelian_group(); G.invariants()
            (1020, 1020)
            sage: P, Q = (g.element() for g in G.gens())
            sage: G.discrete_log(123*P - Q)
            (123, 1019)
        """
        surface = finite_surface(self, "abelian_group")
        # Over an extension, the count comes from the smaller field.
        self.frobenius_polynomial()
        return _AllPoints(self, PointGroup(surface))

    @cached_method
    def torsion_subgroup(self) -> AdditiveAbelianGroupWrapper:
        r"""
        Return the rational points of finite order over `\QQ`, proved, with a basis.

        Each generator's order divides that of the one before. Over a finite field this is :meth:`abelian_group`.

        EXAMPLES:

        The Jacobian of the modular curve `X_1(13)`::

            sage: from sage_dl import AbelianSurface
            sage: x = polygen(QQ)
            sage: T = AbelianSurface([x^5 + x^4, x^3 + x + 1]).torsion_subgroup()
            sage: T.invariants(), T.gen(0).element().order()
            ((19,), 19)

        A product::

            sage: AbelianSurface((EllipticCurve([0, 1]), EllipticCurve([-1, 0]))).torsion_subgroup().invariants()
            (2, 2, 6)

        ALGORITHM:

        Points modulo a prime are lifted, and a bound on heights decides which are rational; see :doc:`proofs/groups`.
        """
        field = self._surface.field
        if is_finite(field):
            return self.abelian_group()
        if field is not QQ:
            raise NotImplementedError(f"the torsion subgroup is built over Q and finite fields only, not over {field}")
        group = rational_torsion(self._surface)
        return AdditiveAbelianGroupWrapper(self, list(map(self._wrap, group.generators)), list(map(ZZ, group.orders)))
