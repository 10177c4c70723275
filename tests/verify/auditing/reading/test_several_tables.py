"""Several levels or values of n in one source, totals, and titles."""

from fractions import Fraction

import pandas as pd
import pytest

from tests.support import ROOT
from tests.verify.auditing.reading.advice import advice
from tests.verify.auditing.reading.written import exact, expected, read, tables
from verify.errors import InputError

LEVELS = [0.9, 0.95, 0.99]
SIDES = ["lower", "upper"]


def down(heading, cell=float, sides="both"):
    return pd.concat([exact(5, level, sides).assign(**{heading: cell(level)}) for level in LEVELS])


def across(label):
    return pd.concat({label(level): exact(5, level).set_index("x") for level in LEVELS}, axis=1)


def flat(form):
    wide = across(float)
    return wide.set_axis([form.format(side=side, level=level) for level, side in wide], axis=1)


def percent(level):
    return f"{level:.0%}"


BY_LEVEL = {
    "conf_level": down("conf_level"),
    "no x": down("conf.level").drop(columns="x"),
    "JMP": down("1-Alpha").assign(Level="yes"),
    "percentages": down("Level", percent),
    "merged x": down("level").set_index(["x", "level"]).sort_index(),
    "merged levels": down("level").set_index(["level", "x"]),
    "methods' names": down("method", lambda level: f"exact {level:.0%}"),
    "headings above": across(lambda level: f"{level:.0%} CI"),
    "bare numbers above": across(float),
    "pivot": down("conf_level").pivot(index="x", columns="conf_level"),
    "lower_0.95": flat("{side}_{level}"),
    "95% lower": flat("{level:.0%} {side}"),
}


def saved(frame, folder):
    frame.to_csv(folder / "t.csv", index=any(frame.index.names))
    frame.to_excel(folder / "t.xlsx", index=any(frame.index.names))
    return folder / "t.csv", folder / "t.xlsx"


def check_levels(source):
    (table,) = tables(source)
    assert table == expected(5) and advice(" ".join(table.assumptions)) == [["--alpha", "0.05"], ["--alpha", "0.005"]]
    found = {each.alpha: each.table for each in read(source, "0.005,0.05")}
    assert found == {Fraction("0.05"): expected(5, 0.9), Fraction("0.005"): expected(5, 0.99)}
    with pytest.raises(InputError, match=r"no table for --alpha 0.01;.* 95% \(--alpha 0.025\)"):
        read(source, "0.025,0.01")


@pytest.mark.parametrize("shape", BY_LEVEL)
def test_alpha_picks_among_the_levels(tmp_path, shape):
    for path in saved(BY_LEVEL[shape], tmp_path):
        check_levels(path)


def test_levels_as_r_reshapes_them():
    check_levels(ROOT / "tests/data/limits/levels-wide.csv")


@pytest.mark.parametrize("name", ["{:.0%}", "{}", "exact {:.0%}", "conf_{}"])
def test_a_level_to_a_sheet(tmp_path, name):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        for level in LEVELS:
            exact(5, level).to_excel(book, sheet_name=name.format(level), index=False)
    check_levels(tmp_path / "t.xlsx")


def test_sheets_that_do_not_state_their_levels_need_their_own_n(tmp_path):
    def book(*sizes):
        with pd.ExcelWriter(tmp_path / "t.xlsx") as writer:
            for name, n in zip("ab", sizes, strict=True):
                exact(n).assign(n=n).to_excel(writer, sheet_name=name)
        return tmp_path / "t.xlsx"

    assert tables(book(3, 5)) == [expected(3), expected(5)]
    with pytest.raises(InputError, match="2 sheets"):
        read(book(5, 5))


@pytest.mark.parametrize("side", SIDES)
def test_a_one_sided_level_is_all_in_one_tail(side):
    assert tables(down("conf_level", sides=side), "0.05") == [expected(5, 0.95, side)]
    assert tables(down("alpha", lambda level: 1 - level, side), "0.05") == [expected(5, 0.95, side)]


def test_a_title_can_say_that_both_limits_are_one_sided(tmp_path):
    limits = down("conf_level", lambda level: (1 + level) / 2)
    (tmp_path / "t").write_text("One-sided limits\n" + limits.to_csv(index=False))
    assert tables(tmp_path / "t", "0.05") == [expected(5, 0.9)]


@pytest.mark.parametrize("pivoted", [False, True])
def test_alpha_is_for_both_tails_unless_it_could_be_either(pivoted):
    limits = down("alpha", lambda level: 1 - level)
    limits = limits.pivot(index="x", columns="alpha") if pivoted else limits
    assert tables(limits) == [expected(5)]
    with pytest.raises(InputError, match="both tails") as refusal:
        read(limits, "0.05")
    both, each = (option[1] for option in advice(str(refusal.value)))
    assert tables(limits, "0.05", columns=both) == [expected(5, 0.9)]
    assert tables(limits, "0.05", columns=each) == [expected(5, 0.95)]


@pytest.mark.parametrize("role", ["level", "method"])
def test_levels_under_an_unknown_heading_are_never_judged_alike(role):
    with pytest.raises(InputError, match=f"{role}=NAME"):
        read(down("Niveau"))
    assert tables(down("Niveau"), columns=f"{role}=Niveau") == [expected(5)]


def test_an_unreadable_level_is_named():
    limits = down("conf_level", str).reset_index(drop=True)
    limits.loc[7, "conf_level"] = "about 0.95"
    with pytest.raises(InputError, match="row 9: the level is 'about"):
        read(limits)


def test_several_alphas_need_a_stated_level():
    (found,) = read(exact(5).assign(conf_level=0.95), "0.05,0.025")
    assert found.alpha == Fraction("0.025") and "no table for --alpha 0.05" in found.table.assumptions[0]
    with pytest.raises(InputError, match="give one --alpha"):
        read(exact(5), "0.05,0.025")
    with pytest.raises(InputError, match="no table for"):
        read(exact(5).assign(conf_level=0.99), "0.05,0.025")


def test_a_level_attained_in_each_row_parts_nothing():
    assert tables(exact(5).assign(confidence=[0.99, 0.97, 0.95, 0.95, 0.97, 0.99])) == [expected(5)]


LONG = pd.concat([exact(n).assign(n=n) for n in (3, 5, 8)], ignore_index=True)
PIVOT = LONG.pivot(index="x", columns="n")
BY_N = {
    "n below": PIVOT,
    "n above": PIVOT.swaplevel(axis=1).sort_index(axis=1),
    "unnamed": PIVOT.rename_axis(columns=[None, None]),
    "margins": LONG.pivot_table(index="x", columns="n", margins=True).round(6),
    "lower_n5": PIVOT.set_axis([f"{side}_n{n}" for side, n in PIVOT], axis=1),
    "an x for each": pd.concat({f"n = {n}": exact(n) for n in (3, 5, 8)}, axis=1).rename_axis("row"),
    "both limits in a cell": LONG.assign(CI=LONG.lower.astype(str) + " to " + LONG.upper.astype(str))
    .pivot(index="x", columns="n", values="CI")
    .add_prefix("n = "),
}


@pytest.mark.parametrize("shape", BY_N)
def test_several_n_side_by_side(tmp_path, shape):
    for path in saved(BY_N[shape], tmp_path):
        assert [(each.method, each.n, each.table) for each in read(path)] == [(None, n, expected(n)) for n in (3, 5, 8)]
        assert tables(path, ns=range(4, 10)) == [expected(5), expected(8)]


def test_n_and_levels_side_by_side(tmp_path):
    limits = pd.concat([exact(n, level).assign(n=n, level=level) for n in (3, 5) for level in LEVELS])
    for path in saved(limits.pivot(index="x", columns=["n", "level"]), tmp_path):
        assert tables(path, "0.005") == [expected(3, 0.99), expected(5, 0.99)]


def test_a_short_table_beside_a_long_one_must_still_be_whole():
    pivot = LONG.drop(LONG.index[(LONG.n == 5) & (LONG.x == 5)]).pivot(index="x", columns="n")
    assert "no interval at x = 5" in str(tables(pivot)[1])


def test_an_inferred_n_must_be_among_several():
    assert tables(exact(5), ns=[4, 5])[0].n_inferred and not tables(exact(5), ns=[5])[0].n_inferred
    with pytest.raises(InputError, match="its n is 5, not 6-7"):
        read(exact(5), ns=[6, 7])


@pytest.mark.parametrize(("word", "how"), [("Total", "sum"), ("Sum:", "sum"), ("Mean", "mean"), ("All", "mean")])
@pytest.mark.parametrize(
    ("place", "columns"), [("x", "x n"), ("method", "method x n"), ("method", "method"), ("group", "group x")]
)
def test_a_row_of_totals_is_left_out(word, how, place, columns):
    limits = exact(4).assign(n=4)
    total = pd.DataFrame([{**limits.agg(how), place: word}])
    limits = pd.concat([limits.assign(method="exact", group="a"), total])
    (table,) = tables(limits[[*columns.split(), *SIDES]])
    assert table == expected(4) and "row 7" in table.assumptions[0]


def test_the_same_words_may_name_a_method_or_a_row():
    both = pd.concat([exact(4).assign(method=name) for name in ("Mean", "Overall")])
    assert tables(both) == tables(both.drop(columns="x")) == [expected(4)] * 2
    assert tables(exact(2).set_axis(pd.Index(["none", "one", "all"], name="cured"))) == [expected(2)]


@pytest.mark.parametrize(
    "title",
    [
        "Sample of 10 from a lot of N = 500",
        "Population n = 15",
        "Study ABC (N = 240)",
        "Study ABC (N = 16)",
        "Site 3 (n = 120)",
        "Coverage was checked in 10000 trials",
    ],
)
def test_a_titles_n_need_not_be_the_sample_size(tmp_path, title):
    for columns in (["x", *SIDES], SIDES):
        (tmp_path / "t").write_text(f"{title}\n{exact(10)[columns].to_csv(index=False)}")
        assert tables(tmp_path / "t") == [expected(10)]


def test_a_titles_n_counts_where_the_rows_could_be_part_of_it(tmp_path):
    thinned = exact(40, 0.93)[::10][SIDES].assign(upper=lambda t: (t.upper * 1.01).clip(upper=1))
    (tmp_path / "t").write_text("N = 40\n" + thinned.to_csv(index=False))
    with pytest.raises(InputError, match="says n = 40"):
        read(tmp_path / "t")
