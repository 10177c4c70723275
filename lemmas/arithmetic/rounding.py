"""Ball arithmetic on doubles. Apart from `binomial_sums`, all rounding is accounted for here.

`fusing` calls these functions by name, to compile a formula.

A ball (m, r) holds every real within r of m. If m is not finite then neither is r, and a ball whose
radius is not finite is unknown. The one assumption is IEEE 754 round-to-nearest for + − × ÷:

    |fl(z) − z| ≤ U·|fl(z)| + 2^-1075.

Each operation takes the exact bound on the error that it inherits and passes it to `_ball`, which adds
U·|m| for rounding the midpoint. That radius is a sum of non-negative terms computed with at most nine
roundings, so the factor 1 + 16U restores an upper bound, and TINY covers any underflow on the way.
"""

from math import inf, nan
from typing import Any

import numpy as np

Ball = Any  # a pair of doubles, of arrays of them, or of the stand-ins that `fusing` compiles

U = 2.0**-53
UPWARD = 1 + 16 * U
TINY = 2.0**-500  # far above underflow, so that a product of two radii is not a slow subnormal
SMALLEST = 2.0**-200  # the least positive q at which `binomial_sums` holds


def _ball(m: Any, inherited: Any) -> Ball:
    return m, (inherited + U * abs(m)) * UPWARD + TINY


def add(a: Ball, b: Ball) -> Ball:
    return _ball(a[0] + b[0], a[1] + b[1])


def subtract(a: Ball, b: Ball) -> Ball:
    return _ball(a[0] - b[0], a[1] + b[1])


def multiply(a: Ball, b: Ball) -> Ball:
    return _ball(a[0] * b[0], abs(a[0]) * b[1] + a[1] * (abs(b[0]) + b[1]))


def divide(a: Ball, b: Ball) -> Ball:
    """|A/B − a/b| ≤ (|A − a| + |a/b|·|B − b|)/|B|. The inner TINY covers underflow before dividing."""
    m = a[0] / b[0]
    least = abs(b[0]) - b[1]
    return _ball(m, (a[1] + abs(m) * b[1] + TINY) / np.where(least > 0, least, nan))


def negate(a: Ball) -> Ball:
    return -a[0], a[1]


def absolute(a: Ball) -> Ball:
    return abs(a[0]), a[1]


def _positive(a: Ball) -> Any:
    return a[0] > a[1]  # an exact comparison, false for an unknown ball


def _choose(first: Any, a: Ball, b: Ball) -> Ball:
    return np.where(first, a[0], b[0]), np.where(first, a[1], b[1])


def given(condition: Ball, value: Ball) -> Ball:
    return _choose(_positive(condition), value, (nan, nan))


def provided(condition: Ball, margin: Ball) -> Ball:
    return _choose(_positive(condition), margin, given(negate(condition), condition))


def minimum(a: Ball, b: Ball) -> Ball:
    """Where the balls overlap, the minimum moves no more than its arguments do."""
    lower = _choose(a[0] < b[0], a, b)
    apart = _positive(absolute(subtract(a, b)))
    return _choose(apart, lower, _ball(lower[0], a[1] + b[1]))


def plus_minus(a: Ball) -> Ball:
    return _ball(0.0, abs(a[0]) + a[1])


def _inside(x: Any, least: float) -> Any:
    return np.where(x < least, 0.0, np.where(x > 1, 1.0, x))


def near(a: Ball) -> Ball:
    """An exact point of [0, 1], close to the midpoint. A NaN stays one."""
    point = _inside(a[0], SMALLEST)
    return point, point - point


def clamped(a: Ball) -> Ball:
    """Clamping to [0, 1] moves no two points further apart. A ball wholly below 0 goes to 0 itself."""
    return _choose(_positive(negate(a)), (0.0, 0.0), (_inside(a[0], 0.0), a[1]))


def hull(a: Ball, b: Ball) -> Ball:
    """A ball that holds both balls."""
    m = 0.5 * (a[0] + b[0])
    return _ball(m, np.maximum(abs(a[0] - m), abs(b[0] - m)) + a[1] + b[1])


def bounds(a: Ball) -> tuple[Any, Any]:
    """The ends, rounded outward: `_ball` widens the radius by more than rounding m ± r can lose."""
    m, r = _ball(a[0], a[1])
    known = r < inf
    return np.where(known, m - r, -inf), np.where(known, m + r, inf)
