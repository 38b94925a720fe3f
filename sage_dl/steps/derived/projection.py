"""The projection of any map from a Jacobian: forms that take the line into the codomain's Kummer surface."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from itertools import count
from typing import Sequence

from sage.arith.misc import crt, next_probable_prime
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...algebra import forms
from ...algebra.families.functions import interpolated
from ...algebra.families.polynomial import is_family
from ...algebra.fields.exact import is_number_field, polynomial_ring, roots
from ...algebra.fields.extension import Extension
from ...algebra.fields.places import Place, parameter_ring
from ...algebra.interpolation import Nodes
from ...algebra.linear import echelon
from ...construction.dolgachev_lehavi.from_kernel import quotients_of_space
from ...construction.dolgachev_lehavi.quotient import Quotient
from ...runtime.types import Field, Form, Scalar
from ...surfaces.jacobian import Jacobian
from ...surfaces.product import Product
from ..descent import normalizing_change
from ..dolgachev_lehavi import JacobianStep
from ..split import SplitStep
from ..step import DualStep, Step, bound_of
from .along_curve import check_level, from_weierstrass_point
from .base_change import carried
from .covers import covers_of

_PRIME_BITS = 127


@lru_cache(maxsize=256)
def _residue_field(index: int) -> Field:
    return GF(next_probable_prime(ZZ(2) ** _PRIME_BITS + (index << 32)), proof=False)


def _modulo(steps: Sequence[Step], field: Field) -> list[list[Scalar]]:
    """Return the basis modulo a prime, each entry as its coordinates over Q; nothing unless the prime is split."""
    over_Q, below = Extension(QQ, steps[0].domain.field), Place.of(QQ, field)
    images = roots(below.polynomial(over_Q.minimal_polynomial))
    if len(images) < over_Q.degree:
        return []
    reduced = [carried(steps, below.at_root(over_Q.field, root, over_Q.coordinates)) for root in images]
    # A rational Weierstrass point spares an extension.
    domain = Jacobian.of(reduced[0][0].domain)
    if not domain.is_quintic and not roots(domain.sextic):
        return []
    nodes = Nodes(field, images)
    return [
        [ZZ(c) for values in zip(*rows) for c in forms.form_of(nodes.polynomial(values), over_Q.degree - 1)]
        for rows in zip(*map(projection, reduced))
    ]


def _by_reductions(steps: Sequence[Step]) -> list[Form]:
    """Lift the basis over a number field from its reductions, until one more prime changes nothing."""
    modulus, residues = ZZ(1), None
    lifted: list[Form] = []
    for field in map(_residue_field, count()):
        p, rows = field.order(), []
        with suppress(ZeroDivisionError):
            rows = _modulo(steps, field)
        if rows and lifted and all(a % p == c for pair in zip(lifted, rows) for a, c in zip(*pair)):
            break
        if rows:
            residues = [[crt(a, c, modulus, p) for a, c in zip(*pair)] for pair in zip(residues or rows, rows)]
            modulus, lifted = modulus * p, []
            with suppress(ArithmeticError):
                lifted = [[c.rational_reconstruction(modulus) for c in row] for row in residues]
    over_Q = Extension(QQ, steps[0].domain.field)
    size, generator = over_Q.degree, over_Q.generator
    return [
        over_Q.embed_form([forms.horner(row[i : i + size], generator) for i in range(0, len(row), size)])
        for row in lifted
    ]


def _by_members(steps: Sequence[Step]) -> list[Form]:
    """Interpolate the basis of a family from those of its members."""
    field = steps[0].domain.field
    ring = parameter_ring(field)
    unchanged, widths = Place.of(*[ring.base_ring().fraction_field()] * 2), []

    def member(at: Form) -> Form | None:
        with suppress(ZeroDivisionError):
            rows = projection(carried(steps, Place.at(field, unchanged, at)))
            widths.append(len(rows[0]))
            return [c for row in rows for c in row]
        return None

    found = next(filter(None, (interpolated(ring, member, attempt) for attempt in range(3))), None)
    if found is None:
        raise ArithmeticError("the members of the family give no projection; please report this input")
    denominator, *numerators = map(field, found)
    return [[c / denominator for c in numerators[i : i + widths[0]]] for i in range(0, len(numerators), widths[0])]


def projection(steps: Sequence[Step]) -> list[Form]:
    """Return an echelon basis over the base field. In characteristic 0 the caller must check what it gives."""
    step, field = steps[0], steps[0].domain.field
    if len(steps) == 1 and isinstance(step, (JacobianStep, SplitStep)):
        extension, space = Extension.trivial(field), step.quotient.space
    elif is_number_field(field):
        check_level(field, bound_of(steps))
        return _by_reductions(steps)
    elif is_family(field) and bound_of(steps) == 3:
        return _by_members(steps)
    elif isinstance(steps[-1].codomain, Product):
        # The abscissae forget the sign on each factor, and the product of the ordinates restores one.
        extension, covers = steps[-1].codomain.splitting.extension, covers_of(steps)
        (N, d), (M, e) = ((cover.numerator, cover.denominator) for cover in covers)
        space = [p * q for p in (N * N, N * d, d * d) for q in (M * M, M * e, e * e)]
        space.append(covers[0].sextic * covers[0].ordinate * covers[1].ordinate)
    else:
        extension, space = from_weierstrass_point(steps)
    degree = max(p.degree() for p in space)
    return list(echelon(field, [q for p in space for q in zip(*map(extension.coordinates, forms.form_of(p, degree)))]))


def with_own_formulas(step: Step) -> Step:
    """
    Return a dual between Jacobians over a number field as a quotient in its own right, and any other step as it is.

    A quotient maps points over large number fields far faster. Its action on differentials proves it the same map.
    """
    if not (
        isinstance(step, DualStep) and isinstance(step.forward, JacobianStep) and is_number_field(step.domain.field)
    ):
        return step
    domain, codomain, change = step.forward.codomain, step.forward.domain, normalizing_change(step.differentials())
    space = [polynomial_ring(domain.field)(list(form)) for form in projection([step])]
    for quotient in quotients_of_space(domain, step.forward.quotient.ell, space):
        if isinstance(quotient, Quotient) and quotient.f == tuple(change.sextic(codomain.F)):
            return JacobianStep(quotient, codomain, change.inverse())
    return step
