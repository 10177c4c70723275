"""Boxes count only under the scope that recheck itself has for their check."""

import json
import re
import shutil

import pyarrow.parquet as pq
import pytest

from tests.support import ROOT
from tests.verify.recheck.tampering import file_with, reasons, recheck, relabel, seal
from verify.recheck.boxes.domains import DOMAINS, SCOPES
from verify.recheck.boxes.margins import margins_at
from verify.recheck.reading.scopes import scope_fault

pytestmark = pytest.mark.slow

RECORDED = json.loads((ROOT / "results/every-n.json").read_text())["grids"]
MID_P, OLC = ("prop4", "0:0.01"), ("prop1", "0.2:0.2001")
CHECK = "place-last"
WRONG = RECORDED[CHECK].replace("1/201", "1/202")


@pytest.fixture
def copy(every_n_runs, tmp_path):
    return lambda run: shutil.copytree(every_n_runs(*run), tmp_path / "copy")


def edit(path, change):
    content = json.loads(path.read_text())
    change(content)
    path.write_text(json.dumps(content))


def in_manifest(folder, change):
    edit(folder / "manifest.json", lambda manifest: change(manifest["plan"]))
    return "manifest.json"


def in_label(folder, change, path=None):
    def changed(text):
        label = json.loads(text)
        change(label["plan"])
        return json.dumps(label)

    return f"records/{relabel(path or file_with(folder, CHECK), changed).name}"


def set_grids(plan, check=CHECK, scope=WRONG):
    plan["grids"][check] = scope


def set_units(plan, check=CHECK, scope=WRONG):
    for unit in plan["units"]:
        if check in unit["checks"]:
            unit["grid"] = scope


def set_unit_that_lists_no_check(plan):
    next(unit for unit in plan["units"] if CHECK in unit["checks"]).update(grid=WRONG, checks={})


def restate(folder, check, scope):
    """Give a check another scope wherever the run states one, under valid checksums."""

    def change(plan):
        set_grids(plan, check, scope)
        set_units(plan, check, scope)

    in_manifest(folder, change)
    for path in list((folder / "records").iterdir()):
        in_label(folder, change, path)
    edit(folder / "summary.json", lambda summary: set_grids(summary, check, scope))


def about_scopes(result):
    return [item for item in result["disagreements"] if item["reason"].startswith("the scope of")]


@pytest.mark.parametrize("check", SCOPES)
def test_the_scope_of_the_full_run_is_ours_and_has_the_cases_that_are_computed(check):
    assert scope_fault(check, RECORDED[check]) is None
    assert sorted(margins_at(check, tuple(hi for _, hi in DOMAINS[check]))) == list(SCOPES[check].cases)


@pytest.mark.parametrize("check", SCOPES)
def test_every_number_and_field_of_a_scope_matters(check):
    text = RECORDED[check]
    fields = text.split(", ")
    wrong = [f"{text[: at.start()]}{int(at[0]) + 1}{text[at.end() :]}" for at in re.finditer(r"\d+", text)]
    wrong += [", ".join(fields[:k] + fields[k + 1 :]) for k in range(len(fields))]
    wrong += [", ".join([*fields[:k], fields[k + 1], fields[k], *fields[k + 2 :]]) for k in range(len(fields) - 1)]
    for scope in [*wrong, f"{text}, 1"]:
        assert "in place of" in scope_fault(check, scope)


@pytest.mark.parametrize(
    "scope", ["", "whole", "h 0:4/0", "h 0:1e999999999", "h 0:" + "9" * 5000, "h #:#", "h 0:4,", "\ud800", 4, [], {}]
)
def test_what_is_not_a_scope_cannot_be_read(scope):
    assert b"cannot be read" in scope_fault("gap-p", scope).encode()


def test_an_intact_run_is_confirmed_however_its_numbers_are_spelt(command, copy):
    restate(folder := copy(MID_P), CHECK, RECORDED[CHECK].replace("1/5", "0.2").replace("1/201", "2/402"))
    result = recheck(command, folder)
    assert (result["disagreements"], result["tiles"]) == ([], {"prop4": True})


@pytest.mark.parametrize(
    ("run", "check", "old", "new"),
    [
        (MID_P, "gap-p", "h 0:4", "h 1/100:4"),
        (MID_P, "gap-p", "v 0:1, ", ""),
        (MID_P, "gap-p", "u 0:1, v 0:1", "v 0:1, u 0:1"),
        (MID_P, "gap-p", "K 0:5", "K to five"),
        (MID_P, "place-first", "x 2:49", "x 2:48"),
        (MID_P, "place-last", "33/250", "131/1000"),
        (OLC, "gap-e", "x 0:0, 2", "x 0:0, 199/100"),
        (OLC, "last-gaps-13", "λ 0:1", "λ 0:99/100"),
    ],
)
def test_a_slightly_wrong_scope_is_named_and_its_boxes_cover_nothing(command, copy, run, check, old, new):
    restate(folder := copy(run), check, scope := RECORDED[check].replace(old, new))
    result = recheck(command, folder)
    wrong, called, hole = result["disagreements"]
    assert (wrong["file"], wrong["check"]) == ("manifest.json", check)
    assert f'recorded "{scope}", expected "{RECORDED[check]}"' in wrong["reason"]
    assert "is called proved" in called["reason"] and (hole["check"], hole["box"]) == (check, "")
    assert result["tiles"] == {run[0]: False} and check not in result["recomputed"]


@pytest.mark.parametrize("place", [in_manifest, in_label])
@pytest.mark.parametrize(
    "change", [set_grids, set_units, set_unit_that_lists_no_check, lambda plan: plan["grids"].pop(CHECK)]
)
def test_one_wrong_or_missing_statement_is_enough(command, copy, place, change):
    file = place(folder := copy(MID_P), change)
    result = recheck(command, folder)
    assert [(item["file"], item["check"]) for item in about_scopes(result)] == [(file, CHECK)]
    assert not result["tiles"]["prop4"]


def test_boxes_without_a_label_have_no_scope(command, copy):
    path = file_with(folder := copy(MID_P), CHECK)
    seal(path, pq.read_table(path).replace_schema_metadata())
    result = recheck(command, folder)
    assert f"the scope of {CHECK} is not recorded" in reasons(result) and not result["tiles"]["prop4"]


def test_a_wrong_scope_away_from_the_boxes_is_named_but_costs_none(command, copy):
    folder = copy(MID_P)
    file = in_label(folder, set_grids, file_with(folder, "located-midp"))
    edit(folder / "summary.json", set_grids)
    result = recheck(command, folder)
    [wrong] = result["disagreements"]
    assert wrong["file"] == file and wrong["reason"].endswith("(and in 1 more file)") and result["tiles"]["prop4"]


def test_the_text_names_the_check_and_the_field(command, copy):
    in_manifest(folder := copy(MID_P), set_grids)
    done = command("recheck", folder, "--sample", 0)
    assert done.status == 1 and f"manifest.json, {CHECK}" in done.out
    assert "has ε 0:1/202 in place of ε 0:1/201" in done.out
