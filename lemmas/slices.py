"""What a check works on (a run of slices, with its limits) and what it gives (a margin for each x)."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lemmas.arithmetic.interface import Arithmetic, Indices, Vector
from lemmas.levels import UNIT, Level, pack
from lemmas.limits.roots import Limit, olc_limits


class Slices:
    """Slices [low, high] of α, in ascending order. Checks share the limits at their `ends`.

    A vector with one entry per end, indexed by `at_r` or `at_s`, has one entry per slice.
    """

    def __init__(self, arithmetic: Arithmetic, lows: Sequence[Level], highs: Sequence[Level]) -> None:
        if not (all(map(operator.le, lows, highs)) and all(map(operator.le, highs, lows[1:]))):
            raise ValueError("slices must ascend in α without overlapping")
        self.at_r: slice | Indices = slice(1, None)
        self.at_s: slice | Indices = slice(None, -1)
        self.ends = [*lows, highs[-1]]
        if self.ends[1:] != list(highs):
            self.ends = sorted({*lows, *highs})
            place = {end: k for k, end in enumerate(self.ends)}
            self.at_s, self.at_r = np.array([place[a] for a in lows]), np.array([place[a] for a in highs])
        packed = pack(self.ends)
        self.lows, self.highs = packed[self.at_s], packed[self.at_r]
        self.alpha = arithmetic.fractions(self.ends, UNIT)
        self.R, self.S = self.alpha[self.at_r], self.alpha[self.at_s]
        self._limits: dict[int, list[Limit]] = {}

    def __len__(self) -> int:
        return len(self.R)

    def olc(self, n: int) -> list[Limit]:
        """The OLC limits at every end, indexed by i. Those of n − 1 and n + 1 stay in memory too."""
        if n not in self._limits:
            self._limits = {k: limits for k, limits in self._limits.items() if abs(k - n) == 1}
            self._limits[n] = list(olc_limits(n, self.alpha))[::-1]
        return self._limits[n]


@dataclass(slots=True)
class Step:
    """One inequality at one x, on every slice, with its ingredients under the paper's names."""

    check: str
    x: int
    margin: Vector
    complements: Mapping[str, Vector] = field(default_factory=dict)  # one minus the named quantity
    values: Mapping[str, Vector] = field(default_factory=dict)
    # For a step on some slices only: entry k is the margin on slice `on[k]`. With `down_to`, it is
    # instead a lower bound for the margin on each slice from `down_to[k]` to `on[k]`.
    on: Indices | None = None
    down_to: Indices | None = None
