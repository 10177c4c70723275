"""Proposition 4: the mid-p limits are locally correct, for n ≥ 2. `identities` settles n = 1.

Both ends of a gap rise with β, and g(x, p) rises with p, so each gap's mean coverage rises with β. If
the mean at level r is at least s, it is therefore at least β throughout [r, s]. For the same reason, a
mean computed at a lower level is a lower bound, and a gap with room to spare need not be recomputed.
"""

from collections.abc import Iterator

import numpy as np

from lemmas.arithmetic.interface import formula
from lemmas.arithmetic.scalar import Real
from lemmas.limits.roots import midp_limit
from lemmas.limits.tails import mean_miss
from lemmas.propose.midp_steps import schedule_estimate
from lemmas.slices import Slices, Step


@formula
def _clears(S: Real, mean: Real) -> Real:
    """The mean coverage 1 − `mean` is at least s."""
    return S - mean


def loop(slices: Slices, n: int) -> Iterator[Step]:
    """Steps 2 and 3 of the paper's loop, for the gaps x = 1 to n between u_{x−1} and u_x."""
    schedule = schedule_estimate(n, slices.ends[0], slices.ends[-1], slices.S.estimate(), slices.R.estimate())
    for x, proposed in zip(range(1, n + 1), schedule, strict=False):
        # Gap x is computed on the slices `on`. Each also stands for those below it, down to the next.
        # The last slice has the lowest r and is always computed, so any proposal covers every slice.
        places, last = np.asarray(proposed), len(slices) - 1
        on = np.union1d(places[(places >= 0) & (places < last)].astype(np.int64), [last])
        down_to = np.concatenate(([0], on[:-1] + 1))

        R = slices.R[on]
        top, bottom = midp_limit(n, x, R), midp_limit(n, x - 1, R)
        mean = mean_miss(n, x, top, bottom)
        terms = {"u_{x-1} at r": bottom, "u_x at r": top, "mean coverage": mean}
        yield Step("loop", x, _clears(slices.S[on], mean), terms, on=on)

        spare = np.flatnonzero(down_to < on)
        if len(spare):
            bound = _clears(slices.S[down_to[spare]], mean[spare])
            yield Step("loop", x, bound, on=on[spare] - 1, down_to=down_to[spare])
