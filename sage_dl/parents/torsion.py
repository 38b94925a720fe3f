"""Torsion bases and the Weil pairing, on the user's points."""

from __future__ import annotations

from ..algebra.fields.exact import is_finite
from ..runtime.arguments import positive_integer
from ..runtime.types import Scalar, UserInput
from ..surfaces import orders
from ..torsion.bases import DEFAULT_MAX_DEGREE
from .point import SurfacePoint, side_by_side, wrap
from .spellings import checked_basis, finite_surface


def weil_pairing(D1: UserInput, D2: UserInput, ell: int) -> Scalar:
    r"""
    Return the Weil pairing `e_\ell(D_1, D_2)`, an `\ell`-th root of unity.

    INPUT:

    - ``D1``, ``D2`` -- points of one :class:`AbelianSurface` or Sage Jacobian, killed by ``ell``

    - ``ell`` -- a positive integer prime to the characteristic

    EXAMPLES:

    The kernel in Smith's paper is isotropic::

        sage: from sage_dl import DivisorClass, weil_pairing
        sage: x = polygen(GF(997))
        sage: C = HyperellipticCurve(x^6 + 113*x^5 + 99*x^4 + 363*x^3 + 64*x^2 + 503*x + 630)
        sage: D1 = DivisorClass(C, x^2 + 392*x + 208, 579*x + 603)
        sage: D2 = DivisorClass(C, x^2 + 48*x + 527, 918*x + 832)
        sage: weil_pairing(D1, D2, 3)
        1

    Points of order 2 pair to `-1` when they share one Weierstrass point::

        sage: C = HyperellipticCurve(x^5 - x)
        sage: weil_pairing(DivisorClass(C, x^2 - x, 0), DivisorClass(C, x^2 + x, 0), 2) == -1
        True

    On a product it is the product of Sage's pairings on the factors::

        sage: from sage_dl import torsion_basis
        sage: E = EllipticCurve(GF(11^2), [1, 0])
        sage: P, _, Q, _ = torsion_basis((E, E), 12)
        sage: weil_pairing(P, Q, 12) == P[0].weil_pairing(Q[0], 12) * P[1].weil_pairing(Q[1], 12)
        True

    ALGORITHM:

    Miller's: `f_1(D_2) / f_2(D_1)`, where `f_i` has divisor `\ell D_i`.
    """
    base, extension, points = side_by_side(D1, D2)
    surface, ell = base.over(extension), positive_integer("ell", ell)
    if not base.field(ell):
        raise ValueError(f"ell = {ell} must be prime to the characteristic")
    for name, P in zip(("D1", "D2"), points):
        if not orders.kills(surface, ell, P):
            raise ValueError(f"{name} has the wrong order: it is not killed by ell = {ell}")
    # Miller's values grow with ell in an infinite field, so there the pairing is taken at the true order.
    order = ell if is_finite(base.field) else orders.exponent(surface, points, None) or ell
    return surface.pairing(points[0], points[1], order) ** (ell // order % order)


def torsion_basis(
    J: UserInput, ell: int, *, frobenius: UserInput = None, max_degree: int = DEFAULT_MAX_DEGREE
) -> tuple[SurfacePoint, ...]:
    r"""
    Return a symplectic basis `(P_1, P_2, Q_1, Q_2)` of `J[\ell]`, over the smallest field that holds it.

    The Weil pairings `e(P_1, Q_1)` and `e(P_2, Q_2)` are one primitive root of unity,
    and the four other pairs pair to 1. The basis is the same in every run.

    INPUT:

    - ``J`` -- a surface over a finite field, in any spelling that :class:`AbelianSurface` takes

    - ``ell`` -- an integer above 1, prime to the characteristic, with no prime above 1000

    - ``frobenius`` -- (optional) the characteristic polynomial of Frobenius, or its list
      of coefficients, lowest first. It is checked. It is needed where points cannot be counted:
      over `\GF{p}` with `p > 10^7`, over `\GF{p^n}` with `pn^2 > 10^4`, and for elliptic
      factors over fields of more than 130 bits. Even there it is not needed for `\ell = 2`,
      for `\ell = 3` on a Jacobian, or if Frobenius is an integer, as in isogeny cryptography.

    - ``max_degree`` -- (default: 200) the largest degree of an extension to work in

    EXAMPLES::

        sage: from sage_dl import torsion_basis, weil_pairing
        sage: x = polygen(GF(11))
        sage: C = HyperellipticCurve(x^5 + 1)
        sage: P1, P2, Q1, Q2 = torsion_basis(C, 5)
        sage: P1.base_ring().degree()
        5
        sage: weil_pairing(P1, Q1, 5) == weil_pairing(P2, Q2, 5) != 1
        True
        sage: weil_pairing(P1, P2, 5), weil_pairing(P1, Q2, 5)
        (1, 1)

    Prime powers of any size::

        sage: p = 2^61 - 1
        sage: E = EllipticCurve(GF((p, 2), "i", modulus=[1, 0, 1]), [1, 0])
        sage: [P.order() for P in torsion_basis((E, E), 2^61)] == [2^61] * 4
        True

    A field that is too large is refused before it is built::

        sage: torsion_basis(C, 17)
        Traceback (most recent call last):
        ...
        ValueError: the 17-torsion needs an extension of degree at least ..., above the limit of 200; ...

    ALGORITHM:

    For each factor of the Frobenius polynomial modulo `\ell`, random points are projected
    to its part of the `\ell`-Sylow subgroup until they generate it. For `\ell = 3` over a
    large field, the points come from the roots of a polynomial of degree 40, and for
    `\ell = 2` from those of the equation.
    """
    basis = checked_basis(finite_surface(J, "torsion_basis"), ell, frobenius, max_degree)
    return tuple(wrap(basis.base, basis.extension, P) for P in basis.points)
