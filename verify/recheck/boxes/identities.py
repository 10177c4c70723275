"""The algebra of docs/every-n.md and docs/extension.md, tried numerically on real binomial gaps."""

from collections.abc import Callable
from itertools import product

from verify.recheck.binomial import Real, mass, mean_tail, mp, tail
from verify.recheck.boxes.domains import SCOPES, SETTLED_C
from verify.recheck.boxes.gap import Gap
from verify.recheck.slices.identities import STEP, Sides
from verify.recheck.slices.limits import olc


def _true(statement: bool) -> tuple[Real, Real]:
    return mp.mpf(int(statement)), mp.one


def _reduced(n: int, m: int, a: Real, b: Real) -> Gap:
    x, y = (b - a) / b, (b - a) / (1 - b)
    return Gap(x, y, (n - m) * y, (m - 1) * x - (n - m) * y)


def _theta_and_lambda(n: int, m: int, a: Real, b: Real) -> tuple[Real, Real]:
    """From (2.1), with F_m = 1 − tail."""
    mean = mean_tail(n, m, a, b)
    at_a = tail(n, m, a) if a else mp.one
    return (mean - tail(n, m, b)) / mass(n, m, b), (at_a - mean) / mass(n, m - 1, a)


def _one_gap(n: int, m: int, a: Real, b: Real) -> Sides:
    gap, (theta, lam) = _reduced(n, m, a, b), _theta_and_lambda(n, m, a, b)
    x, y, K, h, end = gap.x, gap.y, gap.K, gap.h, gap.phi(mp.one)
    yield gap.phi(mp.one / 3), mass(n - 1, m - 1, b - (b - a) / 3) / mass(n - 1, m - 1, b)
    yield gap.c - 1.5 * y, (m - 1 - (n + 0.5) * b) * x / (1 - b)  # H(1.5)
    yield gap.theta, theta  # (2.2)
    yield gap.lambda_past(mp.zero), lam * (1 + y) * end
    yield gap.integral(lambda s: (1 - s * x) * (1 - K * (1 - s) / (1 + s * y))), 1 - theta  # (2.3)
    A, B = (0.5 - gap.integral(lambda s: 1 - s)) / h, (0.5 - gap.integral(lambda s: s)) / h
    for value in theta, mp.one, mp.one / 2:  # (2.4)
        printed = (K + h) * A - (K + y) * B + value * (1 + y) * (1 - end) / h + (0.5 - value) * y / h - 0.5
        yield printed, (lam - theta) * (1 + y) * end / h if value is theta else gap.side_4(value)
    yield 1 - 2 * (K + h) * A - 2 * (1 - theta) * (1 + y / h) / 3, gap.margin_n() / h  # (2.5)


def inner_gaps() -> Sides:
    for n, m, a, b in (5, 2, "0.05", "0.17"), (30, 11, "0.24", "0.27"), (9, 9, "0.6", "0.83"):
        yield from _one_gap(n, m, mp.mpf(a), mp.mpf(b))


def _first_gap(n: int, b: Real) -> Sides:
    gap, (theta, _) = _reduced(n, 1, mp.zero, b), _theta_and_lambda(n, 1, mp.zero, b)
    K, y = gap.K, gap.y
    yield K + gap.h, mp.one
    yield 2 - 2 * K - y, 2 * (1 - (n + 0.5) * b) / (1 - b)
    yield 2 * theta - K - 2 * (1 - theta) * (gap.h + y) / 3, (2 - 2 * K - y + (2 * theta - 1) * (4 - K + y)) / 3


def _last_gap(n: int, a: Real) -> Sides:
    mean, p = 1 - mean_tail(n, n, a, mp.one), 1 - a
    expected = (n + 1) * p
    yield mean, (1 - mass(n + 1, 0, p)) / expected
    yield mean - (1 - tail(n, n - 1, a)), (1 - tail(n + 1, 3, p) - mass(n + 1, 2, p)) / expected
    yield mass(n + 1, 3, mp.mpf(3) / (n + 2)), mass(n + 1, 2, mp.mpf(3) / (n + 2))


def _slopes(n: int, alpha: Real) -> Sides:
    """(4.1), and λ_{m+1} = 1 − θ_m, along the OLC chain."""
    chains: list[tuple[Real, ...]] = [olc(n, alpha + step) for step in (0, STEP, -STEP)]
    U, above, below = ([1 - u for u in reversed(chain)] for chain in chains)
    e = [mass(n, m, U[m]) * (above[m] - below[m]) / (2 * STEP) for m in range(n + 1)]
    before = 1 - alpha
    for m in range(1, n + 1):
        theta, lam = _theta_and_lambda(n, m, U[m - 1], U[m])
        yield theta * e[m] + lam * e[m - 1], U[m] - U[m - 1]
        yield lam, 1 - before
        before = theta


def end_gaps() -> Sides:
    for n, t in product((2, 7), (mp.mpf("0.11"), mp.mpf("0.26"))):
        yield from _first_gap(n, t)
        yield from _last_gap(n, 1 - t)
        yield from _slopes(n, t)
        yield olc(1, t)[0], 1 - 2 * t
    yield _true(min((1 - mp.exp(-1)) / 2, (1 - mp.exp(-3)) / 3) > 0.316)
    for z in map(mp.mpf, ("0.01", "1", "2.9")):
        yield _true((2 - 2 * z / 3) * (mp.exp(z) - 1 - z) / z**2 <= 1)


def cut_offs() -> Sides:
    """The far regions of Lemmas 1 and 2 begin within the domains of the boxes."""
    h, K = (mp.mpf(float(SCOPES["gap-e"].axes[name][1])) for name in "hK")
    c, y = mp.mpf(SETTLED_C), h / (h - 2)
    yield 0.5 + c / 6 + c**2 / 24, mp.one  # (E) is settled from this c
    yield _true(h >= c + 1)  # which reaches (P)'s h = 2 as well
    yield y, (h + y) / (h - 1)  # (N): the greatest y with y ≤ 1/σ*
    yield _true((h - 1) / (h + y) >= 0.5 and 2 / h + 2 * (1 + y / h) / 3 < 2)
    yield _true(2 + h / 1.5 < K)
    yield _true(0.5 - 3.5 * mp.sqrt((mp.one / 50 + mp.one / 150) / (2 * mp.pi)) > 0.27)


EVERY_N_SIDES: dict[str, Callable[[], Sides]] = {
    "identity-gap": inner_gaps,
    "identity-ends": end_gaps,
    "identity-cut-offs": cut_offs,
}
