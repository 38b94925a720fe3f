import gc
import json
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import is_isomorphic, isogenies, sweep
from sage_dl.__main__ import main
from sage_dl.sweeps import sweep as sweeps

from ..small_fields import frobenius
from . import stalling

SAMPLES = Path(__file__).with_name("samples")
CURVES, STORED = SAMPLES / "curves.txt", SAMPLES / "format_1.jsonl"
QUICK = "y^2 + (x^3 + 1)*y = x^2 + x"
SCOPE = "the (ell, ell)-isogenies over the base field, for ell = 3"
OTHER = "y^2 = x^5 - x + 1"


def records(path):
    found = [json.loads(line) for line in path.read_text().splitlines()]
    return sorted(({**record, "seconds": None} for record in found), key=lambda record: record["position"])


def assert_same_as_stored(path):
    """Compare with the first release's output. PARI's versions reduce a codomain to different, isomorphic models."""
    assert len(records(path)) == len(records(STORED))
    for record, stored in zip(records(path), records(STORED)):
        assert record.pop("scope", None) == (SCOPE if record["status"] == "ok" else None)
        for found, expected in zip(record.get("isogenies", []), stored.get("isogenies", [])):
            if "codomain" in expected:
                assert is_isomorphic(
                    *(HyperellipticCurve(*map(QQ["x"], phi.pop("codomain"))) for phi in (found, expected))
                )
        assert record == stored


def nonzero(counts):
    return {status: count for status, count in counts.items() if count}


class InstantExecutor:
    """Answers at once with no search, and keeps the labels that it was asked for."""

    def __init__(self):
        self.labels = []

    def submit(self, function, request, *arguments):
        self.labels.append(request["label"])
        future = Future()
        future.set_result({**request, "status": "ok"})
        return future


@pytest.fixture
def output(tmp_path):
    return tmp_path / "results.jsonl"


@pytest.mark.slow
def test_the_command_writes_the_stored_sample(output, capsys):
    assert main(["sweep", str(CURVES), "--ells", "3", "--output", str(output)]) == 1
    printed = capsys.readouterr().out
    assert "3 ok, 1 invalid" in printed and SCOPE in printed
    assert_same_as_stored(output)
    check_frobenius_polynomials(output)


def check_frobenius_polynomials(path):
    ring, checked = GF(13)["x"], 0
    for record in records(path)[:3]:
        expected = ring.change_ring(QQ)(frobenius(HyperellipticCurve(*map(ring, record["curve"]))))
        for found in record["isogenies"]:
            if "codomain" in found:
                assert frobenius(HyperellipticCurve(*map(ring, found["codomain"]))) == expected.list()
            else:
                first, second = (EllipticCurve(GF(13), a).frobenius_polynomial() for a in found["elliptic_factors"])
                assert first * second == expected
            checked += 1
    assert checked == 4


@pytest.mark.slow
def test_a_file_cut_at_any_byte_resumes_with_nothing_lost_or_repeated(output):
    data = STORED.read_bytes()
    for cut in {*range(0, len(data), 97), 5, len(data) - 1, len(data)}:
        output.write_bytes(data[:cut])
        whole = [json.loads(line)["label"] for line in data[: cut + 1].split(b"\n")[:-1]]
        executor = InstantExecutor()
        assert nonzero(sweep(CURVES, 3, output, executor)) == {"ok": 3, "invalid": 1}
        assert [record["label"] for record in records(output)] == ["none", "two", "split", "singular"]
        assert executor.labels == [label for label in ("none", "two", "split") if label not in whole]


@pytest.mark.slow
def test_an_edited_input_reruns_only_what_is_new(output):
    sweep([("a", QUICK), ("b", QUICK)], 3, output, InstantExecutor())
    executor = InstantExecutor()
    sweep([("b", QUICK), ("a", OTHER), ("b", QUICK), ("c", [[0, 1, 1], [1, 0, 0, 1]])], 3, output, executor)
    assert executor.labels == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("my notes", "no record of a sweep"),
        ('{"a": 1}\n', "no record of a sweep"),
        ('{"format": 4}\n', "upgrade sage_dl"),
        ('{"format": [1]}\n', "upgrade sage_dl"),
        ('{"format": 1, "status": "ok", "ells": [5]}\n', r"ells=\[5\], not \[3\]"),
    ],
)
def test_another_file_is_refused_and_left_alone(output, text, cause):
    output.write_text(text)
    with pytest.raises(ValueError, match=cause):
        sweep([QUICK], 3, output)
    assert output.read_text() == text


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"curves": "absent.txt"}, ValueError, "not a file"),
        ({"curves": 7}, TypeError, "iterable of curves"),
        ({"ells": [3, 9]}, ValueError, "must be a prime"),
        ({"time_limit": 0}, ValueError, "positive number"),
        ({"executor": 4}, TypeError, "jobs="),
    ],
)
def test_bad_arguments_are_refused_before_any_output(output, arguments, error, cause):
    with pytest.raises(error, match=cause):
        sweep(**{"curves": [QUICK], "ells": 3, "output": output, **arguments})
    assert not output.exists()


@pytest.mark.slow
def test_sage_curves_over_any_base_and_failures_of_each_kind(output):
    field = GF(25, "c")
    x, t = field["x"].gen(), QQ["t"].gen()
    curve = HyperellipticCurve(x**6 + field.gen() * x**3 + 2)
    curves = [curve.jacobian(), [t**6 - t**4, t + 1], [[1.5, 0, 0, 0, 0, 1], []], 5, (GF(3)["x"].gen() ** 5 + 1, 0)]
    sweep(curves, 3, output, jobs=1)
    found = records(output)
    assert [record["status"] for record in found] == ["ok", "ok", "invalid", "invalid", "error"]
    assert found[0]["field"] == {"p": 5, "modulus": field.modulus().list()}
    assert len(found[0]["isogenies"]) == len(isogenies(curve, 3)) > 0
    assert "characteristic" in found[4]["cause"]


def test_no_item_ends_the_run_and_no_text_is_evaluated(output):
    t, (u, v) = LaurentPolynomialRing(QQ, "t").gen(), QQ["u, v"].gens()
    bad = [[t**5 + 1 / t, 0], [QQ["x"].gen() ** 5 + 1, t], [u**5 + v, 0], [1 / (u + 1), 0], [None, None], object()]
    bad += [[[text, 1, 0, 0, 0, 1], []] for text in ("len('ab')", "0x10", "1.5", "x", "1/0", "")]
    counts = sweep([*bad, [["-3/2", 1, 0, 0, 0, 1], []]], 3, output, InstantExecutor())
    assert nonzero(counts) == {"invalid": len(bad), "ok": 1}
    assert "polynomial in one variable" in records(output)[0]["cause"]
    assert records(output)[-1]["curve"] == [["-3/2", 1, 0, 0, 0, 1], []]


@pytest.mark.slow
def test_an_incomplete_search_is_not_called_ok(output):
    assert nonzero(sweep(["[[0, 0, 0, 0, -1, 0, 1], [1, 1]]"], 3, output, height=1)) == {"incomplete": 1}
    assert records(output)[0]["height_covered"] == 1


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
@pytest.mark.slow
def test_the_time_limit_holds_in_other_executors(output, pool):
    with pool(1) as executor:
        sweep([("stalls", QUICK), QUICK], 3, output, stalling.Executor(executor), time_limit=2)
    assert [record["status"] for record in records(output)] == ["timeout", "ok"]


@pytest.mark.slow
def test_on_a_dask_cluster(output):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        sweep(CURVES, 3, output, client.get_executor())
        assert_same_as_stored(output)
        counts = sweep(
            [("stalls", QUICK), QUICK], 3, output.with_name("limited"), stalling.Executor(client), time_limit=2
        )
    assert nonzero(counts) == {"ok": 1, "timeout": 1}


@pytest.mark.slow
def test_input_is_read_only_as_fast_as_it_is_answered(output, monkeypatch):
    monkeypatch.setattr(sweeps, "_MOST_PENDING", 3)
    ahead = []

    def curves():
        for count in range(30):
            ahead.append(count - len(output.read_text().splitlines()))
            yield QUICK

    assert nonzero(sweep(curves(), 3, output, jobs=1)) == {"ok": 30}
    assert max(ahead) <= 3


@pytest.mark.slow
def test_garbage_is_freed_in_the_calling_thread_alone(output):
    freed_in, most_alive = [], 0

    class Cycle:
        def __init__(self):
            self.parts = [self, *([] for _ in range(100))]

        def __del__(self):
            freed_in.append(threading.current_thread())

    def curves():
        nonlocal most_alive
        for count in range(100):
            Cycle()
            most_alive = max(most_alive, count - len(freed_in))
            with ThreadPoolExecutor(1) as other:
                other.submit(lambda: [[] for _ in range(5000)])
            yield QUICK

    sweep(curves(), 3, output, InstantExecutor())
    assert freed_in == [threading.current_thread()] * 100 and most_alive < 50 and gc.isenabled()


@pytest.mark.slow
def test_the_bar_shows_on_request_only(output, capsys):
    pytest.importorskip("tqdm")
    shutil.copy(STORED, output)
    sweep(CURVES, 3, output)
    assert not capsys.readouterr().err
    sweep(CURVES, 3, output, progress=True)
    assert "4/4" in capsys.readouterr().err


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
@pytest.mark.slow
def test_a_stopped_command_keeps_its_results_and_leaves_no_process(tmp_path, output, stop, status):
    curves = tmp_path / "curves.txt"
    curves.write_text(f"quick: {QUICK}\nstalls: {QUICK}\n")
    command = [sys.executable, "-m", stalling.__name__, "sweep", curves, "-l", "3", "-j", "1", "-o", output]
    # As on macOS, where this signal ends no process.
    command = ["sh", "-c", 'trap "" IO; exec "$@"', "sh", *command]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=SAMPLES.parents[2]) as process:
        try:
            while process.poll() is None and not (output.exists() and output.read_text()):
                time.sleep(0.05)
            with pytest.raises(ValueError, match="another sweep"):
                sweep(curves, 3, output)
        finally:
            process.send_signal(stop)
        # The workers share this pipe, so it ends only when they are all gone.
        errors = process.communicate(timeout=30)[1]
    assert process.returncode == status
    assert "Traceback" not in errors
    executor = InstantExecutor()
    sweep(curves, 3, output, executor)
    assert executor.labels == ["stalls"]
