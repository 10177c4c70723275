"""A full disk is status 3, wherever it is met. A place that cannot be written is status 2, with a way out."""

import errno
import os
import resource
import shutil
import subprocess

import pytest

from tests.support import COMMAND


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("args", ["interval all 20 --method wald", "--help"])
def test_output_that_is_cut_short(tmp_path, args, unbuffered):
    with (tmp_path / "out").open("w") as out:
        done = subprocess.run(
            [*COMMAND, *args.split()],
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert done.returncode == 3 and "File too large" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(("number", "status"), [(errno.ENOSPC, 3), (errno.EDQUOT, 3), (errno.EACCES, 2)])
@pytest.mark.parametrize(
    "args", ["report copy", "audit --method wald --n 2 --alpha 0.025 --plot a.svg", "run prop5 --n 2 --out new"]
)
def test_a_file_that_cannot_be_written(command, folder, monkeypatch, args, number, status):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("verify.files.os.replace", refuse)
    result = command(*args.split())
    assert result.status == status and os.strerror(number) in result.err and not list(folder.parent.rglob(".partial*"))


def test_a_run_on_a_disk_that_is_already_full(command, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=0))
    result = command("run", "--n", 2)
    assert result.status == 3 and "free some space" in result.err


def test_the_report_of_a_read_only_run_can_go_elsewhere(command, folder, tmp_path, monkeypatch):
    # Permissions will not do, as root may write anywhere.
    monkeypatch.setattr(os, "access", lambda path, mode, **_: (path, mode) != (folder, os.W_OK))
    refused = command("report", folder)
    assert refused.status == 2 and "--out" in refused.err
    result = command("report", folder, "--out", "page.html", "--json")
    assert (result.status, result.json["report"]) == (0, "page.html")
    assert (tmp_path / "page.html").exists() and not (folder / "report.html").exists()


def test_the_report_does_not_replace_a_file_of_the_run(command, folder):
    before = (folder / "manifest.json").read_bytes()
    assert command("report", folder, "--out", folder / "manifest.json").status == 2
    assert (folder / "manifest.json").read_bytes() == before
