"""The starting slices: the paper's grids, as exact fractions. The verdict checks for itself that slices tile."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from lemmas.levels import Level, level

SMALLEST_ALPHA = level("1e-12")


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

# The proof of Proposition 2. Below 0.0001 it has another route, and only a single α starts here.
COARSE = Grid((("0.0001", "0.000099999999"), ("0.001", "0.00001"), ("0.01", "0.0001"), ("0.5", "0.001")))

# Proposition 4 below 0.0001, where the margins of its inner gaps are proportional to α.
INNER = Grid(tuple((f"1e-{k - 1}", f"1e-{k + 1}") for k in range(12, 4, -1)))
