import shlex
import subprocess
import sys

import pytest

from tests.support import COMMAND, cli


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--n 0", "from 1 to 20,000"),
        ("--n 20001", "from 1 to 20,000"),
        ("--n 1-99999999999999", "from 1 to 20,000"),
        ("--n 2.5", "whole number"),
        ("--n -3", "positive"),
        ("--n 5,,6", "look like"),
        ("--n 20-10", "write 10-20"),
        ("--n nan", "look like"),
        ("--alpha 0.2:0.1", "write 0.1:0.2"),
        ("--alpha 0", "between 0 and 0.5"),
        ("--alpha 0.1:0.5", "between 0 and 0.5"),
        ("--alpha 0.95", "one-tail"),
        ("--alpha 1e-13", "at least 1e-12"),
        ("--alpha 1e-999999999", "out of range"),
        ("--alpha 0." + "1" * 40, "round it"),
        ("--alpha nan", "finite"),
        ("--alpha 0.1:inf", "finite"),
        ("--alpha 0.1:", "look like"),
        ("prop6", "choose from prop1"),
        ("--engine fast", "auto or arb"),
        ("--bits 10", "from 53 to 4,096"),
        ("--bits 100000", "from 53 to 4,096"),
        ("--jobs 0", "--jobs"),
        ("--n 1-20000", "most allowed"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(command, tmp_path, args, cause):
    result = command("run", *args.split())
    assert (result.status, result.out) == (2, "") and cause in result.err
    assert len(result.err.splitlines()) == 1 and not list(tmp_path.iterdir())


@pytest.mark.parametrize("out", ["file", "file/below"])
def test_an_unwritable_folder_is_bad_input(command, tmp_path, out):
    (tmp_path / "file").write_text("mine")
    result = command("run", "--n", "2", "--out", out)
    assert result.status == 2 and "cannot write" in result.err and (tmp_path / "file").read_text() == "mine"


@pytest.mark.parametrize("path", [".", "absent"])
def test_summary_of_something_that_is_not_a_run_is_bad_input(command, path):
    result = command("summary", path)
    assert result.status == 2 and "`run` wrote" in result.err


def test_json_counts_the_starting_grid_for_the_n_asked_for(command):
    result = command("run", "prop2", "--n", "20", "--json")
    assert result.status == 0 and list(result.json["claims"]) == ["prop2"] and list(result.json["support"]) == ["prop1"]
    claim = result.json["claims"]["prop2"]
    assert (claim["verdict"], claim["counterexample"]) == ("proved", None)
    assert [claim["checks"]["a21"][status] for status in ("pass", "fail", "undecided")] == [439, 1, 0]


def test_the_summary_fits_a_screen_and_says_that_the_proposition_stands(command, small_run):
    result = command("summary", small_run[0])
    lines = result.out.splitlines()
    assert result.status == 0 and len(lines) <= 35 and max(map(len, lines)) <= 100
    assert "printed computation fails" in result.out and "the proposition stands" in " ".join(result.out.split())


def test_help_imports_nothing_heavy():
    code = "import sys, verify.cli.app; print({'numpy', 'numba', 'pandas', 'flint', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_headline_says_when_a_claim_was_only_sampled(command, folder):
    headline = "proved, except prop5 (only spot-checked)"
    assert command("summary", folder).out.startswith(f"Verdict: {headline}\n")
    assert headline in command("report", folder).out and f"{headline}</title>" in (folder / "report.html").read_text()
    assert command("summary", folder, "--json").json["verdict"] == "proved"
    assert command("run", "prop1", "--n", 1, "--alpha", "0.1").out.startswith("Verdict: proved\n")


def test_each_check_stands_below_its_claim_with_only_real_halvings_counted(command, small_run):
    folder, summary = small_run
    table = [line.split() for line in command("summary", folder).out.splitlines()[3:]]
    expected = [name for claim, found in summary["claims"].items() for name in (claim, *found["checks"])]
    assert [row[0] for row in table[: len(expected)]] == expected
    rows, a21 = {row[0]: row[1:5] for row in table if row}, summary["claims"]["prop2"]["checks"]["a21"]
    assert rows["a21"] == [str(k) for k in (a21["pass"] + a21["fail"], a21["fail"], a21["refined"]["pass"], 0)]
    assert a21["fail"] > 0 and rows["lemma-a1"][1:] == ["0", "-", "0"]


@pytest.mark.parametrize(("alpha", "status"), [("0.05", 0), ("0.2", 1)])
def test_the_summary_ends_with_commands_that_work(command, alpha, status):
    lines = command("run", "prop4", "--n", 10, "--alpha", alpha, "--out", "my run").out.splitlines()
    steps = [shlex.split(line.partition(":")[2])[1:] for line in lines[-3:]]
    assert [words[0] for words in steps] == ["report", "explain", "recheck"]
    assert [command(*words).status for words in steps] == [status, status, 0]


def test_those_commands_name_the_program_as_it_was_started(small_run):
    assert f"{shlex.join(COMMAND)} recheck" in cli("summary", small_run[0]).stdout
