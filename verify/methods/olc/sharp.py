"""OLC limits to more digits than zigzags in doubles give, with as little of Arb as will do.

Doubles follow the whole window, and `errors` sharpens their enclosures. For a limit that still lacks digits, Arb
enters at the last enclosure that is good enough, and follows only the gaps from there.
"""

from dataclasses import dataclass, replace

import numpy as np
from flint import arb, ctx

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Floats, Vector, formula
from lemmas.arithmetic.scalar import Real
from lemmas.every_n import OLC_TOP
from verify.methods import timings
from verify.methods.olc.errors import errors
from verify.methods.olc.plan import Place, Window, merged
from verify.methods.olc.windows import Enclosures, Zigzag, bits_for, enclosures, lam_at, limits, row_of
from verify.methods.quantiles import UNKNOWN
from verify.methods.values import Value, rational

NARROW = 0.01  # of a gap. `errors` starts only from enclosures as narrow as this.


@dataclass(frozen=True)
class Corrected:
    """U_{first + i} is base + points[i], less an error in the ball whose midpoint and radius are errors[:, i]."""

    first: int
    base: float
    points: Floats
    errors: Floats

    def of(self, j: int) -> Value:
        row = j - self.first
        if not 0 <= row < len(self.points) or not np.isfinite(self.errors[:, row]).all():
            return UNKNOWN
        return arb(self.base) + arb(self.points[row]) - arb(*self.errors[:, row].tolist())


@formula
def _distances(base: Real, point: Real, one_base: Real, one: Real, other_base: Real, other: Real) -> Real:
    """At least the distance from a point to anything between two others."""
    return abs(base - one_base + point - one) + abs(base - other_base + point - other)


def _column(values: Floats | float, rows: int = 1) -> Vector:
    return UNTESTED.points(np.zeros((rows, 1)) + np.reshape(values, (-1, 1)))


def _offsets(zigzag: Zigzag, first: int, last: int) -> Floats:
    return zigzag.points[first - zigzag.entry.j : last - zigzag.entry.j + 1]


def _corrected(found: Enclosures, first: int, last: int, alpha: Value) -> Corrected:
    """From the points midway between the zigzags. `found` must have every j from `first` to `last`."""
    n, steps = found.window.n, last - first
    one_base, one = found.one.entry.base, _offsets(found.one, first, last)
    other_base, other = found.other.entry.base, _offsets(found.other, first, last)
    base = float(one_base + one[-1])  # so that the points round least at the end
    points = ((one_base - base + one) + (other_base - base + other)) / 2
    zigzags = _column(one_base), _column(one), _column(other_base), _column(other)
    within = _distances(_column(base), _column(points), *zigzags)
    lam = row_of(UNTESTED, [lam_at(n, first, arb(base) + arb(points[0]), alpha)])
    gaps = _column(np.arange(first, last, dtype=float))
    balls = errors(_column(n, steps), gaps, _column(base, steps), _column(points), lam, within)
    return Corrected(first, base, points, balls.data[:, :, 0])


class _Sharpener:
    """One window in doubles. Its arrays are estimates, with a row for each j from `first`. Only `of` is certain."""

    def __init__(self, found: Enclosures) -> None:
        self.found, self.first = found, found.other.entry.j
        self.corrected: Corrected | None = None
        one, other = (_offsets(zigzag, self.first, found.reach) for zigzag in (found.one, found.other))
        self.widths = abs(found.one.entry.base - found.other.entry.base + one - other) + 2 * np.spacing(one)
        self.gaps = np.diff(one)

    def of(self, j: int) -> Value:
        """The narrower of the two enclosures of U_j."""
        plain = self.found.of(j)
        corrected = self.corrected.of(j) if self.corrected else UNKNOWN
        return corrected if corrected.rad() < plain.rad() else plain

    def last_good_entry(self, m: int, width: float) -> int | None:
        """The last j before m whose enclosure, but for rounding, would close in to `width` (a logarithm) by m."""
        row, forgotten = m - self.first, self.found.other.forgotten
        good = np.flatnonzero(np.log(self.widths[:row]) + forgotten[:row] - forgotten[row] < width)
        return self.first + int(good[-1]) if len(good) else None

    def correct(self, first: int, last: int, alpha: Value) -> None:
        narrow = self.first + np.flatnonzero(self.widths[:-1] < NARROW * self.gaps)
        starts = narrow[narrow >= max(first, 1)]
        if len(starts) and starts[0] + 2 <= last:
            self.corrected = _corrected(self.found, int(starts[0]), last, alpha)
            rows = slice(starts[0] - self.first, last - self.first + 1)
            self.widths[rows] = np.fmin(self.widths[rows], 2 * self.corrected.errors[1])


def _finish(found: Enclosures, alpha: Value, digits: int) -> tuple[dict[Place, Value], list[Window]]:
    """The limits of a window that doubles give to all the digits, and a window in Arb for each of the others."""
    window = found.window
    reached = [m for m in window.wanted if found.has(m)]
    has_theorem = alpha <= rational(OLC_TOP)  # if not, a limit out of reach most likely does not exist
    for_arb = [replace(window, wanted=[m]) for m in window.wanted if has_theorem and not found.has(m)]
    if not reached:
        return {}, for_arb

    best = _Sharpener(found)
    widths = {m: found.of(m).mid().min(1 - found.of(m).mid()) / 10**digits for m in reached}

    def lacking() -> list[int]:
        return [m for m in reached if not 2 * best.of(m).rad() < widths[m]]

    def entry(m: int, share: float) -> int | None:
        return best.last_good_entry(m, float((share * widths[m]).log()))

    if blunt := lacking():
        best.correct(min(entry(m, 1 / 32) or 0 for m in blunt), blunt[-1], alpha)
    blunt = lacking()
    for m in blunt:
        j = entry(m, 1 / 2)
        for_arb.append(replace(window, wanted=[m]) if j is None else Window(window.n, j, [m], start=best.of(j)))
    return {(window.n, m): best.of(m) for m in set(reached) - set(blunt)}, for_arb


def sharp_limits(planned: list[Window], alpha: Value, digits: int) -> dict[Place, Value]:
    """U_m and 1 − U_m to so many digits, at each place that is wanted and could be certified."""
    found: dict[Place, Value] = {}
    for_arb: list[Window] = []
    with ctx.workprec(bits_for(alpha, 25)), np.errstate(all="ignore"):
        for each in enclosures(UNTESTED, planned, alpha, digits):
            sharp, unfinished = _finish(each, alpha, digits)
            found |= sharp
            for_arb += unfinished
    for_arb = merged(for_arb)
    timings.warn_if_slow(timings.of_steps_in_arb(sum(window.length for window in for_arb), digits))
    return found | limits(Balls(bits_for(alpha, digits)), for_arb, alpha, digits)
