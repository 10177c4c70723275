from dataclasses import replace

import pytest

from lemmas.claims import CHECKS, IDENTITIES
from lemmas.grids import level
from verify.records import store
from verify.records.manifest import Manifest
from verify.records.summary import collate, summarise
from verify.running import compute
from verify.running.plan import plan


@pytest.fixture(scope="module")
def tallies(small_request, small_run):
    contents = store.read_contents(small_run[0], Manifest.current(small_request), plan(small_request))
    return [tally for group in contents.tallies.values() for tally in group]


def unproved(request, tallies):
    claims = collate(Manifest.current(request), tallies, [])["claims"]
    return [name for name, claim in claims.items() if claim["verdict"] == "inconclusive"]


LOSES = {
    "lemma-a1": ["prop1", "prop2", "prop3"],
    "lemma-a3": ["prop1", "prop2", "prop3"],
    "a21": ["prop2"],
    "a22": ["prop2"],
    "a22-wide": ["prop2"],
    "upper": ["prop3"],
    "lower": ["prop3"],
    "lower-printed": [],
    "loop": ["prop4"],
    "closest": ["prop5"],
}
LOW, MIDDLE, HIGH = level("0.009"), level("0.01"), level("0.012")


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize(
    "passed", [(), ((LOW + 1, HIGH),), ((LOW, HIGH - 1),), ((LOW, MIDDLE - 1), (MIDDLE + 1, HIGH))]
)
def test_the_smallest_hole_undoes_the_claim_and_those_that_rest_on_it(small_request, tallies, check, passed):
    holed = [replace(t, passed=passed) if (t.check, t.n) == (check, 20) else t for t in tallies]
    assert unproved(small_request, holed) == LOSES[check]


def test_prop3_needs_prop1_at_the_next_n(small_request, tallies):
    assert unproved(small_request, [tally for tally in tallies if tally.n != 22]) == ["prop3"]


@pytest.mark.parametrize("identity", IDENTITIES)
def test_a_claim_needs_its_algebra(small_request, tallies, identity):
    assert unproved(small_request, [tally for tally in tallies if tally.check != identity])


def test_summary_repeats_what_run_found(small_run):
    assert summarise(small_run[0]) == small_run[1]


@pytest.mark.parametrize(
    ("family", "depth", "complaint"),
    [("coarse", 0, "starting slices"), ("loop", 0, "starting slices"), ("coarse", 1, None)],
)
def test_a_well_sealed_file_that_skips_a_slice_proves_nothing(
    small_request, folder, monkeypatch, family, depth, complaint
):
    real = compute.refine

    def skipping(*args):
        for rows in real(*args):
            if rows.depth == depth and (rows.outcome.margins.status == 0).any():
                kept, skip = rows.kept.copy(), (rows.outcome.margins.status == 0).argmax()
                kept[kept.nonzero()[0][skip]] = False
                rows = replace(rows, kept=kept, outcome=rows.outcome.take(kept[rows.kept]))
            yield rows

    monkeypatch.setattr(compute, "refine", skipping)
    unit = next(unit for unit in plan(small_request) if unit.family == family)
    next(folder.glob(f"records/{unit.name}.*")).unlink()
    store.write_records(
        folder, unit, compute.compute(unit, "auto", 128, Manifest.current(small_request).label(unit.name))
    )
    summary = summarise(folder)
    assert summary["verdict"] == "inconclusive"
    assert complaint is None or complaint in summary["problems"][0]["reason"]
