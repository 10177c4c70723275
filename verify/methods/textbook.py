"""The methods of textbooks and packages, as lower limits. Equation numbers are Garthwaite, Moustafa and Elfadaly's."""

from flint import arb, fmpq

from verify.methods.quantiles import beta_quantile, beta_tail, tail_root, z_of
from verify.methods.values import HALF, ZERO, Value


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


def wilson_cc(n: int, x: int, alpha: Value) -> Value:
    """Wilson's limit with a continuity correction: half a success fewer."""
    return wilson(n, x - HALF, alpha) if x else ZERO


def wald_cc(n: int, x: int, alpha: Value) -> Value:
    """Wald's limit, moved out by 1/(2n)."""
    return wald(n, x, alpha) - fmpq(1, 2 * n)


def logit(n: int, x: int, alpha: Value) -> Value:
    """Wald's interval for the log of the odds. At x = 0 and n it is undefined: use Clopper and Pearson's."""
    if x in (0, n):
        return clopper_pearson(n, x, alpha)
    return x / (x + (n - x) * (z_of(alpha) * arb(fmpq(n, x * (n - x))).sqrt()).exp())
