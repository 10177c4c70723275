"""Evaluate every level of refinement at once, on the slices that a neighbouring n needed.

The levels then share their limits, and Python's overhead is paid once and not once a level. Rows that turn out
not to be needed are dropped, so the records are the same as without this.
"""

from collections.abc import Collection, Sequence

import numpy as np

from lemmas.checks import Check
from lemmas.levels import ascending
from lemmas.verdict.rows import Rows
from verify.running.ladder import Batch, Strips


class Foresight:
    def __init__(self, levels: Sequence[Batch], refined: Collection[Check]) -> None:
        """`levels` are the batches of one refinement, by depth, and `refined` its checks that failed.

        A starting grid that outweighs the rest is left out, as it is faster alone: its slices join end to end, so its
        limits need no gathering.
        """
        self.first = int(2 * len(levels[0]) > sum(map(len, levels)))
        levels, self.refined = levels[self.first :], refined
        self.ids = [level.ids for level in levels]
        self.starts = np.cumsum([0, *map(len, levels)])
        lows, highs = (
            np.concatenate([level.lows for level in levels]),
            np.concatenate([level.highs for level in levels]),
        )
        order = ascending(lows)  # so that a strip's slices share their ends
        self.strips, self.places = Strips(levels[0].rungs[0], lows[order], highs[order]), np.argsort(order)
        self.found: dict[Check, Rows] = {}

    def look(self, checks: Sequence[Check], n: int) -> None:
        self.found = self.strips.evaluate([check for check in checks if check in self.refined or not self.first], n)

    def rows(self, batch: Batch, depth: int, checks: Sequence[Check]) -> dict[Check, Rows] | None:
        """None unless every slice of the batch was foreseen."""
        depth -= self.first
        if not 0 <= depth < len(self.ids) or not self.found.keys() >= set(checks):
            return None
        places = np.minimum(np.searchsorted(self.ids[depth], batch.ids), len(self.ids[depth]) - 1)
        if (self.ids[depth][places] != batch.ids).any():
            return None
        return {check: self.found[check].take(self.places[self.starts[depth] + places]) for check in checks}
