from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import gamma

from tests.verify.auditing.properties.functions import blaker, coverage_of, exact, finding, tabled
from verify.api import audit


def one_tailed_at_the_ends(x, n, level):
    return exact(x, n, level if 0 < x < n else 2 * level - 1)


@pytest.mark.parametrize(
    ("method", "verdict"), [("exact", "proved"), ("wilson", "refuted"), ("olc", "refuted"), ("wald", "refuted")]
)
def test_built_in_methods(method, verdict):
    assert finding("coverage", [0.05, 0.005], method, "1-12")["verdict"] == verdict


def test_a_function_that_is_locally_correct_and_undercovers_has_a_true_witness():
    result = audit(0.025, one_tailed_at_the_ends, 10)
    witness = result["properties"]["coverage"]["witness"]
    assert result["verdict"] == "proved" and round(float(witness["coverage"]), 5) == 0.92659
    true = coverage_of(one_tailed_at_the_ends, witness["n"], witness["level"], witness["p"])
    assert abs(true - Fraction(witness["coverage"])) < 1e-8


@pytest.mark.parametrize(("l_1", "verdict"), [("0.05", "proved"), ("0.05" + "0" * 60 + "1", "refuted")])
def test_equality_is_decided_exactly(l_1, verdict):
    assert finding("coverage", 0.025, tabled(("0", "0.95"), (l_1, "1")), 1)["verdict"] == verdict


@pytest.mark.parametrize(("u_0", "verdict"), [("0.975", "proved"), ("0.974999", "refuted")])
def test_one_sided_limits_have_only_one_tail_to_spend(u_0, verdict):
    assert finding("coverage", 0.025, tabled(("0", u_0), ("0", "1")), 1)["verdict"] == verdict


def test_limits_that_are_all_clipped_at_a_small_n_are_still_two_sided():
    def garwood(x, n, level):
        tail = (1 - level) / 2
        return gamma.ppf(tail, x) / n if x else 0, min(1, gamma.isf(tail, x + 1) / n)

    result = audit(0.025, garwood, "1-5", require="coverage")
    assert result["verdict"] == "proved" and result["properties"]["equivariant"]["refuted_in"] == 5


def test_equality_at_an_irrational_limit_is_not_called_proved():
    assert finding("coverage", 0.025, "mid-p", 2)["verdict"] == "inconclusive"
    assert finding("coverage", 0.025, "mid-p", 2, slack="1e-20")["verdict"] == "proved"


def test_a_dip_far_from_any_limit_is_found():
    """x = 2 never covers, so the coverage is least at p = 1/2, where it is 5/8."""
    function = tabled(("0", "1"), ("0", "1"), ("1", "1"), ("0", "1"), ("0", "1"))
    assert finding("coverage", "0.3751", function, 4)["verdict"] == "proved"
    witness = finding("coverage", "0.3749", function, 4)["witness"]
    assert float(witness["p"]) == pytest.approx(0.5) and Fraction(witness["coverage"]) == Fraction(5, 8)


def test_blakers_intervals_pass_with_a_slack_that_is_suggested():
    plain = finding("coverage", [0.05, 0.025], blaker, "1-7")
    assert (plain["verdict"], plain["mending_slack"]) == ("refuted", "0.000000001")
    result = audit([0.05, 0.025], blaker, "1-7", require="coverage,nested,equivariant,monotone-x", slack=1e-9)
    assert (result["verdict"], result["properties"]["locally-correct"]["verdict"]) == ("proved", "refuted")


@pytest.mark.parametrize(("slack", "verdict"), [("0.001", "proved"), ("0.000999999", "refuted")])
def test_a_slack_mends_just_as_much_as_it_says(slack, verdict):
    found = finding("coverage", 0.025, tabled(("0", "0.949"), ("0.05", "1")), 1, slack=slack)
    assert found["verdict"] == verdict and (verdict == "proved" or 0.949 + float(slack) < float(found["witness"]["p"]))


def test_the_witness_is_not_one_that_rounding_explains():
    """At n = 2 and 3 this function meets the level with equality, and so misses it in doubles."""
    found = finding("coverage", 0.05, one_tailed_at_the_ends, "2-6")
    assert found["mending_slack"] is None and float(found["witness"]["coverage"]) < 0.89


HUNDREDTHS = st.integers(0, 100).map(lambda k: Fraction(k, 100))


@given(st.lists(st.tuples(HUNDREDTHS, HUNDREDTHS).map(sorted), min_size=2, max_size=5), st.integers(1, 49))
def test_any_limits_agree_with_brute_force(rows, percent):
    rows = [(low / 3, 1 - (1 - high) / 3) if percent % 2 else (low, high) for low, high in rows]
    rows = [[str(round(float(limit), 2)) for limit in row] for row in rows]
    function, n = tabled(*rows), len(rows) - 1
    result = audit(Fraction(percent, 100), function, n)
    found, level = result["properties"]["coverage"], 1 - Fraction(percent, 100) * (1 + result["two_sided"])
    if found["verdict"] == "refuted":
        assert coverage_of(function, n, 0, found["witness"]["p"]) < level
    else:
        cuts = sorted({0, 1, *(Fraction(limit) for row in rows for limit in row)})
        points = (a + (b - a) * Fraction(k, 1000) for a, b in pairwise(cuts) for k in (1, 250, 500, 750, 999))
        assert found["verdict"] == "proved" and all(coverage_of(function, n, 0, p) >= level for p in points)
