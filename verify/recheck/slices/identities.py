"""The paper's identities, tried numerically at a few points."""

from collections.abc import Callable, Iterator
from itertools import product

from verify.recheck.binomial import Real, mean_tail, mp
from verify.recheck.slices.limits import mid_p, olc
from verify.recheck.slices.margins import a2, g

Sides = Iterator[tuple[Real, Real]]
STEP = mp.mpf("1e-20")  # a central difference is then good to about 35 digits
ALPHAS = [mp.mpf(alpha) for alpha in ("0.003", "0.05", "0.26")]


def _limits_and_slopes(n: int, alpha: Real) -> tuple[tuple[Real, ...], list[Real]]:
    """u_x and du_x/dβ."""
    above: tuple[Real, ...] = olc(n, alpha - STEP)
    below: tuple[Real, ...] = olc(n, alpha + STEP)
    return olc(n, alpha), [(a - b) / (2 * STEP) for a, b in zip(above, below, strict=True)]


def _a2() -> Sides:
    for n, alpha in product((1, 2, 7), ALPHAS):
        u, slope = _limits_and_slopes(n, alpha)
        yield slope[n - 1], a2(n, u[n - 1])


def _a8() -> Sides:
    for n, alpha in product((2, 7), ALPHAS):
        (u, slope), beta = _limits_and_slopes(n, alpha), 1 - alpha
        for i in range(1, n + 1):
            yield slope[i - 1], (u[i] - u[i - 1] - (g(n, i, u[i]) - beta) * slope[i]) / (beta - g(n, i, u[i - 1]))


def _density_ratio(n: int, x: int, p: Real, y: Real) -> Real:
    """The h(y) of (A.17). g′(x, p) is a constant times p^(x−1) (1 − p)^(n−x)."""
    return ((p + y) / (p - y)) ** (x - 1) * ((1 - p - y) / (1 - p + y)) ** (n - x)


def _a17() -> Sides:
    for (n, x), p, y in product(((2, 1), (9, 4), (20, 17)), (mp.mpf("0.3"), mp.mpf("0.71")), ALPHAS):
        psi = 2 * (p + y) ** (x - 2) * (1 - p - y) ** (n - x - 1) * (p - y) ** -x * (1 - p + y) ** (x - n - 1)
        c1, c2 = p * (1 - p) * (x - 1 - p * (n - 1)), p * (n - 1) - n + x
        slope = (_density_ratio(n, x, p, y + STEP) - _density_ratio(n, x, p, y - STEP)) / (2 * STEP)
        yield slope, psi * (c1 - c2 * y**2)


def _n1() -> Sides:
    """At n = 1, mid-p's mean coverage between its two limits is exactly 1 − α."""
    for alpha in ALPHAS:
        yield mean_tail(1, 1, *mid_p(1, alpha)), alpha


PAPER_SIDES: dict[str, Callable[[], Sides]] = {
    "identity-a2": _a2,
    "identity-a8": _a8,
    "identity-a17": _a17,
    "identity-n1": _n1,
}
