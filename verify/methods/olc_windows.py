"""OLC limits at any n, by following the chain only for a window of gaps before them. The notation is docs/every-n.md's.

The mean of F_{j+1} between a and b rises with both, whichever is the larger. So if a ≤ U_j and that mean is at least
α, then b ≥ U_{j+1}; and likewise with all three reversed. Points that pass these tests in turn bound the limits from
below and from above alternately, and two such zigzags that are out of step enclose every limit.

A zigzag can be entered at any Q_j, as Q_j < U_j wherever U_j exists. The theorem for every n says that it does, for
α ≤ 0.27. The two close in by about z/(3σ) a gap, where z is the normal quantile of α and σ² = nt(1 − t). Entered at
U_0 = 0 they need no theorem: where each enclosure lies above the one before, the intermediate value theorem puts a
limit in it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import asin, log, log2, sin, sqrt
from statistics import NormalDist

import numpy as np
from flint import arb, ctx, fmpq

from lemmas.arithmetic.interface import Arithmetic, Floats, Indices, chain, formula
from lemmas.arithmetic.kernel import compiled
from lemmas.arithmetic.scalar import Real
from lemmas.every_n import OLC_TOP
from lemmas.limits.roots import zero
from lemmas.propose.roots import follow
from verify import progress
from verify.methods import tail_roots
from verify.methods.olc_steps import excesses
from verify.methods.quantiles import UNKNOWN, beta_tail
from verify.methods.values import Value, rational

CELLS = 25_000  # steps to take at once


@dataclass
class Window:
    n: int
    first: int  # where it is entered
    wanted: list[int]
    slack: float  # the error in λ at the entry that doubles can afford

    @property
    def length(self) -> int:
        return self.wanted[-1] - self.first


def windows(places: Sequence[tuple[int, int]], alpha: Value, digits: float) -> list[Window]:
    """Windows that should give U_m and 1 − U_m at each (n, m) to so many digits. Nothing relies on that."""
    z, found = -NormalDist().inv_cdf(float(alpha)), list[Window]()
    for n, group in groupby(sorted(places), lambda place: place[0]):
        for _, m in group:
            folds = max(digits * log(10) - log(min(m, n + 1 - m) / 4), 0)  # from one gap to the width wanted
            first, slack = 0, 0.0
            if alpha <= rational(OLC_TOP):
                angle = asin(sqrt(m / n)) - 1.5 * (folds + 1) / (z * sqrt(n))  # ∫dj/σ = 2√n·arcsin √(j/n)
                first = max(int(n * sin(max(angle, 0)) ** 2) - 2, 0)
                slack = 2.7**-folds / (4 + 8 * sqrt(m * (1 - m / n)) / z)
            last = found[-1] if found and found[-1].n == n else None
            if last and last.first <= first <= last.wanted[-1] and m - last.first <= 4 * (m - first):
                last.wanted.append(m)
            else:
                found.append(Window(n, first, [m], slack))
    return sorted(found, key=lambda window: window.length)


def bits_for(alpha: Value, digits: float) -> int:
    return int(digits * log2(10) - 3 * log2(float(alpha))) + 80


def _entries(n: Indices, j: Indices, alpha: Value, slack: Floats) -> tuple[Floats, list[Value]]:
    """A point just below each Q_j, and λ there; or 0 and α where j = 0. λ is unknown unless the point is below."""
    points, lams, rows = np.zeros(len(n)), [arb(alpha)] * len(n), np.flatnonzero(j)
    below = np.array([float(root.lower()) for root in tail_roots.roots(n[rows], j[rows], 1, alpha)])
    points[rows] = below - 2 * np.spacing(below) - 1e-10 * np.minimum(below, 1 / n[rows])
    for row, (mass, beyond) in zip(rows.tolist(), tail_roots.tails(n[rows], j[rows], points[rows]), strict=True):
        lam = (alpha - beyond) / mass
        if lam.rad() > slack[row]:
            count, t = int(j[row]), arb(points[row])
            at_least, density = beta_tail(count, int(n[row]) - count + 1, t)
            lam = 1 + (alpha - at_least) / (density * t / count)
        lams[row] = lam if lam > 1 else UNKNOWN
    return points, lams


@formula
def _margin(side: Real, excess: Real, aim: Real) -> Real:
    return side * excess / abs(aim)


@formula
def _newton(side: Real, aim: Real, excess: Real, by_a: Real, by_b: Real, shift: Real) -> Real:
    """How far to move b, once a has moved by `shift`, for the excess to be `aim` on the right side."""
    return (side * aim - excess - by_a * shift) / by_b


@formula
def _plus(a: Real, b: Real) -> Real:
    return a + b


def _zigzags(
    arithmetic: Arithmetic, batch: Sequence[Window], alpha: Value, digits: float
) -> Iterator[tuple[tuple[int, int], Value]]:
    """Columns 2i and 2i + 1 are window i's. The second is entered one gap later, or else takes 0 as an upper bound."""
    n, first, last = (np.repeat(part, 2) for part in zip(*((w.n, w.first, w.wanted[-1]) for w in batch), strict=True))
    is_second, in_doubles = np.arange(len(n)) % 2, arithmetic.bits == 53
    entry = first + is_second * (first > 0)
    base, lams = _entries(n, entry, alpha, np.repeat([w.slack * in_doubles for w in batch], 2))
    rows = np.arange(max(last - entry))[:, None]
    needed, side = rows < last - entry, (-1.0) ** (rows + is_second * (first == 0))

    guesses = np.full((len(n), len(rows) + 1), np.nan)
    for k, guess in enumerate(guesses):
        guess[0] = base[k]
        compiled(follow)(int(n[k]), int(entry[k]) + 1, base[k], float(lams[k]), guess[1 : last[k] - entry[k] + 1])
    points, sides, lam = arithmetic.points(guesses.T - base), arithmetic.points(side), zero(arithmetic.points(base))
    lam.data[..., 0, :] = list(zip(*map(_as_doubles, lams), strict=True)) if in_doubles else lams
    sizes, gaps, bases = (arithmetic.points(np.zeros(side.shape) + part) for part in (n, entry + rows, base))

    # Newton's method moves the points until each excess is just clear of 0. Only those signs are relied on.
    for tries_left in range(3 if in_doubles else int(log2(arithmetic.bits)), -1, -1):
        excess, by_a, by_b = excesses(sizes, gaps, bases, points, lam)
        if in_doubles:
            aim = arithmetic.points(1.5 * (excess.data[1] + np.spacing(points.data[0, 1:]) * by_b.data[0]))
        else:
            aim = arithmetic.fractions([int(alpha.p)] * len(n), int(alpha.q) * 10 ** int(digits + 2) * len(rows))
        low, high = (bound.reshape(side.shape) for bound in _margin(sides, excess, aim).bounds())
        if not tries_left or not ((low <= 0) | (high > 4))[needed & (high < np.inf)].any():
            break
        (shift,) = chain(_newton, (sides, aim, excess, by_a, by_b), [zero(lam)], carried=1)
        points = arithmetic.near(_plus(points, shift))

    passed = np.logical_and.accumulate(low > 0).sum(axis=0)
    lowest, highest = points.bounds()
    for k, window in zip(range(0, len(n), 2), batch, strict=True):
        reach = min(entry[k : k + 2] + passed[k : k + 2])
        if not window.first:
            apart = highest[:-1, k : k + 2].max(axis=1) < lowest[1:, k : k + 2].min(axis=1)
            reach = min(reach, np.logical_and.accumulate(apart).sum())
        for m in window.wanted:
            if entry[k + 1] < m <= reach:
                one, other = (arb(base[c]) + arb(points.data[..., m - entry[c], c].flat[0]) for c in (k, k + 1))
                yield (window.n, m), one.union(other)


def _as_doubles(ball: Value) -> tuple[float, float]:
    mid = float(ball)
    return mid, float(abs(ball - mid).upper()) * (1 + 2**-50) + 2.0**-500 if ball.is_finite() else np.nan


def limits(arithmetic: Arithmetic, planned: list[Window], alpha: fmpq, digits: float) -> dict[tuple[int, int], Value]:
    """U_m for each (n, m) that is wanted and could be certified."""
    found: dict[tuple[int, int], Value] = {}
    done, total, start = 0, sum(window.length for window in planned), 0
    while start < len(planned):
        longest = planned[start].length * 3 // 2 + 20
        size = max(CELLS // longest // 4 * 4, 4 if longest < CELLS else 1)  # four windows fill the processor's lanes
        batch = [each for each in planned[start : start + size] if each.length <= longest]
        progress.note("OLC limits", done, total)
        with ctx.workprec(max(arithmetic.bits, 128)), np.errstate(all="ignore"):
            found.update(_zigzags(arithmetic, batch, alpha, digits))
        start, done = start + len(batch), done + sum(window.length for window in batch)
    return found
