"""
Explicit isogenies of genus 2 Jacobians, and of the other principally polarized abelian surfaces.
"""

from . import _platform, _released_paths  # noqa: F401  (Sage must start before any of its submodules is imported)
from ._version import __version__ as __version__
from .algebra.core import arithmetic
from .classes.graphs import isogeny_graph
from .classes.isogeny_class import isogeny_class
from .endomorphisms.isogenous import is_isogenous
from .morphisms.isogeny import DLIsogeny
from .morphisms.isomorphism import is_isomorphic
from .parents.abelian_surface import AbelianSurface
from .parents.divisor_class import DivisorClass
from .parents.elliptic_product import EllipticProduct
from .parents.theta_structure import ThetaStructure
from .parents.torsion import torsion_basis, weil_pairing
from .search.neighbours import isogenies
from .sweeps.sweep import sweep

__all__ = [
    "AbelianSurface",
    "DLIsogeny",
    "DivisorClass",
    "EllipticProduct",
    "ThetaStructure",
    "arithmetic",
    "is_isogenous",
    "is_isomorphic",
    "isogenies",
    "isogeny_class",
    "isogeny_graph",
    "sweep",
    "torsion_basis",
    "weil_pairing",
]


def __dir__() -> list[str]:
    return __all__
