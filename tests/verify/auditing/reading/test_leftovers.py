"""Every row and sheet with numbers is judged or named, and what could be a table of limits withholds "proved"."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from scipy.stats import beta, binom
from statsmodels.stats.proportion import proportion_confint

from tests.verify.auditing.reading.written import exact, expected, read, tables
from verify.api import InputError, audit

HEADER = ["method", "x", "n", "lower", "upper"]
KINDS = st.sampled_from(["csv", "tsv", "xlsx"])
NOTES = [
    ["Limits for the 2024 report"],
    ["Made on", "2024-03-01"],
    ["version", 1.2],
    ["release", 1],
    ["level", 0.95],
    ["alpha", 0.05],
    ["tolerance", 0.0001],
    ["seed", 42],
    ["# checked against Table 3, on 5 May"],
]


def passing(n=6):
    return [HEADER, *(["exact", x, n, lower, upper] for x, lower, upper in exact(n).itertuples(index=False))]


def failing(n=6, name="wald"):
    limits = np.round(proportion_confint(np.arange(n + 1), n), 4).T.tolist()
    return [[name, x, n, *limits[x]] for x in range(n + 1)]


def as_text(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def saved(folder, kind, *sheets, hidden=False):
    path = folder / f"t.{kind}"
    if kind != "xlsx":
        path.write_text(as_text([row for rows in sheets for row in rows], "," if kind == "csv" else "\t"), "utf-8")
        return path
    book = Workbook()
    for k, rows in enumerate(sheets):
        sheet = book.create_sheet() if k else book.active
        sheet.sheet_state = "hidden" if k and hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def verdict(path, **options):
    try:
        return audit("0.025", file=path, **options)["verdict"]
    except InputError:
        return "refused"


def beside(left, right):
    width = len(left[0])
    height = max(len(left), len(right))
    left, right = left + [[None] * width] * (height - len(left)), right + [[]] * (height - len(right))
    return [a + b for a, b in zip(left, right, strict=True)]


@st.composite
def failing_tables(draw):
    name = draw(st.sampled_from(["wald", "#2 wald", "Total", "Mean", "```", "a b c d", "", "width"]))
    rows = failing(draw(st.integers(3, 12)), name)
    if draw(st.booleans()):
        rows = [[*row[:3], round(100 * row[3], 2), round(100 * row[4], 2)] for row in rows]
    rows = draw(st.sampled_from([rows, rows[::-1]]) | st.permutations(rows))
    headings = draw(st.sampled_from([None, HEADER, ["Verfahren", "j", "m", "von", "bis"], [*"abcde"], [""] * 5]))
    kept = draw(st.sampled_from([(0, 1, 2, 3, 4), (1, 3, 4), (0, 3, 4), (3, 4)]))
    return [[row[k] for k in kept] for row in ([headings] if headings else []) + rows]


PLACES = {
    "above": lambda good, bad: [bad + good],
    "below": lambda good, bad: [good + bad],
    "far below": lambda good, bad: [[*good, [], ["Another method was tried too"], *bad]],
    "between": lambda good, bad: [good[:3] + bad + good[3:]],
    "beside": lambda good, bad: [beside(good, bad)],
    "on the next sheet": lambda good, bad: [good, bad],
    "on the first sheet": lambda good, bad: [bad, good],
    "among notes": lambda good, bad: [good, NOTES + bad + NOTES],
    "in one cell": lambda good, bad: [[[*good[0], "note"], *good[1:-1], [*good[-1], as_text(bad)]]],
    "in comments": lambda good, bad: [good + [["# " + line] for line in as_text(bad, " ").splitlines()]],
}


@settings(max_examples=300)
@given(KINDS, st.integers(1, 8), failing_tables(), st.sampled_from(list(PLACES)), st.booleans())
def test_a_file_with_a_failing_table_anywhere_is_never_proved(tmp_path, kind, n, bad, place, hidden):
    assert verdict(saved(tmp_path, kind, *PLACES[place](passing(n), bad), hidden=hidden)) != "proved"


@given(KINDS, st.integers(1, 8), st.lists(st.sampled_from(NOTES), min_size=1, unique_by=str), st.booleans())
def test_notes_are_named_and_do_no_harm(tmp_path, kind, n, notes, is_indexed):
    if is_indexed:
        notes = [[k, *row] for k, row in enumerate(notes)]
    result = audit("0.025", file=saved(tmp_path, kind, notes, passing(n)))
    assert result["verdict"] == "proved" and "audits" not in result
    assert any(note.startswith("Left out row") for note in result["assumptions"])


def doubt(path, **options):
    table, left = tables(path, **options)
    assert table == expected(6) and isinstance(left, InputError)
    return str(left)


@pytest.mark.parametrize(("copies", "end"), [(1, ""), (1, '"'), (1500, "")], ids=["open", "closed", "csv.Error"])
def test_rows_after_a_stray_quotation_mark_are_named(tmp_path, copies, end):
    good = as_text([[*HEADER, "note"], *passing()[1:]]).rstrip()
    (tmp_path / "t").write_text(f"{good}\n" + '"' + as_text(failing() * copies).rstrip() + end)
    assert f"rows 9-{8 + 7 * copies}: " in doubt(tmp_path / "t") and "quotation mark" in doubt(tmp_path / "t")


@pytest.mark.parametrize("place", [0, 3, 5])
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_remarks_of_two_lines_do_no_harm(tmp_path, kind, place):
    rows = [[*row[:place], "seen\nin 2024" if j else "remark", *row[place:]] for j, row in enumerate(passing())]
    assert tables(saved(tmp_path, kind, rows)) == [expected(6)]


def test_a_method_that_starts_like_a_comment_is_named(tmp_path):
    message = doubt(saved(tmp_path, "csv", passing() + failing(name="#2")))
    assert "rows 9-15" in message and "remove the #" in message


OTHER_SHEETS = {
    "past the search for headings": [*([["remark"]] * 500), HEADER, *failing()],
    "numbers far to the right": [["a", "b", "c", *HEADER], *(["u", "v", "w", *row] for row in failing())],
    "one-sided": [row[4:] for row in failing()],
    "n = 1": failing(1),
    "n = 2": failing(2),
    "transposed": list(zip(*(row[1:] for row in failing()), strict=True)),
    "across in pairs": [[f"({row[3]}, {row[4]})" for row in failing()]],
    "text in one column": [[line] for line in as_text(failing(), ";").replace(".", ",").splitlines()],
    "formulas without values": [[x, f"=A{x + 1}/7", f"=A{x + 1}/5"] for x in range(7)],
    "whole percentages": [["Mean", round(100 * row[3]), round(100 * row[4])] for row in failing(4)],
    "evenly spaced": [[x, x / 5 - 0.1, x / 5 + 0.1] for x in range(6)],
    "evenly spaced, without x": [[x / 5 - 0.1, x / 5 + 0.1] for x in range(6)],
    "constant": [[x, 0.4, 0.6] for x in range(6)],
    "out of order": [[x, upper] for x, upper in enumerate([0.5, 0.2, 0.7, 0.3])],
    "no width": [[x, x / 5, x / 5] for x in range(6)],
}


@pytest.mark.parametrize("style", OTHER_SHEETS)
def test_a_sheet_that_could_hold_limits_is_named(tmp_path, style):
    assert "sheet 'Sheet1'" in doubt(saved(tmp_path, "xlsx", passing(), OTHER_SHEETS[style]))


GRID = np.linspace(0, 1, 21).round(2).tolist()
HARMLESS_SHEETS = {
    "glossary": [["x", "successes"], ["lower", "lower limit"], ["upper", "upper limit"], *NOTES],
    "coverage": [["p", "Deckung"], *([p, 0.96 + 0.01 * (j % 3)] for j, p in enumerate(GRID))],
    "outcomes": [["id", "arm", "cured"], *([j, j % 2, int(j % 3 == 0)] for j in range(30))],
    "summary": [["n", "mean width", "min coverage"], *([n, 1 / n, 0.95 + 0.04 / n] for n in range(1, 20))],
    "levels": [[0.9], [0.95], [0.99]],
}


@pytest.mark.parametrize("style", HARMLESS_SHEETS)
def test_other_sheets_are_only_named(tmp_path, style):
    (table,) = tables(saved(tmp_path, "xlsx", passing(), HARMLESS_SHEETS[style]))
    assert table == expected(6) and "sheet 'Sheet1'" in table.assumptions[0]


def test_a_refuted_table_outweighs_what_is_left_out(tmp_path):
    assert verdict(saved(tmp_path, "xlsx", [HEADER, *failing()], failing())) == "refuted"
    assert verdict(saved(tmp_path, "xlsx", passing(), failing())) == "inconclusive"


@pytest.mark.parametrize("kept", [slice(3, 5), slice(3, 4), slice(4, 5)])
def test_limits_beside_the_table_need_a_choice(tmp_path, kept):
    path = saved(tmp_path, "csv", beside(passing(), [row[kept] for row in [[*"abcde"], *failing()]]))
    assert "--columns" in doubt(path)
    (table,) = tables(path, columns="lower=lower,upper=upper")
    assert table == expected(6) and repr("abcde"[kept.start]) in table.assumptions[0]


@pytest.mark.parametrize("sides", ["both", "lower", "upper"])
@pytest.mark.parametrize("sizes", [[1], [2], [3], [10], [40], [1, 2, 3, 5, 8]])
def test_ordinary_columns_do_no_harm(sizes, sides):
    t = pd.concat([exact(n, 0.95, sides).assign(n=n) for n in sizes], ignore_index=True)
    share = t.x / t.n
    extra = {
        "estimate": share,
        "se": np.sqrt(share * (1 - share) / t.n),
        "width": t.upper - t.lower,
        "coverage": binom.cdf(t.x, t.n, t.lower),
        "p-value": binom.sf(t.x - 1, t.n, 0.1),
        "p.value.less": binom.cdf(t.x, t.n, 0.1),
        "Anteil": share.round(3),
        "shrunk": beta.median(t.x + 0.5, t.n - t.x + 0.5).round(4),
        "error below": share - t.lower,
        "reject": (t.lower > 0.1).astype(int),
        "printed": [f"{100 * a:.1f} to {100 * b:.1f}" for a, b in zip(t.lower, t.upper, strict=True)],
    }
    assert tables(t.assign(**extra)) == [expected(n, 0.95, sides) for n in sizes]


LONG = pd.concat([exact(n).assign(n=n) for n in range(1, 8)], ignore_index=True)


@pytest.mark.parametrize("how", ["mean", "sum"])
def test_margins_and_subtotals_are_only_named(how):
    found = tables(LONG.pivot_table(index="x", columns="n", margins=True, aggfunc=how).round(6))
    assert found == [expected(n) for n in range(1, 8)] and "All" in " ".join(found[0].assumptions)
    subtotals = LONG.groupby("n", as_index=False).agg(how).assign(method="Total")
    assert tables(pd.concat([LONG.assign(method="exact"), subtotals])) == found


def test_limits_under_the_heading_of_a_margin_are_not_taken_for_one():
    pivot = LONG.pivot_table(index="x", columns="n", margins=True).round(6)
    pivot[[("lower", "All"), ("upper", "All")]] = [row[3:] for row in failing(7)] + [[0.5, 0.5]]
    assert verdict(pivot) == "inconclusive"


def test_what_the_user_passes_over_is_named():
    (found,) = read(LONG, ns=[5])
    assert found.table == expected(5) and "other n: 1-4,6-7" in found.table.assumptions[0]


def test_rows_past_n_and_columns_without_a_heading_are_named(tmp_path):
    rows = [[*HEADER, ""], *([*row, 17] for row in passing()[1:]), ["exact", 7, 6]]
    (table,) = tables(saved(tmp_path, "csv", rows))
    assert "row 9" in table.assumptions[0] and "column 6" in table.assumptions[1]
