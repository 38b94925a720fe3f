import json
import os
from itertools import repeat
from pathlib import Path

import pytest

import sage_dl  # noqa: F401  (starts Sage)
from sage_dl.algebra.fields.extension import Extension
from sage_dl.torsion import vanishing


@pytest.fixture(autouse=True)
def seeded():
    from sage.misc.randstate import seed

    with seed(2026):
        yield


@pytest.fixture
def unlucky(monkeypatch):
    """Every map kills the random points, so the torsion decides."""
    monkeypatch.setattr(vanishing, "auxiliary_points", lambda A, size: repeat((Extension.trivial(A.field), None)))
    monkeypatch.setattr(vanishing, "_FEW_POINTS", 0)


@pytest.fixture(scope="session")
def reference():
    """Load the records of a reference file, or skip."""

    def load(name):
        folder = os.environ.get("SAGE_DL_REFERENCE")
        if not folder:
            pytest.skip("SAGE_DL_REFERENCE does not name the folder of reference data")
        return json.loads((Path(folder) / name).read_text())["records"]

    return load
