from decimal import Decimal
from fractions import Fraction

import pytest
from openpyxl import Workbook

from verify.auditing.reading.tables import read_tables
from verify.auditing.table import Table
from verify.errors import InputError


def read_table(path):
    (found,) = read_tables(path, [Fraction(1, 40)])
    return found.table


CLEAN = "x,lower,upper\n0,0,0.7396\n1,0.0252,0.9748\n2,0.2604,1\n"
EXPECTED = Table(*([Decimal(v) for v in side.split()] for side in ("0 0.0252 0.2604", "0.7396 0.9748 1")))

SAVED_AS = {
    "clean": CLEAN.encode(),
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "a title in a code page": ("Intervalles à 95 %\n" + CLEAN).encode("cp1252"),
    "a title that names the columns": ("x, upper, and so on\n\n" + CLEAN).encode(),
    "old Mac line ends": CLEAN.replace("\n", "\r").encode(),
    "Excel in German": ("sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", ";;\r\n")).encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "quoted decimal commas": b'x,lower,upper\n0,0,"0,7396"\n1,"0,0252","0,9748"\n2,"0,2604",1\n',
    "write.csv": b'"","x","lower","upper"\n"1",0,0,0.7396\n"2",1,0.0252,0.9748\n"3",2,0.2604,1\n',
    "write.table": b'"x" "lower" "upper"\n"1" 0 0 0.7396\n"2" 1 2.52e-02 0.9748\n"3" 2 0.2604 1\n',
    "binom.confint": b"method,x,n,lower,upper\nolc,0,2,-1e-17,.7396\nolc,1,2,.0252,.9748\nolc,2,2,.2604,1\n",
    "read.csv then write.csv": b"X,x,lo,Upper 95%\n1,0,0,0.7396\n2,1,0.0252,0.9748\n3,2,0.2604,1\n",
    "an unnamed last column": b"x,lower,upper,\n0,0,0.7396,a\n1,0.0252,0.9748,b\n2,0.2604,1,c\n",
    "a footnote": (CLEAN + "Note: exact limits\n").encode(),
    "savetxt with commas in its header only": ("# " + CLEAN.replace(",", " ").replace(" ", ",", 2)).encode(),
    "Stata's list": b"   +----+\n   | x lower upper |\n   |----|\n"
    b"1. | 0 0 .7396 |\n2. | 1 .0252 .9748 |\n3. | 2 .2604 1 |\n   +----+",
    "blank row names": b'"x" "lower" "upper"\n"" 0 0 0.7396\n"" 1 0.0252 0.9748\n"" 2 0.2604 1\n',
    "Markdown": ("```\n" + CLEAN.replace(",", " | ").replace("upper\n", "upper\n---|---|---:\n") + "```").encode(),
    "typed": b"# mine\n Upper limit , X , LOWER\n\n100%, 2.0, 26.04 %\n,,\n.7396, 0, 0\n0.9748, 1, 0.0252\n# end",
}


@pytest.mark.parametrize("style", SAVED_AS)
def test_every_way_of_saving_gives_the_same_table(tmp_path, style):
    (tmp_path / "t").write_bytes(SAVED_AS[style])
    assert read_table(tmp_path / "t") == EXPECTED


def test_a_workbook_is_searched_for_its_one_table(tmp_path):
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (
        ["Limits"],
        [],
        [None, "X", "Lower", "Upper"],
        [None, 0, 0, 0.7396],
        [None, 2, "0,2604", 1],
        [None, 1.0, 0.0252, 0.9748],
    ):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read_table(tmp_path / "t.xlsx") == EXPECTED
    book.copy_worksheet(sheet)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="2 sheets"):
        read_table(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no row has the headings"),
        ("x,limit\n0,1\n", "no row has the headings"),
        ("x,upper\n", "row 1: nothing follows"),
        ("x,upper,Upper\n0,1,1\n", "row 1: two columns"),
        ("\n\n" + CLEAN.replace("0.9748", "NA"), "row 5: upper is 'NA'"),
        (CLEAN.replace("0.9748", "nan"), "row 3: upper is 'nan'"),
        (CLEAN.replace("0.0252", ""), "row 3: lower is empty"),
        (CLEAN.replace("0.9748", "97.48"), "row 3: upper is 97.48"),
        (CLEAN.replace("0.9748", "0,9748"), "row 3: there are more cells"),
        (CLEAN.replace("\n1,", "\n1.5,"), "row 3: x is 1.5"),
        (CLEAN.replace("\n1,", "\n0,"), "row 3: x = 0 is also in row 2"),
        (CLEAN.replace("\n2,", "\n4,"), "no row for x = 2-3"),
        (CLEAN.replace("lower,upper", "upper,lower"), "row 2: lower .* is above upper"),
        (CLEAN.replace("2,0.2604,1\n", ""), "row 3: the largest x, 1, has upper 0.9748"),
        (CLEAN + "Other,1,2\n", "row 5: x is 'Other'"),
        ("x,upper\n0,0,74\n1,0,97\n2,1,00\n", "row 2: there are more cells"),
        (CLEAN.replace("lower", "l_x"), "row 1: is 'l_x' the lower limit"),
        (CLEAN.replace("0.9748", "0.9⁵"), "row 3: upper is '0.9⁵'"),
        ("x  Point estimate  Upper  Other\n0 0 0.90 0.995\n1 1 1 1\n", "commas or tabs"),
        ("x,n,upper\n0,1,0.95\n1,2,1\n", "no row for x = 1"),
        ("x,upper\n0,1\n", "at least 1"),
        ("PK\x03\x04 and no more", "not a readable xlsx"),
    ],
)
def test_a_bad_file_gets_its_row_and_cause(tmp_path, text, cause):
    (tmp_path / "t").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_table(tmp_path / "t")


BODY = CLEAN.partition("\n")[2]
NO_X = "lower,upper\n0,0.7396\n0.0252,0.9748\n0.2604,1\n"
TWICE = "x,lower,upper,kind\n" + BODY.replace("\n", ",a\n") + BODY.replace("\n", ",b\n")


@pytest.mark.parametrize(
    ("text", "said", "mended", "options"),
    [
        (BODY, "add them", CLEAN, ""),
        ("x,lower,upper\n", "add a row for each x", CLEAN, ""),
        (CLEAN.replace("lower", "upper"), "rename one", CLEAN, ""),
        (CLEAN.replace(".", ","), "semicolons", CLEAN.replace(",", ";").replace(".", ","), ""),
        (CLEAN.replace("0.9748", "<1"), "plain number", CLEAN, ""),
        (CLEAN + "Other,1,2\n", "delete the row", CLEAN, ""),
        (CLEAN.replace("1,0.0252,0.9748\n", ""), "give one for each x", CLEAN, ""),
        (NO_X.replace("\n0,", "\n0.001,"), "or a column x", CLEAN.replace(",0,", ",0.001,"), ""),
        (TWICE, "--columns method=NAME", TWICE, "--columns method=kind"),
        ("upper\n0.9748\n0.7396\n1\n", "add columns x", "x,upper\n1,0.9748\n0,0.7396\n2,1\n", ""),
        ("x,n,upper\n0/1,2,0.95\n1/1,2,1\n", "correct one", "x,n,upper\n0/1,1,0.95\n1/1,1,1\n", ""),
    ],
)
def test_a_file_mended_as_advised_gets_a_verdict(command, tmp_path, text, said, mended, options):
    (tmp_path / "t").write_text(text)
    refused = command("audit", "t", "--alpha", "0.025")
    assert refused.status == 2 and said in refused.err
    (tmp_path / "t").write_text(mended)
    assert command("audit", "t", "--alpha", "0.025", *options.split()).out.startswith("Verdict")


def test_a_swap_is_suggested_only_where_every_row_with_any_width_is_reversed(tmp_path):
    (tmp_path / "t").write_text("x,lower,upper\n0,0,0\n1,0.9,0.1\n2,1,1\n")
    with pytest.raises(InputError, match=r"row 3: .* swapped"):
        read_table(tmp_path / "t")
    (tmp_path / "t").write_text(CLEAN.replace("0.0252,0.9748", "0.9748,0.0252"))
    with pytest.raises(InputError, match=r"row 3: .* interval is empty; correct") as refusal:
        read_table(tmp_path / "t")
    assert "swapped" not in str(refusal.value)


@pytest.mark.parametrize("limit", ["0.5", "1.0", "1.5"])
def test_percentages_that_are_as_small_as_fractions_are_asked_about(tmp_path, limit):
    def lower(text):
        (tmp_path / "t").write_text(f"x,n,Lower (%)\n0,1,0\n1,1,{text}\n")
        return read_table(tmp_path / "t").lower

    with pytest.raises(InputError, match="write % after each limit"):
        lower(limit)
    share = Decimal(limit) / 100
    assert lower(f"{limit}%") == lower(share) == [0, share]


def test_lower_limits_that_a_spreadsheet_stores_as_fractions_are_read(tmp_path):
    (tmp_path / "t").write_text("x,n,Lower (%)\n0,2,0\n1,2,0.0252\n2,2,0.2604\n")
    assert read_table(tmp_path / "t") == Table(EXPECTED.lower, None)


def test_x_across_the_columns_is_named_and_the_advice_works(tmp_path):
    rows = [
        ["n", "x = 0", "x = 1", "x = 2"],
        ["1", "0-0.975", "0.025-1", ""],
        ["2", "0-0.7396", "0.0252-0.9748", "0.2604-1"],
    ]
    (tmp_path / "t").write_text("\n".join(map(",".join, rows)))
    with pytest.raises(InputError, match="transpose"):
        read_table(tmp_path / "t")
    (tmp_path / "t").write_text(
        "x,n = 1,n = 2\n" + "\n".join(f"{x},{rows[1][x + 1]},{rows[2][x + 1]}" for x in range(3))
    )
    assert read_tables(tmp_path / "t", [Fraction(1, 40)])[1].table == EXPECTED
