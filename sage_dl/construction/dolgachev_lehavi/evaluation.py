"""
The image of any point, under an isogeny onto a Jacobian.

A point ``P`` of the domain curve gives a class ``xi_P`` of degree 1 on the codomain, and
with ``R`` a point at infinity of the codomain,

    phi([P + Q - D_inf]) = (xi_P - R) + (xi_Q - iota R).
"""

from __future__ import annotations

from typing import Sequence

from ...algebra import forms, residues
from ...algebra.fields.extension import Extension
from ...runtime.types import Form, Polynomial, Scalar
from ...surfaces import group_law
from ...surfaces.group_law import Divisor, Effective
from ...surfaces.points import mapped
from ..support import SupportPoint, support
from .kummer import Matrix, kummer_matrix, polar_entries
from .quotient import Quotient


def _off_theta(H: Matrix, odd: Form, y_R: Scalar) -> Effective:
    """
    Return ``xi - R`` from the Kummer matrix of ``xi`` and its kernel vector ``l``.

    For a basis vector ``z`` it is cut out by ``y = H(R, t) / y_R`` and

        f(R) H(z, t) - H(z, R) H(R, t) - 2 y_R det(l, v(R), z, v(t)).
    """
    l0, l1, l2 = (c + c for c in odd[:3])
    zero, at_R = l0 - l0, H[3]
    determinants = {2: (l1, -l0, zero), 1: (-l2, zero, l0), 0: (zero, l2, -l1)}
    if not y_R:
        return group_law.divisor(at_R[:3], forms.scale(-~at_R[2], (*determinants[2], zero)))
    quadratics = (
        [at_R[3] * H[z][i] - at_R[z] * at_R[i] - y_R * row[i] for i in range(3)] for z, row in determinants.items()
    )
    return group_law.divisor(next(filter(any, quadratics)), forms.scale(~y_R, at_R))


class Evaluation:
    """
    The map on points over one extension of the base field, valid in every position.

    EXAMPLES:

    It kills the paper's two generators::

        sage: from sage_dl.construction.dolgachev_lehavi.evaluation import Evaluation
        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: list(map(Evaluation(step.quotient, step.kernel.extension), step.kernel.generators))
        [None, None]

    ALGORITHM:

    The Kummer matrix at each point of the support, with its kernel vector, gives a class on the codomain. The two are
    added over the square roots that they need.
    """

    def __init__(self, quotient: Quotient, extension: Extension) -> None:
        ell = quotient.ell

        def form(p: Polynomial, degree: int) -> Form:
            return extension.embed_form(forms.form_of(p, degree))

        self._field = extension.field
        self._f = extension.embed_form(quotient.f)
        self._g = form(quotient.g, ell - 3)
        self._numerators = [form(n, 2 * ell) for n in quotient.numerators]
        self._odd = [form(p, 3 * ell) for p in quotient.odd_coordinates]
        self._conic_cofactor = form(quotient.conic_cofactor, 3 * ell - 3)

    def _class_minus_R(self, P: SupportPoint, f: Form, polar: Form, y_R: Scalar) -> Divisor:
        n = [P.value(p) for p in self._numerators]
        odd = [P.value(p) for p in self._odd]
        theta = P.y * P.value(self._g)
        if theta:
            inverse = ~theta
            H = kummer_matrix(polar, forms.scale(inverse * inverse, n))
            return _off_theta(H, forms.scale(inverse * inverse * inverse, odd), y_R)
        # Here xi_P is a point of the codomain curve.
        ordinate = P.y * P.value(self._conic_cofactor) * 2
        point = (-n[1] / n[2], ordinate / odd[0]) if n[2] else (None, ordinate / odd[3])
        return group_law.from_points(f, point, (None, -y_R))

    def __call__(self, D: Effective) -> Divisor:
        tower, (P, Q) = support(self._field, D, self._f[6])
        f, polar, y_R = tower.lift_form(self._f), tower.lift_form(polar_entries(self._f)), tower.roots[0]
        image = group_law.add(f, self._class_minus_R(P, f, polar, y_R), self._class_minus_R(Q, f, polar, -y_R))
        return mapped(tower.lower, image)


def kills(quotient: Quotient, extension: Extension, points: Sequence[Effective]) -> bool:
    """Say whether the points map to zero; in general position this takes no square root."""
    source = quotient.quick if extension.is_trivial else quotient
    g, *coordinates = (
        extension.embed_form(p.padded_list(max(2, p.degree() + 1)))
        for p in (source.g, *source.numerators, *source.odd_coordinates)
    )

    def is_killed(D: Effective) -> bool:
        a, b = map(source.scalars, D)
        theta = residues.times(b, forms.residue(g, a), a)
        if not a[2] or not forms.resultant(a, theta):
            return Evaluation(quotient, extension)(D) is None
        inverse = residues.inverse(theta, a)
        square = residues.times(inverse, inverse, a)
        even, odd = (
            [residues.times(forms.residue(p, a), weight, a) for p in own]
            for own, weight in ((coordinates[:3], square), (coordinates[3:], residues.times(square, inverse, a)))
        )
        # The classes of P and of iota Q agree: even coordinates are equal, and odd ones have trace 0.
        return not any(r1 for _, r1 in even) and all(r0 + r0 == a[1] * r1 for r0, r1 in odd)

    return all(map(is_killed, points))
