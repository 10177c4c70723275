"""Runs for every n: honest ones are confirmed, and falsified ones are named."""

import json
import shutil
from functools import cache

import numpy as np
import pytest

from tests.verify.recheck.tampering import alter, file_with, reasons, recheck, shrink, tightest
from verify.recheck.boxes.domains import DOMAINS
from verify.recheck.boxes.margins import margins_at, points
from verify.recheck.comparison import compare
from verify.recheck.expected.claims import EVERY_N_IDENTITIES
from verify.recheck.reading.files import read_file
from verify.recheck.reading.manifest import read_manifest
from verify.recheck.reading.rows import CHECKS

pytestmark = pytest.mark.slow

FROM_ZERO, PAST_THE_THEOREM = ("prop4", "0:0.01"), ("prop4", "0.132:0.13201")
OLC_FROM_ZERO, WINDOWS = ("prop1", "0:0.01"), ("prop1", "0.2:0.2001")
RUN_WITH = dict.fromkeys(DOMAINS, WINDOWS) | {"gap-p": FROM_ZERO, "midp-last": PAST_THE_THEOREM}
OUTSIDE = "the recomputed margin is outside the recorded bounds"


@pytest.fixture
def copy(every_n_runs, tmp_path):
    return lambda run: shutil.copytree(every_n_runs(*run), tmp_path / "copy")


@cache
def tightest_row(folder, check):
    rows = read_file(file_with(folder, check), 0, read_manifest(folder)).rows
    rows = rows[rows["check"] == CHECKS.index(check)]
    return rows[np.argmin(rows["margin_lo"])]


@pytest.mark.parametrize(("run", "tiles"), [(FROM_ZERO, True), (WINDOWS, True), (PAST_THE_THEOREM, False)])
def test_an_honest_run_is_confirmed(command, every_n_runs, run, tiles):
    result = recheck(command, every_n_runs(*run))
    assert (result["disagreements"], result["tiles"]) == ([], {run[0]: tiles})


@pytest.mark.parametrize("check", DOMAINS)
def test_a_slightly_false_bound_on_a_box_is_named(every_n_runs, check):
    row = tightest_row(every_n_runs(*RUN_WITH[check]), check)
    values = [min(margins_at(check, point).values()) for point in points(check, row["box"].decode(), 0)]
    assert row["margin_lo"] <= min(values) and max(values) <= row["margin_hi"]
    for bound, value in ("margin_lo", min(values) + 1e-12), ("margin_hi", max(values) - 1e-12):
        false = row.copy()
        false[bound] = float(value)
        assert compare(false, "file", 0).reason == OUTSIDE


@pytest.mark.parametrize(("run", "check"), [(OLC_FROM_ZERO, "located"), (FROM_ZERO, "located-midp")])
def test_a_slightly_false_margin_on_a_slice_is_named(command, copy, run, check):
    alter(folder := copy(run), check, shrink)
    result = recheck(command, folder)
    assert reasons(result) == OUTSIDE and result["tiles"] == {run[0]: True}


def test_false_identity_rows_are_named(command, copy):
    folder = copy(FROM_ZERO)
    for identity in EVERY_N_IDENTITIES:
        alter(folder, identity, lambda rows: rows[0].update(status="fail", margin_lo=-1.0, margin_hi=-1.0))
    result = recheck(command, folder)
    assert {item["check"] for item in result["disagreements"] if item["recomputed"]} == set(EVERY_N_IDENTITIES)
    assert not result["tiles"]["prop4"]


def test_the_text_names_the_box_and_the_point(command, copy):
    alter(folder := copy(FROM_ZERO), "place-last", lambda rows: rows[0].update(x=2))
    done = command("recheck", folder, "--sample", 0)
    assert done.status == 1 and "place-last, the whole domain" in done.out
    assert "not a worst x" in done.out and "at the point (0)" in done.out


def test_a_dropped_box_is_named(command, copy):
    _, row = alter(folder := copy(FROM_ZERO), "gap-p", lambda rows: rows.pop(1000))
    called, hole = recheck(command, folder)["disagreements"]
    assert "prop4 is called proved" in called["reason"] and "missing" in hole["reason"]
    assert (hole["check"], hole["box"]) == ("gap-p", row["box"])


def test_an_overlapping_box_is_named(command, copy):
    def add_half(rows):
        rows.append(rows[7] | {"box": rows[7]["box"] + "C", "depth": rows[7]["depth"] + 1})
        return rows[-1]

    file, row = alter(folder := copy(FROM_ZERO), "gap-p", add_half)
    overlap = recheck(command, folder)["disagreements"][-1]
    assert "overlap" in overlap["reason"] and (overlap["file"], overlap["box"]) == (file, row["box"])


def test_lost_boxes_and_boxes_that_do_not_pass_prove_nothing(command, copy):
    alter(folder := copy(FROM_ZERO), "place-last", lambda rows: tightest(rows).update(status="undecided", margin_lo=-1))
    assert reasons(recheck(command, folder)) == "prop4 is called proved, but its passing rows do not cover its range"
    file_with(folder, "place-first").unlink()
    hole = recheck(command, folder)["disagreements"][-1]
    assert (hole["check"], hole["box"]) == ("place-first", "")


def test_a_row_that_names_no_box_covers_nothing(command, copy):
    def spoil(rows):
        changes = [{"box": "aca", "depth": 3}, {"box": "aαa", "depth": 4}, {"box": "a" * 60, "depth": 49}]
        for row, change in zip(rows, [*changes, {"depth": 0}, {"probe": True}], strict=False):
            row.update(change)

    alter(folder := copy(PAST_THE_THEOREM), "midp-last", spoil)
    found = reasons(recheck(command, folder))
    assert found.count("do not name a box") == 5 and "missing" in found


def test_a_claim_called_proved_past_the_theorem_is_named(command, copy):
    path = copy(PAST_THE_THEOREM) / "summary.json"
    summary = json.loads(path.read_text())
    summary["claims"]["prop4"]["verdict"] = "proved"
    path.write_text(json.dumps(summary))
    assert "does not reach all of its range" in reasons(recheck(command, path.parent))
