"""Single intervals, intervals in bulk, and audits of oversized files."""

import tempfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import PatternFill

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
HALF = ("500000000", "1000000000")


def _oversized(folder: Path) -> dict[str, tuple[Path, int]]:
    """Each file, and the status that `audit` gives it."""
    book = Workbook()
    for cells in (["x", "upper"], [0, 0.95], [1, 1]):
        book.active.append(cells)
    book.active.cell(60_000, 250).fill = PatternFill("solid", fgColor="FFFF00")
    book.save(folder / "far.xlsx")
    (folder / "long.csv").write_text("x,lower,upper\n" + "".join(f"{x},0.12345,0.6789\n" for x in range(900_000)))
    return {"a workbook with a far formatted cell": (folder / "far.xlsx", 0), "900,000 rows": (folder / "long.csv", 2)}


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

    for method, goal in (("clopper-pearson", 10), ("mid-p", 10), ("olc", 60)):
        cost = cost_of(program=COLUMNS.format(method))
        target(f"10,000 {method} intervals", cost.seconds, " s", "≤", goal)
        target("Their memory", cost.memory, " MB", "≤", 500)

    with tempfile.TemporaryDirectory() as folder:
        for name, (path, status) in _oversized(Path(folder)).items():
            cost = typical("audit", str(path), "--alpha", "0.025", status=status)
            target(f"`audit` of {name}", cost.seconds, " s", "≤", 3)
            target("Its memory", cost.memory, " MB", "≤", 300)
