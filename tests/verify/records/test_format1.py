"""Runs that the release of format 1 wrote. Every later release must open them."""

import json
import shutil
from fractions import Fraction

import pytest

from tests.support import ROOT
from verify.records import format1
from verify.records.manifest import Plan
from verify.records.summary import summarise
from verify.request import Request
from verify.running.plan import plan

DATA = ROOT / "tests/data"
RIGHT = ["format-1", "format-1-wide", "format-1-small-alpha"]


def stored(name):
    return json.loads((DATA / name / "summary.json").read_text())


@pytest.mark.parametrize("name", RIGHT)
def test_a_stored_run_opens_whole(command, tmp_path, name):
    folder = shutil.copytree(DATA / name, tmp_path / "run")
    assert summarise(folder) == stored(name) and stored(name)["verdict"] == "proved"
    for args in (["summary"], ["report"], ["recheck", "--sample", 50], ["diff", folder / "summary.json"]):
        assert command(*args, folder).status == 0


@pytest.mark.parametrize("name", RIGHT)
def test_an_upgrade_does_not_fail_diff(command, name):
    request = stored(name)["request"]
    command("run", *request["claims"], "--n", request["n"], "--alpha", request["alpha"], "--out", "new")
    for pair in ((DATA / name, "new"), (DATA / name / "summary.json", "new"), ("new", DATA / name)):
        result = command("diff", *pair, "--json")
        assert result.status == 0 and "nonempty" in result.json["not_compared"]


def test_a_changed_count_still_fails_diff_across_formats(command, tmp_path):
    old = stored("format-1")
    old["claims"]["prop2"]["checks"]["a21"]["pass"] += 1
    (tmp_path / "old.json").write_text(json.dumps(old))
    command("run", "--n", 2, "--alpha", old["request"]["alpha"], "--out", "new")
    assert [d["where"] for d in command("diff", "old.json", "new", "--json").json["differences"]] == ["prop2 a21 pass"]


def test_the_false_proof_of_prop2_is_withdrawn():
    claim = summarise(DATA / "format-1-empty-interval")["claims"]["prop2"]
    assert (stored("format-1-empty-interval")["verdict"], claim["verdict"]) == ("proved", "inconclusive")
    ((low, high),) = (map(Fraction, span.split(":")) for span in claim["proved_on"][0]["alpha"])
    assert low == Fraction("0.415") and 0 < Fraction(5, 12) - high < 1e-6 and claim["fails_at"]["check"] == "nonempty"


def test_a_lost_file_is_named(tmp_path):
    folder = shutil.copytree(DATA / "format-1", tmp_path / "run")
    next(folder.glob("records/loop*")).unlink()
    (folder / "manifest.json").unlink()
    lost = [problem["file"] for problem in summarise(folder)["problems"]]
    assert lost == ["manifest.json", "records/loop_n00002-00002_000.*.parquet"]


def test_run_leaves_such_a_folder_alone(command, tmp_path):
    folder = shutil.copytree(DATA / "format-1", tmp_path / "run")
    assert command("run", "--n", 2, "--alpha", "0.0099:0.0101", "--out", folder).status == 2
    assert summarise(folder) == stored("format-1")


def test_the_frozen_plan_cuts_as_that_release_did():
    for case in json.loads((DATA / "format-1-plans.json").read_text()):
        units = format1.plan(Request.parse(**case["request"]))["units"]
        assert {unit["name"]: unit["alpha"] for unit in units} == case["units"]


@pytest.mark.parametrize("n", ["1-10,320", "1-400", "900-1100,5000"])
def test_each_n_is_still_cut_as_in_format_1(n):
    def cuts(units):
        return sorted(
            (check, n, unit.alpha)
            for unit in units
            for check, ns in unit.checks.items()
            for n in ns
            if check != "nonempty"
        )

    request = Request.parse(n=n)
    assert cuts(plan(request).plan.units) == cuts(Plan.from_json(format1.plan(request)).units)


@pytest.mark.parametrize(("end", "status"), [("0.41666650390625", 0), ("0.4166", 1)])
def test_an_upgrade_may_move_a_boundary_only_a_little(command, tmp_path, end, status):
    command("run", "prop2", "--n", 2, "--alpha", "0.415:0.418", "--out", "new")
    new = summarise("new")
    new["claims"]["prop2"]["proved_on"][0]["alpha"] = [f"0.415:{end}"]
    (tmp_path / "new.json").write_text(json.dumps(new))
    assert command("diff", DATA / "format-1-empty-interval", "new.json").status == status


def test_an_upgrade_does_not_excuse_a_lost_range_of_small_alpha(command, tmp_path):
    new = stored("format-1-small-alpha")
    new |= {"format": 2, "grids": format1.GRIDS | {"nonempty": "coarse"}}
    new["claims"]["prop1"]["proved_on"][0]["alpha"] = ["0.0001:0.0001001"]
    (tmp_path / "new.json").write_text(json.dumps(new))
    result = command("diff", DATA / "format-1-small-alpha/summary.json", "new.json", "--json")
    assert [difference["where"] for difference in result.json["differences"]] == ["prop1 proved on"]
