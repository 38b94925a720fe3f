"""Isomorphisms of surfaces, as the user gets them."""

from __future__ import annotations

from typing import Literal, overload

from ..parents.spellings import surface_of
from ..runtime.types import UserInput
from ..steps.changes import isomorphisms, sign_change
from ..surfaces.surface import Surface
from .surface_map import SurfaceMap


class Isomorphism(SurfaceMap):
    """
    An isomorphism of principally polarized surfaces. It maps points, and composes with isogenies.

    EXAMPLES::

        sage: from sage_dl import is_isomorphic
        sage: E, F = EllipticCurve([0, 1]), EllipticCurve([1, 0])
        sage: swap = is_isomorphic((E, F), (F, E), certificate=True)[1]; swap
        Isomorphism from Product of ... to Product of ...
        sage: swap((E(-1, 0), F(0)))
        ((0 : 1 : 0), (-1 : 0 : 1))
    """

    def inverse(self) -> Isomorphism:
        """
        Return the inverse isomorphism.

        EXAMPLES::

            sage: from sage_dl import is_isomorphic
            sage: x = polygen(QQ)
            sage: C, D = HyperellipticCurve(x^5 + x + 1), HyperellipticCurve((x - 1)^5 + x)
            sage: is_isomorphic(C, D, certificate=True)[1].inverse()
            (x, y) |--> (x - 1, y)
        """
        return self.dual()

    def _name(self) -> str:
        return "Automorphism" if self._domain == self._target else "Isomorphism"


def automorphisms(surface: Surface) -> list[Isomorphism]:
    identity = Isomorphism._of([sign_change(surface, 1)])
    found = (Isomorphism._of([change]) for change in isomorphisms(surface, surface))
    return [identity, *(other for other in found if other != identity)]


@overload
def is_isomorphic(C1: UserInput, C2: UserInput, *, certificate: Literal[False] = False) -> bool: ...


@overload
def is_isomorphic(C1: UserInput, C2: UserInput, *, certificate: Literal[True]) -> tuple[bool, Isomorphism | None]: ...


@overload
def is_isomorphic(C1: UserInput, C2: UserInput, *, certificate: bool) -> bool | tuple[bool, Isomorphism | None]: ...


def is_isomorphic(C1: UserInput, C2: UserInput, *, certificate: bool = False) -> bool | tuple[bool, Isomorphism | None]:
    r"""
    Say whether two polarized surfaces are isomorphic over their base field, so that twists differ.

    INPUT:

    - ``C1``, ``C2`` -- surfaces, in any spelling that :class:`AbelianSurface` takes, over one field:
      a finite field of odd characteristic, `\QQ` or a number field

    - ``certificate`` -- (default: ``False``) if true, return a pair: the answer, and an
      isomorphism from ``C1`` to ``C2`` or ``None``

    EXAMPLES::

        sage: from sage_dl import is_isomorphic
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve(x^5 + x + 1)
        sage: is_isomorphic(C, HyperellipticCurve(2*(x^5 + x + 1)))
        False
        sage: D = HyperellipticCurve(x^5 + x, 2*x^3)
        sage: answer, iso = is_isomorphic(C, D, certificate=True)
        sage: answer, iso
        (True, (x, y) |--> (1/x, -1/x^3*y - 1/x^3))

    Two products are isomorphic if their factors are, in either order::

        sage: E, F = EllipticCurve([0, 1]), EllipticCurve([1, 0])
        sage: is_isomorphic((E, F), (EllipticCurve([16, 0]), E)), is_isomorphic((E, F), C)
        (True, False)

    TESTS::

        sage: is_isomorphic(C, C.change_ring(GF(5)))
        Traceback (most recent call last):
        ...
        ValueError: the curves are over Rational Field and Finite Field of size 5; use change_ring ...
    """
    change = next(isomorphisms(surface_of(C1), surface_of(C2)), None)
    if not certificate:
        return change is not None
    return (False, None) if change is None else (True, Isomorphism._of([change]))
