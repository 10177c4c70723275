"""A real Dask cluster on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import pytest

from tests.support import COMMAND, cli

distributed = pytest.importorskip("distributed")

RUN = ["run", "--n", "1-30", "--alpha", "0.005:0.1", "--json"]


def files(folder):
    return {path.name for path in folder.glob("records/*.parquet")}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    return json.loads(cli(*RUN, "--jobs", 1, "--out", folder).stdout), files(folder)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster, cluster.get_client() as own:
        yield own


def forbid_writing_records():
    from verify.running import worker

    worker.write_records = None


def test_a_cluster_gives_the_local_results_without_touching_the_folder(client, local, tmp_path):
    client.run(forbid_writing_records)
    result = cli(*RUN, "--scheduler", client.scheduler.address, "--out", tmp_path)
    assert result.returncode == 0 and (json.loads(result.stdout), files(tmp_path)) == local


def test_a_killed_worker_changes_nothing(client, local, tmp_path):
    pids = client.run(os.getpid)
    command = [*COMMAND, *RUN, "--scheduler", client.scheduler.address, "--out", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
            assert process.poll() is None
            time.sleep(0.005)
        os.kill(pids[busy[0]], signal.SIGKILL)
        out, _ = process.communicate(timeout=200)
    assert process.returncode == 0 and (json.loads(out), files(tmp_path)) == local


def test_workers_with_other_code_are_refused(client, command, monkeypatch, tmp_path):
    client.wait_for_workers(2)
    monkeypatch.setattr(distributed.Client, "run", lambda *_: {"worker": "another hash"})
    result = command(*RUN, "--scheduler", client.scheduler.address)
    assert result.status == 2 and "same release" in result.err and not list(tmp_path.iterdir())


def test_an_absent_scheduler_is_bad_input(command, monkeypatch):
    monkeypatch.setattr("verify.running.cluster.PATIENCE", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        result = command(*RUN, "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert result.status == 2 and "cannot reach" in result.err


def test_without_dask_the_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = command(*RUN, "--scheduler", "unused")
    assert result.status == 2 and "[cluster]" in result.err
