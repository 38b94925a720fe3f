import json
import os
from pathlib import Path

import pytest

import sage_dl  # noqa: F401  (starts Sage)


@pytest.fixture(autouse=True)
def seeded():
    from sage.misc.randstate import seed

    with seed(2026):
        yield


@pytest.fixture(scope="session")
def reference():
    """Load the records of a reference file, or skip."""

    def load(name):
        folder = os.environ.get("SAGE_DL_REFERENCE")
        if not folder:
            pytest.skip("SAGE_DL_REFERENCE does not name the folder of reference data")
        return json.loads((Path(folder) / name).read_text())["records"]

    return load
