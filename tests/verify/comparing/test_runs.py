import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from verify.comparing.diff import diff
from verify.records.store import file_name


def test_engine_and_precision_are_ignored(command):
    for out, engine in (("a", "auto"), ("b", "arb")):
        command("run", "--n", "2,20", "--alpha", "0.01:0.011", "--engine", engine, "--out", out)
    for old in ("a", "a/summary.json"):
        result = command("diff", old, "b")
        assert result.status == 0 and result.out.startswith("Same")


@pytest.mark.parametrize(
    ("path", "value", "kind"),
    [
        ("verdict", "inconclusive", "verdict"),
        ("n", "1-3", "request"),
        ("identities", {}, "request"),
        ("checks", {}, "request"),
        ("proved_on", [], "verdict"),
        ("fails_at", {"check": "a21", "n": 2, "alpha": "0.01"}, "verdict"),
        ("checks a21 first_failing_n", 3, "count"),
        ("checks a21 fail", 7, "count"),
        ("checks a21 refined undecided", 1, "count"),
        ("checks a21 status_hash", "0" * 64, "status"),
        ("checks a21 tightest margin", ["0.5", "0.6"], "margin"),
        ("checks a21 worst_failure", None, "margin"),
    ],
)
def test_each_kind_of_change_is_reported(command, small_run, tmp_path, path, value, kind):
    summary = json.loads(json.dumps(small_run[1]))
    *parents, last = path.split()
    target = summary["claims"]["prop2"]
    for key in parents:
        target = target[key]
    target[last] = value
    (tmp_path / "old.json").write_text(json.dumps(summary), encoding="utf-16")  # as PowerShell redirects it
    result = command("diff", "old.json", small_run[0], "--json")
    assert result.status == 1 and [(d["kind"], d["where"][:5]) for d in result.json["differences"]] == [(kind, "prop2")]


def test_one_moved_margin_is_found_between_two_runs(small_run, folder):
    path = sorted(folder.glob("records/fine*"))[0]
    table, sink = pq.read_table(path), pa.BufferOutputStream()
    for name in ("margin_lo", "margin_hi"):
        values = table[name].to_numpy().copy()
        values[50] *= 1 + 1e-9
        table = table.set_column(table.schema.get_field_index(name), table.schema.field(name), pa.array(values))
    pq.write_table(table, sink)
    path.unlink()
    data = sink.getvalue().to_pybytes()
    path.with_name(file_name(path.name.partition(".")[0], data)).write_bytes(data)
    assert [d["where"] for d in diff(small_run[0], folder)["differences"]] == ["lemma-a1 at n 1, α 0.0095:0.00951"]


def test_different_requests_differ_only_in_what_they_do_not_share(command):
    for out, alpha in (("a", "0.01:0.012"), ("b", "0.01:0.013")):
        command("run", "prop2", "--n", "20", "--alpha", alpha, "--out", out)
    found = command("diff", "a", "b", "--json").json["differences"]
    assert found[0]["kind"] == "request" and not [d for d in found if " at n " in d["where"]]


def test_damaged_runs_are_never_the_same(folder):
    next(folder.glob("records/loop*")).unlink()
    assert {d["kind"] for d in diff(folder, folder)["differences"]} == {"records"}


@pytest.mark.parametrize("text", [None, "", "[]", "{}", '{"format": 1, "verdict": "proved"}', "\0\1"])
def test_a_file_that_is_not_a_summary_is_bad_input(command, small_run, tmp_path, text):
    if text is not None:
        (tmp_path / "old.json").write_text(text)
    result = command("diff", "old.json", small_run[0])
    assert result.status == 2 and "old.json" in result.err


def with_a_new_claim(summary):
    """As a later release would give it."""
    later = json.loads(json.dumps(summary)) | {"trusted_hash": "0" * 64}
    later["claims"]["prop6"] = later["claims"]["prop5"] | {
        "checks": {"above": later["claims"]["prop5"]["checks"]["closest"]}
    }
    later["grids"]["above"] = "fine"
    return later


@pytest.mark.parametrize(
    ("change", "places"),
    [
        (lambda old, new: None, []),
        (lambda old, new: new.update(verdict="refuted"), ["overall"]),
        (lambda old, new: new["claims"]["prop2"].update(verdict="inconclusive"), ["prop2"]),
        (lambda old, new: new["claims"]["prop2"]["checks"].pop("a21"), ["prop2 checks"]),
        (lambda old, new: new["claims"]["prop2"]["proved_on"][0].update(n="1-3"), ["prop2 proved on"]),
        (lambda old, new: new["claims"].pop("prop4"), ["prop4 range", "prop4 checks"]),
        (lambda old, new: old["claims"].pop("prop4"), ["prop4 range", "prop4 checks"]),
        (lambda old, new: new.update(trusted_hash=old["trusted_hash"]), ["prop6 range", "prop6 checks"]),
    ],
)
def test_a_new_claim_excuses_nothing_else(small_run, tmp_path, change, places):
    old, new = json.loads(json.dumps(small_run[1])), with_a_new_claim(small_run[1])
    change(old, new)
    (tmp_path / "old.json").write_text(json.dumps(old))
    (tmp_path / "new.json").write_text(json.dumps(new))
    assert [d["where"] for d in diff(tmp_path / "old.json", tmp_path / "new.json")["differences"]] == places
