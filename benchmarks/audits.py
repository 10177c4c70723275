"""Audits over ranges of n, and of oversized files."""

import tempfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import PatternFill

from benchmarks.commands import cost_of, typical
from benchmarks.tables import row, table, target

THREE_LEVELS = ("--n", "1-100", "--alpha", "0.05,0.025,0.005")
TO_1000 = ("--n", "1-1000", "--alpha", "0.025")
FUNCTION = """
from statsmodels.stats.proportion import proportion_confint
def wilson(x, n, level):
    return proportion_confint(x, n, alpha=1 - level, method="wilson")
def upper(x, n, level):
    return 0, wilson(x, n, level)[1]
"""


def _oversized(folder: Path) -> dict[str, tuple[Path, int]]:
    """Each file, and the status that `audit` gives it."""
    book = Workbook()
    for cells in (["x", "upper"], [0, 0.95], [1, 1]):
        book.active.append(cells)
    book.active.cell(60_000, 250).fill = PatternFill("solid", fgColor="FFFF00")
    book.save(folder / "far.xlsx")
    (folder / "long.csv").write_text("x,lower,upper\n" + "".join(f"{x},0.12345,0.6789\n" for x in range(900_000)))
    return {
        "reading a workbook with a far formatted cell": (folder / "far.xlsx", 0),
        "refusing 900,000 rows": (folder / "long.csv", 2),
    }


def main() -> None:
    table("Measure", "Result", "Target", "Met")
    for args, goal in ((THREE_LEVELS, 10), (TO_1000, 27), ((*TO_1000, "--json"), 27)):
        cost = cost_of("audit", "--method", "wilson", *args, status=1)
        target(f"`audit --method wilson {' '.join(args)}`", cost.seconds, " s", "≤", goal)
        target("Its memory, in all processes", cost.total_memory, " MB", "≤", 500)
    with tempfile.TemporaryDirectory() as empty:
        cost = cost_of("audit", "--method", "wilson", *TO_1000, cache=Path(empty), status=1)
        target("The same to n = 1,000, from an empty cache", cost.seconds, " s", "≤", 27)
        target("Its memory, in all processes", cost.total_memory, " MB", "≤", 500)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "mine.py").write_text(FUNCTION)
        for method, args, status in (
            ("clopper-pearson", THREE_LEVELS, 0),
            ("jeffreys", THREE_LEVELS, 1),
            (f"{folder}/mine.py:wilson", THREE_LEVELS, 1),
            (f"{folder}/mine.py:wilson", (*THREE_LEVELS, "--slack", "1e-9"), 1),
            (f"{folder}/mine.py:upper", THREE_LEVELS, 1),
            ("wilson", ("--n", "5000", "--alpha", "0.025"), 1),
        ):
            cost = cost_of("audit", "--method", method, *args, status=status)
            row(f"`audit --method {Path(method).name} {' '.join(args)}`", f"{cost.seconds:.3g} s", "", "")

    with tempfile.TemporaryDirectory() as folder:
        for name, (path, status) in _oversized(Path(folder)).items():
            cost = typical("audit", str(path), "--alpha", "0.025", status=status)
            target(f"`audit` {name}", cost.seconds, " s", "≤", 3)
            target("Its memory", cost.memory, " MB", "≤", 300)
