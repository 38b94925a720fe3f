r"""
Explicit `(\ell, \ell)`-isogenies of genus 2 Jacobians.
"""

from . import _platform  # noqa: F401  (starts Sage before any of its submodules is imported)
from .curves.isomorphism import is_isomorphic
from .isogeny import DLIsogeny
from .jacobian.divisor_class import DivisorClass
from .jacobian.pairing import weil_pairing
from .jacobian.torsion import torsion_basis
from .search.graphs import isogeny_graph
from .search.neighbours import isogenies
from .search.sweeps import sweep

__all__ = [
    "DLIsogeny",
    "DivisorClass",
    "is_isomorphic",
    "isogenies",
    "isogeny_graph",
    "sweep",
    "torsion_basis",
    "weil_pairing",
]


def __dir__() -> list[str]:
    return __all__
