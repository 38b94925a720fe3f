"""Polynomials in the Frobenius endomorphism, and the check of a claimed characteristic polynomial."""

from __future__ import annotations

import operator
from itertools import islice
from typing import Iterable

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.fields.extension import Extension
from ..runtime.types import Polynomial, Scalar, UserInput
from .points import Point, frobenius_image
from .random_points import extension_of_size, random_points
from .surface import Surface

_TEST_POINTS = 2
_CONFIDENCE_BITS = 64
_FEWEST_BITS_FOR_SCALAR_TEST = 24


class Relatives:
    """What isogenous surfaces share: their Frobenius polynomial, and a product among them, which is easier to count."""

    chi: Polynomial | None = None
    product: Surface | None = None
    joined: Relatives | None = None

    def join(self, other: Relatives) -> Relatives:
        if other is not self:
            self.chi, self.product, other.joined = self.chi or other.chi, self.product or other.product, self
        return self


def relatives(surface: Surface) -> Relatives:
    shared = vars(surface).get("_relatives") or Relatives()
    while shared.joined:
        shared = shared.joined
    vars(surface)["_relatives"] = shared
    return shared


def remember(surface: Surface, chi: Polynomial | None) -> Polynomial:
    """Note the Frobenius polynomial of a surface and its relatives. Return it, or theirs if it is ``None``."""
    shared = relatives(surface)
    surface.known_frobenius = shared.chi = chi or shared.chi
    return shared.chi


def integer_polynomial(coefficients: Iterable[Scalar]) -> Polynomial:
    return PolynomialRing(ZZ, "x")(coefficients)


def radical(chi: Polynomial) -> Polynomial:
    """Return the minimal polynomial of a Frobenius, which is semisimple."""
    return chi // chi.gcd(chi.derivative())


def apply_polynomial(surface: Surface, extension: Extension, polynomial: Polynomial, P: Point) -> Point:
    """Return the image of ``P`` under an integer polynomial in the Frobenius map of ``surface``."""
    large, terms = surface.over(extension), []
    if polynomial.degree() == 0:
        return large.multiple(int(polynomial[0]), P)
    for degree, c in enumerate(polynomial.list()):
        if degree and P is not None:
            P = frobenius_image(extension, P)
        if c:
            terms.append((abs(int(c)), P if c > 0 else large.negate(P)))
    total: Point = None
    for bit in reversed(range(max((c.bit_length() for c, _ in terms), default=0))):
        total = large.add(total, total)
        for c, conjugate in terms:
            if c >> bit & 1:
                total = large.add(total, conjugate)
    return total


def weil_polynomial(q: int, trace: int, norm: int) -> Polynomial:
    """Return the quartic of a Frobenius ``pi`` for which ``pi + q/pi`` has this trace and norm."""
    return integer_polynomial([q * q, -q * trace, norm + 2 * q, -trace, 1])


def possible_norms(q: int, trace: int) -> range:
    """Return the norms for which every root of :func:`weil_polynomial` has absolute value ``sqrt(q)``."""
    square = trace * trace
    if square > 16 * q:
        return range(0)
    root, rest = ZZ(4 * q * square).sqrtrem()
    return range(root + bool(rest) - 4 * q, square // 4 + 1)


def _is_scalar(surface: Surface, s: int) -> bool:
    """
    Say whether Frobenius is the integer ``s``, a square root of ``q``, from rational points alone.

    If ``pi = s + n*beta`` with ``beta != 0`` and ``n`` dividing ``s - 1``, then ``|pi| = |s|`` makes ``n`` divide
    ``beta + conj(beta)``, so ``n^2 <= 4|s|``. Hence ``s - 1`` kills a random point with odds below ``8/sqrt|s|``.
    """
    samples = _CONFIDENCE_BITS // (abs(s).bit_length() // 2 - 4) + 1
    return all(surface.multiple(s - 1, P) is None for P in islice(random_points(surface), samples))


def is_frobenius_polynomial(surface: Surface, chi: Polynomial) -> bool:
    """
    Say whether the Weil polynomial ``chi`` is that of ``surface``; a false one passes with odds below ``2^-64``.

    Frobenius is semisimple, and its minimal polynomial determines the characteristic one.
    A nonzero endomorphism tried here kills ``O(q^6)`` points, few among those of the test field.
    """
    minimal = radical(chi)
    if minimal.degree() == 1 and minimal[0].nbits() >= _FEWEST_BITS_FOR_SCALAR_TEST:
        return _is_scalar(surface, -int(minimal[0]))
    extension = extension_of_size(surface.field, 2**32 * surface.field.order() ** 3)
    points = list(islice(random_points(surface.over(extension)), _TEST_POINTS))

    def kills(polynomial: Polynomial) -> bool:
        return all(apply_polynomial(surface, extension, polynomial, P) is None for P in points)

    return kills(minimal) and not any(kills(minimal // factor) for factor, _ in minimal.factor())


def checked_frobenius(surface: Surface, claimed: UserInput) -> Polynomial:
    """Return the user's polynomial, or list of coefficients, once it is seen to be the Frobenius polynomial."""
    try:
        coefficients = claimed if isinstance(claimed, (list, tuple)) else claimed.list()
        if not isinstance(claimed, (list, tuple)) and claimed.base_ring().characteristic():
            raise TypeError
        chi = integer_polynomial([operator.index(c) for c in coefficients])
    except (AttributeError, TypeError):
        raise TypeError(
            f"frobenius must be an integer polynomial or its list of coefficients, lowest first, not {claimed!r}"
        ) from None
    q = surface.field.order()
    trace, norm = -chi[3], chi[2] - 2 * q
    if chi != weil_polynomial(q, trace, norm) or int(norm) not in possible_norms(q, trace):
        raise ValueError(
            f"frobenius = {chi} is no Weil polynomial for q = {q}: it must be x^4 + a*x^3 + b*x^2 + a*q*x + q^2, "
            "with all roots of absolute value sqrt(q)"
        )
    if chi != surface.known_frobenius and not is_frobenius_polynomial(surface, chi):
        is_twist = is_frobenius_polynomial(surface, weil_polynomial(q, -trace, norm))
        way_out = "it is that of the quadratic twist, so replace x by -x" if is_twist else "correct it or omit it"
        raise ValueError(f"frobenius = {chi} is not the Frobenius polynomial of this curve; {way_out}")
    return remember(surface, chi)
