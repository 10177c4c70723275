"""`locally-correct` with a slack. test_audit.py has it without."""

import pytest

from tests.verify.auditing.properties.functions import exact, finding, tabled
from verify.api import intervals


def upper_limits(*limits):
    return tabled(*(("0", limit) for limit in limits))


def olc_in_doubles(x, n, level):
    return tuple(intervals(x, n, level=level).loc[0, ["lower", "upper"]])


def test_olc_in_doubles_passes_with_the_slack_that_is_suggested():
    plain = finding("locally-correct", 0.025, olc_in_doubles, "5-7")
    assert plain["verdict"] == "refuted"
    assert finding("locally-correct", 0.025, olc_in_doubles, "5-7", slack=plain["mending_slack"])["verdict"] == "proved"


@pytest.mark.parametrize(("slack", "verdict"), [("0.001", "proved"), ("0.000999999", "refuted")])
@pytest.mark.parametrize("function", [upper_limits("0.949", "1"), tabled(("0", "1"), ("0.051", "1"))])
def test_a_slack_mends_just_as_much_as_it_says(function, slack, verdict):
    assert finding("locally-correct", 0.025, function, 1, slack=slack)["verdict"] == verdict


def test_a_real_miss_is_not_put_down_to_rounding(command, tmp_path):
    """Each tail gets the whole of 1 − level, which at 99.9% is only 0.0005 too much."""
    found = finding("locally-correct", 0.0005, lambda x, n, level: exact(x, n, 2 * level - 1), 50, slack=1e-9)
    assert (found["verdict"], found["mending_slack"]) == ("refuted", None)
    intervals(range(51), 50, "exact", 0.998).to_csv(tmp_path / "t.csv")
    text = " ".join(command("audit", "t.csv", "--alpha", 0.0005).out.split())
    assert "is not locally correct" in text and "each tail alone" not in text and "explain the miss" not in text


def test_a_gap_that_the_slack_could_close_is_not_refuted():
    """The gap after u_0 fails wherever it is moved, but with u_0 = u_1 there is none."""
    tied, apart = (upper_limits("0.1", u_1, *["1"] * 9) for u_1 in ("0.1", "0.1002"))
    assert finding("locally-correct", 0.2, tied, 10)["verdict"] == "proved"
    assert finding("locally-correct", 0.2, apart, 10, slack="0.0001")["verdict"] == "inconclusive"
    assert finding("locally-correct", 0.2, apart, 10, slack="0.00009")["verdict"] == "refuted"


def test_outward_is_not_the_best_move_for_limits_out_of_order():
    """On the last gap only x = 2 fails to cover. The coverage 1 − p² falls, so a lower u_2 raises its mean."""
    assert finding("locally-correct", "0.4133334", upper_limits("1", "1", "0.2"), 2)["verdict"] == "proved"
    moved_up = upper_limits("1", "1", "0.201")
    assert finding("locally-correct", "0.4133334", moved_up, 2, slack="0.001")["verdict"] == "inconclusive"
    assert finding("locally-correct", "0.4", moved_up, 2, slack="0.001")["verdict"] == "refuted"


@pytest.mark.parametrize(("slack", "verdict"), [("0.001", "proved"), ("0.0009", "refuted")])
def test_a_last_limit_short_of_1(slack, verdict):
    assert finding("locally-correct", 0.025, upper_limits("0.99", "0.999"), 1, slack=slack)["verdict"] == verdict
