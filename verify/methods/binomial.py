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


def tail_integral(n: int, i: int, p: Value) -> Value:
    """The integral of P(X ≥ i) from 0 to p, by parts."""
    if i > n:
        return ZERO
    if i == 0:
        return p
    share = fmpq(i, n + 1)
    return (p - share) * mass(n, i, n, p) + share * (1 - p) * mass(n, i, i, p)
