"""`intervals` on large files of counts, beside the API on the same counts."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.commands import cost_of, typical
from benchmarks.tables import row, table, target
from verify.counts.layouts import MAX_ROWS

ROWS = 100_000
# A user's program, which has its counts at hand.
API = "import numpy; from verify.api import intervals; intervals(*numpy.load({!r}), {!r})"


def _counts(rows: int) -> pd.DataFrame:
    """With n log-uniform from 10 to 1,000, and x uniform."""
    draw = np.random.default_rng(0)
    n = (10 ** draw.uniform(1, 3, rows)).round().astype(int)
    return pd.DataFrame({"site": [f"site {k}" for k in range(rows)], "x": draw.integers(0, n + 1), "n": n})


def _compare(folder: Path) -> None:
    counts = _counts(ROWS)
    np.save(folder / "counts.npy", counts[["x", "n"]].T)
    counts.to_csv(folder / "counts.csv", index=False)
    counts.assign(**{f"v{k}": counts.x / counts.n for k in range(20)}).to_csv(folder / "wide.csv")
    counts.to_excel(folder / "counts.xlsx", index=False)
    usual = [("counts.csv",)]
    others = [("counts.csv", "--json"), ("wide.csv",), ("counts.xlsx",)]
    for method, cases in (("olc", usual), ("clopper-pearson", usual), ("wilson", usual + others)):
        by_api = min(cost_of(program=API.format(str(folder / "counts.npy"), method)) for _ in range(2))
        row(f"{ROWS:,} {method} intervals by the API", f"{by_api.seconds:.3g} s", "", "")
        for name, *options in cases:
            cost = min(cost_of("intervals", str(folder / name), "--method", method, *options) for _ in range(2))
            what = f"More by `intervals {' '.join([name, *options])}`, in {cost.memory:.0f} MB"
            target(what, cost.seconds - by_api.seconds, " s", "≤", 3)


def main() -> None:
    table("Measure", "Result", "Target", "Met")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _compare(folder)
        _counts(MAX_ROWS).to_csv(folder / "most.csv", index=False)
        cost = cost_of("intervals", str(folder / "most.csv"), "--method", "wilson")
        row(f"{MAX_ROWS:,} rows, the most", f"{cost.seconds:.3g} s, {cost.memory:.0f} MB", "", "")
        for rows in (MAX_ROWS + 1, 4 * MAX_ROWS):
            _counts(rows).to_csv(folder / "long.csv", index=False)
            cost = typical("intervals", str(folder / "long.csv"), status=2)
            target(f"Refusing {rows:,} rows", cost.seconds, " s", "≤", 3)
