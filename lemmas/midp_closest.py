"""Proposition 5: no method's coverage is closer to 1 − α than mid-p's. A spot check, not a proof.

Any method's coverage at p is g(j, p) for some j from 0 to n, and mid-p's is g(x, p) for p in gap x. As
g falls with j, only the rivals j = x − 1 and j = x + 1 can be closer.
"""

from collections.abc import Iterator

import numpy as np

from lemmas.arithmetic.interface import Indices, Vector, formula
from lemmas.arithmetic.scalar import Real
from lemmas.levels import Level, level
from lemmas.limits.roots import midp_limit
from lemmas.limits.tails import miss
from lemmas.slices import Slices, Step

USUAL_ALPHAS = tuple(map(level, ("0.001", "0.005", "0.01", "0.025", "0.05", "0.1", "0.25")))


def sampled_alphas(low: Level, high: Level) -> list[Level]:
    return sorted({low, high, *(alpha for alpha in USUAL_ALPHAS if low < alpha < high)})


def sampled_gaps(n: int) -> list[int]:
    return sorted({k * n // 8 for k in range(9)})


@formula
def _inside(tenths: int, top: Real, bottom: Real) -> Real:
    return bottom + (top - bottom) * tenths / 10


@formula
def _closer(alpha: Real, F_midp: Real, F_rival: Real) -> Real:
    return abs(F_rival - alpha) - abs(F_midp - alpha)


@formula
def _times(factor: int, F: Real) -> Real:
    return factor * F


def _miss(n: int, j: Indices, q: Vector) -> Vector:
    """F_j, where F_0 = 0."""
    return _times(np.minimum(j, 1), miss(n, np.maximum(j, 1), q))


def closest(slices: Slices, n: int) -> Iterator[Step]:
    """At level r, in nine evenly spread gaps, at one and nine tenths of the way across each."""
    alpha, gaps = slices.R, np.array(sampled_gaps(n))
    top, bottom = midp_limit(n, gaps, alpha), midp_limit(n, gaps - 1, alpha)
    for side, rows in ((-1, np.flatnonzero(gaps > 0)), (1, np.flatnonzero(gaps < n))):
        for tenths in (1, 9):
            x, q = gaps[rows], _inside(tenths, top, bottom)[rows, :]
            F_midp, F_rival = _miss(n, x, q), _miss(n, x + side, q)
            terms = {"p": q, "g(x, p)": F_midp, f"g(x{side:+}, p)": F_rival}
            yield Step("closest", x, _closer(alpha, F_midp, F_rival), terms)
