"""Single intervals, intervals in bulk, and audits of oversized files."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import PatternFill
from scipy import stats

from benchmarks.commands import cost_of, typical
from benchmarks.tables import row, table, target
from verify.api import intervals

PAIRS = 10_000


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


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
    huge = cost_of("interval", "500000000", "1000000000", "--method", "exact")
    row("Clopper-Pearson at x = n/2, n = 10⁹", f"{huge.seconds:.1f} s", "", "")

    draw = np.random.default_rng(0)
    ns = draw.integers(1, 201, PAIRS)
    xs = draw.integers(0, ns + 1)
    pairs = list(zip(xs, ns, strict=True))
    scipy = _seconds(
        lambda: [(stats.beta.ppf(0.025, x, n - x + 1), stats.beta.isf(0.025, x + 1, n - x)) for x, n in pairs]
    )
    for method, goal in (("clopper-pearson", scipy), ("mid-p", scipy), ("olc", 5)):
        target(f"{PAIRS:,} {method} intervals", _seconds(partial(intervals, xs, ns, method)), " s", "≤", goal)

    with tempfile.TemporaryDirectory() as folder:
        for name, (path, status) in _oversized(Path(folder)).items():
            cost = typical("audit", str(path), "--alpha", "0.025", status=status)
            target(f"`audit` of {name}", cost.seconds, " s", "≤", 3)
            target("Its memory", cost.memory, " MB", "≤", 300)
