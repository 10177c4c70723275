"""Trouble never exits 1, and never prints a traceback unasked."""

import os
import resource
import shutil
import subprocess
import time
from importlib.metadata import version

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.support import COMMAND, cli
from verify.process import heartbeat, progress
from verify.records import format as record_format
from verify.records import store

TINY = ["run", "prop5", "--n", "2", "--alpha", "0.05"]


def one_line(text):
    return len(text.splitlines()) == 1 and text.startswith("lcc-verify: ")


def test_version(command):
    result = command("--version")
    assert (result.status, result.out) == (0, f"lcc-verify {version('lcc-verify')}\n")


@pytest.mark.parametrize("args", ["summary", "diff a", "interval 5", "audit --method wald --n 5", "threshold prop1"])
def test_a_missing_argument_is_bad_input(command, args):
    result = command(*args.split())
    assert result.status == 2 and "Missing" in result.err


@pytest.mark.parametrize(
    ("args", "advice"),
    [
        ("audit --method wald --n 5 --level 0.95", "give --alpha 0.025; or 0.05 for one-sided"),
        ("audit --method wald --n 5 --level 90%,99 --alpha 0.1", "give --alpha 0.05,0.005;"),
        ("audit --method wald --n 5 --level 0.05", "for two-sided 95% intervals, give --alpha 0.025"),
        ("audit --method wald --n 5 --level high", "finite decimal"),
        ("interval 5 20 --alpha 0.025", "give --level 0.95. Give --level 0.975 if"),
        ("interval 5 20 --alpha 0.95", "for a 95% interval, give --level 0.95"),
    ],
)
def test_a_level_for_an_alpha_or_the_reverse_is_converted(command, args, advice):
    result = command(*args.split())
    assert (result.status, result.out) == (2, "") and advice in result.err and one_line(result.err)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(("args", "status"), [("--help", 0), ("run --help", 0), ("run --alpha 7", 2)])
def test_symbols_are_spelled_out_where_the_output_lacks_them(encoding, args, status):
    done = subprocess.run(
        [*COMMAND, *args.split()], capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
    )
    text = (done.stdout + done.stderr).decode()
    assert done.returncode == status and "\\u" not in text and ("alpha" in text or "α" in text)


@pytest.mark.parametrize(
    "error", [EOFError(), BrokenPipeError(), ZeroDivisionError("a\nb"), MemoryError(), ImportError("x")]
)
def test_an_unexpected_error_is_one_line_unless_more_is_asked_for(command, monkeypatch, error):
    def broken(*_):
        raise error

    monkeypatch.setattr("verify.records.summary.summarise", broken)
    result = command("summary", ".")
    assert result.status == 3 and one_line(result.err)
    monkeypatch.setenv("LCC_VERIFY_TRACEBACK", "1")
    assert "Traceback" in command("summary", ".").err


@pytest.mark.parametrize("sink", ["full", "pipe", "closed"])
@pytest.mark.parametrize("args", ["summary", "--help"])
def test_output_that_cannot_be_written(small_run, sink, args):
    if sink == "full":
        out = os.open("/dev/full", os.O_WRONLY)
    else:
        unread, out = os.pipe()
        os.close(unread)
    close = (lambda: os.close(1)) if sink == "closed" else None
    done = subprocess.run(
        [*COMMAND, args, small_run[0]], stdout=out, stderr=subprocess.PIPE, text=True, preexec_fn=close
    )
    os.close(out)
    assert done.returncode == 3 and one_line(done.stderr)


def test_a_full_stderr_changes_no_status():
    with open("/dev/full", "w") as full:
        assert subprocess.run([*COMMAND, "run", "--n", "0"], stderr=full).returncode == 2
        assert (
            subprocess.run([*COMMAND, "interval", "5", "300"], stderr=full, stdout=subprocess.DEVNULL).returncode == 0
        )


@pytest.mark.parametrize("file", ["manifest.json", "summary.json"])
def test_deeply_nested_json(command, folder, file):
    (folder / file).write_text("[" * 100_000)
    assert command("summary", folder).status == command("report", folder).status == (3 if file[0] == "m" else 0)
    result = command("diff", folder / file, folder)
    assert result.status == 2 and one_line(result.err)


@pytest.mark.slow
def test_a_damaged_or_full_compiler_cache_only_costs_time(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    small_files = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000,) * 2)  # noqa: E731
    full = cli(*TINY, "--out", tmp_path / "a", env=env, preexec_fn=small_files)
    assert (full.returncode, full.stdout[:7]) == (0, "Verdict") and not list(tmp_path.rglob("*.nbc"))

    assert cli(*TINY, "--out", tmp_path / "b", env=env).returncode == 0
    index, *_, other = sorted(tmp_path.rglob("*.nbi"))
    emptied = [index, *other.parent.glob(f"{other.stem}*.nbc")]
    for path in emptied:
        path.write_bytes(b"")
    assert cli(*TINY, "--out", tmp_path / "c", env=env).returncode == 0
    assert len(emptied) > 1 and all(path.stat().st_size for path in emptied)


def test_indices_read_back_as_int32_are_not_damage(command, folder, monkeypatch):
    real = pq.ParquetFile.read

    def as_pyarrow_19(self, **options):
        table, wide = real(self, **options), pa.dictionary(pa.int32(), pa.string())
        fields = [field.with_type(wide) if field.name in ("check", "status") else field for field in table.schema]
        return table.cast(pa.schema(fields, table.schema.metadata))

    monkeypatch.setattr(pq.ParquetFile, "read", as_pyarrow_19)
    assert command("summary", folder).status == 0


def test_a_reader_that_cannot_read_its_own_output_blames_no_file(command, folder, monkeypatch):
    monkeypatch.setattr(record_format, "_kinds", lambda schema: object())
    before = sorted(folder.rglob("*"))
    for args in (["summary"], ["run", "--n", "1-3,19-21", "--alpha", "0.009:0.012", "--out"]):
        result = command(*args, folder)
        assert result.status == 2 and one_line(result.err) and "pyarrow" in result.err
    assert sorted(folder.rglob("*")) == before and not (folder / store.SET_ASIDE).exists()


def test_a_run_that_will_not_fit_is_refused_before_it_starts(command, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=50 * 10**6))
    result = command("run", "--out", "deep/run")
    assert result.status == 2 and one_line(result.err) and "50 MB" in result.err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("args", "hinted"),
    [
        ("prop2 --n 1-900", True),
        ("--n 1-900", True),
        ("prop3 --n 1-900", False),
        ("prop2 --n 1-900 --alpha 0.1:0.3", False),
        ("", False),
    ],
)
def test_a_long_run_that_the_theorem_answers_says_so(command, monkeypatch, args, hinted):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("verify.running.local.LocalWorkers.run", stop)
    result = command("run", *args.split(), "--jobs", 1)
    assert result.status == 130 and ("--n all" in result.err) == hinted


@pytest.mark.parametrize(
    ("args", "stage"),
    [
        ("run prop1 --n 2 --alpha 0.05", "100% done, about 0 s remaining"),
        ("threshold prop4 --n 3", "Proving prop4 at n = 3"),
        ("audit --method wilson --n 9 --alpha 0.025", "Gaps"),
        ("interval 3 7 --level 0.91", "OLC limits"),
        ("recheck FOLDER --sample 0", "Recomputing records"),
    ],
)
def test_a_slow_command_shows_its_progress(command, small_run, monkeypatch, args, stage):
    real, heard = progress.note, []

    def waiting_to_be_heard(text, *counts):
        real(text, *counts)
        while text.startswith(stage) and not any(stage in line for line in heard):
            time.sleep(0.001)

    monkeypatch.setattr(progress, "note", waiting_to_be_heard)
    monkeypatch.setattr(heartbeat, "message", lambda line, end: heard.append(line))
    monkeypatch.setattr(heartbeat, "QUIET_FOR", 0)
    monkeypatch.setattr(heartbeat, "LOG_EVERY", 0.01)
    assert command(*args.replace("FOLDER", str(small_run[0])).split()).status in (0, 1)
    assert any(stage in line for line in heard)
