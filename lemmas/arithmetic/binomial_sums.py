"""P(Y = m) and P(Y > m) for Y binomial(n, q) in doubles, across many m and q at once, with their error bound.

Every operation multiplies, divides or adds non-negative numbers, except 1 − q and differences of whole
numbers, whose operands are exact. So k roundings give a relative error of at most 1.01·k·U, as k·U < 0.001.

The mass is peak · x^m · y^(n−m), where x = q·n/m and y = (1 − q)·n/(n − m) are close to 1 wherever
the mass matters. Both powers are built in one run of squarings, so no exponent needs carrying. The peak,
which is the mass at q = m/n, is a_m·a_{n−m}/a_n, where a_j = j^j·exp(−j)/j! comes from Arb.
    Roundings, counted as often as they are raised to a power: 2m in x, 3(n − m) in y, n in the
    products, and 9 in peak and its product. That is at most 4n + 9.
    Underflow: x·y is zero or normal, as q is 0 or at least SMALLEST. If a partial product underflows,
    the later steps square it and multiply by at most 2^21, so the computed and the true mass are both
    below TINY.

P(Y > m)/P(Y = m) is ρ_m + ρ_m·ρ_{m+1} + ..., where ρ_k = (n − k)/(k + 1) · q/(1 − q) falls with k. Four terms
at a time are put over one denominator. From k = n on, every term is exactly 0.
    Roundings: four more terms cost 20 (8 in the odds, 7 in the numerator, 3 in the denominator, a quotient and a
    product), and being added in costs a term 2, and 1 for each later four. That is at most 6 a term.
    Underflow: four odds multiply to a normal number, and a denominator is below 2^121. So a term meets
    an underflow only once it is below 2^-900 and falling, and all that follows sums to less than TINY.
    The terms dropped after t are at most t·ρ/(1 − ρ) for the next ρ. That is doubled, to cover its roundings.

Overflow, which needs q far above m/n, gives an unknown ball.
"""

from functools import cache
from math import nan

import numpy as np
from flint import arb, ctx

from lemmas.arithmetic.interface import Floats, Indices
from lemmas.arithmetic.kernel import callable_from_kernels
from lemmas.arithmetic.rounding import SMALLEST, TINY, U

MAX_N = 2**20
CUTOFF = 2.0**-50
BLOCK = 64


@cache
def _stirling(size: int) -> Floats:
    """a_j for j < size, each to within 2U."""
    with ctx.workprec(128):
        balls = [arb(j) ** j / arb(j).exp() / arb.fac_ui(j) for j in range(size)]
    if min(ball.rel_accuracy_bits() for ball in balls) < 64:
        raise ArithmeticError("j^j/j! is not accurate to a double")
    return np.array(list(map(float, balls)))


def peaks(n: int, m: Indices) -> Floats:
    if not 0 <= m.min() <= m.max() <= n <= MAX_N:
        raise ValueError(f"the error bound needs 0 ≤ m ≤ n ≤ {MAX_N}")
    a = _stirling(2 ** n.bit_length())
    return a[m] * a[n - m] / a[n]


@callable_from_kernels
def tail_ratios(lanes: int, work: Floats, cutoff: float) -> None:
    """`work` has five rows of BLOCK numbers, end to end: n − m, m + 1 and the odds, for n ≤ 2^30; then the results.

    Those are the midpoint and radius of P(Y > m)/P(Y = m). The odds are 0 or at least SMALLEST, after two roundings.
    """
    for j in range(lanes):
        work[3 * BLOCK + j], work[4 * BLOCK + j] = 0.0, 1.0  # the sum, and its last term
    terms, unsettled = 0.0, True
    while unsettled:
        unsettled = False
        for j in range(lanes):
            a, b, odds = work[j] - terms, work[BLOCK + j] + terms, work[2 * BLOCK + j]
            first = a * odds
            second = first * ((a - 1) * odds)
            third = second * ((a - 2) * odds)
            fourth = third * ((a - 3) * odds)
            scale = work[4 * BLOCK + j] / (b * (b + 1) * ((b + 2) * (b + 3)))
            total = work[3 * BLOCK + j] + (((first * (b + 1) + second) * (b + 2) + third) * (b + 3) + fourth) * scale
            work[3 * BLOCK + j], work[4 * BLOCK + j] = total, fourth * scale
            unsettled |= fourth * scale > cutoff * total
        terms += 4
    for j in range(lanes):
        top, bottom = (work[j] - terms if work[j] > terms else 0.0) * work[2 * BLOCK + j], work[BLOCK + j] + terms
        dropped = 2 * abs(work[4 * BLOCK + j]) * top / (bottom - top if top < 0.99999 * bottom else nan)
        work[4 * BLOCK + j] = 1.02 * 6 * terms * U * work[3 * BLOCK + j] + dropped + TINY


def enclose(n: int, m: Indices, peak: Floats, q: Floats, cutoff: float, out: Floats) -> None:
    """Rows of `q`: midpoints and radii, in an equal run for each m. Rows of `out`: the same of P(Y = m), then of
    P(Y > m)/P(Y = m) times that. The factor 1.02 also covers rounding the radii.
    """
    work, counts = np.empty(9 * BLOCK), np.empty(BLOCK, np.int64)
    X, Y, MASS, PEAK = 5 * BLOCK, 6 * BLOCK, 7 * BLOCK, 8 * BLOCK
    size, row, column = q.shape[1], 0, 0
    width, mass_error = size // len(m), 1.02 * (4 * n + 9) * U
    for start in range(0, size, BLOCK):
        lanes, first = size - start if size - start < BLOCK else BLOCK, np.uint64(start)
        for j in range(lanes):
            counts[j], work[PEAK + j] = m[row], peak[row]
            row, column = (row + 1, 0) if column + 1 == width else (row, column + 1)
        for j in range(lanes):
            point, radius, successes = q[0, first + np.uint64(j)], q[1, first + np.uint64(j)], 1.0 * counts[j]
            point = point if (radius == 0) & ((point == 0) | ((point >= SMALLEST) & (point <= 1))) else nan
            work[j], work[BLOCK + j] = n - successes, successes + 1
            work[2 * BLOCK + j] = point / (1 - point) if successes < n else 0.0
            work[X + j], work[Y + j], work[MASS + j] = point * (n / successes), (1 - point) * (n / (n - successes)), 1.0
        bit = 1
        while 2 * bit <= n:
            bit *= 2
        while bit:
            for j in range(lanes):
                x, y, mass = work[X + j], work[Y + j], work[MASS + j]
                work[MASS + j] = mass * mass * ((x if counts[j] & bit else 1.0) * (y if (n - counts[j]) & bit else 1.0))
            bit //= 2
        tail_ratios(lanes, work, cutoff)
        for j in range(lanes):
            out[0, first + np.uint64(j)] = work[MASS + j] = work[MASS + j] * work[PEAK + j]
        for j in range(lanes):
            out[1, first + np.uint64(j)] = work[MASS + j] * mass_error + TINY
        for j in range(lanes):
            out[2, first + np.uint64(j)] = work[MASS + j] * work[3 * BLOCK + j]
        for j in range(lanes):
            mass, ratio, spread = work[MASS + j], work[3 * BLOCK + j], work[4 * BLOCK + j]
            out[3, first + np.uint64(j)] = (
                (mass * (mass_error + 2 * U) + TINY) * (ratio + spread) + 1.02 * mass * spread + TINY
            )
