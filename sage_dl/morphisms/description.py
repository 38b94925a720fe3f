"""What any map tells of itself: its ends, its kernel and its formulas."""

from __future__ import annotations

from typing import Sequence

from sage.rings.integer_ring import ZZ

from ..algebra import two_by_two
from ..parents.abelian_surface import AbelianSurface
from ..parents.point import SurfacePoint, group_of, locate, wrap
from ..runtime.arguments import positive_integer
from ..runtime.types import Field, SageCurve, Scalar, UserInput
from ..steps.general import traces
from ..steps.step import Step, differentials
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from ..torsion.bases import DEFAULT_MAX_DEGREE
from . import composition, formulas
from .formulas import EllipticCover
from .kernel_field import kernel_field
from .kernels import Located, kernel_points


class MapDescription:
    """
    The part of :class:`~sage_dl.morphisms.surface_map.SurfaceMap` that gives its ends, its kernel and its formulas.

    EXAMPLES::

        sage: from sage_dl.examples import split_example
        sage: twice = 2 * split_example()
        sage: twice.is_split(), twice.ell(), [cover.degree() for cover in twice.covers()]
        (True, 12, [12, 12])
    """

    _steps: tuple[Step, ...]
    _domain: Surface
    _target: Surface
    _generators: Sequence[SurfacePoint] | None
    _is_quotient: bool
    _found_kernel: list[Located] | None = None

    def _kernel_points(self, max_degree: int = DEFAULT_MAX_DEGREE) -> list[Located]:
        if self._found_kernel is None:
            self._found_kernel = kernel_points(self._steps, max_degree)
        return self._found_kernel

    def _separable_steps(self) -> Sequence[Step]:
        if not self._is_quotient and not two_by_two.determinant(differentials(self._steps)):
            raise NotImplementedError("formulas are built for separable isogenies only, and this map is none")
        return self._steps

    def domain(self) -> AbelianSurface | SageCurve:
        """
        Return the domain: a Sage Jacobian, or an :class:`~sage_dl.EllipticProduct`.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().domain()
            Jacobian of Hyperelliptic Curve over Finite Field of size 997 defined by y^2 = x^6 + 113*x^5 + ...
        """
        return group_of(self._domain)._as_end()

    def codomain(self) -> AbelianSurface | SageCurve:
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

    def domain_curve(self) -> SageCurve:
        """
        Return the curve whose Jacobian is the domain.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().domain_curve()
            Hyperelliptic Curve over Finite Field of size 997 defined by y^2 = x^6 + 113*x^5 + ...
        """
        if not isinstance(self._domain, Jacobian):
            raise ValueError("the domain is a product of elliptic curves; use domain().factors()")
        return self._domain.curve

    def codomain_curve(self) -> SageCurve:
        """
        Return the curve whose Jacobian is the codomain.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example, split_example
            sage: paper_example().codomain_curve().frobenius_polynomial()
            x^4 - 31*x^3 + 54*x^2 - 30907*x + 994009
            sage: split_example().codomain_curve()
            Traceback (most recent call last):
            ...
            ValueError: the codomain is a product of elliptic curves; use elliptic_factors()
        """
        if not isinstance(self._target, Jacobian):
            raise ValueError("the codomain is a product of elliptic curves; use elliptic_factors()")
        return self._target.curve

    def is_split(self) -> bool:
        """
        Say whether the codomain is a product of elliptic curves, or a Weil restriction.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().is_split()
            False
        """
        return isinstance(self._target, Product)

    def elliptic_factors(self) -> tuple[SageCurve, SageCurve]:
        """
        Return the two factors of a split codomain, as their exact twists.

        They lie over the base field, or are conjugate over a quadratic extension.

        EXAMPLES::

            sage: from sage_dl.examples import split_example
            sage: phi = split_example()
            sage: [E.cardinality() for E in phi.elliptic_factors()]
            [9, 18]
            sage: phi.domain_curve().frobenius_polynomial()(1)
            162
        """
        if not self.is_split():
            raise ValueError("the codomain is a Jacobian, not a product; use codomain_curve()")
        return self.codomain().factors()

    def ell(self) -> Scalar:
        r"""
        Return the factor by which the polarization is multiplied: `\ell`, and for a chain the product of those.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().ell()
            3
        """
        level = composition.level(self._steps)
        if level is None and self._is_quotient:
            raise ValueError("this isogeny treats two elliptic factors differently, so it has no ell; use degree()")
        if level is None:
            # The two eigenvalues of dual * self are equal just if their mean squared is their product.
            level, odd = divmod(traces.size(self._steps), 2)
            if odd or level * level != composition.degree(self._steps):
                raise ValueError("this map does not scale the polarization, so it has no ell; use degree()")
        return ZZ(level)

    def kernel_generators(self, *, max_degree: int = DEFAULT_MAX_DEGREE) -> list[SurfacePoint]:
        r"""
        Return points that generate the kernel, alone or with their conjugates.

        A dual, a composite and an isogeny that was found over Q hold no kernel point. Theirs are
        computed now. They share one field, unless its degree could be above 400. Over a finite field they come
        from a :func:`~sage_dl.torsion_basis`, to which ``max_degree`` goes; there any isogeny of degree prime to the
        characteristic has them, sums included.

        EXAMPLES::

            sage: from sage_dl import DLIsogeny
            sage: from sage_dl.examples import split_example
            sage: split_example().kernel_generators()
            [<x^2 + 3*x + 3, 8*x + 7, 2>, <x^2 + x + 3, 2*x + 12, 2>]
            sage: x = polygen(QQ)
            sage: dual = DLIsogeny(HyperellipticCurve(x^6 + x^3 + 9), [(x^2, 3), (1, x^3)]).dual()
            sage: {(D.order(), dual(D) == 0) for D in dual.kernel_generators()}
            {(3, True)}
        """
        if self._generators is not None:
            return list(self._generators)
        located = self._kernel_points(positive_integer("max_degree", max_degree))
        return [wrap(self._domain, extension, P) for extension, P in located]

    def kernel_field(self, *, closure: bool = True, max_degree: int = DEFAULT_MAX_DEGREE) -> Field:
        r"""
        Return the smallest field over which every point of the kernel is defined.

        A number field is absolute, with a small polynomial: up to degree 32, that of PARI's ``polredbest``.
        A degree above 100 over an infinite base field is refused. With ``closure=False``, return instead
        the field that the coordinates of :meth:`kernel_generators` generate, whose Galois closure that is.

        EXAMPLES::

            sage: from sage_dl import isogenies
            sage: x = polygen(QQ)
            sage: C = HyperellipticCurve(x^5 + 25*x^4 - 200*x^3 + 560*x^2 - 640*x + 256)
            sage: isogenies(C, 5)[1].kernel_field()
            Number Field in w with defining polynomial x^2 - x - 1
        """
        located = [locate(self._domain, P) for P in self.kernel_generators(max_degree=max_degree)]
        return kernel_field(self._domain, located, closure) if located else self._domain.field

    def covers(self) -> tuple[EllipticCover, ...]:
        r"""
        Return the maps from the domain's curve onto the two :meth:`elliptic_factors`.

        They commute with the involutions, and this isogeny takes `[P - Q]` to the pair of
        the differences of their values.

        EXAMPLES::

            sage: from sage_dl import DLIsogeny
            sage: x = polygen(QQ)
            sage: C = HyperellipticCurve((x^2 - 1)*(x^2 - 4)*(x^2 + 9))
            sage: phi = DLIsogeny(C, [(x^2 - 1, 0), (x^2 - 4, 0)], model="minimal")
            sage: [cover.degree() for cover in phi.covers()]
            [2, 2]
        """
        return formulas.covers(self._separable_steps())

    def rational_maps(self, base_point: UserInput = None) -> tuple[Scalar, ...]:
        r"""
        Return the image of `[P - P_0]`, as fractions in the coordinates of a point `P = (x, y)` of the curve.

        On a Jacobian they are `(a_0, a_1, b_0, b_1)`, for Mumford's `(X^2 + a_1 X + a_0, b_1 X + b_0)`. On a
        product they are the two points `((x_1, y_1), (x_2, y_2))`. :doc:`limits` has the limits.

        INPUT:

        - ``base_point`` -- (optional) the point `P_0` of the curve, perhaps over an extension; by default
          it is the opposite of `P`

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example(); C = phi.domain_curve()
            sage: P, W = C(2, 402), C(-76, 0)
            sage: a0, a1, b0, b1 = (c(P[0], P[1]) for c in phi.rational_maps(W))
            sage: a, b = phi(AbelianSurface(C)(P, W))
            sage: a.list() == [a0, a1, 1] and b.list() == [b0, b1]
            True
        """
        return formulas.rational_maps(self._separable_steps(), base_point)
