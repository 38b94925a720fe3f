"""The endomorphisms over the closure of a number field, and the smallest field that has them all."""

from __future__ import annotations

from functools import lru_cache
from math import prod
from typing import NamedTuple, Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.adjoining import reduced_root
from ..algebra.fields.exact import irreducible_factors, polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.fields.places import Place
from ..analytic import candidates
from ..analytic.numbers import Approximate, Embedding, as_matrix, entries, magnitude
from ..analytic.torus import Torus, rosati
from ..runtime.randomness import reproducible
from ..runtime.types import Form, SageMatrix
from ..steps.changes import sign_change
from ..steps.derived.base_change import carried
from ..surfaces.surface import Surface
from .certify import TooLarge
from .lattice import Lattice
from .proposals import UNRECOGNISED, certified_lattice, rounds, small_model
from .ranks import Frobenii, ring_bound
from .tangents import Tangents, reduced, with_relations

#: The largest degree over Q of a field that is built. Every surface over Q is within it.
LARGEST_FIELD_DEGREE = 48


# A higher precision meets the same polynomial again, and in degree 48 this takes seconds.
_reduced_root = lru_cache(maxsize=1)(lambda field, factor: reduced_root(factor))


class Geometric(NamedTuple):
    """The endomorphisms of a surface over ``extension``. Without an obstacle, no larger field has more."""

    extension: Extension
    lattice: Lattice


def integers(surface: Surface, obstacle: str | None = None) -> Lattice:
    return Lattice([[sign_change(surface, 1)]], obstacle)


def _separating_weights(conjugates: Sequence[Form], bits: int) -> tuple[list[int], list[Approximate]]:
    """Return small weights with which these lists of numbers have different sums, and the sums."""
    width = 1
    with reproducible():
        while True:
            weights = [ZZ.random_element(-width, width + 1) * (ZZ.random_element(8) <= width) for _ in conjugates[0]]
            sums = [pari(weights) * pari(list(numbers)).Col() for numbers in conjugates]
            noise = magnitude(pari(list(conjugates[0]))) - bits // 2
            if all(magnitude(a - b) > noise for i, a in enumerate(sums) for b in sums[:i]) or width > 2**8:
                return weights, sums
            width += ZZ.random_element(4) == 0


def _field_of(conjugates: Sequence[Form], embedding: Embedding, bits: int) -> tuple[Extension, Form] | None:
    """
    Return the field that the first list of numbers generates, and those numbers in it; ``None`` if unrecognised.

    Its Galois conjugates are among the other lists. So the sums with any weights are the roots of a polynomial over
    the base field, and each number is interpolated from its conjugates. No relation of high degree is searched for.
    """
    weights, sums = _separating_weights(conjugates, bits)
    lost = sum(max(0, magnitude(z) + 1) for z in sums)
    product: Approximate = prod(pari.Polrev([-z, 1]) for z in sums)
    resolvent = embedding.recognised(list(product.Vecrev()), bits - lost) if bits > lost + 64 else None
    if resolvent is None:
        return None

    def distance(factor: Form) -> int:
        return magnitude(pari.Polrev([embedding(c, bits) for c in factor])(sums[0]))

    factor = min(irreducible_factors(polynomial_ring(embedding.field)(resolvent)), key=distance)
    if factor.degree() > 1 and factor.degree() * embedding.degree > LARGEST_FIELD_DEGREE:
        degree = factor.degree() * embedding.degree
        raise TooLarge(f"the endomorphisms need a field of degree {degree}, above the limit of {LARGEST_FIELD_DEGREE}")
    extension, root = _reduced_root(embedding.field, factor)
    above = embedding.above(extension)
    values = [upper(root, bits) for upper in above]
    known = [conjugates[min(range(len(sums)), key=lambda i: magnitude(sums[i] - z))] for z in values]
    powers = as_matrix([upper(extension.generator, 2 * bits).powers(len(above) - 1) for upper in above])
    solved = pari.matsolve(powers, as_matrix(known))
    coordinates = embedding.recognised(entries(solved.mattranspose()), bits)
    if coordinates is None:
        return None
    basis, size = extension.generator.powers(len(above)), len(above)
    numbers = [
        sum(extension.embed(c) * power for c, power in zip(coordinates[start : start + size], basis))
        for start in range(0, len(coordinates), size)
    ]
    # So the numbers generate the field.
    return (extension, numbers) if sum(w * c for w, c in zip(weights, numbers)) == root else None


def _proposed(
    torus: Torus, basis: Sequence[SageMatrix], embedding: Embedding
) -> tuple[Extension, list[Tangents]] | None:
    images = candidates.automorphisms(basis)
    conjugates = [[z for R in image for z in entries(torus.tangent(torus, R))] for image in images]
    found = _field_of(conjugates, embedding, torus.bits) if images else None
    if found is None:
        return None
    extension, numbers = found
    forward = [matrix(extension.field, 2, 2, numbers[start : start + 4]) for start in range(0, len(numbers), 4)]
    flat = matrix(QQ, [R.list() for R in basis])
    backward = flat.solve_left(matrix(QQ, [rosati(R).list() for R in basis]))
    return extension, [Tangents(M, candidates.combination(row, forward)) for M, row in zip(forward, backward)]


def _search(surface: Surface) -> Geometric:
    embedding, frobenii = Embedding(surface.field), Frobenii(surface)
    basis: list[SageMatrix] = []
    bound = 8
    for bits, primes in rounds():
        if len(basis) != bound:
            bound = ring_bound((chi for [chi] in frobenii.first(primes)), geometric=True)
        if bound == 1:
            return Geometric(Extension.trivial(surface.field), integers(surface))
        torus = Torus.of(surface, embedding, bits)
        basis = candidates.geometric_maps(torus, torus)
        found = _proposed(torus, basis, embedding) if len(basis) == bound else None
        if found is not None:
            extension, proposed = found
            lattice = certified_lattice(surface.over(extension), surface.over(extension), proposed)
            if lattice is not None:
                return Geometric(extension, lattice)
    raise TooLarge(UNRECOGNISED)


def _on_small_model(surface: Surface) -> Geometric:
    small, way = small_model(surface)
    try:
        extension, lattice = _search(small)
    except TooLarge as reason:
        return Geometric(Extension.trivial(surface.field), integers(surface, str(reason)))
    way = carried(way, Place.embedding(extension))
    return Geometric(extension, lattice.between(way, way))


def geometric_endomorphisms(surface: Surface) -> Geometric:
    """Return the endomorphisms over the closure. The surface over the larger field remembers them as its own."""
    if None not in surface.lattices:
        extension, lattice = surface.lattices[None] = _on_small_model(surface)
        above = surface.over(extension)
        above.lattices[None] = Geometric(Extension.trivial(above.field), lattice)
        if lattice.obstacle is None:
            above.lattices.setdefault(above, lattice)
    return surface.lattices[None]


def defined_over(maps: Sequence[Tangents], subfield: Form) -> list[Tangents]:
    """Return a reduced basis of the combinations whose tangent matrix lies in the span over Q of ``subfield``."""
    coordinates = Extension(QQ, maps[0].forward.base_ring()).coordinates
    equations = matrix(QQ, list(map(coordinates, subfield))).right_kernel_matrix().T
    outside = [matrix(QQ, list(map(coordinates, f.forward.list()))) * equations for f in maps]
    return reduced(with_relations(maps, outside))
