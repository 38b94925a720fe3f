"""The paths that released pickles and manuals name, and that have moved since."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

_MOVED = {
    "isogeny": "morphisms.surface_map",
    "elliptic_product": "parents.elliptic_product",
    "jacobian": "parents",
    "jacobian.divisor_class": "parents.point",
    "curves.curve_isomorphism": "morphisms.curve_isomorphism",
    "search.digraph": "classes.digraph",
    "algebra.extension": "algebra.fields.extension",
    "groups": "parents",
    **{f"groups.{name}": f"parents.{name}" for name in ("abelian_surface", "point", "theta_structure")},
}


class _Alias(ModuleType):
    """A module that stands for another, which is imported on first use."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(f"sage_dl.{_MOVED[self.__name__.removeprefix('sage_dl.')]}"), name)


for _path in _MOVED:
    _package, _, _name = f"sage_dl.{_path}".rpartition(".")
    sys.modules[f"sage_dl.{_path}"] = _Alias(f"sage_dl.{_path}")
    setattr(import_module(_package), _name, sys.modules[f"sage_dl.{_path}"])
