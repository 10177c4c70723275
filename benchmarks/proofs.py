"""The proofs: their kernels, their runs beside an earlier commit's, and their estimates."""

import statistics
from pathlib import Path

from benchmarks.baselines import GRID, ROUTES, seconds_per_limit
from benchmarks.commands import REPEATS, Cost, checkout, cost_of
from benchmarks.tables import row, table, target
from verify.heap import keep_freed_memory
from verify.request import Request
from verify.running.estimate import STARTING, estimate
from verify.running.plan import plan

EARLIER = "786a078"
NS = (101, 150, 200)
# The claims, n, α and workers of each run.
RUNS = {
    "default": ("", "1-200", None, 2),
    "default, 1 worker": ("", "1-200", None, 1),
    "prop2": ("prop2", "1-200", None, 2),
    "prop1": ("prop1", "101-200", None, 1),
    "one small n": ("", "10", "1e-8:0.1", 1),
    "small α": ("", "1-200", "1e-12:0.1", 2),
    "every n, to 0.05": ("", "all", "0:0.05", 2),
    "every n": ("", "all", None, 2),
    **{f"n = {n}": ("", str(n), None, 1) for n in (500, 1000, 2000)},
}


def _arguments(name: str) -> list[str]:
    claims, n, alpha, jobs = RUNS[name]
    return ["run", *claims.split(), "--n", n, *(["--alpha", alpha] if alpha else []), "--jobs", str(jobs)]


def _beside_earlier(name: str, repeats: int, source: Path) -> tuple[Cost, list[float]]:
    """Runs alternate, as the machine's speed drifts."""
    pairs = [(cost_of(*_arguments(name)), cost_of(*_arguments(name), source=source)) for _ in range(repeats)]
    return statistics.median_low(new for new, _ in pairs), [old.seconds / new.seconds for new, old in pairs]


def main() -> None:
    keep_freed_memory()
    cost_of("run", "--n", "2")  # these two fill the compiler's cache
    cost_of("run", "prop4", "--n", "all", "--alpha", "0.13")
    with checkout(EARLIER) as source:
        compared = {name: _beside_earlier(name, k, source) for name, k in (("default", REPEATS), ("prop2", 1))}

    table("Run", "Seconds", "Estimated", "MB of disk", "Estimated", "MB of memory")
    costs, errors = {}, []
    for name, (claims, n, alpha, jobs) in RUNS.items():
        cost = costs[name] = compared[name][0] if name in compared else cost_of(*_arguments(name))
        units = [estimate(unit, "auto", 128) for unit in plan(Request.parse(claims.split(), n, alpha)).plan.units]
        seconds, disk = STARTING + sum(unit.seconds for unit in units) / jobs, sum(unit.size for unit in units) / 1e6
        errors += [seconds / cost.seconds, disk / cost.disk]
        figures = (f"{figure:.1f}" for figure in (cost.seconds, seconds, cost.disk, disk))
        row(f"`{' '.join(_arguments(name))}`", *figures, f"{cost.memory:.0f}")

    table("Route to one OLC limit", "µs")
    per_limit = {route: seconds_per_limit(route, NS) for route in ROUTES}
    for route, seconds in per_limit.items():
        row(route, f"{1e6 * seconds:,.3f}" if seconds < 1e-6 else f"{1e6 * seconds:,.1f}")
    prop1 = costs["prop1"].seconds / (len(GRID) * sum(range(101, 201)))
    row("the run of prop1 above, with start-up, checks and records", f"{1e6 * prop1:.3f}")

    table("Measure", "Result", "Target", "Met")
    target("That run against SciPy, per limit", per_limit["SciPy, not certified"] / prop1, "×", "≥", 40)
    target(f"Default run against {EARLIER}", statistics.median(compared["default"][1]), "×", "≥", 1.7)
    row("Each pair of runs", ", ".join(f"{ratio:.2f}×" for ratio in compared["default"][1]), "", "")
    row(f"prop2 against {EARLIER}", f"{compared['prop2'][1][0]:.2f}×", "", "")
    target("Default run, compiling first", cost_of(*_arguments("default"), cold=True).seconds, " s", "≤", 45)
    target("2 workers against 1", costs["default, 1 worker"].seconds / costs["default"].seconds, "×", "≥", 1.8)
    target("Memory of a worker, default run", costs["default"].memory / 1000, " GB", "≤", 1)
    target("α from 1e-12", costs["small α"].seconds, " s", "≤", 180)
    target("Its disk", costs["small α"].disk / 1000, " GB", "≤", 1)
    target("Every n", costs["every n"].seconds, " s", "≤", 300)
    target("Worst estimate, over or under", max(max(errors), 1 / min(errors)), "×", "≤", 2)
