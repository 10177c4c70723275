from decimal import Decimal, localcontext

import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from tests.verify.recheck.tampering import alter, file_with, reasons, recheck, seal, slice_of
from verify.recheck.expected.claims import COARSE, FINE


def test_the_grids_have_the_cells_that_the_supplement_implies():
    assert (len(FINE) - 1, len(COARSE) - 1) == (2200 + 800 + 900 + 900, 260 + 90 + 90)


@pytest.mark.parametrize(
    ("check", "place"), [("upper", 0), ("upper", 3), ("loop", -1), ("closest", 1), ("identity-a8", 0)]
)
def test_a_hole_is_named(command, run, check, place):
    _, row = alter(run, check, lambda rows: rows.pop(place))
    *called, hole = recheck(command, run)["disagreements"]
    assert [hole[key] for key in ("check", "n", "slice")] == [check, row["n"], slice_of(row)]
    assert "missing" in hole["reason"]
    assert {item["file"] for item in called} == {"summary.json"}


def test_a_hole_in_prop1_at_the_next_n_undoes_prop3_alone(command, run):
    alter(run, "lemma-a3", lambda rows: rows.remove(next(row for row in rows if row["n"] == 21)))
    assert [claim for claim, tiles in recheck(command, run)["tiles"].items() if not tiles] == ["prop3"]


@pytest.mark.parametrize(("check", "place"), [("lemma-a1", 2), ("loop", 5), ("closest", 0), ("a22", -1)])
def test_a_duplicate_is_named(command, run, check, place):
    file, row = alter(run, check, lambda rows: rows.append(rows[place]) or rows[-1])
    [found] = [item for item in recheck(command, run)["disagreements"] if item["check"]]
    assert (found["file"], found["check"], found["slice"]) == (file, check, slice_of(row))


def nudge_cut(rows, left):
    """Move the cut to the right of a slice by the least amount possible."""
    right = next(row for row in rows if (row["depth"], row["alpha_lo"]) == (left["depth"], left["alpha_hi"]))
    with localcontext(prec=40):
        left["alpha_hi"] = right["alpha_lo"] = left["alpha_hi"] + Decimal("1e-36")


def test_a_tiling_that_is_not_the_papers_grid_is_named(command, run):
    alter(run, "upper", lambda rows: nudge_cut(rows, rows[5]))
    assert reasons(recheck(command, run)).count("not on the paper's grid") == 2


def test_a_cut_that_is_not_the_midpoint_is_named(command, run):
    alter(run, "a22", lambda rows: nudge_cut(rows, next(row for row in rows if row["depth"] == 1)))
    result = recheck(command, run)
    assert "not a half of a failed slice" in reasons(result) and not result["tiles"]["prop2"]


def test_a_lost_half_is_named(command, run):
    alter(run, "a22", lambda rows: rows.remove(next(row for row in rows if row["depth"] and row["status"] == "pass")))
    assert "one half of this failed slice is missing" in reasons(recheck(command, run))


def test_a_probe_that_belongs_to_no_failure_is_named(command, run):
    alter(run, "upper", lambda rows: rows.append(rows[0] | {"probe": True, "alpha_hi": rows[0]["alpha_lo"]}))
    assert "the probe is" in reasons(recheck(command, run))


def test_an_unrefined_failure_is_a_disagreement_only_if_the_summary_says_proved(command, run):
    def drop_halves(rows):
        rows[:] = [row for row in rows if row["depth"] == 0]

    alter(run, "a22", drop_halves)
    assert reasons(recheck(command, run)) == "prop2 is called proved, but its passing rows do not cover its range"
    (run / "summary.json").unlink()
    result = recheck(command, run)
    assert result["verdict"] == "confirmed" and not result["tiles"]["prop2"]


@pytest.mark.parametrize(("overlap", "expected"), [(0, []), (1, ["the slices here are duplicated or overlap"])])
def test_one_check_may_be_split_over_files_that_do_not_overlap(command, run, overlap, expected):
    path = file_with(run, "loop")
    table = pq.read_table(path)
    table = table.take(pc.sort_indices(table["alpha_lo"]))
    label = table.schema.metadata[b"lcc-verify"].replace(path.name.split(".")[0].encode(), b"rest")
    seal(path, table[: 10 + overlap])
    seal(path.with_name("rest.parquet"), table[10:].replace_schema_metadata({b"lcc-verify": label}))
    assert [item["reason"] for item in recheck(command, run)["disagreements"] if item["check"]] == expected
