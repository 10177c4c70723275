"""Both record formats open, whatever pyarrow makes of them, and only the request says what they must cover."""

import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.verify.recheck.tampering import alter, file_with, reasons, recheck, relabel, seal, shrink, stored, tightest

DEEP = "[" * 100_000


@pytest.mark.parametrize("name", ["format-1", "format-1-small-alpha", "format-1-wide"])
def test_format_1_is_confirmed_until_a_margin_is_slightly_false(command, tmp_path, name):
    folder = stored(name, tmp_path)
    result = recheck(command, folder, 20)
    assert result["verdict"] == "confirmed" and all(result["tiles"].values())
    alter(folder, "a21", shrink)
    assert reasons(recheck(command, folder)) == "the recomputed margin is outside the recorded bounds"


def test_a_plan_that_drops_a_lost_unit_does_not_hide_it(command, run):
    file_with(run, "loop").unlink()
    manifest = json.loads((run / "manifest.json").read_text())
    manifest["plan"]["units"] = [unit for unit in manifest["plan"]["units"] if "loop" not in unit["checks"]]
    del manifest["plan"]["grids"]["loop"]
    (run / "manifest.json").write_text(json.dumps(manifest))
    result = recheck(command, run)
    assert not result["tiles"]["prop4"] and "no record covers this" in reasons(result)


@pytest.mark.parametrize("plan", [None, {}, {"units": []}, {"units": [{"name": "other"}]}])
def test_a_label_without_its_own_plan_is_named(command, run, plan):
    relabel(file_with(run, "loop"), lambda label: json.dumps(json.loads(label) | {"plan": plan}))
    assert reasons(recheck(command, run)) == "the file's label has no plan of its unit alone"


def test_a_box_does_not_count_as_a_slice(command, run):
    alter(run, "upper", lambda rows: tightest(rows).update(box="0:1"))
    result = recheck(command, run)
    assert "stands for a box" in reasons(result) and not result["tiles"]["prop3"]


def test_format_2_needs_the_box_column(command, run):
    path = file_with(run, "loop")
    seal(path, pq.read_table(path).drop_columns("box"))
    assert "unreadable file" in reasons(recheck(command, run))


def test_dictionaries_may_come_back_with_int32_indices_as_in_pyarrow_17_to_19(command, run, monkeypatch):
    read, wide = pq.ParquetFile.read, pa.dictionary(pa.int32(), pa.string())

    def widened(self, *arguments, **options):
        table = read(self, *arguments, **options)
        fields = [field.with_type(wide) if pa.types.is_dictionary(field.type) else field for field in table.schema]
        return table.cast(pa.schema(fields, table.schema.metadata))

    monkeypatch.setattr(pq.ParquetFile, "read", widened)
    assert recheck(command, run)["verdict"] == "confirmed"
    alter(run, "nonempty", shrink)
    assert reasons(recheck(command, run)) == "the recomputed margin is outside the recorded bounds"


def test_a_deeply_nested_manifest_is_bad_input(command, run):
    (run / "manifest.json").write_text(DEEP)
    done = command("recheck", run)
    assert (done.status, done.out) == (2, "") and "damaged" in done.err and done.err.count("\n") == 1


def test_a_deeply_nested_label_or_summary_is_named(command, run):
    relabel(file_with(run, "loop"), lambda _: DEEP)
    (run / "summary.json").write_text(DEEP)
    assert reasons(recheck(command, run)) == "the file has no label\nunreadable file: it is not a run's summary"
