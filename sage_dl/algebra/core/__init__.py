"""
The arithmetic on which the fast paths run: the optional compiled core, or else PARI.

A formula takes its scalars from :func:`fast_arithmetic`, or from :func:`faster_scalars` if
Sage's own elements are its second choice, and hands Sage's elements back at the end.
"""

from __future__ import annotations

import os
from contextlib import contextmanager
from functools import lru_cache
from typing import Callable, Iterator
from weakref import WeakValueDictionary

from ...runtime.types import Field, Form
from ..fields.exact import is_finite
from .interface import Arithmetic
from .with_pari import PariArithmetic

__all__ = [
    "Arithmetic",
    "arithmetic",
    "compiled_arithmetic",
    "conversions",
    "fast_arithmetic",
    "faster_scalars",
    "pure_python",
]

try:
    from ._native import MAX_BITS
except ImportError:
    _enabled = False
else:
    from .compiled import CompiledArithmetic

    _enabled = os.environ.get("SAGE_DL_PURE", "") in ("", "0")

# Below this order Sage computes in tables or in machine words.
_SMALLEST_SLOW_FIELD = 2**16

# Scalars mix only within one object, so a field keeps its own for as long as anything holds it.
_in_use: WeakValueDictionary[int, Arithmetic] = WeakValueDictionary()


def arithmetic() -> str:
    r"""
    Say which arithmetic is in use: ``"compiled"`` or ``"python"``. Both give the same results.

    The compiled core serves `\GF{p}` and `\GF{p^2}` for `p` of up to 2048 bits. To do without it, set
    ``SAGE_DL_PURE=1`` in the environment before ``sage_dl`` is imported.

    EXAMPLES::

        sage: import sage_dl
        sage: sage_dl.arithmetic() in ("compiled", "python")
        True
    """
    return "compiled" if _enabled else "python"


@contextmanager
def pure_python() -> Iterator[None]:
    """Do without the core in a block. Objects that were made before it keep their arithmetic."""
    global _enabled
    before, _enabled = _enabled, False
    try:
        yield
    finally:
        _enabled = before


@lru_cache(maxsize=32)
def _compiled(field: Field, identity: int) -> Arithmetic | None:
    if not is_finite(field) or field.degree() > 2 or not 2 <= int(field.characteristic() - 1).bit_length() <= MAX_BITS:
        return None
    found = _in_use.get(identity)
    if found is None:
        found = _in_use[identity] = CompiledArithmetic(field)
    return found


@lru_cache(maxsize=32)
def _with_pari(field: Field, identity: int) -> Arithmetic:
    return PariArithmetic(field)


def compiled_arithmetic(field: Field) -> Arithmetic | None:
    """Return the core's arithmetic for ``field``, or ``None`` if the core is absent or does not serve it."""
    return _compiled(field, id(field)) if _enabled else None


def faster_scalars(field: Field) -> Arithmetic | None:
    """Return :func:`compiled_arithmetic`, unless the field is so small that Sage's own scalars are as fast."""
    core = compiled_arithmetic(field)
    return core if core and field.order() >= _SMALLEST_SLOW_FIELD else None


def conversions(core: Arithmetic | None) -> tuple[Callable[[Form], Form], Callable[[Form], Form]]:
    """Return the maps of forms into ``core`` and back; without one they change nothing."""
    return (core.scalars, core.elements) if core else (tuple, tuple)


def fast_arithmetic(field: Field) -> Arithmetic:
    """Return the fastest arithmetic for a finite field or Q."""
    return compiled_arithmetic(field) or _with_pari(field, id(field))
