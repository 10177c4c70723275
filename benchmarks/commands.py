"""Time commands, each in a new process and an empty folder, from start to exit."""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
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


def _watch_memory(pid: int, sizes: list[list[int]]) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        while True:
            sizes.append([each.memory_info().rss for each in (process, *process.children(recursive=True))])
            time.sleep(0.05 if len(sizes) < 40 else 0.25)


def cost_of(*args: str, cache: Path | None = None, status: int = 0, program: str = "") -> Cost:
    """Of `lcc-verify` or of a program. `cache` is the compiler's folder."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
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
        return Cost(seconds, max(map(max, sizes)) / 1e6, max(map(sum, sizes)) / 1e6, disk)


def typical(*args: str, cache: Path | None = None, status: int = 0) -> Cost:
    return statistics.median_low(cost_of(*args, cache=cache, status=status) for _ in range(REPEATS))
