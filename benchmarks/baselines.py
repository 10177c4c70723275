"""The same OLC limits by four routes, each timed per limit."""

import time
from collections.abc import Callable

import mpmath
import numpy as np
from scipy.special import betaincc

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.arithmetic.interface import Arithmetic, Floats
from lemmas.levels import PAPER_ALPHA, UNIT, Level
from lemmas.limits.roots import olc_limits
from lemmas.propose.grids import FINE

GRID = FINE.ends(*PAPER_ALPHA)


def certified(arithmetic: Arithmetic, n: int, levels: list[Level]) -> Floats:
    """In strips, as a run takes them."""
    strips = (arithmetic.fractions(levels[start : start + 600], UNIT) for start in range(0, len(levels), 600))
    return 1 - np.concatenate([olc_limits(n, alpha).U[np.array([0]), :].estimate() for alpha in strips])


def with_scipy(n: int, levels: list[Level]) -> Floats:
    """Newton's method across all levels at once, dropping each level as it converges.

    It starts one gap down, except over the first few gaps, which grow too fast for that.
    """
    alpha = np.array(levels, float) / UNIT

    def convex(i: int, p: Floats, a: Floats) -> tuple[Floats, Floats]:
        F = betaincc(i, n - i + 1, p)
        return i / (n + 1) * betaincc(i + 1, n - i + 1, p) - p * F + a * p, a - F

    u, gap = np.ones(len(alpha)), 2 * alpha / n
    for i in range(n, 0, -1):
        target = convex(i, u, alpha)[0]
        root, active = np.maximum(u - (1 / n if n - 8 < i < n else gap), 1e-9), np.arange(len(u))
        while len(active):
            value, slope = convex(i, root[active], alpha[active])
            step = (value - target[active]) / slope
            root[active] -= step
            active = active[np.abs(step) > 1e-9]  # the next step would be below rounding error
        u, gap = root, u - root
    return u


def with_mpmath(n: int, levels: list[Level]) -> Floats:
    """The same Newton's method at 128 bits, on sums of binomial terms."""

    def convex(i: int, p: mpmath.mpf, alpha: mpmath.mpf) -> tuple[mpmath.mpf, mpmath.mpf]:
        odds, term, F, H = p / (1 - p), (1 - p) ** n, 0, 0
        for k in range(i):
            F, H = F + term, H + term * (i - k) / (n + 1 - k)
            term *= odds * (n - k) / (k + 1)
        return H * (1 - p) + alpha * p, alpha - F

    found = []
    with mpmath.workprec(128):
        for alpha in (mpmath.mpf(level) / UNIT for level in levels):
            u, gap = mpmath.mpf(1), 2 * alpha / n
            for i in range(n, 0, -1):
                target = convex(i, u, alpha)[0] if i < n else alpha
                root, step = u - (1 / n if n - 8 < i < n else gap), 1
                while abs(step) > 1e-14:
                    value, slope = convex(i, root, alpha)
                    step = (value - target) / slope
                    root -= step
                u, gap = root, u - root
            found.append(float(u))
    return np.array(found)


# Each route, and how many of the stated grid's levels to skip for each that it computes.
ROUTES: dict[str, tuple[Callable[[int, list[Level]], Floats], int]] = {
    "certified doubles": (lambda n, levels: certified(doubles(), n, levels), 1),
    "Arb, 128 bits": (lambda n, levels: certified(Balls(128), n, levels), 10),
    "mpmath, 128 bits": (with_mpmath, 1000),
    "SciPy, not certified": (with_scipy, 1),
}


def seconds_per_limit(route: str, ns: tuple[int, ...]) -> float:
    """Every route must reach the certified u_0, so that none is timed on less work."""
    function, stride = ROUTES[route]
    levels, seconds = GRID[::stride], 0.0
    for n in ns:
        expected = certified(doubles(), n, levels)
        start = time.perf_counter()
        found = function(n, levels)
        seconds += time.perf_counter() - start
        np.testing.assert_allclose(found, expected, rtol=1e-6)
    return seconds / (sum(ns) * len(levels))
