"""Propose the steps of Proposition 4's loop. Nothing here is trusted: `midp_loop` certifies each step.

A gap's spare coverage (its mean coverage minus β) is smooth in α, so it is tabulated and interpolated.
Only + − × ÷ are used, so every machine and either engine proposes the same steps.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from lemmas.arithmetic.binomial_sums import CUTOFF, Constants, constants, sums
from lemmas.arithmetic.interface import Floats, Indices
from lemmas.arithmetic.kernel import callable_from_kernels, compiled
from lemmas.levels import UNIT, Level, Packed, pack
from lemmas.limits.tails import densities_at, integral_at
from lemmas.propose.packed import progression
from lemmas.propose.roots import tail_root_estimate

STEP_SHARE = 0.999  # of the paper's step, which would leave a margin of exactly zero
STALLED, FORCED_STEP = 1e-3, 1e-2  # in units of α²
_WORTH_SCHEDULING = 500  # slices


@lru_cache(maxsize=1)
def _table(n: int, low: Level, high: Level) -> tuple[Floats, Floats]:
    """Values of α 2.5% apart, and each gap's spare coverage there in units of α².

    It is rounded down coarsely, so that a change in the last bits of the arithmetic moves no step.
    """
    nodes = [low]
    while len(nodes) < 2 or nodes[-1] < high:
        nodes.append(min(high, nodes[-1] * 41 // 40))
    alpha = np.array(nodes, np.float64) / float(UNIT)
    spare, limit, integral = np.empty((n, len(nodes))), np.zeros(len(nodes)), np.zeros(len(nodes))
    for m in range(1, n + 1):
        root = tail_root_estimate(n, m, 0.5, alpha)
        compiled(_gap)(n, m, constants(n, m), alpha, root, limit, integral, spare[n - m])
    return alpha, np.floor(np.nan_to_num(spare, posinf=0, neginf=0) * 2**13) / 2**13


def _gap(
    n: int, m: int, fixed: Constants, alpha: Floats, root: Floats, limit: Floats, integral: Floats, spare: Floats
) -> None:
    """Polish `root` by a Newton step, find the gap's spare coverage, and move `limit` and `integral` on to its end."""
    work = np.empty((3, len(root)))
    sums(n, m, fixed, root, work, CUTOFF)
    for j in range(len(root)):
        q, mass, beyond = root[j], work[0, j], work[0, j] * work[1, j]
        f, f_next = densities_at(n, m, q, 1 - q, mass)
        step = (alpha[j] - beyond - mass / 2) / ((f + f_next) / 2)
        H = integral_at(n, m, q, mass, beyond)
        H_next = H - (beyond + q * mass) / (n + 1) + (beyond + f_next * step / 2) * step
        H += (beyond + mass + f * step / 2) * step
        spare[j] = (alpha[j] - (H - integral[j]) / (q + step - limit[j])) / (alpha[j] * alpha[j])
        limit[j], integral[j] = q + step, H_next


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


def ends_estimate(n: int, low: Level, high: Level) -> Packed:
    """The ends of the loop's slices from α = high down to low, in ascending order."""
    if low == high:
        return pack([low, high])
    nodes, spare = _table(n, low, high)
    quantum = 10 ** (len(str(low * low // UNIT)) - 6)  # so that the shortest step has five digits or more
    distances = compiled(_walk)(nodes, spare.min(axis=0), quantum / UNIT, (high - low) / quantum)
    inner = distances[:0:-1]
    inner = inner[inner < -((low - high) // quantum)]
    return np.concatenate([pack([low]), progression(high, quantum, inner), pack([high])])


@callable_from_kernels
def _first_at_least(S: Floats, value: float, last: int) -> int:
    """As `searchsorted`, but galloping down from `last`, near which the answer lies."""
    step = 1
    while last - step >= 0 and S[last - step] >= value:
        step *= 2
    first = max(last - step, 0)
    return first + int(np.searchsorted(S[first:last], value))


def _schedule(nodes: Floats, excess: Floats, S: Floats, R: Floats) -> Indices:
    chosen, count, j, k = np.empty(len(R), np.int64), 0, len(R) - 1, len(nodes) - 2
    while j >= 0:
        chosen[count], count = j, count + 1
        k, spare = _interpolate(nodes, excess, k, R[j])
        reach = R[j] - spare * R[j] * R[j]
        j = j - 1 if j == 0 or S[j - 1] < reach else min(j, _first_at_least(S, reach, j)) - 1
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
