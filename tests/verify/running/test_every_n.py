"""`run --n all`. The whole theorem is in `make regress`; these are the quick parts."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from lemmas.claims import BOX_CHECKS, CLAIMS
from lemmas.verdict.coverage import coverage
from tests.support import arithmetic_named
from verify import api
from verify.records.summary import summarise
from verify.request import Request
from verify.running import subdivide
from verify.running.plan import plan


@pytest.fixture(scope="module")
def midp(tmp_path_factory):
    folder = tmp_path_factory.mktemp("midp")
    return folder, api.run(folder, "prop4", "all", jobs=1)


def test_midp_is_proved_on_its_widest_range(midp):
    claim = midp[1]["claims"]["prop4"]
    assert (claim["verdict"], claim["n"], claim["alpha"]) == ("proved", "all", "0:0.132")
    assert claim["proved_on"] == [{"n": "all", "alpha": ["0:0.132"]}] and summarise(midp[0]) == midp[1]


def test_each_box_has_a_row(midp):
    rows = pd.read_parquet(midp[0] / "records").query("check == 'gap-p'")
    assert len(rows) == midp[1]["claims"]["prop4"]["checks"]["gap-p"]["pass"] and (0.5**rows.depth).sum() == 1


def test_small_alpha_needs_no_slices_of_the_paper(command):
    result = command("run", "--n", "all", "--alpha", "0:0.01", "--jobs", 1, "--json")
    assert result.status == 0 and list(result.json["claims"]) == ["prop1", "prop2", "prop4"]
    checks = result.json["claims"]["prop1"]["checks"]
    assert (checks["lemma-a3"]["pass"], checks["located"]["pass"]) == (0, 198) and "first-gaps" not in checks
    said = " ".join(command("run", "--n", "all", "--alpha", "0:0.01").out.split())
    assert said.count("peer reviewed") == 1 and said.count("every n, 0 < α ≤ 0.01") == 3


def test_the_claims_and_ranges_default_to_the_theorem():
    request = Request.parse(n="all")
    assert Request.parse(**request.to_json()) == request and request.to_json()["n"] == "all"
    assert [request.alpha_of(claim)[1] / 10**36 for claim in request.claims] == [0.27, 0.27, 0.132]


def test_past_the_theorem_it_says_what_is_proved(command):
    result = command("run", "prop4", "--n", "all", "--alpha", "0.13:0.133", "--jobs", 1, "--out", "run")
    assert result.status == 3 and "stops at α = 0.132" in result.out and command("report", "run").status == 3
    assert "showing: proved by slices, proved for every n, open" in Path("run/report.html").read_text()
    parts = summarise("run")["claims"]["prop4"]["proved_on"]
    assert parts == [{"n": "1-200", "alpha": ["0.13:0.133"]}, {"n": "201-", "alpha": ["0.13:0.132"]}]


def test_midp_up_to_0_135_is_refuted(command):
    result = command("run", "prop4", "--n", "all", "--alpha", "0.135", "--jobs", 1, "--json", "--out", "run")
    assert result.status == 1 and 100 < result.json["claims"]["prop4"]["counterexample"]["n"] < 200
    assert command("report", "run").status == 1


@pytest.mark.parametrize("claim", ["prop3", "prop5"])
def test_a_claim_with_no_theorem_is_inconclusive(command, claim):
    result = command("run", claim, "--n", "all", "--alpha", "0.05", "--jobs", 1, "--out", "run")
    assert result.status == 3 and "no proof of it for every n" in " ".join(result.out.split())
    assert command("report", "run").status == 3


@pytest.mark.parametrize("alpha", [None, "0:0.1", "0.01:0.3"])
def test_claims_that_cut_one_grid_differently_get_their_own_files(alpha):
    units = plan(Request.parse(CLAIMS, "all", alpha)).plan.units
    assert len({unit.name for unit in units}) == len(units)


def test_a_lost_file_of_boxes_is_named_and_recomputed(command, midp, tmp_path):
    folder = shutil.copytree(midp[0], tmp_path / "copy")
    next(folder.glob("records/midp-last*")).unlink()
    broken = summarise(folder)
    assert broken["verdict"] == "inconclusive" and "midp-last" in broken["problems"][0]["file"]
    assert command("run", "prop4", "--n", "all", "--out", folder, "--json").json == midp[1]


def test_boxes_of_another_domain_prove_nothing(midp, monkeypatch):
    check = BOX_CHECKS["midp-last"]
    monkeypatch.setitem(BOX_CHECKS, check.id, replace(check, domain={**check.domain, "α": (0, 1)}))
    summary = summarise(midp[0])
    assert summary["verdict"] == "inconclusive" and "another domain" in summary["problems"][0]["reason"]


def test_boxes_left_open_are_inconclusive(command, monkeypatch):
    monkeypatch.setattr(subdivide, "MOST_OPEN", 100)
    result = command("run", "prop4", "--n", "all", "--alpha", "0:0.01", "--jobs", 1)
    assert result.status == 3 and "gap-p still fail or are undecided" in " ".join(result.out.split())


def test_boxes_tile_the_box_that_is_subdivided():
    rows = subdivide.subdivide(BOX_CHECKS["gap-n-low"], arithmetic_named("doubles"), "d")
    assert coverage(rows).boxes == ("d",)


def test_arb_passes_the_boxes_that_doubles_chose():
    for name, box in (("gap-n-low", ""), ("midp-last", ""), ("first-gaps", "BBBBaB")):
        fast, slow = (
            subdivide.subdivide(BOX_CHECKS[name], arithmetic_named(engine), box) for engine in ("doubles", "arb")
        )
        assert (fast.table["box"] == slow.table["box"]).all() and set(slow.table["bits"]) == {128}
        assert not fast.status.any() and not slow.status.any()


def test_explain_replays_the_tightest_box(command, midp):
    for name in ("gap-p", "midp-last", "place-last"):
        place = midp[1]["claims"]["prop4"]["checks"][name]["tightest"]
        result = command("explain", name, "--box", place["box"], "--json")
        assert (result.status, result.json["status"]) == (0, "pass") and result.json["quantities"]
        assert float(result.json["margin"][1]) == pytest.approx(float(place["margin"][1]), rel=0.01)
    assert "Halved, it gives" in command("explain", "gap-n-low", "--box", "").out


def test_the_report_states_the_theorem_in_words_and_draws_no_map(command, midp):
    assert command("report", midp[0]).status == 0
    page = (midp[0] / "report.html").read_text()
    assert page.count("peer reviewed") == 1 and "every n, 0 &lt; α ≤ 0.132" in page and "Map of" not in page
    assert page.count("<img") == 1  # the sawtooth that opens every report
    assert "lcc-verify explain gap-p --box d" in page


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("run --n 5 --alpha 0:0.1", "from 0 with --n all"),
        ("run --n all --alpha 0", "between 0 and 0.5"),
        ("run --n all --alpha 0:0", "between 0 and 0.5"),
        ("threshold prop4 --n all", "run prop4 --n all"),
        ("explain prop1 --n all --alpha 0.1", "--box"),
        ("explain prop1 --box a", "gap-e"),
        ("explain first-gaps --box abc", "letters abAB"),
        ("explain first-gaps --box ab --x 10", "1 to 9"),
    ],
)
def test_bad_input(command, args, cause):
    result = command(*args.split())
    assert result.status == 2 and cause in result.err
