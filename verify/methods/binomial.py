"""Binomial probabilities as polynomials in p, in Arb or exactly."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from verify.methods.values import ONE, ZERO, Value, is_rational


@lru_cache(maxsize=8)
def choices(n: int, bits: int | None) -> list[Value]:
    """C(n, k) for every k, exactly if `bits` is None."""
    return list(accumulate(range(n), lambda c, k: c * (n - k) / (k + 1), initial=ONE if bits is None else arb(1)))


def weighted(n: int, first: int, terms: Sequence[Value], p: Value) -> Value:
    """The sum of terms[k − first]·p^k·(1 − p)^(n−k), as a polynomial in the smaller of the odds."""
    q, last = 1 - p, first + len(terms) - 1
    polynomial = fmpq_poly if is_rational(p) else arb_poly
    if 2 * p < 1:
        return polynomial(terms)(p / q) * p**first * q ** (n - first)
    return polynomial(terms[::-1])(q / p) * p**last * q ** (n - last)


def mass(n: int, first: int, last: int, p: Value) -> Value:
    """P(first ≤ X ≤ last). It is exact if p is a rational, which is slow for large n."""
    if first > last:
        return ZERO
    row = choices(n, None if is_rational(p) else ctx.prec)
    if first == last:
        return row[first] * p**first * (1 - p) ** (n - first)
    return weighted(n, first, row[first : last + 1], p)


class Tails:
    """The upper tails at one p. Neighbouring gaps meet at a limit, and their tails there differ by a single term."""

    def __init__(self, n: int, p: Value) -> None:
        self.n, self.p = n, p
        self._known: dict[int, tuple[Value, Value]] = {}

    def _at_least(self, i: int) -> Value:
        n, p = self.n, self.p
        if i - 1 in self._known:
            tail, term = self._known[i - 1]
            return tail - term
        if 2 * i <= n and n * p >= i:  # the other sum is shorter, and too small to cancel against 1
            return 1 - mass(n, 0, i - 1, p)
        return mass(n, i, n, p)

    def integral(self, i: int) -> Value:
        """Of P(X ≥ i) from 0 to p, by parts."""
        n, p = self.n, self.p
        if i > n:
            return ZERO
        if i == 0:
            return p
        tail, term = self._known[i] = self._at_least(i), mass(n, i, i, p)
        share = fmpq(i, n + 1)
        return (p - share) * tail + share * (1 - p) * term
