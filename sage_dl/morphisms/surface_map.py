"""What isogenies and isomorphisms share: each is a sequence of steps."""

from __future__ import annotations

import operator
from contextlib import suppress
from math import prod
from typing import Any, Sequence

from sage.categories.morphism import Morphism
from sage.categories.sets_cat import Sets
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.structure.dynamic_class import DynamicInheritComparisonMetaclass

from ..algebra.fields.exact import is_finite
from ..algebra.fields.places import Place
from ..parents.point import SurfacePoint, group_of, locate, wrap
from ..runtime.stored_format import FORMAT_VERSION
from ..runtime.types import SageMatrix, Scalar, Stored, UserInput
from ..steps.changes import CurveChange, sign_change
from ..steps.derived.base_change import changed_ring
from ..steps.step import Step, image, joined, parts_of
from ..surfaces import points, sage_points
from ..surfaces.jacobian import Jacobian
from . import composition, storage
from .homset import SurfaceHomset

_LONGEST_POWER = 10**5

# Sage would add this base through the parent, which a direct call of the class bypasses.
_FromCategory: Any = Sets().Endsets().element_class


class SurfaceMap(Morphism, _FromCategory, metaclass=DynamicInheritComparisonMetaclass):
    """
    An isogeny between two surfaces: a :class:`~sage_dl.DLIsogeny`, or an isomorphism.

    Maps compose with ``*``, ``pre_compose`` and ``post_compose``, where the equations in the middle are the same.

    EXAMPLES::

        sage: from sage_dl.examples import paper_example
        sage: phi = paper_example()
        sage: three = phi.post_compose(phi.dual()); three
        Composite isogeny of degree 81 = 9*9 from Jacobian of ... to Jacobian of ...
        sage: (three^2).degree(), three^0 == End(parent(phi).domain()).identity()
        (6561, True)

    TESTS::

        sage: TestSuite(phi).run()
    """

    def _assemble(
        self, steps: Sequence[Step], generators: Sequence[SurfacePoint] | None, invariants: Sequence[int] | None
    ) -> None:
        """Hold ``steps`` and, where they are known, generators of the kernel and the orders of its cyclic factors."""
        self._steps, self._generators = tuple(steps), generators and list(generators)
        self._domain, self._target = steps[0].domain, steps[-1].codomain
        proper = [step for step in steps if step.degree > 1]
        self._invariants = proper[0].invariants if invariants is None and len(proper) == 1 else invariants
        if self._target.known_frobenius is None:
            self._target.known_frobenius = self._domain.known_frobenius
        Morphism.__init__(self, SurfaceHomset(group_of(self._domain), group_of(self._target)))

    def domain(self) -> UserInput:
        """
        Return the domain: a Sage Jacobian, or an :class:`~sage_dl.EllipticProduct`.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().domain()
            Jacobian of Hyperelliptic Curve over Finite Field of size 997 defined by y^2 = x^6 + 113*x^5 + ...
        """
        return group_of(self._domain)._as_end()

    def codomain(self) -> UserInput:
        """
        Return the codomain: a Sage Jacobian, or an :class:`~sage_dl.EllipticProduct`.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example, split_example
            sage: paper_example().codomain()
            Jacobian of Hyperelliptic Curve over Finite Field of size 997 defined by y^2 = ...
            sage: split_example().codomain()
            Product of Elliptic Curve defined by ... and Elliptic Curve defined by ...
        """
        return group_of(self._target)._as_end()

    def degree(self) -> Scalar:
        """
        Return the degree, which is the order of the kernel.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.degree(), (phi.dual() * phi).degree()
            (9, 81)
        """
        return ZZ(prod(step.degree for step in self._steps))

    def verify(self) -> bool:
        """
        Return ``True``, or raise a ``ValueError`` that says which check failed.

        For each step, polynomial identities prove that it is an isogeny onto this very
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

    def __call__(self, D: UserInput) -> UserInput:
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

    def _call_(self, D: UserInput) -> UserInput:
        return self(D)

    def dual(self) -> UserInput:
        r"""
        Return the dual isogeny, whose composite with this one is multiplication by `\ell`.

        It needs no torsion point. The dual of a split isogeny is a gluing.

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
        return from_steps([step.dual() for step in reversed(self._steps)], None, self._invariants)

    def change_ring(self, target: UserInput) -> UserInput:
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
            ValueError: bad reduction: the equation of the domain is singular over Finite Field of size 11, ...
        """
        if target is self._domain.field:
            return self
        place = Place.of(self._domain.field, target)
        steps, frobenius = changed_ring(self._steps, place), self._domain.known_frobenius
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
        return from_steps(steps, generators, self._invariants)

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

    def __mul__(self, first: UserInput) -> UserInput:
        if not isinstance(first, SurfaceMap):
            raise TypeError(f"an isogeny composes with another DLIsogeny or an isomorphism, not with {first!r}")
        if first._target != self._domain:
            raise ValueError(f"cannot compose: the codomain {first.codomain()} is not the domain {self.domain()}")
        steps = joined(first._steps, self._steps)
        if self.degree() == 1:
            return from_steps(steps, first._generators, first._invariants)
        if first.degree() == 1:
            return from_steps(steps, self._generators and list(map(first.dual(), self._generators)), self._invariants)
        return from_steps(steps)

    def pre_compose(self, right: SurfaceMap) -> UserInput:
        """
        Return ``self * right``.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.pre_compose(phi.dual()) == phi * phi.dual()
            True
        """
        return self * right

    def post_compose(self, left: SurfaceMap) -> UserInput:
        """
        Return ``left * self``.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.post_compose(phi.dual()) == phi.dual() * phi
            True
        """
        return SurfaceMap.__mul__(left, self) if isinstance(left, SurfaceMap) else self * left

    def __pow__(self, n: UserInput) -> UserInput:
        n = operator.index(n)
        if n < 0:
            return (~self) ** -n
        if n != 1 and self._domain != self._target:
            raise TypeError("self must be an endomorphism: its domain and codomain differ")
        if n * len(self._steps) > _LONGEST_POWER:
            raise ValueError(f"this power has more than {_LONGEST_POWER} steps, which is the limit")
        return self if n == 1 else from_steps(joined(self._steps * n)) if n else self.parent().identity()

    def __invert__(self) -> UserInput:
        if self.degree() > 1:
            raise ValueError(f"an isogeny of degree {self.degree()} has no inverse; use dual()")
        return self.dual()

    def _no_sums(self, other: UserInput) -> SurfaceMap:
        raise NotImplementedError("sums and multiples of isogenies are not built; add or multiply their images")

    __add__ = __sub__ = __rmul__ = _no_sums

    def __neg__(self) -> UserInput:
        return from_steps([sign_change(self._target, -1)]) * self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SurfaceMap) and composition.are_equal(self._steps, other._steps)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        return True

    def __hash__(self) -> int:
        return hash((self._domain, self._target, self.degree()))

    def __reduce__(self) -> Stored:
        stored = [step.stored() for step in parts_of(self._steps)]
        return _restore, (FORMAT_VERSION, stored, self._generators, self._invariants)

    def __copy__(self) -> SurfaceMap:
        return self

    def _name(self) -> str:
        raise NotImplementedError

    def _repr_(self) -> str:
        return f"{self._name()} from {self.domain()} to {self.codomain()}"

    def _latex_(self) -> str:
        label = (
            r"\sim"
            if self.degree() == 1
            else f"({', '.join(map(str, self._invariants))})"
            if self._invariants
            else self.degree()
        )
        return rf"{latex(self.parent().domain())} \xrightarrow{{{label}}} {latex(self.parent().codomain())}"


def from_steps(
    steps: Sequence[Step], generators: Sequence[SurfacePoint] | None = None, invariants: Sequence[int] | None = None
) -> UserInput:
    """Return the map of the class that suits these steps."""
    # The classes are built on this module.
    from .curve_isomorphism import CurveIsomorphism
    from .isogeny import DLIsogeny
    from .isomorphism import Isomorphism

    is_isogeny = any(step.degree > 1 for step in steps)
    kind = DLIsogeny if is_isogeny else CurveIsomorphism if isinstance(steps[0], CurveChange) else Isomorphism
    made = kind.__new__(kind)
    made._assemble(steps, generators, invariants)
    return made


def _restore(
    version: int, steps: Stored, generators: list[SurfacePoint] | None, invariants: Sequence[int] | None = None
) -> SurfaceMap:
    """Open a pickle. Stored files name this function, so it must stay here."""
    restored = storage.restore_steps(version, steps)
    if version == 1 and generators is not None:
        invariants = (prod(step.level or 1 for step in restored),) * 2
    return from_steps(restored, generators, invariants)
