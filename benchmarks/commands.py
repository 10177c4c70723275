"""Time commands, each in a new process and an empty folder, from start to exit."""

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
    disk: float  # MB of records


def _watch_memory(pid: int, sizes: list[int]) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        while True:
            sizes += [each.memory_info().rss for each in (process, *process.children(recursive=True))]
            time.sleep(0.05 if len(sizes) < 40 else 0.25)


def cost_of(*args: str, cold: bool = False, source: Path | None = None, status: int = 0) -> Cost:
    """With `cold`, it compiles first. With `source`, it runs that copy of the project."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
        environment |= {"PYTHONPATH": str(source)} if source else {}
        start, sizes = time.perf_counter(), [0]
        process = subprocess.Popen(
            [sys.executable, "-m", "verify", *args],
            cwd=folder,
            env=environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        threading.Thread(target=_watch_memory, args=(process.pid, sizes), daemon=True).start()
        if process.wait() != status:
            raise SystemExit(f"lcc-verify {' '.join(args)} exited with status {process.returncode}")
        seconds = time.perf_counter() - start
        return Cost(seconds, max(sizes) / 1e6, sum(f.stat().st_size for f in Path(folder).rglob("*.parquet")) / 1e6)


def typical(*args: str, status: int = 0) -> Cost:
    return statistics.median_low(cost_of(*args, status=status) for _ in range(REPEATS))


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    """An earlier commit's source, with its kernels compiled."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "lemmas", "verify"])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        cost_of("run", "--n", "2", source=Path(folder))
        yield Path(folder)
