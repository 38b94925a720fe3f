"""
Steps carried along a place: to a larger field, modulo a prime, or to one member of a family.

Data that matter only up to a scalar are scaled first, so that a pole in the way they are stored does no harm.
"""

from __future__ import annotations

from contextlib import suppress
from functools import singledispatch
from typing import Sequence

from ...algebra import forms, two_by_two
from ...algebra.fields.exact import is_finite
from ...algebra.fields.places import Place
from ...algebra.linear import null_space, solve
from ...construction.dolgachev_lehavi.quotient import Quotient
from ...construction.richelot import Richelot
from ...construction.split import SplitQuotient
from ...curves.change_of_model import ChangeOfModel
from ...surfaces.base_change import carried_surface, changed_surface
from ...surfaces.jacobian import Jacobian
from ...surfaces.product import Product
from ...torsion.kernel import Kernel
from ..changes import CurveChange, ProductChange
from ..descent import DescendedStep
from ..dolgachev_lehavi import JacobianStep
from ..matrix import MatrixStep, MultiplicationStep
from ..richelot import RichelotStep
from ..split import SplitStep
from ..step import DualStep, Step, differentials, duals, first_fault, parts_of
from .covers import Abscissae, covers_with, stored_abscissae

_WAY_OUT = '; if only the model is at fault, make the isogeny with another, such as model="minimal" over Q'


def _change(change: ChangeOfModel, place: Place) -> ChangeOfModel:
    content = place.content(change.matrix)
    return ChangeOfModel(place.form(forms.scale(~content, change.matrix)), place(change.scale * content**3))


@singledispatch
def _carried(step: Step, place: Place) -> Step:
    raise NotImplementedError(f"a step of the kind {step.kind!r} has no change of ring")


@_carried.register
def _curve_change(step: CurveChange, place: Place) -> Step:
    ends = carried_surface(step.domain, place), carried_surface(step.codomain, place)
    return CurveChange(*ends, _change(step.change, place))


@_carried.register
def _product_change(step: ProductChange, place: Place) -> Step:
    ends = carried_surface(step.domain, place), carried_surface(step.codomain, place)
    return ProductChange(*ends, list(map(place.form, step.m)), place.form(step.u), place.form(step.r))


@_carried.register
def _jacobian(step: JacobianStep, place: Place) -> Step:
    old = step.quotient
    scale = ~place.content(old.g.list())
    g = place.polynomial(old.g * scale)
    numerators = [place.polynomial(n * scale**2) * g.leading_coefficient() ** -2 for n in old.numerators]
    quotient = Quotient(carried_surface(step.domain, place), old.ell, g.monic(), numerators, place.form(old.f))
    return JacobianStep(quotient, carried_surface(step.codomain, place), _change(step.change, place))


@_carried.register
def _richelot(step: RichelotStep, place: Place) -> Step:
    domain, G = carried_surface(step.domain, place), forms.monic(place.projective(step.splitting.G))
    # The pencil is the forms that are apolar to its bracket.
    h0, h1, h2 = place.projective(step.splitting.H)
    u, v = null_space(place.field, [(h2, -h1 / 2, h0)], 3)
    squares = [forms.multiply(u, u), forms.multiply(u, v), forms.multiply(v, v)]
    solved = solve(place.field, squares, forms.negate(forms.divide(domain.F, G)))
    if solved is None:
        raise ZeroDivisionError
    return RichelotStep(domain, Richelot(G, u, v, solved[0]))


def _split(steps: Sequence[Step], abscissae: Abscissae, place: Place) -> list[Step]:
    """Carry a split step together with its changes of model, since the models between may be singular."""
    domain, product = (carried_surface(end, place) for end in (steps[0].domain, steps[-1].codomain))
    assert isinstance(domain, Jacobian) and isinstance(product, Product)
    size = len(abscissae.denominator)
    flat = place.projective([*(c for part in zip(*abscissae.numerator) for c in part), *abscissae.denominator])
    if not any(flat[2 * size :]):
        raise ZeroDivisionError
    fractions = Abscissae(list(zip(flat[:size], flat[size : 2 * size])), flat[2 * size :]).fractions(product.splitting)
    covers = covers_with(domain, product, fractions, list(map(place.form, differentials(steps))))
    quotient = SplitQuotient(domain, size // 2, product.splitting.extension, covers)
    if quotient.splitting == product.splitting:
        return [SplitStep(quotient, product)]
    # The covers' field has its own square root, in which a pair has other coordinates.
    step, zero = SplitStep(quotient), place.field.zero()
    columns = [product.splitting.pair(quotient.splitting.values(pair)) for pair in two_by_two.scalar(zero + 1)]
    return [step, ProductChange(step.codomain, product, two_by_two.transpose(columns), product.one, (zero, zero))]


@_carried.register
def _matrix(step: MatrixStep, place: Place) -> Step:
    entries = [[f and f.reduced(place) for f in row] for row in step.entries]
    return MatrixStep(carried_surface(step.domain, place), entries)


@_carried.register
def _multiplication(step: MultiplicationStep, place: Place) -> Step:
    return MultiplicationStep(carried_surface(step.domain, place), step.n)


@_carried.register
def _dual(step: DualStep, place: Place) -> Step:
    return _carried(step.forward, place).dual()


@_carried.register
def _descended(step: DescendedStep, place: Place) -> Step:
    upper, above = place.above(step.extension)
    ends = carried_surface(step.domain, place), carried_surface(step.codomain, place)
    return DescendedStep(*ends, upper, carried(step.steps, above))


def _kernel(old: Step, step: Step, place: Place) -> Kernel | None:
    """Return the image of a basis that is rational or over a finite field. Any other kernel is found again."""
    kernel = old.kernel
    with suppress(ZeroDivisionError):
        if kernel and (kernel.extension.is_trivial or is_finite(place.source)):
            upper, above = place.above(kernel.extension)
            return Kernel(step.domain, upper, kernel.ell, [tuple(map(above.form, P)) for P in kernel.generators])
    return None


def _first_run(steps: Sequence[Step], place: Place) -> tuple[list[Step], int]:
    """Carry the first step, or the first few if they are one split step or gluing. Say how many they were."""
    for length in range(len(steps), 0, -1):
        run = steps[:length]
        if abscissae := stored_abscissae(run):
            return _split(run, abscissae, place), length
        if abscissae := stored_abscissae(duals(run)):
            return duals(_split(duals(run), abscissae, place)), length
    return [_carried(steps[0], place)], 1


def carried(steps: Sequence[Step], place: Place) -> list[Step]:
    """Return the images of the steps, unchecked. A pole or a singular surface raises ``ZeroDivisionError``."""
    waiting = parts_of(steps)
    done: list[Step] = []
    while waiting:
        images, count = _first_run(waiting[:3], place)
        if images[0].level == waiting[0].level:
            images[0].with_kernel(_kernel(waiting[0], images[0], place))
        done, waiting = done + images, waiting[count:]
    return done


def changed_ring(steps: Sequence[Step], place: Place) -> list[Step]:
    """Return the verified images of the steps, or say why there are none."""
    field = place.field
    # The characteristic 2 is refused below, whatever the degree.
    if field.characteristic() != 2 and not all(field(step.degree) for step in steps):
        raise ValueError(f"{field.characteristic()} is a bad prime for this isogeny: it divides the degree")
    changed_surface(steps[0].domain, place, "domain", _WAY_OUT)
    changed_surface(steps[-1].codomain, place, "codomain", _WAY_OUT)
    with suppress(ZeroDivisionError):
        images = carried(steps, place)
        if not first_fault(images):
            return images
    raise ValueError(
        f"bad reduction of a surface or a formula between the two ends, which are themselves smooth over {field}; "
        "compute the isogeny there, with DLIsogeny or isogenies"
    )
