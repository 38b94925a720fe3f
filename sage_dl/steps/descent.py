"""
Steps over an extension whose composite has a Galois-stable kernel, as one step over the base field.

An isogeny of degree prime to the characteristic identifies the differentials of its two ends. The model of the
codomain whose differentials pull back to rational ones is unique, so Galois fixes it and the map onto it.
"""

from __future__ import annotations

from itertools import count
from math import prod
from typing import Sequence

from ..algebra import forms, two_by_two
from ..algebra.fields.exact import is_finite
from ..algebra.fields.extension import Extension
from ..algebra.two_by_two import Rows
from ..curves import cubics
from ..curves.change_of_model import ChangeOfModel
from ..runtime.types import Form, Stored
from ..surfaces import points
from ..surfaces.conjugates import conjugates
from ..surfaces.jacobian import Jacobian
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.product import Pair, Product, Splitting
from ..surfaces.random_points import random_points
from ..surfaces.surface import Surface
from ..torsion.kernel import not_stable
from .changes import CurveChange, ProductChange
from .step import PerExtension, Step, differentials, duals, first_fault, image, joined


class DescendedStep(Step):
    """
    The composite of ``steps``, which lie over ``extension``, between two surfaces over its base.

    EXAMPLES:

    Galois permutes the three quadratic factors of this sextic, so Richelot's formulas need a cubic field::

        sage: from sage_dl import isogenies
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve(x^6 + 3*x^4 - 4*x^3 + 3*x^2 - 6*x + 5)
        sage: [step] = isogenies(C, 2, model="normalized")[0]._steps
        sage: step.extension.degree, step.codomain.F
        (3, (3, -12, 3, -4, -3, 0, 1))

    ALGORITHM:

    A point goes up to the extension, through the steps, and comes down again; see :doc:`products`.
    """

    kind = "descended"

    def __init__(self, domain: Surface, codomain: Surface, extension: Extension, steps: Sequence[Step]) -> None:
        self.domain, self.codomain, self.extension, self.steps = domain, codomain, extension, tuple(steps)
        self.level = prod(step.level or 0 for step in steps) or None
        self._duals = duals(steps)
        self._composita = PerExtension(lambda of_point: of_point.compositum(extension))

    @property
    def degree(self) -> int:
        return prod(step.degree for step in self.steps)

    def _image(self, steps: Sequence[Step], extension: Extension, P: Point) -> Point:
        if P is None:
            return None
        upper, across = self._composita[extension]
        return points.descend(upper, image(steps, across, points.embed(upper, P)))

    def image(self, extension: Extension, P: Point) -> Point:
        return self._image(self.steps, extension, P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return self._image(self._duals, extension, P)

    def differentials(self) -> Rows:
        return list(map(self.extension.descend_form, differentials(self.steps)))

    def formula_fault(self) -> str | None:
        starts = [*(step.domain for step in self.steps), self.codomain.over(self.extension)]
        ends = [self.domain.over(self.extension), *(step.codomain for step in self.steps)]
        if not all(start.has_equations_of(end) for start, end in zip(starts, ends)):
            return "the steps over the extension do not join the two surfaces"
        try:
            self.differentials()
        except ValueError:
            return "the map is not defined over the base field"
        return first_fault(self.steps)

    def _data(self) -> Stored:
        return {**self._ends(), "extension": self.extension.stored(), "steps": [step.stored() for step in self.steps]}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        domain, codomain = restore_surface(data["domain"]), restore_surface(data["codomain"])
        return cls(domain, codomain, Extension(*data["extension"]), list(map(Step.restore, data["steps"])))


def normalizing_change(rows: Rows) -> ChangeOfModel:
    """Return the change of the codomain's model that turns this action on differentials into the identity."""
    (d, c), (b, a) = two_by_two.inverse(rows)
    return ChangeOfModel((a, b, c, d), two_by_two.determinant(rows)).inverse()


def _onto_jacobian(domain: Surface, extension: Extension, last: Jacobian, rows: Rows) -> tuple[Surface, Step]:
    change = normalizing_change(rows)
    codomain = Jacobian(domain.field, extension.descend_form(change.sextic(last.F)), None, last.variable)
    return codomain, CurveChange(last, codomain.over(extension), change)


def _descended_algebra(extension: Extension, last: Product, slope: Pair) -> tuple[Splitting, Rows]:
    """Return the algebra over the base field that ``slope`` generates, and the map to its coordinates."""
    w = forms.minus(slope, last.conjugate(slope))
    quadratic, root = Extension.with_square_root(extension.descend(-last.norm(w)))
    splitting = Splitting.of(quadratic)
    # With w^2 = root^2, the values of c0 + c1 w on the two factors are c0 + c1 root and c0 - c1 root.
    columns = (splitting.pair((root**0, root**0)), splitting.pair((root, -root)))
    to_pairs = two_by_two.transpose(list(map(extension.embed_form, columns)))
    return splitting, two_by_two.multiply(to_pairs, two_by_two.inverse(two_by_two.transpose([last.one, w])))


def _mean_abscissa(domain: Surface, extension: Extension, steps: Sequence[Step], last: Product) -> Pair:
    """Return the mean abscissa on each factor of the images of a Galois orbit of points."""
    if not is_finite(domain.field):
        raise NotImplementedError(
            "a supersingular factor in characteristic 3 is descended over finite fields only; "
            f"give the surface over {extension.field}"
        )
    size = 10 * prod(step.degree for step in steps)
    of_orbit = Extension.of_degree(
        domain.field, next(n for n in count(1) if n % 3 and domain.field.order() ** n > size)
    )
    upper, across = of_orbit.compositum(extension)
    for P in filter(None, random_points(domain.over(of_orbit))):
        total: Form = (upper.field.zero(),) * 2
        for _ in range(of_orbit.degree):
            Q, P = image(steps, across, points.embed(upper, P)), points.frobenius_image(of_orbit, P)
            if Q is None or not last.over(across).norm(Q[2]):
                break
            total = forms.plus(total, Q[0])
        else:
            return across.descend_form(forms.scale(~upper.field(of_orbit.degree), total))
    raise AssertionError


def _onto_product(domain: Surface, extension: Extension, steps: Sequence[Step], last: Product) -> tuple[Surface, Step]:
    """Scale each factor so that its differential pulls back to a form with one rational coordinate 1, and centre it."""
    first, second = zip(*differentials(steps))
    unit = next(u for u in (first, forms.plus(first, second), forms.minus(first, second)) if last.norm(u))
    splitting, m = _descended_algebra(extension, last, last.times(second, last.inverse(unit)))
    (over, _), u = splitting.over(extension), two_by_two.apply(m, unit)
    moved = zip(*(over.values(two_by_two.apply(m, pair)) for pair in last.cubic))
    scaled = [cubics.changed(cubic, c, c - c) for cubic, c in zip(moved, over.values(u))]
    if domain.field.characteristic() != 3:
        shifts = [a2 / 3 for _, _, a2 in scaled]
    else:
        # No translation clears a2, so clear a4. On a supersingular curve neither moves, and points must decide.
        shifts = [a4 / (2 * a2) if a2 else None for _, a4, a2 in scaled]
        if None in shifts:
            mean = over.values(two_by_two.apply(m, _mean_abscissa(domain, extension, steps, last)))
            shifts = [-c * c * x if r is None else r for r, x, c in zip(shifts, mean, over.values(u))]
    centred = zip(*(cubics.changed(cubic, r**0, r) for cubic, r in zip(scaled, shifts)))
    pairs = (extension.descend_form(over.pair(values)) for values in centred)
    codomain = Product.from_factors(splitting, list(zip(*map(splitting.values, pairs))))
    return codomain, ProductChange(last, codomain.over(extension), m, u, over.pair(shifts))


def descended(
    domain: Surface, extension: Extension, steps: Sequence[Step], generators: Sequence[Point] = ()
) -> list[Step]:
    """
    Return the steps over the base field of a composite from ``domain.over(extension)``, or raise ``ValueError``.

    In a small characteristic the differentials do not show that the kernel is stable, so give its ``generators``.
    """
    if extension.is_trivial:
        return list(steps)
    for P in filter(None, generators if domain.field.characteristic() else ()):
        if any(image(steps, upper, conjugate) for upper, conjugate in conjugates(extension, P)):
            raise not_stable(domain, extension)
    last = steps[-1].codomain
    try:
        if isinstance(last, Product):
            codomain, change = _onto_product(domain, extension, steps, last)
        else:
            codomain, change = _onto_jacobian(domain, extension, Jacobian.of(last), differentials(steps))
    except ValueError:
        raise not_stable(domain, extension) from None
    return [DescendedStep(domain, codomain, extension, joined(steps, [change]))]
