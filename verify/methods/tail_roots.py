"""Clopper-Pearson and mid-p limits for many n at once, to about twelve digits at any n.

Each takes P(Y = m) from Arb's gamma function, and the long sum P(Y > m)/P(Y = m) from certified doubles.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb
from scipy.special import gammaln

from lemmas.arithmetic.binomial_sums import BLOCK, LEFT, NEXT, ODDS, RATIO, SPREAD, tail_ratios
from lemmas.arithmetic.interface import Floats, Indices
from lemmas.arithmetic.kernel import compiled
from lemmas.arithmetic.rounding import SMALLEST
from lemmas.propose.roots import first_guess, newton_step
from verify.methods.quantiles import UNKNOWN
from verify.methods.values import Value

CUTOFF = 2.0**-55


def _ratios(n: Indices, m: Indices, t: Floats) -> Floats:
    """Midpoints and radii of P(Y > m)/P(Y = m). Sums of like length share a block."""
    order, out = np.argsort(m * (1 - m / n)), np.empty((2, len(n)))
    odds = np.where((t >= SMALLEST) & (t < 1), t / (1 - t), np.nan)
    for start in range(0, len(n), BLOCK):
        lanes, work = np.resize(order[start : start + BLOCK], BLOCK), np.empty(SPREAD + BLOCK)
        for row, values in ((LEFT, n[lanes] - m[lanes]), (NEXT, m[lanes] + 1), (ODDS, odds[lanes])):
            work[row : row + BLOCK] = values
        compiled(tail_ratios)(work, CUTOFF)
        out[:, lanes] = work[RATIO : RATIO + BLOCK], work[SPREAD : SPREAD + BLOCK]
    return out


def _mass(n: int, m: int, t: Value) -> Value:
    logs = arb(n + 1).lgamma() - arb(m + 1).lgamma() - arb(n - m + 1).lgamma()
    return (logs + m * t.log() + (n - m) * (-t).log1p()).exp()


def tails(n: Indices, m: Indices, t: Floats) -> list[tuple[Value, Value]]:
    """P(Y = m) and P(Y > m), for Y binomial(n, t)."""
    with np.errstate(all="ignore"):
        mid, rad = _ratios(n, m, t)
    ratios = [arb(a, b) if b < np.inf else UNKNOWN for a, b in zip(mid.tolist(), rad.tolist(), strict=True)]
    masses = map(_mass, n.tolist(), m.tolist(), map(arb, t.tolist()))
    return [(mass, mass * ratio) for mass, ratio in zip(masses, ratios, strict=True)]


def _propose(n: Indices, m: Indices, weight: float, alpha: float) -> Floats:
    with np.errstate(all="ignore"):
        t, choose = first_guess(n, m, weight, alpha), gammaln(n + 1) - gammaln(m + 1) - gammaln(n - m + 1)
        for _ in range(40):
            mass = np.exp(choose + m * np.log(t) + (n - m) * np.log1p(-t))
            short, step = newton_step(n, m, weight, alpha, t / (1 - t), mass, mass * _ratios(n, m, t)[0])
            t = np.minimum(t * np.exp(step), (1 + t) / 2)
            if not (abs(short) > 1e-7 + 1e-13 * n).any():  # the logarithm of the mass is no sharper
                break
    return t


def _slope(n: int, m: int, share: int, t: Value, mass: Value) -> Value:
    return mass * (m / t + (share - 1) * (n - m) / (1 - t)) / share


def _sharper(n: int, m: int, share: int, alpha: Value, t: Value, mass: Value, beyond: Value) -> Value:
    """A plain Newton step. At large n, a proposal can be too rough for `_root` to accept."""
    return t - (beyond + mass / share - alpha) / _slope(n, m, share, t, mass)


def _root(n: int, m: int, share: int, alpha: Value, t: Value, mass: Value, beyond: Value) -> Value:
    """One interval Newton step from t, for P(Y > m) + P(Y = m)/share = α.

    The slope is a sum of terms t^i·(1 − t)^j with i ≤ m and j ≤ n − m. Within twice the Newton step, the logarithm of
    each moves by at most (8/7)·drift, as drift < 1/8. So the slope changes by a fraction under 2·drift < 1/2. The root
    therefore lies there, and the mean value theorem places it.
    """
    slope = _slope(n, m, share, t, mass)
    value = beyond + mass / share - alpha
    drift = abs(2 * value / slope) * (m / t + (n - m + 1) / (1 - t))
    return t - value / (slope * (1 + 2 * drift * arb(0, 1))) if slope > 0 and drift < 0.125 else UNKNOWN


def roots(n: Indices, m: Indices, share: int, alpha: Value) -> list[Value]:
    """The lower limits for m ≥ 1 successes: Clopper and Pearson's if `share` is 1, and mid-p's if it is 2."""

    def at_each(step: Callable[..., Value], n: Indices, m: Indices, t: Floats) -> list[Value]:
        rows: Any = zip(n.tolist(), m.tolist(), map(arb, t.tolist()), tails(n, m, t), strict=True)
        return [step(size, count, share, alpha, point, *tail) for size, count, point, tail in rows]

    t, rough = _propose(n, m, 1 / share, float(alpha)), n > 10**6
    t[rough] = list(map(float, at_each(_sharper, n[rough], m[rough], t[rough])))
    return at_each(_root, n, m, t)
