"""The points of order 3, 5 or 7 on a Jacobian over a large finite field, from their equations: no count is needed."""

from __future__ import annotations

from itertools import permutations
from typing import Iterator, NamedTuple

from ..algebra import forms
from ..algebra.fields.exact import distinct_elements, polynomial_ring, roots, sort_key, square_root
from ..algebra.fields.extension import Extension
from ..algebra.to_pari import pari_polynomial, to_pari
from ..curves.change_of_model import ChangeOfModel
from ..runtime.randomness import reproducible
from ..runtime.types import Field, Form, PariObject, Polynomial, Scalar
from . import group_law
from .division_equations import Secants, is_in_general_position, kummer_multiple, stationary_abscissae
from .group_law import Effective
from .jacobian import Jacobian

#: From these field sizes on, a random model nearly always gives the pairs of points distinct values of ``s``.
SMALLEST_FIELDS = {3: 10**5, 5: 10**6, 7: 10**7}
_MODELS_TRIED = 20


class Orbit(NamedTuple):
    """The minimal polynomial of ``s``, and how many pairs of opposite points share each of its roots."""

    minimal: Polynomial
    pairs: int

    @property
    def degree(self) -> int:
        return int(self.minimal.degree())


def _polynomial(field: Field, p: PariObject) -> Polynomial:
    return polynomial_ring(field)([field(c) for c in p.Vecrev()])


def _root(irreducible: Polynomial, extension: Extension) -> Scalar:
    if extension.base.degree() > 1 or irreducible.degree() == 1:
        return roots(extension.embed_polynomial(irreducible))[0]
    # An embedding of fields is far quicker to find than a root. The least conjugate is the same on every PARI.
    with reproducible():
        embedding = pari_polynomial(irreducible).ffgen().ffembed(to_pari(extension.field.gen()))
    conjugates = [embedding[1]]
    while len(conjugates) < irreducible.degree():
        conjugates.append(conjugates[-1] ** extension.base.order())
    return min(map(extension.field, conjugates), key=sort_key)


def ordinates(F: Form, s: Scalar, d: Scalar) -> Iterator[Form]:
    """Yield cubics among which is each square root of ``F`` modulo ``(x - s)^2 - d``, up to sign."""
    zero = s.parent().zero()
    even, odd = forms.remainder(forms.translate(F, s), -d, zero)
    norm: Scalar = square_root(even * even - d * odd * odd)
    for sign in (1, -1) if norm is not None else ():
        constant: Scalar = square_root((even + sign * norm) / 2)
        if constant is not None and (constant or d):
            slope = odd / (2 * constant) if constant else square_root(even / d)
            if slope is not None:
                yield constant - slope * s, slope, zero, zero


def _mixed(field: Field, k: list[PariObject]) -> list[PariObject]:
    """Change coordinates at random. Those of a special curve may put the centre of a projection on ``k``."""
    k = list(k)
    for i, j in permutations(range(len(k)), 2):
        k[i] += to_pari(field.random_element()) * k[j]
    return k


class DivisionPoints:
    """
    The ``(ell^4 - 1)/2`` pairs of opposite points of order ``ell``, in Galois ``orbits``, the longest first.

    EXAMPLES::

        sage: from sage_dl.surfaces.division_points import DivisionPoints
        sage: from sage_dl.surfaces.jacobian import Jacobian
        sage: x = polygen(GF(2^61 - 1))
        sage: orbits = DivisionPoints(Jacobian.of(HyperellipticCurve(x^6 + x + 3)), 3).orbits
        sage: sum(orbit.degree for orbit in orbits)
        40
    """

    def __init__(self, model: Jacobian, ell: int) -> None:
        self.model, self.ell = model, ell
        for attempt in range(_MODELS_TRIED):
            with reproducible(attempt):
                self._change = ChangeOfModel.to_infinity(model.field, model.field.random_element())
                self._moved = Jacobian(model.field, self._change.sextic(model.F))
                self._secants: dict[Extension, Secants] = {}
                self.orbits = sorted(self._orbits(), key=lambda orbit: (-orbit.degree, orbit.minimal))
            # Each pair is above a root, and a simple root has at most one. So this count leaves no false root.
            if sum(orbit.degree * orbit.pairs for orbit in self.orbits) == (ell**4 - 1) // 2:
                return
        raise ArithmeticError(f"the equations of the {ell}-torsion were not solved; pass frobenius=, and report this")

    def _orbits(self) -> list[Orbit]:
        """Return the factors of the eliminant, or none if this model does not tell the points apart."""
        field = self.model.field
        k = _mixed(field, kummer_multiple(pari_polynomial(self._moved.F), self.ell))
        if self._moved.is_quintic or not is_in_general_position(k, self.ell):
            return []
        self._k = [_polynomial(field, p) for p in k]
        eliminant = self._secants_over(Extension.trivial(field)).eliminant(map(to_pari, distinct_elements(field)))
        if not eliminant:
            return []
        orbits, stationary = [], _polynomial(field, stationary_abscissae(k))
        for factor, multiplicity in zip(*eliminant.factor()):
            minimal, pairs = _polynomial(field, factor).monic(), 1
            if multiplicity > 1:
                extension = Extension.of_degree(field, minimal.degree())
                a = self._abscissae(extension, minimal)
                if a is None:
                    return []
                # Where P1 - iota(P1) and P2 - iota(P2) are torsion, P1 - P2 and P1 - iota(P2) both are.
                support = polynomial_ring(extension.field)(list(a))
                pairs += bool(a[1] * a[1] - 4 * a[0]) and not extension.embed_polynomial(stationary) % support
            orbits.append(Orbit(minimal, pairs))
        return orbits

    def _secants_over(self, extension: Extension) -> Secants:
        # PARI multiplies the prime field's elements with any others.
        extension = Extension.trivial(extension.base) if extension.base.degree() == 1 else extension
        if extension not in self._secants:
            self._secants[extension] = Secants([pari_polynomial(extension.embed_form(p.list())) for p in self._k])
        return self._secants[extension]

    def _abscissae(self, extension: Extension, minimal: Polynomial) -> Form | None:
        """Return the quadratic ``(x - s)^2 - d`` for one root ``s``, or ``None`` if there is not just one ``d``."""
        s = _root(minimal, extension)
        linear = self._secants_over(extension).solutions(to_pari(s))
        if linear.poldegree() != 1:
            return None
        d = extension.field(-linear.polcoef(0) / linear.polcoef(1))
        return s * s - d, -2 * s, extension.field.one()

    def points(self, extension: Extension, orbit: Orbit) -> Iterator[Effective]:
        """Yield the points over ``extension`` above one root of the orbit, up to sign. It must hold that root."""
        F, a = self._moved.over(extension).F, self._abscissae(extension, orbit.minimal)
        assert a is not None
        s = -a[1] / 2
        for b in ordinates(F, s, s * s - a[0]):
            if group_law.lies_on(F, (a, b)) and group_law.multiple(F, self.ell, (a, b)) is None:
                D = group_law.transport(self._change.inverse().over(extension), (a, b))
                assert D is not None
                yield D
