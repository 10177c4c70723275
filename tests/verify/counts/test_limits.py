"""What `intervals` prints, and which cells it takes for counts."""

import io
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support import cli, olc
from verify import api


def test_the_limits_are_the_exact_ones_to_ten_digits(intervals):
    result = intervals("site,n,x\nA,8,3\nB,8,0\nC,8,8\nD,8,3\n", method="olc")
    u = [f"{float(each):.10g}" for each in olc(8, Fraction("0.975"))]
    lower = [f"{float(1 - each):.10g}" for each in reversed(olc(8, Fraction("0.975")))]
    assert result.out.split() == ["x,n,lower,upper", *(f"{x},8,{lower[x]},{u[x]}" for x in (3, 0, 8, 3))]
    assert result.err == ""


@pytest.mark.parametrize(("method", "level", "side"), [("mid-p", "99%", "upper"), ("exact", "0.9", "lower")])
def test_the_options_are_those_of_the_api(intervals, method, level, side):
    printed = intervals("x,n\n5,20\n158,23612\n", "--level", level, "--side", side, method=method).table
    expected = api.intervals([5, 158], [20, 23612], method, level, side)
    assert printed.values.tolist() == [[f"{value:.10g}" for value in row] for row in expected.values]


def test_a_limit_short_of_one_does_not_print_as_one(intervals):
    (upper,) = intervals("x,n\n999999999,1000000000\n", method="exact").table.upper
    assert upper == "0.99999999997"  # 0.975^(1/n)


def test_the_json_has_the_rows_and_the_notes(intervals):
    result = intervals("x,n\n,20\n0,300\n", "--json", method="lac")
    missing, found = result.json["intervals"]
    assert missing == {"x": None, "n": 20, "lower": None, "upper": None}
    assert found == {"x": 0, "n": 300, "lower": "0", "upper": str(api.interval(0, 300, digits=10).upper).rstrip("0")}
    assert result.json["method"] == "olc" and "outside the paper's range" in result.json["note"]
    assert result.err.splitlines() == [*result.json["assumptions"], result.json["note"]]


def test_stdin_is_read_through_a_real_pipe():
    result = cli("intervals", "-", "--method", "wald", input="x;n\n0;4\n")
    assert (result.returncode, result.stdout) == (0, "x,n,lower,upper\n0,4,0,0\n")


def test_a_terminal_is_not_waited_for(command, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", terminal)
    result = command("intervals", "-")
    assert result.status == 2 and "pipe a table in" in result.err


@pytest.mark.parametrize("mark", ["", "NA", "NaN", ".", ".a", "._", "#N/A", "<NA>", "NULL", "#NULL!", "-", " "])
def test_a_missing_count_gives_empty_limits_and_a_note(intervals, mark):
    result = intervals(f"x,n\n{mark},5\n1,2\n3,{mark}\n{mark},{mark}\n")
    assert result.counts == "/5 1/2 3/ /" and list(map(bool, result.table.upper)) == [False, True, False, False]
    assert "A count is missing in rows 2, 4-5," in result.err


@pytest.mark.parametrize(
    ("row", "counts"),
    [
        ("5.0;1e+05", "5/100000"),
        ("5,0;20,00", "5/20"),
        ("7.000000000000001;100", "7/100"),
        ('\'5;="20"', "5/20"),
        ("５;２０", "5/20"),
        ("5/20;20", "5/20"),
        ("5 (25%);20", "5/20"),
        ("1;999999999999999", "1/999999999999999"),
    ],
)
def test_ways_to_write_counts(intervals, row, counts):
    assert intervals(f"x;n\n{row}\n").counts == counts


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("21;20", "x must be a whole number from 0 to 20, not 21"),
        ("0;0", "n is 0"),
        ("-1;20", "not '-1'"),
        ("2.5;20", "not '2.5'"),
        ("100%;20", "not '100%'"),
        ("Inf;20", "not 'Inf'"),
        ("1;1e400", "not '1e400'"),
        ("five;", "not 'five'"),
        ("Total;40", "not 'Total'"),
        ("#5;20", "not '#5'"),
        ("x;n", "not 'x'"),
        ("1;1,000", "no separator of thousands"),
        ("1;1.000", "no separator of thousands"),
        ("1;23 612", "no separator of thousands"),
        ("3/10;20", "is out of 10, but n is 20"),
    ],
)
def test_an_impossible_row_is_named(intervals, row, cause):
    result = intervals(f"x;n\n1;2\n{row}\n1;2\n")
    assert (result.status, result.out) == (2, "") and "counts.csv, row 3: " in result.err and cause in result.err


def test_the_other_impossible_rows_are_named_too(intervals):
    assert "See also rows 4-5." in intervals("x,n\n3,2\n1,2\n0,0\n9,1\n").err


def test_a_row_whose_interval_is_empty_is_named(intervals):
    result = intervals("x,n\n0,10\n5,10\n", "--level", "0.02", method="olc")
    assert (result.status, result.out) == (2, "") and "row 3: olc gives an empty" in result.err


def test_a_mistaken_alpha_is_converted(intervals):
    result = intervals("x,n\n1,2\n", "--alpha", "0.025")
    assert result.status == 2 and "give --level 0.95" in result.err


@pytest.mark.parametrize("words", ["intervals t.csv", "audit t.csv --alpha 0.025"])
def test_a_file_that_may_not_be_read_is_not_blamed_for_its_format(command, monkeypatch, words):
    usual = Path.open

    def refusing(path, *args, **options):
        if path.name == "t.csv":
            raise PermissionError(13, "Permission denied")
        return usual(path, *args, **options)

    monkeypatch.setattr(Path, "open", refusing)
    result = command(*words.split())
    assert result.status == 2 and "cannot read t.csv (Permission denied); check its permissions" in result.err
