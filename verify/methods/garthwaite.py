"""The methods of Garthwaite, Moustafa and Elfadaly, Sections 3 and 4.

Each function gives the lower limit for x successes in n trials at the one-tail level α.
"""

from functools import lru_cache

from flint import arb, ctx, fmpq

from verify import progress
from verify.errors import InputError
from verify.methods.quantiles import beta_quantile, beta_tail, normal_quantile, tail_root
from verify.methods.values import ZERO, UncertainError, Value

HALF = fmpq(1, 2)
OLC_WHOLE_CHAIN_UP_TO = 20_000  # n; beyond it there is only `olc_windows`
OLC_IN_DOUBLES_FROM = 2000  # the n from which the first try is in certified doubles, as Arb's sums grow slow


@lru_cache(maxsize=8)
def _z(numerator: int, denominator: int, bits: int) -> Value:
    return normal_quantile(fmpq(numerator, denominator))


def z_of(alpha: Value) -> Value:
    return _z(int(alpha.p), int(alpha.q), ctx.prec)  # a rational is slow to hash


@lru_cache(maxsize=4)
def _olc_chain(n: int, numerator: int, denominator: int, bits: int) -> list[Value]:
    """The lower limits, or None from the first that does not exist. l_x is 1 − u_{n−x}, which `lemmas` carries."""
    from lemmas.arithmetic.balls import Balls
    from lemmas.arithmetic.doubles import doubles
    from lemmas.limits.roots import olc_limits

    def balls(vector: Value) -> list[Value]:
        return list(map(arb, *vector.data.reshape(-1, n + 1)[:, ::-1].tolist()))

    progress.note("OLC limits")
    arithmetic = doubles() if n >= OLC_IN_DOUBLES_FROM and bits <= 128 else Balls(bits)
    limits = olc_limits(n, arithmetic.fractions([numerator], denominator))
    alpha = fmpq(numerator, denominator)
    last = next((m for m, miss in enumerate(balls(limits.F_top)) if miss > alpha), n)
    return balls(limits.U)[: last + 1] + [None] * (n - last)


def olc(n: int, x: int, alpha: Value) -> Value:
    """Equation (7): each gap's mean coverage is exactly 1 − α."""
    if x == 0 or n == 1:
        return 2 * alpha * x
    if n > OLC_WHOLE_CHAIN_UP_TO:
        beyond = f"beyond n = {OLC_WHOLE_CHAIN_UP_TO:,}"
        if 100 * alpha > 27:
            raise InputError(f"{beyond}, OLC is certified only for a one-tail α up to 0.27; use a smaller α, or mid-p")
        raise UncertainError(f"{beyond}, this OLC limit could not be certified; ask for other digits, or use mid-p")
    if (found := _olc_chain(n, int(alpha.p), int(alpha.q), ctx.prec)[x]) is None:
        raise InputError(
            f"the OLC limits do not exist for n = {n} at a one-tail α of {float(alpha):g}; use a smaller α"
        )
    return found


def clopper_pearson(n: int, x: int, alpha: Value) -> Value:
    """P(X ≥ x) = α."""
    return beta_quantile(x, n - x + 1, alpha) if x else ZERO


def mid_p(n: int, x: int, alpha: Value) -> Value:
    """Equation (10): P(X > x) + P(X = x)/2 = α."""
    if x in (0, n):
        return clopper_pearson(n, x, 2 * alpha)

    def tail(p: Value) -> tuple[Value, Value]:
        at_least, density = beta_tail(x, n - x + 1, p)
        mass = density * p / x
        return at_least - mass / 2, (density + mass * (n - x) / (1 - p)) / 2

    return tail_root(tail, alpha, fmpq(x, n), 1)


def wald_form(successes: Value, trials: Value, z: Value) -> Value:
    p = successes / trials
    return p - z * arb(p * (1 - p) / trials).sqrt()


def wald(n: int, x: int, alpha: Value) -> Value:
    """Equation (12)."""
    return wald_form(fmpq(x), n, z_of(alpha))


def plus_four(n: int, x: int, alpha: Value) -> Value:
    """Wald's interval after adding two successes and two failures."""
    return wald(n + 4, x + 2, alpha)


def wilson(n: int, x: Value, alpha: Value) -> Value:
    """The lower root of (x/n − p)² = z²p(1 − p)/n."""
    z = z_of(alpha)
    square = z * z
    return (x + square / 2 - z * (fmpq(x * (n - x)) / n + square / 4).sqrt()) / (n + square) if x else ZERO


def jeffreys(n: int, x: int, alpha: Value) -> Value:
    """The α quantile of Beta(x + 1/2, n − x + 1/2), and 0 for x = 0."""
    return beta_quantile(x + HALF, n - x + HALF, alpha) if x else ZERO
