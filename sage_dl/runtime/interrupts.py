"""A guard for calls into Sage that would swallow a Ctrl-C."""

from __future__ import annotations

import sys
from contextlib import contextmanager
from typing import Iterator


@contextmanager
def interruptible() -> Iterator[None]:
    """
    Raise, at the end of a short block, the interrupt that was swallowed in it.

    Modulo a small integer, Sage's matrix product and determinant only print an exception, and
    return a wrong result. Our own code uses :func:`.linear.matrix_product`; this is for Sage's.
    """
    swallowed: list[sys.UnraisableHookArgs] = []
    usual, sys.unraisablehook = sys.unraisablehook, swallowed.append
    try:
        yield
    finally:
        sys.unraisablehook = usual
        for event in swallowed:
            if isinstance(event.exc_value, KeyboardInterrupt):
                raise event.exc_value from None
            usual(event)
