"""The quotient's theta function along each factor, to first order, from one linear system. Here ``ell = 2m + 1``."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple, Sequence

from ...algebra import forms
from ...algebra.fields.exact import polynomial_ring
from ...algebra.linear import null_space, relations
from ...curves import cubics
from ...runtime.types import Field, Form, Polynomial, Scalar
from ...surfaces import elliptic
from ...surfaces.product import Product
from ...torsion.kernel import Kernel


class Jet(NamedTuple):
    """On the factor ``y^2 = f`` the function is ``y g``. Its derivative is ``along`` there, and ``across`` off it."""

    f: Polynomial
    g: Polynomial
    across: Polynomial

    @property
    def along(self) -> Polynomial:
        return self.f.derivative() * self.g + 2 * self.f * self.g.derivative()

    @property
    def cubic(self) -> Form:
        return tuple(self.f.list()[:3])

    def moebius(self) -> Form:
        """Return ``m`` with ``m0 + m1 t = e (m2 + m3 t)`` at each root ``e`` of ``f``, where ``t = -along/across``."""
        along, across = self.along, self.across
        columns = (across, -along, -across.shift(1), along.shift(1))
        return relations(self.f.base_ring(), [forms.form_of(p % self.f, 2) for p in columns])[0]

    @property
    def is_of_product(self) -> bool:
        """Whether two of the three points of order 2 give one ``t``, which no smooth theta divisor allows."""
        m0, m1, m2, m3 = self.moebius()
        return bool(m0 * m3 == m1 * m2)


def _ladder(cubic: Form, P: Form, m: int) -> tuple[Scalar, Scalar]:
    """Return ``psi_(m+1) / psi_m`` at ``P``, and the sum of the slopes on the ways to ``mP`` and ``(m+1)P``."""

    def add(first: Form, second: Form) -> Form:
        total, slope = elliptic.chord(cubic, first[:2], second[:2])
        if total is None:
            raise ValueError(f"a generator has the wrong order: it does not have order {2 * m + 1} on both factors")
        return *total, first[2] + second[2] + slope

    low: Form = (*P, P[0] - P[0])
    high, ratio = add(low, low), P[1] + P[1]
    for bit in bin(m)[3:]:
        middle, gap, ratio = add(low, high), low[0] - high[0], ratio * ratio
        if bit == "1":
            low, high, ratio = middle, add(high, high), ratio * (high[1] + high[1]) / gap
        else:
            low, high, ratio = add(low, low), middle, ratio * gap / (low[1] + low[1])
    return ratio, low[2] + high[2]


class Values(NamedTuple):
    """At a point ``(x, y)`` of order ``ell``, with ``r`` and ``z`` from the ladder, three linear forms."""

    x: Scalar
    #: ``y g / r`` and ``(z y g - along) / r`` in the coefficients of ``g``, and ``across / r`` in its own.
    theta: Form
    slope: Form
    powers: Form

    @classmethod
    def at(cls, cubic: Form, P: Form, m: int) -> Values:
        (x, y), (r, z) = P, _ladder(cubic, P, m)
        powers = [1 / r]
        for _ in range(m):
            powers.append(powers[-1] * x)
        weight, twice_f = z * y - elliptic.slope_of_cubic(cubic, x), y * y * 2
        slope = [weight * powers[j] - twice_f * powers[j - 1] * j for j in range(m)]
        return cls(x, forms.scale(y, powers[:m]), slope, powers)


def _unit_difference(field: Field, width: int, i: int, j: int) -> Form:
    return [field((k == i) - (k == j)) for k in range(width)]


def all_rows(field: Field, values: Sequence[Sequence[Values]], m: int) -> list[Form]:
    """Return the system in the coefficients of ``g1``, ``g2``, ``across1`` and ``across2``."""
    no_g, no_across, minus = [field.zero()] * m, [field.zero()] * (m + 1), forms.negate
    rows = [_unit_difference(field, 4 * m + 2, *tops) for tops in ((m - 1, 2 * m - 1), (3 * m, 4 * m + 1))]
    for first, second in values:
        rows.append([*first.theta, *minus(second.theta), *no_across, *no_across])
        rows.append([*no_g, *second.slope, *minus(first.powers), *no_across])
        rows.append([*first.slope, *no_g, *no_across, *minus(second.powers)])
    return rows


def _by_interpolation(field: Field, values: Sequence[Sequence[Values]], m: int) -> Form | None:
    """Solve for the ``g`` alone, which takes a system of half the size; ``None`` if that leaves them open."""
    rows = [_unit_difference(field, 2 * m, m - 1, 2 * m - 1), *([*u.theta, *forms.negate(v.theta)] for u, v in values)]
    found = null_space(field, rows, 2 * m)
    if len(found) != 1:
        return None
    solution = list(found[0])
    for own, g in enumerate((solution[m:], solution[:m])):
        nodes = [
            (pair[own].x, sum(c * s for c, s in zip(g, pair[1 - own].slope)) / pair[own].powers[0])
            for pair in values[: m + 1]
        ]
        solution += forms.form_of(polynomial_ring(field).lagrange_polynomial(nodes), m)
    return solution


def jets_from(product: Product, solution: Form) -> list[Jet]:
    """Return the jets that a solution of the system stands for, with ``g`` monic if it has full degree."""
    m, ring = len(solution) // 4, polynomial_ring(product.field)
    scaled = list(forms.scale(~(solution[m - 1] or forms.leading_coefficient(solution)), solution))
    g1, g2, a1, a2 = (ring(scaled[i:j]) for i, j in ((0, m), (m, 2 * m), (2 * m, 3 * m + 1), (3 * m + 1, None)))
    return [Jet(cubics.polynomial(cubic), g, a) for cubic, g, a in zip(product.cubics, (g1, g2), (a1, a2))]


def theta_jets(kernel: Kernel[Product]) -> list[Jet]:
    """
    Return the jets of a graph with two generators, over their field.

    EXAMPLES:

    They tell a diamond from a gluing before either is made. This is the graph of a 2-isogeny on the 3-torsion::

        sage: from sage_dl.construction.gluing.jets import theta_jets
        sage: from sage_dl import DLIsogeny
        sage: E = EllipticCurve(GF(13), [7, 0]); a = E.isogeny(E(0, 0))
        sage: [step] = DLIsogeny((E, a.codomain()), [(P, a(P)) for P in (E(3, 3), E(4, 1))])._steps
        sage: [(jet.g, jet.is_of_product) for jet in theta_jets(step.kernel)]
        [(1, True), (1, True)]

    ALGORITHM:

    A point on each line of the graph ties the function on one factor to that on the other, and likewise its
    derivatives. That is a linear system; see :doc:`products`.
    """
    product, m = kernel.surface, kernel.ell // 2

    def values(P: tuple[Form, ...]) -> list[Values]:
        return [Values.at(cubic, Q, m) for cubic, Q in zip(product.cubics, product.splitting.components(P)) if Q]

    # These elements are one on each line.
    on_lines = list(map(values, islice(kernel.elements(), m - 1, m + kernel.ell)))
    solution = _by_interpolation(product.field, on_lines, m)
    if solution is None:
        found = null_space(product.field, all_rows(product.field, on_lines, m), 4 * m + 2)
        if len(found) > 1:
            found = null_space(
                product.field, all_rows(product.field, list(map(values, kernel.elements())), m), 4 * m + 2
            )
        if len(found) != 1:
            raise ArithmeticError("the theta function of a valid kernel was not found; please report this input")
        solution = found[0]
    return jets_from(product, solution)
