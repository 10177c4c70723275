"""P(Y = m) and P(Y > m) for Y binomial(n, q) in doubles, across many m and q at once, with their error bound.

Every operation that bears on a term multiplies, divides or adds non-negative numbers, except 1 − q and differences
of whole numbers, whose operands are exact. So k roundings give a relative error of at most 1.01·k·U, as k·U < 0.001.
A factor 1.02 in its place also covers rounding the radii.

The mass is peak · x^m · y^(n−m), where x = q·n/m and y = (1 − q)·n/(n − m) are close to 1 wherever
the mass matters. Both powers are built in one run of squarings, so no exponent needs carrying. The peak,
which is the mass at q = m/n, is a_m·a_{n−m}/a_n, where a_j = j^j·exp(−j)/j! comes from Arb.
    Roundings, counted as often as they are raised to a power: 2m in x, 3(n − m) in y, n in the
    products, and 9 in peak and its product. That is at most 4n + 9, and 1 more in P(Y > m).
    Underflow: x·y is zero or normal, as q is 0 or at least SMALLEST. If a partial product underflows,
    the later steps square it and multiply by at most 2^21, so the computed and the true mass are both
    below TINY.

P(Y > m)/P(Y = m) is ρ_m + ρ_m·ρ_{m+1} + ..., where ρ_k = w·(n − k)/(k + 1) falls with k, and w = q/(1 − q). The
next four terms are the last one times c_1·w, ..., c_4·w^4. Once a factor n − k is 0, every later term is exactly 0.
    Roundings: 8 in each c and 2 in w, so going four terms on costs 21. A term then takes at most 24 more, and 1 in
    each sum that it enters. That is at most 7 for each term summed.
    Underflow: c·w^4 is zero or normal, as a c is 0 or above 2^-121. So a term meets an underflow only once it
    is below 2^-1022 and falling, and all that follows sums to less than TINY.
    The terms dropped after t are at most t·ρ/(1 − ρ) for the next ρ. That is doubled, to cover its roundings.

If the mass is within e, and that ratio within its spread, their product is within e·(ratio + spread) + mass·spread;
e has the one more rounding that the product needs.

At m = 0 or m = n, x or y is not finite, but it is raised to the power 0 by never being chosen. An unknown ball comes
from overflow, which needs q far above m/n; from infinite odds, at q = 1; from a q that is inexact or out of
range; and from a sum that is cut off while its terms hardly fall.
"""

from functools import cache
from math import nan

import numpy as np
from flint import arb, ctx

from lemmas.arithmetic.interface import Floats, Indices
from lemmas.arithmetic.kernel import callable_from_kernels
from lemmas.arithmetic.rounding import SMALLEST, TINY, U

MAX_N = 2**20
CUTOFF = 2.0**-52  # times n, for the last term of a sum relative to the whole

# The entries are taken BLOCK at a time, in one array of rows laid end to end, which the compiler can vectorise.
BLOCK = 64
LEFT, NEXT, ODDS, TERM, RATIO, SPREAD, X, Y, MASS = range(0, 9 * BLOCK, BLOCK)


@cache
def _stirling(size: int) -> Floats:
    """a_j for j < size, each to within 2U."""
    with ctx.workprec(128):
        balls = [arb(j) ** j / arb(j).exp() / arb.fac_ui(j) for j in range(size)]
    if min(ball.rel_accuracy_bits() for ball in balls) < 64:
        raise ArithmeticError("a_j is not accurate to a double")
    return np.array(list(map(float, balls)))


def peaks(n: int, m: Indices) -> Floats:
    if not 0 <= m.min() <= m.max() <= n <= MAX_N:
        raise ValueError(f"the error bound needs 0 ≤ m ≤ n ≤ {MAX_N}")
    a = _stirling(2 ** n.bit_length())
    return a[m] * a[n - m] / a[n]


@callable_from_kernels
def _four_terms(a: float, b: float, work: Floats, j: int, cutoff: float) -> bool:
    """Add the terms from ρ_k on, where a = n − k and b = k + 1. Returns whether the last of them still matters."""
    aa, bb, w = a * (a - 1), (b + 2) * (b + 3), work[ODDS + j]
    aaa, bbb = aa * (a - 2), (b + 1) * bb
    over = 1 / (b * bbb)
    c1, c2, c3, c4 = a * bbb * over, aa * bb * over, aaa * (b + 3) * over, aaa * (a - 3) * over
    total = work[RATIO + j] + work[TERM + j] * (w * (c1 + w * (c2 + w * (c3 + w * c4))))
    term = work[TERM + j] * (c4 * ((w * w) * (w * w)))
    work[RATIO + j], work[TERM + j] = total, term
    return term > cutoff * total


@callable_from_kernels
def tail_ratios(work: Floats, cutoff: float) -> None:
    """From the rows LEFT = n − m, NEXT = m + 1 and ODDS, put the ball P(Y > m)/P(Y = m) in RATIO and SPREAD.

    It needs n ≤ 2^30, a positive cutoff, and odds that are 0 or from SMALLEST to 2^53, with at most two roundings.
    """
    for j in range(BLOCK):
        work[RATIO + j], work[TERM + j] = 0.0, 1.0
    terms, unsettled, differing = 0.0, 1, 0
    for j in range(BLOCK):
        differing += (work[LEFT + j] != work[LEFT]) | (work[NEXT + j] != work[NEXT])
    while unsettled:
        unsettled, a, b = 0, work[LEFT] - terms, work[NEXT] + terms
        if differing:
            for j in range(BLOCK):
                unsettled += _four_terms(work[LEFT + j] - terms, work[NEXT + j] + terms, work, j, cutoff)
        else:  # the same, but the compiler can then do once what depends only on a and b
            for j in range(BLOCK):
                unsettled += _four_terms(a, b, work, j, cutoff)
        terms += 4
    for j in range(BLOCK):
        a, b = work[LEFT + j] - terms, work[NEXT + j] + terms
        top = (a if a > 0 else 0.0) * work[ODDS + j]  # the next ρ is top/b
        dropped = 2 * work[TERM + j] * top / (b - top if top < 0.99999 * b else nan)
        work[SPREAD + j] = 1.02 * 7 * terms * U * work[RATIO + j] + dropped + TINY


def enclose(n: int, m: Indices, peak: Floats, q: Floats, cutoff: float, out: Floats) -> None:
    """`q` holds midpoints and radii. Fill the rows of `out` with those of P(Y = m), then of P(Y > m)."""
    work, counts, error = np.empty(9 * BLOCK), np.empty(BLOCK, np.int64), 1.02 * (4 * n + 10) * U
    for start in range(0, len(m), BLOCK):
        lanes, first = BLOCK if start + BLOCK <= len(m) else len(m) - start, np.uint64(start)
        for j in range(lanes):
            k = first + np.uint64(j)  # unsigned, or numba would allow for a negative index
            counts[j], point, radius = m[k], q[0, k], q[1, k]
            allowed = (radius == 0) & ((point == 0) | ((point >= SMALLEST) & (point <= 1)))
            work[X + j] = point if allowed else nan
        for j in range(lanes, BLOCK):
            counts[j], work[X + j] = 0, 0.0
        for j in range(BLOCK):
            point, successes = work[X + j], 1.0 * np.int32(counts[j])
            work[LEFT + j], work[NEXT + j] = n - successes, successes + 1
            work[ODDS + j] = point / (1 - point) if successes < n else 0.0
            work[X + j], work[Y + j], work[MASS + j] = point * (n / successes), (1 - point) * (n / (n - successes)), 1.0
        bit = 1
        while 2 * bit <= n:
            bit *= 2
        while bit:
            for j in range(BLOCK):
                x, y, mass = work[X + j], work[Y + j], work[MASS + j]
                work[MASS + j] = mass * mass * ((x if counts[j] & bit else 1.0) * (y if (n - counts[j]) & bit else 1.0))
            bit //= 2
        tail_ratios(work, cutoff)
        for j in range(lanes):
            k = first + np.uint64(j)
            out[0, k] = work[MASS + j] = work[MASS + j] * peak[k]
            out[1, k] = work[MASS + j] * error + TINY
        for j in range(lanes):
            k, mass, ratio, spread = first + np.uint64(j), work[MASS + j], work[RATIO + j], work[SPREAD + j]
            out[2, k], out[3, k] = mass * ratio, (mass * error + TINY) * (ratio + spread) + 1.02 * mass * spread + TINY
