"""From a check's steps to its status: the smallest margin over x, on each slice.

Only comparisons of outward-rounded bounds happen here, and comparisons are exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.interface import Floats, Indices, formula
from lemmas.arithmetic.kernel import compiled
from lemmas.arithmetic.scalar import Real
from lemmas.claims import Check
from lemmas.slices import Slices, Step

STATUSES = ("pass", "fail", "undecided")
PASS, FAIL, UNDECIDED = range(3)


def status_of(lower: Floats, upper: Floats) -> NDArray[np.int8]:
    """Pass and fail each need finite, ordered evidence. Anything else, a NaN included, is undecided."""
    ordered = (lower <= upper) & (upper < np.inf)
    return np.where(ordered & (lower > 0), PASS, np.where(ordered & (upper < 0), FAIL, UNDECIDED)).astype(np.int8)


def _fold(lower: Floats, upper: Floats, at: Indices, low: Floats, high: Floats, x: int, chain: bool) -> None:
    for j in range(len(lower)):
        live = (lower[j] > 0) | (not chain)
        at[j] = x if live & (high[j] < upper[j]) else at[j]
        upper[j] = high[j] if live & (high[j] < upper[j]) else upper[j]
        lower[j] = low[j] if live & (low[j] < lower[j]) else lower[j]


def _fold_spans(lower: Floats, first: Indices, last: Indices, low: Floats) -> None:
    for k in range(len(low)):
        span = lower[first[k] : last[k] + 1]
        for j in range(len(span)):
            span[j] = low[k] if low[k] < span[j] else span[j]


@dataclass(frozen=True)
class Margins:
    """For each slice, bounds on the smallest margin, and the x with the least upper bound (−1 if none)."""

    lower: Floats
    upper: Floats
    x: Indices

    @staticmethod
    def start(size: int) -> "Margins":
        return Margins(np.full(size, np.inf), np.full(size, np.inf), np.full(size, -1))

    @property
    def status(self) -> NDArray[np.int8]:
        return status_of(self.lower, self.upper)

    def include(self, step: Step, chain: bool) -> None:
        """Take in one more x. A chain stops at its first margin that is not certainly positive."""
        low, high = step.margin.bounds()
        if len(low) != len(self.lower if step.on is None else step.on):
            raise ValueError(f"a step of {step.check} does not have one margin for each of its slices")
        if step.on is None:
            compiled(_fold)(self.lower, self.upper, self.x, low, high, step.x, chain)
        elif step.down_to is None:
            part = self.lower[step.on], self.upper[step.on], self.x[step.on]
            compiled(_fold)(*part, low, high, step.x, chain)
            self.lower[step.on], self.upper[step.on], self.x[step.on] = part
        else:
            compiled(_fold_spans)(self.lower, step.down_to, step.on, low)


@formula
def _room_for_root(alpha: Real, F_top: Real) -> Real:
    return alpha - F_top


def _fail_where_limits_are_missing(margins: Margins, slices: Slices, n: int) -> None:
    """If F_i(u_i) > α at an end of the slice, u_{i−1} does not exist, and no proof can cover the slice.

    A check left undecided there fails without a margin of its own. It gets the lower bound −∞, which no
    other failure has, and α − F_i(u_i) in place of the upper bound.
    """
    room = Margins.start(len(slices.alpha))
    for limit in slices.olc(n)[:0:-1]:
        room.include(Step("", limit.i, _room_for_root(slices.alpha, limit.F_top)), chain=True)
    for end in (slices.at_r, slices.at_s):
        missing = (margins.status == UNDECIDED) & (room.status[end] == FAIL)
        margins.lower[missing] = -np.inf
        margins.upper[missing], margins.x[missing] = room.upper[end][missing], room.x[end][missing]


def evaluate(checks: Sequence[Check], slices: Slices, n: int) -> dict[str, Margins]:
    """Run checks on every slice. Checks that come from one function share its work."""
    margins = {check.id: Margins.start(len(slices)) for check in checks}
    chain = {check.id: check.chain for check in checks}
    for steps in dict.fromkeys(check.steps for check in checks):
        for step in steps(slices, n):
            if step.check in margins:
                margins[step.check].include(step, chain[step.check])
    for check in checks:
        own = margins[check.id]
        own.upper[own.lower == -np.inf] = np.inf  # one unknown x sends the slice up the ladder, even if another fails
        for extra in check.limits_of:
            if (own.status == UNDECIDED).any():
                _fail_where_limits_are_missing(own, slices, n + extra)
    return margins
