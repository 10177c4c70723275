from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from fractions import Fraction

import pytest

from tests.support import mean_g
from verify.api import audit, interval, measure


def table(path, method, n, places, outward=False, change=None):
    modes = (ROUND_FLOOR, ROUND_CEILING) if outward else (ROUND_HALF_EVEN,) * 2
    rows = []
    for x in range(n + 1):
        found = interval(x, n, method, digits=26)
        rows.append(
            [
                limit.quantize(Decimal(10) ** -places, mode)
                for limit, mode in zip((found.lower, found.upper), modes, strict=True)
            ]
        )
    if change:
        x, side, amount = change
        rows[x][side] += Decimal(amount)
    path.write_text("x,lower,upper\n" + "".join(f"{x},{lower:f},{upper:f}\n" for x, (lower, upper) in enumerate(rows)))
    return path


@pytest.mark.parametrize(
    ("method", "n", "alpha", "status"),
    [
        *((method, 20, "0.025", 0) for method in ("olc", "mid-p", "clopper-pearson")),
        *((method, 20, "0.025", 1) for method in ("wald", "wilson", "jeffreys", "agresti-coull", "recentred")),
        ("mid-p", 1, "0.025", 0),  # with equality
        ("mid-p", 10, "0.160306", 0),
        ("mid-p", 10, "0.160307", 1),
    ],
)
def test_methods(command, method, n, alpha, status):
    result = command("audit", "--method", method, "--n", n, "--alpha", alpha)
    assert result.status == status and result.out.startswith(f"Verdict: {['proved', 'refuted'][status]}")


def test_the_worst_gap_is_named_with_its_true_mean():
    result = audit("0.17", "mid-p", 10)
    gap = result["worst_gap"]
    assert (gap["side"], gap["x"], round(float(gap["mean_coverage"]), 6)) == ("upper", 1, 0.828821)
    assert float(mean_g(10, 1, Fraction(gap["from"]), Fraction(gap["to"]))) == pytest.approx(0.828821, abs=1e-6)


def test_the_description_of_a_method():
    result = audit("0.025", "clopper-pearson", 20)
    assert (result["equivariant"], result["monotone"], result["strictly_monotone"]) == (True, True, True)
    assert [round(float(result[key]), 3) for key in ("average_length", "olc_average_length")] == [0.366, 0.328]
    assert Decimal(result["minimum_coverage"]) == measure("minimum-coverage", "0.025", "exact", 20, digits=8)
    assert audit("0.005", "hybrid", 20)["monotone"] is False and audit("0.025", "poisson", 20)["equivariant"] is False


@pytest.mark.parametrize("places", [4, 20])
def test_a_rounded_olc_table_misses_and_rounding_explains_it(command, tmp_path, places):
    result = command("audit", table(tmp_path / "olc.csv", "olc", 20, places), "--alpha", "0.025")
    assert result.status == 1 and "Rounding explains the miss" in result.out
    assert audit("0.025", file=table(tmp_path / "out.csv", "olc", 20, places, outward=True))["verdict"] == "proved"


@pytest.mark.parametrize(
    ("change", "side", "xs"), [((7, 1, "-0.0001"), "upper", (7, 8)), ((7, 0, "0.0001"), "lower", (6, 7))]
)
def test_one_limit_slightly_too_tight_is_caught_on_either_side(tmp_path, change, side, xs):
    result = audit("0.025", file=table(tmp_path / "t.csv", "olc", 20, 8, outward=True, change=change))
    assert (result["verdict"], result["failing_gaps"], result["equivariant"]) == ("refuted", 2, False)
    assert result["worst_gap"]["side"] == side and result["worst_gap"]["x"] in xs
    assert result["rounding"] == {"explains": False, "is_rounded_olc": False}


@pytest.mark.parametrize(("u_0", "verdict"), [("0.95", "proved"), ("0.94" + "9" * 60, "refuted")])
def test_equality_is_decided_exactly(tmp_path, u_0, verdict):
    (tmp_path / "t.csv").write_text(f"x,upper\n0,{u_0}\n1,1\n")
    assert audit("0.025", file=tmp_path / "t.csv")["verdict"] == verdict


def test_a_coarse_table_of_another_method_is_not_taken_for_olc(tmp_path):
    assert not audit("0.025", file=table(tmp_path / "t.csv", "jeffreys", 50, 2))["rounding"]["is_rounded_olc"]


def test_a_large_table_with_one_limit_out_of_order(tmp_path):
    clean = audit("0.025", "wilson", 500)
    result = audit("0.025", file=table(tmp_path / "t.csv", "wilson", 500, 12, change=(50, 1, "0.7")))
    assert result["monotone"] is False and result["minimum_coverage"] == clean["minimum_coverage"]


def test_an_undefined_measure_does_not_lose_the_audit(command):
    result = command("audit", "--method", "poisson", "--n", 1, "--alpha", 0.025, "--measures", "--json")
    assert result.status == 0 and result.json["measures"]["truncated-coverage"] is None


def test_a_very_narrow_gap_still_has_its_mean(tmp_path):
    (tmp_path / "t.csv").write_text(f"x,upper\n0,0.3\n1,0.3{'0' * 33}1\n2,0.99\n3,1\n")
    assert audit("0.025", file=tmp_path / "t.csv")["worst_gap"]["mean_coverage"] == "0.65700000"


def test_a_last_upper_limit_below_1_leaves_a_gap_with_no_coverage(tmp_path):
    (tmp_path / "t.csv").write_text("x,upper\n0,0.99\n1,0.999\n")
    result = audit("0.025", n=1, file=tmp_path / "t.csv")
    assert (result["verdict"], result["worst_gap"]["mean_coverage"], result["minimum_coverage"]) == (
        "refuted",
        "0",
        "0",
    )


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--alpha 0.025", "either a file"),
        ("--alpha 0.025 --method olc", "either a file"),
        ("t.csv --alpha 0.025 --method olc", "either a file"),
        ("t.csv --alpha 0.025", "cannot read t.csv"),
        (". --alpha 0.025", "cannot read"),
        ("--alpha 0.95 --method olc --n 5", "one-tail"),
        ("--alpha 0.025 --method olc --n 5001", "5,000"),
        ("--alpha 0.48 --method olc --n 200", "do not exist"),
    ],
)
def test_bad_input(command, args, cause):
    result = command("audit", *args.split())
    assert result.status == 2 and cause in result.err
