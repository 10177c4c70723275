"""Proposition 3: the OLC limits do not rise when a failure is added to the sample.

By Proposition 1, U(x, n, β) = u_x rises with β and L(x, n, β) = 1 − u_{n−x} falls. A comparison covers
the slice only if it sets the largest value for n + 1 against the smallest for n.
"""

from collections.abc import Iterator

import numpy as np

from lemmas.arithmetic.interface import formula
from lemmas.arithmetic.scalar import Real
from lemmas.slices import Slices, Step


@formula
def _less(smaller: Real, larger: Real) -> Real:
    return larger - smaller


def upper(slices: Slices, n: int) -> Iterator[Step]:
    """U(x, n+1, s) < U(x, n, r) for x = 0 to n. Taking complements reverses it."""
    r, s = slices.at_r, slices.at_s
    before, after = slices.olc(n), slices.olc(n + 1)
    x = np.arange(n + 1)
    V, W_after = before.U[x, r], after.U[x, s]
    yield Step("upper", x, _less(V, W_after), {"U(x, n+1, s)": W_after, "U(x, n, r)": V})


def lower(slices: Slices, n: int) -> Iterator[Step]:
    """L(x, n+1, r) < L(x, n, s) for x = 1 to n. At x = 0 both are 0, as the proposition allows."""
    r, s = slices.at_r, slices.at_s
    before, after = slices.olc(n), slices.olc(n + 1)
    x = np.arange(1, n + 1)
    L, L_after = before.U[n - x, s], after.U[n + 1 - x, r]
    yield Step("lower", x, _less(L_after, L), values={"L(x, n+1, r)": L_after, "L(x, n, s)": L})


def lower_printed(slices: Slices, n: int) -> Iterator[Step]:
    """L(x, n+1, s) < L(x, n, r) for x = 1 to n, as printed. It does not bound the inside of the slice."""
    r, s = slices.at_r, slices.at_s
    before, after = slices.olc(n), slices.olc(n + 1)
    x = np.arange(1, n + 1)
    L, L_after = before.U[n - x, r], after.U[n + 1 - x, s]
    yield Step("lower-printed", x, _less(L_after, L), values={"L(x, n+1, s)": L_after, "L(x, n, r)": L})
