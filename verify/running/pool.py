"""Hand units to joblib workers, and carry on if one dies."""

import logging
import signal
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cache
from multiprocessing import Pipe, resource_tracker
from pathlib import Path
from typing import Any

from joblib import Parallel, cpu_count, delayed, parallel_config

from verify.errors import RunStoppedError
from verify.records.manifest import Manifest, Plan, Unit
from verify.records.tally import Tally
from verify.running.worker import start_local_worker, work

FRUITLESS_TRIES = 3
WORTH_WORKERS = 2.0  # seconds of work, below which starting workers costs more than it saves

Finished = tuple[str, list[Tally], bytes | None]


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
    """joblib logs a traceback if a unit finishes just as an interrupt shuts its workers down."""
    return not (record.exc_info and "after shutdown" in str(record.exc_info[1]))


def dispatch(units: Sequence[Unit], manifest: Manifest, folder: Path | None, jobs: int) -> Iterator[Finished]:
    """Units as they finish."""
    manifest = replace(manifest, plan=Plan(manifest.plan.grids, ()))  # a worker needs no unit but its own
    logging.getLogger("concurrent.futures").addFilter(_is_not_a_late_callback)
    with warnings.catch_warnings(), Parallel(jobs, return_as="generator_unordered", batch_size=1) as parallel:
        warnings.filterwarnings("ignore", module="joblib")  # its notice of the work left by an early exit
        with _interrupts_held() if jobs != 1 else nullcontext():
            results = parallel(delayed(work)(unit, manifest, folder) for unit in units)
        yield from results


@dataclass(frozen=True)
class LocalWorkers:
    jobs: int | None  # None: as many as are worth starting

    def size(self, seconds: float) -> int:
        return self.jobs or (cpu_count() if seconds > WORTH_WORKERS else 1)

    def run(self, units: Sequence[Unit], manifest: Manifest, folder: Path, jobs: int) -> Iterator[Finished]:
        """One dead worker aborts a joblib call, so call again with what is left."""
        left, tries = {unit.name: unit for unit in units}, 0
        while left:
            try:
                with parallel_config("loky", initializer=start_local_worker, initargs=(_lifeline()[0],)):
                    for finished in dispatch(list(left.values()), manifest, folder, jobs):
                        del left[finished[0]]
                        tries = 0
                        yield finished
            except BrokenExecutor:
                tries += 1
                if tries == FRUITLESS_TRIES:
                    raise RunStoppedError("workers keep dying, perhaps for want of memory; try fewer --jobs") from None
