"""Whether a homomorphism is zero, from points that it kills. ``docs/maps.rst`` has the argument."""

from __future__ import annotations

import warnings
from itertools import islice, starmap
from math import isqrt, prod
from typing import Callable

from ..algebra.fields.exact import is_finite
from ..algebra.fields.extension import Extension
from ..surfaces.auxiliary import auxiliary_points
from ..surfaces.point_count import frobenius_if_cheap
from ..surfaces.points import Point
from ..surfaces.random_points import extension_of_size
from ..surfaces.surface import Surface
from .bases import largest_torsion_degree, nearest_orders, symplectic_basis

# A nonzero map kills one random point in about 2 to this power, so the first few points refute almost any.
_SPARE_BITS = 70
# Past the second number of points a basis of the torsion is quicker, and the third takes many seconds.
_FIRST_POINTS, _FEW_POINTS, _MOST_POINTS = 4, 24, 2000


def _torsion_orders(surface: Surface, bound: int) -> list[int]:
    """Return the orders of torsion that only the zero map kills, or none if that is out of reach."""
    if not is_finite(surface.field) or frobenius_if_cheap(surface) is None:
        return []
    orders = nearest_orders(surface, isqrt(bound) + 1, largest_torsion_degree(surface.field))
    return orders if prod(orders) ** 2 > bound else []


def vanishes(surface: Surface, bound: int, kills: Callable[[Extension, Point], bool]) -> bool:
    """
    Say whether a map from ``surface`` is zero, if no eigenvalue of ``dual * map`` exceeds ``bound``.

    EXAMPLES:

    On a supersingular surface, 8 kills every rational point::

        sage: from sage_dl import AbelianSurface
        sage: from sage_dl.torsion.vanishing import vanishes
        sage: A = AbelianSurface(polygen(GF(7^2))^5 - polygen(GF(7^2)))._surface
        sage: [vanishes(A, 64, lambda e, P: A.over(e).multiple(n, P) is None) for n in (8, 0)]
        [False, True]

    ALGORITHM:

    A nonzero map kills the points above at most ``4*bound`` abscissae, and the ``m``-torsion only if ``m^2 <= bound``.
    """
    field, size = surface.field, (bound + 1) << _SPARE_BITS
    conjugates = extension_of_size(field, size).degree if is_finite(field) else 1
    # The number is even, since the factors of a product take turns.
    needed, points = 2 * (2 * bound // conjugates + 1), auxiliary_points(surface, size)
    if not all(starmap(kills, islice(points, min(needed, _FIRST_POINTS)))):
        return False
    if needed > _FEW_POINTS and (orders := _torsion_orders(surface, bound)):
        bases = (symplectic_basis(surface, N) for N in orders)
        return all(kills(basis.extension, P) for basis in bases for P in basis.points)
    if needed <= _MOST_POINTS or not is_finite(field):
        return all(starmap(kills, islice(points, max(0, needed - _FIRST_POINTS))))
    warnings.warn(
        "two maps are taken for equal since they agree on random points, with odds of an error below 2^-64: "
        f"a proof needs the m-torsion for some m of {isqrt(bound).bit_length()} bits, which is out of reach",
        stacklevel=2,
    )
    return True
