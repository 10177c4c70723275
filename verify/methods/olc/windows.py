"""OLC limits at any n, by following the chain only for a window of gaps before them. The notation is docs/every-n.md's.

The mean of F_{j+1} between a and b rises with both, whichever is the larger. So if a ≤ U_j and that mean is at least
α, then b ≥ U_{j+1}; and likewise with all three reversed. Points that pass these tests in turn bound the limits from
below and from above alternately. Two such zigzags that are out of step enclose every limit, and close in as they go.

There are two ways to enter a window:

- At Q_j and Q_{j+1}, as Q_j < U_j wherever U_j exists. The theorem for every n says that it does, up to OLC_TOP.
- At the two ends of an enclosure of U_j, such as U_0 = 0. That needs no more of the theorem: where each enclosure lies
  above the one before, the intermediate value theorem puts a limit in it.

The second way also lets Arb take over from doubles, as in `sharp`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, log2, nextafter

import numpy as np
from flint import arb, ctx

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Arithmetic, Floats, Indices, Vector, chain, formula
from lemmas.arithmetic.kernel import compiled
from lemmas.arithmetic.scalar import Real
from lemmas.limits.roots import zero
from lemmas.propose.roots import follow
from verify.methods import tail_roots
from verify.methods.olc.plan import Place, Window
from verify.methods.olc.steps import excesses
from verify.methods.quantiles import UNKNOWN, beta_tail
from verify.methods.values import Value
from verify.process import progress

CELLS = 25_000  # steps to take at once


@dataclass(frozen=True)
class Entry:
    """Where a zigzag starts: at the exact point base + offset, which bounds U_j."""

    j: int
    base: float
    offset: float
    is_below: bool
    lam: Value  # λ at the point


@dataclass(frozen=True)
class Zigzag:
    """Row i is for U_{entry.j + i}, and holds offsets from the entry's base."""

    entry: Entry
    reach: int  # the last j up to which every test passed
    points: np.ndarray  # exact: doubles, or balls of no width
    forgotten: Floats  # an estimate, in folds since the entry

    def bound(self, j: int) -> Value:
        return arb(self.entry.base) + arb(self.points[j - self.entry.j])


def lam_at(n: int, j: int, t: Value, alpha: Value) -> Value:
    """λ = (α − F_{j+1}(t))/P_j(t), at the working precision."""
    at_least, density = beta_tail(j, n - j + 1, t)
    return 1 + (alpha - at_least) / (density * t / j)


def _entries_at_quantiles(batch: Sequence[Window], alpha: Value) -> Iterator[Entry]:
    """Two for each window, just below Q_first and Q_{first+1}. λ is unknown unless the point is certainly below."""
    n = np.repeat([window.n for window in batch], 2)
    j = np.array([window.first + later for window in batch for later in (0, 1)])
    below = np.array([float(root.lower()) for root in tail_roots.roots(n, j, 1, alpha)])
    points = below - 2 * np.spacing(below) - 1e-10 * np.minimum(below, 1 / n)
    for k, (mass, beyond) in enumerate(tail_roots.tails(n, j, points)):
        lam = (alpha - beyond) / mass
        if lam.rad() > batch[k // 2].slack:
            lam = lam_at(int(n[k]), int(j[k]), arb(points[k]), alpha)
        yield Entry(int(j[k]), points[k], 0.0, is_below=True, lam=lam if lam > 1 else UNKNOWN)


def _entries_at_ends(n: int, j: int, enclosure: Value, alpha: Value) -> Iterator[Entry]:
    """One below and one above an enclosure of U_j, with the same base."""
    if j == 0:
        yield from (Entry(0, 0.0, 0.0, is_below, arb(alpha)) for is_below in (True, False))
        return
    base = nextafter(float(enclosure.lower()), -inf)
    low = nextafter(float((enclosure - base).lower()), -inf)
    high = nextafter(float((enclosure - base).upper()), inf)
    for offset, is_below in ((low, True), (high, False)):
        yield Entry(j, base, offset, is_below, lam_at(n, j, arb(base) + arb(offset), alpha))


def _entries(batch: Sequence[Window], alpha: Value) -> Iterator[Entry]:
    """Two for each window."""
    at_quantiles = _entries_at_quantiles([window for window in batch if window.start is None], alpha)
    for window in batch:
        if window.start is None:
            yield next(at_quantiles)
            yield next(at_quantiles)
        else:
            yield from _entries_at_ends(window.n, window.first, window.start, alpha)


def _proposed(n: Indices, entries: Sequence[Entry], steps: Indices) -> Floats:
    """Offsets near the chain from each entry, in a column each. The first row is the entry itself."""
    guesses = np.full((len(entries), max(steps) + 1), np.nan)
    for size, entry, count, guess in zip(n.tolist(), entries, steps, guesses, strict=True):
        compiled(follow)(size, entry.j + 1, entry.base + entry.offset, float(entry.lam), guess[1 : count + 1])
        guess -= entry.base
        guess[0] = entry.offset
    return guesses.T


def row_of(arithmetic: Arithmetic, balls: Sequence[Value]) -> Vector:
    if isinstance(arithmetic, Balls):
        row = arithmetic.empty((1, len(balls)))
        row.data[0] = balls
        return row
    mids = [float(ball) for ball in balls]
    radii = [
        float(abs(ball - mid).upper()) if ball.is_finite() else np.nan for ball, mid in zip(balls, mids, strict=True)
    ]
    return UNTESTED.balls(np.array(mids), np.array(radii) * (1 + 2**-50) + 2.0**-500)


def _aims_in_arb(arithmetic: Arithmetic, batch: Sequence[Window], alpha: Value, digits: float) -> Vector:
    """Excesses so small that all those of a window together leave its limits their digits."""
    rooms = [min(window.wanted[0], window.n + 1 - window.wanted[-1]) for window in batch for _ in range(2)]
    longest = max(window.length for window in batch)
    return arithmetic.fractions([room * int(alpha.p) for room in rooms], int(alpha.q) * 10 ** int(digits + 2) * longest)


def _aims_in_doubles(points: Vector, excess: Vector, by_b: Vector) -> Vector:
    """The least excesses that stay clear of 0, after their own error and the rounding of the points."""
    radii, spacings = excess.data[1], np.spacing(points.data[0, 1:])
    return UNTESTED.points(1.5 * (radii + spacings * by_b.data[0]))


@formula
def _margin(side: Real, excess: Real, aim: Real) -> Real:
    return side * excess / abs(aim)


@formula
def _newton(b: Real, side: Real, aim: Real, excess: Real, by_a: Real, by_b: Real, a_moved: Real) -> tuple[Real, Real]:
    """Where b must be, once a has moved, for the excess to be `aim` on the right side; and how far b has moved."""
    b_moved = (side * aim - excess - by_a * a_moved) / by_b
    return b + b_moved, b_moved


def _improved(points: Vector, side: Vector, aim: Vector, excess: Vector, by_a: Vector, by_b: Vector) -> Vector:
    """One step of Newton's method, for every point but the entry."""
    later, unmoved = points[np.arange(1, points.shape[0]), :], zero(points)
    moved, _ = chain(_newton, (later, side, aim, excess, by_a, by_b), [unmoved, unmoved], carried=1)
    improved = points.arithmetic.near(moved)
    improved.data[..., 0, :] = points.data[..., 0, :]
    return improved


def _zigzags(arithmetic: Arithmetic, batch: Sequence[Window], alpha: Value, digits: float) -> list[Zigzag]:
    """Two for each window. Every table here has a column for each zigzag, and a row for each step or point."""
    in_doubles = not isinstance(arithmetic, Balls)
    entries = list(_entries(batch, alpha))
    n = np.repeat([window.n for window in batch], 2)
    first = np.array([entry.j for entry in entries])
    steps = np.repeat([window.wanted[-1] for window in batch], 2) - first
    rows = np.arange(max(steps))[:, None]
    is_needed = rows < steps

    def table(values: Floats | Indices) -> Vector:
        return arithmetic.points(np.zeros(is_needed.shape) + values)

    sizes, gaps = table(n), table(first + rows)
    bases = table(np.array([entry.base for entry in entries]))
    sides = table((-1.0) ** rows * [1 if entry.is_below else -1 for entry in entries])  # the sign that each test needs
    lam = row_of(arithmetic, [entry.lam for entry in entries])
    points = arithmetic.points(_proposed(n, entries, steps))

    # Move the points until each excess is just clear of 0. Only the signs at the final points are relied on.
    for tries_left in range(3 if in_doubles else int(log2(arithmetic.bits)), -1, -1):
        excess, by_a, by_b, _ = excesses(sizes, gaps, bases, points, lam)
        aim = _aims_in_doubles(points, excess, by_b) if in_doubles else _aims_in_arb(arithmetic, batch, alpha, digits)
        low, high = (bound.reshape(is_needed.shape) for bound in _margin(sides, excess, aim).bounds())
        is_off = is_needed & (high < np.inf) & ((low <= 0) | (high > 4))
        if not tries_left or not is_off.any():
            break
        points = _improved(points, sides, aim, excess, by_a, by_b)

    passed = np.logical_and.accumulate(low > 0).sum(axis=0)
    exact = points.data[0] if in_doubles else points.data
    folds = np.log(by_b.estimate() / by_a.estimate()).reshape(is_needed.shape)
    forgotten = np.vstack([np.zeros(len(entries)), folds.cumsum(axis=0)])
    return [Zigzag(entry, entry.j + int(passed[k]), exact[:, k], forgotten[:, k]) for k, entry in enumerate(entries)]


@dataclass(frozen=True)
class Enclosures:
    """What a window's two zigzags say: U_j lies between them, for j from `other.entry.j` to `reach`."""

    window: Window
    one: Zigzag
    other: Zigzag

    @cached_property
    def reach(self) -> int:
        reach = min(self.one.reach, self.other.reach, self.window.wanted[-1])
        if self.window.start is None:
            return reach
        both = np.array([zigzag.points[: reach - self.window.first + 1] for zigzag in (self.one, self.other)])
        is_apart = both[:, :-1].max(axis=0) < both[:, 1:].min(axis=0)  # exact offsets from one base
        return self.window.first + int(np.logical_and.accumulate(is_apart).sum())

    def has(self, j: int) -> bool:
        return self.other.entry.j <= j <= self.reach

    def of(self, j: int) -> Value:
        return self.one.bound(j).union(self.other.bound(j))


def enclosures(arithmetic: Arithmetic, planned: list[Window], alpha: Value, digits: float) -> Iterator[Enclosures]:
    """Windows of like length are taken together."""
    planned = sorted(planned, key=lambda window: window.length)
    done, total, start = 0, sum(window.length for window in planned), 0
    while start < len(planned):
        longest = planned[start].length * 3 // 2 + 20
        size = max(CELLS // longest // 4 * 4, 4 if longest < CELLS else 1)  # four windows fill the processor's lanes
        batch = [window for window in planned[start : start + size] if window.length <= longest]
        progress.note("OLC limits", done, total)
        zigzags = _zigzags(arithmetic, batch, alpha, digits)
        yield from map(Enclosures, batch, zigzags[::2], zigzags[1::2])
        start += len(batch)
        done += sum(window.length for window in batch)


def bits_for(alpha: Value, digits: float) -> int:
    return int(digits * log2(10) - 3 * log2(float(alpha))) + 80


def limits(arithmetic: Arithmetic, planned: list[Window], alpha: Value, digits: float) -> dict[Place, Value]:
    """U_m at each place that is wanted and could be certified, as sharply as this arithmetic gives it."""
    if isinstance(arithmetic, Balls):
        planned = [replace(window, slack=0.0) for window in planned]
    with ctx.workprec(max(arithmetic.bits, 128)), np.errstate(all="ignore"):
        return {
            (found.window.n, m): found.of(m)
            for found in enclosures(arithmetic, planned, alpha, digits)
            for m in found.window.wanted
            if found.has(m)
        }
