from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from lemmas import slices
from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import Doubles
from lemmas.claims import CHECKS
from lemmas.levels import level
from lemmas.limits import roots
from lemmas.verdict.rows import PASS
from verify.comparing.diff import diff
from verify.request import Request
from verify.running import compute, ladder, refine
from verify.running.runner import execute


def run(tmp_path, *claims, **options):
    return execute(Request.parse(claims, **options), tmp_path / "run", jobs=1)


def files(folder):
    return {path.name: path.read_bytes() for path in (folder / "records").iterdir()}


def test_the_small_run_proves_four_claims_and_spot_checks_the_fifth(small_run):
    summary = small_run[1]
    assert summary["verdict"] == "proved"
    assert [claim["verdict"] for claim in summary["claims"].values()] == ["proved"] * 4 + ["spot-checked"]
    assert summary["claims"]["prop1"]["checks"]["lemma-a1"]["pass"] == 6 * (100 + 40)
    assert summary["support"]["prop1"]["n"] == "4,22"


def test_a_failed_slice_is_kept_beside_the_halves_that_close_it(small_run):
    rows = pd.read_parquet(small_run[0] / "records").query("check == 'a21' and n == 20")
    rows = rows[(rows.alpha_lo >= Decimal("0.01")) & (rows.alpha_hi <= Decimal("0.011"))]
    assert [(row.depth, row.status, float(row.alpha_hi)) for row in rows.itertuples()] == [
        (0, "fail", 0.011),
        (1, "pass", 0.0105),
        (1, "pass", 0.011),
    ]


def test_two_workers_write_the_same_bytes_as_one(small_request, small_run, tmp_path):
    assert execute(small_request, tmp_path, jobs=2) == small_run[1]
    assert files(tmp_path) == files(small_run[0])


def test_arb_alone_gives_every_slice_the_same_status(small_run, tmp_path, monkeypatch):
    monkeypatch.setattr(ladder, "ARB_CELLS", 1000)  # so that the grid is split into batches
    summary = run(tmp_path, n="1-3,19-21", alpha="0.009:0.012", engine="arb", bits=160)
    fast, slow = (pd.read_parquet(folder / "records") for folder in (small_run[0], tmp_path / "run"))
    same = ["check", "n", "alpha_lo", "alpha_hi", "depth", "status"]
    assert summary["verdict"] == "proved" and fast[same].equals(slow[same])
    assert set(slow.bits) == {0, 160} and set(fast.bits) == {0, 53}
    assert (fast.margin_lo <= slow.margin_hi).all() and (slow.margin_lo <= fast.margin_hi).all()


def test_what_doubles_cannot_decide_goes_up_the_ladder(tmp_path):
    claim = run(tmp_path, "prop4", n=700, alpha="1e-12")["claims"]["prop4"]
    assert claim["verdict"] == "proved" and claim["checks"]["loop"]["bits"] == 128


def test_only_the_undecided_slices_climb(monkeypatch):
    real = slices._enclose

    def one_unknown(arithmetic, levels):
        vector = real(arithmetic, levels)
        if isinstance(arithmetic, Doubles):
            vector.data[1, 0, 0] = np.nan
        return vector

    monkeypatch.setattr(slices, "_enclose", one_unknown)
    ends = [level(alpha) for alpha in ("0.1", "0.1001", "0.1002")]
    batch, check = ladder.Batch.of(ends[:-1], ends[1:], ladder.ladder("auto", 128)), CHECKS["lemma-a3"]
    outcome = ladder.decide(batch, 5, {check: np.array([True, True])})[check]
    assert outcome.table["bits"].tolist() == [128, 53] and (outcome.status == PASS).all()
    assert ladder.ladder("arb", 200) == [Balls(200), Balls(400), Balls(800), Balls(1024)]


@pytest.mark.parametrize("claim", ["prop1", "prop2", "prop3", "prop4", "prop5"])
def test_a_nan_never_gives_a_verdict(tmp_path, monkeypatch, claim):
    def second_lost(m, found):
        return np.where(m[:, None] == 2, np.nan, found)

    olc, tail = roots.olc_estimate, roots.tail_root_estimate
    monkeypatch.setattr(roots, "olc_estimate", lambda n, alpha: second_lost(np.arange(1, n + 1), olc(n, alpha)))
    monkeypatch.setattr(roots, "tail_root_estimate", lambda n, m, *args: second_lost(m, tail(n, m, *args)))
    result = run(tmp_path, claim, n=3, alpha="0.05:0.0501")["claims"][claim]
    assert result["verdict"] == "inconclusive"
    assert all(counts["undecided"] and not counts["pass"] for counts in result["checks"].values())


def test_a_slice_left_failing_at_the_depth_cap_is_inconclusive(tmp_path, monkeypatch):
    monkeypatch.setattr(refine, "MAX_DEPTH", 1)
    claim = run(tmp_path, "prop2", n=20, alpha="0.0001:0.00011")["claims"]["prop2"]
    assert claim["verdict"] == "inconclusive" and claim["counterexample"] is None
    assert claim["checks"]["a22"]["refined"] == {"pass": 0, "fail": 2, "undecided": 0}


def test_the_case_n_1_is_settled_without_a_loop(tmp_path):
    summary = run(tmp_path, "prop2", "prop4", n=1)
    assert summary["verdict"] == "proved" and summary["claims"]["prop4"]["checks"]["loop"]["pass"] == 0


@pytest.mark.parametrize(("claim", "n", "alpha"), [("prop2", "24-34", None), ("prop3", "99-104", "0.0001:0.002")])
def test_foresight_changes_no_slice_and_no_status(tmp_path, monkeypatch, claim, n, alpha):
    run(tmp_path / "with", claim, n=n, alpha=alpha)
    monkeypatch.setattr(compute, "FORESEEN", 0)
    run(tmp_path / "without", claim, n=n, alpha=alpha)
    assert diff(tmp_path / "with/run", tmp_path / "without/run")["differences"] == []
