"""Which kind of surface stored data stands for."""

from __future__ import annotations

from typing import Any

from ..runtime.types import Stored
from .jacobian import Jacobian
from .product import Product


def restore_surface(stored: Stored) -> Any:
    """Return the Jacobian or the product that was stored; the caller knows which it expects."""
    tag, *data = stored
    return Product.restore(*data) if isinstance(tag, str) else Jacobian(*stored)
