import csv
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import minimize

from tests.support import ROOT
from verify.published import optimised, survey
from verify.published.cells import Cell, cells
from verify.published.comparison import classify, compare


def cell(printed):
    return Cell("T", "upper", "wald", "0.025", "10", "1", printed, "")


@pytest.mark.parametrize(
    ("printed", "value", "kind"),
    [
        ("0.125", "1254/10000", "reproduced"),
        ("0.125", "1256/10000", "one-unit-off"),
        ("0.125", "1244/10000", "one-unit-off"),
        ("0.125", "1266/10000", "different"),
        ("0.12", "1/8", "reproduced"),
        ("0.13", "1/8", "reproduced"),
        (">=0.92", "9199/10000", "different"),
        (">=0.92", "93/100", "reproduced"),
        ("<=0.99", "9901/10000", "different"),
        ("0", "1", "different"),
    ],
)
def test_classes(printed, value, kind):
    assert classify(cell(printed), fmpq(value)) == kind


def test_a_misprint_in_any_quick_table_is_noticed():
    one_of_each = {(c.table, c.quantity): c for c in cells() if "up-to-n" not in c.quantity and "5" not in c.table[4:]}
    misprinted = [replace(c, printed=f"{float(c.printed) + 0.004:.4f}") for c in one_of_each.values()]
    assert {row["class"] for row in compare(misprinted)["cells"]} == {"different"}


def test_the_conjecture_is_checked_against_the_true_minimum():
    conjecture = Cell("T", "least-coverage-up-to-n", "hybrid", "0.025", "30", "", ">=0.92069", "")
    rows = compare([conjecture, replace(conjecture, printed=">=0.92070")])["cells"]
    assert [row["class"] for row in rows] == ["reproduced", "different"] and rows[0]["cause"] == "least at n = 29"


def test_the_command_counts_cells_and_writes_them(command, tmp_path):
    result = command("tables", "--only", "bcd 5", "--json", "--csv", "out.csv")
    assert result.status == 0 and result.json["counts"] == {"reproduced": 485, "one-unit-off": 19, "different": 0}
    committed = [line for line in (ROOT / "results/tables.csv").read_text().splitlines() if line.startswith("BCD 5")]
    assert (tmp_path / "out.csv").read_text().splitlines()[1:] == committed
    assert command("tables", "--only", "GME 3").status == 1


def test_only_what_an_optimiser_found_is_uncertified():
    rows = list(csv.DictReader((ROOT / "results/tables.csv").read_text().splitlines()))
    assert len(rows) == len(cells())
    assert {row["table"] for row in rows if row["certified"] == "False"} == {"GME section 5"}


@pytest.mark.parametrize("args", [["--only", "none"], ["--csv", "absent/out.csv"], ["--csv", "."]])
def test_bad_input(command, args):
    assert command("tables", *args).status == 2


def test_a_local_search_cannot_beat_the_subinterval_optimum():
    found = optimised.least_sum_by_subintervals(8, 0.025, 12)
    constraint = {"type": "ineq", "fun": lambda u: optimised.subinterval_means(u, 12) - 0.975}
    searches = [
        minimize(np.sum, np.minimum(found + shift, 1), bounds=[(0, 1)] * 9, constraints=constraint)
        for shift in (0, 0.03, 0.1)
    ]
    assert min(search.fun for search in searches if search.success) == pytest.approx(found.sum(), abs=1e-4)


def test_a_survey_is_the_same_in_workers(monkeypatch):
    alone = survey.survey.__wrapped__("hybrid", 21, "0.005")
    monkeypatch.setattr(survey, "WORKERS_ABOVE", 0)
    monkeypatch.setattr(survey, "cpu_count", lambda: 2)
    assert survey.survey.__wrapped__("hybrid", 21, "0.005") == alone
    assert [monotone for _, monotone in alone[-3:]] == [True, False, False]
