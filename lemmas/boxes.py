"""What a check over a domain of real variables works on (boxes) and what it gives (cases).

A box is named by its path from the whole domain. Each letter halves one axis: a, b, c or d keeps the lower half of
the first, second, third or fourth, and A, B, C or D the upper half.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.interface import Arithmetic, Vector, formula
from lemmas.arithmetic.jets import Jet, variables
from lemmas.arithmetic.scalar import Real, plus_minus

PATH = np.dtype("S48")  # so that a box's position is exact in doubles
Paths = NDArray[np.bytes_]
Domain = Mapping[str, tuple[Fraction | int, Fraction | int]]


@formula
def _along(start: int, length: int, denominator: int, share: Real) -> Real:
    return (start + length * share) / denominator


@formula
def _centred(low: Real, high: Real) -> tuple[Real, Real]:
    return (low + high) / 2, plus_minus(high - low) / 2


class Boxes:
    def __init__(self, arithmetic: Arithmetic, domain: Domain, paths: Paths) -> None:
        self.paths = np.array(paths, PATH)
        letters = self.paths.view(np.uint8).reshape(len(paths), -1).T
        start, width = np.zeros((len(domain), len(paths))), np.ones((len(domain), len(paths)))
        for letter in letters[letters.any(axis=1)]:
            for axis in range(len(domain)):
                upper = letter == ord("A") + axis
                width[axis] /= 1 + (upper | (letter == ord("a") + axis))
                start[axis] += width[axis] * upper
        if (paths != self.paths).any() or (width.prod(axis=0) != 0.5 ** np.char.str_len(self.paths)).any():
            raise ValueError("a path is too long, or has a letter that halves no axis")

        self.lows: list[Vector] = []
        self.highs: list[Vector] = []
        for axis, (low, high) in enumerate(domain.values()):
            denominator = lcm(low.denominator, high.denominator)
            scale = int(low * denominator), int((high - low) * denominator), denominator
            self.lows.append(_along(*scale, arithmetic.points(start[axis])))
            self.highs.append(_along(*scale, arithmetic.points(start[axis] + width[axis])))

    def jets(self) -> list[Jet]:
        centres, offsets = zip(*map(_centred, self.lows, self.highs), strict=True)
        return variables(centres, offsets)


@dataclass(frozen=True)
class Case:
    """One inequality on every box. Its margin is the greatest alternative: the conclusion, or a false hypothesis."""

    x: int
    name: str
    alternatives: Sequence[Vector]
    values: Mapping[str, Vector] = field(default_factory=dict)
