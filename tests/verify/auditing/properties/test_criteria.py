"""What is required decides the verdict, and the text says what that was."""

import pandas as pd
import pytest

from tests.verify.auditing.properties.functions import exact
from verify.api import InputError, audit, intervals

ALONE = ["locally-correct", "coverage", "equivariant", "monotone-x"]


@pytest.mark.parametrize(
    ("alpha", "n", "more"),
    [
        (0.025, 5, []),
        ([0.025], [5], []),
        (0.025, "5,9", ["monotone-n"]),
        ([0.05, 0.025], 5, ["nested"]),
        ([0.05, 0.025], "4-5", ["monotone-n", "nested"]),
    ],
)
def test_each_property_that_the_request_can_show_is_reported(alpha, n, more):
    assert list(audit(alpha, "exact", n)["properties"]) == ALONE + more


@pytest.mark.parametrize("n", ["7", "6-7"])
@pytest.mark.parametrize(
    ("options", "status", "required", "others"),
    [
        ("", 0, "locally-correct", "coverage"),
        ("--require coverage", 1, "coverage", None),
        ("--require Monotone_X,equivariant", 0, "equivariant, monotone-x", "coverage"),
        ("--require coverage --require equivariant", 1, "coverage, equivariant", None),
        ("--require coverage --slack 0.2", 0, "coverage; with a slack of 0.2", None),
        ("--slack 0.000000001", 0, "locally-correct; with a slack of 1e-9", "coverage"),
    ],
)
def test_the_first_lines_and_the_status(command, n, options, status, required, others):
    result = command("audit", "--method", "olc", "--n", n, "--alpha", 0.025, *options.split())
    first, second, *_ = result.out.splitlines()
    assert result.status == status and first.endswith(f"(required: {required})")
    assert (second == f"Refuted, but not required: {others}.") if others else "not required" not in result.out


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--n 1-5 --require nested", "at another level"),
        ("--n 5 --require coverage,monotone-n", "at another n"),
        ("--n 5 --require covers", "unknown property 'covers'"),
        ("--n 5 --require coverage,", "unknown property ''"),
        ("--n 5 --slack -1e-9", "from 0 to below 1"),
        ("--n 5 --slack nan", "finite decimal"),
    ],
)
def test_bad_input(command, args, cause):
    result = command("audit", "--method", "exact", "--alpha", 0.025, *args.split())
    assert (result.status, result.out) == (2, "") and cause in result.err


@pytest.mark.parametrize("require", [[], "", None])
def test_something_must_be_required(require):
    with pytest.raises(InputError, match="require one or more"):
        audit(0.025, "wald", 5, require=require)


def test_one_sided_limits_cannot_show_equivariance_unless_they_are_the_whole_line():
    def upper_only(x, n, level):
        return 0, exact(x, n, level)[1]

    assert "equivariant" not in audit(0.025, upper_only, 5)["properties"]
    with pytest.raises(InputError, match="needs both limits"):
        audit(0.025, upper_only, 5, require="equivariant")
    assert audit(0.025, lambda x, n, level: (0, 1), 1, require="equivariant")["verdict"] == "proved"


def test_cases_that_a_file_lacks_are_named(command, tmp_path):
    tables = [intervals(range(n + 1), n, "exact", level).assign(level=level) for n, level in ((6, 0.95), (4, 0.99))]
    pd.concat(tables).to_csv(tmp_path / "t.csv", index=False)
    asked = "audit", "t.csv", "--n", "4,6", "--alpha", "0.025,0.005"
    assert [(each["alpha"], each["n"]) for each in command(*asked, "--json").json["absent"]] == [
        ("0.025", 4),
        ("0.005", 6),
    ]
    first, *rest = command(*asked).out.splitlines()
    assert "lacks 2 of the cases" in first and "Not in the file, so not judged: α = 0.025 and n = 4." in rest
    assert command("audit", "t.csv", "--alpha", "0.025,0.005", "--json").json["absent"] == []
    assert audit([0.025, 0.05], file=tables[0])["absent"] == [{"method": None, "alpha": "0.05", "n": None}]
    assert command(*asked, "--require", "nested").status == 2
