"""The local step of the OLC chain: equation (2.2) of docs/every-n.md, which needs no tail sum.

A step goes from a point a near U_j to a point b near U_{j+1}. Its vectors have a row for each step and a column for
each chain. Points are exact offsets from their column's `base`, so that they keep their digits at any n.
"""

from itertools import count

import numpy as np
from flint import arb

from lemmas.arithmetic.interface import Vector, chain, formula
from lemmas.arithmetic.scalar import Real, given, plus_minus
from lemmas.limits.roots import one, zero
from verify.methods.values import Value

# The series are summed for so many gaps at a time, as those at the ends of a chain need far more terms than the rest.
PIECE_IN_DOUBLES, PIECE_IN_ARB = 8192, 32


@formula
def _shape(n: Real, j: Real, base: Real, start: Real, end: Real) -> tuple[Real, Real, Real, Real, Real]:
    """Across the gap, f_{j+1} is proportional to ψ(s) = (1 + sx)^j·(1 − sy)^(n−j−1), for s from −1 to 1.

    Returns c, x − y and xy, which `_two_terms` needs, and two sizes that `_terms_needed` needs too.
    """
    half = (end - start) / 2
    x, y = half / (base + start + half), half / (1 - base - start - half)
    up, down = j * x, (n - j - 1) * y
    return up - down, x - y, x * y, n * x * y, abs(up) + abs(down)


def _largest(vector: Vector) -> Value:
    low, high = vector.bounds()
    size = np.maximum(-low, high)
    size[size == np.inf] = 0
    return arb(size.max())


def _terms_needed(bits: int, *sizes: Vector) -> int:
    """An even T such that the coefficients of ψ after t_T sum to less than 2^−bits in size, wherever `sizes` are known.

    They are at most those of exp(Ss), and at most what their recurrence gives on sizes: `plain` and `term`.
    From T on, the first falls by a fixed ratio at each step, and the second at every two, so the rest is geometric.
    Up to t_n, |n − i| ≤ n, so n·xy bounds the recurrence's second factor. An unknown size makes its sums unknown.
    """
    c, skew, bend, S = map(_largest, sizes)
    before, term, plain = arb(0), arb(1), arb(1)
    for i in count(1):
        plain = plain * S / i
        before, term = term, (((c + (i - 1) * skew) * term + bend * before) / i).min(plain)
        rests = [(2 * term.max(before), (c + bend) / (i + 1) + skew), (plain, S / (i + 1))]
        if i % 2 == 0 and any(ratio < 1 and size * ratio / (1 - ratio) < arb(2) ** -bits for size, ratio in rests):
            break
    return i


@formula
def _two_terms(
    i: int, n: Real, c: Real, skew: Real, xy: Real,
    before: Real, term: Real, at_start: Real, at_end: Real, mean: Real, moment: Real,
) -> tuple[Real, Real, Real, Real, Real, Real]:  # fmt: skip
    """Add t_{i+1} and t_{i+2}, for even i, to ψ(−1), ψ(1), and the means of ψ and sψ, by the recurrence of ψ'/ψ."""
    odd = ((c - i * skew) * term - (n - i) * xy * before) / (i + 1)
    even = ((c - (i + 1) * skew) * odd - (n - i - 1) * xy * term) / (i + 2)
    return odd, even, at_start - odd + even, at_end + odd + even, mean + even / (i + 3), moment + odd / (i + 3)


@formula
def _step(
    n: Real, j: Real, base: Real, start: Real, end: Real,
    at_start: Real, at_end: Real, mean: Real, moment: Real, rest: Real, lam: Real,
) -> tuple[Real, Real, Real, Real, Real]:  # fmt: skip
    """The excess of the mean of F_{j+1} on [a, b] over α, its slopes in a and in b, and the drop P_{j+1}(b), all over
    P_j(a); and the next λ.

    Here λ = (α − F_{j+1}(a))/P_j(a). That holds for any a, so no error in the points is passed down.
    """
    rest, b = plus_minus(rest), base + end
    density = (n - j) / ((1 - base - start) * (at_start + rest))  # at the centre, over P_j(a)
    by_a, by_b = density * (mean - moment + rest) / 2, density * (mean + moment + rest) / 2
    excess, drop = (end - start) * by_a - lam, b * density * (at_end + rest) / (j + 1)
    return given(b, given(1 - base - end, excess)), by_a, by_b, drop, 1 - (excess + (end - start) * by_b) / drop


def _reshaped(vector: Vector, shape: tuple[int, ...]) -> Vector:
    return type(vector)(vector.arithmetic, vector.data.reshape(*vector.data.shape[:-2], *shape))


def _sums(n: Vector, *gap: Vector) -> list[Vector]:
    """ψ(−1), ψ(1), and the means of ψ and sψ, for one row of gaps."""
    c, skew, xy, bend, S = _shape(n, *gap)
    nothing, unit = zero(c), one(c)
    sums = [nothing, unit, unit, unit, unit, nothing]
    for i in range(0, _terms_needed(n.arithmetic.bits, c, skew, bend, S), 2):
        sums = _two_terms(i, n, c, skew, xy, *sums)
    return sums[2:]


def excesses(n: Vector, j: Vector, base: Vector, points: Vector, lam: Vector) -> list[Vector]:
    """The excess, its two slopes and the drop for each step along `points`, given λ at the first."""
    rows, arithmetic = np.arange(j.shape[0]), points.arithmetic
    gap = n, j, base, points[rows, :], points[rows + 1, :]
    flat = [_reshaped(part, (1, -1)) for part in gap]  # as one long row, the series run several times as fast
    sums = [arithmetic.empty(flat[0].shape) for _ in range(4)]
    size = PIECE_IN_DOUBLES if arithmetic.bits == 53 else PIECE_IN_ARB
    for start in range(0, len(flat[0]), size):
        piece = slice(start, start + size)
        for whole, part in zip(sums, _sums(*(each[piece] for each in flat)), strict=True):
            whole.data[..., piece] = part.data
    rest = arithmetic.fractions([1] * len(n), 2**arithmetic.bits)
    found = chain(_step, (*gap, *(_reshaped(each, j.shape) for each in sums), rest), [lam] * 5, carried=1)
    return [table[rows + 1, :] for table in found[:4]]
