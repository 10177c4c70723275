"""Propose roots in plain floats. Nothing here is trusted: a bad proposal can only leave a check undecided."""

from math import sqrt

import numpy as np

from lemmas.arithmetic.binomial_sums import BLOCK, Constants, constants, sums
from lemmas.arithmetic.interface import Floats
from lemmas.arithmetic.kernel import callable_from_kernels, compiled
from lemmas.limits.tails import densities_at, integral_at

OLC = -1.0  # in place of a weight: solve the OLC step
STRIDE = 8
CUTOFF = 2.0**-45  # for a sum, which need be no sharper than the root
_INTERPRETED_UP_TO = 600  # for one α and so small an n, loading the compiler costs more than it saves


@callable_from_kernels
def _solve(
    n: int, m: int, fixed: Constants, weight: float, alpha: Floats, level: Floats, floor: Floats, root: Floats
) -> None:
    """Move `root` by the root of a quadratic model, or by bisection where that leaves the bracket."""
    work, bracket = np.empty((3, BLOCK)), np.empty((3, BLOCK))
    masses, rests, lows, highs, moved = work[0], work[1], bracket[0], bracket[1], bracket[2]
    ceiling = min(1.0, (m + 3) / n)
    for start in range(0, len(root), BLOCK):
        points, alphas, levels = root[start : start + BLOCK], alpha[start:], level[start:]
        for j in range(len(points)):
            lows[j], highs[j] = floor[start + j], ceiling
            if not lows[j] < points[j] < ceiling:
                points[j] = (lows[j] + ceiling) / 2
        for _ in range(100):
            sums(n, m, fixed, points, work, CUTOFF)
            unsettled = 0
            for j in range(len(points)):
                q, mass, beyond = points[j], masses[j], masses[j] * rests[j]
                f, f_next = densities_at(n, m, q, 1 - q, mass)
                if weight == OLC:
                    value = integral_at(n, m, q, mass, beyond) - alphas[j] * q - levels[j]
                    slope, bend = mass + beyond - alphas[j], f
                    scale = slope / f
                else:
                    value = beyond + weight * mass - alphas[j]
                    slope = weight * f + (1 - weight) * f_next
                    bend = (slope * (m - (n - 1) * q) - weight * f) / (q * (1 - q))
                    scale = min(alphas[j] / slope, 1 - q)
                low, high = (q if value < 0 else lows[j]), (highs[j] if value < 0 else q)
                step = -2 * value / (slope + sqrt(max(slope * slope - 2 * bend * value, 0.0)))
                settled = abs(step) < 3e-5 * min(scale, q)
                inside = (low < q + step) & (q + step < high)
                lows[j], highs[j], moved[j] = low, high, (q + step if settled | inside else (low + high) / 2)
                unsettled += (not settled) & (high - low > 1e-15 * high) & (levels[j] == levels[j])
            for j in range(len(points)):
                points[j] = moved[j]
            if not unsettled:
                break


def _solve_warm(
    n: int, m: int, fixed: Constants, weight: float, alpha: Floats, level: Floats, floor: Floats, root: Floats
) -> None:
    """Solve at every 64th α, then every 8th, then all, each starting from the solutions before."""
    nodes, known = alpha[:0], root[:0]
    for stride in (STRIDE * STRIDE, STRIDE):
        if len(root) > 3 * stride:
            alphas, roots = alpha[::stride].copy(), root[::stride].copy()
            _interpolate(nodes, known, alphas, roots)
            _solve(n, m, fixed, weight, alphas, level[::stride].copy(), floor[::stride].copy(), roots)
            nodes, known = alphas, roots
    _interpolate(nodes, known, alpha, root)
    if len(nodes):
        _polish(n, m, fixed, weight, alpha, level, floor, root)
    else:
        _solve(n, m, fixed, weight, alpha, level, floor, root)


@callable_from_kernels
def _polish(
    n: int, m: int, fixed: Constants, weight: float, alpha: Floats, level: Floats, floor: Floats, root: Floats
) -> None:
    """One step of Chebyshev's method, with no bracket to keep. Only the points that it moves far go on to `_solve`."""
    work, steps, far, count = np.empty((3, BLOCK)), np.empty(BLOCK), np.empty(len(root), np.int64), 0
    masses, rests, odds, share = work[0], work[1], work[2], 1 / (n + 1)
    for start in range(0, len(root), BLOCK):
        points, alphas, levels = root[start : start + BLOCK], alpha[start:], level[start:]
        sums(n, m, fixed, points, work, CUTOFF)
        for j in range(len(points)):
            q, mass, beyond, over_p = points[j], masses[j], masses[j] * rests[j], 1 + odds[j]
            over_q = 1 / q
            f = m * mass * over_q
            if weight == OLC:
                value = (q - m * share) * beyond + (1 - m * share) * q * mass - alphas[j] * q - levels[j]
                slope, bend = mass + beyond - alphas[j], f
            else:
                value = beyond + weight * mass - alphas[j]
                slope = weight * f + (1 - weight) * (n - m) * mass * over_p
                bend = (slope * (m - (n - 1) * q) - weight * f) * over_q * over_p
            over_slope = 1 / slope
            newton = value * over_slope
            settled = (abs(newton) * (abs(bend * over_slope) + over_q + over_p) < 1e-4) & (slope > 0)
            steps[j] = -newton * (1 + 0.5 * bend * over_slope * newton) if settled else np.nan
        for j in range(len(points)):
            if steps[j] == steps[j]:
                points[j] += steps[j]
            else:
                far[count], count = start + j, count + 1
    if count:
        which = far[:count]
        roots = root[which]
        _solve(n, m, fixed, weight, alpha[which], level[which], floor[which], roots)
        for k in range(count):
            root[which[k]] = roots[k]


@callable_from_kernels
def _interpolate(nodes: Floats, known: Floats, alpha: Floats, root: Floats) -> None:
    """Fill `root` from the parabola through the three nearest known roots."""
    for node in range(len(nodes)):
        k = min(node, len(nodes) - 3)
        first = (known[k + 1] - known[k]) / (nodes[k + 1] - nodes[k])
        second = (known[k + 2] - known[k + 1]) / (nodes[k + 2] - nodes[k + 1])
        bend = (second - first) / (nodes[k + 2] - nodes[k])
        for j in range(node * STRIDE, min(len(root), (node + 1) * STRIDE)):
            root[j] = known[k] + (alpha[j] - nodes[k]) * (first + bend * (alpha[j] - nodes[k + 1]))


def _propose(n: int, m: int, weight: float, alpha: Floats, level: Floats, floor: Floats, root: Floats) -> Floats:
    if len(root) == 1 and n <= _INTERPRETED_UP_TO:
        with np.errstate(all="ignore"):
            _solve(n, m, constants(n, m), weight, alpha, level, floor, root)
    else:
        compiled(_solve_warm)(n, m, constants(n, m), weight, alpha, level, floor, root)
    return root


def olc_estimate(n: int, m: int, alpha: Floats, level: Floats, previous: Floats) -> Floats:
    """The q above `previous` at which H − αq returns to `level`."""
    guess = 2 * alpha / n if m == 1 else previous + 1 / n
    return _propose(n, m, OLC, alpha, level, previous, guess)


def tail_root_estimate(n: int, m: int, weight: float, alpha: Floats) -> Floats:
    """The q at which P(Y > m) + weight·P(Y = m) = α."""
    zeros = np.zeros(len(alpha))
    guess = alpha / (weight * n) if m == 1 else np.empty(len(alpha))
    if m > 1:
        guess.fill((m - sqrt(m * (1 - m / (n + 1)))) / (n + 1))
    return _propose(n, m, weight, alpha, zeros, zeros, guess)
