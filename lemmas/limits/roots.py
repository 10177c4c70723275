"""Certified OLC, mid-p and quantile limits, each by one interval Newton step about a proposed point."""

from dataclasses import dataclass

import numpy as np

from lemmas.arithmetic.interface import Indices, Vector, chain, formula, proposed
from lemmas.arithmetic.scalar import Real, given, plus_minus
from lemmas.limits.tails import densities_at, integral_at
from lemmas.propose.roots import olc_estimate, tail_root_estimate


def _neighbourhood(n: int, q: Real, p: Real, newton: Real) -> tuple[Real, Real]:
    """Offsets up to twice the Newton step, and the factor by which a density can change over them.

    A density is a product of fewer than n factors q or p, each of which changes by a fraction at most
    δ = |offset|/(qp). If qp > 0 and 2nδ < 1, the product changes by at most 2nδ, and q starts and stays
    inside (0, 1).
    """
    offsets, variance = plus_minus(newton + newton), q * p
    drift = 1 + offsets * (2 * n) / given(variance, variance)
    return offsets, given(drift, drift)


def _offset_of_root(value: Real, slope: Real, slopes: Real) -> Real:
    """The root, from the value and slope at the centre and all `slopes` over its neighbourhood.

    If `slopes` all exceed half of `slope`, they are positive and the function changes sign within
    twice the Newton step. The mean value theorem then places the root.
    """
    return given(slopes + slopes - abs(slope), -value / slopes)


@formula
def _olc_step(
    n: int, m: int, alpha: Real, q: Real, mass: Real, beyond: Real, F_top: Real, level: Real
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
class Limits:
    """The OLC limits, with a row for each i from 0 to n. Unknown where they do not exist or could not be certified."""

    U: Vector  # 1 − u_i
    F_bottom: Vector  # F_{i+1}(u_i), at the bottom of gap i + 1 (0 for i = n, which has no such gap)
    F_top: Vector  # F_i(u_i), at the top of gap i


def olc_limits(n: int, alpha: Vector) -> Limits:
    """The whole chain is proposed first. Each step then certifies its root from the enclosures of the step before."""
    arithmetic, m = alpha.arithmetic, np.arange(1, n + 1)

    def steps(q: Vector) -> list[Vector]:
        return chain(_olc_step, (n, m, alpha, q, *arithmetic.binomial(n, m, q)), [zero(alpha)] * 4)

    centre = arithmetic.sharpen(proposed(olc_estimate(n, alpha.estimate()), alpha, n), lambda q: steps(q)[0][m, :])
    return Limits(*(table[np.arange(n, -1, -1), :] for table in steps(centre)[:3]))


def zero(like: Vector) -> Vector:
    return like.arithmetic.points(np.zeros(len(like)))


def one(like: Vector) -> Vector:
    return like.arithmetic.points(np.ones(len(like)))


def _solve_tail(n: int, m: Indices, share: int, alpha: Vector) -> Vector:
    """A row for each m. Where m is 0 or n + 1 there is no root, and the row is 0 or 1."""
    arithmetic, inner = alpha.arithmetic, np.clip(m, 1, n)

    def step(q: Vector) -> Vector:
        return _tail_root(n, inner, share, alpha, q, *arithmetic.binomial(n, inner, q))

    centre = proposed(tail_root_estimate(n, inner.copy(), 1 / share, alpha.estimate()), alpha, len(m))
    roots = step(arithmetic.sharpen(centre, step))
    roots.data[..., m < 1, :], roots.data[..., m > n, :] = zero(alpha).data, one(alpha).data
    return roots


def midp_limit(n: int, x: Indices, alpha: Vector) -> Vector:
    """One minus the mid-p upper limit of equation (11): P(X < x) + P(X = x)/2 = α, with u_n = 1 and u_{−1} = 0."""
    return _solve_tail(n, n - x, 2, alpha)


def quantile(n: int, i: Indices, alpha: Vector) -> Vector:
    """1 − p#_i, where g_n(i, p#_i) = 1 − α, and p#_0 = 0."""
    return _solve_tail(n, n - i + 1, 1, alpha)
