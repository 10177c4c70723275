"""A row ties a margin to the slice or box on which it was computed. Rows move only whole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.interface import Floats, Indices
from lemmas.boxes import PATH
from lemmas.levels import PACKED

STATUSES = ("pass", "fail", "undecided")
PASS, FAIL, UNDECIDED = range(3)

MARGIN = [("margin_lo", "<f8"), ("margin_hi", "<f8"), ("x", "<i4"), ("bits", "<i4")]
SLICE_ROW = np.dtype([("alpha_lo", PACKED), ("alpha_hi", PACKED), *MARGIN])
BOX_ROW = np.dtype([("box", PATH), *MARGIN])


def status_of(lower: Floats, upper: Floats) -> NDArray[np.int8]:
    """Pass and fail each need finite, ordered evidence. Anything else, a NaN included, is undecided."""
    ordered = (lower <= upper) & (upper < np.inf)
    status = np.full(len(lower), UNDECIDED, np.int8)
    status[ordered & (lower > 0)], status[ordered & (upper < 0)] = PASS, FAIL
    return status


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of one check at one n. For boxes and identities, n is 0."""

    check: str
    n: int
    table: NDArray[np.void]
    scope: str = ""  # for boxes, what their paths are relative to

    @property
    def status(self) -> NDArray[np.int8]:
        return status_of(self.table["margin_lo"], self.table["margin_hi"])

    def take(self, which: NDArray[np.bool_] | Indices) -> "Rows":
        return replace(self, table=self.table.take(np.flatnonzero(which) if which.dtype == bool else which))


def concatenate(parts: Sequence[Rows]) -> Rows:
    if len(parts) == 1:
        return parts[0]
    ((check, n, scope),) = {(part.check, part.n, part.scope) for part in parts}
    (kind,) = {part.table.dtype for part in parts}  # as bytes, rows are copied many times as fast
    return Rows(check, n, np.concatenate([part.table.view(np.uint8) for part in parts]).view(kind), scope)
