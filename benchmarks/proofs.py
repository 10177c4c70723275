"""The proofs: their kernels, their runs, and their estimates."""

import tempfile
from pathlib import Path

from benchmarks.baselines import ROUTES, seconds_per_limit
from benchmarks.commands import Cost, cost_of, typical
from benchmarks.tables import row, table, target
from verify.process.heap import keep_freed_memory
from verify.request import Request
from verify.running.estimate import STARTING, estimate
from verify.running.plan import plan

NS = (101, 150, 200)
# The claims, n, α and workers of each run.
RUNS = {
    "default": ("", "1-200", None, 2),
    "one α": ("prop1 prop2 prop3 prop4", "1-1000", "0.025", 2),
    "one α, prop4": ("prop4", "1-1000", "0.025", 2),
    "one α, large n": ("prop3", "1-20000", "0.025", 2),
    "one n": ("prop4", "10", None, 1),
    "small α": ("", "1-200", "1e-12:0.1", 2),
    "every n": ("", "all", None, 2),
    "one large n": ("", "1000", None, 1),
}


def _arguments(name: str) -> list[str]:
    claims, n, alpha, jobs = RUNS[name]
    return ["run", *claims.split(), "--n", n, *(["--alpha", alpha] if alpha else []), "--jobs", str(jobs)]


def _estimated(name: str) -> tuple[float, float]:
    """The seconds and the MB of disk that `run` expects."""
    claims, n, alpha, jobs = RUNS[name]
    manifest = plan(Request.parse(claims.split(), n, alpha))
    units = [estimate(unit, "auto", 128) for unit in manifest.plan.units]
    return STARTING + sum(unit.seconds for unit in units) / jobs, sum(unit.size for unit in units) / 1e6


def _measure_runs() -> tuple[dict[str, Cost], dict[str, Cost]]:
    """The cost of each run with its kernels compiled, and of two of them from an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        cold = {name: cost_of(*_arguments(name), cache=Path(folder, name)) for name in ("one n", "default")}
        cache = Path(folder, "default")  # which that run has filled
        cost_of("run", "prop4", "--n", "all", "--alpha", "0.13", cache=cache)  # compiles the rest
        costs = {}
        for name in RUNS:
            measure = typical if name == "default" else cost_of
            costs[name] = measure(*_arguments(name), cache=cache)
    return costs, cold


def main() -> None:
    keep_freed_memory()
    costs, cold = _measure_runs()

    table("Run", "Seconds", "Estimated", "MB of disk", "Estimated", "MB of memory")
    errors = []
    for name, cost in costs.items():
        seconds, disk = _estimated(name)
        errors += [seconds / cost.seconds, disk / cost.disk]
        figures = (f"{figure:.1f}" for figure in (cost.seconds, seconds, cost.disk, disk))
        row(f"`{' '.join(_arguments(name))}`", *figures, f"{cost.memory:.0f}")
    for name, cost in cold.items():
        what = f"`{' '.join(_arguments(name))}`, from an empty cache"
        row(what, f"{cost.seconds:.1f}", "", "", "", f"{cost.memory:.0f}")

    table("Route to one OLC limit", "µs")
    for route in ROUTES:
        seconds = seconds_per_limit(route, NS)
        row(route, f"{1e6 * seconds:,.3f}" if seconds < 1e-6 else f"{1e6 * seconds:,.1f}")

    table("Measure", "Result", "Target", "Met")
    target("prop3 to n = 20,000", costs["one α, large n"].seconds, " s", "≤", 600)
    target("Memory of a process, in any run", max(cost.memory for cost in costs.values()) / 1000, " GB", "≤", 1)
    target("α from 1e-12", costs["small α"].seconds, " s", "≤", 180)
    target("Every n", costs["every n"].seconds, " s", "≤", 300)
    target("Worst estimate, over or under", max(max(errors), 1 / min(errors)), "×", "≤", 2)
