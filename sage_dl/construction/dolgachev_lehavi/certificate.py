"""Polynomial identities that prove a quotient, with no kernel point."""

from __future__ import annotations

from ...algebra import forms
from ...algebra.linear import solve
from ...algebra.polynomials import wronskian
from ...curves import cubics
from ...curves.model import is_squarefree_sextic
from ...runtime.types import Polynomial
from ..split import Cover, SplitQuotient
from .kummer import dot, upper_adjugate
from .normalization import ThetaEquation
from .quotient import Quotient


def _polarization_holds(quotient: Quotient) -> bool:
    """Say whether the theta equation holds, up to constants in the Kummer coordinates."""
    equation = ThetaEquation(quotient.sextic, quotient.ell, quotient.g)
    terms = [equation.constant, *(equation.column(i, n) for i, n in enumerate(quotient.numerators))]
    total: Polynomial = sum(quotient.g.parent()(list(term)) for term in terms)
    shifts = [equation.column(i, quotient.hyperplane) for i in range(3)]
    return solve(total.base_ring(), shifts, total.list()) is not None


def _jacobian_fault(quotient: Quotient) -> str | None:
    g, degree = quotient.g, 2 * quotient.ell
    if not is_squarefree_sextic(g.parent()(list(quotient.f))):
        return "the codomain is singular"
    n0, n1, n2 = quotient.numerators
    common_root = (quotient.sextic * g).gcd(n2).gcd(n0).gcd(n1).degree() > 0
    if not g or common_root or max(h.degree() for h in quotient.space) != degree:
        return f"the projection does not have degree {degree}"
    adjugate = upper_adjugate(quotient.matrix)
    if dot(quotient.matrix[0], adjugate[0]):
        return "the projection does not land on the Kummer surface of the codomain"
    # The odd coordinates must have the derivatives that dx/y and x dx/y prescribe, and lift the map.
    odd, tangent = quotient.odd_coordinates, quotient.tangent
    derivatives_fit = all(g * odd[i] - tangent[i] == (g * odd[0]).shift(i) for i in range(1, 4))
    # Two rows of the adjugate are enough: they vanish at finitely many points, and the projection is not constant.
    lifts = all(adjugate[i][j] == -4 * odd[i] * odd[j] for i in range(2) for j in range(i, 4))
    if not (derivatives_fit and lifts):
        return "the projection does not lift to a map into this twist of the codomain"
    if not _polarization_holds(quotient):
        return f"the map does not multiply the polarization by {quotient.ell}"
    return None


def _cover_fault(cover: Cover, other: Cover) -> str | None:
    N, d, ell = cover.numerator, cover.denominator, cover.ell
    if N.gcd(d).degree() > 0 or max(N.degree(), d.degree()) != ell:
        return f"a cover does not have degree {ell}"
    if not cubics.discriminant(cover.cubic):
        return "an elliptic factor is singular"
    cubic = cubics.at_fraction(cover.cubic, N, d)
    if cover.sextic * wronskian(N, d) ** 2 != d * cubic * d.parent()(list(cover.differential)) ** 2:
        return "a cover does not land on its elliptic curve"
    # The other differential has trace zero along this cover if these polars vanish.
    (u0, u1), (v0, v1) = cover.differential, other.differential
    if u0 * v1 == u1 * v0 or any(forms.substitute(forms.form_of(p, ell), (-v0, -u0, v1, u1))[1] for p in (N, d)):
        return "the two covers are not complementary"
    return None


def fault(quotient: Quotient | SplitQuotient) -> str | None:
    """
    Return the first way in which ``quotient`` fails to be an isogeny, or ``None``.

    EXAMPLES:

    The sextic of another twist fails, though it has the same roots::

        sage: from sage_dl.construction.dolgachev_lehavi.certificate import Quotient, fault
        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: q = step.quotient
        sage: print(fault(q))
        None
        sage: fault(Quotient(q.domain, 3, q.g, [7*n for n in q.numerators], [7*c for c in q.f]))
        'the projection does not lift to a map into this twist of the codomain'

    ALGORITHM:

    The projection must land on the Kummer surface, lift to the Jacobian with the right differentials, and satisfy the
    theta equation. Two covers must land on their curves and be complementary.
    """
    if isinstance(quotient, SplitQuotient):
        first, second = quotient.covers
        return _cover_fault(first, second) or _cover_fault(second, first)
    return _jacobian_fault(quotient.quick)
