"""A count W that is binomial(n, z/n), or Poisson(z) at ε = 1/n = 0.

At whole parameters the incomplete beta and gamma functions are these finite sums.
"""

from verify.recheck.binomial import Real, mp


def below_and_mass(epsilon: Real, j: int, z: Real) -> tuple[Real, Real]:
    """P(W < j) and P(W = j)."""
    term = mp.exp(mp.log1p(-epsilon * z) / epsilon if epsilon else -z)
    odds, total = z / (1 - epsilon * z), mp.zero
    for i in range(j):
        total += term
        term *= odds * (1 - i * epsilon) / (i + 1)
    return total, term


def area_and_below(epsilon: Real, j: int, z: Real) -> tuple[Real, Real]:
    """The integral of P(W < j) from z to n, by parts, and P(W < j)."""
    below, mass = below_and_mass(epsilon, j, z)
    return j * (below + (1 - epsilon * z) * mass) / (1 + epsilon) - z * below, below
