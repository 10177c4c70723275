"""What a worker process does with a unit."""

import threading
from pathlib import Path

from verify.errors import RunStoppedError
from verify.process.heap import keep_freed_memory
from verify.process.progress import track
from verify.provenance import trusted_hash
from verify.records.format import encode, gather
from verify.records.manifest import Manifest, Unit
from verify.records.store import write_records
from verify.records.tally import Tally, tally
from verify.running.compute import compute
from verify.running.ladder import ladder

_ONE_AT_A_TIME = threading.Lock()  # Arb's precision is global, and a Dask worker may have several threads


def work(unit: Unit, manifest: Manifest, folder: Path | None) -> tuple[str, list[Tally], bytes | None]:
    """Write the unit's file and return its tallies. With no folder, return the file for the caller to write."""
    if trusted_hash() != manifest.trusted_hash:
        raise RunStoppedError("a worker has other trusted code than this command; install the same lcc-verify on each")
    with _ONE_AT_A_TIME:
        parts = gather(compute(unit, ladder(manifest.request.engine, manifest.request.bits)))
    tallies, data = tally(parts, unit), encode(parts, manifest.label(unit))
    if folder is None:
        return unit.name, tallies, data
    write_records(folder, unit, data)
    return unit.name, tallies, None


def work_on_cluster(unit: Unit, manifest: Manifest) -> tuple[str, list[Tally], bytes | None]:
    """A Dask worker does not go through `start_worker`, so its heap is tuned here."""
    keep_freed_memory()
    return work(unit, manifest, None)


def tallies_in_memory(manifest: Manifest, stage: str = "Proving") -> list[Tally]:
    """Run a small plan in this process, keeping no records."""
    return [each for unit in track(manifest.plan.units, stage) for each in work(unit, manifest, None)[1]]
