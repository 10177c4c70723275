"""Exact oracles and small helpers. The oracles use the paper's formulas as printed, in fractions."""

import json
import subprocess
import sys
from fractions import Fraction
from math import comb
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from lemmas.arithmetic.balls import Balls, BallVector
from lemmas.arithmetic.doubles import doubles
from lemmas.claims import CHECKS
from lemmas.levels import level
from lemmas.limits.roots import olc_limits
from lemmas.slices import Slices
from lemmas.verdict.evaluator import evaluate

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "verify"]


def arithmetic_named(name):
    return doubles() if name == "doubles" else Balls(128)


def vector(arithmetic, value):
    value = Fraction(value)
    return arithmetic.fractions([value.numerator], value.denominator)


def _dyadic(exact):
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def ends(enclosure, j=0, row=0):
    """The exact ends of one entry, with no outward rounding to hide an error. Raises if it is unknown."""
    if isinstance(enclosure, BallVector):
        ball = enclosure.data[row, j]
        assert ball.is_finite()
        mid, rad = _dyadic(ball.mid()), _dyadic(ball.rad())
    else:
        assert np.isfinite(enclosure.data[:, row, j]).all()
        mid, rad = map(Fraction, enclosure.data[:, row, j])
    return mid - rad, mid + rad


def contains(enclosure, value, j=0, row=0):
    low, high = ends(enclosure, j, row)
    return low <= value <= high


def at(*rows):
    return np.array(rows)


def limits_by_m(n, alpha):
    """The OLC limits one at a time, from u_n down."""
    tables = olc_limits(n, alpha)
    names = ("U", "F_top", "F_bottom")
    return [SimpleNamespace(i=i, **{name: getattr(tables, name)[at(i), :] for name in names}) for i in range(n, -1, -1)]


def _weighted(n, p, weights):
    """The sum of weights[k]·b(k; n, p)."""
    a, b = p.numerator, p.denominator - p.numerator
    total, power = 0, 1
    for k in range(n, -1, -1):
        total = total * a + weights(k) * comb(n, k) * power
        power *= b
    return Fraction(total, p.denominator**n)


def g(n, i, p):
    return _weighted(n, Fraction(p), lambda k: k >= i)


def g_integral(n, i, p):
    """The integral of g(i, t) from 0 to p, where g is 1 past 1."""
    p = Fraction(p)
    return _weighted(n + 1, min(p, Fraction(1)), lambda k: max(k - i, 0)) / (n + 1) + max(p - 1, 0)


def mean_g(n, i, a, b):
    return (g_integral(n, i, b) - g_integral(n, i, a)) / (b - a)


def bisect(increasing, low, high, steps=110):
    for _ in range(steps):
        middle = Fraction(round((low + high) * 2**119), 2**120)
        low, high = (middle, high) if increasing(middle) < 0 else (low, middle)
    return low


def olc(n, beta):
    """u_0 to u_n from equation (6), to about 30 digits."""
    u = [Fraction(1)]
    for i in range(n, 0, -1):
        u.insert(0, bisect(lambda a, i=i: mean_g(n, i, a, u[0]) - beta, 0, u[0]))
    return u


def midp(n, x, beta):
    return Fraction(1) if x == n else bisect(lambda p: (g(n, x, p) + g(n, x + 1, p)) / 2 - beta, 0, 1)


def one_slice(arithmetic, low, high):
    return Slices(arithmetic, [level(low)], [level(high)])


def margins_on(check, slices, n):
    (rows,) = evaluate([CHECKS.get(check, check)], slices, n).values()
    lower, upper, x = (rows.table[name] for name in ("margin_lo", "margin_hi", "x"))
    return SimpleNamespace(lower=lower, upper=upper, x=x, status=rows.status)


def margins_of(check, arithmetic, n, low, high):
    return margins_on(check, one_slice(arithmetic, low, high), n)


def cli(*args, **options):
    """Run the command in a real process."""
    return subprocess.run([*COMMAND, *map(str, args)], capture_output=True, text=True, timeout=300, **options)


class Result:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        return json.loads(self.out)
