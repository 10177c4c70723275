"""P(Y = m) and P(Y > m) for Y binomial(n, q) in doubles, across many q at once, with their error bound.

Every operation multiplies, divides or adds non-negative numbers, except 1 − q, whose operands are
exact. So k roundings give a relative error of at most 1.01·k·U (k·U < 0.001 as n ≤ 2^20).

The mass is peak · x^m · y^(n−m), where x = q·n/m and y = (1 − q)·n/(n − m) are close to 1 wherever
the mass matters. Both powers are built in one run of squarings, so no exponent needs carrying.
    Roundings, counted as often as they are raised to a power: m in x, 2(n − m) in y, n in the
    products, and 3 in peak and its product. That is at most 3n + 3.
    Underflow: x·y is zero or normal, as q is 0 or at least SMALLEST. If a partial product underflows,
    the later steps square it and multiply by at most 2^21, so the computed and the true mass are both
    below TINY.

P(Y > m)/P(Y = m) is ρ_m(1 + ρ_{m+1}(1 + ...)), where ρ_k = (n − k)/(k + 1) · q/(1 − q) falls with k.
    Roundings: 6 per term kept (4 in ρ_k, a sum and a product), and 1 in the product with the mass.
    An underflow is lost against the next 1, or is below TINY.
    The dropped terms are below a geometric series: see `_terms_needed`.

Overflow, which needs q far above m/n, gives an unknown ball.
"""

from functools import lru_cache
from math import nan

import numpy as np
from flint import arb, ctx

from lemmas.arithmetic.interface import Floats
from lemmas.arithmetic.kernel import callable_from_kernels
from lemmas.arithmetic.rounding import TINY, U

MAX_N = 2**20
SMALLEST = 2.0**-200
CUTOFF = 2.0**-52
BLOCK = 128

Constants = tuple[float, float, float, Floats]


@lru_cache(maxsize=4)
def _ratios(n: int) -> Floats:
    """(n − k)/(k + 1), then zeros, so that terms can be taken four at a time."""
    k = np.arange(n + 4.0)
    ratios = np.maximum(n - k, 0) / (k + 1)
    ratios.setflags(write=False)  # the proposers use it too
    return ratios


@lru_cache(maxsize=2**15)
def _scales(n: int, m: int) -> tuple[float, float, float]:
    x_scale, y_scale = n / max(m, 1), n / max(n - m, 1)
    with ctx.workprec(128):
        peak = arb.bin_uiui(n, m) / (arb(x_scale) ** m * arb(y_scale) ** (n - m))
    if peak.rel_accuracy_bits() < 64:
        raise ArithmeticError(f"C({n}, {m}) is not accurate to a double")
    return x_scale, y_scale, float(peak)


@lru_cache(maxsize=2**10)
def constants(n: int, m: int) -> Constants:
    """What `sums` needs for one n and m. The peak is exact for the rounded scales, to within 2U."""
    if not 0 <= m <= n <= MAX_N:
        raise ValueError(f"the error bound needs 0 ≤ m ≤ n ≤ {MAX_N}")
    return *_scales(n, m), _ratios(n)


@callable_from_kernels
def _terms_needed(n: int, m: int, ratios: Floats, odds: float, cutoff: float) -> tuple[int, float]:
    """How many terms of P(Y > m) to keep, and a bound on the rest relative to the first term.

    Past a term t whose next ratio is ρ < 1, the rest is at most t·ρ/(1 − ρ). That rises with the odds,
    so the largest odds in a block serve for all of it. The factor 2 covers this function's roundings.
    """
    term = 1.0
    for k in range(m + 1, n):
        rho = ratios[k] * odds
        term *= rho
        if rho < 0.9999 and term < cutoff * (1 - rho):
            return k - m, 2 * term / (1 - rho)
    return n - m, 0.0


@callable_from_kernels
def sums(n: int, m: int, fixed: Constants, q: Floats, work: Floats, cutoff: float) -> tuple[int, float]:
    """Put P(Y = m) in work[0] and P(Y > m)/P(Y = m) in work[1]; return the terms kept and the rest."""
    x_scale, y_scale, peak, ratios = fixed
    mass, rest, odds = work[0], work[1], work[2]
    for j in range(len(q)):
        mass[j], rest[j], odds[j] = 1.0, 0.0, q[j] / (1 - q[j])

    bit = 1
    while 2 * bit <= max(m, n - m):
        bit *= 2
    while bit:
        for j in range(len(q)):
            x = q[j] * x_scale if m & bit else 1.0
            y = (1 - q[j]) * y_scale if (n - m) & bit else 1.0
            mass[j] = mass[j] * mass[j] * (x * y)
        bit //= 2
    for j in range(len(q)):
        mass[j] *= peak

    largest = 0.0
    for j in range(len(q)):
        if odds[j] > largest:
            largest = odds[j]
    terms, dropped = _terms_needed(n, m, ratios, largest, cutoff)
    terms = (terms + 3) // 4 * 4
    for k in range(m + terms - 4, m - 1, -4):
        r0, r1, r2, r3 = ratios[k], ratios[k + 1], ratios[k + 2], ratios[k + 3]
        for j in range(len(q)):
            w = odds[j]
            rest[j] = r0 * w * (1 + r1 * w * (1 + r2 * w * (1 + r3 * w * (1 + rest[j]))))
    return terms, dropped


def enclose(n: int, m: int, fixed: Constants, points: Floats, radii: Floats, cutoff: float, out: Floats) -> None:
    """Rows of `out`: midpoint and radius of P(Y = m), then of P(Y > m). The 1.02 also covers rounding the radii."""
    work = np.empty((3, BLOCK))
    mass, rest = work[0], work[1]
    for start in range(0, len(points), BLOCK):
        q, radius = points[start : start + BLOCK], radii[start:]
        terms, dropped = sums(n, m, fixed, q, work, cutoff)
        mass_error = 1.02 * (3 * n + 3) * U
        tail_error = 1.02 * ((3 * n + 6 * terms + 4) * U + dropped)
        mass_mid, mass_rad, tail_mid, tail_rad = (
            out[0, start:],
            out[1, start:],
            out[2, start:],
            out[3, start:],
        )
        for j in range(len(q)):
            allowed = (radius[j] == 0) & ((q[j] == 0) | ((q[j] >= SMALLEST) & (q[j] <= 1)))
            mass_mid[j] = mass[j] if allowed else nan
            mass_rad[j] = mass_mid[j] * mass_error + TINY
        for j in range(len(q)):
            tail_mid[j] = mass_mid[j] * rest[j]
            tail_rad[j] = tail_mid[j] * tail_error + TINY * (2 + 2 * rest[j])
