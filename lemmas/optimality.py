"""Proposition 2: the OLC limits have the least sum among locally correct limits. Lemmas A7 and A8.

Lemma A4(ii) swaps u*_x into a rival partition without showing that the result stays ordered. The check
`a22-wide` supports an argument that needs no swap; docs/trust.md gives it. The least sum gives
the least length only if no interval is empty, which the check `nonempty` shows.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from lemmas.arithmetic.interface import Indices, Vector, formula
from lemmas.arithmetic.scalar import Real, minimum, provided
from lemmas.levels import UNIT, Level
from lemmas.limits.roots import quantile, zero
from lemmas.limits.tails import miss_integral
from lemmas.slices import Slices, Step


@formula
def _a21(R: Real, F_top: Real, F_bottom: Real) -> Real:
    """(A.21): 2r > g(x, w_x) + g(x, w_{x−1})."""
    return F_top + F_bottom - R - R


def a21(slices: Slices, n: int) -> Iterator[Step]:
    """Lemma A8(a), for x = 1 to n − 1."""
    s, limits, x = slices.at_s, slices.olc(n), np.arange(1, n)
    W, F_top, F_bottom = limits.U[s], limits.F_top[x, s], limits.F_bottom[x - 1, s]
    terms = {"w_x": W[x, :], "w_{x-1}": W[x - 1, :], "g(x, w_x)": F_top, "g(x, w_{x-1})": F_bottom}
    yield Step("a21", x, _a21(slices.R, F_top, F_bottom), terms)


@formula
def _centre(U: Real, U_below: Real) -> Real:
    """1 − p*_x, where p*_x = (u_x + u_{x−1})/2."""
    return (U + U_below) / 2


@formula
def _range_of_a22(
    V_above: Real, W_above: Real, V_centre: Real, W_centre: Real, P_min: Real, P_max: Real
) -> tuple[Real, Real, Real, Real, Real]:
    """ξ^min, ξ^max, one minus the upper and lower limits of integration, and the room above.

    The room is positive when v_{x+1} and w_{x+1} decide neither minimum.
    """
    up_min, down_min = W_centre - V_above, P_max - V_centre
    up_max, down_max = V_centre - W_above, P_min - W_centre
    xi_min, xi_max = minimum(up_min, down_min), minimum(up_max, down_max)
    room = minimum(up_min - down_min, up_max - down_max)
    return xi_min, xi_max, W_centre - xi_max, W_centre + xi_min, room


@formula
def _a22(R: Real, xi_min: Real, xi_max: Real, H_upper: Real, H_lower: Real) -> Real:
    """(A.22): r exceeds the mean of g(x, p) between the limits, which must be in order."""
    width = xi_max + xi_min
    return provided(width, (H_lower - H_upper) / width - R)


def _a22_step(check: str, slices: Slices, n: int, x: Indices, terms: dict[str, Vector]) -> tuple[Step, Vector]:
    V_above, W_above, V_centre, W_centre, P_min, P_max = terms.values()
    xi_min, xi_max, upper, lower, room = _range_of_a22(V_above, W_above, V_centre, W_centre, P_min, P_max)
    margin = _a22(slices.R, xi_min, xi_max, miss_integral(n, x, upper), miss_integral(n, x, lower))
    terms = terms | {"lower limit of the integral": lower, "upper limit of the integral": upper}
    return Step(check, x, margin, terms, {"ξ_min": xi_min, "ξ_max": xi_max}), room


def _rows(terms: Mapping[str, Vector], rows: Indices) -> dict[str, Vector]:
    return {name: term[rows, :] for name, term in terms.items()}


def a22(slices: Slices, n: int) -> Iterator[Step]:
    """Lemma A8(b) for x = 1 to n − 1: as printed, and with 1 in place of v_{x+1} and w_{x+1}."""
    r, s = slices.at_r, slices.at_s
    U, x = slices.olc(n).U, np.arange(1, n)
    V, W, P = U[r], U[s], quantile(n, x - 1, slices.alpha)
    terms = {
        "v_{x+1}": V[x + 1, :],
        "w_{x+1}": W[x + 1, :],
        "(v_x + v_{x-1})/2": _centre(V[x, :], V[x - 1, :]),
        "(w_x + w_{x-1})/2": _centre(W[x, :], W[x - 1, :]),
        "p_min": P[r],
        "p_max": P[s],
    }
    printed, room = _a22_step("a22", slices, n, x, terms)
    yield printed

    # Until the first x with no room, raising v_{x+1} and w_{x+1} changes neither ξ, so the margin is the same.
    raised = dict.fromkeys(("v_{x+1}", "w_{x+1}"), zero(slices.R))
    roomy = np.logical_and.accumulate((room.bounds()[0] > 0).reshape(len(x), -1).all(axis=1))
    if len(rows := np.flatnonzero(roomy)):
        complements, values = _rows(printed.complements, rows) | raised, _rows(printed.values, rows)
        yield Step("a22-wide", x[rows], printed.margin[rows, :], complements, values)
    if len(rows := np.flatnonzero(~roomy)):
        yield _a22_step("a22-wide", slices, n, x[rows], _rows(terms, rows) | raised)[0]


@formula
def _length(V: Real, lower_limit: Real) -> Real:
    return 1 - V - lower_limit


def nonempty(slices: Slices, n: int) -> Iterator[Step]:
    """l_x < u_x for x = 1 to n − 1. By Proposition 1 an interval is shortest at r, and 0 < u_0 and l_n < 1."""
    at_r, x = slices.olc(n).U[slices.at_r], np.arange(1, n)
    V, lower_limit = at_r[x, :], at_r[n - x, :]
    yield Step("nonempty", x, _length(V, lower_limit), {"v_x": V}, {"l_x at r": lower_limit})


def nonempty_up_to(n: int) -> Level:
    """An empty interval needs P(X = x) > 1 − 2α, and that mass is at most 1/2, or 4/9 for n ≥ 3 (docs/trust.md)."""
    return UNIT // 4 if n == 2 else UNIT * 5 // 18
