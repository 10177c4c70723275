"""Time commands, each in a new process and an empty folder, from start to exit."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

REPEATS = 3


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    memory: float  # the largest resident size of any one process, in MB
    total_memory: float  # the same, summed over the processes
    disk: float  # MB of records
    statuses: tuple[str, ...]  # of a run's slices, hashed


def _watch_memory(pid: int, sizes: list[list[int]]) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        while True:
            sizes.append([each.memory_info().rss for each in (process, *process.children(recursive=True))])
            time.sleep(0.05 if len(sizes) < 40 else 0.25)


def cost_of(
    *args: str, cache: Path | None = None, source: Path | None = None, status: int = 0, program: str = ""
) -> Cost:
    """Of `lcc-verify` or of a program. `cache` is the compiler's folder, and `source` another copy of the project."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
        environment |= {"PYTHONPATH": str(source)} if source else {}
        start, sizes = time.perf_counter(), [[0]]
        process = subprocess.Popen(
            [sys.executable, *(["-c", program] if program else ["-m", "verify"]), *args],
            cwd=folder,
            env=environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        threading.Thread(target=_watch_memory, args=(process.pid, sizes), daemon=True).start()
        if process.wait() != status:
            raise SystemExit(f"lcc-verify {' '.join(args)} exited with status {process.returncode}")
        seconds = time.perf_counter() - start
        disk = sum(f.stat().st_size for f in Path(folder).rglob("*.parquet")) / 1e6
        claims = [json.loads(f.read_text())["claims"].values() for f in Path(folder).rglob("summary.json")]
        statuses = [check["status_hash"] for each in claims for claim in each for check in claim["checks"].values()]
        return Cost(seconds, max(map(max, sizes)) / 1e6, max(map(sum, sizes)) / 1e6, disk, tuple(statuses))


def typical(*args: str, status: int = 0) -> Cost:
    return statistics.median_low(cost_of(*args, status=status) for _ in range(REPEATS))


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    """An earlier commit's source."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "lemmas", "verify"])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)
