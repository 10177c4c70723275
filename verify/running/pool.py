"""Hand units to joblib workers, and carry on if one dies."""

import os
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from joblib import Parallel, delayed, parallel_config

from verify.errors import RunStoppedError
from verify.records.manifest import Manifest
from verify.records.tally import Tally
from verify.running.plan import Unit
from verify.running.worker import start_local_worker, work

FRUITLESS_TRIES = 3

Finished = tuple[str, list[Tally], bytes | None]


def dispatch(units: Sequence[Unit], manifest: Manifest, folder: Path | None, jobs: int) -> Iterator[Finished]:
    """Units as they finish, on whichever back end is configured."""
    parallel = Parallel(n_jobs=jobs, return_as="generator_unordered", batch_size=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*tasks.*")  # joblib's notice of work left by an early exit
        yield from parallel(delayed(work)(unit, manifest, folder) for unit in units)


def run_locally(units: Sequence[Unit], manifest: Manifest, folder: Path, jobs: int) -> Iterator[Finished]:
    """One dead worker aborts a joblib call, so call again with what is left."""
    left, tries = {unit.name: unit for unit in units}, 0
    while left:
        try:
            with parallel_config("loky", initializer=start_local_worker, initargs=(os.getpid(),)):
                for finished in dispatch(list(left.values()), manifest, folder, jobs):
                    del left[finished[0]]
                    tries = 0
                    yield finished
        except BrokenExecutor:
            tries += 1
            if tries == FRUITLESS_TRIES:
                raise RunStoppedError("workers keep dying, perhaps for want of memory; try fewer --jobs") from None
