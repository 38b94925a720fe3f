r"""
Explicit `(\ell, \ell)`-isogenies of genus 2 Jacobians.
"""

from . import _platform  # noqa: F401  (starts Sage before any of its submodules is imported)
from .isogeny import DLIsogeny
from .jacobian.divisor_class import DivisorClass
from .jacobian.pairing import weil_pairing
from .jacobian.torsion import torsion_basis

__all__ = ["DLIsogeny", "DivisorClass", "torsion_basis", "weil_pairing"]
