"""prop2 is covered only where no equal-tail interval is empty."""

import json
import math

import pytest

from tests.verify.recheck.tampering import alter, reasons, recheck, stored, tightest
from verify.recheck.binomial import mp
from verify.recheck.expected.claims import ONE, by_hand
from verify.recheck.expected.request import Request
from verify.recheck.slices.emptiness import empty_interval
from verify.recheck.slices.margins import margins


def prop2_run(command, folder, n, alpha):
    command("run", "prop2", "--n", n, "--alpha", alpha, "--jobs", 1, "--out", folder / "run")
    return folder / "run"


def test_the_margin_is_the_length_at_the_top_of_the_slice():
    # At n = 2, equation (6) reads (1 − u_1)(2 + u_1)/3 = α.
    alpha = mp.mpf("0.3")
    assert abs(margins("nonempty", 2, alpha / 2, alpha)[1] - (mp.sqrt(9 - 12 * alpha) - 2)) < 1e-58


@pytest.mark.parametrize(("n", "last"), [(2, ONE // 4), (3, 5 * ONE // 18), (1000, 5 * ONE // 18)])
def test_the_bound_by_hand_ends_exactly(n, last):
    assert by_hand("nonempty", n, last) and not by_hand("nonempty", n, last + 1) and not by_hand("a21", n, 1)


@pytest.mark.parametrize("past", [0, 1])
def test_the_computed_condition_turns_at_five_twelfths(past):
    request = Request(("prop2",), frozenset({1, 2}), (ONE // 10, 5 * ONE // 12 + past))
    assert bool(empty_interval(request, lambda *_: None)) == past


def test_format_1_is_different_if_it_calls_an_empty_interval_proved(command, tmp_path):
    folder = stored("format-1-empty-interval", tmp_path)
    result = recheck(command, folder)
    [found] = result["disagreements"]
    assert found["file"] == "summary.json" and "n = 2, α = 0.418, x = 1 is empty" in found["reason"]
    (folder / "summary.json").unlink()
    result = recheck(command, folder)
    assert (result["verdict"], result["tiles"]) == ("confirmed", {"prop2": False})


def test_format_1_has_no_nonempty_rows(command, tmp_path):
    folder = stored("format-1-empty-interval", tmp_path)
    alter(folder, "a21", lambda rows: rows.extend([row | {"check": "nonempty"} for row in rows]))
    result = recheck(command, folder)
    assert "does not call for this row" in reasons(result) and not result["tiles"]["prop2"]


def test_format_2_is_different_if_it_calls_an_empty_interval_proved(command, tmp_path):
    folder = prop2_run(command, tmp_path, 2, "0.415:0.418")
    result = recheck(command, folder, 20)
    assert (result["verdict"], result["tiles"]) == ("confirmed", {"prop2": False})
    summary = json.loads((folder / "summary.json").read_text())
    summary["claims"]["prop2"]["verdict"] = "proved"
    (folder / "summary.json").write_text(json.dumps(summary))
    assert "may be empty at n = 2" in reasons(recheck(command, folder))


@pytest.mark.parametrize(("place", "covered"), [(0, True), (1, False)])
@pytest.mark.parametrize("lost", [False, True])
def test_rows_are_needed_only_past_the_bound_by_hand(command, tmp_path, place, covered, lost):
    def spoil(rows):
        rows.sort(key=lambda row: row["alpha_lo"])
        if lost:
            del rows[place]
        else:
            rows[place].update(status="undecided", margin_lo=-1.0)

    folder = prop2_run(command, tmp_path, 2, "0.249:0.251")
    alter(folder, "nonempty", spoil)
    result = recheck(command, folder)
    assert result["tiles"] == {"prop2": covered}
    assert ("may be empty" in reasons(result), "missing" in reasons(result)) == (not covered, lost)


def test_a_false_report_of_missing_limits_is_named(command, run):
    alter(run, "nonempty", lambda rows: tightest(rows).update(status="fail", margin_lo=-math.inf, margin_hi=-1e-9))
    assert "other sign" in reasons(recheck(command, run))
