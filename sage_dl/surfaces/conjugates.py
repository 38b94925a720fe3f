"""Galois conjugates of a point over an extension."""

from __future__ import annotations

from typing import Iterator

from ..algebra import forms
from ..algebra.fields.exact import irreducible_factors, is_finite, polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.linear import relations
from .points import NonzeroPoint, frobenius_image


def conjugates(extension: Extension, P: NonzeroPoint) -> Iterator[tuple[Extension, NonzeroPoint]]:
    """
    Yield conjugates of ``P``, each over a further extension, the smallest first.

    A subgroup over ``extension`` is Galois-stable if it holds these conjugates of its generators.
    """
    base, field = extension.base, extension.field
    if is_finite(base):
        yield Extension.trivial(field), frobenius_image(extension, P)
        return
    powers = [extension.coordinates(power) for power in extension.generator.powers(extension.degree)]
    minimal = extension.embed_polynomial(polynomial_ring(base)(extension.minimal_polynomial))
    # Each coordinate of P is a polynomial over the base field in the generator.
    expressions = [
        [forms.negate(relations(base, [*powers, extension.coordinates(c)])[0][:-1]) for c in form] for form in P
    ]
    for factor in irreducible_factors(minimal):
        upper, root = Extension.adjoin(factor)
        tower = extension.then(upper)
        yield upper, tuple([tuple([forms.horner(tower.embed_form(c), root) for c in form]) for form in expressions])
