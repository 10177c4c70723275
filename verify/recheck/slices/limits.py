"""Upper limits at one-tail α: OLC from equation (6), mid-p from (11), and the roots of g(x, p) = 1 − α."""

from collections.abc import Callable
from functools import lru_cache, partial

from verify.recheck.binomial import Real, area_and_tail, mp, tail_and_mass

# Newton's method squares the error, so a last step this small leaves about 1e-60 even where 1 − p is 1e-12.
LAST_STEP = mp.mpf("1e-36")
MOST_STEPS = 500

Limits = tuple[Real | None, ...]  # indexed by x; None where the limit does not exist
Curve = Callable[[Real], tuple[Real, Real]]  # a positive decreasing function of p, with its slope


def _solve(curve: Curve, alpha: Real, above: list[Real]) -> Real:
    """The p below the last of `above` at which the curve equals α."""
    low, high = mp.zero, above[-1]
    p = 3 * (high - above[-2]) + above[-3] if len(above) > 2 else high / 2
    for _ in range(MOST_STEPS):
        if not low < p < high:
            p = (low + high) / 2
        value, slope = curve(p)
        step = mp.log(value / alpha) * value / slope  # on the log scale, since a tail spans many decades
        if abs(step) < LAST_STEP:
            return p - step
        low, high = (p, high) if value > alpha else (low, p)
        p -= step
    raise ArithmeticError("the search for a limit did not converge")


def _mean_up_to(n: int, i: int, end: Real, area_at_end: Real, p: Real) -> tuple[Real, Real]:
    area, h = area_and_tail(n, i, p)
    mean = (area - area_at_end) / (end - p)
    return mean, (mean - h) / (end - p)


def _tail_with_share(n: int, x: int, share: float, p: Real) -> tuple[Real, Real]:
    h, at_x = tail_and_mass(n, x, p)
    return h + share * at_x, -at_x * ((1 - share) * x / p + share * (n - x) / (1 - p))


@lru_cache(maxsize=16)
def olc(n: int, alpha: Real) -> Limits:
    """u_0 to u_n, where the mean of h(i, p) between u_{i−1} and u_i is α."""
    found = [mp.one]
    for i in range(n, 0, -1):
        curve = partial(_mean_up_to, n, i, found[-1], (at_end := area_and_tail(n, i, found[-1]))[0])
        # The mean falls from its value at p = 0 to h(i, u_i), so α must lie between the two.
        if not at_end[1] < alpha < curve(mp.zero)[0]:
            break
        found.append(_solve(curve, alpha, found))
    return (None,) * (n + 1 - len(found)) + tuple(reversed(found))


@lru_cache(maxsize=16)
def mid_p(n: int, alpha: Real) -> tuple[Real, ...]:
    """u_0 to u_n, where h(x, u_x) + P(X = x | u_x)/2 = α and u_n = 1."""
    found = [mp.one]
    for x in range(n - 1, -1, -1):
        found.append(_solve(partial(_tail_with_share, n, x, 0.5), alpha, found))
    return tuple(reversed(found))


@lru_cache(maxsize=16)
def crossings(n: int, alpha: Real) -> tuple[Real, ...]:
    """The supplement's p#_0 to p#_n, where h(x, p#_x) = α and p#_0 = 0."""
    found = [mp.one]
    for x in range(n, 0, -1):
        found.append(_solve(partial(_tail_with_share, n, x, 0.0), alpha, found))
    return (mp.zero, *reversed(found[1:]))
