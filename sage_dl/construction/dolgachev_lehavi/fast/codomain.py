"""The normalized codomain from the theta data, by arithmetic modulo ``F``."""

from __future__ import annotations

from functools import cached_property

from ....algebra import forms, residues
from ....algebra.core import Arithmetic
from ....algebra.fields.exact import is_finite
from ....algebra.fields.extension import Extension
from ....algebra.forms import SpecialPosition
from ....curves.model import Model
from ....runtime.types import Form, Polynomial, Scalar
from ....surfaces.group_law import affine
from ....surfaces.jacobian import Jacobian
from ....surfaces.product import Splitting
from ....torsion.kernel import Kernel
from ..kummer import dot
from ..quotient import CompiledQuotient, Quotient
from ..second_kind import second_kind
from . import supports
from .theta import Theta, interpolate, theta_along_curve


def _only_relation(arithmetic: Arithmetic, columns: list[Polynomial], height: int) -> Form:
    found = arithmetic.relations(columns, height)
    if len(found) != 1:
        raise SpecialPosition("the relation is not unique")
    return found[0]


def _gradient_at_infinity(F: Form, ell: int, theta: Theta) -> Form:
    """Return ``(z_1, z_2)`` at the infinity of a quintic, less the poles of the integrals of ``r_i``."""
    coefficient = theta.arithmetic.coefficient
    z1 = coefficient(theta.slope, ell) - coefficient(theta.z2, ell - 1)
    return z1 - (F[5] * coefficient(theta.g, ell - 4) + F[4]) * ell / 2, coefficient(theta.z2, ell) - F[5] * ell / 2


def _sextic_and_shifts(F: Form, ell: int, theta: Theta) -> tuple[Form, Form]:
    """
    Return ``f``, and the constants ``c_i`` that make the Kummer coordinates normalized.

    At a root ``x`` of ``F`` the codomain has the Weierstrass point ``t = -z_1/z_2``, and

        f(t, x) = 2 (t - x)^2 (ell (r_1 + t r_2) - (z_1' + t z_2')/(2g) + c_0 + c_1 (t + x) + c_2 t x).
    """
    arithmetic, x = theta.arithmetic, theta.x
    polynomial, degree = arithmetic.polynomial, 6 if F[6] else 5
    # A monic modulus spares each remainder an inversion.
    sextic = theta.F / F[degree]
    parts = theta.g, theta.slope, theta.z2, arithmetic.derivative(theta.slope), arithmetic.derivative(theta.z2)
    g, slope, z2, slope_prime, z2_prime = parts if ell == 3 else (p % sextic for p in parts)
    inverse = arithmetic.inverse_modulo(z2, sextic)
    if inverse is None:
        raise SpecialPosition("a Weierstrass point of the codomain is at infinity")
    gap = -slope * inverse % sextic
    t = gap + x
    powers = [x**0, t]
    while len(powers) <= degree:
        powers.append(powers[-1] * t % sextic)
    f = _only_relation(arithmetic, powers, degree)
    if degree == 5:
        f = forms.multiply(_gradient_at_infinity(F, ell, theta), f)
    doubled = [c + c for c in f[::2]]
    rows = [doubled[0], f[1]], [f[1], doubled[1], f[3]], [0, f[3], doubled[2], f[5]], [0, 0, f[5], doubled[3]]
    polar = polynomial(rows[0]) + dot([polynomial(row) for row in rows[1:]], powers[1:4])
    r1, r2 = map(polynomial, second_kind(F, ell))
    # The equation is multiplied by 2g, which spares an inversion.
    twice_g = g + g
    regular = (r1 + t * r2) % sextic * twice_g - (slope_prime - z2 + gap * z2_prime)
    square = gap * gap % sextic
    weighted = square * twice_g % sextic
    times_t = weighted * t % sextic
    columns = [weighted, times_t + weighted * x, times_t * x, polar * g, square * regular]
    *shifts, scale, last = _only_relation(arithmetic, [column % sextic for column in columns], degree)
    if not scale:
        raise SpecialPosition("the relation does not involve the sextic")
    over_last = forms.reciprocal(last)
    scale *= over_last * -2
    return [c * scale for c in f], [c * over_last for c in shifts]


class GenericQuotient(Quotient):
    """A quotient whose numerators, which the codomain does not need, wait until they are used."""

    def __init__(self, domain: Model, ell: int, F: Form, theta: Theta) -> None:
        self.domain, self.ell, self._F, self._theta = domain, ell, F, theta
        self._f, self._shifts = _sextic_and_shifts(F, ell, theta)
        self.f = tuple(theta.arithmetic.elements(self._f))

    def codomain(self) -> Jacobian:
        codomain = super().codomain()
        codomain.fast = self._theta.arithmetic, tuple(self._f)
        return codomain

    def conic_parameter(self, x: Scalar | None) -> Scalar | None:
        if x is None:
            z1, z2 = _gradient_at_infinity(self._F, self.ell, self._theta)
        else:
            at = self._theta.arithmetic.scalar(x)
            z2 = self._theta.z2(at)
            z1 = self._theta.slope(at) - at * z2
        return self._theta.arithmetic.element(-z1 / z2) if z2 else None

    def _to_sage(self, p: Polynomial) -> Polynomial:
        arithmetic = self._theta.arithmetic
        return self.sextic.parent()(list(arithmetic.elements(arithmetic.coefficients(p))))

    @cached_property
    def g(self) -> Polynomial:  # type: ignore[override]
        return self._to_sage(self._theta.g)

    @cached_property
    def numerators(self) -> tuple[Polynomial, ...]:  # type: ignore[override]
        return tuple(map(self._to_sage, self._numerators))

    @cached_property
    def quick(self) -> Quotient:
        theta = self._theta
        if not theta.arithmetic.is_compiled:
            return self
        return CompiledQuotient(self, theta.arithmetic, theta.F, theta.g, self._numerators, self._f)

    @cached_property
    def _numerators(self) -> tuple[Polynomial, ...]:
        """
        Return the ``n_i``, from ``y Z_1' = ell r_1 - p_0 - x p_1`` and ``y Z_2' = ell r_2 - p_1 - x p_2``.

        Each ``p_i`` has one value on both branches of a node, which gives ``p_2`` there. The
        rest of ``n_2`` comes from its leading poles, where it is ``z_2^2``.
        """
        arithmetic, x, sextic, g, slope, z2, nodes = self._theta
        Fg = sextic * g
        hyperplane = Fg * g
        low, high = (
            r * hyperplane - arithmetic.derivative(z) * Fg + z * slope
            for r, z in zip(map(arithmetic.polynomial, second_kind(self._F, self.ell)), (slope - x * z2, z2))
        )

        def condition(node: Form) -> tuple[Form, Form]:
            weight = arithmetic.remainder(hyperplane, node)
            value = residues.times(arithmetic.remainder(high, node), residues.inverse(weight, node), node)[1]
            return node, (weight[0] * value, weight[1] * value)

        n2, _ = interpolate(arithmetic, z2 * z2 % Fg, Fg, map(condition, nodes[: self.ell // 2]))
        n1 = high - x * n2
        return tuple(n + hyperplane * c for n, c in zip((low - x * n1, n1, n2), self._shifts))


def _on_twist(kernel: Kernel) -> Quotient | None:
    """Serve a kernel that Frobenius negates. It is rational on the twist by ``d``, which scales ``f`` by ``d``."""
    extension, root = Splitting.of(kernel.extension)
    try:
        generators = [tuple(map(extension.descend_form, kernel.base.twisted_point(root, P))) for P in kernel.generators]
    except ValueError:
        return None
    d = extension.descend(root * root)
    found = generic_quotient(Kernel(kernel.base.twisted(d), Extension.trivial(extension.base), kernel.ell, generators))
    if found is None:
        return None
    return Quotient(kernel.base, kernel.ell, found.g, [n * d**-2 for n in found.numerators], forms.scale(~d, found.f))


def generic_quotient(kernel: Kernel) -> Quotient | None:
    """
    Return the quotient by two generators that are rational up to sign, or ``None`` in special position.

    EXAMPLES:

    At ``ell = 3`` the theta function along the curve is ``y`` itself::

        sage: from sage_dl.construction.dolgachev_lehavi.fast.codomain import generic_quotient
        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: quotient = generic_quotient(step.kernel)
        sage: quotient.g, quotient.f
        (1, (217, 291, 534, 269, 481, 592, 871))

    ALGORITHM:

    About ``ell`` kernel points give the theta function along the curve and its gradient. The gradient's directions at
    the Weierstrass points are the roots of the new sextic, and one more relation modulo ``F`` gives its scale.
    """
    if is_finite(kernel.base.field) and not kernel.extension.is_trivial and kernel.extension.degree == 2:
        return _on_twist(kernel)
    if len(kernel.generators) != 2 or not kernel.extension.is_trivial or not supports(kernel.base.field):
        return None
    (arithmetic, F), ell = kernel.base.fast, int(kernel.ell)
    try:
        both = arithmetic.scalars([c for D in kernel.generators for c in affine(D)])
        return GenericQuotient(kernel.base, ell, F, theta_along_curve(arithmetic, F, ell, (both[:4], both[4:])))
    except SpecialPosition:
        return None
