"""Sweeps of endomorphism rings, and products as the input of each kind of sweep."""

import shutil

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import EllipticProduct, isogenies, sweep
from sage_dl.__main__ import main
from sage_dl.endomorphisms.geometric import Geometric, integers
from sage_dl.sweeps import task
from sage_dl.sweeps.plain_data import read_surface

from .test_sweeps import CURVES, SAMPLES, STORED, InstantExecutor, nonzero, records

RINGS, STORED_RINGS = SAMPLES / "rings.txt", SAMPLES / "format_3.jsonl"


@pytest.mark.slow
def test_the_command_finds_the_rings_of_the_stored_sample(tmp_path):
    assert main(["sweep", shutil.copy(RINGS, tmp_path), "--endomorphisms", "-j", "1"]) == 1
    *found, invalid = records(tmp_path / "rings.endomorphisms.jsonl")
    assert [(record["ring"]["algebra"], record["geometric"]["algebra"]) for record in found] == [
        ("Q", "Q"),
        ("RM", "RM"),
        ("Q", "CM"),
        ("Q x Q", "CM x Q"),
    ]
    fields = [record["geometric"].pop("field")["modulus"] or [0, 1] for record in found]
    assert [QQ["x"](modulus).discriminant() for modulus in fields] == [1, 1, 125, -3]
    stored = records(STORED_RINGS)
    for record in stored[:-1]:
        del record["geometric"]["field"]
    assert [*found, invalid] == stored


def test_the_stored_sample_resumes(tmp_path):
    output, executor = tmp_path / "results.jsonl", InstantExecutor()
    output.write_bytes(STORED_RINGS.read_bytes().replace(b'"label": "real"', b'"label": "old"'))
    assert nonzero(sweep(RINGS, None, output, executor, endomorphisms=True)) == {"ok": 4, "invalid": 1}
    assert executor.labels == ["real"]


def test_a_ring_that_is_not_proved_is_not_written(monkeypatch):
    monkeypatch.setattr(task, "geometric_endomorphisms", lambda A: Geometric(None, integers(A, "a field is too large")))
    found = task.search(records(STORED_RINGS)[0])
    assert (found["status"], found["geometric"], found["obstacle"]) == ("incomplete", None, "A field is too large.")
    assert found["ring"]["rank"] == 1


@pytest.mark.parametrize(
    ("ells", "settings", "cause"),
    [(3, {}, "no meaning"), (None, {"classes": True}, "two sweeps"), (None, {}, "isogenies, not of endomorphisms")],
)
def test_other_settings_are_refused(tmp_path, ells, settings, cause):
    with pytest.raises(ValueError, match=cause):
        sweep(CURVES, ells, shutil.copy(STORED, tmp_path), endomorphisms=True, **settings)


@pytest.mark.slow
def test_products_of_each_kind_reach_the_search_and_resume(tmp_path):
    output, w, a = tmp_path / "results.jsonl", QuadraticField(5, "w").gen(), GF(49, "a").gen()
    pairs = [
        (EllipticCurve([1, 0, 1, 4, -6]), EllipticCurve([1, 0, 1, -1, 0])),
        (EllipticCurve([a, 1]), EllipticCurve([a, 3])),
        EllipticProduct(EllipticCurve([0, w, 0, 1, 0]), base=QQ),
        EllipticProduct(EllipticCurve([0, a, 0, 1, 0]), base=GF(7)),
    ]
    bad = [(pairs[0][0], pairs[1][0]), (pairs[0][0], 5), ([0, 0, 1, -1, 0], [1, 0, 0, 1, 0])]
    counts = sweep([("first", pairs[0]), *pairs[1:], *bad], 2, output, InstantExecutor())
    assert nonzero(counts) == {"ok": 4, "invalid": 3}
    for pair, record in zip(pairs, records(output)):
        assert len(task.search(record)["isogenies"]) == len(isogenies(pair, 2)) > 0
    assert read_surface(records(output)[0]).factors == pairs[0]
    executor = InstantExecutor()
    sweep([("first", pairs[0][::-1]), *pairs[1:]], 2, output, executor)
    assert executor.labels == ["first"]
