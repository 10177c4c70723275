"""Carry out a request in a folder, resuming from whatever good records it holds."""

import hashlib
import json
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from lemmas.claims import CLAIMS
from verify import Json
from verify.errors import InputError, RunStoppedError
from verify.process import progress
from verify.process.progress import duration
from verify.provenance import trusted_hash
from verify.records import store
from verify.records.summary import collate
from verify.request import Request, widest
from verify.running.cluster import connected
from verify.running.estimate import STARTING, WORTH_AN_ESTIMATE, estimate, size_text
from verify.running.local import LocalWorkers
from verify.running.plan import plan
from verify.running.units import tallies_in_memory

WORTH_A_HINT = 90.0  # seconds on one core, which is more than the proof for every n takes
FULL_DISK = 10**6  # bytes free


def default_folder(request: Request) -> Path:
    """One folder for each request and each version of the trusted code, so that the same command resumes."""
    label = json.dumps([request.to_json(), trusted_hash()], sort_keys=True)
    return Path("runs") / hashlib.sha256(label.encode()).hexdigest()[:10]


@contextmanager
def _stopping_plainly() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunStoppedError(
            f"the system refused an operation ({error}); check access, free space and limits"
        ) from None
    except MemoryError:
        raise RunStoppedError("out of memory; try fewer --jobs") from None
    except ArithmeticError as error:
        raise RunStoppedError(str(error)) from None


def _refuse_if_no_room(folder: Path, size: float) -> None:
    """Records already in the folder count toward the size. A folder that cannot be examined is reported later."""
    try:
        free = shutil.disk_usage(next(place for place in (folder, *folder.absolute().parents) if place.exists())).free
        size -= sum(path.stat().st_size for path in (folder / store.RECORDS).glob("*.parquet"))
    except OSError:
        return
    if size > free:
        failure = RunStoppedError if free < FULL_DISK else InputError  # is the disk at fault, or the request?
        raise failure(
            f"this run needs about {size_text(size)} of disk, and {size_text(free)} is free for {folder}; "
            "free some space, give another --out, or ask for less"
        )


def _every_n_hint(request: Request) -> str | None:
    reach = {name: widest(CLAIMS[name]) for name in request.claims if not request.every_n}
    answered = [name for name, alpha in reach.items() if alpha and request.alpha_of(name)[1] <= alpha[1]]
    command = f"lcc-verify run {' '.join(answered)} --n all"
    return f"`{command}` proves {', '.join(answered)} for every n, in under a minute." if answered else None


def _estimate_text(seconds: float, size: float, jobs: int) -> str:
    workers = "1 worker" if jobs == 1 else f"{jobs} workers"
    return f"Estimate: about {duration(STARTING + seconds / jobs)} on {workers}, and {size_text(size)} of disk."


def prove(request: Request) -> Json:
    manifest = plan(request)
    return collate(manifest, tallies_in_memory(manifest), [])


def execute(
    request: Request,
    folder: Path,
    jobs: int | None = None,
    scheduler: str | None = None,
    notify: Callable[[str], None] = lambda _: None,
) -> Json:
    """Run what the folder lacks, and return the summary. `notify` is given each message for the user."""
    manifest = plan(request)
    units = manifest.plan.units
    costs = {unit.name: estimate(unit, request.engine, request.bits) for unit in units}
    _refuse_if_no_room(folder, sum(cost.size for cost in costs.values()))
    where = nullcontext(LocalWorkers(jobs)) if scheduler is None else connected(scheduler)
    with where as workers, store.claimed(folder, manifest), _stopping_plainly():
        contents = store.read_contents(folder, manifest)
        for problem in contents.problems:
            if store.set_aside(folder, problem):
                notify(f"{problem.file} {problem.reason}; moved to {store.SET_ASIDE}/")
        tallies = contents.tallies
        if tallies:
            notify(f"Resuming: {len(tallies)} of {len(units)} record files are complete.")

        left = {unit.name: unit for unit in units if unit.name not in tallies}
        seconds = sum(costs[name].seconds for name in left)
        jobs = max(min(workers.size(seconds), len(left)), 1)
        if seconds > WORTH_AN_ESTIMATE:
            notify(_estimate_text(seconds, sum(costs[name].size for name in left), jobs))
        if seconds > WORTH_A_HINT and (hint := _every_n_hint(request)):
            notify(hint)
        longest_first = sorted(left.values(), key=lambda unit: -costs[unit.name].seconds)
        began, done = time.monotonic(), 0.0
        for name, unit_tallies, data in workers.run(longest_first, manifest, folder.resolve(), jobs):
            tallies[name] = unit_tallies
            if data is not None:
                store.write_records(folder, left[name], data)
            done += costs[name].seconds
            remaining = (time.monotonic() - began) * max(seconds / done - 1, 0)
            progress.note(f"{done / seconds:.0%} done, about {duration(remaining)} remaining")

        summary = collate(manifest, contents.in_order(), [])
        store.keep(folder / store.SUMMARY, json.dumps(summary, indent=1).encode() + b"\n")
    return summary
