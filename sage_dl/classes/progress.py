"""The bar is now in ``runtime``."""

from ..runtime.progress import progress_bar

__all__ = ["progress_bar"]
