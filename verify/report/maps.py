"""Maps over (n, α) of where the starting grid fails, and how deep refinement went."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lemmas.arithmetic.interface import Indices
from lemmas.checks import Claim
from lemmas.levels import UNIT, Range
from lemmas.verdict import verdicts
from lemmas.verdict.rows import FAIL, status_of
from verify.records.format import packed_column
from verify.records.store import Contents, read_table
from verify.records.summary import evidence_of
from verify.report.drawing import label

BINS = 500
KEY = {
    "not run": "#ffffff",
    "passes as it is": "#dce8f2",
    "1 halving": "#fde28a",
    "2": "#fdb54c",
    "3": "#f5832a",
    "4": "#d9531a",
    "5": "#a52f0c",
    "6 or more": "#611706",
    "left open": "#6b3fa0",
}
NOT_RUN, PASSES, DEEPEST, OPEN = 0, 1, len(KEY) - 2, len(KEY) - 1


@dataclass(frozen=True)
class Map:
    title: str
    ns: tuple[int, ...]
    alpha: Range
    shades: Indices  # by n and bin of log α: the worst index into KEY

    def bins(self, alpha: Any) -> Indices:
        low, high = (np.log(float(end)) for end in self.alpha)
        share = (np.log(np.asarray(alpha, float)) - low) / max(high - low, 1e-300)
        return np.clip(share * BINS, 0, BINS - 1).astype(np.int64)

    def paint(self, n: int, lows: Any, highs: Any, shade: int, pad: int = 0) -> None:
        edges = np.zeros(BINS + 1, np.int64)
        np.add.at(edges, np.maximum(self.bins(lows) - pad, 0), 1)
        np.add.at(edges, np.minimum(self.bins(highs) + pad + 1, BINS), -1)
        row, inside = self.shades[self.ns.index(n)], np.cumsum(edges[:-1]) > 0
        inside |= self.alpha[0] == self.alpha[1] and len(lows) > 0
        row[inside] = np.maximum(row[inside], shade)


def _failures(contents: Contents, check: str, into: Map) -> None:
    for unit, path in contents.files.items():
        failing = [tally.coverage for tally in contents.tallies[unit] if tally.start[FAIL]]
        ns = [found.n for found in failing if found.check == check and found.n in into.ns]
        if not ns:
            continue
        table = read_table(path)
        rows = table.select(["check", "n", "depth", "probe", "margin_lo", "margin_hi"]).to_pandas()
        for name in ("alpha_lo", "alpha_hi"):
            words = packed_column(table, name)
            rows[name] = words["high"] * 2.0**64 + words["low"]
        failed = status_of(rows.margin_lo.to_numpy(), rows.margin_hi.to_numpy()) == FAIL
        rows = rows[failed & (rows.check == check) & rows.n.isin(ns) & ~rows.probe]
        for (n, depth), group in rows.groupby(["n", "depth"]):
            into.paint(n, group.alpha_lo, group.alpha_hi, min(PASSES + 1 + depth, DEEPEST))


def maps(claim: Claim, contents: Contents) -> list[Map]:
    """One map for each check that fails somewhere. Checks with the same map share it."""
    request, evidence = contents.manifest.request, evidence_of(contents.manifest, contents.in_order())
    found: dict[bytes, list[Map]] = {}
    for check in (check for check in claim.checks if check.needed and check.id in contents.manifest.plan.grids):
        own = Map(check.id, request.ns, request.alpha_of(claim.id), np.full((len(request.ns), BINS), NOT_RUN))
        for n in (n for n in request.ns if check.xs(n)):
            passed, target = evidence.passed(check.id, n), verdicts.target(claim, own.alpha)
            if claim.samples or not passed:
                gaps = [span for span in target if span not in passed]
            else:
                starts, ends = (
                    [target[0][0], *(high for _, high in passed)],
                    [*(low for low, _ in passed), target[0][1]],
                )
                gaps = [(low, high) for low, high in zip(starts, ends, strict=True) if low < high]
            for spans, shade in ((passed, PASSES), (gaps, OPEN)):
                own.paint(n, [low for low, _ in spans], [high for _, high in spans], shade, 3 * bool(claim.samples))
        _failures(contents, check.id, own)
        found.setdefault(own.shades.tobytes(), []).append(own)
    return [
        Map(", ".join(each.title for each in same), request.ns, same[0].alpha, same[0].shades)
        for same in found.values()
    ]


def draw(axes: Any, shown: Map) -> None:
    low, high = (end / UNIT for end in shown.alpha)
    edges = np.geomspace(low, high, BINS + 1) if low < high else np.linspace(0.5 * low, 1.5 * low, BINS + 1)
    rows = np.arange(len(shown.ns) + 1) + 0.5
    colours = ListedColormap(list(KEY.values()))
    axes.pcolormesh(edges, rows, shown.shades, cmap=colours, vmin=-0.5, vmax=len(KEY) - 0.5, rasterized=True)
    if high >= 10 * low:
        axes.set_xscale("log")
    else:
        axes.set_xticks(np.unique(np.linspace(low, high, 3)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda alpha, _: f"{alpha:.6g}"))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda k, _: str(shown.ns[int(k) - 1]) if 1 <= k <= len(shown.ns) else "")
    )
    label(axes, shown.title, "α", "n")
