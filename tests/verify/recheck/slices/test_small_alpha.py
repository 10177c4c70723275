"""Below α = 0.0001, prop2 and prop4 may take a short cut, or run their usual checks."""

from decimal import Decimal

import pytest

from tests.verify.recheck.tampering import alter, file_with, reasons, recheck, shrink, stored
from verify.recheck.expected.claims import units
from verify.recheck.expected.request import Request

ACROSS = "0.00009:0.00011"


def small_run(command, tmp_path, alpha):
    command("run", "prop2", "prop4", "--n", "1-4", "--alpha", alpha, "--jobs", 1, "--out", tmp_path / "run")
    return tmp_path / "run"


@pytest.mark.parametrize(
    ("alpha", "short", "usual"),
    [(ACROSS, True, True), ("1e-9:0.0001", True, False), ("1e-12", False, True), ("0.0001", False, True)],
)
def test_an_honest_run_is_confirmed(command, tmp_path, alpha, short, usual):
    result = recheck(command, small_run(command, tmp_path, alpha), 20)
    assert (result["disagreements"], result["tiles"]) == ([], {"prop2": True, "prop4": True})
    ran = [check in result["recomputed"] for check in ("located", "loop-inner", "a21", "loop")]
    assert ran == [short, short, usual, usual]


@pytest.mark.parametrize(("check", "claim"), [("located", "prop2"), ("loop-inner", "prop4")])
def test_a_false_or_lost_short_cut_is_named(command, tmp_path, check, claim):
    alter(folder := small_run(command, tmp_path, ACROSS), check, shrink)
    assert reasons(recheck(command, folder)) == "the recomputed margin is outside the recorded bounds"
    file_with(folder, check).unlink()
    result = recheck(command, folder)
    assert not result["tiles"][claim] and check in {item["check"] for item in result["disagreements"]}


def test_the_two_divisions_do_not_mix(command, tmp_path):
    def stretch(rows):
        min(rows, key=lambda row: row["alpha_lo"])["alpha_lo"] = Decimal("0.000099")

    alter(folder := small_run(command, tmp_path, ACROSS), "loop", stretch)
    assert "does not call for this row" in reasons(recheck(command, folder))


def test_usual_checks_that_reach_below_must_take_the_whole_range():
    request = Request(("prop2", "prop4"), frozenset({3}), (units("1e-9"), units("0.01")))
    request = request.divided_as({"a21": units("0.00005"), "loop": units("0.0001")})
    assert (request.span("a22"), request.span("loop")) == (request.alpha, (units("0.0001"), units("0.01")))
    assert ("located", 3) not in request.needs("prop2") and ("loop-inner", 3) in request.needs("prop4")


def test_format_1_has_no_short_cut(command, tmp_path):
    folder = stored("format-1-small-alpha", tmp_path)
    alter(folder, "a21", lambda rows: rows.append(rows[0] | {"check": "located", "n": 3}))
    assert "does not call for this row" in reasons(recheck(command, folder))
