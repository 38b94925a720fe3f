"""The one place that picks the steps for a kernel ``(Z/ell)^2``. They end on the normalized codomain."""

from __future__ import annotations

from contextlib import suppress
from typing import Callable, Sequence

from ..algebra import forms
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.linear import null_space
from ..construction.dolgachev_lehavi.from_kernel import AnyQuotient, quotient_by
from ..construction.elliptic_maps import EllipticMap
from ..construction.gluing.curve import glued, glued_along_two_torsion
from ..construction.gluing.diamond import diamonds
from ..construction.gluing.jets import Jet, theta_jets
from ..construction.richelot import Richelot, split_quotient
from ..construction.split import SplitQuotient
from ..curves import cubics
from ..runtime.types import Form, Polynomial
from ..surfaces import elliptic, points
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..torsion.kernel import Kernel, not_stable
from .changes import unfolding
from .descent import descended
from .dolgachev_lehavi import JacobianStep
from .matrix import MatrixStep
from .richelot import RichelotStep
from .split import SplitStep
from .step import Step


def quotient_step(quotient: AnyQuotient) -> Step:
    return SplitStep(quotient) if isinstance(quotient, SplitQuotient) else JacobianStep.normalized(quotient)


def richelot_step(domain: Jacobian, extension: Extension, splitting: Richelot) -> Step:
    """Return the quotient by a Galois-stable splitting that is written over ``extension``."""
    if not splitting.delta:
        return SplitStep(split_quotient(domain, extension.descend_form(forms.monic(splitting.H))))
    return descended(domain, extension, [RichelotStep(domain.over(extension), splitting)])[0]


def _by_two_torsion(kernel: Kernel[Jacobian]) -> Step:
    domain, extension, F = kernel.base, kernel.extension, kernel.F
    G1, G2 = (a for a, _ in kernel.generators)
    rest = forms.divide(F, forms.multiply(G1, G2))
    if forms.multiply(forms.multiply(G1, G2), rest) != F:
        kernel.check()
    lead, G3 = forms.leading_coefficient(rest), forms.monic(rest)
    if extension.is_trivial:
        return richelot_step(domain, extension, Richelot(G3, G1, G2, (lead - lead, lead, lead - lead)))
    for G, *others in ((G1, G2, G3), (G2, G3, G1), (G3, G1, G2)):
        with suppress(ValueError):
            rational = extension.descend_form(G), extension.descend_form(forms.plus(*others))
            return richelot_step(domain, Extension.trivial(domain.field), Richelot.of_sum(domain.F, *rational))
    kernel.check_stable()
    return richelot_step(domain, extension, Richelot.of_sum(F, G3, forms.plus(G1, G2)))


def gluing_by_relation(domain: Product, relation: Form) -> Step:
    """
    Return the quotient of a plain product by the graph of a bijection of the points of order 2.

    Their abscissae satisfy ``m0 + m1 e + m2 e' + m3 e e' = 0``, where ``relation = (m0, m1, m2, m3)``.
    """
    m0, m1, m2, m3 = forms.monic(relation)
    if m3:
        return SplitStep(glued_along_two_torsion(domain.cubics, -m2, -m1, m1 * m2 - m0), domain).dual()
    # The bijection comes from an isomorphism psi, and the map is (P + psi^-1 Q, psi P - Q).
    extension, u = Extension.with_square_root(-m1)
    over, r = domain.over(extension), extension.embed(-m0)
    first, second = map(EllipticMap.identity, over.cubics)
    entries = [[first, second.then(~u, -r / (u * u))], [first.then(u, r), second.then(-(u**0), r - r)]]
    return descended(domain, extension, [MatrixStep(over, entries)])[0]


def gluing_by_jets(domain: Product, ell: int, jets: Sequence[Jet], has_kernel: Callable[[Step], bool]) -> Step:
    """Return the quotient of a plain product by a graph of odd order; ``has_kernel`` picks among a few diamonds."""
    if not jets[0].is_of_product:
        return SplitStep(glued(ell, jets), domain).dual()
    found = next(filter(has_kernel, (MatrixStep(domain, entries) for entries in diamonds(ell, jets))), None)
    if found is None:
        raise ArithmeticError("no quotient was found for a valid kernel; please report this input")
    return found


def _kernel_polynomial(cubic: Form, P: elliptic.EllipticPoint) -> Polynomial:
    """Return the product of ``x - x(Q)`` over the nonzero multiples ``Q`` of ``P``."""
    x, Q = cubics.polynomial(cubic).parent().gen(), P
    polynomial = x**0
    while Q is not None:
        polynomial, Q = polynomial * (x - Q[0]), elliptic.add(cubic, Q, P)
    return polynomial


def _from_plain_product(kernel: Kernel[Product]) -> Step:
    domain, extension, ell, surface = kernel.base, kernel.extension, kernel.ell, kernel.surface
    on_factors = list(zip(*map(surface.splitting.components, kernel.generators)))

    def rational(coefficients: Form) -> Form:
        try:
            return extension.descend_form(coefficients)
        except ValueError:
            raise not_stable(domain, extension) from None

    ring = polynomial_ring(domain.field)
    if elliptic.pairing(surface.cubics[0], on_factors[0][0], on_factors[0][1], ell, surface.field.one()) == 1:
        kernels = (_kernel_polynomial(cubic, P or Q) for cubic, (P, Q) in zip(surface.cubics, on_factors))
        maps = (
            EllipticMap.with_kernel(cubic, ring(list(rational(D.list())))) for cubic, D in zip(domain.cubics, kernels)
        )
        return MatrixStep.diagonal(domain, *maps)
    if ell == 2:
        abscissae = (surface.splitting.values(P[0]) for P in kernel.elements())
        (relation,) = null_space(surface.field, [(e**0, e, f, e * f) for e, f in abscissae], 4)
        return gluing_by_relation(domain, rational(relation))
    jets = [Jet(*(ring(list(rational(p.list()))) for p in jet)) for jet in theta_jets(kernel)]
    step = gluing_by_jets(domain, ell, jets, lambda diamond: diamond.kills(kernel))
    if not extension.is_trivial and domain.field.characteristic():
        kernel.check_stable()
    return step


def _from_product(kernel: Kernel[Product]) -> list[Step]:
    """A Weil restriction is divided where it is a product, and the result descends."""
    domain = kernel.base
    if domain.radicand is None:
        return [_from_plain_product(kernel).with_kernel(kernel)]
    quadratic = domain.splitting.extension
    upper, across = kernel.extension.compositum(quadratic)
    if not across.is_absolute:
        quadratic, across = kernel.extension.then(upper), Extension.trivial(upper.field)
    unfold = unfolding(domain.over(quadratic))
    generators = [unfold.image(across, points.embed(upper, P)) for P in kernel.generators]
    inner = _from_product(Kernel(unfold.codomain, across, kernel.ell, [P for P in generators if P]))
    if quadratic.is_trivial:
        return [unfold, *inner]
    kernel.check_stable()
    return [descended(domain, quadratic, [unfold, *inner])[0].with_kernel(kernel)]


def steps_by(kernel: Kernel) -> list[Step]:
    """Return the quotient by ``kernel``; a subgroup with none raises ``ValueError``."""
    if isinstance(kernel.base, Jacobian) and kernel.ell > 2:
        return [quotient_step(quotient_by(kernel)).with_kernel(kernel)]
    both = kernel.with_two_generators
    if isinstance(kernel.base, Jacobian):
        return [_by_two_torsion(both).with_kernel(kernel)]
    both.check_isotropic()
    return _from_product(both)
