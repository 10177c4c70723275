"""Propose roots in plain floats. Nothing here is trusted: a bad proposal can only leave a check undecided."""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise
from math import exp, log, log1p, nan
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Floats, Indices
from lemmas.arithmetic.kernel import compiled

# A root is smooth in −log α. On each band of that, it is interpolated between its values at Chebyshev's nodes.
BANDS = (1.25, 2, 3.2, 5, 7.2, 9.3, 12, 15, 18, 21, 24, 28)
NODES, WORTH_INTERPOLATING = 13, 13
_INTERPRETED_UP_TO = 600  # for one α and so small an n, loading the compiler costs more than it saves

_ANGLES = np.pi * (np.arange(NODES) + 0.5) / NODES
_TO_COEFFICIENTS = np.cos(np.outer(_ANGLES, np.arange(NODES))) * np.where(np.arange(NODES), 2, 1) / NODES


def follow(n: int, first: int, a: float, lam: float, ends: Floats) -> None:
    """Fill `ends` with U_first, U_{first+1}, ..., from the start a and the share λ of gap `first`.

    Each step solves equation (2.2) of docs/every-n.md for the gap's half-width w, by Newton's method in logarithms.
    That needs no tail: only the density, as a Taylor series about the gap's centre.
    """
    rate, trend = 1.0 / n, 0.0  # w/λ, and its last change
    for row in range(len(ends)):
        m, w, ends[row], theta, miss = first + row, (rate + trend) * lam, nan, nan, nan
        for _ in range(60 if lam > 0 else 0):
            w = w if 2 * w < 1 - a else (1 - a) / 2.001
            x, y = (w / (a + w) if m > 1 else 0.0), (w / (1 - a - w) if m < n else 0.0)
            i, term, before, even, odd, mean, moment = 0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0
            while i < 80 and abs(term) + abs(before) > 1e-16:
                slope = (m - 1 - i) * x - (n - m - i) * y
                term, before, i = (slope * term - (n - i) * x * y * before) * (1 / (i + 1)), term, i + 1
                if i & 1:
                    odd, moment = odd + term, moment + term / (i + 2)
                else:
                    even, mean = even + term, mean + term / (i + 1)
            at_a = even - odd
            if at_a < 0.1 * even:
                at_a = exp((m - 1) * (log(a / (a + w)) if x > 0.5 else log1p(-x)) + (n - m) * log1p(y))
            theta = w * (mean + moment) * m / ((a + 2 * w) * (even + odd))
            ratio = w * (mean - moment) * (n + 1 - m) / (lam * (1 - a) * at_a)
            miss, power = ratio - 1, (mean - moment) / (mean + moment)
            if not (abs(miss) > 1e-13 and ratio > 0):
                break
            w *= 1 - miss * power * (1 - miss * (1 + power) / 2) if abs(miss) < 0.01 else exp(-power * log(ratio))
        if abs(miss) < 1e-9:
            trend, rate = (w / lam - rate if m > 8 and abs(w / lam - rate) < rate / 4 else 0.0), w / lam
            ends[row] = a = a + 2 * w
        lam = 1 - theta if abs(miss) < 1e-9 else nan


def _chains(n: int, alpha: Floats) -> Floats:
    ends, run = np.empty((len(alpha), n)), follow if len(alpha) == 1 and n <= _INTERPRETED_UP_TO else compiled(follow)
    with np.errstate(all="ignore"):
        for each, row in zip(alpha, ends, strict=True):
            try:
                run(n, 1, 0.0, float(each), row)
            except ZeroDivisionError:  # NumPy's floats carry on, but are slower to interpret
                run(n, 1, np.float64(0), each, row)
    return ends.T


def _wilson(n: Any, count: Floats, z: Floats) -> Floats:
    return (count + z * z / 2 - z * np.sqrt(count * (1 - count / n) + z * z / 4)) / (n + z * z)


def first_guess(n: Any, m: Any, weight: float, alpha: Any) -> Floats:
    """Wilson's limit, corrected for skew, with the rough normal quantile of Abramowitz and Stegun's 26.2.23."""
    t = np.sqrt(-2 * np.log(alpha))
    z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
    count = m + 0.5 - weight
    skew = (z * z - 1) * (1 - 2 * _wilson(n, np.minimum(count, n), z)) / 6
    return _wilson(n, np.clip(count - skew, count / 8, n), z)


def newton_step(n: Any, m: Any, weight: float, alpha: Any, odds: Floats, mass: Floats, beyond: Floats) -> Any:
    """How far the logarithm of the tail is short of α's, and the step in log q. In these it is nearly concave."""
    tail = beyond + weight * mass
    short = np.log(alpha / tail)
    return short, short * tail / (mass * (weight * m + (1 - weight) * (n - m) * odds))


def _tail_roots(n: int, weight: float, m: Indices, alpha: Floats) -> Floats:
    with np.errstate(all="ignore"):
        roots, rows = first_guess(n, m[:, None], weight, alpha), np.arange(len(m))
        for _ in range(40):
            q = roots[rows]
            mass, beyond = (part.data[0] for part in UNTESTED.binomial(n, m[rows], UNTESTED.points(q)))
            short, step = newton_step(n, m[rows, None], weight, alpha, q / (1 - q), mass, beyond)
            roots[rows] = np.minimum(q * np.exp(step), (1 + q) / 2)
            if not len(rows := rows[(abs(short) > 3e-6).any(axis=1)]):
                break
    return roots


@lru_cache(maxsize=24)
def _series(n: int, weight: float | None, band: tuple[float, float]) -> Floats:
    """The Chebyshev coefficients of every root, for m = 1 to n: of the OLC limits if there is no weight."""
    alpha = np.exp(-(sum(band) + (band[1] - band[0]) * np.cos(_ANGLES)) / 2)
    roots = _chains(n, alpha) if weight is None else _tail_roots(n, weight, np.arange(1, n + 1), alpha)
    return roots @ _TO_COEFFICIENTS


@lru_cache(maxsize=128)
def _bases(levels: bytes) -> list[tuple[slice, Any, Any]]:
    """Ascending α, cut into bands, with Chebyshev's polynomials on each. The same α serve many n."""
    logs = -np.log(np.frombuffer(levels))
    cuts = np.searchsorted(-logs, np.negative(BANDS), "right").tolist()
    parts: list[Any] = [(slice(cuts[-1]), None, None), (slice(cuts[0], None), None, None)]
    for band, (stop, start) in zip(pairwise(BANDS), pairwise(cuts), strict=True):
        if start < stop:
            basis = chebvander((2 * logs[start:stop] - sum(band)) / (band[1] - band[0]), NODES - 1).T
            parts.append((slice(start, stop), band, basis))
    return [part for part in parts if len(logs[part[0]])]


def _propose(n: int, weight: float | None, m: Indices, alpha: Floats, solve: Callable[[Floats], Floats]) -> Floats:
    if len(alpha) < WORTH_INTERPOLATING or (alpha[1:] < alpha[:-1]).any() or not alpha[0] > 0:
        return solve(alpha)
    roots, bases = np.empty((len(m), len(alpha))), _bases if len(alpha) <= 2000 else _bases.__wrapped__
    for columns, band, basis in bases(alpha.tobytes()):
        if band:
            np.matmul(_series(n, weight, band)[m - 1], basis, out=roots[:, columns])
        else:
            roots[:, columns] = solve(alpha[columns])
    return roots


def olc_estimate(n: int, alpha: Floats) -> Floats:
    """U_1 to U_n, with a column for each α."""
    return _propose(n, None, np.arange(1, n + 1), alpha, partial(_chains, n))


def tail_root_estimate(n: int, m: Indices, weight: float, alpha: Floats) -> Floats:
    """The q at which P(Y > m) + weight·P(Y = m) = α, with a row for each m and a column for each α."""
    return _propose(n, weight, m, alpha, partial(_tail_roots, n, weight, m))
