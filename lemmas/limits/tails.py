"""The miss probability F_i, its derivative and its integral H_i, from P(Y = m) and P(Y > m).

The enclosures are narrow for q up to a few standard deviations above m/n, which is all that the checks
use. Far above it they stay valid but may be wide or unknown.
"""

from lemmas.arithmetic.interface import Indices, Vector, formula
from lemmas.arithmetic.scalar import Real, clamped, plus_minus


def integral_at(n: int, m: int, q: Real, mass: Real, beyond: Real) -> Real:
    """∫_0^q P(Y ≥ m) dt. Both sides vanish at q = 0 and have the same derivative."""
    return (((n + 1) * q - m) * beyond + (n + 1 - m) * q * mass) / (n + 1)


def densities_at(n: int, m: int, q: Real, p: Real, mass: Real) -> tuple[Real, Real]:
    """The derivatives in q of P(Y ≥ m) and of P(Y > m). Each is a constant times q^j·p^(n−1−j)."""
    return m * mass / q, (n - m) * mass / p


@formula
def _integral(n: int, m: int, q: Real, centre: Real, mass: Real, beyond: Real) -> Real:
    """Taylor's theorem about `centre`, at q clamped to [0, 1]. The second derivative is a density, at most n."""
    step = clamped(q) - centre
    return integral_at(n, m, centre, mass, beyond) + (mass + beyond + plus_minus(n * step)) * step


@formula
def _total(mass: Real, beyond: Real) -> Real:
    return mass + beyond


def miss(n: int, i: Indices, q: Vector) -> Vector:
    """F_i = P(X < i) at p = 1 − q, with an i from 1 to n for each row."""
    return q.arithmetic.increasing(lambda t: _total(*t.arithmetic.binomial(n, n - i + 1, t)), q)


def miss_integral(n: int, i: Indices, q: Vector) -> Vector:
    """H_i at p = 1 − q, for 1 ≤ i ≤ n. Outside [0, 1] the integrand is 0: the paper's g is taken as 1."""
    m, centre = n - i + 1, q.arithmetic.near(q)
    return _integral(n, m, q, centre, *q.arithmetic.binomial(n, m, centre))


@formula
def _slope(H_start: Real, H_end: Real, start: Real, end: Real) -> Real:
    return (H_end - H_start) / (end - start)


def mean_miss(n: int, i: Indices, start: Vector, end: Vector) -> Vector:
    """The mean of F_i over q from `start` to `end`."""
    return _slope(miss_integral(n, i, start), miss_integral(n, i, end), start, end)
