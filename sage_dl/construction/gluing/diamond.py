"""
Graphs whose quotient is a product again: Kani's diamonds.

The quotient map is then a matrix of elliptic isogenies, two of odd and two of even degree. The zeros of the theta
function on a factor are a coset of the kernel of each of the two that leave it, and its gradient tells them apart.
"""

from __future__ import annotations

from itertools import product
from typing import Iterator, Sequence

from ...algebra import forms
from ...algebra.fields.quadratic import SquareRootTower
from ...curves import cubics
from ...runtime.types import Form, Polynomial
from ...surfaces import elliptic
from ..elliptic_maps import EllipticMap
from .jets import Jet


def _translated(jet: Jet, coset: Polynomial) -> Polynomial:
    """Move a coset by one of its points of order 2, which takes ``x`` to ``e + f'(e)/(x - e)``."""
    line, field = jet.f.gcd(coset).monic(), coset.base_ring()
    centre = -line[line.degree() - 1] / line.degree()
    # An even coset holds two such points, and they may be conjugate.
    tower = SquareRootTower(field, [-line(centre)])
    e, one = tower.lift(centre) + tower.roots[0], tower.lift(field.one())
    shift = e, elliptic.slope_of_cubic(tower.lift_form(jet.cubic), e) - e * e, one, -e
    moved = forms.monic(forms.substitute(tower.lift_form(coset.list()), shift))
    return coset.parent()([tower.lower(c) for c in moved])


def _isogeny(jet: Jet, D: Polynomial, power: int) -> EllipticMap:
    """Return the isogeny with the kernel that ``D`` cuts out, in which every point has multiplicity ``power``."""
    return EllipticMap.with_kernel(jet.cubic, D.parent()(D.monic().list()[::power]), power)


def _even_direction(jet: Jet) -> Form:
    """Return the ratio of ``along`` to ``across`` on the even coset, which is that of the two maps into one factor."""
    m0, m1, m2, m3 = jet.moebius()
    return (m2, m3) if m2 or m3 else (m0, m1)


def _two_isogenies(ell: int, jet: Jet) -> list[EllipticMap]:
    """Return the isogenies of odd and of even degree from one factor."""
    of_across, of_along = _even_direction(jet)
    odd = zeros = jet.f * jet.g * jet.g
    while (common := odd.gcd(jet.across * of_across - jet.along * of_along)).degree():
        odd //= common
    even = zeros // odd
    if zeros.degree() < ell:
        # The cosets are the kernels. Their multiplicities at zero add up to the missing degree, and one is 1.
        power = ell - zeros.degree() - 1
        return [_isogeny(jet, odd, power if of_across else 1), _isogeny(jet, even, 1 if of_across else power)]
    kernels = (_translated(jet, coset) for coset in (odd, even))
    return [_isogeny(jet, D, coset.degree() - D.degree()) for D, coset in zip(kernels, (odd, even))]


def _onto(even: EllipticMap, odd: EllipticMap, jet: Jet) -> list[EllipticMap]:
    """Return the ways to end ``even``, which leaves the factor of ``jet``, on the target of ``odd``."""
    of_across, of_along = _even_direction(jet)
    ways = (even.then(*change) for change in cubics.isomorphisms(even.target, odd.target))
    return [way for way in ways if way.differential * of_along == odd.differential * of_across]


def diamonds(ell: int, jets: Sequence[Jet]) -> Iterator[list[list[EllipticMap]]]:
    """
    Yield matrices of isogenies, one row for each new factor. One of them has the kernel of these jets.

    There are others only where differentials do not tell maps apart, in a characteristic below ``ell`` or 5.

    EXAMPLES:

    The graph of a 2-isogeny on the 3-torsion gives back isogenies of degrees 1 and 2::

        sage: from sage_dl.construction.gluing.diamond import diamonds
        sage: from sage_dl.construction.gluing.jets import theta_jets
        sage: from sage_dl import DLIsogeny
        sage: E = EllipticCurve(GF(13), [7, 0]); a = E.isogeny(E(0, 0))
        sage: [step] = DLIsogeny((E, a.codomain()), [(P, a(P)) for P in (E(3, 3), E(4, 1))])._steps
        sage: [[[f.degree for f in row] for row in rows] for rows in diamonds(3, theta_jets(step.kernel))]
        [[[1, 2], [2, 1]]]

    ALGORITHM:

    The gradient's direction parts the zeros on a factor into two cosets. Each is moved to its kernel for Velu's
    formulas, and the same direction picks the isomorphisms between the ends.

    REFERENCES:

    E. Kani, *The number of curves of genus two with elliptic differentials*, J. reine angew. Math. 485 (1997).
    """
    (odd1, even1), (odd2, even2) = (_two_isogenies(ell, jet) for jet in jets)
    for to_first, to_second in product(_onto(even2, odd1, jets[1]), _onto(even1, odd2, jets[0])):
        yield [[odd1, to_first], [to_second, odd2]]
