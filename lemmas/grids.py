"""The paper's slice grids, as exact fractions.

A value of α is held as a whole number of units of 10^-36, a `Level`. Slice ends are therefore exact
decimals, and a slice of the paper's grids can be halved 30 times without rounding.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from fractions import Fraction

DECIMALS = 36
UNIT = 10**DECIMALS
Level = int


def level(alpha: str | Fraction) -> Level:
    scaled = Fraction(alpha) * UNIT
    if scaled.denominator != 1:
        raise ValueError(f"α has more than {DECIMALS} decimal places")
    return scaled.numerator


def decimal(alpha: Level) -> str:
    whole, part = divmod(alpha, UNIT)
    return f"{whole}.{part:0{DECIMALS}d}".rstrip("0").rstrip(".")


SMALLEST_ALPHA = level("1e-12")
HALF = level("0.5")
PAPER_ALPHA = (level("0.0001"), level("0.27"))
PAPER_MIDP_ALPHA = (level("0.0001"), level("0.1"))
PAPER_MAX_N = 200


@dataclass(frozen=True)
class Grid:
    """Bands of equal slices from α = 1e-12 to 1/2, as (end of band, width)."""

    bands: tuple[tuple[str, str], ...]

    def ends(self, low: Level, high: Level) -> list[Level]:
        """The ends of the slices that tile [low, high]. A single α is one slice of width zero."""
        ends, start = [low], SMALLEST_ALPHA
        for end, width in ((level(end), level(width)) for end, width in self.bands):
            points = range(start, end, width)
            ends += points[bisect_right(points, low) : bisect_left(points, high)]
            start = end
        return [*ends, high]


# Lemma A1, and the proof of Proposition 3. The paper's grid runs from 0.0001 to 0.27; its first band is
# repeated here in each lower decade, and its last runs on to 1/2.
FINE = Grid(
    (
        *((f"1e-{k - 1}", f"1e-{k + 2}") for k in range(12, 4, -1)),
        *(("0.001", "0.000001"), ("0.01", "0.00001"), ("0.05", "0.00005"), ("0.5", "0.0001")),
    )
)

# The proof of Proposition 2. At x = n − 1 the margin of (A.22) is about α^1.5, so the slices below
# 0.0001 narrow at that rate.
COARSE = Grid(
    (
        *((f"1e-{k - 1}", f"1e-{3 * k // 2 - 1}") for k in range(12, 4, -1)),
        *(("0.001", "0.00001"), ("0.01", "0.0001"), ("0.5", "0.001")),
    )
)
