"""A progress bar for long work, shown only where someone can watch it."""

from __future__ import annotations

import sys
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any, Callable, Iterator

_SECONDS_BEFORE_SHOWING = 1


def _is_watched() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or sys.stderr.isatty()


@contextmanager
def progress_bar(unit: str, total: int | None, shown: bool | None, wait: bool = True) -> Iterator[Callable[[], Any]]:
    """
    Yield a function that counts one step. With ``shown=None`` the bar shows on a terminal or in Jupyter.

    It appears at the first step after a second, unless the steps are so long that it should not ``wait``.
    """
    # A checkout that was never installed may lack tqdm.
    if not (_is_watched() and find_spec("tqdm") if shown is None else shown):
        yield lambda: None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=f" {unit}", delay=0 if shown or not wait else _SECONDS_BEFORE_SHOWING) as bar:
        yield bar.update
