"""Other methods that statistical packages offer, as lower limits."""

from flint import arb, fmpq

from verify.methods.garthwaite import HALF, clopper_pearson, wald, wilson, z_of
from verify.methods.values import ZERO, Value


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
