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


class _Margins:
    """For each slice, bounds on the smallest margin, and the x with the least upper bound (−1 if none)."""

    def __init__(self, size: int, xs: Sequence[int], chain: bool) -> None:
        self.lower, self.upper, self.x = np.full(size, np.inf), np.full(size, np.inf), np.full(size, -1)
        self.chain, self.allowed = chain, np.zeros(xs[-1] + 1, bool)
        self.allowed[slice(xs.start, xs.stop, xs.step) if isinstance(xs, range) else list(xs)] = True
        self.owed = self.allowed.copy()
        self.partial: list[tuple[Indices, NDArray[np.bool_]]] = []  # some x, and the slices covered for them

    def include(self, step: Step, bounds: tuple[Floats, Floats] | None = None) -> None:
        """Take in some more x. A chain stops at its first margin that is not certainly positive."""
        x, on = step.x, slice(None) if step.on is None else step.on
        inside = x.min() >= 0 and x.max() < len(self.allowed) and self.allowed[x].all()
        if not inside or step.margin.shape != (len(x), len(self.lower[on])):
            raise ValueError(f"a step of {step.check} is outside its range of x, or lacks a margin for a slice")
        low, high = (bound.reshape(len(x), -1) for bound in bounds or step.margin.bounds())
        least = low.min(axis=0)
        if self.chain and not ((least > 0) & (self.lower[on] > 0)).all():
            live = np.logical_and.accumulate(np.vstack([self.lower[on], low[:-1]]) > 0)
            least, high = np.where(live, low, np.inf).min(axis=0), np.where(live, high, np.inf)
        if step.down_to is None:
            rows = high.argmin(axis=0)
            best = high[rows, np.arange(len(rows))]
            self.x[on] = np.where(best < self.upper[on], x[rows], self.x[on])
            self.upper[on] = np.minimum(self.upper[on], best)
        if step.on is None:
            self.lower, self.owed[x] = np.minimum(self.lower, least), False
        else:
            self._include_spans(x, step.on if step.down_to is None else step.down_to, step.on, least)

    def _include_spans(self, x: Indices, first: Indices, last: Indices, least: Floats) -> None:
        lengths = last - first + 1
        places = np.arange(lengths.sum()) + np.repeat(last + 1 - np.cumsum(lengths), lengths)
        np.minimum.at(self.lower, places, np.repeat(least, lengths))
        if not (self.partial and np.array_equal(self.partial[-1][0], x)):
            self.partial.append((x, np.zeros(len(self.lower), bool)))
        self.partial[-1][1][places] = True

    def close(self) -> None:
        """A slice is undecided if any x was left out on it, or is unknown there, even if another x fails."""
        for x, covered in self.partial:
            self.lower[~covered], self.owed[x] = -np.inf, False
        if self.owed.any():
            self.lower[:] = -np.inf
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
    i = np.arange(n, 0, -1)
    room.include(Step("", i, _room_for_root(slices.alpha, slices.olc(n).F_top[i, :])))
    for end in (slices.at_r, slices.at_s):
        missing = (margins.status == UNDECIDED) & (room.status[end] == FAIL)
        margins.lower[missing] = -np.inf
        margins.upper[missing], margins.x[missing] = room.upper[end][missing], room.x[end][missing]


def _rows(check: Check, slices: Slices, n: int, margins: _Margins) -> Rows:
    margins.close()
    for extra in check.limits_of:
        if ((margins.lower <= 0) & (margins.upper >= 0)).any():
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
        step = Step(check.id, np.array([case.x]), case.alternatives[0])
        margins.include(step, (np.max(lowers, 0), np.max(uppers, 0)))
    margins.owed[[x for x, _ in owed]] = True
    margins.close()
    table["box"], table["bits"] = boxes.paths, arithmetic.bits
    table["margin_lo"], table["margin_hi"], table["x"] = margins.lower, margins.upper, margins.x
    return Rows(check.id, 0, table, check.scope)
