"""What a check works on (a run of slices, with its limits) and what it gives (a margin for each x)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lemmas.arithmetic.interface import Arithmetic, Indices, Vector, formula
from lemmas.arithmetic.scalar import Real
from lemmas.levels import Level, Packed, ascending, less, pack
from lemmas.limits.roots import Limits, olc_limits


@formula
def _alpha(top: Real, middle: Real, bottom: Real) -> Real:
    """A level, from its pieces of 40, 40 and 40 bits, over 10^36."""
    return (
        ((top * 1_099_511_627_776 + middle) * 1_099_511_627_776 + bottom)
        / 1_000_000_000_000
        / 1_000_000_000_000
        / 1_000_000_000_000
    )


def _enclose(arithmetic: Arithmetic, levels: Packed) -> Vector:
    low, high = levels["low"], levels["high"]
    pieces = high >> 16, (high % 2**16 << 24) | (low >> 40), low % 2**40
    return _alpha(*(arithmetic.points(piece.astype(np.float64)) for piece in pieces))


class Slices:
    """Slices [low, high] of α. Checks share the limits at their ends, each of which is computed once.

    A vector with a column for each end, indexed by `at_r` or `at_s`, has one for each slice.
    """

    def __init__(self, arithmetic: Arithmetic, lows: Sequence[Level] | Packed, highs: Sequence[Level] | Packed) -> None:
        self.lows, self.highs = pack(lows).copy(), pack(highs).copy()
        if len(lows) != len(highs) or less(self.highs, self.lows).any():
            raise ValueError("each slice must ascend in α")
        self.at_r: slice | Indices = slice(1, None)
        self.at_s: slice | Indices = slice(None, -1)
        ends = np.concatenate([self.lows, self.highs[-1:]])
        if ends[1:].tobytes() != self.highs.tobytes():
            ends = np.concatenate([self.lows, self.highs])
            order = ascending(ends)
            is_new = np.concatenate(([True], less(ends[order[:-1]], ends[order[1:]])))
            places = (np.cumsum(is_new) - 1)[np.argsort(order)]
            ends, self.at_s, self.at_r = ends[order[is_new]], places[: len(lows)], places[len(lows) :]
        self.alpha = _enclose(arithmetic, ends)
        self.R, self.S = self.alpha[self.at_r], self.alpha[self.at_s]
        self._limits: dict[int, Limits] = {}

    def __len__(self) -> int:
        return len(self.R)

    def olc(self, n: int) -> Limits:
        """The OLC limits at every end. Those of n − 1 and n + 1 stay in memory too."""
        if n not in self._limits:
            self._limits = {k: limits for k, limits in self._limits.items() if abs(k - n) == 1}
            self._limits[n] = olc_limits(n, self.alpha)
        return self._limits[n]


@dataclass(slots=True)
class Step:
    """One inequality, with a row for each x and a column for each slice. Its terms have the paper's names."""

    check: str
    x: Indices
    margin: Vector
    complements: Mapping[str, Vector] = field(default_factory=dict)  # one minus the named quantity
    values: Mapping[str, Vector] = field(default_factory=dict)
    # For a step on some slices only: column k is the margin on slice `on[k]`. With `down_to`, it is
    # instead a lower bound for the margin on each slice from `down_to[k]` to `on[k]`.
    on: Indices | None = None
    down_to: Indices | None = None
