"""Interval functions as maintainers write them: right ones, and ones with the bugs that such code has."""

from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import comb

import numpy as np
from scipy.optimize import brentq
from scipy.stats import beta, binom

from verify.api import audit


@cache
def exact(x, n, level):
    tail = (1 - level) / 2
    return (beta.ppf(tail, x, n - x + 1) if x else 0.0, beta.isf(tail, x + 1, n - x) if x < n else 1.0)


def _acceptability(x, n, p):
    below, above = binom.cdf(np.arange(n + 1), n, p), binom.sf(np.arange(n + 1) - 1, n, p)
    tails = np.minimum(below, above)
    return binom.pmf(np.arange(n + 1), n, p)[tails <= tails[x]].sum()


@cache
def _blaker_lower(x, n, level):
    """The least p that Blaker's test accepts. It lies above Clopper and Pearson's limit."""
    if x == 0:
        return 0.0
    grid = np.linspace(exact(x, n, level)[0], x / n, 60)
    inside = next(k for k, p in enumerate(grid) if _acceptability(x, n, p) > 1 - level)
    return brentq(lambda p: _acceptability(x, n, p) - (1 - level), grid[inside - 1], grid[inside], xtol=1e-11)


def blaker(x, n, level):
    return _blaker_lower(x, n, level), 1 - _blaker_lower(n - x, n, level)


def tabled(*rows):
    """A function for one n, from its pairs of limits as text."""
    return lambda x, n, level: tuple(map(Decimal, rows[x]))


def coverage_of(function, n, level, p):
    """In exact fractions."""
    p = Fraction(p)
    limits = ([Fraction(str(limit)) for limit in function(x, n, float(level))] for x in range(n + 1))
    return sum(comb(n, x) * p**x * (1 - p) ** (n - x) for x, (low, high) in enumerate(limits) if low <= p <= high)


def finding(name, alpha, method, n, **options):
    """With that property required, so that it is the verdict too."""
    result = audit(alpha, method, n, require=name, **options)
    assert result["verdict"] == result["properties"][name]["verdict"]
    return result["properties"][name]
