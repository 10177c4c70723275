"""Tables as R, pandas, NumPy and statsmodels write them, and the advice given where one cannot be read."""

import re

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from openpyxl.styles import PatternFill
from statsmodels.stats.proportion import proportion_confint

from tests.support import ROOT
from tests.verify.auditing.reading.advice import advice
from verify.api import InputError, audit, intervals, measure

FROM_R = ROOT / "tests/data/limits"
X = np.arange(21)
SAME = ("verdict", "n", "failing_gaps", "minimum_coverage", "average_length", "worst_gap")


def facts(result):
    return {key: result[key] for key in SAME}


def frame(method="wilson", n=20, names=("lower", "upper")):
    return pd.DataFrame(dict(zip(names, proportion_confint(np.arange(n + 1), n, method=method), strict=True)))


@pytest.fixture(scope="module")
def wilson():
    result = facts(audit("0.025", "wilson", 20))
    assert (result["minimum_coverage"], result["failing_gaps"]) == ("0.83658891", 28)
    return result


@pytest.mark.parametrize("path", sorted(FROM_R.glob("wilson*")), ids=lambda path: path.name)
def test_wilson_as_r_writes_it(wilson, path):
    assert facts(audit("0.025", file=path)) == wilson


WRITERS = {
    "index": (lambda path: frame(names=("ci_low", "ci_upp")).sample(frac=1, random_state=1).to_csv(path), "the index"),
    "read and written again": (lambda path: frame().reset_index(names="Unnamed: 0").to_csv(path, index=False), "index"),
    "row order": (lambda path: frame(names=("lb", "ub")).to_csv(path, index=False), "order of the rows"),
    "count and nobs": (lambda path: frame().assign(count=X, nobs=20).to_csv(path, sep="\t"), "noise"),
    "k": (lambda path: frame(names=("95% Lower Conf Limit", "95% Upper Conf Limit")).assign(k=X).to_csv(path), "noise"),
    "a pair of headings": (lambda path: frame(names=("LW", "UW")).assign(x=X).to_csv(path), "'LW', 'UW'"),
    "savetxt": (lambda path: np.savetxt(path, np.c_[X, frame()], header="x lower upper"), "noise"),
    "savetxt with commas": (
        lambda path: np.savetxt(path, np.c_[X, frame()], header="x,lower,upper", delimiter=","),
        "noise",
    ),
    "Excel": (lambda path: frame().to_excel(path, engine="openpyxl"), "the index"),
}


@pytest.mark.parametrize("style", WRITERS)
def test_wilson_as_python_writes_it(command, tmp_path, wilson, style):
    write, said = WRITERS[style]
    write(tmp_path / "t.xlsx")
    result = command("audit", "t.xlsx", "--alpha", "0.025", "--json")
    assert facts(result.json) == wilson and (said in result.err or said == "noise")


def test_noise_at_the_ends_is_read_as_exact_and_said():
    noisy = pd.DataFrame({"x": [0, 1], "lower": [1.2e-17, 0.05], "upper": [0.95, 1 - 1e-16]})
    result = audit("0.025", file=noisy)
    assert result["verdict"] == "proved" and "noise: lower 1.2e-17 at x = 0, upper" in result["assumptions"][0]


def test_a_true_limit_near_0_is_not_noise():
    limits = pd.DataFrame({"x": [0, 1], "lower": [0, 3e-15], "upper": [0.999999999999997, 1]})
    result = audit("1e-15", file=limits)
    assert (result["verdict"], result["assumptions"]) == ("refuted", [])


@pytest.mark.parametrize(("lower", "upper", "x"), [(0.001, 1, 0), (0, 0.999, 1)])
def test_no_x_outside_0_to_n_is_named(lower, upper, x):
    limits = pd.DataFrame({"x": [0, 1], "n": 1, "lower": [lower, 0.01], "upper": [0.99, upper]})
    assert audit("0.025", file=limits)["worst_gap"]["x"] == x


def test_a_table_that_is_olc_in_doubles_is_recognised(command, tmp_path):
    limits = intervals(X, 20)
    limits.assign(upper=limits.upper.where(X == 20, limits.upper - 3e-14)).to_csv(tmp_path / "t.csv")
    assert "OLC to double precision" in command("audit", "t.csv", "--alpha", "0.025").out
    assert not audit("0.025", limits.assign(upper=limits.upper.where(X != 7, limits.upper - 1e-10)))[
        "is_olc_in_doubles"
    ]


def test_unclipped_limits_are_clipped_but_percentages_are_not_misread():
    half = 1.959963984540054 * np.sqrt(X * (20 - X) / 20**3)
    wald = pd.DataFrame({"x": X, "lower": X / 20 - half, "upper": X / 20 + half})
    result = audit("0.025", file=wald)
    assert facts(result) == facts(audit("0.025", "wald", 20)) and "Clipped" in result["assumptions"][-1]
    with pytest.raises(InputError, match="percentages"):
        audit("0.025", file=100 * frame())


def test_several_methods_and_n_get_a_verdict_each(command):
    result = command("audit", FROM_R / "several.csv", "--alpha", "0.025", "--json")
    found = [(each["method"], each["n"], each["verdict"]) for each in result.json["audits"]]
    assert found == [
        ("exact", 5, "proved"),
        ("wald", 5, "refuted"),
        ("logit", 5, "inconclusive"),
        ("exact", 8, "proved"),
    ]
    assert result.status == 1 and facts(result.json["audits"][3]) == facts(audit("0.025", "exact", 8))
    text = command("audit", FROM_R / "several.csv", "--alpha", "0.025").out
    assert "2 of 4 audits" in text and re.search(r"logit, α = 0.025\n +not audited at +n = 5", text)
    assert "x = 0 and 5" in " ".join(text.split())
    assert command("audit", FROM_R / "several.csv", "--alpha", "0.025", "--n", 8).status == 0
    assert command("audit", FROM_R / "several.csv", "--alpha", "0.025", "--plot", "a.png").status == 2
    with pytest.raises(InputError, match="one table"):
        measure("average-length", "0.025", file=FROM_R / "several.csv")


def test_several_methods_without_x():
    both = pd.concat([frame("beta", 4).assign(method="beta"), frame("wilson", 6).assign(method="wilson")])
    assert [(each["n"], each["verdict"]) for each in audit("0.025", both)["audits"]] == [(4, "proved"), (6, "refuted")]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda t: t.drop(7), "skip some numbers"),
        (lambda t: t.assign(est=X / 20).drop(7).reset_index(drop=True), "not a count over 19"),
        (lambda t: t.assign(n=20).drop(7).reset_index(drop=True), "20 rows"),
        (lambda t: t[1:].reset_index(drop=True), "may not be x = 0"),
        (lambda t: t[:-1], "not 1"),
        (lambda t: pd.concat([t, t], ignore_index=True), "row 23: .* fall down the rows"),
        (lambda t: t.assign(cases=X).drop([3, 4]).reset_index(drop=True), "--columns x=cases"),
        (lambda t: frame("beta", 60).assign(x=range(61)).round(3)[:-1], "those of n = 60"),
        (lambda t: t[::-1].reset_index(drop=True).assign(n=20), "fall down the rows"),
    ],
)
def test_x_is_not_guessed_when_rows_are_missing_or_reversed(spoil, cause):
    with pytest.raises(InputError, match=cause):
        audit("0.025", file=spoil(frame()))


@pytest.mark.parametrize(
    ("limits", "alpha", "said"),
    [
        (frame(names=("untere", "upper")), "0.025", "--columns lower=untere"),
        (frame(names=("95% Lower", "95% Upper")), "0.05", "--alpha 0.025"),
        (frame().assign(**{"conf.level": 0.95}), "0.005", "--alpha 0.025"),
    ],
)
def test_a_likely_slip_is_pointed_out(limits, alpha, said):
    assert any(said in note for note in audit(alpha, file=limits)["assumptions"])
    assert not any("--" in note for note in audit("0.025", file=frame(names=("2.5 %", "97.5 %")))["assumptions"])


def test_one_chosen_limit_brings_its_partner(wilson):
    both = frame("beta").join(frame(names=("w_lower", "w_upper")))
    assert facts(audit("0.025", file=both, columns="upper=w_upper")) == wilson


def test_the_advice_on_n_and_capital_n_works(command, tmp_path, wilson):
    frame().assign(N=20, n=X).to_csv(tmp_path / "t.csv", index=False)
    (option,) = advice(command("audit", "t.csv", "--alpha", "0.025").err)
    assert facts(command("audit", "t.csv", "--alpha", "0.025", *option, "--json").json) == wilson


def test_one_row_with_another_label_splits_no_table(wilson):
    assert facts(audit("0.025", file=frame().assign(method=np.where(X == 10, "plain", "corrected")))) == wilson


def test_each_choice_of_columns_that_is_offered_works(command, tmp_path):
    pairs = frame("beta", names=("Exact L", "Exact U")).join(frame("normal", names=("L_BIN", "U_BIN")))
    pairs.assign(x=X).to_csv(tmp_path / "t.csv", index=False)
    refused = command("audit", "t.csv", "--alpha", "0.025")
    statuses = [command("audit", "t.csv", "--alpha", "0.025", *option).status for option in advice(refused.err)]
    assert refused.status == 2 and statuses == [0, 1]


def test_unknown_headings_are_listed_and_can_be_named(command, tmp_path, wilson):
    limits = frame(names=("a", "b")).assign(wins=X)
    limits.to_csv(tmp_path / "t.csv", index=False)
    assert "'a', 'b', 'wins'" in command("audit", "t.csv", "--alpha", "0.025").err
    assert (
        facts(command("audit", "t.csv", "--alpha", "0.025", "--columns", "x=wins,lower=a,upper=b", "--json").json)
        == wilson
    )
    assert facts(audit("0.025", file=limits, columns={"x": "wins", "lower": "a", "upper": "b"})) == wilson
    for columns, cause in (("x=won,lower=a,upper=b", "headed 'won'"), ("upper=c", "'c'"), ("top=b", "looks like")):
        assert cause in command("audit", "t.csv", "--alpha", "0.025", "--columns", columns).err


def test_the_advice_on_a_missing_interval_works(command):
    refused = command("audit", FROM_R / "logit.csv", "--alpha", "0.025")
    assert "--level 0.99`" in command("audit", FROM_R / "logit.csv", "--alpha", "0.005").err
    assert refused.status == 2 and "no interval at x = 0 and 6" in refused.err and "delete" not in refused.err
    suggested = re.search(r"`lcc-verify (.*)`", refused.err)[1].split()
    limits = pd.read_csv(FROM_R / "logit.csv")
    for x in (0, 6):
        found = command(suggested[0], x, *suggested[2:], "--digits", 15, "--json").json
        limits.loc[x, ["lower", "upper"]] = float(found["lower"]), float(found["upper"])
    assert facts(audit("0.025", file=limits)) == facts(audit("0.025", "logit", 6))


def test_a_refutation_beside_full_coverage_is_explained(command, tmp_path):
    """As Blaker's do, these intervals spend up to 5% on one tail where the other cannot miss."""
    lower = [0, 0.0102, 0.0764, 0.1892, 0.3425, 0.5]
    limits = pd.DataFrame({"x": range(6), "lower": lower, "upper": [1 - limit for limit in lower[::-1]]})
    limits.to_csv(tmp_path / "t.csv")
    result = command("audit", "t.csv", "--alpha", "0.025")
    assert (
        result.status == 1
        and "minimum coverage of 0.95" in result.out
        and "each tail alone" in " ".join(result.out.split())
    )
    assert "each tail" not in command("audit", "--method", "wilson", "--n", 5, "--alpha", "0.025").out


def test_a_length_of_exactly_0_is_printed(command):
    assert re.search(r"average length +0 ", command("audit", "--method", "recentred", "--n", 1, "--alpha", "0.025").out)
    assert (
        measure("average-length", "0.025", "recentred", 1)
        == 0
        == measure("expected-length", "0.025", "recentred", 1, p=0.3)
    )


def test_a_formatted_empty_cell_far_away_is_ignored(tmp_path):
    book = Workbook()
    for row in (["x", "upper"], [0, 0.95], [1, 1]):
        book.active.append(row)
    book.active.cell(60_000, 250).fill = PatternFill("solid", fgColor="FFFF00")
    book.save(tmp_path / "t.xlsx")
    assert audit("0.025", file=tmp_path / "t.xlsx")["verdict"] == "proved"


@pytest.mark.parametrize("text", ["0,0.95\n" * 900_000, "1," * 10**6 + "1"], ids=["rows", "columns"])
def test_a_vast_file_is_refused_but_blank_rows_do_not_count(tmp_path, text):
    (tmp_path / "t.csv").write_text("x,upper\n" + text)
    with pytest.raises(InputError, match="give just the limits"):
        audit("0.025", file=tmp_path / "t.csv")
    (tmp_path / "t.csv").write_text("x,upper\n0,0.95\n" + ",\n" * 900_000 + "1,NA\n")
    with pytest.raises(InputError, match="row 900003"):
        audit("0.025", file=tmp_path / "t.csv")
