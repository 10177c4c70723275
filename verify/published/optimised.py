"""The two optimisation examples of Garthwaite, Moustafa and Elfadaly's Section 5, in floats. Not certified."""

from functools import cache

import numpy as np
from scipy.optimize import isotonic_regression, minimize
from scipy.special import betainc
from scipy.stats import binom

from lemmas.arithmetic.interface import Floats

STARTS = 30
CELLS = 200  # into which a subinterval is cut, to share its coverage among the limits inside it


def covered(n: int, x: Floats | int, p: Floats | float) -> Floats:
    """The integral of P(X = x) from 0 to p."""
    return betainc(x + 1, n - x + 1, p) / (n + 1)


@cache
def least_sum(n: int, alpha: float) -> Floats:
    """The ordered upper limits of least sum whose coverage averages 1 − α on [0, 1], by many local searches."""
    x, steps = np.arange(n + 1.0), np.diff(np.eye(n + 1), axis=0)
    constraints = [
        {"type": "ineq", "fun": lambda u: covered(n, x, u).sum() - (1 - alpha), "jac": lambda u: binom.pmf(x, n, u)},
        {"type": "ineq", "fun": lambda u: steps @ u, "jac": lambda u: steps},
    ]
    options = {"jac": np.ones_like, "bounds": [(0, 1)] * (n + 1), "constraints": constraints, "tol": 1e-13}
    starts = np.sort(np.random.default_rng(0).uniform(size=(STARTS, n + 1)))
    found = [minimize(np.sum, start, method="SLSQP", options={"maxiter": 500}, **options) for start in starts]
    return min((result for result in found if result.success), key=lambda result: result.fun).x


def _place(gains: Floats, need: float) -> Floats | None:
    """How far into a subinterval to put each limit, as a share of it, to gain `need` most cheaply.

    `gains` has a row per limit and a column per cell. They fall along a row, so the largest are taken first.
    """
    if need <= 0:
        return np.zeros(len(gains))
    flat = gains.ravel()
    if flat.sum() < need:
        return None
    order = np.argsort(-flat, kind="stable")
    taken = np.zeros(len(flat))
    taken[order] = np.clip(1 + (need - np.cumsum(flat[order])) / np.maximum(flat[order], 1e-300), 0, 1)
    return taken.reshape(gains.shape).mean(axis=1)


@cache
def least_sum_by_subintervals(n: int, alpha: float, parts: int) -> Floats:
    """The upper limits of least sum whose coverage averages at least 1 − α on each of `parts` equal subintervals.

    A subinterval's constraint involves only the limits inside it and the number above it, so dynamic programming on
    the number of limits placed so far searches every assignment of limits to subintervals.
    """
    best: dict[int, Floats] = {0: np.empty(0)}
    for j in range(parts):
        gains = np.diff(covered(n, np.arange(n + 1.0)[:, None], np.linspace(j, j + 1, CELLS + 1) / parts))
        # Gains rise up to the mode. Pooling those makes them fall, and is exact if the limit lies past the pool.
        gains = np.array([isotonic_regression(row, increasing=False).x for row in gains])
        above = np.append(np.cumsum(gains.sum(axis=1)[::-1])[::-1], 0)
        extended: dict[int, Floats] = {}
        for first, below in best.items():
            for stop in range(first, n + 2) if above[first] >= (1 - alpha) / parts else ():
                shares = _place(gains[first:stop], (1 - alpha) / parts - above[stop])
                if shares is not None:
                    limits = np.append(below, (j + shares) / parts)
                    if stop not in extended or limits.sum() < extended[stop].sum():
                        extended[stop] = limits
        best = extended
    if subinterval_means(best[n + 1], parts).min() < 1 - alpha - 1e-6:
        raise ArithmeticError(f"the search does not apply to {parts} subintervals: a limit lies inside a pool")
    return best[n + 1]


def subinterval_means(upper: Floats, parts: int) -> Floats:
    n, edges = len(upper) - 1, np.linspace(0, 1, parts + 1)
    return np.diff(covered(n, np.arange(n + 1.0)[:, None], np.minimum(upper[:, None], edges)).sum(axis=0)) * parts


def has_ties(upper: Floats) -> bool:
    return bool(np.diff(upper).min() < 1e-7)
