"""Propose the steps of Proposition 4's loop. Nothing here is trusted: `midp_loop` certifies each step.

A gap's spare coverage (its mean coverage minus β) is smooth in α, so it is tabulated and interpolated.
The table is rounded coarsely, so that every machine and either engine proposes the same steps.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Floats, Indices
from lemmas.arithmetic.kernel import compiled
from lemmas.levels import UNIT, Level, Packed, pack
from lemmas.limits.tails import densities_at, integral_at
from lemmas.propose.packed import progression
from lemmas.propose.roots import tail_root_estimate

STEP_SHARE = 0.999  # of the paper's step, which would leave a margin of exactly zero
STALLED, FORCED_STEP = 1e-3, 1e-2  # in units of α²
_WORTH_SCHEDULING = 500  # slices
_CELLS = 100_000  # gaps times slices, to compute at once


@lru_cache(maxsize=1)
def _table(n: int, low: Level, high: Level) -> tuple[Floats, Floats]:
    """Values of α 2.5% apart, and each gap's spare coverage there in units of α².

    It is rounded down coarsely, so that a change in the last bits of the arithmetic moves no step.
    """
    nodes = [low]
    while len(nodes) < 2 or nodes[-1] < high:
        nodes.append(min(high, nodes[-1] * 41 // 40))
    alpha = np.array(nodes, np.float64) / float(UNIT)
    spare = np.concatenate([_spare(n, m, alpha) for m in _runs(1, n + 1, len(alpha))])[::-1]
    return alpha, np.floor(np.nan_to_num(spare, posinf=0, neginf=0) * 2**13) / 2**13


def _runs(start: int, stop: int, width: int) -> list[Indices]:
    size = max(_CELLS // width, 4)
    return [np.arange(first, min(first + size, stop)) for first in range(start, stop, size)]


def _spare(n: int, gaps: Indices, alpha: Floats) -> Floats:
    """Each limit is polished by a Newton step, which the integrals up to it follow."""
    rows = np.maximum(np.arange(gaps[0] - 1, gaps[-1] + 1), 1)
    m: Any = rows[:, None]
    q = tail_root_estimate(n, rows, 0.5, alpha)
    mass, beyond = (part.estimate() for part in UNTESTED.binomial(n, rows, UNTESTED.points(q)))
    with np.errstate(all="ignore"):
        f, f_next = densities_at(n, m, q, 1 - q, mass)
        step = (alpha - beyond - mass / 2) / ((f + f_next) / 2)
        H = integral_at(n, m, q, mass, beyond)
        H_next = H - (beyond + q * mass) / (n + 1) + (beyond + f_next * step / 2) * step
        H, q = H + (beyond + mass + f * step / 2) * step, q + step
        if gaps[0] == 1:
            q[0] = H_next[0] = 0
        return (alpha - (H[1:] - H_next[:-1]) / (q[1:] - q[:-1])) / (alpha * alpha)


def _walk(nodes: Floats, least: Floats, quantum: float, length: float, distances: Indices) -> int:
    """The loop itself: each step's distance below the largest α, in quanta. Returns how many of them there are."""
    count, distance, k = 1, 0, len(nodes) - 2
    while distance < length and count < len(distances):
        alpha = nodes[-1] - distance * quantum
        while k > 0 and nodes[k] > alpha:
            k -= 1
        width = nodes[k + 1] - nodes[k]
        spare = least[k] + (least[k + 1] - least[k]) * ((alpha - nodes[k]) / width if width > 0 else 0.0)
        # Where the loop would stall, step on regardless. That slice fails, and refinement takes over.
        step = STEP_SHARE * spare if spare > STALLED else FORCED_STEP
        distances[count] = distance = distance + (int(step * alpha * alpha / quantum) or 1)
        count += 1
    return count


def ends_estimate(n: int, low: Level, high: Level) -> Packed:
    """The ends of the loop's slices from α = high down to low, in ascending order."""
    if low == high:
        return pack([low, high])
    nodes, spare = _table(n, low, high)
    quantum = 10 ** (len(str(low * low // UNIT)) - 6)  # so that the shortest step has five digits or more
    room = count = 0
    while count == room:
        room = 4 * room or 2**16
        distances = np.zeros(room, np.int64)
        count = compiled(_walk)(nodes, spare.min(axis=0), quantum / UNIT, (high - low) / quantum, distances)
    inner = distances[count - 1 : 0 : -1]
    inner = inner[inner < -((low - high) // quantum)]
    return np.concatenate([pack([low]), progression(high, quantum, inner), pack([high])])


def _thinned(reach: Floats, widths: Floats) -> Indices:
    """Slices to compute, such that each and those skipped below it span less than its reach."""
    cost = widths / np.maximum(reach, widths)
    bins = np.floor(np.cumsum(cost) / 0.75)
    return np.flatnonzero((bins[:-1] != bins[1:]) | (cost[:-1] > 0.2))


def schedule_estimate(n: int, low: Level, high: Level, S: Floats, R: Floats) -> Iterator[tuple[int, int, Indices]]:
    """The first of some gaps, their number, and the slices on which any of them could be the worst gap.

    The worst gap is at one end, and nearly always it is x = n.
    """
    if len(R) < _WORTH_SCHEDULING:
        yield from ((x[0], len(x), np.arange(len(R))) for x in _runs(1, n + 1, len(R)))
        return
    nodes, spare = _table(n, low, high)
    least, cuts = np.maximum(spare.min(axis=0), 0), sorted({1, max(n - 4, 1), n, n + 1})
    for start, stop in pairwise(cuts):
        excess = 0.99 * spare[start - 1 : stop - 1].min(axis=0) - least
        on = _thinned(np.interp(R, nodes, excess) * R * R, R - S) if excess.max() > 0 else np.arange(len(R))
        yield from ((x[0], len(x), on) for x in _runs(start, stop, len(on) + 1))
