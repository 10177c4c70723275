"""Measures of coverage and length, from closed forms on each piece. No grid of p is used."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from verify.methods.binomial import Tails, mass
from verify.methods.pieces import Piece, pieces
from verify.methods.quantiles import crossing
from verify.methods.values import ONE, ZERO, Value, clipped, is_rational, smallest
from verify.process.progress import track


class LowPoint(NamedTuple):
    """A p at or next to which the coverage on a piece may be least."""

    piece: Piece
    p: Value
    coverage: Value


@dataclass(frozen=True)
class Limits:
    """An interval [lower[x], upper[x]] within [0, 1], for each x from 0 to n."""

    lower: Sequence[Value]
    upper: Sequence[Value]
    equivariant: bool = False  # known to be, by construction

    @property
    def n(self) -> int:
        return len(self.lower) - 1

    @cached_property
    def pieces(self) -> list[Piece]:
        return list(pieces(self.lower, self.upper))

    @cached_property
    def low_points(self) -> list[LowPoint]:
        """The least coverage among them is the infimum over p. On a doubtful piece it is only a lower bound."""
        half = [piece for piece in self.pieces if not (self.equivariant and 2 * piece.start > 1)]
        in_threes = zip([None, *half[:-1]], track(half, "Minimum coverage"), [*half[1:], None], strict=True)
        return [
            LowPoint(piece, p, arb(piece.at(arb(p))))
            for before, piece, after in in_threes
            for p in _candidates(before, piece, after)
        ]

    def widened(self, by: Value) -> "Limits":
        """With every limit moved outward, as far as 0 or 1."""
        lower, upper = [clipped(limit - by) for limit in self.lower], [clipped(limit + by) for limit in self.upper]
        return Limits(lower, upper, self.equivariant)

    def width(self, x: int) -> Value:
        """Exactly 0 where both limits are the very same value."""
        return ZERO if self.upper[x] is self.lower[x] else self.upper[x] - self.lower[x]

    def reflected(self) -> "Limits":
        """The limits for 1 − p from the count of failures."""
        return Limits([1 - u for u in reversed(self.upper)], [1 - limit for limit in reversed(self.lower)])

    def one_tail(self, side: str = "upper") -> "Limits":
        if side == "upper":
            return Limits([ZERO] * (self.n + 1), self.upper)
        return Limits(self.lower, [ONE] * (self.n + 1)) if side == "lower" else self


def coverage(limits: Limits, p: Value) -> Value:
    """P(lower ≤ p ≤ upper). A limit too close to p to compare widens the result by its x's probability."""
    sure = [x for x in range(limits.n + 1) if limits.lower[x] <= p <= limits.upper[x]]
    possible = [x for x in range(limits.n + 1) if not (p < limits.lower[x] or p > limits.upper[x])]
    if len(sure) == limits.n + 1:
        return ONE
    least, most = (sum((mass(limits.n, x, x, arb(p)) for x in xs), arb(0)) for xs in (sure, possible))
    return least.union(most)


def expected_length(limits: Limits, p: Value) -> Value:
    """Equation (8)."""
    return sum(limits.width(x) * mass(limits.n, x, x, arb(p)) for x in range(limits.n + 1))


def average_length(limits: Limits) -> Value:
    """Equation (9). Averaged over p, each x has probability 1/(n + 1)."""
    return sum(map(limits.width, range(limits.n + 1)), ZERO) / (limits.n + 1)


def _covers_less(neighbour: Piece | None, piece: Piece) -> bool:
    """Whether the neighbour's x are plainly some of the piece's, and not all."""
    if neighbour is None or neighbour.doubtful or not len(neighbour.runs) == len(piece.runs) == 1:
        return False
    ((first, last),), ((own_first, own_last),) = neighbour.runs, piece.runs
    return own_first <= first and last <= own_last and neighbour.runs != piece.runs


def _candidates(before: Piece | None, piece: Piece, after: Piece | None) -> list[Value]:
    """Where a piece may be least, apart from an end at which its neighbour is lower.

    On one run of x the coverage rises and then falls, so only the ends count.
    """
    if piece.doubtful:
        return [piece.start]
    ends = [end for end, beside in ((piece.start, before), (piece.end, after)) if not _covers_less(beside, piece)]
    return ends + (piece.turning_points() if len(piece.runs) > 1 else [])


def minimum_coverage(limits: Limits) -> tuple[Value, Value]:
    """The infimum over p, and a p at or next to which it is approached."""
    sure = [point for point in limits.low_points if not point.piece.doubtful]
    least = smallest(point.coverage for point in sure)
    slivers = (point.coverage for point in limits.low_points if point.piece.doubtful)
    return least.union(smallest([least, *slivers])), arb(min(sure, key=lambda point: float(point.coverage)).p)


def maximum_coverage(limits: Limits) -> Value:
    """The supremum over p, apart from the limits themselves."""
    if any(piece.doubtful for piece in limits.pieces):
        return arb(0).union(1)
    points = ((piece, p) for piece in limits.pieces for p in (piece.start, piece.end, *piece.turning_points()))
    return -smallest(-piece.at(arb(p)) for piece, p in points)


def _slack(piece: Piece) -> Value:
    """What a doubtful piece can add to the integral of a function between −1 and 1, given its neighbours' ends."""
    return arb(0, 2 * piece.start.rad())


def mean_coverages(pieces: Iterable[Piece]) -> Iterator[Value]:
    """Of each piece. One that starts where the last ended reuses the tails there."""
    last_end, at_end = None, Tails(0, ZERO)
    for piece in pieces:
        if piece.doubtful:
            yield piece.at(piece.start).union(1) if piece.runs else arb(0).union(1)
            continue
        at_start = at_end if piece.start is last_end else Tails(piece.n, arb(piece.start))
        last_end, at_end = piece.end, Tails(piece.n, arb(piece.end))
        yield (piece.integral_up_to(at_end) - piece.integral_up_to(at_start)) / (at_end.p - at_start.p)


def mean_coverage(piece: Piece, exactly: bool = False) -> Value:
    """Between two spikes. Exact arithmetic needs rational ends, and is slow."""
    if exactly and is_rational(piece.start) and is_rational(piece.end):
        return piece.integral(piece.start, piece.end) / (piece.end - piece.start)
    return next(mean_coverages([piece]))


def gaps(limits: Limits) -> list[Piece]:
    """The upper tail's pieces between consecutive spikes, and the last one up to 1 if no limit is there."""
    return [piece for piece in limits.one_tail().pieces if piece.runs != ((0, limits.n),)]


def average_coverage(limits: Limits) -> Value:
    """Over all p from 0 to 1."""
    singles = (Piece(limits.n, limits.lower[x], limits.upper[x], ((x, x),)) for x in range(limits.n + 1))
    return sum(piece.integral(arb(piece.start), arb(piece.end)) for piece in singles)


def truncated_coverage(limits: Limits) -> Value:
    """T_u, equation (13): the upper tail's mean coverage above the least upper limit."""
    u_0 = smallest(limits.upper)
    return (average_coverage(limits.one_tail()) - u_0) / (1 - u_0)


def rmse(limits: Limits, level: Value) -> Value:
    """Equation (14): the upper tail's root mean-square error about `level`, above the least upper limit."""
    total = sum(_slack(gap) if gap.doubtful else gap.squared_error(level) for gap in gaps(limits))
    return (total / (1 - smallest(limits.upper))).sqrt()


def _absolute_errors(piece: Piece, level: Value) -> Iterator[Value]:
    """The coverage is monotone between turning points, so each stretch crosses the level at most once."""

    def excess(a: Value, b: Value) -> Value:
        return abs(piece.integral(a, b) - level * (b - a))

    for a, b in pairwise([arb(piece.start), *piece.turning_points(), arb(piece.end)]):
        first, last = arb(piece.at(a) - level), arb(piece.at(b) - level)
        if first * last < 0:
            middle = crossing(lambda p: (piece.at(p) - level, piece.slope(p)), a, b)
            yield excess(a, middle) + excess(middle, b)
        elif first * last > 0:
            yield excess(a, b)
        else:  # an end is too close to the level to tell; any part on the other side is no further from it
            yield excess(a, b) + arb(0, 2 * abs(first).min(abs(last)).abs_upper())


def mean_absolute_error(limits: Limits, level: Value) -> Value:
    """The integral of |coverage − level| over all p (Brown, Cai and DasGupta, Section 4)."""
    return sum(_slack(piece) if piece.doubtful else sum(_absolute_errors(piece, level)) for piece in limits.pieces)


def is_monotone(limits: Limits, strictly: bool = False) -> bool | None:
    """Whether no limit falls as x rises. None if two are too close to tell."""
    pairs = [pair for side in (limits.lower, limits.upper) for pair in pairwise(side)]
    if any(a >= b if strictly else a > b for a, b in pairs):
        return False
    return True if all(a < b if strictly else a <= b for a, b in pairs) else None
