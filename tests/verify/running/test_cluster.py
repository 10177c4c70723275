"""Real Dask clusters on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from tests.support import ROOT
from verify.errors import RunStoppedError
from verify.records import store
from verify.running import cluster, units
from verify.running.plan import plan

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")

RUN = ["run", "--n", "1-3,19-21", "--alpha", "0.009:0.012", "--json"]  # the small run of conftest.py
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0, "protocol": "tcp://"}

IMPATIENT_COMMAND = """
import signal
from verify.cli import main
from verify.running import cluster
signal.signal(signal.SIGINT, signal.default_int_handler)  # a test run in the background ignores it
cluster.GRACE, cluster.POLL = 3, 0.1
main()
"""
STUCK_CLUSTER = f"""
import time
from distributed import LocalCluster
from verify.running import units
units.compute = lambda *_: (print("busy", flush=True), time.sleep(100))
cluster = LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **{LOOPBACK})
print(cluster.scheduler_address, flush=True)
time.sleep(100)
"""


def files(folder):
    return {path.name for path in folder.glob("records/*.parquet")}


def same_run(result, folder, small_run):
    expected = json.loads(json.dumps(small_run[1]))
    return result.status == 0 and (result.json, files(folder)) == (expected, files(small_run[0]))


def messages(err):
    return [line for line in err.splitlines() if not line.endswith(" s)")]  # progress ends with the time taken


def one_line(err):
    (line,) = messages(err)
    return line


@contextmanager
def python(script, *args, **options):
    command = [sys.executable, "-c", script, *map(str, args)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def impatient_run(address, folder):
    """In a real process, to see all that Dask's threads print, up to the exit."""
    return python(IMPATIENT_COMMAND, *RUN, "--scheduler", address, "--out", folder, stderr=subprocess.PIPE)


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    monkeypatch.setattr(cluster, "POLL", 0.05)


@pytest.fixture(scope="module")
def client():
    """One single-thread worker process, under a nanny."""
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as local, local.get_client() as own:
        yield own


@pytest.fixture
def nearby():
    """A cluster in this process, which a test can patch."""
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **LOOPBACK) as local:
        yield local


def test_one_single_thread_worker_does_the_work_without_touching_the_folder(
    client, command, small_run, monkeypatch, tmp_path
):
    monkeypatch.setattr(units, "compute", None)  # here, but not on the worker
    client.run(exec, "from verify.running import units; units.write_records = None", {})
    result = command(*RUN, "--scheduler", client.scheduler.address, "--out", tmp_path)
    assert same_run(result, tmp_path, small_run)


def test_a_worker_that_its_nanny_restarts_is_waited_for(client, command, small_run, tmp_path):
    client.run(exec, "import os, verify.running.units as w; w.compute = lambda *_: os.kill(os.getpid(), 9)", {})
    before = client.run(os.getpid)
    result = command(*RUN, "--scheduler", client.scheduler.address, "--out", tmp_path)
    assert same_run(result, tmp_path, small_run) and client.run(os.getpid) != before
    assert result.err.count("waiting up to 30 s") == 1


def test_units_start_in_the_order_given_and_results_are_let_go(client, small_request, tmp_path):
    manifest = plan(small_request)
    units = manifest.plan.units[::-1]
    assert len(units) > 2
    with cluster.connected(client.scheduler.address) as workers:
        results = workers.run(units, manifest, tmp_path, 1)
        assert [next(results)[0] for _ in units] == [unit.name for unit in units]
        deadline = time.monotonic() + 20
        while len(client.who_has()) > 1:  # all but the one in hand
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_size_counts_processes_not_threads(nearby):
    with cluster.connected(nearby.scheduler_address) as workers:
        assert workers.size(1.0) == 1


def test_losing_every_worker_stops_the_run_and_it_resumes(nearby, client, command, small_run, monkeypatch, tmp_path):
    compute, write, calls, over = units.compute, store.write_records, [], threading.Event()

    def only_once(*args):
        if calls:
            over.wait(60)
            raise ArithmeticError
        calls.append(args)
        return compute(*args)

    def write_and_lose_the_worker(*args):
        write(*args)
        nearby.sync(nearby.workers[0].close, executor_wait=False)

    with monkeypatch.context() as patch:
        patch.setattr(units, "compute", only_once)
        patch.setattr(store, "write_records", write_and_lose_the_worker)
        patch.setattr(cluster, "GRACE", 1.5)
        result = command(*RUN, "--scheduler", nearby.scheduler_address, "--out", tmp_path)
        over.set()
    waiting, stopped = messages(result.err)
    assert result.status == 3 and "waiting" in waiting and "lost every worker" in stopped and len(files(tmp_path)) == 1
    result = command(*RUN, "--scheduler", client.scheduler.address, "--out", tmp_path)
    assert "Resuming: 1 of" in result.err and same_run(result, tmp_path, small_run)


@pytest.mark.parametrize(
    ("error", "expected"),
    [(KeyError, "lost work (KeyError"), (OSError, "lost work (OSError: two lines)"), (MemoryError, "want of memory")],
)
def test_an_error_on_a_worker_gives_one_line(nearby, command, monkeypatch, error, expected):
    def fail(*_):
        raise error("two\nlines")

    monkeypatch.setattr(units, "compute", fail)
    result = command(*RUN, "--scheduler", nearby.scheduler_address)
    assert result.status == 3 and expected in one_line(result.err)


@pytest.mark.parametrize(
    ("to_scheduler", "to_command", "status", "expected"),
    [
        (signal.SIGKILL, None, 3, "lost the scheduler"),
        (signal.SIGSTOP, None, 3, "stopped answering"),
        (None, signal.SIGINT, 130, "Interrupted"),
        (signal.SIGSTOP, signal.SIGINT, 130, "Interrupted"),
    ],
    ids=["dies", "hangs", "ctrl-c", "hangs-then-ctrl-c"],
)
def test_a_run_cut_short_gives_one_line(to_scheduler, to_command, status, expected, tmp_path):
    with python(STUCK_CLUSTER) as scheduler, impatient_run(scheduler.stdout.readline().strip(), tmp_path) as process:
        assert scheduler.stdout.readline() == "busy\n"
        if to_scheduler:
            scheduler.send_signal(to_scheduler)
        if to_command:
            process.send_signal(to_command)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (status, "") and expected in one_line(err)


def test_a_connection_that_closes_before_the_client_notices_is_a_lost_scheduler(nearby):
    """As when the scheduler dies while it is being asked for its workers."""
    nearby.scheduler.handlers["ncores"] = lambda comm, **_: comm.abort()
    with cluster.connected(nearby.scheduler_address) as workers:
        with pytest.raises(RunStoppedError, match="lost the scheduler"):
            workers.size(1.0)
        assert workers.client.status == "running"


@pytest.mark.parametrize(("status", "expected"), [("running", "stopped answering"), ("connecting", "lost the")])
def test_silence_is_a_lost_scheduler_once_the_client_has_noticed(status, expected):
    silent = SimpleNamespace(status=status, nthreads=Mock(side_effect=TimeoutError))
    with pytest.raises(RunStoppedError, match=expected):
        cluster.Cluster(silent, "unused").size(1.0)


def test_a_scheduler_too_old_to_talk_to_gives_one_line(nearby, tmp_path):
    """As a real 2024.8.0 does: its identity() takes no n_workers, so it answers with a TypeError."""
    nearby.scheduler.handlers["identity"] = lambda: {}
    with impatient_run(nearby.scheduler_address, tmp_path) as process:
        _, err = process.communicate(timeout=60)
    assert process.returncode == 2 and "another version of Dask" in one_line(err) and not list(tmp_path.iterdir())


def test_another_version_that_does_talk_is_named(nearby, command):
    nearby.scheduler.handlers["versions"] = lambda: {"packages": {"distributed": "2025.4.0"}}
    result = command(*RUN, "--scheduler", nearby.scheduler_address)
    assert result.status == 2 and "2025.4.0" in one_line(result.err) and distributed.__version__ in result.err


def test_a_cluster_that_never_had_workers_is_bad_input(command, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 1)
    with distributed.LocalCluster(n_workers=0, processes=False, **LOOPBACK) as empty:
        result = command(*RUN, "--scheduler", empty.scheduler_address)
    assert result.status == 2 and "has no workers" in one_line(result.err)


def test_workers_with_other_code_are_refused(client, command, monkeypatch, tmp_path):
    monkeypatch.setattr(distributed.Client, "run", lambda *_: {"worker": "another hash"})
    result = command(*RUN, "--scheduler", client.scheduler.address)
    assert result.status == 2 and "same release" in result.err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("listening", [False, True])
def test_an_absent_or_silent_scheduler_is_bad_input(command, monkeypatch, listening):
    monkeypatch.setattr(cluster, "PATIENCE", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        if listening:
            unused.listen()
        result = command(*RUN, "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert result.status == 2 and "cannot reach" in one_line(result.err)


def test_without_dask_the_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = command(*RUN, "--scheduler", "unused")
    assert result.status == 2 and "[cluster]" in result.err
