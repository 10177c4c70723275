"""Single intervals, and intervals in bulk."""

import tempfile
from pathlib import Path

from benchmarks.commands import cost_of, typical
from benchmarks.tables import row, table, target

# A user's program, timed from start to exit: 10,000 pairs, with n log-uniform from 10 to 10^6 and x uniform.
COLUMNS = """
import numpy as np
from verify.api import intervals
draw = np.random.default_rng(0)
n = (10 ** draw.uniform(1, 6, 10_000)).round().astype(int)
assert intervals(draw.integers(0, n + 1), n, {!r}).notna().all(axis=None)
"""
# Requests for which one pass in doubles falls short.
HARD = (
    "interval(3004452, 10**7, digits=10)",
    'intervals(range(4), 30000, level="0.5")',
    'intervals(0, 20000, level="0.7", side="upper")',
    'intervals([0] * 10, range(100000, 100010), level="0.91", side="upper")',
    'intervals(0, 20000, level="0.54", side="upper")',
)
HALF = ("500000000", "1000000000")


def main() -> None:
    table("Measure", "Result", "Target", "Met")
    target("`--help`", typical("--help").seconds, " s", "≤", 0.5)
    target("`interval 50 200`", typical("interval", "50", "200").seconds, " s", "≤", 0.5)
    with tempfile.TemporaryDirectory() as empty:
        cold = cost_of("interval", *HALF, cache=Path(empty))
    target("OLC at x = n/2, n = 10⁹, from an empty cache", cold.seconds, " s", "≤", 5)
    cost_of("interval", *HALF)  # fills the usual cache
    for args in (("158", "23612"), ("500000", "1000000"), HALF, (*HALF, "--level", "0.5")):
        target(f"`interval {' '.join(args)}`", cost_of("interval", *args).seconds, " s", "≤", 5)
    for args in (
        (*HALF, "--digits", "10"),
        (*HALF, "--method", "exact"),
        ("all", "2000", "--method", "exact"),
        ("all", "20000"),
    ):
        row(f"`interval {' '.join(args)}`", f"{cost_of('interval', *args).seconds:.3g} s", "", "")

    for call in HARD:
        cost = cost_of(program=f"from verify.api import interval, intervals; {call}")
        target(f"`{call}`", cost.seconds, " s", "≤", 5)

    for method, goal in (("clopper-pearson", 10), ("mid-p", 10), ("olc", 60)):
        cost = cost_of(program=COLUMNS.format(method))
        target(f"10,000 {method} intervals", cost.seconds, " s", "≤", goal)
        target("Their memory", cost.memory, " MB", "≤", 500)
