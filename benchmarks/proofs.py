"""The proofs: their kernels, their runs beside an earlier commit's, and their estimates."""

import statistics
import tempfile
from pathlib import Path

from benchmarks.baselines import ROUTES, seconds_per_limit
from benchmarks.commands import REPEATS, Cost, checkout, cost_of
from benchmarks.tables import row, table, target
from verify.heap import keep_freed_memory
from verify.request import Request
from verify.running.estimate import STARTING, estimate
from verify.running.plan import plan

EARLIER = "bb91ee0"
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


def _beside_earlier(name: str, source: Path, caches: Path, repeats: int = 1) -> tuple[Cost, list[float]]:
    """The typical cost, and each gain. Runs alternate, as the machine's speed drifts."""
    sides = {"cache": caches / "new"}, {"cache": caches / "old", "source": source}
    pairs = [[cost_of(*_arguments(name), **side) for side in sides] for _ in range(repeats)]
    if any(new.statuses != old.statuses for new, old in pairs):
        raise SystemExit(f"{' '.join(_arguments(name))} gives other statuses than at {EARLIER}")
    return statistics.median_low(new for new, _ in pairs), [old.seconds / new.seconds for new, old in pairs]


def main() -> None:
    keep_freed_memory()
    with checkout(EARLIER) as source, tempfile.TemporaryDirectory() as folder:
        caches = Path(folder)
        cold = {name: _beside_earlier(name, source, caches / name) for name in ("one n", "default")}
        caches /= "default"  # which that run has filled
        warm = {name: _beside_earlier(name, source, caches, k) for name, k in (("default", REPEATS), ("one α", 1))}
        cost_of("run", "prop4", "--n", "all", "--alpha", "0.13", cache=caches / "new")  # compiles the rest

        table("Run", "Seconds", "Estimated", "MB of disk", "Estimated", "MB of memory")
        costs, errors = {}, []
        for name, (claims, n, alpha, jobs) in RUNS.items():
            cost = costs[name] = warm[name][0] if name in warm else cost_of(*_arguments(name), cache=caches / "new")
            units = [estimate(unit, "auto", 128) for unit in plan(Request.parse(claims.split(), n, alpha)).plan.units]
            seconds, disk = STARTING + sum(u.seconds for u in units) / jobs, sum(u.size for u in units) / 1e6
            errors += [seconds / cost.seconds, disk / cost.disk]
            figures = (f"{figure:.1f}" for figure in (cost.seconds, seconds, cost.disk, disk))
            row(f"`{' '.join(_arguments(name))}`", *figures, f"{cost.memory:.0f}")
    for name, (cost, _) in cold.items():
        row(
            f"`{' '.join(_arguments(name))}`, from an empty cache",
            f"{cost.seconds:.1f}",
            *[""] * 3,
            f"{cost.memory:.0f}",
        )

    table("Route to one OLC limit", "µs")
    for route in ROUTES:
        seconds = seconds_per_limit(route, NS)
        row(route, f"{1e6 * seconds:,.3f}" if seconds < 1e-6 else f"{1e6 * seconds:,.1f}")

    table("Measure", "Result", "Target", "Met")
    for what, (_, gains), goal in (
        ("One α, n to 1,000", warm["one α"], 20),
        ("Default run, compiled", warm["default"], 1.3),
        ("Default run, from an empty cache", cold["default"], 1.4),
        ("prop4 at n = 10, from an empty cache", cold["one n"], 3),
    ):
        target(f"{what}, against {EARLIER}", statistics.median(gains), "×", "≥", goal)
    row("Each pair of default runs", ", ".join(f"{gain:.2f}×" for gain in warm["default"][1]), "", "")
    target("prop3 to n = 20,000", costs["one α, large n"].seconds, " s", "≤", 600)
    target("Memory of a process, in any run", max(cost.memory for cost in costs.values()) / 1000, " GB", "≤", 1)
    target("α from 1e-12", costs["small α"].seconds, " s", "≤", 180)
    target("Every n", costs["every n"].seconds, " s", "≤", 300)
    target("Worst estimate, over or under", max(max(errors), 1 / min(errors)), "×", "≤", 2)
