"""The committed results."""

import json
from fractions import Fraction

import pytest

from tests.support import ROOT
from verify.methods.interval import EXTENDED_RANGES
from verify.records.diff import diff


def result(name):
    return json.loads((ROOT / f"results/{name}.json").read_text())


def test_arb_gave_every_slice_the_status_that_doubles_gave():
    checks = [check for claim in result("arb")["claims"].values() for check in claim["checks"].values()]
    assert result("arb")["request"]["engine"] == "arb" and {check["bits"] for check in checks} == {128}
    assert diff(ROOT / "results/default.json", ROOT / "results/arb.json")["differences"] == []


@pytest.mark.parametrize(("name", "claimed"), list(zip(("n1000", "alpha1e-6"), EXTENDED_RANGES, strict=True)))
def test_interval_calls_proved_only_what_the_results_prove(name, claimed):
    for claim in ("prop1", "prop2", "prop3"):
        proved = result(name)["claims"][claim]
        assert (proved["verdict"], proved["n"]) == ("proved", f"1-{claimed[0]}")
        assert tuple(map(Fraction, proved["alpha"].split(":"))) == claimed[1:]
