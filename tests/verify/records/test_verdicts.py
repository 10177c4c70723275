from dataclasses import replace

import numpy as np
import pytest

from lemmas.claims import CLAIMS
from lemmas.levels import level
from verify.records import store
from verify.records.format import encode, gather
from verify.records.summary import collate, summarise
from verify.running import compute
from verify.running.ladder import ladder
from verify.running.plan import plan


@pytest.fixture(scope="module")
def tallies(small_request, small_run):
    contents = store.read_contents(small_run[0], plan(small_request))
    return contents.in_order()


def unproved(request, tallies):
    claims = collate(plan(request), tallies, [])["claims"]
    return [name for name, claim in claims.items() if claim["verdict"] == "inconclusive"]


LOSES = {
    "lemma-a1": ["prop1", "prop2", "prop3"],
    "lemma-a3": ["prop1", "prop2", "prop3"],
    "a21": ["prop2"],
    "a22": ["prop2"],
    "a22-wide": ["prop2"],
    "nonempty": [],  # so small an α is settled by hand
    "upper": ["prop3"],
    "lower": ["prop3"],
    "lower-printed": [],
    "loop": ["prop4"],
    "closest": ["prop5"],
}
LOW, MIDDLE, HIGH = level("0.009"), level("0.01"), level("0.012")


@pytest.mark.parametrize("check", [check.id for claim in CLAIMS.values() for check in claim.checks])
@pytest.mark.parametrize(
    "passed", [(), ((LOW + 1, HIGH),), ((LOW, HIGH - 1),), ((LOW, MIDDLE - 1), (MIDDLE + 1, HIGH))]
)
def test_the_smallest_hole_undoes_the_claim_and_those_that_rest_on_it(small_request, tallies, check, passed):
    holed = [
        replace(t, coverage=replace(t.coverage, passed=passed))
        if (t.coverage.check, t.coverage.n) == (check, 20)
        else t
        for t in tallies
    ]
    assert unproved(small_request, holed) == LOSES[check]


def test_prop3_needs_prop1_at_the_next_n(small_request, tallies):
    assert unproved(small_request, [tally for tally in tallies if tally.coverage.n != 22]) == ["prop3"]


@pytest.mark.parametrize("identity", [each.id for claim in CLAIMS.values() for each in claim.identities])
def test_a_claim_needs_its_algebra(small_request, tallies, identity):
    assert unproved(small_request, [tally for tally in tallies if tally.coverage.check != identity])


def test_summary_repeats_what_run_found(small_run):
    assert summarise(small_run[0]) == small_run[1]


@pytest.mark.parametrize(
    ("family", "depth", "complaint"),
    [("coarse", 0, "starting slices"), ("loop", 0, "starting slices"), ("coarse", 1, None)],
)
def test_a_well_sealed_file_that_skips_a_slice_proves_nothing(small_request, folder, family, depth, complaint):

    def skipping(*args):
        for tried in compute.compute(*args):
            if tried.depth == depth and (tried.rows.status == 0).any():
                kept = np.arange(len(tried.rows.table)) != (tried.rows.status == 0).argmax()
                tried = replace(tried, rows=tried.rows.take(kept))
            yield tried

    manifest = plan(small_request)
    unit = next(unit for unit in manifest.plan.units if unit.grid == family)
    next(folder.glob(f"records/{unit.name}.*")).unlink()
    store.write_records(folder, unit, encode(gather(skipping(unit, ladder("auto", 128))), manifest.label(unit)))
    summary = summarise(folder)
    assert summary["verdict"] == "inconclusive"
    assert complaint is None or complaint in summary["problems"][0]["reason"]
