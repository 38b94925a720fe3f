"""Frobenius and its dual, the Verschiebung."""

from __future__ import annotations

from functools import lru_cache
from typing import Sequence

from sage.rings.integer_ring import ZZ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ...algebra import two_by_two
from ...algebra.fields.exact import is_finite
from ...algebra.fields.extension import Extension
from ...algebra.fields.places import Place
from ...algebra.two_by_two import Rows
from ...curves import cubics
from ...runtime.randomness import reproducible
from ...runtime.types import Field, Form, Scalar, Stored
from ...surfaces import points
from ...surfaces.base_change import changed_surface
from ...surfaces.counting.hasse_witt import hasse_witt_matrix
from ...surfaces.jacobian import Jacobian
from ...surfaces.kinds import restore_surface
from ...surfaces.point_count import LARGEST_COUNTED_BITS, LARGEST_ELLIPTIC_BITS
from ...surfaces.points import Point
from ...surfaces.product import Product
from ...surfaces.surface import Surface
from ..step import GeneralStep, Step, Term

_LARGEST_EXPANDED_BITS = 17


class HasseWittOutOfReach(NotImplementedError):
    def __init__(self) -> None:
        super().__init__(
            "the dual of Frobenius acts on differentials by the Hasse-Witt matrix, which is out of reach in a "
            "characteristic of this size; its degree, its trace and its images do not need it"
        )


def has_hasse_witt(field: Field) -> bool:
    limit = LARGEST_COUNTED_BITS.get(field.degree(), _LARGEST_EXPANDED_BITS) if is_finite(field) else 0
    return bool(field.characteristic().nbits() <= limit)


def root_of(c: Scalar, q: int) -> Scalar:
    """Return the ``q``-th root, for a power ``q`` of the characteristic."""
    field = c.parent()
    if not is_finite(field):
        raise NotImplementedError(f"the dual of Frobenius maps points over finite fields only, not over {field}")
    return c ** (field.characteristic() ** (-_exponent(field, q) % field.degree()))


def _exponent(field: Field, q: int) -> int:
    return int(ZZ(q).valuation(field.characteristic())) if q > 1 else 0


@lru_cache(maxsize=64)
def _hasse_invariant(field: Field, cubic: Form) -> Scalar:
    p = field.characteristic()
    if p.nbits() <= _LARGEST_EXPANDED_BITS:
        return (cubics.polynomial(cubic) ** (p // 2))[p - 1]
    E = EllipticCurve(field, [0, cubic[2], 0, cubic[1], cubic[0]])
    with reproducible():
        if is_finite(field) and E.is_supersingular():
            return field.zero()
        if field.is_prime_field() and p.nbits() <= LARGEST_ELLIPTIC_BITS:
            return field(E.trace_of_frobenius())
    raise HasseWittOutOfReach


def on_tangents(cubic: Form, q: int, tangent: Scalar) -> Scalar:
    """Return the image of a tangent vector of an elliptic curve under Verschiebung, after it is raised to ``q``."""
    field = tangent.parent()
    for _ in range(_exponent(field, q)):
        tangent = _hasse_invariant(field, tuple(cubic)) * tangent ** field.characteristic()
    return tangent


@lru_cache(maxsize=64)
def _hasse_witt(surface: Jacobian) -> Rows:
    """Return the matrix of the ``p``-th power map of the Lie algebra."""
    if not has_hasse_witt(surface.field):
        raise HasseWittOutOfReach
    return two_by_two.transpose(hasse_witt_matrix(surface))


def _lie_power(surface: Surface, q: int, tangent: Form) -> Form:
    if isinstance(surface, Product):
        values = zip(surface.cubics, surface.splitting.values(tangent))
        return surface.splitting.pair([on_tangents(cubic, q, value) for cubic, value in values])
    for _ in range(_exponent(surface.field, q)):
        tangent = two_by_two.apply(
            _hasse_witt(Jacobian.of(surface)), [c ** surface.field.characteristic() for c in tangent]
        )
    return tangent


class FrobeniusStep(GeneralStep):
    """
    The ``q``-th power map of a surface whose equations lie over ``GF(q)``, by default its field; or the dual.

    EXAMPLES:

    Frobenius kills the differentials. The trace of its dual on them is its own trace, modulo ``p``::

        sage: from sage_dl import AbelianSurface
        sage: A = AbelianSurface(polygen(GF(11))^5 + 1)
        sage: [step] = A.frobenius_endomorphism()._steps
        sage: step.level, step.differentials()
        (11, ((0, 0), (0, 0)))
        sage: A.frobenius_polynomial()
        x^4 - 4*x^3 + 6*x^2 - 44*x + 121
        sage: matrix(step.dual().differentials()).trace()
        4

    ALGORITHM:

    The dual takes ``q``-th roots of the coordinates and multiplies by ``q``. It acts on differentials through the
    Hasse-Witt matrix, or the Hasse invariants of the factors.
    """

    kind = "frobenius"
    level: int

    def __init__(self, surface: Surface, q: int | None = None, is_dual: bool = False) -> None:
        self.domain = self.codomain = surface
        self.level, self.is_dual = q or int(surface.field.order()), is_dual

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FrobeniusStep) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Surface, int, bool]:
        return self.domain, self.level, self.is_dual

    @property
    def degree(self) -> int:
        return self.level**2

    @property
    def bound(self) -> int:
        return self.level

    @property
    def name(self) -> str:
        return "Verschiebung" if self.is_dual else "Frobenius endomorphism"

    def image(self, extension: Extension, P: Point) -> Point:
        q = self.level
        if not self.is_dual:
            return points.mapped(lambda c: c**q, P)
        return self.domain.over(extension).multiple(q, points.mapped(lambda c: root_of(c, q), P))

    def dual(self) -> FrobeniusStep:
        return FrobeniusStep(self.domain, self.level, not self.is_dual)

    def differentials(self) -> Rows:
        field = self.domain.field
        if not self.is_dual:
            return two_by_two.scalar(field.zero())
        return two_by_two.transpose([_lie_power(self.domain, self.level, v) for v in two_by_two.scalar(field.one())])

    def terms(self) -> Sequence[Term]:
        # After a change of ring it no longer commutes with every map.
        is_central = is_finite(self.domain.field) and self.level == self.domain.field.order()
        return [Term(1, (), -1 if self.is_dual else 1)] if is_central else super().terms()

    def changed_ring(self, place: Place) -> list[Step]:
        return [FrobeniusStep(changed_surface(self.domain, place), self.level, self.is_dual)]

    def formula_fault(self) -> str | None:
        conjugate = self.domain.specialized(self.domain.field, lambda c: c**self.level)
        return (
            None if conjugate and conjugate.has_equations_of(self.domain) else "Frobenius does not keep the equations"
        )

    def _data(self) -> Stored:
        return {"domain": self.domain.stored(), "q": self.level, "is_dual": self.is_dual}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        return cls(restore_surface(data["domain"]), data["q"], data["is_dual"])
