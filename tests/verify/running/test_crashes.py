"""Real processes are interrupted, killed and starved of disk; the same command must then finish the job."""

import json
import os
import resource
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.support import COMMAND, cli

pytestmark = pytest.mark.slow

RUN = ["run", "prop2", "--n", "41-80", "--json"]


def records(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("records/*.parquet")}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    return json.loads(cli(*RUN, "--out", folder).stdout), set(records(folder))


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


def workers(process):
    with suppress(psutil.Error):
        family = psutil.Process(process.pid).children(recursive=True)
        return [child for child in family if "LokyProcess" in " ".join(child.cmdline())]


@contextmanager
def started(folder, jobs):
    process = subprocess.Popen(
        [*COMMAND, *RUN, "--jobs", str(jobs), "--out", folder],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def assert_resumes(folder, undisturbed):
    kept = records(folder)
    assert set(kept) < undisturbed[1] and cli("summary", folder).returncode == 3
    again = cli(*RUN, "--out", folder)
    assert again.returncode == 0 and json.loads(again.stdout) == undisturbed[0]
    assert kept.items() <= records(folder).items() and set(records(folder)) == undisturbed[1]
    assert not list(folder.rglob(".partial-*"))


@pytest.mark.parametrize(("jobs", "when"), [(1, "working"), (2, "working"), (2, "starting")])
def test_ctrl_c_exits_130_and_the_run_resumes(tmp_path, undisturbed, jobs, when):
    with started(tmp_path, jobs) as process:
        wait_for(lambda: records(tmp_path) if when == "working" else workers(process))
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert (process.returncode, out) == (130, "") and "resumes" in err and "Traceback" not in err
    assert_resumes(tmp_path, undisturbed)


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_sigterm_ends_a_run_quietly(tmp_path, send):
    with started(tmp_path, 2) as process:
        wait_for(lambda: records(tmp_path))
        send(process.pid, signal.SIGTERM)
        out, err = process.communicate(timeout=120)
    assert (process.returncode, out) == (-signal.SIGTERM, "") and "resumes" in err
    assert "Warning" not in err and "Traceback" not in err


def test_sigkill_takes_the_workers_with_it_and_the_run_resumes(tmp_path, undisturbed):
    with started(tmp_path, 2) as process:
        wait_for(lambda: records(tmp_path))
        orphans = workers(process)
        process.kill()
        process.communicate(timeout=120)  # returns once every process that holds the pipes has gone
    assert len(orphans) == 2 and process.returncode == -signal.SIGKILL
    (tmp_path / "records" / ".partial-left-behind").write_bytes(b"PAR1")
    assert_resumes(tmp_path, undisturbed)


def test_a_run_outlives_a_dead_worker(tmp_path, undisturbed):
    with started(tmp_path, 2) as process:
        wait_for(lambda: records(tmp_path))
        workers(process)[0].kill()
        out, err = process.communicate(timeout=120)
    assert process.returncode == 0 and json.loads(out) == undisturbed[0] and "Traceback" not in err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_write_that_fails_part_way_stops_the_run_and_it_resumes(tmp_path, undisturbed, jobs):
    """A limit on file size stands in for a full disk, which needs privileges to arrange."""
    full = cli(
        *RUN,
        "--jobs",
        jobs,
        "--out",
        tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6,) * 2),
    )
    assert full.returncode == 3 and "cannot write" in full.stderr and "Traceback" not in full.stderr
    assert_resumes(tmp_path, undisturbed)


def test_a_second_run_in_the_same_folder_is_refused(tmp_path, undisturbed):
    with started(tmp_path, 1) as first:
        wait_for((tmp_path / "manifest.json").exists)
        os.killpg(first.pid, signal.SIGSTOP)
        second = cli(*RUN, "--out", tmp_path)
        os.killpg(first.pid, signal.SIGCONT)
        out, _ = first.communicate(timeout=120)
    assert second.returncode == 2 and "another run" in second.stderr
    assert json.loads(out) == undisturbed[0]
