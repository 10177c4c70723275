"""The binomial tail and its integral, in mpmath floats, down to the Poisson limit.

The tail is h(x, p) = P(X < x | p) = 1 − g(x, p), which keeps its relative accuracy when α is tiny.
"""

from functools import lru_cache
from math import comb
from typing import Any

from mpmath import MPContext

BITS = 320
mp = MPContext()  # our own context, so that no caller's precision matters
mp.prec = BITS
# Our own error is below this, and a last place of the smallest margins (α² at α = 1e-12) is about 1e-41.
SLACK = mp.mpf("1e-50")

Real = Any  # mpmath makes its float class at run time


@lru_cache(maxsize=64)
def _choose(n: int, x: int) -> Real:
    return mp.mpf(comb(n, x))


def mass(n: int, x: int, p: Real) -> Real:
    """P(X = x | p)."""
    return _choose(n, x) * p**x * (1 - p) ** (n - x)


def tail_and_mass(n: int, x: int, p: Real) -> tuple[Real, Real]:
    """h(x, p) and P(X = x | p), for 0 < p < 1."""
    # The terms are positive and are summed as multiples of the first. Scaled integers do that ten times as fast
    # as floats, and each step loses only a unit in the last place.
    odds = (1 - p) / p
    scaled_odds = int(mp.ldexp(odds, BITS))
    term = total = 1 << BITS
    for k in range(x - 1, 0, -1):
        term = (term * scaled_odds >> BITS) * k // (n - k + 1)
        if not term:
            break
        total += term
    at_x = mass(n, x, p)
    return at_x * odds * mp.ldexp(total * x, -BITS) / (n - x + 1), at_x


def tail(n: int, x: int, p: Real) -> Real:
    """h(x, p), for 0 < p ≤ 1."""
    return mp.zero if p == 1 else tail_and_mass(n, x, p)[0]


def area_and_tail(n: int, x: int, p: Real) -> tuple[Real, Real]:
    """The integral of h(x, ·) from p to 1, by parts, and h(x, p), for x ≥ 1. Outside [0, 1], h counts as 0."""
    if p >= 1:
        return mp.zero, mp.zero
    if p <= 0:
        return mp.mpf(x) / (n + 1), mp.one
    h, at_x = tail_and_mass(n, x, p)
    return x * (h + (1 - p) * at_x) / (n + 1) - p * h, h


def mean_tail(n: int, x: int, a: Real, b: Real) -> Real:
    """The mean of h(x, p) over a < p < b."""
    return (area_and_tail(n, x, a)[0] - area_and_tail(n, x, b)[0]) / (b - a)


def below_and_mass(epsilon: Real, j: int, z: Real) -> tuple[Real, Real]:
    """P(W < j) and P(W = j), for W binomial(n, z/n), or Poisson(z) at ε = 1/n = 0.

    At whole parameters the incomplete beta and gamma functions are these finite sums.
    """
    term = mp.exp(mp.log1p(-epsilon * z) / epsilon if epsilon else -z)
    odds, total = z / (1 - epsilon * z), mp.zero
    for i in range(j):
        total += term
        term *= odds * (1 - i * epsilon) / (i + 1)
    return total, term


def area_and_below(epsilon: Real, j: int, z: Real) -> tuple[Real, Real]:
    """The integral of P(W < j) from z to n, by parts, and P(W < j)."""
    below, mass = below_and_mass(epsilon, j, z)
    return j * (below + (1 - epsilon * z) * mass) / (1 + epsilon) - z * below, below
