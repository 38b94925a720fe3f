"""
The dual isogeny, from the same data and with no torsion point.

The image of ``D = [R + Q - D_inf]`` is the pull-back to the domain curve of the theta
divisor moved by ``D``. With ``R = (r, y_r)``, ``Q = (t, y_t)`` and almost any vector ``z``,
it is cut out by

    A = H(r, t) - y_r y_t Phi_3,     y = 2 det(lambda, v(r), z, v(t)) / (g (y_r H(z, t) - y_t H(z, r))).
"""

from __future__ import annotations

from itertools import islice

from ...algebra import forms
from ...algebra.fields.extension import Extension
from ...algebra.forms import SpecialPosition
from ...surfaces import group_law, points
from ...surfaces.auxiliary import auxiliary_points
from ...surfaces.group_law import Divisor
from ...surfaces.jacobian import Jacobian
from .quotient import Quotient

_SHIFTS_TRIED = 40


def _generic_image(quotient: Quotient, extension: Extension, D: Divisor) -> Divisor:
    """Apply the formulas, with both sides divided by ``r - t``; special position raises ``SpecialPosition``."""
    if D is None:
        return None
    a0, a1, b0, b1 = group_law.affine(D)
    embed = extension.embed_polynomial
    cofactor = forms.divide(forms.minus(extension.embed_form(quotient.f), forms.multiply(D[1], D[1])), D[0])
    n0, n1, n2 = map(embed, quotient.numerators)
    A = embed(quotient.hyperplane) * forms.horner(cofactor[::2], a0) + 4 * (n0 - n1 * a1 + n2 * a0)
    if A.degree() == 2 * quotient.ell:
        odd = [embed(p) for p in quotient.odd_coordinates]
        low, high = (odd[i + 2] + odd[i + 1] * a1 + odd[i] * a0 for i in range(2))
        for z, determinant in ((3, low), (2, low * a1 - high)):
            h0, h1 = forms.remainder([embed(entry) for entry in quotient.matrix[z]], a0, a1)
            common, inverse, _ = (embed(quotient.g) * (h0 * b1 - h1 * b0) % A).xgcd(A)
            if common.degree() == 0:
                B = (determinant % A) * inverse * (2 / common[0]) % A
                return group_law.reduced(quotient.domain.over(extension).sextic, A, B)
    raise SpecialPosition("the pull-back is in special position")


def dual_image(quotient: Quotient, extension: Extension, D: Divisor) -> Divisor:
    """
    Return the image under the dual of a class on the normalized codomain, over ``extension``.

    EXAMPLES:

    The dual takes the image of a point to three times the point::

        sage: from sage_dl.construction.dolgachev_lehavi.dual import Extension, dual_image
        sage: from sage_dl.construction.dolgachev_lehavi.evaluation import Evaluation
        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: same, D = Extension.trivial(step.domain.field), step.domain.random_point()
        sage: image = D and Evaluation(step.quotient, same)(D)
        sage: dual_image(step.quotient, same, image) == step.domain.multiple(3, D)
        True

    ALGORITHM:

    Cantor's reduction of the pull-back of a theta divisor. A class in special position is written as a difference.
    """
    try:
        return _generic_image(quotient, extension, D)
    except SpecialPosition:
        pass
    # One remedy serves every special position: write D as a difference of general points.
    codomain = Jacobian(extension.field, extension.embed_form(quotient.f))
    for upper, shift in islice(auxiliary_points(codomain, 100 * quotient.ell**2), _SHIFTS_TRIED):
        tower = extension.then(upper)
        shifted = group_law.add(codomain.over(upper).F, points.embed(upper, D), shift)
        try:
            images = [_generic_image(quotient, tower, E) for E in (shifted, group_law.negate(shift))]
        except SpecialPosition:
            continue
        return points.descend(upper, group_law.add(quotient.domain.over(tower).F, *images))
    raise ArithmeticError("no point in general position was found; please report this input")
