"""For a run over every n: a map of where a claim is proved, and by what; where it is refuted; and where it is open."""

from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter

from lemmas.checks import Claim
from lemmas.every_n import SMALL_N
from lemmas.levels import UNIT
from lemmas.verdict.verdicts import EVERY_N
from verify.records.store import Contents
from verify.records.summary import evidence_of
from verify.report.drawing import label

KEY = {"proved by slices": "#9cc3e4", "proved for every n": "#2f8f5b", "refuted": "#b3261e", "open": "#e8e4dc"}
SLICES, THEOREM, REFUTED, OPEN = range(4)
BINS = 600


def draw(axes: Any, claim: Claim, contents: Contents) -> list[str]:
    """Draw a little past the range asked for, and return the entries of KEY that were used."""
    evidence, alpha = evidence_of(contents.manifest, contents.in_order()), contents.manifest.request.alpha_of(claim.id)
    edges = np.linspace(0, min(0.5, 1.2 * alpha[1] / UNIT), BINS + 1)
    shades = np.full((len(EVERY_N), BINS), OPEN)
    for row, n in enumerate(EVERY_N):
        by_slices = evidence.by_route(claim.paper_route, claim, n, alpha)
        for spans, shade in ((evidence.established(claim, n, alpha), THEOREM), (by_slices, SLICES)):
            for low, high in () if claim.samples else spans:
                shades[row, (edges[1:] > low / UNIT) & (edges[:-1] <= high / UNIT)] = shade
    rows = [*np.arange(SMALL_N + 1) + 0.5, 1.4 * SMALL_N]
    colours = ListedColormap(list(KEY.values()))
    axes.pcolormesh(edges, rows, shades, cmap=colours, vmin=-0.5, vmax=len(KEY) - 0.5, rasterized=True)

    examples = evidence.counterexamples(claim, EVERY_N, alpha)
    axes.plot([each.alpha[0] / UNIT for each in examples], [each.n for each in examples], ".", ms=3, c=KEY["refuted"])
    axes.set_yticks([1, SMALL_N // 2, SMALL_N, rows[-1]], ["1", str(SMALL_N // 2), str(SMALL_N), "∞"])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    label(axes, claim.id, "α", "n")
    return [name for shade, name in enumerate(KEY) if (shades == shade).any() or (shade == REFUTED and examples)]
