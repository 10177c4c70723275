import numpy as np
import pandas as pd
import pytest

from verify.api import InputError, audit, interval, intervals
from verify.auditing import batch
from verify.process import progress


def cases(result):
    return [(each["alpha"], each["n"], each["verdict"]) for each in result["audits"]]


def test_each_audit_of_a_range_is_the_single_one(command):
    result = command("audit", "--method", "wilson", "--n", "2-4,9", "--alpha", "0.05,0.005", "--json")
    singles = [audit(alpha, "wilson", n) for alpha in ("0.05", "0.005") for n in (2, 3, 4, 9)]
    assert result.status == 1
    assert result.json["verdict"] == "refuted"
    assert result.json["audits"] == [{"method": "wilson", "error": None, **each} for each in singles]


@pytest.mark.parametrize(
    "method",
    [
        *("wilson", "wald", "exact", "poisson", "recentred"),
        lambda x, n, level: intervals(x, n).loc[0, ["lower", "upper"]],
        lambda x, n, level: (x / n - 0.3, x / n + 0.1 + 0.3 * (x % 3 == 0)),
    ],
)
def test_doubles_change_no_digit(monkeypatch, method):
    asked = [1e-8, 0.025, 0.4], method, "1-4,30"
    in_arb = audit(*asked, slack=1e-4)
    monkeypatch.setattr(batch, "WORTH_THE_COMPILER", 0)
    assert audit(*asked, slack=1e-4) == in_arb


@pytest.mark.parametrize("method", ["olc", "exact", lambda x, n, level: (x / n - 0.4, x / n + 0.4)])
def test_workers_give_the_same_audits(method):
    assert audit([0.05, 0.025], method, "1-6", jobs=2) == audit([0.05, 0.025], method, "1-6", jobs=1)


def test_one_failing_n_refutes_the_whole():
    """Mid-p's threshold is 0.160306 at n = 10, and differs with n."""
    assert cases(audit("0.160306,0.160307", "mid-p", [10])) == [("0.160306", 10, "proved"), ("0.160307", 10, "refuted")]
    assert audit("0.160306,0.160307", "mid-p", 10)["verdict"] == "refuted"
    assert audit("0.05,0.025", "mid-p", "1-10")["verdict"] == "proved"


@pytest.mark.parametrize(
    "n", ["3-5", "5, 3,4,4", range(3, 6), [3, "4-5"], np.arange(3.0, 6), pd.Series([3, 4, 5]), iter((3, 4, 5))]
)
def test_ways_to_give_n(n):
    assert [each["n"] for each in audit(0.025, "wald", n)["audits"]] == [3, 4, 5]


@pytest.mark.parametrize(("alpha", "n"), [([0.025], 5), (0.025, [5]), (0.025, "5-5"), ("0.025,0.0250", 5)])
def test_a_list_of_one_still_gives_a_list(alpha, n):
    assert cases(audit(alpha, "exact", n)) == [("0.025", 5, "proved")]


@pytest.mark.parametrize(("alpha", "n"), [("2.5e-2", "1e1"), (np.array(0.025), np.int64(10)), (0.025, 10.0)])
def test_a_number_gives_one_audit(alpha, n):
    result = audit(alpha, "exact", n)
    assert (result["alpha"], result["n"]) == ("0.025", 10)


def test_a_level_at_which_the_method_does_not_exist_is_not_proved(command):
    result = audit([0.025, 0.05], "hybrid", [1])
    assert result["verdict"] == "inconclusive"
    assert cases(result) == [
        ("0.025", 1, "proved"),
        ("0.05", 1, "inconclusive"),
    ]
    text = command("audit", "--method", "hybrid", "--n", "1", "--alpha", "0.025,0.05")
    assert text.status == 3 and "not audited at    n = 1: the hybrid methods exist only" in text.out


def test_a_level_is_forgiven_its_float_noise_and_no_more():
    assert audit((1 - 0.95) / 2, "hybrid", 20) == audit("0.025", "hybrid", 20)
    assert audit((1 - 0.99) / 2, "hybrid", 20)["alpha"] == "0.005"
    assert interval(3, 20, "hybrid", 0.9 + 0.05) == interval(3, 20, "hybrid", "0.95")
    assert audit(1.00001e-12, "wald", 2)["alpha"] == "0.00000000000100001"
    for alpha in (0.025 + 1e-15, "0.025000000000000022"):
        with pytest.raises(InputError, match="exist only"):
            audit(alpha, "hybrid", 20)


def test_the_text_has_a_block_for_each_level(command):
    result = command("audit", "--method", "mid-p", "--n", "1-12", "--alpha", "0.025,0.16")
    audits = audit("0.16", "mid-p", "1-12")["audits"]
    failing = [each["n"] for each in audits if each["verdict"] == "refuted"]
    worst = min(audits, key=lambda each: float(each["worst_gap"]["margin"]))
    length, olc = (np.mean([float(each[key]) for each in audits]) for key in ("average_length", "olc_average_length"))
    _, usual, low = result.out.split("\n\n")
    assert result.status == 1 and f"in {24 - len(failing)} of 24 audits" in result.out
    assert "(two-sided 95%)\n  correct at        n = 1-12\n" in usual and "fails at" not in usual
    assert 0 < len(failing) < 12 and f"fails at          n = {failing[0]}-{failing[-1]}\n" in low
    assert f"{float(worst['worst_gap']['mean_coverage']):.5f}" in low and f"at n = {worst['n']}," in low
    assert f"{length:.5f} (OLC: {olc:.5f})" in low


def test_a_range_picks_tables_from_a_file():
    table = pd.concat([intervals(range(n + 1), n, "exact") for n in (3, 4, 5, 8)])
    assert cases(audit(0.025, n="4-5", file=table)) == [("0.025", 4, "proved"), ("0.025", 5, "proved")]
    with pytest.raises(InputError, match="no table for n = 6-7; give --n 4-5,8"):
        audit(0.025, n="4-8", file=table)


@pytest.mark.parametrize(("method", "n"), [("wilson", "1-5"), ("olc", "1-5"), ("wilson", "5-5")])
def test_the_plot(command, tmp_path, method, n):
    command("audit", "--method", method, "--n", n, "--alpha", "0.025", "--plot", "a.svg")
    drawn = (tmp_path / "a.svg").read_text()
    assert ("the worst gap" in drawn) == ("minimum coverage" in drawn) == (n == "1-5")


def test_progress_counts_the_audits(monkeypatch):
    seen, real = [], batch.audit_of

    def watched(*args):
        progress.note("Gaps", 1, 2)
        seen.append(progress.latest())
        return real(*args)

    monkeypatch.setattr(batch, "audit_of", watched)
    audit(0.025, "wald", "1-2")
    assert seen == ["Audits, 0 of 2: Gaps, 1 of 2", "Audits, 1 of 2: Gaps, 1 of 2"]


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--n 9-1 --alpha 0.025", "write 1-9"),
        ("--n 0-9 --alpha 0.025", "from 1 to 5,000"),
        ("--n 1-5001 --alpha 0.025", "5,000"),
        ("--n 1:9 --alpha 0.025", "look like 20, 1-200"),
        ("--n 1-9 --alpha 0.01:0.05", "a list such as"),
        ("--n 1-9 --alpha 0.025,0.95", "one-tail"),
        ("--n 1-9 --alpha 0.025,", "decimal number"),
        ("--n 1-9 --alpha 0.025 --jobs 0", "jobs must be"),
        ("--n 1-9 --alpha 0.025 --p 2", "p must lie"),
        ("--n 1-9 --alpha 0.025 --plot a.gif", "end its name"),
    ],
)
def test_bad_input(command, args, cause):
    result = command("audit", "--method", "wilson", *args.split())
    assert result.status == 2 and cause in result.err


@pytest.mark.parametrize(("alpha", "n"), [([], 5), (0.025, range(0)), (0.025, range(1, 10**12))])
def test_an_empty_or_vast_list_is_refused(alpha, n):
    with pytest.raises(InputError):
        audit(alpha, "wald", n)
