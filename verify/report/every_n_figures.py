"""The figures of docs/every-n.md, docs/extension.md and docs/proposition-3.md."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import binom

from lemmas.every_n import FIRST_GAPS, LAST_WINDOWS, MIDP_PLAIN, MIDP_TOP, OLC_PLAIN, OLC_TOP
from verify.methods.registry import method_named
from verify.report.drawing import label, panels

N, M, ALPHA = 20, 5, 0.025  # the worked example
BLUE, ORANGE, GREEN, GREY = "#1f5fa8", "#d9531a", "#2f8f5b", "#777777"
PLAIN, FIRST, LAST = "#dce8f2", "#fde28a", "#f5a86a"


def _limit(method: str, m: int) -> float:
    return float(method_named(method).lower(N, m, fmpq(1, 40)))


def _miss(m: int, t: Any) -> Any:
    return binom.sf(m - 1, N, t)


def _brace(axes: Any, t: float, ends: Sequence[float], text: str, side: int) -> None:
    axes.annotate("", (t, ends[0]), (t, ends[1]), arrowprops={"arrowstyle": "<->", "color": ORANGE, "linewidth": 1.6})
    align = "left" if side > 0 else "right"
    axes.text(t + side * 0.0008, sum(ends) / 2, text, color=ORANGE, va="center", ha=align)


def one_gap() -> Figure:
    figure, (axes,) = panels(1, 1, (8, 4))
    U = {m: _limit("olc", m) for m in range(M - 2, M + 2)}
    for m in range(M - 1, M + 2):
        whole, tooth = np.linspace(0.05, 0.125, 200), np.linspace(U[m - 1], U[m], 100)
        axes.plot(whole, _miss(m, whole), color=GREY, linewidth=0.6, linestyle=":")
        axes.plot([*tooth, U[m]], [*_miss(m, tooth), _miss(m + 1, U[m])], color=BLUE, linewidth=1 + (m == M))
        if m == M:
            axes.fill_between(tooth, _miss(m, tooth), ALPHA, color=PLAIN)
    for m, t in ((M - 1, 0.063), (M, 0.093), (M + 1, 0.112)):
        axes.text(t, _miss(m, t) + 0.001, f"$F_{m}$", color=BLUE, ha="right")
    a, b = U[M - 1], U[M]
    _brace(axes, a - 0.001, (_miss(M, a), ALPHA), rf"$\lambda\,P_{M - 1}(a)$", -1)
    _brace(axes, b + 0.001, (ALPHA, _miss(M, b)), rf"$\theta\,P_{M}(b)$", 1)
    ticks = {f"$Q_{m}$": _limit("clopper-pearson", m) for m in (M - 1, M, M + 1)}
    ticks |= {f"$M_{m}$": _limit("mid-p", m) for m in (M - 1, M)}
    axes.vlines(list(ticks.values()), 0, ALPHA, color=GREY, linewidth=0.5)
    ticks |= {f"$U_{M - 1}$\n$= a$": a, f"$U_{M}$\n$= b$": b}
    axes.axhline(ALPHA, color="black", linewidth=0.8, linestyle="--")
    axes.set_xticks(list(ticks.values()), list(ticks))
    axes.set_yticks([0, ALPHA, 2 * ALPHA], ["0", "α", "2α"])
    axes.set(xlim=(0.052, 0.123), ylim=(0, 0.054))
    label(axes, f"Gap {M} for n = {N} and α = {ALPHA}: the shaded areas are equal", "t = 1 − p", "chance of a miss")
    return figure


def cover() -> Figure:
    figure, (olc, midp) = panels(1, 2, (4.8, 3.4))
    width = 34  # gaps drawn, with those in the middle left out

    def block(axes: Any, start: int, gaps: int, alphas: Sequence[Any], colour: str, text: str) -> None:
        low, high = map(float, alphas)
        axes.add_patch(Rectangle((start, low), gaps, high - low, facecolor=colour, edgecolor="white"))
        axes.text(
            start + gaps / 2, (low + high) / 2, text, ha="center", va="center", fontsize=8, rotation=90 * (gaps < 7)
        )

    for axes, top in ((olc, OLC_TOP), (midp, MIDP_TOP)):
        block(axes, 0, width, (0, top), PLAIN, "")
        axes.set(xlim=(0, width), ylim=(0, 0.28))
    block(olc, 0, FIRST_GAPS, (OLC_PLAIN, OLC_TOP), FIRST, "first-gaps")
    for k, alphas in LAST_WINDOWS.items():
        block(olc, width - k, k, alphas, LAST, f"last-gaps-{k}")
    block(midp, width - 1, 1, (MIDP_PLAIN, MIDP_TOP), LAST, "")
    midp.text(width, float(MIDP_TOP) + 0.005, "midp-last", ha="right", fontsize=8)
    places = {0.5: "1", FIRST_GAPS - 0.5: str(FIRST_GAPS), 14.5: "…", width - 0.5: "n"}
    places |= {width - k + 0.5: f"n − {k - 1}" for k in LAST_WINDOWS}
    olc.set_xticks(list(places), list(places.values()))
    midp.set_xticks([0.5, width / 2, width - 0.5], ["1", "…", "n"])
    levels: dict[Any, list[Any]]
    levels = {olc: [0, OLC_PLAIN, *(top for _, top in LAST_WINDOWS.values())], midp: [0, MIDP_PLAIN, MIDP_TOP]}
    for (axes, marks), title in zip(levels.items(), ("Propositions 1 and 2", "Proposition 4"), strict=True):
        axes.set_yticks([float(mark) for mark in marks], [f"{float(mark):g}" for mark in marks])
        label(axes, f"{title}, n > 200", "gap m", "α")
    key = {PLAIN: "section 4: Lemmas 1 and 2", FIRST: "section 5: the first gaps", LAST: "section 5: the last gaps"}
    handles = [Patch(color=colour, label=name) for colour, name in key.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    return figure


def slide_and_widen() -> Figure:
    figure, (axes,) = panels(1, 1, (8, 4))
    a, b, wider, higher = _limit("olc", M - 1), _limit("olc", M), 0.016, 0.005
    gaps = {
        "the rival's gap: wider, and centred no lower": (a - wider + higher, b + wider + higher, ORANGE),
        "slid down to OLC's centre: the mean falls": (a - wider, b + wider, GREEN),
        "OLC's gap, with mean α: widening it raises the mean": (a, b, BLUE),
    }
    t = np.linspace(0.045, 0.128, 200)
    axes.plot(t, _miss(M, t), color="black", linewidth=1)
    axes.text(0.108, _miss(M, 0.108) + 0.001, "$F_m$, convex", ha="right")
    for name, (start, end, colour) in gaps.items():
        mean = quad(lambda t: _miss(M, t), start, end)[0] / (end - start)
        axes.plot([start, end], [mean] * 2, "|-", color=colour, markersize=9, linewidth=1.8, label=name)
        axes.plot((start + end) / 2, mean, "o", color=colour, markersize=4)
        axes.vlines([start, end], 0, mean, color=colour, linewidth=0.5, linestyle=":")
    axes.set_xticks([a - wider + higher, a, b, b + wider + higher], ["$V_{m-1}$", "$U_{m-1}$", "$U_m$", "$V_m$"])
    axes.set_yticks([ALPHA], ["α"])
    axes.set(ylim=(0.008, 0.06))
    axes.legend(frameon=False, loc="upper left")
    label(axes, "Each bar spans a gap, at the height of the mean of F over it", "t", "chance of a miss")
    return figure


def interlacing() -> Figure:
    figure, (axes,) = panels(1, 1, (8, 3))
    n, m, alpha = 4, 3, fmpq(1, 20)
    a, b = ([float(method_named("olc").lower(size, j, alpha)) for j in range(size + 1)] for size in (n, n + 1))

    def scaled(sigma: float) -> list[float]:
        return [1 - sigma * (1 - t) for t in b[m : m + 2]]

    def excess(sigma: float) -> float:
        start, end = scaled(sigma)
        return quad(lambda t: binom.sf(m - 1, n, max(t, 0)), start, end)[0] / (end - start) - float(alpha)

    image = scaled(brentq(excess, 1, 1.4))
    for height, name, chain, first, colour in ((2, "b", b, m, ORANGE), (0, "a", a, m - 1, BLUE)):
        axes.plot(chain, [height] * len(chain), "|-", color=GREY, markersize=12, linewidth=0.8)
        axes.plot(chain[first : first + 2], [height] * 2, "|-", color=colour, markersize=12, linewidth=2.5)
        for j, t in enumerate(chain[1:], start=1):
            axes.text(t, height + (0.25 if height else -0.45), f"${name}_{j}$", ha="center")
    axes.plot(image, [0.5, 0.5], "|-", color=ORANGE, markersize=12, linewidth=2.5)
    for start, end in zip(b[m : m + 2], image, strict=True):
        axes.annotate("", (end, 0.65), (start, 1.85), arrowprops={"arrowstyle": "->", "color": ORANGE})
    axes.set_yticks([0, 0.5, 2], [f"{n} trials", "scaled about t = 1", f"{n + 1} trials"])
    axes.set(ylim=(-0.7, 2.7))
    label(axes, f"The two chains at α = 0.05. On both lower bars, Pr(Y ≥ {m}) for {n} trials has mean α", "t", "")
    return figure
