"""Certified quantiles of the normal, beta and gamma distributions."""

from collections.abc import Callable
from functools import lru_cache
from itertools import count

from flint import arb, ctx, fmpq

from verify.methods.binomial import mass
from verify.methods.values import Value

UNKNOWN = arb("nan")
SHORT_SUM = 2000  # the n up to which a whole binomial tail, summed by Arb, is quicker than `_series`

WithSlope = Callable[[Value], tuple[Value, Value]]


def solve(function: WithSlope, guess: Value, low: Value, high: Value) -> Value:
    """The one positive root between `low` and `high` of a function that is negative below it and positive above.

    Newton's method in log x proposes it. Only the sign change at the end certifies it.
    """
    below, above, x = arb(low).mid(), arb(high).mid(), arb(guess).mid()
    for _ in range(ctx.prec + 200):
        if not below < x < above:
            x = ((below + above) / 2).mid()
        value, slope = function(x)
        step = (value.mid() / (slope.mid() * x)).mid()
        if not (value < 0 or value > 0) or abs(step) < arb(2) ** (8 - ctx.prec):
            break
        below, above = (x, above) if value < 0 else (below, x)
        x = (x * (-step).exp()).mid()
    for bits in range(ctx.prec - 24, 24, -max(16, ctx.prec // 16)):
        left, right = ((x * (1 + sign * arb(2) ** -bits)).mid() for sign in (-1, 1))
        if low < left and right < high and function(left)[0] < 0 < function(right)[0]:
            return left.union(right)
    return UNKNOWN


def crossing(function: WithSlope, a: Value, b: Value) -> Value:
    """The one root of a function whose signs at a and b differ. Unknown if they do not certainly differ."""
    sign = 1 if function(b)[0] > 0 else -1

    def rising(x: Value) -> tuple[Value, Value]:
        value, slope = function(x)
        return sign * value, sign * slope

    return solve(rising, (a + b) / 2, a, b) if rising(a)[0] < 0 < rising(b)[0] else UNKNOWN


def _series(top: Value, rise: Value, bottom: Value) -> Value:
    """1 + t_1 + t_2 + ..., where t_{k+1}/t_k = (top + k·rise)/(bottom + k), all positive, and rise < 1.

    The ratio moves steadily toward `rise`, so the larger of the two bounds the rest by a geometric series.
    Arb's own incomplete beta and gamma functions can return NaN for large parameters.
    """
    total = term = arb(1)
    tolerance = arb(2) ** -ctx.prec
    for k in count():
        ratio = (top + k * rise) / (bottom + k)
        if k % 16 == 0:
            bound = ratio.max(rise)
            if not total.is_finite() or (bound < 1 and term < tolerance * total):
                break
        term *= ratio
        total += term
    return total + (term * bound / (1 - bound)).union(0)


def beta_tail(a: Value, b: Value, x: Value) -> tuple[Value, Value]:
    """The Beta(a, b) distribution function and density at 0 < x < 1."""
    if isinstance(a, int) and isinstance(b, int) and (n := a + b - 1) <= SHORT_SUM:
        return mass(n, a, n, x), a * mass(n, a, a, x) / x
    a, b, y = arb(a), arb(b), 1 - x
    kernel = (a * x.log() + b * y.log() + (a + b).lgamma() - a.lgamma() - b.lgamma()).exp()
    if x < 0.5:
        return kernel * _series((a + b) * x, x, a + 1) / a, kernel / (x * y)
    return 1 - kernel * _series((a + b) * y, y, b + 1) / b, kernel / (x * y)


@lru_cache(maxsize=8)
def _z(numerator: int, denominator: int, bits: int) -> Value:
    return arb(fmpq(2 * numerator, denominator)).erfcinv() * arb(2).sqrt()


def z_of(alpha: Value) -> Value:
    """The normal quantile, with probability α above it."""
    return _z(int(alpha.p), int(alpha.q), ctx.prec)  # a rational is slow to hash


def tail_root(tail: WithSlope, alpha: Value, guess: Value, ceiling: Value) -> Value:
    """Where a distribution function equals α. Its logarithm is nearly linear in log x, which suits Newton."""

    def in_logs(x: Value) -> tuple[Value, Value]:
        value, slope = tail(x)
        return ((value / alpha).log(), slope / value) if value > 0 else (value - alpha, arb(0))

    return solve(in_logs, guess, 0, ceiling)


def beta_quantile(a: Value, b: Value, alpha: Value) -> Value:
    """The lower α quantile of Beta(a, b)."""
    if b == 1:
        return alpha if a == 1 else (arb(alpha).log() / a).exp()
    return tail_root(lambda x: beta_tail(a, b, x), alpha, arb(a) / (a + b), 1)


def gamma_quantile(k: int, alpha: Value) -> Value:
    """The mean at which a Poisson count is at least k with probability α."""

    def tail(x: Value) -> tuple[Value, Value]:
        density = ((k - 1) * x.log() - x - arb(k).lgamma()).exp()
        return density * x / k * _series(x, arb(0), arb(k + 1)), density

    return tail_root(tail, alpha, k, k + 100 + 20 * arb(k).sqrt())
