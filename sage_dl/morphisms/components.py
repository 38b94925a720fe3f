"""Maps between products as matrices of Sage's maps of elliptic curves, in and out."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import Iterator, Sequence

from sage.categories.homset import Hom
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.schemes.elliptic_curves.hom import EllipticCurveHom
from sage.schemes.elliptic_curves.hom_composite import EllipticCurveHom_composite
from sage.schemes.elliptic_curves.hom_frobenius import EllipticCurveHom_frobenius
from sage.schemes.elliptic_curves.hom_scalar import EllipticCurveHom_scalar
from sage.schemes.elliptic_curves.hom_sum import EllipticCurveHom_sum
from sage.schemes.elliptic_curves.hom_velusqrt import EllipticCurveHom_velusqrt
from sage.structure.richcmp import op_EQ

from ..algebra import forms
from ..algebra.fields.exact import distinct_elements, is_finite, polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.interpolation import Nodes
from ..construction.elliptic_maps import EllipticMap
from ..curves import cubics
from ..runtime.types import Form, Polynomial, SageCurve, SagePoint, Scalar, Stored, UserInput
from ..steps.changes import unfolded
from ..steps.general import traces
from ..steps.general.entries import EntryStep
from ..steps.general.frobenius import FrobeniusStep
from ..steps.general.sums import combination
from ..steps.step import Step, differentials, duals, image, joined
from ..surfaces import elliptic
from ..surfaces.pairs import product_of
from ..surfaces.product import Product
from ..surfaces.random_points import extension_of_size
from ..surfaces.surface import Surface
from .homset import SurfaceHomset, as_integer
from .surface_map import SurfaceMap, from_steps

LARGEST_WRITTEN_DEGREE = 500


def _square(E: SageCurve) -> Product:
    """A map of elliptic curves is held as one between the first factors of their squares."""
    return product_of(E, E)


def _factors(surface: Surface, name: str) -> tuple[SageCurve, ...]:
    if not isinstance(surface, Product):
        raise ValueError(f"a matrix of elliptic maps joins two products, and the {name} is a Jacobian")
    if not surface.is_split:
        raise ValueError(
            f"the {name} is a Weil restriction, whose factors lie over {surface.splitting.extension.field}; "
            "use change_ring to that field first"
        )
    return surface.factors


def _projection(surface: Surface, index: int) -> list[Step]:
    plain, before = unfolded(surface)
    assert isinstance(surface, Product) and isinstance(plain, Product)
    return [*before, EntryStep(plain, index, _square(surface.factors[index]), 0)]


def _inclusion(surface: Surface, index: int) -> list[Step]:
    return duals(_projection(surface, index))


def _steps_of(f: EllipticCurveHom) -> list[Step]:
    source, target = _square(f.domain()), _square(f.codomain())
    if isinstance(f, EllipticComponent):
        return list(f._map._steps)
    if isinstance(f, EllipticCurveHom_composite):
        return joined(*map(_steps_of, f.factors()))
    if isinstance(f, EllipticCurveHom_sum):
        return combination(source, target, [(1, _steps_of(part)) for part in f.summands()])
    if isinstance(f, EllipticCurveHom_scalar):
        return combination(source, target, [(f._m, [EntryStep(source, 0, target, 0)])])
    ring, one = polynomial_ring(source.field), source.field.one()
    if isinstance(f, EllipticCurveHom_frobenius):
        if is_finite(source.field) and f.degree() == source.field.order():
            return [EntryStep(source, 0, target, 0), FrobeniusStep(target)]
        formulas = int(f.degree()), ring.gen(), ring.one(), one
    elif isinstance(f, EllipticCurveHom_velusqrt):
        # Sage's rational maps fail for this class. Its kernel is odd, and the scale fixes the rest.
        velu = EllipticMap.with_kernel(source.cubics[0], ring(f.kernel_polynomial().list()) ** 2)
        ways = (velu.then(*change) for change in cubics.isomorphisms(velu.target, target.cubics[0]))
        formulas = next(way[2:] for way in ways if way.scale == f.scaling_factor())
    elif f.scaling_factor():
        X = f.x_rational_map()
        formulas = 1, ring(X.numerator().list()), ring(X.denominator().list()), one * f.scaling_factor()
    else:
        raise NotImplementedError(f"write the inseparable map {f!r} as a sum of composites with Frobenius")
    return [EntryStep(source, 0, target, 0, EllipticMap(source.cubics[0], target.cubics[0], *formulas))]


def _entry(value: UserInput, source: SageCurve, target: SageCurve, where: str) -> tuple[int, list[Step]]:
    if isinstance(value, EllipticCurveHom):
        if (value.domain(), value.codomain()) != (source, target):
            raise ValueError(
                f"{where} must map {source} to {target}, and it maps {value.domain()} to {value.codomain()}; "
                "row i leads to factor i of the codomain"
            )
        return 1, _steps_of(value)
    n = as_integer(value)
    if n is None:
        raise TypeError(f"{where} must be a map of elliptic curves or an integer, not {value!r}")
    if n and source != target:
        raise ValueError(f"{where} is the integer {value}, but it joins two different curves, {source} and {target}")
    return n, []


def from_matrix(homset: SurfaceHomset, rows: UserInput) -> SurfaceMap:
    domain, codomain = homset.domain()._surface, homset.codomain()._surface
    rows = list(rows)
    if len(rows) != 2 or not all(hasattr(row, "__len__") and len(row) == 2 for row in rows):
        raise TypeError(f"a matrix of elliptic maps is two rows of two entries, as in [[a, b], [c, d]], not {rows!r}")
    terms = []
    for i, target in enumerate(_factors(codomain, "codomain")):
        for j, source in enumerate(_factors(domain, "domain")):
            n, steps = _entry(rows[i][j], source, target, f"the entry in row {i} and column {j}")
            terms.append((n, joined(_projection(domain, j), steps, _inclusion(codomain, i))))
    return from_steps(combination(domain, codomain, terms))


def components(steps: Sequence[Step]) -> list[list[EllipticComponent]]:
    domain, codomain = steps[0].domain, steps[-1].codomain
    sources, targets = _factors(domain, "domain"), _factors(codomain, "codomain")
    return [
        [
            EllipticComponent(
                from_steps(joined(_inclusion(domain, j), steps, _projection(codomain, i))), source, target
            )
            for j, source in enumerate(sources)
        ]
        for i, target in enumerate(targets)
    ]


class EllipticComponent(EllipticCurveHom):
    """
    An entry of :meth:`~sage_dl.morphisms.surface_map.SurfaceMap.components`, with the methods of Sage's isogenies.

    It maps points through the map of surfaces, so its degree may be huge. Formulas are found when they are asked for.

    EXAMPLES::

        sage: from sage_dl import DLIsogeny
        sage: E = EllipticCurve([-1, 0])
        sage: phi = DLIsogeny((E, E), [(E(0, 0), 0), (0, E(1, 0))])
        sage: [[a, b], [c, d]] = phi.components()
        sage: a.degree(), a.kernel_polynomial(), d.kernel_polynomial(), b.is_zero()
        (2, x, x - 1, True)
    """

    def __init__(self, f: SurfaceMap, domain: SageCurve, codomain: SageCurve) -> None:
        self._map, self._domain, self._codomain = f, domain, codomain
        # Sage's own start would ask for the degree.
        super(EllipticCurveHom, self).__init__(Hom(domain, codomain))

    def __reduce__(self) -> Stored:
        return _restore, (self._map,)

    @cached_property
    def _degree(self) -> Scalar:
        return ZZ(traces.size(self._map._steps))

    def _eval(self, P: SagePoint) -> SagePoint:
        Q = self._map((P, 0))
        return Q[0] if Q else self._codomain.change_ring(P.curve().base_ring())(0)

    def _call_(self, P: SagePoint) -> SagePoint:
        return self._eval(P)

    def dual(self) -> EllipticComponent:
        """
        Return the dual map of elliptic curves.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve(GF(7), [1, 1])
            sage: [a, _], _ = AbelianSurface((E, E)).frobenius_endomorphism().components()
            sage: a.dual() * a == E.scalar_multiplication(7)
            True
        """
        return EllipticComponent(self._map.dual(), self._codomain, self._domain)

    def _add_(self, other: EllipticCurveHom) -> EllipticComponent:
        return EllipticComponent(self._map + from_steps(_steps_of(other)), self._domain, self._codomain)

    def __neg__(self) -> EllipticComponent:
        return EllipticComponent(-self._map, self._domain, self._codomain)

    @staticmethod
    def _composition_impl(left: EllipticCurveHom, right: EllipticCurveHom) -> EllipticComponent:
        steps = joined(_steps_of(right), _steps_of(left))
        return EllipticComponent(from_steps(steps), right.domain(), left.codomain())

    def __hash__(self) -> int:
        # Sage's hash needs the kernel polynomial.
        is_written = self.degree() <= LARGEST_WRITTEN_DEGREE
        return super().__hash__() if is_written else hash((self._domain, self._codomain, self.degree()))

    def is_zero(self) -> bool:
        """
        Say whether this is the zero map.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([-1, 0])
            sage: [a, b], _ = End(AbelianSurface((E, E)))(2).components()
            sage: a.is_zero(), b.is_zero()
            (False, True)
        """
        return not self._map

    def trace(self) -> Scalar:
        """
        Return the trace of an endomorphism.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve(GF(7), [1, 1])
            sage: [a, _], _ = AbelianSurface((E, E)).frobenius_endomorphism().components()
            sage: a.trace() == E.trace_of_frobenius()
            True
        """
        return self._map.trace()

    def scaling_factor(self) -> Scalar:
        """
        Return the factor by which the invariant differential pulls back.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([-1, 0])
            sage: [a, b], _ = End(AbelianSurface((E, E)))(2).components()
            sage: a.scaling_factor(), b.scaling_factor()
            (2, 0)
        """
        return differentials(self._map._steps)[0][0]

    def inseparable_degree(self) -> Scalar:
        """
        Return the inseparable degree.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve(GF(7), [1, 1])
            sage: [a, _], _ = AbelianSurface((E, E)).frobenius_endomorphism().components()
            sage: a.inseparable_degree(), a.dual().inseparable_degree()
            (7, 1)
        """
        if self.scaling_factor():
            return ZZ.one()
        # The denominator of the abscissa misses only the point at infinity, which counts as often as any other.
        return self.degree() - self._formulas[1].degree()

    def _values(self, room: Extension) -> Iterator[Form]:
        """Yield abscissae in a field, with the values there of ``X`` and ``Y/y``."""
        steps = self._map._steps
        source, target = steps[0].domain, steps[-1].codomain
        assert isinstance(source, Product) and isinstance(target, Product)
        for x in distinct_elements(room.field):
            upper, y = Extension.with_square_root(elliptic.value(room.embed_form(source.cubics[0]), x))
            if y and (upper.is_trivial or not is_finite(room.field)):
                tower = room.then(upper)
                P = image(steps, tower, source.over(tower).splitting.point([(upper.embed(x), y), None]))
                if Q := target.over(tower).splitting.components(P)[0]:
                    yield x, upper.descend(Q[0]), upper.descend(Q[1] / y)

    @cached_property
    def _formulas(self) -> list[Polynomial]:
        """``N``, ``D`` and ``W`` with ``X = N/D`` and ``Y = yW/D^2``. Their degrees are at most twice the map's."""
        field, degree = self._map._domain.field, int(self.degree())
        if not degree:
            raise ValueError("the zero map has no formulas")
        if degree > LARGEST_WRITTEN_DEGREE:
            raise NotImplementedError(f"formulas are built up to degree {LARGEST_WRITTEN_DEGREE}, not {degree}")
        room = extension_of_size(field, 8 * degree + 100) if is_finite(field) else Extension.trivial(field)
        xs, Xs, ratios = zip(*islice(self._values(room), 2 * degree + 1))
        nodes = Nodes(room.field, xs)
        D = nodes.denominator(Xs, degree)
        found = nodes.polynomial(Xs, D), D, nodes.polynomial(ratios, D * D)
        return [polynomial_ring(field)(list(room.descend_form(p.list()))) for p in found]

    def x_rational_map(self) -> Scalar:
        """
        Return the abscissa of the image, as a fraction in ``x``.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve(GF(7), [1, 1])
            sage: [a, _], _ = AbelianSurface((E, E)).frobenius_endomorphism().components()
            sage: a.x_rational_map()
            x^7
        """
        return self._formulas[0] / self._formulas[1]

    def rational_maps(self) -> tuple[Scalar, Scalar]:
        """
        Return both coordinates of the image, as fractions in ``x`` and ``y``.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([-1, 0])
            sage: [a, b], _ = End(AbelianSurface((E, E)))(2).components()
            sage: a.rational_maps() == E.multiplication_by_m(2)
            True
        """
        x, y = PolynomialRing(self._map._domain.field, "x,y").gens()
        N, D, W = (forms.horner(p.list(), x) + 0 * x for p in self._formulas)
        E, F = self._domain, self._codomain
        return N / D, ((2 * y + E.a1() * x + E.a3()) * W - (F.a1() * N + F.a3() * D) * D) / (2 * D * D)

    def kernel_polynomial(self) -> Polynomial:
        """
        Return the monic polynomial of the abscissae of the kernel's points, or 0 for the zero map.

        EXAMPLES::

            sage: from sage_dl import AbelianSurface
            sage: E = EllipticCurve([-1, 0])
            sage: [a, b], _ = End(AbelianSurface((E, E)))(2).components()
            sage: a.kernel_polynomial(), b.kernel_polynomial()
            (x^3 - x, 0)
        """
        return self._formulas[1].radical() if self else polynomial_ring(self._map._domain.field).zero()

    def __bool__(self) -> bool:
        return bool(self._map)

    def _richcmp_(self, other: EllipticCurveHom, op: int) -> bool:
        return self._comparison_impl(self, other, op_EQ) == (op == op_EQ)

    @staticmethod
    def _comparison_impl(left: EllipticCurveHom, right: EllipticCurveHom, op: int) -> bool:
        return from_steps(_steps_of(left)) == from_steps(_steps_of(right)) if op == op_EQ else NotImplemented

    def _repr_(self) -> str:
        return f"Component of a map of surfaces, from {self._domain} to {self._codomain}"


def _restore(f: SurfaceMap) -> EllipticComponent:
    """Open a pickle. Stored files name this function, so it must stay here."""
    return EllipticComponent(f, f.domain().factors()[0], f.codomain().factors()[0])
