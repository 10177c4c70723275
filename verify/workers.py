"""Hand tasks to joblib's worker processes, and carry on if one dies."""

import atexit
import gc
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from multiprocessing import Pipe, resource_tracker
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config

from verify.errors import RunStoppedError

FRUITLESS_TRIES = 3
WORTH_WORKERS = 2.0  # seconds of work, below which starting workers costs more than it saves

Result = TypeVar("Result")
Task = Callable[[], Result]  # it must pickle


def workers_for(seconds: float, jobs: int | None) -> int:
    """As many as were asked for, or else as many as are worth starting."""
    return jobs or (cpu_count() if seconds > WORTH_WORKERS else 1)


def start_worker(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and exit if the parent is killed, which closes the other end of the lifeline."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # numba would load SciPy and its OpenBLAS, which no proof uses. That is slow, and can hang where memory is short.
    sys.modules.setdefault("scipy", None)  # type: ignore[arg-type]
    gc.set_threshold(100_000)  # the work makes many short-lived objects, and few cycles
    atexit.register(gc.freeze)  # the parent waits for this process to exit

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    try:
        threading.Thread(target=watch, daemon=True).start()
    except RuntimeError:  # no memory for it: the parent reports a dead worker, where loky would print a traceback
        os._exit(1)


@cache
def _lifeline() -> tuple[Any, Any]:
    """A pipe that is never written. Workers read it, and only this process holds it open, until it ends."""
    return Pipe(duplex=False)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers started here never see Ctrl-C, even while they import. This process sees it afterwards."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _is_not_a_late_callback(record: logging.LogRecord) -> bool:
    """joblib logs a traceback if a task finishes just as an interrupt shuts its workers down."""
    return not (record.exc_info and "after shutdown" in str(record.exc_info[1]))


def _numbered(place: int, task: Task[Result]) -> tuple[int, Result]:
    return place, task()


def _dispatch(tasks: Mapping[int, Task[Result]], jobs: int) -> Iterator[tuple[int, Result]]:
    logging.getLogger("concurrent.futures").addFilter(_is_not_a_late_callback)
    with (
        parallel_config("loky", initializer=start_worker, initargs=(_lifeline()[0],)),
        warnings.catch_warnings(),
        Parallel(jobs, return_as="generator_unordered", batch_size=1) as parallel,
    ):
        warnings.filterwarnings("ignore", module="joblib")  # its notice of the work left by an early exit
        with _interrupts_held() if jobs != 1 else nullcontext():
            results = parallel(delayed(_numbered)(place, task) for place, task in tasks.items())
        yield from results


def as_finished(tasks: Sequence[Task[Result]], jobs: int) -> Iterator[tuple[int, Result]]:
    """Each task's place and result. They start in order, and with one job they run in this process."""
    left, tries = dict(enumerate(tasks)), 0
    while left:
        try:
            for place, result in _dispatch(dict(left), jobs):
                del left[place]
                tries = 0
                yield place, result
        except BrokenExecutor:  # one dead worker aborts a joblib call, so call again with what is left
            tries += 1
            if tries == FRUITLESS_TRIES:
                raise RunStoppedError("workers keep dying, perhaps for want of memory; try fewer --jobs") from None
