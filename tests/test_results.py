"""The committed results."""

import json
from fractions import Fraction

from lemmas.every_n import OLC_TOP
from tests.support import ROOT
from verify.comparing.diff import diff
from verify.methods.interval import MONOTONE_IN_N


def result(name):
    return json.loads((ROOT / f"results/{name}.json").read_text())


def test_arb_gave_every_slice_the_status_that_doubles_gave():
    checks = [check for claim in result("arb")["claims"].values() for check in claim["checks"].values()]
    assert result("arb")["request"]["engine"] == "arb" and {check["bits"] for check in checks} == {128}
    assert diff(ROOT / "results/default.json", ROOT / "results/arb.json")["differences"] == []


def test_the_committed_report_is_of_the_committed_run():
    page, summary = (ROOT / "results/default-report.html").read_text(), result("default")
    assert summary["trusted_hash"] in page
    for check in summary["claims"]["prop2"]["checks"].values():
        assert f"{check['refined']['pass']:,}" in page


def proved(name, claim):
    found = result(name)["claims"][claim]
    assert found["verdict"] == "proved"
    return found["n"], *map(Fraction, found["alpha"].split(":"))


def test_interval_calls_proved_only_what_the_results_prove():
    assert proved("every-n", "prop1") == proved("every-n", "prop2") == ("all", 0, OLC_TOP)
    for name, (most, *alpha) in zip(("n1000", "small-alpha"), MONOTONE_IN_N, strict=True):
        assert proved(name, "prop3") == (f"1-{most}", *alpha)


def test_proposition_3_is_proved_for_95_percent_intervals_up_to_n_20000():
    assert proved("n20000", "prop3") == ("1-20000", Fraction(1, 40))
