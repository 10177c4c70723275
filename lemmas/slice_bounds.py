"""Proposition 1: the OLC limits exist, are unique and rise with β. Lemmas A1 to A3."""

from collections.abc import Iterator

import numpy as np

from lemmas.arithmetic.interface import chain, formula
from lemmas.arithmetic.scalar import Real, minimum, provided
from lemmas.slices import Slices, Step


@formula
def _a1(S: Real, F_v: Real) -> Real:
    """(A.1): P(X ≥ i | v_i) ≥ s."""
    return S - F_v


def lemma_a1(slices: Slices, n: int) -> Iterator[Step]:
    """Lemma A1, for i = n − 1 down to 0."""
    r, limits, i = slices.at_r, slices.olc(n), np.arange(n - 1, -1, -1)
    F_v = limits.F_top[i, r]
    yield Step("lemma-a1", i, _a1(slices.S, F_v), {"v_x": limits.U[i, r], "g(x, v_x)": F_v})


@formula
def _a2(alpha: Real, U: Real, F: Real) -> Real:
    """(A.2): du_{n−1}/dβ, in its form (A.4), (1 − u)/(β − u^n), which does not cancel near u = 1."""
    return U / (F - alpha)


@formula
def _a5_a6(
    R: Real, S: Real, V: Real, W: Real, F_v: Real, F_w: Real,
    V_below: Real, W_below: Real, F_v_below: Real, F_w_below: Real,
    least: Real, most: Real,
) -> tuple[Real, Real]:  # fmt: skip
    """Bounds on du_{i−1}/dβ from bounds `least` and `most` on du_i/dβ. "Below" is index i − 1.

    The proof takes P(X ≥ i | v_i) − s and both denominators to be positive. That is checked here.
    """
    a5 = (W_below - V - (R - F_w) * most) / (F_v_below - S)
    a6 = (V_below - W - (S - F_v) * least) / (F_w_below - R)
    denominators = minimum(F_w_below - R, F_v_below - S)
    return provided(S - F_v, provided(denominators, a5)), a6


def lemma_a3(slices: Slices, n: int) -> Iterator[Step]:
    """Lemmas A2 and A3: a positive lower bound on du_x/dβ over the slice, for x = n − 1 down to 0."""
    r, s = slices.at_r, slices.at_s
    R, S, limits = slices.R, slices.S, slices.olc(n)

    # du_{n−1}/dβ does not rise with β (Lemma A2), so it is least at s and most at r.
    x = np.array([n - 1])
    slope = _a2(slices.alpha, limits.U[x, :], limits.F_bottom[x, :])
    terms = {"v_x": limits.U[x, r], "w_x": limits.U[x, s]}
    yield Step("lemma-a3", x, slope[s], terms, {"(A.2) at w_x": slope[s], "(A.2) at v_x": slope[r]})
    if n == 1:
        return

    i = np.arange(n - 1, 0, -1)
    terms = {
        "v_{x+1}": limits.U[i, r],
        "w_{x+1}": limits.U[i, s],
        "g(x+1, v_{x+1})": limits.F_top[i, r],
        "g(x+1, w_{x+1})": limits.F_top[i, s],
        "v_x": limits.U[i - 1, r],
        "w_x": limits.U[i - 1, s],
        "g(x+1, v_x)": limits.F_bottom[i - 1, r],
        "g(x+1, w_x)": limits.F_bottom[i - 1, s],
    }
    least, most = chain(_a5_a6, (R, S, *terms.values()), (slope[s], slope[r]))  # row j is for i = n − 1 − j
    values = {"(du_{x+1}/dβ)_min": least[n - 1 - i, :], "(du_{x+1}/dβ)_max": most[n - 1 - i, :]}
    yield Step("lemma-a3", i - 1, least[n - i, :], terms, values)
