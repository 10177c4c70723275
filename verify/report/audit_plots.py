"""What `audit --plot` draws: one audit against p, or many against n."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from flint import ctx
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from verify import Json
from verify.auditing.batch import by_level
from verify.auditing.properties.criteria import COVERAGE, LOCALLY_CORRECT
from verify.auditing.reading.tables import Found
from verify.auditing.subject import Subject, only
from verify.errors import InputError
from verify.files import check_writable, write_output
from verify.report.curves import CURVE, MEAN, NOMINAL, draw_coverage, draw_lengths, draw_upper_tail
from verify.report.drawing import as_bytes, format_of, label, panels

MOST_LEVELS = 12  # each has a row of panels


def _against_p(subject: Subject) -> Figure:
    figure, axes = panels(*((2, 2) if subject.two_sided else (1, 2)))
    figure.suptitle(f"{subject.name}, n = {subject.n}, α = {float(subject.alpha):g}", parse_math=False)
    with ctx.workprec(128):
        limits, olc, level = subject.limits(), subject.olc_limits(), float(subject.level(two_sided=False))
        if subject.side != "lower":
            draw_upper_tail(axes[0], "Upper tail, with gap means in red", limits, level)
        if subject.side != "upper":
            lower_axes = axes[1] if subject.two_sided else axes[0]
            draw_upper_tail(lower_axes, "Lower tail, reflected, with gap means in red", limits.reflected(), level)
            lower_axes.set_xlabel("1 − p")
        if subject.two_sided:
            draw_coverage(axes[2], "Both tails", limits, 2 * level - 1)
        draw_lengths(axes[-1], "Expected length", {"audited": limits, **({"OLC": olc} if olc else {})})
    return figure


def _worst_mean(audit: Json) -> float:
    if audit["by_construction"]:
        return 1 - float(audit["alpha"])
    return float((audit["worst_gap"] or {}).get("mean_coverage") or "nan")


def _minimum(audit: Json) -> float:
    return float(audit["minimum_coverage"] or "nan")


def _draw_against_level(axes: Any, group: list[Json], value: Callable[[Json], float], name: str, level: float) -> None:
    """In red, the n at which the property of this name is refuted."""
    failing = [each for each in group if each["properties"][name]["verdict"] == "refuted"]
    axes.plot([each["n"] for each in group], list(map(value, group)), ".-", color=CURVE, linewidth=0.8, markersize=3)
    axes.plot([each["n"] for each in failing], list(map(value, failing)), ".", color=MEAN, markersize=4)
    axes.axhline(level, color=NOMINAL, linewidth=0.8, linestyle="--")


def _against_n(audits: list[Json]) -> Figure:
    levels = by_level(sorted((each for each in audits if not each["error"]), key=lambda each: each["n"]))
    figure, axes = panels(len(levels), 3)
    figure.suptitle(audits[0]["method"] or "", parse_math=False)
    for row, ((_, alpha), group) in enumerate(levels.items()):
        means, minima, lengths = axes[3 * row : 3 * row + 3]
        _draw_against_level(means, group, _worst_mean, LOCALLY_CORRECT, 1 - float(alpha))
        label(means, f"α = {alpha}: the worst gap, red if below 1 − α", "n", "mean coverage")
        tails = 2 if any(each["two_sided"] for each in group) else 1
        _draw_against_level(minima, group, _minimum, COVERAGE, 1 - tails * float(alpha))
        label(minima, f"α = {alpha}: the minimum, red if below the level", "n", "minimum coverage")
        for key, name, style in (("average_length", "audited", ".-"), ("olc_average_length", "OLC", ".--")):
            values = [float(each[key] or "nan") for each in group]
            lengths.plot([each["n"] for each in group], values, style, linewidth=1, markersize=2, label=name)
        lengths.legend(frameon=False, fontsize=8)
        label(lengths, f"α = {alpha}: length", "n", "average expected length")
    for each in axes:
        each.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure


def check_plot(path: Path, found: list[Subject | Found]) -> None:
    """Refuse what cannot be drawn, before any long work."""
    format_of(path)
    if len({each.method for each in found}) > 1:
        raise InputError("--plot draws one method, and the file has several; keep the rows of one")
    if len({each.alpha for each in found}) > MOST_LEVELS:
        raise InputError(f"--plot draws at most {MOST_LEVELS} levels; give fewer")
    check_writable(path, "--plot")


def write_plot(path: Path, found: list[Subject | Found], result: Json) -> None:
    figure = _against_p(only(found, "--plot")) if len(found) == 1 else _against_n(result["audits"])
    write_output(path, as_bytes(figure, format_of(path)))
