"""Propose the steps of Proposition 4's loop. Nothing here is trusted: `midp_loop` certifies each step.

A gap's spare coverage (its mean coverage minus β) is smooth in α, so it is tabulated and interpolated.
Only + − × ÷ are used, so every machine and either engine proposes the same steps.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import DoubleVector
from lemmas.arithmetic.interface import Floats, Indices, formula
from lemmas.arithmetic.kernel import callable_from_kernels, compiled
from lemmas.arithmetic.scalar import Real
from lemmas.levels import UNIT, Level, level
from lemmas.limits.roots import midp_limit
from lemmas.limits.tails import mean_miss

STEP_SHARE = 0.999  # of the paper's step, which would leave a margin of exactly zero
STALLED, FORCED_STEP = 1e-3, 1e-2  # in units of α²
_DOUBLES_DOWN_TO = level("1e-7")  # below it, doubles lose the spare coverage, about α², against α
_WORTH_SCHEDULING = 500  # slices


@formula
def _spare(alpha: Real, mean: Real) -> Real:
    return (alpha - mean) / (alpha * alpha)


@lru_cache(maxsize=1)
def _table(n: int, low: Level, high: Level) -> tuple[Floats, Floats]:
    """Values of α 2.5% apart, and each gap's spare coverage there in units of α².

    It is rounded down coarsely, so that a change in the last bits of the arithmetic moves no step.
    """
    nodes = [low]
    while len(nodes) < 2 or nodes[-1] < high:
        nodes.append(min(high, nodes[-1] * 41 // 40))
    alpha = (DoubleVector.arithmetic if low >= _DOUBLES_DOWN_TO else Balls(128)).fractions(nodes, UNIT)
    spare, bottom = np.empty((n, len(nodes))), midp_limit(n, 0, alpha)
    for x in range(1, n + 1):
        top = midp_limit(n, x, alpha)
        spare[x - 1], bottom = _spare(alpha, mean_miss(n, x, top, bottom)).estimate(), top
    return alpha.estimate(), np.floor(np.nan_to_num(spare, posinf=0, neginf=0) * 2**13) / 2**13


@callable_from_kernels
def _interpolate(nodes: Floats, values: Floats, k: int, alpha: float) -> tuple[int, float]:
    """The value at α, and the index of the node below it, searching down from node k."""
    while k > 0 and nodes[k] > alpha:
        k -= 1
    width = nodes[k + 1] - nodes[k]
    return k, values[k] + (values[k + 1] - values[k]) * ((alpha - nodes[k]) / width if width > 0 else 0.0)


def _walk(nodes: Floats, least: Floats, quantum: float, length: float) -> Indices:
    """The loop itself: each step's distance below the largest α, in quanta."""
    distances, k = [0], len(nodes) - 2
    while distances[-1] < length:
        alpha = nodes[-1] - distances[-1] * quantum
        k, spare = _interpolate(nodes, least, k, alpha)
        # Where the loop would stall, step on regardless. That slice fails, and refinement takes over.
        step = STEP_SHARE * spare if spare > STALLED else FORCED_STEP
        distances.append(distances[-1] + max(1, int(step * alpha * alpha / quantum)))
    return np.array(distances)


def ends_estimate(n: int, low: Level, high: Level) -> list[Level]:
    """The ends of the loop's slices from α = high down to low, in ascending order."""
    if low == high:
        return [low, high]
    nodes, spare = _table(n, low, high)
    quantum = 10 ** (len(str(low * low // UNIT)) - 6)  # so that the shortest step has five digits or more
    distances = compiled(_walk)(nodes, spare.min(axis=0), quantum / UNIT, (high - low) / quantum)
    inner = (high - quantum * distance for distance in distances[:0:-1].tolist())
    return [low, *(end for end in inner if end > low), high]


def _schedule(nodes: Floats, excess: Floats, S: Floats, R: Floats) -> Indices:
    chosen, count, j, k = np.empty(len(R), np.int64), 0, len(R) - 1, len(nodes) - 2
    while j >= 0:
        chosen[count], count = j, count + 1
        k, spare = _interpolate(nodes, excess, k, R[j])
        reach = R[j] - spare * R[j] * R[j]
        j = j - 1 if j == 0 or S[j - 1] < reach else min(j, np.searchsorted(S, reach)) - 1
    return chosen[:count]


def schedule_estimate(n: int, low: Level, high: Level, S: Floats, R: Floats) -> Iterator[Indices]:
    """For each gap, the slices on which to compute it: all those on which it could be the worst gap."""
    if len(R) < _WORTH_SCHEDULING:
        yield from [np.arange(len(R))] * n
        return
    nodes, spare = _table(n, low, high)
    least = np.maximum(spare.min(axis=0), 0)
    for gap in spare:
        yield compiled(_schedule)(nodes, 0.99 * gap - least, S, R)
