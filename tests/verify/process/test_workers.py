"""The pool shuts down cleanly, wherever an interrupt finds it."""

import signal
import subprocess
import sys
import time

import pytest
from joblib.externals.loky.backend.queues import Queue

from tests.support import ROOT
from verify.process.workers import as_finished

# Sends itself the signal just after the main thread takes a lock for the named function.
INTERRUPTED_HOLDING_A_LOCK = """
import faulthandler, signal, sys, time
from functools import partial
from verify.process.workers import as_finished

number, takers = int(sys.argv[1]), sys.argv[2:]
signal.signal(number, signal.default_int_handler)

def watch(frame, event, called):
    if event == "c_return" and called.__name__ in ("acquire", "__enter__"):
        if frame.f_back.f_code.co_name in takers:
            sys.setprofile(None)
            signal.raise_signal(number)

faulthandler.dump_traceback_later(60, exit=True)
results = as_finished([partial(time.sleep, 0.1)] * 20, 2)
next(results)
try:
    sys.setprofile(watch)
    list(results)
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("takers", [["put"], ["wait", "add_done_callback"]], ids=["the queue's", "a future's"])
def test_an_interrupt_while_a_lock_is_held_stops_the_pool(number, takers):
    command = [sys.executable, "-c", INTERRUPTED_HOLDING_A_LOCK, str(int(number)), *takers]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "interrupted\n"), done.stderr


def test_the_thread_that_feeds_the_workers_ends_with_the_call(monkeypatch):
    feed, ended = Queue._feed, []

    def feed_and_linger(*args):
        feed(*args)
        time.sleep(0.5)
        ended.append(True)

    monkeypatch.setattr(Queue, "_feed", staticmethod(feed_and_linger))
    monkeypatch.setattr("verify.process.workers.FEEDER_PATIENCE", 60)
    results = as_finished([int] * 20, 2)
    next(results)
    results.close()
    assert ended


def test_loky_is_taken_from_its_own_package_if_joblib_has_no_copy():
    program = (
        "import sys, joblib.externals.loky as bundled\n"
        "sys.modules |= {'loky': bundled, 'joblib.externals.loky': None}\n"
        "from verify.process import workers\n"
        "print(workers.ProcessPoolExecutor is bundled.ProcessPoolExecutor)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True) == "True\n"
