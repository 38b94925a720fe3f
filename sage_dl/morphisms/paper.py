"""The objects of Smith's paper, as methods of an isogeny of odd prime level from a Jacobian."""

from __future__ import annotations

from sage.misc.cachefunc import cached_method
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from ..algebra import forms
from ..construction.dolgachev_lehavi.conic import TernaryForm, conic_form, cubic_form, plane_curve
from ..construction.dolgachev_lehavi.from_kernel import AnyQuotient, quotient_by
from ..construction.dolgachev_lehavi.projection import complement
from ..construction.dolgachev_lehavi.secants import secant_point
from ..runtime.types import Polynomial, SageCurve, SageVector
from ..steps.dolgachev_lehavi import JacobianStep
from ..steps.split import SplitStep
from ..surfaces.jacobian import Jacobian
from ..torsion.kernel import Kernel
from .kernels import prime_kernel
from .surface_map import SurfaceMap


class PaperObjects(SurfaceMap):
    """
    The part of :class:`~sage_dl.DLIsogeny` that shows the construction of Dolgachev and Lehavi.

    EXAMPLES::

        sage: from sage_dl import DLIsogeny
        sage: x = polygen(QQ)
        sage: DLIsogeny(HyperellipticCurve(x^5 - x), [(x, 0), (x^2 - 1, 0)]).conic()
        Traceback (most recent call last):
        ...
        ValueError: the objects of Smith's paper need an odd ell, and this isogeny has ell = 2
    """

    def _prime(self) -> int | None:
        """Return ``ell`` if the kernel is ``(Z/ell)^2`` for a prime."""
        first, *others = self._invariants or [1]
        return int(first) if others == [first] and ZZ(first).is_prime() else None

    def _check_classical(self) -> None:
        if self._prime() is None:
            raise ValueError("this isogeny is a composite; ask one of its factors() that has a prime ell")
        if self._prime() == 2:
            raise ValueError("the objects of Smith's paper need an odd ell, and this isogeny has ell = 2")
        if not isinstance(self._domain, Jacobian):
            raise ValueError("the objects of Smith's paper need a Jacobian as the domain; ask the dual() of a gluing")

    @cached_method
    def _kernel(self) -> Kernel:
        return self._steps[0].kernel or prime_kernel(self._domain, self._kernel_points(), self._prime() or 1)

    @cached_method
    def _quotient(self) -> AnyQuotient:
        self._check_classical()
        step = self._steps[0]
        return step.quotient if isinstance(step, (JacobianStep, SplitStep)) else quotient_by(self._kernel())

    def secant_points(self) -> list[SageVector]:
        r"""
        Return the points `H \cap L_e`, one for each pair `\pm e` of nonzero kernel elements.

        They are vectors of length `2\ell + 1` over the field of the kernel's points, each
        with 1 as its first nonzero entry. There are `(\ell^2 - 1)/2` of them.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: [point * phi.hyperplane() for point in phi.secant_points()]
            [0, 0, 0, 0]
        """
        self._check_classical()
        kernel = self._kernel().with_two_generators
        points = (vector(kernel.extension.field, secant_point(kernel.F, D, kernel.ell)) for D in kernel.elements())
        return [point / point.coefficients()[0] for point in points]

    def hyperplane(self) -> SageVector:
        r"""
        Return the hyperplane `H` of `\mathbb{P}^{2\ell}`, as the vector of its coefficients.

        They are those of `\Phi_3 = F g^2`, where `F = f + h^2/4` and `g` is monic.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().hyperplane()
            (630, 503, 64, 363, 99, 113, 1)
        """
        quotient = self._quotient()
        return vector(quotient.domain.field, forms.form_of(quotient.hyperplane, 2 * quotient.ell))

    @cached_method
    def projection(self) -> tuple[Polynomial, ...]:
        r"""
        Return `\Phi_0, \dots, \Phi_3`, which map the `x`-line to the codomain's Kummer surface.

        They are polynomials, to be read as binary forms of degree `2\ell`.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().projection()
            (121*x^6 + 742*x^5 + 549*x^4 + x,
             285*x^6 + 642*x^5 + 332*x^4 + x^2,
             889*x^6 + 701*x^5 + 454*x^4 + x^3,
             x^6 + 113*x^5 + 99*x^4 + 363*x^3 + 64*x^2 + 503*x + 630)
        """
        return tuple(self._quotient().domain.ring(p.list()) for p in (*self._plane(), self._quotient().hyperplane))

    @cached_method
    def _plane(self) -> list[Polynomial]:
        quotient = self._quotient()
        return complement(quotient.space, quotient.hyperplane, quotient.ell)

    @cached_method
    def _conic_form(self) -> TernaryForm:
        form = conic_form(self._quotient().domain.sextic, self._quotient().ell, self._plane())
        assert form is not None
        return form

    @cached_method
    def conic(self) -> SageCurve:
        r"""
        Return the conic through the images `(\Phi_0 : \Phi_1 : \Phi_2)` of the Weierstrass points.

        It is singular exactly when the codomain is split.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: paper_example().conic().coefficients()
            [1, 52, 548, 361, 715, 296]
        """
        return plane_curve(self._quotient().domain.field, self._conic_form())

    @cached_method
    def cubic(self) -> SageCurve:
        """
        Return a plane cubic that meets the conic in the images of the Weierstrass points.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: phi.cubic().defining_polynomial()(-36, -80, 1)
            0
        """
        domain, ell = self._quotient().domain, self._quotient().ell
        return plane_curve(domain.field, cubic_form(domain.sextic, ell, self._plane(), self._conic_form()))
