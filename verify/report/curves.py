"""Coverage and length against p, for any limits."""

from typing import Any

import numpy as np
from flint import fmpq
from matplotlib.figure import Figure
from scipy.stats import binom

from lemmas.arithmetic.interface import Floats
from verify.methods import measures
from verify.methods.measures import Limits
from verify.methods.registry import method_named
from verify.report.drawing import label, panels

CURVE, MEAN, NOMINAL = "#1c3f6e", "#d62728", "#888888"
POINTS = 1500


def _coverage(limits: Limits) -> tuple[Floats, Floats]:
    """Each piece is drawn to its own ends, so every jump is vertical and reaches its full depth."""
    ps, values = [], []
    for piece in limits.pieces:
        start, end = float(piece.start), float(piece.end)
        ps.append(p := np.linspace(start, end, 2 + int(POINTS * (end - start))))
        runs = (binom.cdf(last, limits.n, p) - binom.cdf(first - 1, limits.n, p) for first, last in piece.runs)
        values.append(sum(runs, 0 * p))
    return np.concatenate(ps), np.concatenate(values)


def draw_coverage(axes: Any, title: str, limits: Limits, level: float) -> None:
    p, coverage = _coverage(limits)
    axes.plot(p, coverage, color=CURVE, linewidth=0.8)
    axes.axhline(level, color=NOMINAL, linewidth=0.8, linestyle="--")
    floor = max(min(coverage.min(), level), min(level - 0.2, 1 - 4 * (1 - level)))  # some curves fall to 0 at the ends
    axes.set(xlim=(0, 1), ylim=(floor - 0.04 * (1 - floor), 1 + 0.04 * (1 - floor)))
    label(axes, title, "p", "coverage")


def draw_means(axes: Any, means: Any, starts: Any, ends: Any) -> None:
    axes.hlines(means, starts, ends, color=MEAN, linewidth=1.6, zorder=3)


def draw_upper_tail(axes: Any, title: str, limits: Limits, level: float) -> None:
    """The saw-tooth, with each gap's mean in red."""
    draw_coverage(axes, title, limits.one_tail(), level)
    gaps = [(float(measures.mean_coverage(gap)), float(gap.start), float(gap.end)) for gap in measures.gaps(limits)]
    draw_means(axes, *np.reshape(gaps, (-1, 3)).T)


def draw_lengths(axes: Any, title: str, curves: dict[str, Limits]) -> None:
    p = np.linspace(0, 1, 301)
    for (name, limits), style in zip(curves.items(), ("-", "--", "-.", ":"), strict=False):
        widths = np.array([float(upper - lower) for lower, upper in zip(limits.lower, limits.upper, strict=True)])
        axes.plot(
            p, binom.pmf(np.arange(limits.n + 1), limits.n, p[:, None]) @ widths, style, linewidth=1.2, label=name
        )
    axes.set_xlim(0, 1)
    axes.legend(frameon=False, fontsize=8)
    label(axes, title, "p", "expected length")


def sawtooth() -> Figure:
    """The picture that opens the README and the report."""
    figure, axes = panels(1, 3, (3.4, 2.6))
    titles = {
        "clopper-pearson": "Clopper-Pearson: always above",
        "wilson": "Wilson: some teeth fall short",
        "olc": "OLC: each tooth right on average",
    }
    for each, (method, title) in zip(axes, titles.items(), strict=True):
        draw_upper_tail(each, title, method_named(method).limits(10, fmpq(1, 40)), 0.975)
        each.set(xlim=(0.2, 1), ylim=(0.9, 1.002))
    figure.suptitle("Coverage of the 97.5% upper limit at n = 10, with each tooth's mean in red", fontsize=10)
    return figure
