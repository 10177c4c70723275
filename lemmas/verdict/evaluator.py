"""From a check's steps to its rows: the smallest margin over x, on each slice.

Only comparisons of outward-rounded bounds happen here, and comparisons are exact.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.interface import Arithmetic, Floats, Indices, formula
from lemmas.arithmetic.scalar import Real
from lemmas.boxes import Boxes, Paths
from lemmas.checks import BoxCheck, Check, Identity
from lemmas.slices import Slices, Step
from lemmas.verdict.rows import BOX_ROW, FAIL, SLICE_ROW, UNDECIDED, Rows, status_of


def _fold(lower: Floats, upper: Floats, at: Indices, low: Floats, high: Floats, x: int, chain: bool) -> None:
    live = lower > 0 if chain else True
    np.copyto(at, x, where=live & (high < upper))
    np.minimum(upper, high, out=upper, where=live)
    np.minimum(lower, low, out=lower, where=live)


def _fold_spans(lower: Floats, seen: NDArray[np.bool_], first: Indices, last: Indices, low: Floats) -> None:
    lengths = last - first + 1
    places = np.arange(lengths.sum()) + np.repeat(last + 1 - np.cumsum(lengths), lengths)
    np.minimum.at(lower, places, np.repeat(low, lengths))
    seen[places] = True


def _fold_uppers(upper: Floats, at: Indices, on: Indices, high: Floats, x: int) -> None:
    less = high < upper[on]
    upper[on[less]], at[on[less]] = high[less], x


class _Margins:
    """For each slice, bounds on the smallest margin, and the x with the least upper bound (−1 if none)."""

    def __init__(self, size: int, xs: Sequence[int], chain: bool) -> None:
        self.lower, self.upper, self.x = np.full(size, np.inf), np.full(size, np.inf), np.full(size, -1)
        self.xs, self.chain, self.owed = xs, chain, set(xs)
        self.seen: dict[int, NDArray[np.bool_]] = {}  # for an x that is owed, the slices covered so far

    def include(self, step: Step, bounds: tuple[Floats, Floats] | None = None) -> None:
        """Take in one more x. A chain stops at its first margin that is not certainly positive."""
        low, high = bounds or step.margin.bounds()
        if step.x not in self.xs or len(low) != len(self.lower if step.on is None else step.on):
            raise ValueError(f"a step of {step.check} is outside its range of x, or lacks a margin for a slice")
        if step.on is None:
            _fold(self.lower, self.upper, self.x, low, high, step.x, self.chain)
            self.owed.discard(step.x)
            return
        if step.x not in self.seen:
            self.seen[step.x] = np.zeros(len(self.lower), bool)
        seen, first = self.seen[step.x], step.on if step.down_to is None else step.down_to
        _fold_spans(self.lower, seen, first, step.on, low)
        if step.down_to is None:
            _fold_uppers(self.upper, self.x, step.on, high, step.x)
        if seen.all():
            self.owed.discard(step.x)
            del self.seen[step.x]

    def close(self) -> None:
        """A slice is undecided if any x was left out on it, or is unknown there, even if another x fails."""
        for x in self.owed:
            self.lower[~self.seen[x] if x in self.seen else slice(None)] = -np.inf
        self.upper[self.lower == -np.inf] = np.inf

    @property
    def status(self) -> NDArray[np.int8]:
        return status_of(self.lower, self.upper)


@formula
def _room_for_root(alpha: Real, F_top: Real) -> Real:
    return alpha - F_top


def _fail_where_limits_are_missing(margins: _Margins, slices: Slices, n: int) -> None:
    """If F_i(u_i) > α at an end of the slice, u_{i−1} does not exist, and no proof can cover the slice.

    A check left undecided there fails without a margin of its own. It gets the lower bound −∞, which no
    other failure has, and α − F_i(u_i) in place of the upper bound.
    """
    room = _Margins(len(slices.alpha), range(1, n + 1), chain=True)
    for limit in slices.olc(n)[:0:-1]:
        room.include(Step("", limit.i, _room_for_root(slices.alpha, limit.F_top)))
    for end in (slices.at_r, slices.at_s):
        missing = (margins.status == UNDECIDED) & (room.status[end] == FAIL)
        margins.lower[missing] = -np.inf
        margins.upper[missing], margins.x[missing] = room.upper[end][missing], room.x[end][missing]


def _rows(check: Check, slices: Slices, n: int, margins: _Margins) -> Rows:
    margins.close()
    for extra in check.limits_of:
        if (margins.status == UNDECIDED).any():
            _fail_where_limits_are_missing(margins, slices, n + extra)
    table = np.empty(len(slices), SLICE_ROW)
    table["alpha_lo"], table["alpha_hi"], table["bits"] = slices.lows, slices.highs, slices.alpha.arithmetic.bits
    table["margin_lo"], table["margin_hi"], table["x"] = margins.lower, margins.upper, margins.x
    return Rows(check.id, n, table)


def evaluate(checks: Sequence[Check], slices: Slices, n: int) -> dict[Check, Rows]:
    """A row for each check on each slice. Checks that come from one function share its work."""
    margins = {check.id: _Margins(len(slices), check.xs(n), check.chain) for check in checks}
    for steps in dict.fromkeys(check.steps for check in checks):
        for step in steps(slices, n):
            if step.check in margins:
                margins[step.check].include(step)
    return {check: _rows(check, slices, n, margins[check.id]) for check in checks}


def confirm(identity: Identity) -> Rows:
    """An identity has no n, α or margin: its row holds zeros, and 1 or −1 for true or false."""
    residuals, table = identity.residuals(), np.zeros(1, SLICE_ROW)
    table["margin_lo"] = table["margin_hi"] = 1 if residuals and all(each.is_zero() for each in residuals) else -1
    table["x"] = -1
    return Rows(identity.id, 0, table)


def evaluate_boxes(check: BoxCheck, arithmetic: Arithmetic, paths: Paths) -> Rows:
    """A row for each box. An unknown alternative cannot make a case pass, and keeps it from failing.

    A case that is left out leaves every box undecided.
    """
    boxes, table = Boxes(arithmetic, check.domain, paths), np.empty(len(paths), BOX_ROW)
    margins = _Margins(len(paths), check.xs, chain=False)
    owed = {(x, name) for x in check.xs for name in check.needs(x)}
    for case in check.cases(boxes):
        owed.discard((case.x, case.name))
        lowers, uppers = zip(*(alternative.bounds() for alternative in case.alternatives), strict=True)
        margins.include(Step(check.id, case.x, case.alternatives[0]), (np.max(lowers, 0), np.max(uppers, 0)))
    margins.owed |= {x for x, _ in owed}
    margins.close()
    table["box"], table["bits"] = boxes.paths, arithmetic.bits
    table["margin_lo"], table["margin_hi"], table["x"] = margins.lower, margins.upper, margins.x
    return Rows(check.id, 0, table, check.scope)
