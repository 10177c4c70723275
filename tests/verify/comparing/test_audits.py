import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.proportion import proportion_confint

from tests.support import ROOT
from verify.api import audit, intervals


def wilson(shift=0.0):
    """With one upper limit moved, at n = 6."""

    def limits(x, n, level):
        lower, upper = proportion_confint(x, n, 1 - level, "wilson")
        return lower, upper + shift * ((x, n) == (5, 6))

    return limits


@pytest.fixture
def compare(command, tmp_path):
    def run(old, new, *options):
        (tmp_path / "old.json").write_text(json.dumps(old), "utf-16")  # as PowerShell's > writes it
        (tmp_path / "new.json").write_text(json.dumps(new))
        return command("diff", "old.json", "new.json", *options)

    return run


def kinds(result):
    return sorted({each["kind"] for each in result.json["differences"]})


@pytest.mark.parametrize("shift", [0, 1e-16, -1e-13, 2e-12])
def test_float_noise_and_the_name_do_not_count(compare, shift):
    result = compare(audit([0.05, 0.025], "wilson", "1-8"), audit([0.025, 0.05], wilson(shift), "1-8"))
    assert result.status == 0 and "all 16 audits" in result.out


def test_one_limit_that_moves_a_little_is_a_difference(compare):
    result = compare(audit(0.025, wilson(), "1-8"), audit(0.025, wilson(-1e-6), "1-8"), "--json")
    assert result.status == 1 and kinds(result) == ["coverage", "gap", "length", "limit"]
    assert all(each["where"].endswith("at n 6, α 0.025") for each in result.json["differences"])


@pytest.mark.parametrize(("units", "status"), [(1, 0), (-1, 0), (2, 1), (-2, 1)])
@pytest.mark.parametrize("key", ["minimum_coverage", "average_length", "mean_coverage", "margin"])
def test_each_figure_may_move_by_its_last_digit_alone(compare, key, units, status):
    old, new = audit(0.025, "wilson", 6), audit(0.025, "wilson", 6)
    place = new if key in new else new["worst_gap"]
    figure = Decimal(place[key])
    place[key] = str(figure + Decimal(units).scaleb(figure.as_tuple().exponent))
    assert compare(old, new).status == status


def test_a_verdict_differs_however_little_the_figures_do(compare):
    old, new = (audit(0.025, lambda x, n, level, u=u: (0, [u, 1][x]), 1) for u in (0.95, 0.9499999999999999))
    result = compare(old, new)
    assert (result.status, result.out) == (1, "verdict: at n 1, α 0.025: proved -> refuted\n")


def test_a_row_that_slides_is_named_though_no_figure_moves(compare):
    def slid(x, n, level):
        return [limit + 3e-8 * (x == 5) for limit in wilson()(x, n, level)]

    result = compare(audit(0.025, wilson(), 20), audit(0.025, slid, 20), "--json")
    named = [(each["where"], each["old"], each["new"]) for each in result.json["differences"]]
    assert result.status == 1 and named == [
        (f"{side} for x 5 at n 20, α 0.025", wilson()(5, 20, 0.95)[k], slid(5, 20, 0.95)[k])
        for k, side in enumerate(("lower", "upper"))
    ]


def test_limits_are_compared_before_they_are_clipped(compare):
    def unclipped(x, n, level):
        return x / n - 0.5, x / n + 0.5

    old, new = audit(0.025, lambda x, n, level: np.clip(unclipped(x, n, level), 0, 1), 2), audit(0.025, unclipped, 2)
    assert compare(old, new).out.splitlines() == [
        "limit: lower for x 0 at n 2, α 0.025: 0.0 -> -0.5",
        "limit: upper for x 2 at n 2, α 0.025: 1.0 -> 1.5",
    ]


def test_the_first_few_limits_are_named_and_the_rest_counted(compare):
    upper, lower = (audit(0.025, file=intervals(range(21), 20, "exact", 0.975, side)) for side in ("upper", "lower"))
    result = compare(upper, lower)
    assert result.status == 1 and result.out.splitlines()[5:] == ["... and 35 more limits differ."]
    assert compare(upper, lower, "--json").json["limits_differing"] == 40


@pytest.mark.parametrize(("name", "alpha", "n"), [("equivariant", 0.025, 1), ("monotone-n", 0.025, "1-2")])
def test_a_property_counts_if_it_is_required(compare, name, alpha, n):
    def audits(**options):
        for noise in (0, Decimal("1e-20")):
            yield audit(alpha, lambda x, n, level, d=noise: (0.25, Decimal("0.75") + n * d), n, **options)

    assert compare(*audits()).status == 0
    result = compare(*audits(require=name))
    assert result.status == 1 and result.out.startswith(f"verdict: {name} ")


@pytest.mark.parametrize(
    ("baseline", "same", "other"),
    [
        ("single", (0.025, "exact", 5), (0.025, "mid-p", 5)),
        ("range", ([0.05, 0.025], "wilson", "2-3"), ([0.05, 0.025], "wilson-cc", "2-3")),
        ("file", (0.025, pd.read_csv(ROOT / "tests/data/limits/several.csv")), (0.025, "exact", "5,8")),
    ],
)
def test_a_baseline_of_release_1_3_compares_without_its_limits(compare, baseline, same, other):
    old = json.loads((ROOT / f"tests/data/audits-1.3/{baseline}.json").read_text())
    for new in (audit(*same), audit(*same, require="coverage")):
        result = compare(old, new, "--json")
        assert result.status == 0 and result.json["not_compared"][0] == "limits"
    assert "Not compared: the limits" in compare(old, new).out and compare(old, audit(*other)).status == 1


def test_audits_that_one_side_lacks_are_differences(compare):
    result = compare(audit(0.025, "exact", "1-6"), audit([0.025, 0.05], "exact", "1-3"))
    assert result.status == 1 and result.out.splitlines() == [
        "request: audits at n 4-6, α 0.025: 1 -> 0",
        "request: audits at n 1-3, α 0.05: 0 -> 1",
    ]
    assert compare(audit(0.025, "exact", 3), audit(0.025, "exact", [3])).status == 0


def test_several_methods_are_matched_by_name_and_an_earlier_release_is_read(compare):
    tables = [intervals(range(6), 5, name).assign(method=name) for name in ("exact", "wilson", "wald")]
    tables[2].loc[0, "lower"] = None
    old, new = (audit(0.025, file=pd.concat(order)) for order in (tables, tables[::-1]))
    del old["audits"][2]["alpha"], old["audits"][0]["side"]
    result = compare(old, new)
    assert result.status == 0 and "all 2 audits" in result.out and "audit it: the table of wald at n 5" in result.out
    old["audits"][0]["method"], old["audits"][1]["method"] = "wilson", "exact"
    assert "verdict: of exact at n 5, α 0.025: refuted -> proved" in compare(old, new).out


@pytest.mark.parametrize(
    "damage",
    [
        *({"audits": []}, {"audits": 3}, {"verdict": "fine"}, {"average_length": "NaN"}, {"worst_gap": 1}, {"n": "x"}),
        *(
            {"limits": None},
            {"limits": {"lower": [0], "upper": [1]}},
            {"properties": {"coverage": {}}},
            {"properties": {}},
        ),
        {"limits": {"lower": [0] * 4, "upper": [float("nan")] * 4}},
    ],
)
def test_a_damaged_audit_is_bad_input(compare, damage):
    damaged = audit(0.025, "wald", 3) | damage
    result = compare(damaged, damaged)
    assert result.status == 2 and "not a whole summary or audit" in result.err


def test_an_audit_is_not_compared_with_a_run_or_with_nothing(command, compare, small_run, tmp_path):
    result = compare(small_run[1], audit(0.025, "wald", 3))
    assert result.status == 2 and "new.json is an audit and old.json is not" in result.err
    (tmp_path / "old.json").write_text("")
    result = command("diff", "old.json", "new.json")
    assert result.status == 2 and "is empty" in result.err
