"""The methods of Brown, Cai and DasGupta (1999), Section 3, as lower limits.

Their α is the total of both tails, so 2α here, and their κ is z.
"""

from functools import lru_cache

from flint import arb, ctx, fmpq

from verify.methods.quantiles import UNKNOWN, beta_quantile, beta_tail, gamma_quantile, solve, z_of
from verify.methods.textbook import clopper_pearson, jeffreys, wald, wald_form, wilson
from verify.methods.values import HALF, ZERO, Value


def agresti_coull(n: int, x: int, alpha: Value) -> Value:
    """Equation (6): Wald's interval after adding z²/2 successes and as many failures."""
    z = z_of(alpha)
    return wald_form(x + z * z / 2, n + z * z, z)


def recentred(n: int, x: int, alpha: Value) -> Value:
    """Section 3.1: Wald's width about Wilson's centre."""
    z = z_of(alpha)
    return wald(n, x, alpha) - fmpq(x, n) + (x + z * z / 2) / (n + z * z)


def arcsine(n: int, x: int, alpha: Value) -> Value:
    """Equation (7). An angle below zero counts as zero: sin² would turn it back into a positive limit."""
    angle = arb(fmpq(8 * x + 3, 8 * n + 6)).sqrt().asin() - z_of(alpha) / (2 * arb(n).sqrt())
    return angle.max(0).sin() ** 2


def modified_wilson(n: int, x: int, alpha: Value) -> Value:
    """Equation (5) for x up to 2, or up to 3 past n = 50, and Wilson's limit elsewhere."""
    return gamma_quantile(x, 2 * alpha) / n if 1 <= x <= (2 if n <= 50 else 3) else wilson(n, x, alpha)


def modified_jeffreys(n: int, x: int, alpha: Value) -> Value:
    """Section 3.8: Clopper and Pearson's limit for x = n, and otherwise 0 for x = 1."""
    if x == n:
        return clopper_pearson(n, x, alpha)
    return ZERO if x == 1 else jeffreys(n, x, alpha)


def jeffreys_approximate(n: int, x: int, alpha: Value) -> Value:
    """Equation (11), from Abramowitz and Stegun's 26.5.22. At x = 0 and n it is undefined: use the exact limit."""
    if x in (0, n):
        return jeffreys(n, x, alpha)
    z, p = z_of(alpha), fmpq(x, n)
    pq = p * (1 - p)
    omega = z * (4 * pq / n + (z * z - 3) / (6 * n * n)).sqrt() / (4 * pq)
    omega += (HALF - p) * (pq * (z * z + 2) - fmpq(1, n)) / (6 * n * pq * pq)
    return (x + HALF) / (n + 1 + (n - x + HALF) * (2 * omega).expm1())


@lru_cache(maxsize=4096)
def _highest_density(n: int, x: int, alpha: Value, bits: int) -> tuple[Value, Value]:
    """The lower limit and one minus the upper, for 0 < x ≤ n/2: the split of 2α that equates the densities."""
    a, b = x + HALF, n - x + HALF

    def limits(below: Value) -> tuple[Value, Value]:
        return beta_quantile(a, b, below), beta_quantile(b, a, 2 * alpha - below)

    def log_density(a: Value, b: Value, p: Value) -> tuple[Value, Value]:
        """Up to a constant, and its derivative in the mass below p."""
        slope = ((a - 1) / p - (b - 1) / (1 - p)) / beta_tail(a, b, p)[1]
        return (a - 1) * p.log() + (b - 1) * (1 - p).log(), slope

    def imbalance(below: Value) -> tuple[Value, Value]:
        lower, complement = limits(below)
        left, right = log_density(a, b, lower), log_density(b, a, complement)
        return left[0] - right[0], left[1] + right[1]

    below = solve(imbalance, alpha, 0, 2 * alpha)
    return limits(below) if below.is_finite() else (UNKNOWN, UNKNOWN)


def jeffreys_hpd(n: int, x: int, alpha: Value) -> Value:
    """Section 3.7: the shortest interval with posterior mass 1 − 2α. For x = 0 or n it reaches the boundary."""
    if x in (0, n):
        return jeffreys(n, x, 2 * alpha)
    return _highest_density(n, min(x, n - x), alpha, ctx.prec)[2 * x > n]
