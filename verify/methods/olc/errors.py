"""How far points near the OLC chain are from it, by the mean value theorem. In doubles this gives about 16 digits.

Zigzags give about 12. The rounding in λ builds up along a window, and each of their steps must allow for all of it
anew. But it is nearly the same error in two successive steps, where it has opposite effects. Here those cancel.

Let b_j be the points, d_j = b_j − U_j their errors, and e_j the excess of the step from b_j to b_{j+1}, as in
`steps`. The excess is 0 on the chain itself, so

    e_j = A_j·d_j + B_j·d_{j+1},                                                                      (1)

where A_j and B_j are its slopes somewhere between the points and the chain. The definition of λ gives

    e_{j+1} = e_j/drop_j + change_j,                                                                  (2)

where change_j does not involve λ. From (1) at j and j + 1, and (2), comes d_{j+2} in terms of d_j and e_j. The
factor of e_j is of order 1/σ, so its rounding hardly matters.
"""

import numpy as np

from lemmas.arithmetic.interface import Vector, chain, formula
from lemmas.arithmetic.scalar import Real, given, plus_minus
from verify.methods.olc.steps import excesses


@formula
def _slopes(
    n: Real, j: Real, base: Real, start: Real, end: Real, start_within: Real, end_within: Real, by_a: Real, by_b: Real
) -> tuple[Real, Real]:
    """A and B, from the slopes at the points.

    Each slope is a mean of f_{j+1} over the gap, with positive weights. As the ends move to the chain, each point of
    the gap moves by at most `moved`, and stays within `t`. So log f_{j+1} changes by at most `drift`. If that is below
    1, f_{j+1} changes by a fraction of at most twice as much.
    """
    moved, half = abs(start_within) + abs(end_within), (end - start) / 2
    offset = start + half + plus_minus(abs(half) + moved)
    t, rest = base + offset, 1 - base - offset
    drift = abs(moved * (j / given(t, t) - (n - j - 1) / given(rest, rest)))
    factor = given(1 - drift, 1 + plus_minus(2 * drift))
    return by_a * factor, by_b * factor


@formula
def _change(start: Real, middle: Real, end: Real, by_b: Real, drop: Real, next_by_a: Real) -> Real:
    """That of (2), as e = Δ·by_a − λ, and the next λ is 1 − (e + Δ·by_b)/drop."""
    return (end - middle) * next_by_a - 1 + (middle - start) * by_b / drop


@formula
def _two_steps(
    excess: Real, drop: Real, change: Real, A: Real, B: Real, next_A: Real, next_B: Real, error: Real, next_error: Real
) -> tuple[Real, Real]:
    """From d_j and d_{j+1}, the same one row on."""
    by_excess = 1 / drop - next_A / B
    return next_error, (change + by_excess * excess + next_A * A / B * error) / next_B


@formula
def _either_way(size: Real) -> Real:
    return plus_minus(size)


def errors(n: Vector, j: Vector, base: Vector, points: Vector, lam: Vector, within: Vector) -> Vector:
    """Each of three or more points less its limit, given that the limit exists and is `within` so much of it.

    The other arguments are those of `excesses`.
    """
    steps = np.arange(j.shape[0])
    excess, by_a, by_b, drop = excesses(n, j, base, points, lam)
    ends = points[steps, :], points[steps + 1, :]
    A, B = _slopes(n, j, base, *ends, within[steps, :], within[steps + 1, :], by_a, by_b)

    this, following = (steps[:-1], slice(None)), (steps[1:], slice(None))
    change = _change(points[this], points[following], ends[1][following], by_b[this], drop[this], by_a[following])
    first_two = [_either_way(within[np.array([row]), :]) for row in (0, 1)]
    slopes = A[this], B[this], A[following], B[following]
    _, from_second = chain(_two_steps, (excess[this], drop[this], change, *slopes), first_two)
    return type(points)(points.arithmetic, np.concatenate([first_two[0].data, from_second.data], axis=-2))
