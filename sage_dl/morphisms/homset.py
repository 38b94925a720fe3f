"""The set of isogenies between two surfaces."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage.categories.homset import Homset
from sage.categories.sets_cat import Sets

from ..parents.abelian_surface import AbelianSurface
from ..runtime.types import UserInput
from ..steps.changes import sign_change

if TYPE_CHECKING:
    from .surface_map import SurfaceMap


class SurfaceHomset(Homset):
    """
    The parent of the maps between two surfaces. It is a set, since sums of isogenies are not built.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: from sage_dl.examples import paper_example
        sage: phi = paper_example()
        sage: A, B = AbelianSurface(phi.domain()), AbelianSurface(phi.codomain())
        sage: parent(phi) == Hom(A, B), phi.dual() in Hom(A, B)
        (True, False)
    """

    def __init__(self, domain: AbelianSurface, codomain: AbelianSurface) -> None:
        Homset.__init__(self, domain, codomain, category=Sets(), check=False)

    def __contains__(self, value: UserInput) -> bool:
        return hasattr(value, "_steps") and value.parent() == self

    def __call__(self, value: UserInput) -> SurfaceMap:
        if value not in self:
            raise TypeError(f"{value!r} is no isogeny from {self.domain()} to {self.codomain()}; see DLIsogeny")
        return value

    def identity(self) -> SurfaceMap:
        """
        Return the identity, if the two surfaces are one.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: End(AbelianSurface(HyperellipticCurve(polygen(QQ)^5 + 1))).identity()
            (x, y) |--> (x, y)
        """
        from .surface_map import from_steps

        if self.domain() != self.codomain():
            raise TypeError("the identity needs a domain that is the codomain")
        return from_steps([sign_change(self.domain()._surface, 1)])

    _an_element_ = identity
