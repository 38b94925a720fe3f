"""The group of the homomorphisms between two surfaces, and the ring of the endomorphisms of one."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Iterable
from weakref import WeakValueDictionary

from sage.categories.category_singleton import Category_singleton
from sage.categories.category_with_axiom import CategoryWithAxiom
from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.categories.homset import Hom, Homset
from sage.categories.homsets import HomsetsCategory
from sage.categories.rings import Rings
from sage.misc.latex import latex
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract
from sage.rings.integer_ring import ZZ

from ..algebra.fields.exact import is_finite
from ..parents.abelian_surface import AbelianSurface
from ..parents.multiples import Multiples
from ..runtime.types import Scalar, Stored, UserInput
from ..steps.changes import sign_change
from ..steps.general.sums import combination
from .generators import Generators, RingGenerators

if TYPE_CHECKING:
    from .surface_map import SurfaceMap

_homsets: WeakValueDictionary[tuple[int, int], SurfaceHomset] = WeakValueDictionary()


def as_integer(value: UserInput) -> int | None:
    """Return the integer that a value is, if any. A residue is none, though Sage would lift it."""
    try:
        return None if isinstance(value, IntegerMod_abstract) else operator.index(value)
    except TypeError:
        return None


class AbelianSurfaces(Category_singleton):
    """The category that tells Sage that homomorphisms add, and that endomorphisms form a ring."""

    def super_categories(self) -> list[Category_singleton]:
        return [CommutativeAdditiveGroups()]

    class Homsets(HomsetsCategory):
        def extra_super_categories(self) -> list[Category_singleton]:
            return [CommutativeAdditiveGroups()]

        class Endset(CategoryWithAxiom):
            def extra_super_categories(self) -> list[Category_singleton]:
                return [Rings()]


class SurfaceHomset(Generators, Multiples, Homset):
    """
    ``Hom(A, B)``, the group of the homomorphisms over the base field between two :class:`~sage_dl.AbelianSurface` s.

    Call it on 0 or, between products, on a matrix of Sage's maps of elliptic curves as a list of rows. Row ``i``
    leads to factor ``i``, and an integer stands for a multiplication.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: from sage_dl.examples import paper_example
        sage: phi = paper_example()
        sage: A, B = AbelianSurface(phi.domain()), AbelianSurface(phi.codomain())
        sage: phi + phi in Hom(A, B), phi.dual() in Hom(A, B)
        (True, False)

    A shear has degree 1, but does not keep the polarization::

        sage: E = EllipticCurve([1, 0]); a = E.isogeny(E(0, 0))
        sage: P = AbelianSurface((E, a.codomain()))
        sage: shear = End(P)([[1, 0], [a, 1]])
        sage: shear.degree(), shear.dual() * shear == 1, ~shear == End(P)([[1, 0], [-a, 1]])
        (1, False, True)

    TESTS::

        sage: E = EllipticCurve(GF(1009), [1, 9])
        sage: a = E.isogeny(next(P for P in E if P.order() >= 9 and P.order() % 2), algorithm="velusqrt")
        sage: f = Hom(AbelianSurface((E, E)), AbelianSurface((a.codomain(), E)))([[a, 0], [0, 1]])
        sage: P = E.random_point()
        sage: f.verify(), f((P, P)) == (a(P), P), f.degree() == a.degree()
        (True, True, True)
    """

    def __init__(self, domain: AbelianSurface, codomain: AbelianSurface) -> None:
        Homset.__init__(self, domain, codomain, category=AbelianSurfaces(), check=False)

    def __contains__(self, value: UserInput) -> bool:
        return hasattr(value, "_steps") and value.parent() == self

    def __call__(self, value: UserInput = 0) -> SurfaceMap:
        from .components import from_matrix

        if value in self:
            return value._in(self)
        if hasattr(value, "__len__") or hasattr(value, "nrows"):
            return from_matrix(self, value)._in(self)
        n = as_integer(value)
        if n == 0 or (n and self.domain() is self.codomain()):
            return self._combination([(n, None)] if n else [])
        raise TypeError(f"{value!r} is no homomorphism from {self.domain()} to {self.codomain()}")

    _element_constructor_ = __call__

    def _combination(self, terms: Iterable[tuple[int, SurfaceMap | None]]) -> SurfaceMap:
        """Return a sum of multiples of maps of this homset; ``None`` is the identity."""
        from .surface_map import from_steps

        ends = self.domain()._surface, self.codomain()._surface
        return from_steps(combination(*ends, [(n, () if f is None else f._steps) for n, f in terms]))._in(self)

    def zero(self) -> SurfaceMap:
        """
        Return the zero map.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: zero = parent(paper_example()).zero(); zero
            Zero map from Jacobian of ... to Jacobian of ...
            sage: zero.degree()
            0
        """
        return self._combination([])

    def identity(self) -> SurfaceMap:
        """
        Return the identity, if the two surfaces are one.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: End(AbelianSurface(HyperellipticCurve(polygen(QQ)^5 + 1))).identity()
            (x, y) |--> (x, y)
        """
        from .surface_map import from_steps

        if self.domain() is not self.codomain():
            raise TypeError("the identity needs a domain that is the codomain")
        return from_steps([sign_change(self.domain()._surface, 1)])._in(self)

    def _an_element_(self) -> SurfaceMap:
        return self.zero()

    def __reduce__(self) -> Stored:
        return Hom, (self.domain(), self.codomain())

    def _repr_(self) -> str:
        return f"Group of homomorphisms from {self.domain()} to {self.codomain()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Hom}}\left({latex(self.domain())}, {latex(self.codomain())}\right)"


class EndomorphismRing(RingGenerators, SurfaceHomset):
    """
    ``End(A)``, the ring of the endomorphisms over the base field. The integers coerce into it.

    EXAMPLES::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^5 + 1))
        sage: End(A) in Rings(), End(A)(3).degree()
        (True, 81)
        sage: A.frobenius_polynomial()(A.frobenius_endomorphism()) == 0
        True
    """

    def one(self) -> SurfaceMap:
        """
        Return the identity.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: End(AbelianSurface(HyperellipticCurve(polygen(QQ)^5 + 1))).one().trace()
            4
        """
        return self.identity()

    def characteristic(self) -> Scalar:
        """
        Return 0, since no multiple of the identity vanishes.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: End(AbelianSurface(HyperellipticCurve(polygen(GF(7))^5 + 1))).characteristic()
            0
        """
        return ZZ.zero()

    def _coerce_map_from_(self, other: UserInput) -> bool:
        return other is ZZ or other is int or (isinstance(other, EndomorphismRing) and other == self)

    def _an_element_(self) -> SurfaceMap:
        return self.domain().frobenius_endomorphism() if is_finite(self.domain().base_ring()) else self.identity()

    def some_elements(self) -> list[SurfaceMap]:
        """
        Return a few endomorphisms that need no search.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: [f.degree() for f in End(AbelianSurface(HyperellipticCurve(polygen(GF(7))^5 + 1))).some_elements()]
            [49, 50, 16, 0]
        """
        f = self.an_element()
        return [f, 1 - f, self(-2), self.zero()]

    def _repr_(self) -> str:
        return f"Endomorphism ring of {self.domain()}{self._description()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{End}}\left({latex(self.domain())}\right)"


def homset(domain: AbelianSurface, codomain: AbelianSurface) -> SurfaceHomset:
    """Return the one homset between these two objects, so that what it has computed is shared."""
    if domain == codomain:
        if domain._endomorphisms is None:
            domain._endomorphisms = EndomorphismRing(domain, domain)
        return domain._endomorphisms
    # A homset keeps its two ends alive, so an id here always means that end.
    key = id(domain), id(codomain)
    found = _homsets.get(key)
    return _homsets.setdefault(key, SurfaceHomset(domain, codomain)) if found is None else found
