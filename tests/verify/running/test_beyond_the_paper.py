from fractions import Fraction

import pytest

from tests.support import mean_g, midp


def claim_of(command, claim, n, alpha):
    result = command("run", claim, "--n", n, "--alpha", alpha, "--json")
    return result.status, result.json["claims"][claim]


def test_midp_is_refuted_with_the_true_mean_coverage(command):
    status, claim = claim_of(command, "prop4", 10, "0.17")
    example, beta = claim["counterexample"], Fraction("0.83")
    assert (status, claim["verdict"], example["n"], example["alpha"], example["x"]) == (1, "refuted", 10, "0.17", 1)
    low, high = map(Fraction, example["margin"])
    assert low < mean_g(10, 1, midp(10, 0, beta), midp(10, 1, beta)) - beta < high < 0
    assert "0.828821" in command("run", "prop4", "--n", 10, "--alpha", "0.17").out


def test_a_refuted_range_reports_the_part_that_is_proved(command):
    status, claim = claim_of(command, "prop4", "2,10", "0.1:0.2")
    whole, part = claim["proved_on"]
    assert status == 1 and whole == {"n": "2", "alpha": ["0.1:0.2"]} and part["n"] == "10"
    low, high = map(Fraction, part["alpha"][0].split(":"))
    assert low == Fraction("0.1") and Fraction("0.1603") < high < Fraction("0.160307")
    assert sum(claim["checks"]["loop"]["refined"].values()) < 1000  # the false region is not refined


@pytest.mark.parametrize("alpha", ["0.46", "0.48", "0.475:0.485"])
def test_prop1_is_refuted_where_limits_fall_or_do_not_exist(command, alpha):
    status, claim = claim_of(command, "prop1", 200, alpha)
    assert (status, claim["verdict"], claim["proved_on"]) == (1, "refuted", [])
    assert (claim["checks"]["lemma-a1"]["fail"] == 0) == (alpha == "0.46")


@pytest.mark.parametrize(("claim", "alpha"), [("prop2", "0.28:0.29"), ("prop2", "0.48"), ("prop3", "0.48")])
def test_a_failed_condition_or_support_is_not_a_refutation(command, claim, alpha):
    status, result = claim_of(command, claim, 200, alpha)
    assert (status, result["verdict"], result["counterexample"]) == (3, "inconclusive", None)


@pytest.mark.parametrize(
    ("n", "alpha"), [(800, "0.025:0.026"), (30, "0.000001:0.000002"), (2, "1e-12"), (4, "1e-12:1.00000001e-12")]
)
def test_claims_are_proved_outside_the_papers_range(command, n, alpha):
    claims = ["prop1", "prop2", "prop3"] if n == 30 else []
    result = command("run", *claims, "--n", n, "--alpha", alpha, "--jobs", 1)
    assert result.status == 0 and result.out.startswith("Verdict: proved") and "printed computation" not in result.out


def test_large_n_starts_from_narrower_slices_and_leaves_the_stated_grid_to_small_n(command):
    result = command("run", "prop1", "--n", "20,1300", "--alpha", "0.2:0.2002", "--out", "run", "--json")
    counts = result.json["claims"]["prop1"]["checks"]["lemma-a3"]
    assert (result.status, counts["pass"], counts["fail"], counts["bits"]) == (0, 2 + 2 * 16, 0, 53)
    assert command("summary", "run").status == 0


def test_a_long_run_is_preceded_by_an_estimate(command, monkeypatch):
    def stop(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr("verify.running.local.LocalWorkers.run", stop)
    result = command("run", "--n", "2000", "--jobs", 2)
    assert result.status == 130 and "Estimate: about" in result.err and "of disk" in result.err


def test_prop2_is_not_proved_where_an_interval_is_empty(command):
    status, claim = claim_of(command, "prop2", 2, "0.44")
    assert (status, claim["verdict"], claim["fails_at"]["check"]) == (3, "inconclusive", "nonempty")
    assert claim["checks"]["a21"]["pass"] == claim["checks"]["a22-wide"]["pass"] == 1


def test_below_the_papers_range_cost_grows_with_the_logarithm(command):
    result = command("run", "prop2", "prop4", "--n", "1-4,10", "--alpha", "1e-12:0.0002", "--jobs", 1, "--json")
    checks = result.json["claims"]["prop2"]["checks"] | result.json["claims"]["prop4"]["checks"]
    assert result.status == 0 and (checks["located"]["pass"], checks["loop-inner"]["pass"]) == (3, 4 * 8 * 90)
    assert checks["a22"]["pass"] + checks["a22"]["fail"] == 4 * 10 and checks["loop"]["pass"] < 4 * 15_000
