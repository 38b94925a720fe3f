"""Start whichever Sage is installed, if it is recent enough; its submodules cannot be imported cold."""

import re

_OLDEST_SAGE = (10, 5)
_SUPPORTED = "sage_dl needs SageMath 10.5 or later, and is tested on Sage 10.5, Sage 10.9 and passagemath 10.8"
_WAYS_OUT = (
    "Get one with  micromamba create -n sage -c conda-forge sage  or, in a new environment with "
    'Python 3.11 or later, with  pip install ".[passagemath]"  in the checkout'
)
_ABSENT = f"{_SUPPORTED}. This Python has none, so run Sage's own. {_WAYS_OUT}"

try:
    from sage.version import version as _version
except ImportError as error:
    raise ImportError(_ABSENT) from error

if tuple(map(int, re.findall(r"\d+", _version)[:2])) < _OLDEST_SAGE:
    raise ImportError(f"{_SUPPORTED}; this is Sage {_version}. {_WAYS_OUT}")

try:
    import sage.all
except ImportError:
    try:
        import sage.all__sagemath_schemes  # noqa: F401
    except ImportError as error:
        raise ImportError(_ABSENT) from error
