"""
Isogenies onto products and Weil restrictions.

A surface has an elliptic quotient over a field exactly if a symmetric endomorphism over that field has degree 0.
The degree is a quadratic form on those, so this is decided by the theorem of Hasse and Minkowski.
"""

from __future__ import annotations

from itertools import count
from typing import Iterator, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra import forms
from ..algebra.fields.adjoining import reduced_root
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.linear import relations
from ..analytic import quotients
from ..analytic.candidates import short_vectors
from ..analytic.numbers import Embedding
from ..morphisms.kernel_field import minimal_polynomial_of
from ..runtime.randomness import reproducible
from ..runtime.types import Form
from ..steps.changes import sign_change
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from .certify import TooLarge
from .geometric import defined_over, geometric_endomorphisms
from .lattice import Lattice, Steps
from .number_fields import homomorphisms
from .proposals import PRECISIONS, Periods, certified_onto
from .tangents import Tangents, combined, gram_of, reduced, tangents_of, with_relations


def _proved_maps(lattice: Lattice) -> list[Tangents]:
    if lattice.obstacle is not None:
        raise TooLarge(lattice.obstacle)
    return list(map(tangents_of, lattice.generators))


def _elliptic_differential(ring: Sequence[Tangents]) -> Form | None:
    """Return the differential that comes from an elliptic quotient of least degree, or ``None`` if there is none."""
    symmetric = reduced(with_relations(ring, [f.forward - f.backward for f in ring]))
    gram, traces = gram_of(symmetric), matrix(ZZ, [[ZZ(f.forward.trace()) for f in symmetric]])
    # With the eigenvalues a and b, this is 4ab = 2 (a + b)^2 - 2 (a^2 + b^2).
    degrees = 2 * traces.T * traces - gram
    with reproducible():
        if len(symmetric) == 1 or pari(degrees).qfsolve().type() == "t_INT":
            return None
    for bound in (2**n for n in count(1)):
        found = short_vectors(gram, bound)
        if found is None:
            raise TooLarge("the surface splits, but by covers whose degree is too large")
        for v in sorted((v for v in found if not v * degrees * v), key=lambda v: v * gram * v):
            return forms.monic(next(filter(None, combined(v, symmetric).forward.rows())).list())
    raise AssertionError


def _quadratic_subfields(extension: Extension) -> Iterator[Form]:
    """Yield a basis over Q of each field of degree 2 over the base."""
    base, field = Extension(QQ, extension.base), extension.field
    generator = extension.embed(base.generator)
    if extension.degree % 2 == 0:
        with reproducible():
            subfields = pari(field.polynomial()).nfsubfields(2 * base.degree)
        for _, inclusion in subfields:
            basis = field(polynomial_ring(QQ)(inclusion)).powers(2 * base.degree)
            if relations(QQ, [c.list() for c in (*basis, generator)]):
                yield basis


def _in_own_field(extension: Extension, differential: Form) -> tuple[Extension, Form]:
    """Return the extension of the base that a monic differential generates, and the differential over it."""
    slope, lead = differential
    own, root = reduced_root(minimal_polynomial_of(extension, slope))
    return own, (root, own.field(bool(lead)))


def _onto_product(surface: Surface, extension: Extension, differential: Form) -> Steps:
    """Return the isogeny onto the quotient with this differential, and its complement or else its conjugate."""
    periods = Periods(Embedding(surface.field))
    for bits in PRECISIONS:
        torus, exact = periods.torus(surface, bits), [differential]
        if extension.is_trivial:
            other = quotients.complement(torus, [periods.embedding(c, 2 * bits) for c in differential])
            exact += filter(None, [other and periods.embedding.recognised(other, bits)])
        found = quotients.product_with(torus, extension, exact, periods.embedding)
        if steps := found and certified_onto(surface, *found, periods):
            return steps
    raise TooLarge(f"the surface splits, but periods of {PRECISIONS[-1]} bits did not show the factors")


def splitting(surface: Surface, geometric: bool) -> Steps | None:
    """Return an isogeny onto a product or a Weil restriction, or ``None`` if it is proved that there is none."""
    if isinstance(surface, Product):
        return [sign_change(surface, 1)]
    same = Extension.trivial(surface.field)
    if differential := _elliptic_differential(_proved_maps(homomorphisms(surface, surface))):
        return _onto_product(surface, same, differential)
    extension, lattice = geometric_endomorphisms(surface)
    ring = _proved_maps(lattice)
    anywhere = _elliptic_differential(ring)
    if anywhere is None:
        return None
    # An elliptic quotient over a quadratic field gives a map to its Weil restriction, and the surface is simple.
    for subfield in _quadratic_subfields(extension):
        if differential := _elliptic_differential(defined_over(ring, subfield)):
            return _onto_product(surface, *_in_own_field(extension, differential))
    if not geometric:
        return None
    own, differential = _in_own_field(extension, anywhere)
    return _onto_product(surface.over(own), Extension.trivial(own.field), differential)
