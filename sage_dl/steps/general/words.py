"""
A composite of sums, multiplied out.

A *word* is a composite of steps that are no sums. Frobenius commutes with every map, so it goes into the
coefficients. What remains after cancelling is small, however large the coefficients are.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Hashable, Iterable, Sequence

from ...algebra import two_by_two
from ..changes import Change, ProductChange
from ..step import Step, Term

Word = tuple[Step, ...]
#: For each word, the weight of each power of Frobenius.
Expansion = dict[Word, Counter[int]]

#: One object for each isomorphism that was met, so that like words are collected.
Changes = dict[Hashable, Step]

_MOST_TERMS = 5000


class TooManyWords(ValueError):
    """The expansion has passed its limit."""


def _key(change: Step) -> tuple[Hashable, ...]:
    """Return what fixes an isomorphism. In characteristic 3, differentials do not see a translation of the abscissa."""
    shift = change.r if isinstance(change, ProductChange) and any(change.r) else None
    return change.domain, change.codomain, tuple(map(tuple, change.differentials())), shift


def sign_of(step: Step) -> int | None:
    """Return 1 or -1 if the step is that multiplication."""
    if not isinstance(step, Change) or step.domain != step.codomain:
        return None
    key = _key(step)[2:]
    return next((sign for sign in (1, -1) if key == (two_by_two.scalar(step.domain.field(sign)), None)), None)


def _followed_by(word: Word, step: Step, met: Changes) -> Term:
    if isinstance(step, Change):
        if word and isinstance(word[-1], Change):
            *merged, step = word[-1].then(step)
            word = (*word[:-1], *merged)
        if sign := sign_of(step):
            return Term(sign, word)
        step = met.setdefault(_key(step), step)
    shorter = word[-1].cancelled(step) if word else None
    return Term(1, (*word, step)) if shorter is None else Term(shorter.weight, word[:-1] + shorter.steps)


def _collected(terms: Iterable[Term]) -> list[Term]:
    weights: Counter[tuple[Word, int]] = Counter()
    for weight, word, power in terms:
        weights[word, power] += weight
        if len(weights) > _MOST_TERMS:
            raise TooManyWords(f"this map multiplies out to more than {_MOST_TERMS} terms, which is the limit")
    return [Term(weight, *key) for key, weight in weights.items() if weight]


def _times(before: list[Term], steps: Sequence[Step], met: Changes) -> list[Term]:
    """Return the sum ``before``, followed by ``steps``."""
    for step in steps:
        before = _collected(new for term in step.terms() for new in _times_term(before, step, term, met))
    return before


def _times_term(before: list[Term], step: Step, term: Term, met: Changes) -> Iterable[Term]:
    if term.steps == (step,):
        for weight, word, power in before:
            factor, longer, _ = _followed_by(word, step, met)
            yield Term(weight * factor, longer, power)
        return
    for weight, word, power in _times(before, term.steps, met):
        # Frobenius times its dual is the order of the field.
        pairs = min(abs(power), abs(term.power)) if power * term.power < 0 else 0
        factor = int(step.domain.field.order()) ** pairs if pairs else 1
        yield Term(weight * term.weight * factor, word, power + term.power)


def expansion(steps: Sequence[Step]) -> Expansion:
    found: Expansion = defaultdict(Counter)
    for weight, word, power in _times([Term(1)], steps, {}):
        found[word][power] = weight
    return dict(found)
