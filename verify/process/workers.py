"""Hand tasks to worker processes, and carry on if one dies.

Each call has a pool of its own, from joblib's loky. `joblib.Parallel` will not do: it shares one pool with the rest of
the program, and leaves it running.
"""

import atexit
import gc
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing, contextmanager, suppress
from itertools import islice
from multiprocessing import Pipe, resource_tracker
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import TypeVar

from joblib import cpu_count, effective_n_jobs, parallel_config

from verify.errors import RunStoppedError
from verify.process.guest import interrupts_postponed
from verify.process.heap import keep_freed_memory

try:
    from joblib.externals.loky import ProcessPoolExecutor
except ImportError:  # this joblib has no copy of its own, and depends on the package instead
    from loky import ProcessPoolExecutor

FRUITLESS_TRIES = 3
WORTH_WORKERS = 2.0  # seconds of work, below which starting workers costs more than it saves
TASKS_A_WORKER = 2  # handed over at a time, which is as many as loky queues
FEEDER_PATIENCE = 1.0  # seconds: a large task can leave the feeding thread blocked on a killed worker
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "NUMBA_DISABLE_JIT": "0"}  # of a worker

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
    keep_freed_memory()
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


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """This process sees Ctrl-C or SIGTERM only afterwards, as an exception could leave one of the pool's locks held.

    Workers started here never see Ctrl-C, even while they import.
    """
    # The mask below is not enough: it covers only this thread, and any other may take the signal.
    with interrupts_postponed(lambda _: True), interrupts_postponed(lambda _: True, signal.SIGTERM):
        if not hasattr(signal, "pthread_sigmask"):
            yield
            return
        before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        try:
            resource_tracker.ensure_running()  # starting it lifts the mask, so it goes first
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _shut_down(pool: ProcessPoolExecutor, unfinished: Sequence[Future[Result]]) -> None:
    """loky's thread fails if the workers are killed before it has queued every task, which it does at once."""
    while not all(future.running() or future.done() for future in unfinished):
        time.sleep(0.001)
    queue = getattr(pool, "_call_queue", None)  # private to loky, so it may go
    pool.shutdown(kill_workers=bool(unfinished))  # loky needs psutil for that, where there is no pgrep
    # loky does not wait for the thread that fed the queue. An exit that cuts it short warns of leaked semaphores.
    if feeder := getattr(queue, "_thread", None):
        feeder.join(FEEDER_PATIENCE)


def _in_workers(tasks: Mapping[int, Task[Result]], jobs: int) -> Generator[tuple[int, Result], None, None]:
    lifeline, held_open = Pipe(duplex=False)  # never written: workers read it, to learn that this process has gone
    to_start = iter(tasks.items())
    started: dict[Future[Result], int] = {}
    finished: SimpleQueue[Future[Result]] = SimpleQueue()  # safe to interrupt, as `concurrent.futures.wait` is not
    with lifeline, held_open, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A worker stopped while")  # loky replaces one whose memory has grown
        with _interrupts_held():
            pool = ProcessPoolExecutor(jobs, initializer=start_worker, initargs=(lifeline,), env=ENVIRONMENT)
        try:
            while True:
                with _interrupts_held():  # submitting starts the workers
                    for place, task in islice(to_start, TASKS_A_WORKER * jobs - len(started)):
                        future = pool.submit(task)
                        started[future] = place
                        future.add_done_callback(finished.put)
                if not started:
                    return
                future = finished.get()
                yield started.pop(future), future.result()
        finally:
            _shut_down(pool, list(started))


def _possible(jobs: int) -> int:
    """One, where no worker can be started, as inside a worker of `multiprocessing.Pool`."""
    with parallel_config("loky"):
        return effective_n_jobs(jobs)


def as_finished(tasks: Sequence[Task[Result]], jobs: int) -> Iterator[tuple[int, Result]]:
    """Each task's place and result. They start in order, and with one job they run in this process."""
    if _possible(jobs) == 1:
        yield from ((place, task()) for place, task in enumerate(tasks))
        return
    left, tries = dict(enumerate(tasks)), 0
    while left:
        try:
            with closing(_in_workers(dict(left), jobs)) as results:
                for place, result in results:
                    del left[place]
                    tries = 0
                    yield place, result
        except BrokenExecutor:  # one dead worker breaks the pool, so start another with what is left
            tries += 1
            if tries == FRUITLESS_TRIES:
                raise RunStoppedError("workers keep dying, perhaps for want of memory; try fewer --jobs") from None


def in_order(tasks: Sequence[Task[Result]], jobs: int) -> list[Result]:
    results = dict(as_finished(tasks, jobs))
    return [results[place] for place in range(len(tasks))]
