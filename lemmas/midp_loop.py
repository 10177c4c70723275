"""Proposition 4: the mid-p limits are locally correct, for n ≥ 2. `identities` settles n = 1.

Both ends of a gap rise with β, and g(x, p) rises with p, so each gap's mean coverage rises with β. If
the mean at level r is at least s, it is therefore at least β throughout [r, s]. For the same reason, a
mean computed at a lower level is a lower bound, and a gap with room to spare need not be recomputed.
"""

from collections.abc import Iterator

import numpy as np

from lemmas.arithmetic.interface import Indices, Vector, formula
from lemmas.arithmetic.scalar import Real
from lemmas.levels import less, unpack
from lemmas.limits.roots import midp_limit
from lemmas.limits.tails import mean_miss
from lemmas.propose.midp_steps import schedule_estimate
from lemmas.slices import Slices, Step


@formula
def _clears(S: Real, mean: Real) -> Real:
    """The mean coverage 1 − `mean` is at least s."""
    return S - mean


def _step(check: str, n: int, x: Indices, R: Vector, S: Vector) -> Step:
    """For consecutive x, so that neighbouring gaps share a limit."""
    limits = midp_limit(n, np.arange(x[0] - 1, x[-1] + 1), R)
    bottom, top = limits[x - x[0], :], limits[x - x[0] + 1, :]
    mean = mean_miss(n, x, top, bottom)
    return Step(check, x, _clears(S, mean), {"u_{x-1} at r": bottom, "u_x at r": top, "mean coverage": mean})


def loop(slices: Slices, n: int) -> Iterator[Step]:
    """Steps 2 and 3 of the paper's loop, for the gaps x = 1 to n between u_{x−1} and u_x."""
    if less(slices.lows[1:], slices.highs[:-1]).any():
        raise ValueError("the loop's slices must ascend in α without overlapping")
    low, high, last = unpack(slices.lows[0]), unpack(slices.highs[-1]), len(slices) - 1
    schedule = schedule_estimate(n, low, high, slices.S.estimate(), slices.R.estimate())
    for first, count, proposed in schedule:
        # These gaps are computed on the slices `on`. Each also stands for those below it, down to the next.
        # The last slice has the lowest r and is always computed, so any proposal covers every slice.
        x = np.arange(max(int(first), 1), min(int(first + count), n + 1))
        if not len(x):
            continue
        places, chosen = np.asarray(proposed), np.zeros(last + 1, bool)
        chosen[places[(places >= 0) & (places < last)].astype(np.int64)] = chosen[last] = True
        on = np.flatnonzero(chosen)
        down_to = np.concatenate(([0], on[:-1] + 1))

        step = _step("loop", n, x, slices.R[on], slices.S[on])
        step.on = on
        yield step

        spare = np.flatnonzero(down_to < on)
        if len(spare):
            bound = _clears(slices.S[down_to[spare]], step.complements["mean coverage"][spare])
            yield Step("loop", x, bound, on=on[spare] - 1, down_to=down_to[spare])


def loop_inner(slices: Slices, n: int) -> Iterator[Step]:
    """The gaps x = 1 to n − 1. Only gap n has a margin of order α², and docs/every-n.md settles it by hand (m = 1)."""
    yield _step("loop-inner", n, np.arange(1, n), slices.R, slices.S)
