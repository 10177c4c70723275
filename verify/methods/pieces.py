"""Coverage, piece by piece. Between two neighbouring limits the same x cover p, so it is one polynomial."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from math import comb

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from verify.methods.values import ONE, ZERO, Value, is_rational

Runs = tuple[tuple[int, int], ...]  # the first and last x of each unbroken run


@lru_cache(maxsize=8)
def _row(n: int, bits: int | None) -> list[Value]:
    """C(n, k), exactly if `bits` is None."""
    return list(accumulate(range(n), lambda c, k: c * (n - k) / (k + 1), initial=ONE if bits is None else arb(1)))


def _weighted(n: int, first: int, coefficients: Sequence[Value], p: Value) -> Value:
    """The sum of coefficients[k − first]·p^k·(1 − p)^(n−k), as a polynomial in the smaller of the odds."""
    q, last = 1 - p, first + len(coefficients) - 1
    polynomial = fmpq_poly if is_rational(p) else arb_poly
    if 2 * p < 1:
        return polynomial(coefficients)(p / q) * p**first * q ** (n - first)
    return polynomial(coefficients[::-1])(q / p) * p**last * q ** (n - last)


def mass(n: int, first: int, last: int, p: Value) -> Value:
    """P(first ≤ X ≤ last). It is exact if p is a rational, which is slow for large n."""
    return (
        _weighted(n, first, _row(n, None if is_rational(p) else ctx.prec)[first : last + 1], p)
        if first <= last
        else ZERO
    )


def _tail_integral(n: int, i: int, p: Value) -> Value:
    """The integral of P(X ≥ i) from 0 to p, by parts."""
    return p * mass(n, i, n, p) - fmpq(i, n + 1) * mass(n + 1, i + 1, n + 1, p)


def runs_of(xs: set[int]) -> Runs:
    if xs and max(xs) - min(xs) == len(xs) - 1:
        return ((min(xs), max(xs)),)
    return tuple(zip(sorted(x for x in xs if x - 1 not in xs), sorted(x for x in xs if x + 1 not in xs), strict=True))


@dataclass(frozen=True)
class Piece:
    n: int
    start: Value
    end: Value
    runs: Runs
    doubtful: bool = False  # it stands for any sliver between limits too close to order, and has the fewest x

    def at(self, p: Value) -> Value:
        return sum((mass(self.n, first, last, p) for first, last in self.runs), ZERO)

    def slope(self, p: Value) -> Value:
        return sum(sign * self.n * mass(self.n - 1, k, k, p) for k, sign in self._slope_terms())

    def _slope_terms(self) -> list[tuple[int, int]]:
        terms = [term for first, last in self.runs for term in ((first - 1, 1), (last, -1))]
        return [(k, sign) for k, sign in terms if 0 <= k < self.n]

    def integral(self, start: Value, end: Value) -> Value:
        def up_to(p: Value) -> Value:
            return sum((_tail_integral(self.n, a, p) - _tail_integral(self.n, b + 1, p) for a, b in self.runs), ZERO)

        return up_to(end) - up_to(start)

    def squared_error(self, target: Value) -> Value:
        """The integral of (coverage − target)². In Bernstein form, integrating takes running sums of coefficients."""
        n, inside = self.n, {x for first, last in self.runs for x in range(first, last + 1)}
        error = arb_poly([c * ((x in inside) - target) for x, c in enumerate(_row(n, ctx.prec))])
        square = error * error
        sums = accumulate((square[k] / c for k, c in enumerate(_row(2 * n, ctx.prec))), initial=arb(0))
        coefficients = [total * c / (2 * n + 1) for total, c in zip(sums, _row(2 * n + 1, ctx.prec), strict=True)]
        start, end = (_weighted(2 * n + 1, 0, coefficients, arb(p)) for p in (self.start, self.end))
        return end - start

    def turning_points(self) -> list[Value]:
        """Where the slope may vanish in the piece, in order. It is a polynomial in the odds with few terms."""
        terms = {k: sign * comb(self.n - 1, k) for k, sign in self._slope_terms()}
        if len(terms) < 2:
            return []
        least, most = min(terms), max(terms)
        if len(terms) == 2:
            odds = [arb(fmpq(-terms[least], terms[most])).root(most - least)]
        else:
            roots = fmpz_poly([terms.get(k, 0) for k in range(least, most + 1)]).complex_roots()
            odds = [root.real for root, _ in roots if root.imag.is_zero() and root.real > 0]
        points = (w / (1 + w) for w in sorted(odds, key=arb.mid))
        return [p.max(self.start).min(self.end) for p in points if not (p < self.start or p > self.end)]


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
            yield Piece(n, start, start, runs_of(covering), doubtful=True)
        covering |= starting - stopped
        if k < len(clusters):
            yield Piece(n, start, clusters[k][0], runs_of(covering))
