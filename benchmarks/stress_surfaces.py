"""The cases of ``benchmarks.stress`` for ell = 2, products, Weil restrictions, chains and two-step kernels."""

from __future__ import annotations

from collections import Counter
from typing import Iterator

from sage.arith.misc import prime_powers
from sage.misc.prandom import choice

from sage_dl import DLIsogeny, EllipticProduct
from sage_dl.runtime.randomness import reproducible
from sage_dl.steps.descent import DescendedStep
from sage_dl.steps.matrix import MatrixStep
from sage_dl.steps.step import DualStep, Step
from tests.tiny_surfaces import KINDS, check_isogeny, isogenies_of, random_surface

_KERNELS_PER_SURFACE = 40
_LARGEST_ABSOLUTE_DEGREE = 8
_REFUSALS = ("needs an extension of degree", "which the characteristic", "cannot count points")


def _step_kinds(step: Step) -> Iterator[str]:
    if isinstance(step, DescendedStep):
        yield "descended from an extension"
        yield from (kind for inner in step.steps for kind in _step_kinds(inner))
    elif isinstance(step, MatrixStep):
        yield "diamond" if all(step.entries[0]) else "product kernel"
        if any(entry and entry.power > 1 for row in step.entries for entry in row):
            yield "diamond with an inseparable side"
    elif step.degree > 1:
        yield "gluing" if isinstance(step, DualStep) else f"{step.kind} step"


def kinds_of(phi: DLIsogeny) -> set[str]:
    """Name what is special about ``phi``."""
    kinds = {"cases", f"kernel {phi._invariants}", *(kind for step in phi._steps for kind in _step_kinds(step))}
    for side, A in (("from", phi.domain()), ("onto", phi.codomain())):
        if isinstance(A, EllipticProduct):
            kinds.add(f"{side} a {'product' if A.factors()[0].base_ring() is A.base_ring() else 'Weil restriction'}")
            kinds.update(f"{side} j = {j}" for j in (0, 1728) if any(E.j_invariant() == j for E in A.factors()))
    return kinds


def run(number: int, seed: int = 0) -> tuple[Counter[str], list[str]]:
    """Return the counts by kind, and a description of each failure."""
    counts: Counter[str] = Counter()
    failures: list[str] = []
    orders, trial = [q for q in prime_powers(3, 32) if q % 2], 0
    while counts["cases"] < number:
        trial += 1
        with reproducible(seed * 10**7 + trial):
            kind = choice(KINDS)
            A = random_surface(choice(orders[: choice((4, 8, len(orders)))]), kind)
            ell = choice((2, 2, 3) if kind == "Jacobian" else (2, 3, 3, 5, 5, 7))
            try:
                for phi in isogenies_of(
                    A, ell, _KERNELS_PER_SURFACE, _LARGEST_ABSOLUTE_DEGREE // A.base_ring().degree()
                ):
                    # The odd steps from a Jacobian have their own cases.
                    if kind != "Jacobian" or phi.ell() != 3:
                        check_isogeny(phi)
                        counts.update(kinds_of(phi))
            except Exception as error:
                if not any(refusal in str(error) for refusal in _REFUSALS):
                    failures.append(f"{error!r}: trial {trial}, ell = {ell}, {A}")
                    print(failures[-1], flush=True)
    return counts, failures
