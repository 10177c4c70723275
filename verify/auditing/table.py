"""Limits that a user supplies, from a file or from a function, as exact decimals."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import SupportsFloat

import numpy as np

from verify import Json

MAX_N = 5000
NOISE = Decimal("1e-14")  # how far software that works in doubles may miss 0 or 1
OVERSHOOT = 1  # an unclipped limit lies at most this far outside [0, 1]; a percentage lies further

SIDES = {"lower": 0, "upper": 1}  # and the end of [0, 1] that each faces

Side = list[Decimal]  # by x, from 0 to n


@dataclass(frozen=True)
class Doubles:
    """Limits as they were given, before any clipping, in a form that is small enough to keep for every audit."""

    lower: Sequence[float]
    upper: Sequence[float]  # empty if they mirror the lower by construction, which halves what a long batch holds
    error: float = field(compare=False)  # clipped to [0, 1], each is at most this far from the limit that is judged

    @staticmethod
    def of(lower: Sequence[SupportsFloat], upper: Sequence[SupportsFloat], error: float) -> "Doubles":
        """`error` is that of the values, and this adds that of rounding them."""
        return Doubles(array("d", map(float, lower)), array("d", map(float, upper)), 2 * error + 2.0**-51)

    def side(self, name: str) -> np.ndarray:
        lower = np.asarray(self.lower)
        if name == "lower":
            return lower
        return np.asarray(self.upper) if self.upper else 1 - lower[::-1]

    def json(self) -> Json:
        return {name: self.side(name).tolist() for name in SIDES}


@dataclass(frozen=True)
class Table:
    """A one-sided table has None for its other side."""

    lower: Side | None
    upper: Side | None
    assumptions: list[str] = field(default_factory=list, compare=False)  # for the user to confirm
    n_inferred: bool = field(default=False, compare=False)
    given: Doubles | None = field(default=None, compare=False, repr=False)  # once `tidied` may have changed them

    @property
    def n(self) -> int:
        return len(self.upper or self.lower or ()) - 1

    @property
    def side(self) -> str:
        if self.lower and self.upper:
            return "two-sided"
        return "upper" if self.upper else "lower"

    def filled(self, side: str) -> Side:
        """An absent side is all 0, or all 1."""
        return getattr(self, side) or [Decimal(SIDES[side])] * (self.n + 1)

    @property
    def doubles(self) -> Doubles:
        return self.given or Doubles.of(self.filled("lower"), self.filled("upper"), float(NOISE))

    @cached_property
    def coarsest_unit(self) -> Fraction:
        """The last place of the largest limit below 1, since no smaller one has a coarser."""
        inner = [value for value in (*(self.upper or ()), *(self.lower or ())) if value < 1]
        return self.units([max(inner, default=Decimal(0))])[0]

    def units(self, limits: Side) -> list[Fraction]:
        """The last place of each limit. Trailing zeros may be lost, so the longest number sets the style of all."""
        shapes = [value.as_tuple() for value in (*(self.upper or ()), *(self.lower or ())) if 0 < value < 1]
        places = max((-int(shape.exponent) for shape in shapes), default=0)
        digits = max((len(shape.digits) for shape in shapes), default=0)
        return [Fraction(10) ** max(-places, v.adjusted() + 1 - digits if 0 < v < 1 else -places) for v in limits]


def is_far_outside(value: Decimal, side: str) -> bool:
    """Whether a lower or upper limit lies where clipping it to [0, 1] would hide a mistake."""
    if side == "lower":
        return not -OVERSHOOT <= value <= 1 + NOISE
    return not -NOISE <= value <= 1 + OVERSHOOT


def _at_the_ends(table: Table, alpha: Fraction) -> Table:
    """Clip the limits, and make those within noise of 0 or 1 exact. At a tiny α, a true inner limit can be as near."""
    inner_noise = NOISE if alpha / table.n > 1000 * Fraction(NOISE) else 0
    sides = {"lower": list(table.lower or ()), "upper": list(table.upper or ())}
    noisy: list[str] = []
    outside: list[str] = []
    for side, values in sides.items():
        for x, value in enumerate(values):
            end = Decimal(int(2 * value > 1))
            is_noise = abs(value - end) <= (NOISE if x == end * table.n else inner_noise)
            if value != end and (is_noise or not 0 <= value <= 1):
                (noisy if is_noise else outside).append(f"{side} {value:g} at x = {x}")
                values[x] = end
    changes = {"Read as exactly 0 or 1, being within double-precision noise": noisy, "Clipped to [0, 1]": outside}
    notes = [f"{what}: {_first_few(items)}." for what, items in changes.items() if items]
    return Table(sides["lower"] or None, sides["upper"] or None, table.assumptions + notes, table.n_inferred)


def _first_few(items: list[str]) -> str:
    return ", ".join(items[:2]) + (f", and {len(items) - 2} more" if len(items) > 2 else "")


def _without_a_constant_side(table: Table) -> Table:
    """Programs write one-sided intervals as [0, U] or [L, 1]."""
    if table.lower and table.upper:
        if not any(table.lower):
            return replace(table, lower=None)
        if all(limit == 1 for limit in table.upper):
            return replace(table, upper=None)
    return table


def tidied(table: Table, alpha: Fraction) -> Table:
    """The table as it is judged, with a note of each change to a limit. Its n must be at least 1."""
    return replace(_without_a_constant_side(_at_the_ends(table, alpha)), given=table.doubles)
