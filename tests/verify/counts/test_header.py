"""Which columns `intervals` reads, and when it asks."""

import io
import re
import shlex

import pandas as pd
import pytest


@pytest.mark.parametrize(
    "contents",
    [
        "n\tx\n20\t5\n40\t7\n",
        "Successes;Trials\r\n5;20\r\n7;40\r\n".encode("utf-16"),
        "région,x,n\né,5,20\nè,7,40\n".encode("cp1252"),
        "\ufeffx, n\n5, 20\n7, 40",
        "sep=;\nx;n\n5;20\n7;40\n",
        "Events and trials in 2020,\n,\nevents,total\n5,20\n7,40\n",
        "Successes, trials\nx,n\n5,20\n7,40\n",
        "# x n\n5.0e+00 2.0e+01\n7.0e+00 4.0e+01\n",
        "```\n| x | n |\n|---|--:|\n| 5 | 20 |\n| 7 | 40 |\n```\n",
        '"","X","x","n"\n"1",1,5,20\n"2",2,7,40\n',
        "successes,failures\n5,15\n7,33\n",
        "site,x/n\nA,5/20\nB,7 of 40\n",
        "x,n,failures\n5,20,15\n7,40,33\n",
        "name,x,n\nx,5,20\nn,7,40\n",
        {"notes": [["x", "successes"], ["n", "trials"]], "data": [["Trial"], [], ["x", "n"], [5, 20], [7.0, "40"]]},
    ],
)
def test_the_counts_are_found_in(intervals, contents):
    assert intervals(contents).counts == "5/20 7/40"


@pytest.mark.parametrize(
    ("contents", "cause", "answers"),
    [
        ("x,events,n\n1,5,20\n", "2 columns could be the successes", ["1/20", "5/20"]),
        ("x,n,N\n5,20,100\n", "2 columns could be the trials", ["5/20", "5/100"]),
        ("failures,n\n5,20\n", "no column is headed x", ["5/20", "15/20"]),
    ],
)
def test_it_asks_and_each_answer_that_it_offers_works(intervals, contents, cause, answers):
    asked = intervals(contents)
    assert (asked.status, asked.out) == (2, "") and cause in asked.err
    offers = re.findall(r"--columns \w+=\w+", asked.err)
    assert [intervals(contents, *shlex.split(offer)).counts for offer in offers] == answers


@pytest.mark.parametrize(
    ("contents", "options", "cause"),
    [
        ("cured,treated\n5,20\n", "", "The columns are 'cured', 'treated'; choose with --columns x=NAME,n=NAME"),
        ('"","0","1"\n"4",3,8\n', "", "The columns are '0', '1'; choose with"),
        ("X,dead,n\n1,3,10\n2,5,10\n", "", "'X' may only number the rows"),
        ("k,r,n\n1,3,10\n2,5,10\n", "", "choose among 'r' with --columns x=NAME"),
        ("Success (%),n\n25,200\n", "", "no column is headed x"),
        ("n,N\n5,20\n", "", "no column is headed x"),
        ("x,size\n5,20\n", "", "no column is headed n"),
        ("x,n,x,n\n5,20,7,40\n", "", "rename all but one"),
        ("5,20\n7,40\n", "", "head the successes x and the trials n"),
        ("", "", "no row has the headings x and n"),
        ("a,b\n1,2\nx,n\n5,20\n", "", "row 2: there are counts above the headings"),
        ("x,n\n5,20\n", "--columns x=cured", "no column is headed 'cured'"),
        ("x,n\n5,20\n", "--columns lower=x", "--columns looks like x=NAME,n=NAME"),
        ("x,n,f\n5,20,15\n", "--columns x=x,n=n,failures=f", "leave one out"),
        ('[{"x": 5, "n": 20}]', "", "is JSON"),
        ({"a": [["x", "n"], [5, 20]], "b": [["x", "n"], [7, 40]]}, "", "2 sheets hold counts ('a', 'b')"),
        ({"a": [["x", "n"], [5, "=A2*4"]]}, "", "row 2: the workbook's formulas have no stored values"),
    ],
)
def test_what_cannot_be_read_is_refused_with_a_fix(intervals, contents, options, cause):
    result = intervals(contents, *options.split())
    assert (result.status, result.out) == (2, "") and cause in result.err


def test_chosen_columns_are_read_in_place_of_the_usual_ones(intervals):
    result = intervals("x,n,cured,2020\n1,2,5,20\n", "--columns", "x=cured,n=2020")
    assert result.counts == "5/20" and "Took 'cured' to be x and '2020' to be n." in result.err


@pytest.mark.parametrize("writer", ["to_csv", "to_excel"])
@pytest.mark.parametrize(("keys", "is_index"), [("site", True), ("site", False), (["site", "arm"], True)])
def test_pandas_names_for_its_index_are_no_row(intervals, writer, keys, is_index):
    people = pd.DataFrame({"site": list("AAB"), "arm": "new", "cured": [1, 0, 1]})
    getattr(people.groupby(keys, as_index=is_index).agg({"cured": ["sum", "count"]}), writer)(file := io.BytesIO())
    assert intervals(file.getvalue(), "--columns", "x=sum,n=count").counts == "1/2 1/1"


def test_what_is_not_read_is_named(intervals):
    result = intervals({"old": [["a", "b"], [1, 2]], "new": [["Trial"], ["x", "n", "conf.level"], [5, 20, 0.99]]})
    assert result.err.splitlines() == [
        "Read the sheet 'new' alone, and not 'old'.",
        "Left out row 1, as titles, comments or footnotes.",
        "Ignored 'conf.level': --method and --level apply to every row.",
    ]
