from decimal import Decimal

import pandas as pd
import pytest

from tests.verify.auditing.properties.functions import exact, finding
from verify.api import audit, interval, intervals


@pytest.mark.parametrize("method", ["olc", "exact", "mid-p", "wilson"])
@pytest.mark.parametrize("alphas", [[0.005, 0.05, 0.025], ["1e-20", "1.0000001e-20"]])
def test_good_methods_have_both(method, alphas):
    assert audit(alphas, method, "1-6,9", require="nested,monotone-n")["verdict"] == "proved"


def test_a_built_in_method_is_refuted_with_its_true_limits():
    """Wald's width about Wilson's centre: at x = 0 it is a point, which moves with the level."""
    witness = finding("nested", [0.05, 0.025], "recentred", 10)["witness"]
    for each in (witness, witness["other"]):
        true = interval(each["x"], each["n"], "recentred", each["level"], digits=17)
        assert (Decimal(each["lower"]), Decimal(each["upper"])) == (true.lower, true.upper)
    assert Decimal(witness["lower"]) < Decimal(witness["other"]["lower"])


def test_a_level_that_falls_through_to_another_is_not_nested():
    def falls_through(x, n, level):
        return exact(x, n, 0.99 if level < 0.95 else level)

    result = audit([0.025, 0.05], falls_through, "2-4")
    witness = result["properties"]["nested"]["witness"]
    assert result["verdict"] == "proved" and (witness["level"], witness["other"]["level"]) == ("0.9", "0.95")
    assert finding("nested", [0.025, 0.005], falls_through, "2-4")["verdict"] == "proved"


def test_one_wide_n_fails_with_the_one_before_it():
    result = audit(0.025, lambda x, n, level: exact(x, n, 0.995 if n == 15 else level), "12-15", require="monotone-n")
    witness = result["properties"]["monotone-n"]["witness"]
    assert (witness["n"], witness["other"]["n"], witness["x"], witness["side"]) == (14, 15, 0, "upper")
    assert [each["verdict"] for each in result["audits"]] == ["proved", "proved", "refuted", "refuted"]


def drifting(side, steps, by):
    """Limits of 0.3 and 0.7, of which one at x = 1 has moved by these amounts at each n or level."""

    def function(x, n, level):
        limits = {"lower": Decimal("0.3"), "upper": Decimal("0.7")}
        if x == 1:
            limits[side] = limits[side] + Decimal(steps[n - 1 if by == "n" else [0.9, 0.95, 0.99].index(level)])
        return limits["lower"], limits["upper"]

    return function


@pytest.mark.parametrize(
    ("steps", "slack", "verdict"),
    [
        ("0 0 0", 0, "proved"),
        ("0 -0.01 -0.02", 0, "proved"),
        ("0 0 1e-25", 0, "refuted"),
        ("0 1e-15 0", 0, "refuted"),
        ("0 0.002 0.002", "0.001", "proved"),
        ("0 0.0020000000000000000001 0", "0.001", "refuted"),
        ("0 0.0015 0.003", "0.001", "refuted"),  # each step could be mended, but not both
    ],
)
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_a_slight_move_the_wrong_way(side, steps, slack, verdict):
    rises = list(map(Decimal, steps.split()))
    inward = rises if side == "lower" else [-step for step in rises]
    assert finding("monotone-n", 0.025, drifting(side, rises, "n"), "1-3", slack=slack)["verdict"] == verdict
    assert (
        finding("nested", [0.05, 0.025, 0.005], drifting(side, inward, "level"), 1, slack=slack)["verdict"] == verdict
    )


def test_a_slack_is_suggested_only_if_it_mends():
    noisy, wrong = (
        finding("monotone-n", 0.025, drifting("upper", ["0", step], "n"), "1-2") for step in ("1e-12", "1e-8")
    )
    assert noisy["mending_slack"] == "0.000000001"
    assert (wrong["verdict"], wrong["mending_slack"]) == ("refuted", "0.000000005")
    assert finding("monotone-n", 0.025, drifting("upper", ["0", "1.1e-8"], "n"), "1-2")["mending_slack"] is None


def test_limits_that_are_equal_but_irrational_are_not_called_nested():
    """At 95% the adjusted limit for x = 1 takes the whole 5%, and at 90% it has the same 5% as its half."""
    verdicts = {finding("nested", [0.05, 0.025], "adjusted-cp", n)["verdict"] for n in range(2, 9)}
    assert "inconclusive" in verdicts


def test_limits_that_ignore_the_level_get_a_note(command, tmp_path):
    assert audit([0.05, 0.025], exact, "2-4")["notes"] == []
    (tmp_path / "mine.py").write_text("def my_ci(x, n, level): return x / n - 0.9, x / n + 0.9\n")
    result = command("audit", "--method", "mine.py:my_ci", "--n", "2-4", "--alpha", "0.05,0.025")
    assert "are the same at α = 0.05 as at 0.025" in result.out


def test_only_the_tables_of_one_method_are_compared():
    def tables(*cases):
        return pd.concat(
            intervals(range(n + 1), n, method, level).assign(method=name) for name, method, n, level in cases
        )

    good = [("a", "exact", 4, 0.95), ("a", "exact", 5, 0.95), ("b", "exact", 6, 0.9999), ("b", "exact", 7, 0.9999)]
    assert audit(0.025, file=tables(*good).assign(method="a"), require="monotone-n")["verdict"] == "refuted"
    both = tables(*good, ("b", "exact", 5, 0.9999))
    assert audit(0.025, file=both, require="monotone-n")["verdict"] == "proved"
    alone = audit(0.025, file=tables(*good[:2], ("b", "exact", 5, 0.95)))["properties"]["monotone-n"]
    assert (alone["verdict"], alone["not_judged_in"]) == ("inconclusive", 1)


def test_an_audit_that_could_not_be_made_leaves_them_open():
    result = audit([0.05, 0.025, 0.005], "hybrid", 1, require="nested")
    assert (result["verdict"], result["properties"]["nested"]["not_judged_in"]) == ("inconclusive", 1)
