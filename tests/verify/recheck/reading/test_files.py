import json
import shutil

import pyarrow.parquet as pq
import pytest

from tests.verify.recheck.tampering import alter, file_with, reasons, recheck, seal


def named(result, path):
    return "\n".join(item["reason"] for item in result["disagreements"] if item["file"] == f"records/{path.name}")


def test_a_lost_file_is_named_by_what_it_held(command, run):
    file_with(run, "loop").unlink()
    result = recheck(command, run)
    hole = result["disagreements"][-1]
    assert (hole["check"], hole["n"], hole["slice"]) == ("loop", 20, "0.00995:0.0112")
    assert "prop4 is called proved" in reasons(result)


def test_a_run_with_no_records_tiles_nothing(command, run):
    shutil.rmtree(run / "records")
    result = recheck(command, run, 10)
    assert result["verdict"] == "different" and not any(result["tiles"].values())


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:-100]),
        lambda path: pq.write_table(pq.read_table(path).drop_columns("depth"), path),
    ],
)
def test_an_unreadable_file_is_named(command, run, damage):
    damage(path := file_with(run, "upper"))
    assert "unreadable" in named(recheck(command, run), path)


def test_an_unknown_status_is_named(command, run):
    alter(run, "upper", lambda rows: rows[0].update(status="maybe"))
    assert "column status has an empty or unknown value" in reasons(recheck(command, run))


def test_a_second_file_for_one_unit_is_named(command, run):
    path = file_with(run, "loop")
    copy = seal(path.with_suffix(".new"), pq.read_table(path)[::-1])
    [found] = recheck(command, run)["disagreements"]
    assert "duplicated file" in found["reason"]
    assert all(name in found["reason"] + found["file"] for name in (path.name, copy.name))


def test_a_renamed_file_is_named(command, run):
    path = file_with(run, "loop")
    path = path.rename(path.with_name("x" + path.name))
    assert "another unit" in named(recheck(command, run), path)


def test_foreign_files_are_named_and_not_counted(command, run, small_run):
    rows = recheck(command, run)["counts"]["rows"]
    other = file_with(small_run[0], "loop")
    shutil.copy(other, run / "records")
    (notes := run / "records" / "notes.txt").write_text("hello")
    shutil.copy(small_run[0] / "summary.json", run)
    result = recheck(command, run)
    assert "foreign" in named(result, other) and "foreign" in named(result, notes)
    assert "summary of another run" in reasons(result) and result["counts"]["rows"] == rows


def test_a_damaged_summary_is_named(command, run):
    (run / "summary.json").write_text("[]")
    assert [item["file"] for item in recheck(command, run)["disagreements"]] == ["summary.json"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda manifest: manifest | {"format": 3}, "upgrade"),
        (lambda manifest: manifest | {"format": 0}, "damaged"),
        (lambda manifest: manifest | {"format": True}, "damaged"),
        (lambda manifest: manifest | {"plan": None}, "damaged"),
        (lambda manifest: [], "damaged"),
        (lambda manifest: manifest | {"request": manifest["request"] | {"n": "1-99999999999"}}, "damaged"),
        (lambda manifest: manifest | {"request": manifest["request"] | {"alpha": "0.2:0.1"}}, "damaged"),
    ],
)
def test_a_bad_manifest_is_bad_input(command, run, change, cause):
    path = run / "manifest.json"
    path.write_text(json.dumps(change(json.loads(path.read_text()))))
    done = command("recheck", run)
    assert (done.status, done.out) == (2, "") and cause in done.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "not a run"),
        (["copy/manifest.json"], "not a run"),
        (["copy", "--sample", "-1"], "--sample"),
        (["copy", "--sample", "many"], "--sample"),
        (["copy", "--seed", "1.5"], "--seed"),
    ],
)
def test_bad_arguments_are_bad_input(command, run, arguments, cause):
    done = command("recheck", *arguments)
    assert (done.status, done.out) == (2, "") and cause in done.err and done.err.count("\n") == 1


def test_an_unknown_check_is_damage_unless_the_manifest_plans_it(command, run):
    alter(run, "upper", lambda rows: rows.append(rows[0] | {"check": "later"}))
    assert "column check has an empty or unknown value" in reasons(recheck(command, run))

    manifest = json.loads((run / "manifest.json").read_text())
    manifest["plan"]["grids"]["later"] = "fine"
    (run / "manifest.json").write_text(json.dumps(manifest))
    done = command("recheck", run, "--sample", 0, "--json")
    assert (done.status, done.json["verdict"], done.json["not_rechecked"]) == (3, "incomplete", ["later"])
