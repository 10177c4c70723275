"""Run a plan's units on this machine's cores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from verify.process.workers import as_finished, workers_for
from verify.records.manifest import Manifest, Plan, Unit
from verify.records.tally import Tally
from verify.running.units import work

Finished = tuple[str, list[Tally], bytes | None]


@dataclass(frozen=True)
class LocalWorkers:
    jobs: int | None  # None: as many as are worth starting

    def size(self, seconds: float) -> int:
        return workers_for(seconds, self.jobs)

    def run(self, units: Sequence[Unit], manifest: Manifest, folder: Path, jobs: int) -> Iterator[Finished]:
        """Units as they finish."""
        manifest = replace(manifest, plan=Plan(manifest.plan.grids, ()))  # a worker needs no unit but its own
        for _, finished in as_finished([partial(work, unit, manifest, folder) for unit in units], jobs):
            yield finished
