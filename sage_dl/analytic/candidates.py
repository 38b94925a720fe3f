"""What seem to be the homomorphisms between two tori, and those of them that a field defines."""

from __future__ import annotations

from itertools import combinations
from typing import Sequence

from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..runtime.types import SageMatrix, SageVector, Scalar
from .numbers import Embedding, entries, integer_matrix, integer_relations
from .torus import SYMPLECTIC, Torus, rosati

#: A product of generators, by their indices.
Word = tuple[int, ...]

_MOST_SHORT_VECTORS = 10**5


def combination(weights: Sequence[int], matrices: Sequence[SageMatrix]) -> SageMatrix:
    return sum((M * weight for weight, M in zip(weights, matrices)), matrices[0].parent().zero())


def rosati_gram(basis: Sequence[SageMatrix]) -> SageMatrix:
    duals = list(map(rosati, basis))
    return matrix(ZZ, [[dual.trace_of_product(R) for R in basis] for dual in duals])


def reduced_basis(basis: Sequence[SageMatrix]) -> list[SageMatrix]:
    """Return a basis that is reduced for the Rosati form, shortest first, and that depends on the lattice alone."""
    if not basis:
        return []
    basis = [matrix(ZZ, 4, 4, row.list()) for row in matrix(ZZ, [R.list() for R in basis]).hermite_form()]
    short = [combination(weights, basis) for weights in integer_matrix(pari(rosati_gram(basis)).qflllgram()).columns()]
    return sorted(short, key=lambda R: rosati(R).trace_of_product(R))


def _holomorphic(source: Torus, target: Torus, span: Sequence[SageMatrix]) -> list[SageMatrix]:
    """Return a basis of the integer combinations ``R`` with ``(1 | tau') R (-tau | 1)^T = 0``."""
    identity = pari.matid(2)
    left, right = pari([identity, target.tau]).matconcat(), pari([-source.tau, identity]).Col().matconcat()
    vectors = [entries(left * pari(R) * right) for R in span]
    return reduced_basis([combination(relation, span) for relation in integer_relations(vectors, source.bits)])


def geometric_maps(source: Torus, target: Torus) -> list[SageMatrix]:
    return _holomorphic(source, target, list(SYMPLECTIC.parent().basis()))


def _real_maps(source: Torus, target: Torus) -> list[SageMatrix]:
    """Over Q a map commutes with complex conjugation, which halves the dimension of the search."""
    first, second, identity = source.conjugation(), target.conjugation(), SYMPLECTIC**0
    equations = identity.tensor_product(first.T) - second.tensor_product(identity)
    span = integer_matrix(pari(equations).matkerint()).columns()
    return _holomorphic(source, target, [matrix(ZZ, 4, 4, v.list()) for v in span])


def rational_maps(source: Torus, target: Torus, embedding: Embedding) -> list[SageMatrix]:
    """Return a basis of the maps whose action on differentials lies in the field."""
    basis, powers = (
        (_real_maps if embedding.degree == 1 else geometric_maps)(source, target),
        embedding.powers(source.bits),
    )
    for index in range(4):
        numbers = [entries(source.tangent(target, R))[index] for R in basis]
        relations = integer_relations([[z] for z in (*numbers, *powers)], source.bits)
        if len(relations) == len(basis):
            continue
        weights = matrix(ZZ, len(relations), len(basis), [relation[: len(basis)] for relation in relations])
        if not weights.rank():
            return []
        basis = reduced_basis([combination(row, basis) for row in weights.row_module().saturation().basis()])
    return basis


def short_vectors(gram: SageMatrix, bound: int) -> list[SageVector] | None:
    """Return the nonzero vectors with ``v * gram * v <= bound`` up to sign, or ``None`` if they are too many."""
    total, _, found = pari(gram).qfminim(bound, _MOST_SHORT_VECTORS, 2)
    return list(integer_matrix(found).T) if total <= 2 * _MOST_SHORT_VECTORS else None


def _values(words: Sequence[Word], letters: Sequence[SageMatrix]) -> SageMatrix:
    """Return a row for each word. A word comes after the one that is a letter shorter."""
    values: dict[Word, SageMatrix] = {(): SYMPLECTIC**0}
    for word in words[1:]:
        values[word] = values[word[:-1]] * letters[word[-1]]
    return matrix(ZZ, len(words), 16, [c for word in words for c in values[word].list()])


def _words(basis: Sequence[SageMatrix]) -> tuple[list[SageMatrix], list[Word]]:
    """Return few short generators of the algebra, and words in them that are a basis of it over Q."""
    generators: list[SageMatrix] = []
    words: list[Word] = [()]
    for R in basis:
        if _values([*words, (len(generators),)], [*generators, R]).rank() > len(words):
            generators.append(R)
            # The list grows as it is read.
            for longer in ((*word, index) for word in words for index in range(len(generators))):
                words += [longer] * (_values([*words, longer], generators).rank() > len(words))
    return generators, words


def _traces(chosen: Sequence[SageMatrix]) -> list[Scalar]:
    """Return traces of short words with the last matrix, which every automorphism keeps."""
    *earlier, last = chosen
    others = [*chosen, *map(rosati, chosen), *(R * S for R, S in combinations(earlier, 2))]
    return [last.trace(), *map(last.trace_of_product, others)]


def automorphisms(basis: Sequence[SageMatrix]) -> list[list[SageMatrix]]:
    """
    Return the images of a basis under each automorphism of its ring that keeps the Rosati form, the identity first.

    Galois acts through this group, which has at most 48 elements. Return nothing if the basis is not that of a ring.
    """
    gram, (generators, words) = rosati_gram(basis), _words(basis)
    if len(words) != len(basis):
        return []
    choices: list[list[SageMatrix]] = [[]]
    for count, R in enumerate(generators, 1):
        norm, alone, wanted = rosati(R).trace_of_product(R), _traces([R]), _traces(generators[:count])
        shell = [combination(v, basis) for v in short_vectors(gram, norm) or () if v * gram * v == norm]
        shell = [S for T in shell for S in (T, -T) if _traces([S]) == alone]
        choices = [[*chosen, S] for chosen in choices for S in shell if _traces([*chosen, S]) == wanted]
    longer = [*words, *((*word, index) for word in words for index in range(len(generators)))]
    rank, values = len(basis), _values(longer, generators)
    in_words = values[:rank].solve_left(matrix(ZZ, [R.list() for R in basis]).stack(values), check=False)
    found = []
    for chosen in sorted(choices, key=lambda chosen: chosen != generators):
        values = _values(longer, chosen)
        images = in_words * values[:rank]
        if images.denominator() == 1 and images[rank:] == values:
            image = [matrix(ZZ, 4, 4, row.list()) for row in images[:rank]]
            found += [image] * (rosati_gram(image) == gram)
    return found
