"""The API runs in other people's processes. It leaves them as it found them, and never loses their Ctrl-C."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import pytest
from joblib.externals.loky import get_reusable_executor

from tests.support import ROOT, cli
from verify import api
from verify.process.guest import as_guest
from verify.process.workers import as_finished

CALLS = {  # by the function that does the work
    "verify.api._interval": partial(api.interval, 5, 20),
    "verify.methods.bulk.intervals": partial(api.intervals, 5, 20),
    "verify.api.measure_of": partial(api.measure, "rmse", 0.025, "wald", 5),
    "verify.api.audit_all": partial(api.audit, 0.025, "wald", 5),
    "verify.running.runner.execute": partial(api.run, "unused"),
}

CALLER = """
import logging, multiprocessing, os, signal, sys, threading, warnings
import flint, joblib, numba, pandas, psutil, scipy.linalg, scipy.special  # their imports change things too
from verify import api
from verify.process import heap

def state():
    return dict(
        environment=dict(os.environ),
        handlers=[signal.getsignal(number) for number in signal.valid_signals()],
        mask=signal.pthread_sigmask(signal.SIG_BLOCK, ()),
        warnings=list(warnings.filters),
        logging=list(logging.getLogger("concurrent.futures").filters),
        hooks=(sys.unraisablehook, threading.excepthook, list(sys.meta_path), list(sys.path)),
        hidden_modules=[name for name, module in sys.modules.items() if module is None],
        precision=flint.ctx.prec,
        start_method=multiprocessing.get_start_method(allow_none=True),
        workers=[child for child in psutil.Process().children() if "resource_tracker" not in str(child.cmdline())],
        heap_tuned=heap.keep_freed_memory.cache_info().misses,
    )

signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
before = state()
api.interval(5, 20, digits=60)
api.intervals(range(300), 3000, "mid-p")
api.measure("rmse", 0.025, "olc", 5)
api.audit(0.025, "wald", "1-2", jobs=2)
api.run("run", "prop5", 2, "0.05", jobs=1)
api.summary("run")
print([key for key, value in state().items() if value != before[key]])
"""


def python(script, folder, **environment):
    env = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=folder, env=env)


@pytest.fixture
def handle():
    """Set the caller's handler of Ctrl-C, for one test."""
    before = signal.getsignal(signal.SIGINT)
    yield partial(signal.signal, signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def interrupt_the_compiler(*_, **__):
    """Ctrl-C arrives in a callback from C, in a module of llvmlite. Python drops any exception that is raised there."""
    callback = eval("lambda: signal.raise_signal(signal.SIGINT)", {"__name__": "llvmlite.binding", "signal": signal})
    ctypes.CFUNCTYPE(None)(callback)()


def test_the_api_leaves_its_caller_as_it_was(tmp_path):
    done = python(CALLER, tmp_path)
    assert (done.stdout, done.stderr) == ("[]\n", "")


def test_the_command_line_tunes_its_own_heap(command, monkeypatch):
    calls = []
    monkeypatch.setattr("verify.cli.keep_freed_memory", lambda: calls.append("tuned"))
    assert command("--version").status == 0 and calls == ["tuned"]


def test_the_callers_own_pool_is_not_disturbed():
    theirs = get_reusable_executor(1)
    worker = theirs.submit(os.getpid).result()
    try:
        assert worker not in dict(as_finished([os.getpid] * 2, 2)).values()
        assert theirs.submit(os.getpid).result() == worker
    finally:
        theirs.shutdown()


def test_a_process_that_may_have_no_children_does_the_work_itself(monkeypatch):
    monkeypatch.setattr("multiprocessing.current_process", lambda: SimpleNamespace(daemon=True))
    with pytest.warns(UserWarning, match="n_jobs=1"):
        assert list(as_finished([os.getpid], 2)) == [(0, os.getpid())]


def test_busy_workers_are_stopped_where_there_is_no_pgrep(monkeypatch):
    monkeypatch.setenv("PATH", "")
    results = as_finished([int, *[partial(time.sleep, 10_000)] * 9], 2)
    assert next(results) == (0, 0)
    results.close()
    assert '"psutil>=' in (ROOT / "pyproject.toml").read_text()


@pytest.mark.parametrize("inner", CALLS)
def test_ctrl_c_while_compiling_is_not_lost(monkeypatch, handle, inner):
    handle(signal.default_int_handler)
    monkeypatch.setattr(inner, interrupt_the_compiler)
    with pytest.raises(KeyboardInterrupt):
        CALLS[inner]()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_callers_handler_hears_it_once_and_before_the_call_ends(handle):
    heard = []
    handle(lambda number, _: heard.append(number))
    with as_guest():
        interrupt_the_compiler()
        while not heard:
            time.sleep(0.001)
    assert heard == [signal.SIGINT]


def test_an_ignored_ctrl_c_stays_ignored(handle):
    handle(signal.SIG_IGN)
    with as_guest():
        interrupt_the_compiler()
    assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN


def test_the_api_works_from_another_thread():
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(api.interval, 5, 20).result() == api.interval(5, 20)
        assert len(thread.submit(api.audit, 0.025, "wald", "1-2", jobs=2).result()["audits"]) == 2


def test_with_numba_disabled_the_api_names_the_cause(tmp_path):
    script = "from verify.api import run; run('run', 'prop5', 2, '0.05', jobs=1)"
    assert "NUMBA_DISABLE_JIT" in python(script, tmp_path, NUMBA_DISABLE_JIT="1").stderr.splitlines()[-1]


def test_with_numba_disabled_the_command_line_works(tmp_path):
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    assert cli("run", "prop5", "--n", 2, "--alpha", "0.05", "--out", tmp_path, env=env).returncode == 0
