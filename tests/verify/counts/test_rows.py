"""`intervals` prints a row for each row that it reads, so that the two can be put side by side."""

import csv

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from verify.auditing.reading.opening import Capacity
from verify.counts import layouts, rows

COUNTS = st.tuples(st.none() | st.integers(0, 3), st.none() | st.integers(3, 5))
LABELS = st.sampled_from(
    ["", "A", "#3", "# a b c", "Total", "x", "n", "New York City", "a,b;c", 'a "b"', "a\nb", "---"]
)


@given(
    st.lists(st.tuples(LABELS, COUNTS), min_size=1, max_size=6),
    st.permutations(["site", "x", "n"]),
    st.sampled_from(",;\t"),
    st.sampled_from(["", "NA"]),
    st.booleans(),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_no_row_of_a_data_frame_is_lost_or_moved(intervals, data, order, delimiter, mark, has_index, quoting):
    frame = pd.DataFrame([(label, *counts) for label, counts in data], columns=["site", "x", "n"])[order]
    result = intervals(frame.to_csv(sep=delimiter, na_rep=mark, index=has_index, quoting=quoting))
    assert result.counts == " ".join(f"{x}/{n}".replace("None", "") for _, (x, n) in data)


@pytest.mark.parametrize(
    ("contents", "counts", "note"),
    [
        ("x,n\n5,20\n\n7,40\n\n", "5/20 7/40", "Skipped the empty row 3,"),
        ("x,n\n5,20\n# the second wave\n7,40\n", "5/20 7/40", "Left out row 3,"),
        ("x,n\n5,20\n,\nSource: a survey,\n", "5/20", "Left out row 4,"),
        ("site,x,n\nA,5,20\nNorth\nB,7,40\nSource: a survey\n", "5/20 / 7/40", "Left out row 5,"),
        ('"x","n"\n"b",5,20\n"a",NA,NA\n', "5/20 /", "to be row names"),
        ("   x  n\n1  5 20\n2 NA 40\n", "5/20 /40", "to be row names"),
        ("x,n\n5,20,\n7,40,\n", "5/20 7/40", ""),
        ("site,x,n\nA,5,20\nTotal,5,20\n", "5/20 5/20", "Kept row 3, which may be a total."),
        ("site,x,n,note\nA,5,20,ok\nB,,\n", "5/20 /", "missing in row 3,"),
        ("x,n\n", "", "No row follows the headings."),
        ({"data": [["x", "n"], [5, 20], [], ["-", "-"], [7, 40], [], ["Source: a survey"]]}, "5/20 / / 7/40", "row 7,"),
    ],
)
def test_only_what_is_no_row_is_left_out_and_it_is_named(intervals, contents, counts, note):
    result = intervals(contents)
    assert result.counts == counts and note in result.err


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ('site,x,n\n"A,5,20\nB,7,40\n', "row 2: a quotation mark is not closed"),
        ('site,x,n\n"A,5,20\n"B",7,40\n', "row 2: a quotation mark is not closed"),
        ('site,x,n\n"A,5,20\nB",7,40\n', "row 2: a quotation mark is not closed"),
        ('x,n,site\n1,2,A\n5,20,"B\n' + "7,40,C\n" * 30_000, "row 3: a quotation mark is not closed"),
        ('x,n,"site\n5,20,A\n7,40,B\n', "row 1: a quotation mark is not closed"),
        ('x,n,"site\n5,20,"A"\n7,40,B\n', "row 1: a quotation mark is not closed"),
        ('x,n,"site\n5,20,A"\n7,40,B\n', "row 1: a quotation mark is not closed"),
        ("x,n\n5,1,200\n7,1,400\n", "row 2: there are more cells than headings"),
        ("site,x,n\nA,5,20\nB,1,7,40\n", "row 3: there are more cells than headings"),
        ("age x n site\n1 5 20 A\n7 40 3\n", "row 3: there are fewer cells than headings"),
        ('"x","n","z"\n"1",5,20,\n"2",7,40,\n', "each row has one more cell than there are headings"),
    ],
    ids=lambda value: value[:30],
)
def test_what_would_lose_or_shift_cells_is_refused(intervals, contents, cause):
    result = intervals(contents)
    assert (result.status, result.out) == (2, "") and cause in result.err


@pytest.mark.parametrize("cells", ["#REF!;#REF!", "###;", "1 200;3 400", "1 200 000;", "< 5;< 10", "not done;"])
@pytest.mark.parametrize("form", ["x;n\n1;2\n{}\n", "x;n\n1;2\n{}\n1;2\n", "id;x;n\n#1;1;2\n#2;{}\n"])
def test_a_row_with_unreadable_counts_is_no_comment_or_footnote(intervals, form, cells):
    result = intervals(form.format(cells))
    assert (result.status, result.out) == (2, "") and "row 3: x " in result.err


def test_a_file_of_too_many_rows_is_refused(intervals):
    result = intervals("x,n\n" + "1,2\n" * 600_000)
    assert (result.status, result.out) == (2, "") and "has over 500,000 rows or 100 MB; give it in parts" in result.err


@pytest.mark.parametrize("count", [3, 4, 9])
def test_the_limit_on_rows_is_exact_in_text_and_in_workbooks(intervals, monkeypatch, count):
    monkeypatch.setattr(rows, "MAX_ROWS", 3)
    monkeypatch.setattr(layouts, "CAPACITY", Capacity(6, 10**6, "has over 3 rows"))
    for contents in ("Title\nx,n\n" + "1,2\n" * count, {"data": [["Title"], ["x", "n"], *[[1, 2]] * count]}):
        result = intervals(contents)
        assert (result.status, "has over" in result.err) == ((0, False) if count == 3 else (2, True))
