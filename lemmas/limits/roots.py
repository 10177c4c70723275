"""Certified OLC, mid-p and quantile limits, each by one interval Newton step about a proposed point."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from lemmas.arithmetic.interface import Vector, formula, proposed
from lemmas.arithmetic.kernel import inlined
from lemmas.arithmetic.scalar import Real, given, plus_minus
from lemmas.limits.tails import densities_at, integral_at
from lemmas.propose.roots import olc_estimate, tail_root_estimate


@inlined
def _neighbourhood(n: int, q: Real, p: Real, newton: Real) -> tuple[Real, Real]:
    """Offsets up to twice the Newton step, and the factor by which a density can change over them.

    A density is a product of fewer than n factors q or p, each of which changes by a fraction at most
    δ = |offset|/(qp). If qp > 0 and 2nδ < 1, the product changes by at most 2nδ, and q starts and stays
    inside (0, 1).
    """
    offsets, variance = plus_minus(newton + newton), q * p
    drift = 1 + offsets * (2 * n) / given(variance, variance)
    return offsets, given(drift, drift)


@inlined
def _offset_of_root(value: Real, slope: Real, slopes: Real) -> Real:
    """The root, from the value and slope at the centre and all `slopes` over its neighbourhood.

    If `slopes` all exceed half of `slope`, they are positive and the function changes sign within
    twice the Newton step. The mean value theorem then places the root.
    """
    return given(slopes + slopes - abs(slope), -value / slopes)


@formula
def _olc_step(
    n: int, m: int, alpha: Real, level: Real, F_top: Real, q: Real, mass: Real, beyond: Real
) -> tuple[Real, Real, Real, Real]:
    """Equation (6): from level = H_i − αq at U_i, find U_{i−1}, where H_i − αq has that value again.

    H_i − αq is convex, so it takes a value at most twice. It falls at U_i if F_top = F_i(u_i) < α, and
    rises at the root found here, so that root is not the trivial one and is the only other.

    Returns U_{i−1}, F_i and F_{i−1} there, and the next level. The next level is in mean-value form,
    which shrinks the width passed down the chain instead of multiplying it.
    """
    p = 1 - q
    F = mass + beyond
    H_less_alpha_q = integral_at(n, m, q, mass, beyond) - alpha * q
    value, slope = H_less_alpha_q - level, F - alpha
    offsets, drift = _neighbourhood(n, q, p, value / slope)
    f, f_next = densities_at(n, m, q, p, mass * drift)
    d = given(alpha - F_top, _offset_of_root(value, slope, slope + f * offsets))

    step_down = (beyond + q * mass) / (n + 1)  # H_i − H_{i−1}
    next_level = H_less_alpha_q - step_down + (beyond + f_next * offsets - alpha) * d
    return q + d, F + f * d, beyond + f_next * d, next_level


@formula
def _tail_root(n: int, m: int, share: int, alpha: Real, q: Real, mass: Real, beyond: Real) -> Real:
    """Solve P(Y > m) + P(Y = m)/share = α, whose left side rises with q."""
    p = 1 - q
    f, f_next = densities_at(n, m, q, p, mass)
    value, slope = beyond + mass / share - alpha, f_next + (f - f_next) / share
    _, drift = _neighbourhood(n, q, p, value / slope)
    return q + _offset_of_root(value, slope, slope * drift)


@dataclass(frozen=True, slots=True)
class Limit:
    """The OLC limit for X = i, at each α. Unknown where it does not exist or could not be certified."""

    i: int
    U: Vector  # 1 − u_i
    F_top: Vector  # F_i(u_i), at the top of gap i
    F_bottom: Vector  # F_{i+1}(u_i), at the bottom of gap i + 1 (0 for i = n, which has no such gap)


def olc_limits(n: int, alpha: Vector) -> Iterator[Limit]:
    """The OLC upper limits from u_n = 1 down to u_0."""
    arithmetic = alpha.arithmetic
    U = F_top = level = zero(alpha)
    yield Limit(n, U, F_top, U)

    def step(m: int, q: Vector) -> list[Vector]:
        return _olc_step(n, m, alpha, level, F_top, q, *arithmetic.binomial(n, m, q))

    def limit_only(m: int, q: Vector) -> Vector:
        return step(m, q)[0]

    for m in range(1, n + 1):
        centre = proposed(olc_estimate(n, m, alpha.estimate(), level.estimate(), U.estimate()), alpha)
        U, F_bottom, F_top, level = step(m, arithmetic.sharpen(centre, partial(limit_only, m)))
        yield Limit(n - m, U, F_top, F_bottom)


def zero(like: Vector) -> Vector:
    return like.arithmetic.points(np.zeros(len(like)))


def one(like: Vector) -> Vector:
    return like.arithmetic.points(np.ones(len(like)))


def _solve_tail(n: int, m: int, share: int, alpha: Vector) -> Vector:
    arithmetic = alpha.arithmetic

    def step(q: Vector) -> Vector:
        return _tail_root(n, m, share, alpha, q, *arithmetic.binomial(n, m, q))

    centre = proposed(tail_root_estimate(n, m, 1 / share, alpha.estimate()), alpha)
    return step(arithmetic.sharpen(centre, step))


def midp_limit(n: int, x: int, alpha: Vector) -> Vector:
    """One minus the mid-p upper limit of equation (11): P(X < x) + P(X = x)/2 = α, and u_n = 1."""
    return zero(alpha) if x == n else _solve_tail(n, n - x, 2, alpha)


def quantile(n: int, i: int, alpha: Vector) -> Vector:
    """1 − p#_i, where g_n(i, p#_i) = 1 − α, and p#_0 = 0."""
    return one(alpha) if i == 0 else _solve_tail(n, n - i + 1, 1, alpha)
