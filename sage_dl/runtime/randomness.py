"""Seeded randomness that leaves the user's generators as they were."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

from sage.libs.pari.all import pari
from sage.misc.randstate import seed


@contextmanager
def reproducible(value: int = 0) -> Iterator[None]:
    """
    Run a block with Sage's and PARI's generators seeded, then restore them.

    Roots and square roots in finite fields draw on PARI's generator, so they belong in
    such a block too.

    EXAMPLES::

        sage: from sage_dl.runtime.randomness import reproducible
        sage: def draw():
        ....:     with reproducible():
        ....:         return ZZ.random_element(10^20)
        sage: draw() == draw()
        True
    """
    state = pari.getrand()
    try:
        with seed(value):
            pari.setrand(value + 1)
            yield
    finally:
        pari.setrand(state)
