"""Start whichever Sage is installed; its submodules cannot be imported cold."""

try:
    import sage.all
except ImportError:
    try:
        import sage.all__sagemath_schemes  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "sage_dl needs SageMath: run it with Sage's Python, or install the "
            'passagemath wheels with  pip install ".[passagemath]"  in the checkout'
        ) from error
