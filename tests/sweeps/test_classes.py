"""Sweeps of whole isogeny classes, and the command that prints one."""

import shutil
from functools import partial

import pytest
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, EllipticProduct, is_isomorphic, sweep
from sage_dl.__main__ import main
from sage_dl.sweeps import task

from ..oracles import assert_same_point_counts
from .test_sweeps import CURVES, SAMPLES, STORED, InstantExecutor, records

CLASSES, STORED_CLASSES = SAMPLES / "classes.txt", SAMPLES / "format_2.jsonl"


def members(record):
    found = [HyperellipticCurve(*(QQ["x"](list(map(QQ, part))) for part in curve)) for curve in record["curves"]]
    for product in record["products"]:
        modulus, factors = product["field"]["modulus"], product["elliptic_factors"]
        if modulus is None:
            found.append(EllipticProduct(*(EllipticCurve(list(map(QQ, a))) for a in factors)))
        else:
            field = NumberField(QQ["x"](modulus), "w")
            found.append(EllipticProduct(EllipticCurve([field(list(map(QQ, a))) for a in factors[0]]), base=QQ))
    return found


@pytest.mark.slow
def test_the_command_finds_the_classes_of_the_stored_sample(tmp_path, capsys):
    assert main(["sweep", shutil.copy(CLASSES, tmp_path), "--classes", "-j", "1"]) == 1
    assert "1 invalid" in capsys.readouterr().out
    *found, invalid = records(tmp_path / "classes.classes.jsonl")
    assert invalid == records(STORED_CLASSES)[-1]
    for record, stored in zip(found, records(STORED_CLASSES)[:-1], strict=True):
        assert record.keys() == {*stored, "torsion"} and record["curves"][0] == record["curve"]
        assert record["complete"] == (record["status"] == "ok") == (record["obstacle"] is None)
        surfaces = members(record)
        for surface in surfaces:
            assert_same_point_counts(surfaces[0], surface)
        assert record["torsion"] == [list(AbelianSurface(A).torsion_subgroup().invariants()) for A in surfaces]
        order = [next(i for i, B in enumerate(surfaces) if is_isomorphic(A, B)) for A in members(stored)]
        assert [[record["matrix"][i][j] for j in order] for i in order] == stored["matrix"]
        assert len(order) == len(surfaces) == len(record["matrix"])


def test_the_stored_sample_resumes(tmp_path):
    output, executor = tmp_path / "results.jsonl", InstantExecutor()
    output.write_bytes(STORED_CLASSES.read_bytes()[:-10])
    assert sum(sweep(CLASSES, None, output, executor, classes=True).values()) == 5
    assert executor.labels == ["conjugate"]


@pytest.mark.parametrize(
    ("stored", "ells", "settings", "cause"),
    [
        (STORED, 3, {"classes": True}, "a sweep of isogenies, not of classes"),
        (STORED_CLASSES, None, {}, "a sweep of classes, not of isogenies"),
        (STORED_CLASSES, 3, {"classes": True}, r"ells=None, not \[3\]"),
        (STORED_CLASSES, None, {"classes": True, "height": 9}, "no meaning"),
    ],
)
def test_other_settings_are_refused_and_change_nothing(tmp_path, stored, ells, settings, cause):
    output = tmp_path / "results.jsonl"
    shutil.copy(stored, output)
    with pytest.raises(ValueError, match=cause):
        sweep(CURVES, ells, output, **settings)
    assert output.read_bytes() == stored.read_bytes()


@pytest.mark.slow
def test_a_class_with_no_proof_is_not_called_ok(monkeypatch):
    monkeypatch.setattr(task, "isogeny_class", partial(task.isogeny_class, max_members=1))
    request = records(STORED_CLASSES)[1]
    unproved, finite = task.search(request), task.search({**request, "field": {"p": 101, "modulus": None}})
    assert unproved["status"] == "incomplete" and not unproved["complete"] and "max_members=1" in unproved["obstacle"]
    assert finite["status"] == "error" and "over Q only" in finite["cause"]


def test_one_class_is_printed(capsys):
    assert main(["class", "y^2 = x^6 + 2*x^4 + 3*x^2 + 5"]) == 0
    heading, curve, product, *degrees = capsys.readouterr().out.splitlines()
    assert heading.endswith("(complete)") and curve == "  0: y^2 = x^6 + 2*x^4 + 3*x^2 + 5"
    assert product.startswith("  1: Product of") and degrees == ["Degrees:", "[1 4]", "[4 1]"]
    assert main(["class", "x^6 + 2*x^4 + 3*x^2 + 5", "--max-members", "1"]) == 0
    printed = capsys.readouterr().out
    assert "not proved complete" in printed and "max_members=1" in printed


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["y^2 = x^5"], "singular"),
        ([""], "no curve found"),
        (["y^2 = x^5 + len('a')"], "unexpected"),
        (["y^2 = x^5 + 1; y^2 = x^5 + 2"], "2 curves"),
        (["y^2 = x^5 + 1\n+ x\ny^2 = x^5 + 2"], "unexpected"),
        (["y^2 = x^5 + 1", "--ells", "4"], "prime"),
    ],
)
def test_the_command_for_one_class_names_what_is_wrong(capsys, arguments, cause):
    assert main(["class", *arguments]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out
