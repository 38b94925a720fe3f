r"""
Explicit `(\ell, \ell)`-isogenies of genus 2 Jacobians.
"""

from . import _platform  # noqa: F401  (starts Sage before any of its submodules is imported)
from .curves.isomorphism import is_isomorphic
from .isogeny import DLIsogeny
from .jacobian.divisor_class import DivisorClass
from .jacobian.pairing import weil_pairing
from .jacobian.torsion import torsion_basis
from .search.neighbours import isogenies

__all__ = ["DLIsogeny", "DivisorClass", "is_isomorphic", "isogenies", "torsion_basis", "weil_pairing"]
