"""Sphinx's settings. The reference is read from the docstrings, so this runs on Sage's Python."""

import sys
from pathlib import Path
from runpy import run_path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

project = "sage_dl"
release = run_path(str(Path(sys.path[0], "sage_dl", "_version.py")))["__version__"]
copyright = "the sage_dl developers, under GPL-2.0-or-later"
extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme_options = {"description": "Isogenies of abelian surfaces", "page_width": "1100px"}
mathjax3_config = {
    "tex": {"macros": {"ZZ": r"\mathbf{Z}", "QQ": r"\mathbf{Q}", "GF": [r"\mathbf{F}_{#1}", 1]}},
}
