"""What could not be read or computed is never different, missing or damaged."""

import errno
import mmap
import os
import shutil
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.support import ROOT, cli
from verify.process import blas
from verify.provenance import LEMMAS, trusted_hash
from verify.records import format as record_format

COMMANDS = {
    "summary": "summary copy",
    "report": "report copy",
    "diff": "diff copy copy",
    "recheck": "recheck copy --sample 0",
    "run": "run --n 1-3,19-21 --alpha 0.009:0.012 --out copy",
}


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file() and path.name != ".lock"}


def raising(error):
    def broken(*_, **__):
        raise error

    return broken


def assert_unjudged(result, cause):
    assert (result.status, result.out) == (3, "") and cause in result.err and result.err.count("\n") == 1


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize(
    "error",
    [
        pa.ArrowMemoryError("malloc of size 64 failed"),
        OSError("ZSTD decompression failed: Allocation error : not enough memory"),
        OSError("Couldn't deserialize thrift: std::bad_alloc"),
        pa.ArrowException("Unknown error: Failed to launch worker thread"),
        ImportError("libarrow.so: failed to map segment from shared object"),
    ],
)
def test_short_memory_is_not_damage(command, folder, monkeypatch, name, error):
    before = stamps(folder)
    monkeypatch.setattr(pq.ParquetFile, "read", raising(error))
    assert_unjudged(command(*COMMANDS[name].split()), "out of memory")
    assert stamps(folder) == before


def test_a_library_that_a_worker_has_no_room_for_is_not_missing(command, monkeypatch):
    error = OSError("Could not find/load shared object file")
    error.__cause__ = Exception("Traceback: ... failed to map segment from shared object")
    monkeypatch.setattr("verify.running.local.LocalWorkers.run", raising(error))
    assert_unjudged(command("run", "prop5", "--n", 2, "--alpha", "0.05"), "out of memory")


def test_short_memory_is_not_an_old_pyarrow(monkeypatch):
    monkeypatch.setattr(pq, "write_table", raising(pa.ArrowMemoryError()))
    with pytest.raises(MemoryError):
        record_format.check_reader()


def test_short_memory_is_not_a_damaged_workbook(command, monkeypatch, tmp_path):
    (tmp_path / "t.xlsx").write_bytes(b"PK\x03\x04")
    monkeypatch.setattr("zipfile.ZipFile.__init__", raising(MemoryError()))
    monkeypatch.setattr("zipfile.ZipFile.__del__", lambda _: None)
    assert_unjudged(command("audit", "t.xlsx", "--alpha", "0.025"), "out of memory")


def test_openblas_gets_one_thread_and_is_not_loaded_without_room(command, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "64")
    command("--version")
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1"
    monkeypatch.setattr(blas, "LOADERS", ("loads_openblas",))
    monkeypatch.setattr(mmap, "mmap", raising(OSError(errno.ENOMEM, os.strerror(errno.ENOMEM))))
    monkeypatch.setattr("verify.records.summary.summarise", lambda _: __import__("loads_openblas"))
    assert_unjudged(command("summary", "."), "out of memory")


def forbid(monkeypatch, target):
    """Root ignores permissions, so the refusal is staged."""

    def refusing(real):
        def call(path, *args, **options):
            if path.absolute() == target:
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(path, *args, **options)

        return call

    for method in ("read_bytes", "iterdir"):
        monkeypatch.setattr(Path, method, refusing(getattr(Path, method)))
    monkeypatch.setattr(os, "access", lambda path, mode, **_: Path(path).absolute() != target)  # as Typer would ask


@pytest.mark.parametrize(
    ("name", "pattern"),
    [(name, pattern) for name in COMMANDS for pattern in ("records/loop*", "records", "manifest.json")]
    + [("recheck", "summary.json")],
)
def test_what_cannot_be_read_is_named_and_left_alone(command, folder, monkeypatch, name, pattern):
    before, target = stamps(folder), next(folder.glob(pattern))
    with monkeypatch.context() as patch:
        forbid(patch, target)
        result = command(*COMMANDS[name].split())
    assert_unjudged(result, f"{target.name} (Permission denied)")
    assert "permissions" in result.err and stamps(folder) == before


@pytest.mark.parametrize("args", [*COMMANDS.values(), "diff copy/summary.json copy"])
def test_a_path_that_cannot_be_read_is_not_bad_input(command, folder, monkeypatch, args):
    with monkeypatch.context() as patch:
        for target in (folder / "manifest.json", folder / "summary.json" if ".json" in args else folder):
            forbid(patch, target)
        result = command(*args.split())
    assert_unjudged(result, "(Permission denied)")


@pytest.mark.parametrize("name", ["diff", "recheck"])
def test_records_on_a_disk_that_is_not_there(command, folder, name):
    shutil.rmtree(folder / "records")
    (folder / "records").symlink_to(folder / "unmounted")
    assert_unjudged(command(*COMMANDS[name].split()), "cannot read")


def test_a_row_that_cannot_be_recomputed_is_no_disagreement_and_hides_none(command, folder, monkeypatch):
    monkeypatch.setattr("verify.recheck.comparison._recomputed", raising(ArithmeticError("no convergence")))
    assert_unjudged(command("recheck", folder), "no convergence")
    next(folder.glob("records/loop*")).unlink()
    assert command("recheck", folder).status == 1


@pytest.mark.parametrize("name", ["summary", "diff", "recheck", "run"])
def test_a_file_managers_litter_does_not_count(command, folder, name):
    for litter in ("Thumbs.db", "Desktop.ini", "Icon\r", "._a", "a:Zone.Identifier", "@eaDir/a", ".Trash/a"):
        (path := folder / "records" / litter).parent.mkdir(exist_ok=True)
        path.write_bytes(b"\0")
    assert command(*COMMANDS[name].split()).status == 0 and not (folder / "set-aside").exists()


@pytest.fixture
def littered_lemmas(tmp_path):
    copy = shutil.copytree(LEMMAS, tmp_path / "lemmas", ignore=shutil.ignore_patterns("__pycache__"))
    (copy / ".ipynb_checkpoints").mkdir()
    for name in ("._claims.py", "verdict/._rows.py", ".ipynb_checkpoints/claims.py"):
        (copy / name).write_bytes(b"\0\5\26\7\xff")
    return copy


def test_hidden_files_are_not_trusted_code(littered_lemmas):
    assert trusted_hash(littered_lemmas) == trusted_hash()


def test_hidden_files_in_lemmas_stop_no_command(littered_lemmas, small_run):
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path])}
    assert cli("summary", small_run[0], cwd=littered_lemmas.parent, env=env).returncode == 0
