"""Honest records are confirmed, and falsified ones are named."""

import math

import pytest

from tests.verify.recheck.tampering import alter, reasons, recheck, shrink, slice_of, tightest
from verify.recheck.expected.claims import CLAIMS

CHECKS = [check for claim in CLAIMS.values() for check in claim.checks]
IDENTITIES = [identity for claim in CLAIMS.values() for identity in claim.identities]


def test_an_honest_run_is_confirmed_with_a_sample_spread_over_the_checks(command, small_run):
    result = recheck(command, small_run[0], 50)
    assert result["verdict"] == "confirmed" and all(result["tiles"].values())
    assert result["counts"]["sampled"] == 50
    assert all(result["recomputed"][check] >= 5 for check in CHECKS)
    assert all(result["recomputed"][identity] == 1 for identity in IDENTITIES)


@pytest.mark.parametrize(
    ("arguments", "tiles"),
    [
        ("prop4 --n 10 --alpha 0.16:0.161", {"prop4": False}),
        ("prop2 prop3 --n 20 --alpha 0.4985:0.499", {"prop2": False, "prop3": False}),
        ("prop1 prop2 --n 5 --alpha 0.4", {"prop1": True, "prop2": False}),
        ("prop3 prop4 --n 1,3 --alpha 1e-12", {"prop3": True, "prop4": True}),
        ("prop2 --n 3 --alpha 0.26985:0.2703 --engine arb", {"prop2": True}),
        ("prop1 --n 2 --alpha 0.000099:0.0001025", {"prop1": True}),
    ],
)
def test_an_honest_run_is_confirmed_whatever_its_verdict(command, arguments, tiles):
    command("run", *arguments.split(), "--jobs", 1, "--out", "run")
    result = recheck(command, "run", 20)
    assert (result["disagreements"], result["tiles"]) == ([], tiles)


@pytest.mark.parametrize("check", CHECKS)
def test_a_slightly_false_margin_is_named(command, run, check):
    file, row = alter(run, check, shrink)
    [found] = recheck(command, run)["disagreements"]
    assert [found[key] for key in ("file", "check", "n", "slice")] == [file, check, row["n"], slice_of(row)]
    assert found["recorded"]["margin_hi"] == row["margin_hi"] < float(found["recomputed"]["margin"])


@pytest.mark.parametrize("identity", IDENTITIES)
def test_a_false_identity_row_is_named(command, run, identity):
    alter(run, identity, lambda rows: rows[0].update(status="fail", margin_lo=-1.0, margin_hi=-1.0))
    found = recheck(command, run)["disagreements"][0]
    assert (found["check"], found["recomputed"]["status"]) == (identity, "pass")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"x": 3}, "not a worst x"),
        ({"x": -1}, "not a worst x"),
        ({"status": "undecided"}, "status does not follow"),
        ({"margin_hi": math.nan}, "not an interval"),
        ({"status": "fail", "margin_lo": -math.inf, "margin_hi": -1e-9}, "other sign"),
        ({"status": "undecided", "margin_lo": -math.inf, "margin_hi": 0.0}, "outside the recorded bounds"),
        ({"n": 7}, "does not call for this row"),
    ],
)
def test_a_false_field_is_named(command, run, change, reason):
    alter(run, "upper", lambda rows: tightest(rows).update(change))
    assert reason in reasons(recheck(command, run))


def test_a_failure_passed_off_as_a_pass_is_named(command, run):
    def promote(rows):
        next(row for row in rows if row["status"] == "fail").update(status="pass", margin_lo=1e-30, margin_hi=1.0)

    alter(run, "a22", promote)
    assert "other sign" in reasons(recheck(command, run))


def test_the_seed_fixes_which_loose_records_are_recomputed(command, run):
    def inflate(rows):
        for row in sorted(rows, key=lambda row: row["margin_lo"])[2:]:
            row.update(margin_lo=0.5, margin_hi=0.6)

    alter(run, "upper", inflate)
    assert recheck(command, run, 0)["verdict"] == "confirmed"
    first, again, other = (recheck(command, run, 20, "--seed", seed)["disagreements"] for seed in (1, 1, 2))
    assert len(first) == 2 and first == again != other


def test_the_text_names_a_record_altered_under_its_old_checksum(command, run):
    file, row = alter(run, "a21", shrink, reseal=False)
    done = command("recheck", run, "--sample", 0)
    assert done.status == 1 and "checksum" in done.out and "Different: 2 disagreements" in done.out
    assert f"{file}, a21, n = 20, α = {slice_of(row)}" in done.out and "recomputed: pass" in done.out
