import sys
from glob import glob
from pathlib import Path
from runpy import run_path

from setuptools import Extension, find_packages, setup

README = Path(__file__).with_name("README.rst")

# It needs a C compiler and GMP's header. If it does not build, the package runs in pure Python.
CORE = Extension(
    "sage_dl.algebra.core._native",
    sources=sorted(glob("sage_dl/algebra/core/*.c")),
    depends=sorted(glob("sage_dl/algebra/core/*.h")),
    libraries=["gmp"],
    include_dirs=[f"{sys.prefix}/include"],
    library_dirs=[f"{sys.prefix}/lib"],
    # Vector instructions make an addition of four limbs three times slower.
    extra_compile_args=["-O3", "-fno-tree-vectorize", "-fvisibility=hidden"],
    optional=True,
)

setup(
    name="sage_dl",
    version=run_path(str(README.parent / "sage_dl" / "_version.py"))["__version__"],
    description="Explicit (l,l)-isogenies of genus 2 Jacobians, for SageMath",
    long_description=README.read_text(encoding="utf-8"),
    long_description_content_type="text/x-rst",
    license="GPL-2.0-or-later",
    packages=find_packages(include=["sage_dl", "sage_dl.*"]),
    package_data={"sage_dl": ["py.typed"], "sage_dl.algebra.core": ["*.pyi"]},
    ext_modules=[CORE],
    python_requires=">=3.9",
    # Sage is left out on purpose: pip would put a second Sage on top of the user's.
    install_requires=["tqdm"],
    extras_require={
        # These wheels need Python 3.11.
        "passagemath": [f"passagemath-{part}>=10.8,<10.9" for part in ("schemes", "linbox", "repl", "graphs", "plot")],
        "dask": ["dask[distributed]"],
        "docs": ["sphinx"],
        "test": ["pytest"],
    },
    entry_points={"console_scripts": ["sage-dl = sage_dl.__main__:main"]},
    classifiers=[
        "Intended Audience :: Science/Research",
        "Programming Language :: Python :: 3",
        "Topic :: Scientific/Engineering :: Mathematics",
        "Typing :: Typed",
    ],
)
