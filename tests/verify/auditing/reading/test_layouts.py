"""Stacked headings, combined cells, percentages and stated levels, and the advice on what cannot be read."""

import re
import zipfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from statsmodels.stats.proportion import proportion_confint

from tests.support import ROOT
from tests.verify.auditing.reading.advice import advice
from verify.api import audit
from verify.auditing.reading.tables import read_tables
from verify.auditing.table import Table

X = np.arange(11)


def frame(method="beta", alpha=0.05):
    lower, upper = np.round(proportion_confint(X, 10, alpha, method), 4)
    return pd.DataFrame({"lower": lower, "upper": upper}).rename_axis("x")


def table(method="beta"):
    return Table(*([Decimal(str(value)) for value in frame(method)[side]] for side in ("lower", "upper")))


def tables(source, **options):
    return {each.method: each.table for each in read_tables(source, [Fraction(1, 40)], **options)}


def typed(path, header, row):
    lines = [row.format(x=x, l=a, u=b, L=100 * a, U=100 * b, P=10 * x) for x, a, b in frame().itertuples()]
    path.write_text("\n".join([header, *lines]), encoding="utf-8")
    return path


BOTH = {"exact": table(), "wilson": table("wilson")}
WIDE = pd.concat({"exact": frame(), "wilson": frame("wilson")}, axis=1)
TYPED = [
    ("n,x,95% CI,\n,,Lower,Upper", "10,{x},{l},{u}"),
    ("x,Limits\n,Lower,Upper", "{x},{l},{u}"),
    ("x,95% CI,", "{x},{l},{u}"),
    ("N\tEvent\t95% CI for p", "10\t{x}\t({l}, {u})"),
    ("x,Exact", "{x},({l}, {u})"),
    ("x interval", "{x} ({l}, {u})"),
    ("x,CI", "{x},{l}-{u}"),
    ("Interval", "{l} to {u}"),
    ("n/N,Estimate (95% CI)", "{x}/10,{P:.1f} ({L:.2f}–{U:.2f})"),
    ("x (%),95% CI (%)", "{x} ({P}),{L:.2f}-{U:.2f}"),
    ("x,Lower (%),Upper (%)", "{x},{L:.2f},{U:.2f}"),
    ("x,Lower (%),Upper (%)", "{x},{L:.2f}%,{U:.2f}%"),
    ("x,Lower (%),Upper (%)", "{x},{l},{u}"),
    ("x,lower,upper\n,%,%", "{x},{L:.2f},{U:.2f}"),
    ("%,lower_pct,upper_pct", "{P},{L:.2f},{U:.2f}"),
    ("Limits in percent\nx,lower,upper", "{x},{L:.2f},{U:.2f}"),
    ("x,ages,lower,upper", "{x},18-65,{l},{u}"),
]


@pytest.mark.parametrize(("header", "row"), TYPED)
def test_every_layout_gives_the_same_table(tmp_path, header, row):
    assert tables(typed(tmp_path / "t", header, row)) == {None: table()}


@pytest.mark.parametrize("path", sorted((ROOT / "tests/data/limits").glob("exact*")), ids=lambda path: path.name)
def test_combined_cells_as_r_writes_them(path):
    assert tables(path) == {None: table()} and not tables(path)[None].n_inferred


SHAPES = {
    "methods above": WIDE,
    "methods below": WIDE.swaplevel(axis=1).sort_index(axis=1),
    "named levels": WIDE.rename_axis(columns=["method", "limit"]),
    "x as a column": WIDE.reset_index(),
    "no x": WIDE.rename_axis(index=None),
    "methods within x": WIDE.rename_axis(columns=["method", None]).stack(0, future_stack=True),
    "tuples": pd.DataFrame({name: list(zip(*WIDE[name].to_numpy().T, strict=True)) for name in BOTH}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_several_methods_as_pandas_writes_them(tmp_path, shape):
    SHAPES[shape].to_csv(tmp_path / "t.csv")
    SHAPES[shape].to_excel(tmp_path / "t.xlsx")
    assert tables(tmp_path / "t.csv") == tables(tmp_path / "t.xlsx") == tables(SHAPES[shape]) == BOTH


def test_one_of_several_methods_can_be_chosen():
    assert tables(WIDE, columns="upper=wilson upper") == {None: BOTH["wilson"]}
    assert tables(SHAPES["tuples"], columns="upper=wilson") == {None: BOTH["wilson"]}


def test_a_one_sided_method_borrows_no_lower_limit():
    assert tables(WIDE.drop(columns=("exact", "lower"))) == BOTH | {"exact": Table(None, table().upper)}


def test_a_title_with_commas_does_not_name_the_index(tmp_path):
    (tmp_path / "t").write_text("Table 1, exact limits\n" + frame().rename_axis(None)[::-1].to_csv())
    assert tables(tmp_path / "t") == {None: table()}


def test_merged_headings_in_the_layout_of_spss(tmp_path):
    book = Workbook()
    book.active.append(["One-Sample Proportions Confidence Intervals"])
    book.active.append([None, "Interval Type", "Observed", None, None, "95% Confidence Interval"])
    book.active.append([None, None, "Successes", "Trials", "Proportion", "Lower", "Upper"])
    for x in range(11):
        for name in BOTH:
            book.active.append([f"v{x} = 1" * (name == "exact"), name, x, 10, x / 10, *WIDE[name].loc[x]])
    for cells in ("A1:G1", "B2:B3", "C2:E2", "F2:G2"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "t.xlsx")
    assert tables(tmp_path / "t.xlsx") == BOTH


@pytest.mark.parametrize(
    ("header", "extra", "alpha"),
    [
        ("Table 2. 99% exact confidence limits\nx,lower,upper", "", "0.005"),
        ("Confidence level: 0.9\nx,lower,upper", "", "0.05"),
        ("# One-sided 95% limits\nx,lower,upper", "", "0.05"),
        (",99% CI,\nx,lower,upper", "", "0.005"),
        ("x,lower,upper,Level", ",99%", "0.005"),
        ("x,lower,upper,conf.level", ",0.85", "0.075"),
        ("x,lower,upper,Level", ",1", None),
        ("x,lower,upper,Level", ",60", None),
        ("x,lower,upper,Level", ",9{x}", None),
        ("Response in 80% of sites\nx,lower,upper", "", None),
        ("x,Lower 2.5%,Upper 97.5%", "", None),
    ],
)
def test_a_stated_level_is_noticed(tmp_path, header, extra, alpha):
    def said(alpha):
        return advice(" ".join(audit(alpha, file=tmp_path / "t")["assumptions"]))

    typed(tmp_path / "t", header, "{x},{l},{u}" + extra)
    assert said("0.025") == ([["--alpha", alpha]] if alpha else []) and not said(alpha or "0.025")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("cured,ill,lower,upper", "{x}/10,{x}/10,{l},{u}"),
        ("x,l_x,upper", "{x},{l},{u}"),
        ("x,lower,u_x", "{x},{l},{u}"),
        ("x,k,successes,lower,upper", "{x},{x},{x},{l},{u}"),
    ],
)
def test_each_choice_that_is_offered_gives_a_verdict(command, tmp_path, header, row):
    refused = command("audit", typed(tmp_path / "t", header, row), "--alpha", "0.025")
    assert refused.status == 2
    assert {command("audit", "t", "--alpha", "0.025", *option).status for option in advice(refused.err)} == {0}


@pytest.mark.parametrize(
    ("before", "said", "after"),
    [
        (("x,lower,upper", "{x},{L:.2f},{U:.2f}"), "(%) in", ("x,lower (%),upper (%)", "{x},{L:.2f},{U:.2f}")),
        (("x,95% CI", "{x},{L:.2f}-{U:.2f}"), "(%) in", ("x,95% CI (%)", "{x},{L:.2f}-{U:.2f}")),
        (("x;CI\n0;(0,0,3)", "{x};({l}, {u})"), "(0.1; 0.4)", ("x,CI", "{x},({l}; {u})")),
        (("x,CI\n0,0-0.3 or so", "{x},{l}-{u}"), "row 2: cannot tell", ("x,CI", "{x},({l}; {u})")),
        (("x/n,CI", "{x}-Oct,{l}-{u}"), "whole number", ("x/n,CI", "{x},{l}-{u}")),
    ],
)
def test_the_advice_on_cells_works(command, tmp_path, before, said, after):
    refused = command("audit", typed(tmp_path / "t", *before), "--alpha", "0.025")
    assert refused.status == 2 and said in refused.err
    assert command("audit", typed(tmp_path / "t", *after), "--alpha", "0.025").status == 0


@pytest.mark.parametrize("orient", ["records", "columns"])
def test_json_is_named_and_the_advice_works(command, tmp_path, orient):
    frame().reset_index().to_json(tmp_path / "t", orient=orient)
    refused = command("audit", "t", "--alpha", "0.025")
    assert refused.status == 2 and "is JSON" in refused.err
    pd.read_json(tmp_path / "t").to_csv(tmp_path / "t.csv")
    assert command("audit", "t.csv", "--alpha", "0.025").status == 0


@pytest.mark.parametrize(
    ("kind", "write", "as_advised"),
    [
        ("HTML", pd.DataFrame.to_html, lambda text: re.sub(r"<.*?>", "", re.sub(r"</t[dh]>\s*(?=<t)", "\t", text))),
        ("LaTeX", pd.DataFrame.to_latex, lambda text: re.sub(r"\\.*", "", text.replace("&", ","))),
    ],
)
def test_markup_is_named_and_the_advice_works(command, tmp_path, kind, write, as_advised):
    (tmp_path / "t").write_text(text := write(frame().reset_index(), index=False))
    refused = command("audit", "t", "--alpha", "0.025")
    assert refused.status == 2 and f"is {kind}; save the table as CSV" in refused.err
    (tmp_path / "t").write_text(as_advised(text))
    assert tables(tmp_path / "t") == {None: table()}


@pytest.mark.parametrize("stored", ["", "0"])
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_formulas_without_values_are_named_and_read_once_saved(command, tmp_path, side, stored):
    def save(value):
        with zipfile.ZipFile(tmp_path / "new.xlsx") as new, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as saved:
            for name in new.namelist():
                saved.writestr(
                    name, re.sub(r"<f>(.*?)</f><v ?(/>|></v>)", rf"<f>\1</f><v>{value}</v>", new.read(name).decode())
                )

    frame().assign(**{side: "=" + frame()[side].astype(str)}).to_excel(tmp_path / "new.xlsx", engine="openpyxl")
    save(stored)
    refused = command("audit", "t.xlsx", "--alpha", "0.025")
    assert refused.status == 2 and "row 2: the workbook's formulas have no stored values" in refused.err
    save(r"\1")
    assert tables(tmp_path / "t.xlsx") == {None: table()}


def test_formulas_in_other_columns_do_not_matter(tmp_path):
    frame().assign(width="=C2-B2").to_excel(tmp_path / "t.xlsx")
    assert tables(tmp_path / "t.xlsx") == {None: table()}
