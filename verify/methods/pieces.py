"""Coverage, piece by piece. Between two neighbouring limits the same x cover p, so it is one polynomial."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from flint import arb, arb_poly, ctx, fmpq

from verify.errors import InputError
from verify.methods.binomial import Tails, choices, mass, weighted
from verify.methods.quantiles import crossing
from verify.methods.values import ONE, ZERO, Value, is_rational

Runs = tuple[tuple[int, int], ...]  # the first and last x of each unbroken run
MOST_RUNS = 40  # the cost of a piece grows with their cube


def _runs(xs: set[int]) -> Runs:
    ordered = sorted(xs)  # a set of small integers is nearly in order, so this is quicker than min and max
    if ordered and ordered[-1] - ordered[0] == len(xs) - 1:
        return ((ordered[0], ordered[-1]),)
    firsts, lasts = sorted(x for x in xs if x - 1 not in xs), sorted(x for x in xs if x + 1 not in xs)
    if len(firsts) > MOST_RUNS:
        raise InputError("these limits are too far out of order in x to audit; check that each row has its own x")
    return tuple(zip(firsts, lasts, strict=True))


@dataclass(frozen=True)
class Piece:
    n: int
    start: Value
    end: Value
    runs: Runs
    doubtful: bool = False  # it stands for any sliver between limits too close to order, and has the fewest x

    @property
    def is_upper_tail(self) -> bool:
        """Whether the coverage is P(X ≥ x), as it is between upper limits that are in order. That rises with p."""
        return not self.doubtful and len(self.runs) == 1 and self.runs[0][1] == self.n

    def at(self, p: Value) -> Value:
        return sum((mass(self.n, first, last, p) for first, last in self.runs), ZERO)

    def slope(self, p: Value) -> Value:
        return sum(sign * self.n * mass(self.n - 1, k, k, p) for k, sign in self._slope_terms())

    def _slope_terms(self) -> list[tuple[int, int]]:
        terms = [term for first, last in self.runs for term in ((first - 1, 1), (last, -1))]
        return [(k, sign) for k, sign in terms if 0 <= k < self.n]

    def integral_up_to(self, tails: Tails) -> Value:
        """From 0 to their p."""
        return sum((tails.integral(first) - tails.integral(last + 1) for first, last in self.runs), ZERO)

    def integral(self, start: Value, end: Value) -> Value:
        return self.integral_up_to(Tails(self.n, end)) - self.integral_up_to(Tails(self.n, start))

    def squared_error(self, target: Value) -> Value:
        """The integral of (coverage − target)². In Bernstein form, integrating takes running sums of coefficients."""
        n, inside = self.n, {x for first, last in self.runs for x in range(first, last + 1)}
        error = arb_poly([c * ((x in inside) - target) for x, c in enumerate(choices(n, ctx.prec))])
        square = error * error
        sums = accumulate((square[k] / c for k, c in enumerate(choices(2 * n, ctx.prec))), initial=arb(0))
        coefficients = [total * c / (2 * n + 1) for total, c in zip(sums, choices(2 * n + 1, ctx.prec), strict=True)]
        start, end = (weighted(2 * n + 1, 0, coefficients, arb(p)) for p in (self.start, self.end))
        return end - start

    def turning_points(self) -> list[Value]:
        """Where the slope may vanish in the piece, in order. It is a polynomial in the odds with few terms."""
        row = choices(self.n - 1, ctx.prec)
        # Outside these odds the first or last term outweighs the rest. The padding keeps roots off the ends.
        edge = fmpq(1, 4 * self.n + 1)
        start, end = (arb(p).max(edge).min(1 - edge) for p in (self.start, self.end))
        low, high = (start / (1 - start) * 0.999).mid(), (end / (1 - end) * 1.001).mid()
        points = (w / (1 + w) for w in _sign_changes({k: sign * row[k] for k, sign in self._slope_terms()}, low, high))
        return [p.max(self.start).min(self.end) for p in points if not (p < self.start or p > self.end)]


def _sign_changes(terms: dict[int, Value], low: Value, high: Value) -> list[Value]:
    """The roots of the sum of terms[k]·w^k between two points, by Rolle's theorem. Unknown if one may be multiple.

    Dividing by the lowest power and differentiating drops a term, and between that sum's roots there is at most one.
    """
    if len({bool(c > 0) for c in terms.values()}) < 2:
        return []

    def balance(w: Value) -> tuple[Value, Value]:
        """The log of the positive terms over the negative ones, which is nearly linear in log w, and its slope."""
        sums, moments = [arb(0), arb(0)], [arb(0), arb(0)]
        for k, c in terms.items():
            size = abs(c) * w**k
            sums[bool(c > 0)] += size
            moments[bool(c > 0)] += k * size
        return (sums[1] / sums[0]).log(), (moments[1] / sums[1] - moments[0] / sums[0]) / w

    least, roots = min(terms), []
    turns = _sign_changes({k: c * (k - least) for k, c in terms.items() if k > least}, low, high)
    for a, b in pairwise([low, *turns, high]):
        if not balance(a)[0] * balance(b)[0] > 0:
            roots.append(crossing(balance, a, b))
    return roots


def _clusters(lower: Sequence[Value], upper: Sequence[Value]) -> Iterator[tuple[Value, set[int], set[int]]]:
    """The distinct limits in order, each with the x that start and stop covering there. Overlapping balls merge."""
    events = [(ZERO, -1, 0), (ONE, -1, 0)]
    events += [(limit, x, side) for side, limits in enumerate((lower, upper)) for x, limit in enumerate(limits)]
    events.sort(key=lambda event: arb(event[0]).lower())
    place: Value = events[0][0]
    changes: tuple[set[int], set[int]] = set(), set()
    for limit, x, side in events:
        if limit > place:
            yield place, *changes
            place, changes = limit, (set(), set())
        elif not limit == place:  # noqa: SIM201 (for balls, != means certainly unequal)
            place = arb(place).union(limit)
        if x >= 0:
            changes[side].add(x)
    yield place, *changes


def pieces(lower: Sequence[Value], upper: Sequence[Value]) -> Iterator[Piece]:
    """The pieces from p = 0 to 1."""
    n, covering, stopped = len(lower) - 1, set[int](), set[int]()
    clusters = list(_clusters(lower, upper))
    for k, (start, starting, stopping) in enumerate(clusters, start=1):
        stopped |= stopping
        covering -= stopping
        if not is_rational(start) and len(starting) + len(stopping) > (0 < start < 1):
            yield Piece(n, start, start, _runs(covering), doubtful=True)
        covering |= starting - stopped
        if k < len(clusters):
            yield Piece(n, start, clusters[k][0], _runs(covering))
