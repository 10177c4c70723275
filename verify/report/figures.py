"""Draw the papers' figures and the manual's. `make figures` runs this with a run of prop2 and a folder to write to."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from flint import ctx, fmpq
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy.stats import binom

from lemmas.claims import CLAIMS
from verify.files import write_output
from verify.methods import measures
from verify.methods.measures import Limits
from verify.methods.registry import method_named
from verify.published import optimised
from verify.records.summary import open_run
from verify.report import every_n_figures, maps
from verify.report.curves import CURVE, NOMINAL, draw_coverage, draw_lengths, draw_means, draw_upper_tail, sawtooth
from verify.report.drawing import as_bytes, label, panels

A95, A99 = fmpq(1, 40), fmpq(1, 200)  # the one-tail α of two-sided 95% and 99% intervals

Case = tuple[str, int, Any]


def _limits(method: str, n: int, alpha: Any = A95) -> Limits:
    return method_named(method).limits(n, alpha)


def _coverages(cases: Sequence[Case], tails: int) -> Figure:
    figure, axes = panels(-(-len(cases) // 2), min(len(cases), 2))
    for each, (method, n, alpha) in zip(axes, cases, strict=True):
        level = float(1 - tails * alpha)
        title = f"{method}, n = {n}, {'upper tail' if tails == 1 else 'two-sided'} {100 * level:g}%"
        (draw_upper_tail if tails == 1 else draw_coverage)(each, title, _limits(method, n, alpha), level)
    return figure


def _lengths() -> Figure:
    figure, axes = panels(3, 2)
    rivals = (("jeffreys", "wilson", "wald"), ("agresti-coull", "clopper-pearson", "mid-p"))
    for each, (n, methods) in zip(axes, ((n, group) for n in (8, 20, 50) for group in rivals), strict=True):
        draw_lengths(each, f"n = {n}, two-sided 95%", {method: _limits(method, n) for method in ("olc", *methods)})
    return figure


def _subintervals() -> Figure:
    """The paper's text says 48 subintervals and its caption 47, so both are drawn."""
    figure, axes = panels(2, 1, (8, 3))
    for each, parts in zip(axes, (47, 48), strict=True):
        upper, edges = optimised.least_sum_by_subintervals(20, 0.025, parts), np.linspace(0, 1, parts + 1)
        limits = Limits([fmpq(0)] * len(upper), [fmpq(*min(u, 1.0).as_integer_ratio()) for u in upper.tolist()])
        draw_coverage(
            each, f"n = 20, upper tail 97.5%, optimised for {parts} subintervals (not certified)", limits, 0.975
        )
        draw_means(each, optimised.subinterval_means(upper, parts), edges[:-1], edges[1:])
    return figure


def _wald_against_n(p: float, ns: range) -> Figure:
    def coverage(n: int) -> float:
        wald, likely = method_named("wald"), range(int(binom.isf(1e-12, n, p)) + 1)
        covering = [x for x in likely if float(wald.lower(n, x, A95)) <= p <= float(wald.upper(n, x, A95))]
        return binom.pmf(covering, n, p).sum()

    figure, (axes,) = panels(1, 1, (8, 3.4))
    axes.plot(ns, list(map(coverage, ns)), color=CURVE, linewidth=0.9)
    axes.axhline(0.95, color=NOMINAL, linewidth=0.8, linestyle="--")
    label(axes, f"wald, p = {p}, two-sided 95%", "n", "coverage")
    return figure


def _averages(methods: Sequence[str], ns: range, quantities: dict[str, Callable[[Limits], Any]]) -> Figure:
    figure, axes = panels(1, len(quantities), (5.5, 3.6))
    for method in methods:
        limits = [_limits(method, n) for n in ns]
        for each, (name, quantity) in zip(axes, quantities.items(), strict=True):
            each.plot(ns, [float(quantity(one)) for one in limits], linewidth=1.2, label=method)
            label(each, "two-sided 95%", "n", name)
    axes[0].legend(frameon=False, fontsize=8)
    return figure


_COMPARED = ("clopper-pearson", "agresti-coull", "wilson", "jeffreys")
_ALTERNATIVES = ("recentred", "modified-wilson", "arcsine", "modified-jeffreys", *_COMPARED)
_ERROR_AND_LENGTH: dict[str, Callable[[Limits], Any]] = {
    "mean absolute error": lambda limits: measures.mean_absolute_error(limits, 1 - 2 * A95),
    "average expected length": measures.average_length,
}

# Numbered as in Garthwaite, Moustafa and Elfadaly (2023) and in Brown, Cai and DasGupta (1999).
FIGURES: dict[str, Callable[[], Figure]] = {
    "gme-1": lambda: _coverages([("clopper-pearson", 20, A95), ("wilson", 20, A95)], 1),
    "gme-2": lambda: _coverages([("olc", n, alpha) for n in (8, 20, 50) for alpha in (A95, A99)], 1),
    "gme-3": lambda: _coverages(
        [*(("olc", n, a) for n in (8, 20) for a in (A95, A99)), ("clopper-pearson", 20, A95), ("wilson", 20, A95)], 2
    ),
    "gme-4": lambda: _coverages([(method, 20, A95) for method in ("mid-p", "wald", "agresti-coull", "jeffreys")], 1),
    "gme-5": _lengths,
    "gme-6": _subintervals,
    "bcd-1": lambda: _wald_against_n(0.2, range(25, 101)),
    "bcd-2": lambda: _wald_against_n(0.005, range(1, 2001)),
    "bcd-3": lambda: _coverages([("wald", 100, A95)], 2),
    "bcd-4": lambda: _coverages([("wald", 20, A99)], 2),
    "bcd-5": lambda: _coverages([("jeffreys-hpd", 50, A95)], 2),
    "bcd-6": lambda: _coverages([(method, 50, A95) for method in _ALTERNATIVES], 2),
    "bcd-7": lambda: _averages(
        (*_COMPARED, "wald"), range(10, 201, 5), {"average coverage": measures.average_coverage}
    ),
    "bcd-8": lambda: _averages((*_COMPARED, "arcsine"), range(10, 41), _ERROR_AND_LENGTH),
    "sawtooth": sawtooth,
    "every-n-cover": every_n_figures.cover,
    "every-n-gap": every_n_figures.one_gap,
    "every-n-interlacing": every_n_figures.interlacing,
    "every-n-slide": every_n_figures.slide_and_widen,
}


def failure_map(run: Path) -> Figure:
    """Proposition 2's two printed checks."""
    shown = maps.maps(CLAIMS["prop2"], open_run(run)[1])[:2]
    figure, axes = panels(1, len(shown))
    for each, one in zip(axes, shown, strict=True):
        maps.draw(each, one)
    used = [item for k, item in enumerate(maps.KEY.items()) if k and any((one.shades == k).any() for one in shown)]
    key = [Patch(color=colour, label=name) for name, colour in used]
    figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False)
    return figure


def write_figures(run: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with ctx.workprec(128):
        for name, figure in (FIGURES | {"prop2-map": lambda: failure_map(run)}).items():
            write_output(folder / f"{name}.png", as_bytes(figure()))


if __name__ == "__main__":
    write_figures(*map(Path, sys.argv[1:]))
