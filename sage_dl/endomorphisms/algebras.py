"""The name of an endomorphism algebra, and the index of an order in a maximal one."""

from __future__ import annotations

from itertools import combinations, count
from math import prod
from typing import NamedTuple, Sequence

from sage.arith.misc import hilbert_conductor
from sage.libs.pari.all import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..analytic.candidates import combination
from ..runtime.randomness import reproducible
from ..runtime.types import Polynomial, SageMatrix, Scalar


class Algebra(NamedTuple):
    """The ``label`` is the LMFDB's, such as ``"RM"`` or ``"M_2(CM)"``, and the ``name`` has the fields too."""

    label: str
    name: str
    order_index: Scalar

    def __str__(self) -> str:
        if self.label == "Q":
            return "Z"
        article = "a" if self.label[0] == "M" or self.label == "QM" else "the"
        order = f"{article} maximal order of" if self.order_index == 1 else f"an order of index {self.order_index} in"
        return f"{order} {self.name}"


def _field(equation: Polynomial) -> tuple[str, str, Scalar]:
    """Return the label, the name and the discriminant of a field."""
    with reproducible():
        reduced = pari(equation).polredabs()
    discriminant = ZZ(reduced.nfdisc())
    if equation.degree() == 2:
        return "RM" if discriminant > 0 else "CM", f"Q(sqrt({discriminant.squarefree_part()}))", discriminant
    return ("Q", "Q", discriminant) if equation.degree() == 1 else ("CM", f"Q[x]/({reduced})", discriminant)


def _fields(basis: Sequence[SageMatrix]) -> list[tuple[str, str, Scalar]]:
    """Return the factors of the commutative algebra that these matrices span, the largest first."""
    equations = (combination([n**i for i in range(len(basis))], basis).minpoly() for n in count(1))
    equation = next(equation for equation in equations if equation.degree() == len(basis))
    return sorted((_field(factor) for factor, _ in equation.factor()), key=lambda field: -abs(field[2]))


def algebra_of(basis: Sequence[SageMatrix]) -> Algebra:
    """
    Return the algebra of an order, from the left multiplications by a basis.

    EXAMPLES::

        sage: from sage_dl.endomorphisms.algebras import algebra_of
        sage: print(algebra_of([identity_matrix(QQ, 2), matrix(QQ, [[0, 5], [1, 0]])]))
        an order of index 2 in Q(sqrt(5))
    """
    form = matrix([[M.trace_of_product(N) for M in basis] for N in basis])
    if all(M * N == N * M for M, N in combinations(basis, 2)):
        labels, names, discriminants = zip(*_fields(basis))
        return Algebra(" x ".join(labels), " x ".join(names), (form.det() / prod(discriminants)).sqrt())
    # The trace of a multiplication is twice the reduced trace.
    root = abs((form / 2).det()).sqrt()
    if len(basis) == 8:
        brackets = matrix([[c for N in basis for c in (M * N - N * M).list()] for M in basis])
        [(_, name, discriminant)] = _fields([combination(row, basis) for row in brackets.kernel().basis()])
        return Algebra("M_2(CM)", f"M_2({name})", root / discriminant**2)
    pure = matrix([[M.trace()] for M in basis]).kernel().basis_matrix()
    (a, b, _), (_, c, _), _ = pure * form * pure.T
    # Two orthogonal pure quaternions have the squares a/4 and (ac - b^2)/4a, up to squares.
    discriminant = (
        hilbert_conductor(*(n.numerator() * n.denominator() for n in (a, a * (a * c - b * b))))
        if a and a * c != b * b
        else 1
    )
    if discriminant == 1:
        return Algebra("M_2(Q)", "M_2(Q)", root)
    return Algebra("QM", f"the quaternion algebra of discriminant {discriminant}", root / discriminant)
