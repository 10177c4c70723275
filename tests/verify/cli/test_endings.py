"""However a real process ends, its status tells the truth."""

import signal
import subprocess
import sys
from multiprocessing import Pipe

import pytest

from tests.support import ROOT

SCRIPT = """
import contextlib, ctypes, os, resource, signal, threading, time
import verify.cli
from verify.cli.output import finish
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
signal.signal(signal.SIGINT, signal.default_int_handler)  # a test run in the background ignores it

def interrupt():
    signal.raise_signal(signal.SIGINT)

def no_memory():
    raise MemoryError

class Finaliser:
    __del__ = lambda _: interrupt()

def command():
    {}
    finish(dict(), True, list, 1)

verify.cli._command = command
verify.cli.main()
"""
FOR_EVER = "[time.sleep(0.01) for _ in iter(int, 1)]"


def ended(*lines):
    script = SCRIPT.format("\n    ".join(lines))
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, cwd=ROOT)


def test_a_result_still_gives_status_1():
    done = ended()
    assert (done.returncode, done.stdout, done.stderr) == (1, "{}\n", "")


@pytest.mark.parametrize(
    "end",
    [
        "ctypes.CDLL(None).exit(1)",
        "ctypes.CDLL(None)._exit(0)",
        "os.abort()",
        "os.kill(os.getpid(), signal.SIGKILL)",
        f"threading.Thread(target=no_memory).start(); {FOR_EVER}",
    ],
)
def test_an_end_with_no_result_is_status_3(end):
    done = ended(end)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (3, "", 1) and "memory" in done.stderr


@pytest.mark.parametrize("then", ["pass", FOR_EVER, "raise RuntimeError('no compiled object')"])
@pytest.mark.parametrize(
    "swallow",
    ["ctypes.CFUNCTYPE(None)(interrupt)()", "Finaliser()", "with contextlib.suppress(BaseException): interrupt()"],
)
def test_a_swallowed_interrupt_still_ends_the_command(swallow, then):
    done = ended(swallow, then)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_a_second_interrupt_does_not_cut_cleaning_up_short():
    done = ended("try: interrupt()", "finally: interrupt(); print('clean')")
    assert (done.returncode, done.stdout) == (130, "clean\n")


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", -signal.SIGTERM), ("SIGKILL", -9)])
def test_a_signal_to_the_supervisor_alone_ends_the_command(name, status):
    done = ended(f"os.kill(os.getppid(), signal.{name})", FOR_EVER)
    assert (done.returncode, done.stdout, done.stderr) == (status, "", "")


def test_a_worker_ends_when_its_lifeline_closes_though_its_parent_is_the_same():
    reader, writer = Pipe(duplex=False)
    script = (
        "import time; from multiprocessing.connection import Connection\n"
        "from verify.process.workers import start_worker\n"
        f"start_worker(Connection({reader.fileno()})); time.sleep(1000)"
    )
    with subprocess.Popen([sys.executable, "-c", script], pass_fds=[reader.fileno()], cwd=ROOT) as worker:
        writer.close()
        try:
            assert worker.communicate(timeout=120) and worker.returncode == 1
        finally:
            worker.kill()
