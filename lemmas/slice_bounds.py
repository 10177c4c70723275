"""Proposition 1: the OLC limits exist, are unique and rise with β. Lemmas A1 to A3."""

from collections.abc import Iterator

from lemmas.arithmetic.interface import formula
from lemmas.arithmetic.scalar import Real, minimum, provided
from lemmas.slices import Slices, Step


@formula
def _a1(S: Real, F_v: Real) -> Real:
    """(A.1): P(X ≥ i | v_i) ≥ s."""
    return S - F_v


def lemma_a1(slices: Slices, n: int) -> Iterator[Step]:
    """Lemma A1, for i = n − 1 down to 0."""
    r = slices.at_r
    for limit in slices.olc(n)[n - 1 :: -1]:
        F_v = limit.F_top[r]
        terms = {"v_x": limit.U[r], "g(x, v_x)": F_v}
        yield Step("lemma-a1", limit.i, _a1(slices.S, F_v), terms)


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
    first = limits[n - 1]
    slope = _a2(slices.alpha, first.U, first.F_bottom)
    least, most = slope[s], slope[r]
    terms = {"v_x": first.U[r], "w_x": first.U[s]}
    yield Step("lemma-a3", n - 1, least, terms, {"(A.2) at w_x": least, "(A.2) at v_x": most})

    for i in range(n - 1, 0, -1):
        this, below = limits[i], limits[i - 1]
        terms = {
            "v_{x+1}": this.U[r],
            "w_{x+1}": this.U[s],
            "g(x+1, v_{x+1})": this.F_top[r],
            "g(x+1, w_{x+1})": this.F_top[s],
            "v_x": below.U[r],
            "w_x": below.U[s],
            "g(x+1, v_x)": below.F_bottom[r],
            "g(x+1, w_x)": below.F_bottom[s],
        }
        values = {"(du_{x+1}/dβ)_min": least, "(du_{x+1}/dβ)_max": most}
        V, W, F_v, F_w, V_below, W_below, F_v_below, F_w_below = terms.values()
        least, most = _a5_a6(R, S, V, W, F_v, F_w, V_below, W_below, F_v_below, F_w_below, least, most)
        yield Step("lemma-a3", i - 1, least, terms, values)
