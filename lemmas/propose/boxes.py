"""Propose how to halve a check's domain. The verdict checks for itself that the boxes tile it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product


@dataclass(frozen=True)
class Halving:
    weights: tuple[float, ...]  # how much each whole axis costs in overestimate; the costliest is halved next
    unit_depth: int = 0  # each box of this depth is a unit of work
    first_depth: int = 0  # no larger box is worth trying

    def letters(self) -> Iterator[str]:
        """The two letters that each depth adds to a path."""
        weights = list(self.weights)
        while True:
            axis = weights.index(max(weights))
            weights[axis] /= 2
            yield "abcd"[axis] + "ABCD"[axis]

    def below(self, path: str, depth: int) -> list[str]:
        return [path + "".join(rest) for rest in product(*islice(self.letters(), len(path), max(depth, len(path))))]


_TUNED = {
    "gap-e": Halving((4, 2, 1, 5), 4),
    "gap-p": Halving((4, 2, 1, 5)),
    "gap-n-high": Halving((8, 1, 1, 10)),
    "gap-n-low": Halving((8, 1, 1, 10)),
    "first-gaps": Halving((0.1, 1), 0, 6),
    "last-gaps-6": Halving((0.1, 0.5, 1), 2, 11),
    "last-gaps-13": Halving((0.1, 0.5, 1), 3, 13),
}


def halving(check: str, axes: int) -> Halving:
    return _TUNED.get(check, Halving((1,) * axes))
