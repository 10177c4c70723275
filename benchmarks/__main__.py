"""Measure speed and memory side by side, and print Markdown tables. It takes about ten minutes on two idle cores."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

from benchmarks.baselines import GRID, ROUTES, seconds_per_limit
from verify.running.worker import keep_freed_memory

NS = (101, 150, 200)
REPEATS = 3


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    memory: float  # the largest resident size of any one process, in MB


def watch_memory(pid: int, sizes: list[int]) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        while True:
            sizes += [each.memory_info().rss for each in (process, *process.children())]
            time.sleep(0.25)


def cost_of(*args: str, cold: bool = False) -> Cost:
    """One command in a new process and an empty folder, from start to exit."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        start, sizes = time.perf_counter(), [0]
        process = subprocess.Popen([sys.executable, "-m", "verify", *args], cwd=folder, env=environment, **quiet)
        threading.Thread(target=watch_memory, args=(process.pid, sizes), daemon=True).start()
        if status := process.wait():
            raise SystemExit(f"lcc-verify {' '.join(args)} exited with status {status}")
        return Cost(time.perf_counter() - start, max(sizes) / 1e6)


def typical(*args: str) -> Cost:
    return statistics.median_low(cost_of(*args) for _ in range(REPEATS))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|" + "---|" * len(headings))


def target(what: str, value: float, unit: str, relation: str, goal: float) -> None:
    met = value <= goal if relation == "≤" else value >= goal
    row(what, f"{value:.3g}{unit}", f"{relation} {goal:g}{unit}", "yes" if met else "no")


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    keep_freed_memory()
    cost_of("run", "--n", "2")  # fills the compiler's cache

    table("Route to one OLC limit", "µs")
    per_limit = {route: seconds_per_limit(route, NS) for route in ROUTES}
    for route, seconds in per_limit.items():
        row(route, f"{1e6 * seconds:,.3f}" if seconds < 1e-6 else f"{1e6 * seconds:,.1f}")
    prop1 = typical("run", "prop1", "--n", "101-200", "--jobs", "1").seconds / (len(GRID) * sum(range(101, 201)))
    row("`run prop1 --n 101-200 --jobs 1`, with start-up, checks and records", f"{1e6 * prop1:.3f}")

    table("Measure", "Result", "Target", "Met")
    target("That run against SciPy, per limit", per_limit["SciPy, not certified"] / prop1, "×", "≥", 40)
    pairs = [(cost_of("run", "--jobs", "1"), cost_of("run", "--jobs", "2")) for _ in range(REPEATS)]
    one, two = map(statistics.median_low, zip(*pairs, strict=True))
    target("Default run, 2 workers", two.seconds, " s", "≤", 45)
    target("The same, compiling first", cost_of("run", "--jobs", "2", cold=True).seconds, " s", "≤", 45)
    target(f"2 workers against 1 ({one.seconds:.1f} s)", one.seconds / two.seconds, "×", "≥", 1.8)
    row("Each pair of runs", ", ".join(f"{a.seconds / b.seconds:.2f}×" for a, b in pairs), "", "")
    target("Memory of a worker, default run", two.memory, " MB", "≤", 1000)
    target("`--help`", typical("--help").seconds, " s", "≤", 0.5)
    target("`interval 50 200`", typical("interval", "50", "200").seconds, " s", "≤", 0.5)

    table("n", "Seconds for all five claims, 1 worker", "Peak memory, MB")
    for n in (200, 500, 1000, 2000):
        cost = cost_of("run", "--n", str(n), "--jobs", "1")
        row(n, f"{cost.seconds:.1f}", f"{cost.memory:.0f}")


main()
