"""The base class of homomorphisms. Each is a sequence of steps, and a sum is one step."""

from __future__ import annotations

import operator
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Sequence, SupportsIndex, TypeVar, cast, overload

from sage.categories.morphism import Morphism
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.structure.dynamic_class import DynamicInheritComparisonMetaclass
from sage.structure.richcmp import op_EQ, op_NE

from ..algebra.fields.exact import is_finite
from ..algebra.fields.places import Place
from ..parents.point import SurfacePoint, group_of, locate, wrap
from ..parents.spellings import checked_basis, finite_surface
from ..runtime.stored_format import FORMAT_VERSION
from ..runtime.types import Polynomial, SageMatrix, SagePoint, Scalar, Stored, UserInput
from ..steps.changes import CurveChange, sign_change
from ..steps.general import traces
from ..steps.general.change_of_ring import changed_steps
from ..steps.step import Step, are_quotients, bound_of, duals, image, joined, parts_of
from ..surfaces import points, sage_points
from ..surfaces.frobenius import remember
from ..surfaces.jacobian import Jacobian
from ..surfaces.point_count import mark_isogenous
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from ..torsion.bases import DEFAULT_MAX_DEGREE
from . import composition, storage
from .description import MapDescription
from .homset import AbelianSurfaces, SurfaceHomset, as_integer, homset

if TYPE_CHECKING:
    from .components import EllipticComponent

_LONGEST_POWER = 10**5
# A longer description leaves out the equations, and the middles of long numbers.
_LONGEST_PRINTED = 600

AnyMap = TypeVar("AnyMap", bound="SurfaceMap")

# Sage would add this base through the parent, which a direct call of the class bypasses.
_FromCategory: Any = AbelianSurfaces().Endsets().element_class


class SurfaceMap(MapDescription, Morphism, _FromCategory, metaclass=DynamicInheritComparisonMetaclass):
    """
    A homomorphism between two surfaces: a :class:`~sage_dl.DLIsogeny`, an isomorphism, Frobenius, a sum, or any other.

    Maps compose with ``*``, ``pre_compose`` and ``post_compose``, where the equations in the middle are the same.
    Maps with the same ends add, and integers multiply them. See :doc:`maps`.

    EXAMPLES::

        sage: from sage_dl.examples import paper_example
        sage: phi = paper_example()
        sage: three = phi.post_compose(phi.dual()); three
        Composite isogeny of degree 81 = 9*9 from Jacobian of ... to Jacobian of ...
        sage: three == 3, (three - 1).degree(), phi * three == 2*phi + phi
        (True, 16, True)

    TESTS::

        sage: TestSuite(phi).run(); TestSuite(three - 1).run()
    """

    #: The map of which this one is a change of ring. It has the same invariants, and they are cheaper there.
    _original: SurfaceMap | None = None

    def _assemble(
        self, steps: Sequence[Step], generators: Sequence[SurfacePoint] | None, invariants: Sequence[int] | None
    ) -> None:
        """Hold ``steps`` and, where they are known, generators of the kernel and the orders of its cyclic factors."""
        self._steps, self._generators, self._invariants = tuple(steps), generators and list(generators), invariants
        self._domain, self._target = steps[0].domain, steps[-1].codomain
        self._is_quotient = are_quotients(steps)
        if self._is_quotient:
            proper = [step for step in steps if step.degree > 1]
            if invariants is None and len(proper) == 1:
                self._invariants = proper[0].invariants
            mark_isogenous(self._domain, self._target)
        Morphism.__init__(self, homset(group_of(self._domain), group_of(self._target)))

    @classmethod
    def _of(
        cls: type[AnyMap],
        steps: Sequence[Step],
        generators: Sequence[SurfacePoint] | None = None,
        invariants: Sequence[int] | None = None,
    ) -> AnyMap:
        """Return :func:`from_steps`, for a caller who knows that the map is of this class."""
        return cast(AnyMap, from_steps(steps, generators, invariants))

    def _in(self, parent: SurfaceHomset) -> SurfaceMap:
        """Return this map with a parent that equals its own, since Sage's coercion asks for the very one."""
        if self.parent() is parent:
            return self
        moved = from_steps(self._steps, self._generators, self._invariants)
        Morphism.__init__(moved, parent)
        return moved

    def degree(self) -> Scalar:
        """
        Return the degree: the order of the kernel as a group scheme, or 0 if the map is no isogeny.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.degree(), (phi.dual() * phi).degree()
            (9, 81)
        """
        return ZZ(composition.degree(self._steps)) if self._original is None else self._original.degree()

    def is_isogeny(self) -> bool:
        """
        Say whether the map is onto, so that its kernel is finite.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([1, 1]); R = End(AbelianSurface((E, E)))
            sage: R([[1, 1], [1, 2]]).is_isogeny(), R([[1, 1], [1, 1]]).is_isogeny()
            (True, False)
        """
        return bool(self.degree())

    def is_zero(self) -> bool:
        """
        Say whether this is the zero map.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.is_zero(), (phi.dual() * phi - 3).is_zero()
            (False, True)
        """
        return not self._is_quotient and traces.is_zero(self._steps)

    def _check_endomorphism(self) -> None:
        if self._domain != self._target:
            raise TypeError("self must be an endomorphism: its domain and codomain differ")

    @cached_method
    def trace(self) -> Scalar:
        """
        Return the trace of an endomorphism on the Tate module. That of the identity is 4.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: C = HyperellipticCurve(polygen(GF(11))^5 + 1)
            sage: AbelianSurface(C).frobenius_endomorphism().trace() == 11 + 1 - len(C.points())
            True
        """
        self._check_endomorphism()
        if self._original is not None and self._original._domain == self._original._target:
            return self._original.trace()
        return ZZ(traces.trace(self._steps))

    @cached_method
    def characteristic_polynomial(self) -> Polynomial:
        """
        Return the characteristic polynomial of an endomorphism on the Tate module, which has degree 4.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^5 + 1))
            sage: zeta = next(f for f in A.automorphisms() if f.trace() == -1)
            sage: zeta.characteristic_polynomial()
            x^4 + x^3 + x^2 + x + 1
            sage: (zeta + zeta.dual()).characteristic_polynomial().factor()
            (x^2 + x - 1)^2
        """
        self._check_endomorphism()
        if self._original is not None and self._original._domain == self._original._target:
            return self._original.characteristic_polynomial()
        return traces.characteristic_polynomial(self._steps, int(self.degree()), composition.level(self._steps))

    def matrix(self, N: UserInput, *, max_degree: int = DEFAULT_MAX_DEGREE) -> SageMatrix:
        r"""
        Return the matrix over `\ZZ/N\ZZ` of the map on the two :func:`~sage_dl.torsion_basis`, over a finite field.

        Its rows are the images of the domain's basis, so the matrix of ``g * f`` is that of ``f`` times that of ``g``.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: A = AbelianSurface(HyperellipticCurve(polygen(GF(11))^6 + 1))
            sage: (A.frobenius_endomorphism() + 2).matrix(12) == A.frobenius_matrix(12) + 2
            True
        """
        source = checked_basis(finite_surface(self._domain, "matrix"), N, None, max_degree)
        target = source if self._domain == self._target else checked_basis(self._target, N, None, max_degree)
        return matrix(Zmod(source.N), composition.rows_on_torsion(self._steps, source, target))

    def components(self) -> list[list[EllipticComponent]]:
        """
        Return a map between products as two rows of Sage's maps of elliptic curves. Row ``i`` leads to factor ``i``.

        EXAMPLES::

            sage: from sage_dl import DLIsogeny
            sage: E = EllipticCurve([-1, 0])
            sage: phi = DLIsogeny((E, E), [(E(0, 0), E(0, 0)), (E(1, 0), E(1, 0))])
            sage: [[a.degree() for a in row] for row in phi.components()]
            [[1, 1], [1, 1]]
            sage: parent(phi)(phi.components()) == phi
            True
        """
        from .components import components

        return components(self._steps)

    def verify(self) -> bool:
        """
        Return ``True``, or raise a ``ValueError`` that says which check failed.

        For each step, polynomial identities prove that it is a map onto this very
        codomain, and the generators of its kernel must map to zero.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().verify()
            True
        """
        for index, step in enumerate(self._steps, 1):
            fault = step.fault()
            if fault is not None:
                where = f" at step {index}" if len(self._steps) > 1 else ""
                raise ValueError(f"verification failed{where}: {fault}")
        return True

    def __call__(self, D: UserInput) -> SurfacePoint | SagePoint:
        """
        Return the image of a point over the base field or an extension.

        A Sage point gives a Sage point if Sage can add points of the codomain. Anything
        else gives a point of an :class:`~sage_dl.AbelianSurface`, which on a product is a pair.

        EXAMPLES::

            sage: from sage_dl.examples import split_example
            sage: phi = split_example()
            sage: D = phi(phi.kernel_generators()[0]); D
            ((0 : 1 : 0), (0 : 1 : 0))
            sage: D == 0
            True
        """
        extension, point = locate(self._domain, D)
        point, target = image(self._steps, extension, point), self._target
        if sage_points.is_sage_point(D) and isinstance(target, Jacobian) and sage_points.can_hold(target):
            return sage_points.point_of(target.over(extension), point)
        return wrap(target, extension, point)

    def _call_(self, D: UserInput) -> SurfacePoint | SagePoint:
        return self(D)

    def dual(self: AnyMap) -> AnyMap:
        r"""
        Return the dual for the two polarizations. After an `(\ell, \ell)`-isogeny it gives multiplication by `\ell`.

        It needs no torsion point. The dual of a split isogeny is a gluing, and on endomorphisms it is Rosati's
        involution.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example, split_example
            sage: phi = paper_example()
            sage: phi.dual().codomain() is phi.domain()
            True
            sage: phi.dual().dual() == phi
            True
            sage: split_example().dual()
            (3, 3)-isogeny from Product of ... to Jacobian of ...
        """
        return self._of(duals(self._steps), None, self._invariants)

    def change_ring(self: AnyMap, target: UserInput) -> AnyMap:
        """
        Return this map over a larger field, modulo a prime, or at one member of a family.

        Both ends keep their equations, and the result is verified. Bad reduction raises ``ValueError``.

        INPUT:

        - ``target`` -- a field that extends the base field, or a residue field of it; a homomorphism; or a
          dictionary with the values of some of a family's parameters

        EXAMPLES::

            sage: from sage_dl import DLIsogeny
            sage: K.<t> = FunctionField(QQ); x = polygen(K)
            sage: C = HyperellipticCurve(x*(x^2 - 1)*(x^2 + x + t))
            sage: phi = DLIsogeny(C, [(x, 0), (x^2 - 1, 0)]).change_ring({t: 3})
            sage: phi.change_ring(GF(7)).domain_curve()
            Hyperelliptic Curve over Finite Field of size 7 defined by y^2 = x^5 + x^4 + 2*x^3 + 6*x^2 + 4*x
            sage: phi.change_ring(GF(11))
            Traceback (most recent call last):
            ...
            ValueError: bad reduction: the equation of the domain is singular over Finite Field of size 11; ...
        """
        if target is self._domain.field:
            return self
        place = Place.of(self._domain.field, target)
        steps, frobenius = changed_steps(self._steps, place), remember(self._domain, self._domain.known_frobenius)
        if frobenius is not None and is_finite(place.field):
            steps[0].domain.known_frobenius = frobenius.adams_operator_on_roots(
                place.field.degree() // place.source.degree()
            )
        generators = None
        with suppress(ZeroDivisionError):
            # Points over an extension may generate only with conjugates, which the new field can lose.
            if self._generators and all(P.parent() is group_of(self._domain) for P in self._generators):
                group = group_of(steps[0].domain)
                generators = [group._wrap(points.mapped(place, P._point)) for P in self._generators]
        changed = self._of(steps, generators, self._invariants)
        changed._original = self
        return changed

    def action_on_differentials(self) -> SageMatrix:
        r"""
        Return the matrix whose rows are the pull-backs of the codomain's differentials.

        On a curve the basis is `dx/(2y + h)` and `x\,dx/(2y + h)`. On a product it is the
        invariant differentials of the two factors, over their field.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: (phi.dual() * phi).action_on_differentials()
            [3 0]
            [0 3]
        """
        return matrix([list(row) for row in composition.differentials_of_factors(self._steps)])

    @overload
    def __mul__(self: AnyMap, first: AnyMap) -> AnyMap: ...

    @overload
    def __mul__(self, first: SurfaceMap | SupportsIndex) -> SurfaceMap: ...

    def __mul__(self, first: UserInput) -> SurfaceMap:
        if not isinstance(first, SurfaceMap):
            return self.__rmul__(first)
        if first._target != self._domain:
            raise ValueError(f"cannot compose: the codomain {first.codomain()} is not the domain {self.domain()}")
        steps = joined(first._steps, self._steps)
        if self._is_quotient and first._is_quotient:
            if self.degree() == 1:
                return from_steps(steps, first._generators, first._invariants)
            if first.degree() == 1:
                generators = self._generators and list(map(first.dual(), self._generators))
                return from_steps(steps, generators, self._invariants)
        return from_steps(steps)

    _mul_ = __mul__

    def __rmul__(self, factor: UserInput) -> SurfaceMap:
        n = as_integer(factor)
        if n is None:
            raise TypeError(
                "a map of surfaces composes with another DLIsogeny, isomorphism or homomorphism, and an integer "
                f"multiplies it; {factor!r} is neither"
            )
        return self if n == 1 else -self if n == -1 else self.parent()._combination([(n, self)])

    def pre_compose(self, right: SurfaceMap) -> SurfaceMap:
        """
        Return ``self * right``.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.pre_compose(phi.dual()) == phi * phi.dual()
            True
        """
        return self * right

    def post_compose(self, left: SurfaceMap) -> SurfaceMap:
        """
        Return ``left * self``.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.post_compose(phi.dual()) == phi.dual() * phi
            True
        """
        return SurfaceMap.__mul__(left, self) if isinstance(left, SurfaceMap) else self * left

    def __pow__(self, n: UserInput) -> SurfaceMap:
        n = operator.index(n)
        if n < 0:
            return (~self) ** -n
        if n != 1:
            self._check_endomorphism()
        if n * len(self._steps) > _LONGEST_POWER:
            raise ValueError(f"this power has more than {_LONGEST_POWER} steps, which is the limit")
        return self if n == 1 else from_steps(joined(self._steps * n)) if n else self.parent().identity()

    def __invert__(self) -> SurfaceMap:
        if self.degree() != 1:
            raise ValueError(f"a map of degree {self.degree()} has no inverse; use dual()")
        dual = self.dual()
        # The two eigenvalues of dual * self multiply to 1, so its inverse is their sum less itself.
        return dual if self._is_quotient else dual * traces.size(self._steps) - dual * self * dual

    def _summand(self, other: UserInput) -> SurfaceMap:
        """Return a map or an integer as a map with the ends of this one."""
        if not isinstance(other, SurfaceMap):
            n = as_integer(other)
            if n == 0 or (n and self._domain == self._target):
                return self.parent()(other)
            raise TypeError(f"a map adds to a map with the same ends, and an endomorphism to an integer; not {other!r}")
        ends = ("domains", self._domain, other._domain), ("codomains", self._target, other._target)
        unlike = [f"the {name} differ, {group_of(a)} and {group_of(b)}" for name, a, b in ends if a != b]
        if unlike:
            raise ValueError(
                f"cannot add these maps: {'; '.join(unlike)}; is_isomorphic gives a map between two models"
            )
        return other

    def __add__(self, other: UserInput) -> SurfaceMap:
        return self.parent()._combination([(1, self), (1, self._summand(other))])

    __radd__ = _add_ = __add__

    def __sub__(self, other: UserInput) -> SurfaceMap:
        return self.parent()._combination([(1, self), (-1, self._summand(other))])

    _sub_ = __sub__

    def __rsub__(self, other: UserInput) -> SurfaceMap:
        return self._summand(other) - self

    def __neg__(self: AnyMap) -> AnyMap:
        if not self._is_quotient:
            return self.parent()._combination([(-1, self)])
        return cast(AnyMap, from_steps([sign_change(self._target, -1)]) * self)

    _neg_ = __neg__

    def __eq__(self, other: object) -> bool:
        try:
            other = self._summand(other)
        except (TypeError, ValueError):
            return False
        return composition.are_equal(self._steps, other._steps)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: SurfaceMap, op: int) -> bool:
        return (self == other) == (op == op_EQ) if op in (op_EQ, op_NE) else NotImplemented

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __hash__(self) -> int:
        # Nothing finer is cheap for every way to write a map.
        return hash((self._domain, self._target))

    def __reduce__(self) -> Stored:
        stored = [step.stored() for step in parts_of(self._steps)]
        return _restore, (FORMAT_VERSION, stored, self._generators, self._invariants)

    def __copy__(self) -> SurfaceMap:
        return self

    def _name(self) -> str:
        return composition.name(self._steps)

    def _repr_(self) -> str:
        whole = f"{self._name()} from {self.domain()} to {self.codomain()}"
        if len(whole) <= _LONGEST_PRINTED:
            return whole
        short = f"{self._name()} from {_kind(self._domain)} to {_kind(self._target)} over {self._domain.field}"
        return re.sub(r"(\d{6})\d{9,}(\d{6})", r"\1...\2", short)

    def _latex_(self) -> str:
        label = ""
        if self._is_quotient:
            orders = self._invariants and f"({', '.join(latex(ZZ(n)) for n in self._invariants)})"
            label = r"\sim" if self.degree() == 1 else str(orders or self.degree())
        return rf"{latex(self.parent().domain())} \xrightarrow{{{label}}} {latex(self.parent().codomain())}"


def _kind(surface: Surface) -> str:
    if not isinstance(surface, Product):
        return "Jacobian of a genus 2 curve"
    return "Product of two elliptic curves" if surface.is_split else "Weil restriction of an elliptic curve"


def from_steps(
    steps: Sequence[Step], generators: Sequence[SurfacePoint] | None = None, invariants: Sequence[int] | None = None
) -> SurfaceMap:
    """Return the map of the class that suits these steps."""
    # The classes are built on this module.
    from .curve_isomorphism import CurveIsomorphism
    from .isogeny import DLIsogeny
    from .isomorphism import Isomorphism

    kind: type[SurfaceMap]
    if not are_quotients(steps):
        kind = SurfaceMap
    elif any(step.degree > 1 for step in steps):
        kind = DLIsogeny
    else:
        kind = CurveIsomorphism if isinstance(steps[0], CurveChange) else Isomorphism
    made = kind.__new__(kind)
    made._assemble(steps, generators, invariants)
    return made


def _restore(
    version: int, steps: Stored, generators: list[SurfacePoint] | None, invariants: Sequence[int] | None = None
) -> SurfaceMap:
    """Open a pickle. Stored files name this function, so it must stay here."""
    restored = storage.restore_steps(version, steps)
    if version == 1 and generators is not None:
        invariants = (bound_of(restored),) * 2
    return from_steps(restored, generators, invariants)
