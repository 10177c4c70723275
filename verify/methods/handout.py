"""The methods of the MIT 18.650 handout (2015), as lower limits unless named otherwise. Its α is 2α here."""

from functools import lru_cache

from flint import ctx, fmpq

from verify.errors import InputError
from verify.methods.quantiles import UNKNOWN, gamma_quantile, z_of
from verify.methods.textbook import clopper_pearson, wilson
from verify.methods.values import HALF, ZERO, Value

# For each α: the last count k_1 with a Poisson limit, and that limit, which the handout sets just below z².
HYBRID_LEVELS = {fmpq(1, 40): (8, fmpq(38413, 10000)), fmpq(1, 200): (14, fmpq(66346, 10000))}
HYBRID_FROM = 20


def one_tailed_below_b0(n: int, x: int, alpha: Value) -> Value:
    """Section 1.4's rule: below b(0), the upper limit for no successes, only one tail can miss, so it takes all 2α."""
    if n == 1:
        return 2 * alpha * x
    raised, b0 = clopper_pearson(n, x, 2 * alpha), 1 - clopper_pearson(n, n, alpha)
    if x == n or raised > b0:
        return clopper_pearson(n, x, alpha)
    return raised if raised <= b0 else UNKNOWN


def adjusted_clopper_pearson(n: int, x: int, alpha: Value) -> Value:
    """That rule as Table 2 applies it: past x = n/2 only if b(0) > 1/2, and with no limit moved up to b(0)."""
    if 2 * x > n and alpha * 2**n >= 1:  # b(0) = 1 − α^(1/n) ≤ 1/2
        return clopper_pearson(n, x, alpha)
    return one_tailed_below_b0(n, x, alpha)


def poisson(n: int, x: int, alpha: Value) -> Value:
    """Section 4: the exact limit for a Poisson mean, divided by n."""
    return gamma_quantile(x, alpha) / n if x else ZERO


def poisson_upper(n: int, x: int, alpha: Value) -> Value:
    return gamma_quantile(x + 1, 1 - alpha) / n


def poisson_quadratic_upper(n: int, x: int, alpha: Value) -> Value:
    """Section 4: the upper root of (λ − x)² = z²λ, divided by n."""
    z = z_of(alpha)
    return (x + HALF * z * z + z * (x + z * z / 4).sqrt()) / n


def poisson_quadratic(n: int, x: int, alpha: Value) -> Value:
    """The lower root: the product of the two is x²."""
    return fmpq(x, n) ** 2 / poisson_quadratic_upper(n, x, alpha)


def _hybrid_level(alpha: Value) -> tuple[int, Value]:
    if alpha not in HYBRID_LEVELS:
        raise InputError("the hybrid methods exist only at two-sided 95% and 99% (one-tail α 0.025 and 0.005); use one")
    return HYBRID_LEVELS[alpha]


@lru_cache(maxsize=64)
def _table_1(x: int, alpha: Value, bits: int) -> Value:
    k_1, last = _hybrid_level(alpha)
    return last if x == k_1 else poisson(1, x, 2 * alpha)


def poisson_hybrid(n: int, x: int, alpha: Value) -> Value:
    """Table 1's limits up to k_1, and the quadratic limit above."""
    return _table_1(x, alpha, ctx.prec) / n if x <= _hybrid_level(alpha)[0] else poisson_quadratic(n, x, alpha)


def hybrid(n: int, x: int, alpha: Value) -> Value:
    """The algorithm of Section 5."""
    k_1, _ = _hybrid_level(alpha)
    if n < HYBRID_FROM:
        return adjusted_clopper_pearson(n, x, alpha)
    if x == n:
        return 1 - poisson_quadratic_upper(n, 0, alpha)
    return poisson_hybrid(n, x, alpha) if x <= k_1 else wilson(n, x, alpha)
