import json
import shutil
from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from lemmas.claims import CLAIMS
from verify.records import manifest
from verify.records.store import file_name
from verify.records.summary import summarise
from verify.request import Request
from verify.running import plan
from verify.running.runner import execute

RUN = ["run", "--n", "1-3,19-21", "--alpha", "0.009:0.012", "--json", "--out"]


def victim(folder):
    return sorted(folder.glob("records/coarse*"))[0]


def reseal(path, data):
    path.unlink()
    (target := path.with_name(file_name(path.name.partition(".")[0], data))).write_bytes(data)
    return target


def missing(path):
    path.unlink()


def truncated(path):
    path.write_bytes(path.read_bytes()[:-100])


def emptied(path):
    path.write_bytes(b"")


def one_bit_flipped(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 1
    path.write_bytes(data)


def edited_in_pandas(path):
    pd.read_parquet(path).assign(status="pass").to_parquet(path)


def status_forged(path):
    table = pq.read_table(path)
    field = table.schema.field("status")
    sink = pa.BufferOutputStream()
    pq.write_table(table.set_column(6, field, pa.array(["pass"] * len(table)).cast(field.type)), sink)
    reseal(path, sink.getvalue().to_pybytes())


def rows_duplicated(path):
    table, sink = pq.read_table(path), pa.BufferOutputStream()
    pq.write_table(pa.concat_tables([table, table[:1]]), sink)
    reseal(path, sink.getvalue().to_pybytes())


def duplicated(path):
    shutil.copy(path, path.with_name(path.stem + " (copy).parquet"))


def moved_to_a_subfolder(path):
    (path.parent / "old").mkdir()
    path.rename(path.parent / "old" / path.name)


def replaced_by_another_unit(path):
    reseal(path, next(path.parent.glob("fine*")).read_bytes())


def replaced_from_another_request(path):
    other = path.parent.parent.parent / "other"
    execute(Request.parse(["prop2"], "1-3,19-21", "0.009:0.012"), other, jobs=1)
    reseal(path, victim(other).read_bytes())


DAMAGE = [
    missing,
    truncated,
    emptied,
    one_bit_flipped,
    edited_in_pandas,
    status_forged,
    rows_duplicated,
    duplicated,
    moved_to_a_subfolder,
    replaced_by_another_unit,
    replaced_from_another_request,
]


def stamps(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("records/*.parquet")}


@pytest.mark.parametrize("damage", DAMAGE, ids=lambda damage: damage.__name__)
def test_damage_is_named_and_only_that_unit_is_recomputed(command, folder, small_run, damage):
    path = victim(folder)
    others = {name: stamp for name, stamp in stamps(folder).items() if name != path.name}
    damage(path)
    before = {file.read_bytes() for file in folder.rglob("*.parquet")}

    broken = command("summary", folder)
    assert broken.status == 3 and path.name.partition(".")[0] in broken.out
    assert "prop2  inconclusive" in broken.out

    mended = command(*RUN, folder)
    assert mended.status == 0 and mended.json == small_run[1] == summarise(folder)
    assert others.items() <= stamps(folder).items()
    assert before <= {file.read_bytes() for file in folder.rglob("*.parquet*")}


@pytest.mark.parametrize("text", [None, "", '{"format": 1', "[]", '{"format": 1, "request": {}}'])
def test_a_lost_manifest_is_named_and_restored(command, folder, small_run, text):
    before = stamps(folder)
    (folder / "manifest.json").unlink() if text is None else (folder / "manifest.json").write_text(text)
    broken = command("summary", folder)
    assert broken.status == 3 and "manifest.json is missing or damaged" in broken.out
    assert command("run", "--n", "2", "--out", folder).status == 2
    assert command(*RUN, folder).json == small_run[1] and stamps(folder) == before


def test_a_manifest_edited_to_claim_more_proves_nothing(folder):
    path = folder / "manifest.json"
    path.write_text(path.read_text().replace("0.009:0.012", "0.009:0.013"))
    assert {claim["verdict"] for claim in summarise(folder)["claims"].values()} == {"inconclusive"}


@pytest.mark.parametrize("change", [["--n", "1-3"], ["--engine", "arb"], ["prop1"]])
def test_another_request_is_refused(command, folder, small_run, change):
    result = command(*RUN, folder, *change)
    assert result.status == 2 and "another request" in result.err and summarise(folder) == small_run[1]


def test_records_of_other_code_are_not_resumed_but_still_open(command, folder, monkeypatch):
    for module in (manifest.__name__, "verify.cli.summary_text"):
        monkeypatch.setattr(f"{module}.trusted_hash", lambda: "a later release")
    refused, opened = command(*RUN, folder), command("summary", folder)
    assert refused.status == 2 and "other trusted code" in refused.err
    assert opened.status == 0 and "other trusted code" in opened.out


def test_a_newer_format_asks_for_an_upgrade(command, folder):
    path = folder / "manifest.json"
    path.write_text(path.read_text().replace('"format": 2', '"format": 3'))
    for args in (["summary"], RUN):
        result = command(*args, folder)
        assert result.status == 2 and "upgrade" in result.err


def test_a_folder_with_someone_elses_manifest_is_left_alone(command, tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "my app"}')
    assert command(*RUN, tmp_path).status == 2 and "my app" in (tmp_path / "manifest.json").read_text()


def edit_plan(folder, edit):
    data = json.loads((folder / "manifest.json").read_text())
    edit(data["plan"])
    (folder / "manifest.json").write_text(json.dumps(data))


def test_a_plan_that_leaves_work_out_proves_nothing(folder):
    path = victim(folder)
    path.unlink()
    edit_plan(folder, lambda plan: plan.update(units=[u for u in plan["units"] if u["name"] not in path.name]))
    summary = summarise(folder)
    assert summary["problems"] == [] and summary["verdict"] == summary["claims"]["prop2"]["verdict"] == "inconclusive"


def test_a_run_that_never_planned_a_needed_check_proves_nothing(tmp_path, monkeypatch):
    claim = CLAIMS["prop2"]
    with monkeypatch.context() as patch:
        patch.setitem(CLAIMS, "prop2", replace(claim, checks=claim.checks[1:]))
        assert execute(Request.parse(["prop2"], 3, "0.05"), tmp_path, jobs=1)["verdict"] == "proved"
    assert summarise(tmp_path)["verdict"] == "inconclusive"


def test_a_run_opens_whole_after_the_planner_changes_and_can_be_planned_again(command, folder, small_run, monkeypatch):
    monkeypatch.setitem(plan.N_PER_CUT, "coarse", (4, 2))
    assert summarise(folder) == small_run[1]
    kept = {name: stamp for name, stamp in stamps(folder).items() if not name.startswith("coarse")}
    assert command(*RUN, folder).json == small_run[1] == summarise(folder) and kept.items() <= stamps(folder).items()
