"""The binomial tails of section 3, and mid-p's loop of section 6."""

from functools import partial

import mpmath as mp
import pytest
from flint import arb, fmpq

from tests.verify.second_proof.oracles import cdf, holds, near, passes, real, solve, spy, undecided
from verify import second_proof as sp
from verify.second_proof import HALF, exact, span


@pytest.mark.parametrize(("i", "shift", "share"), [(0, -1, 0), (1, 0.5, 0), (2, 0.5, 0.5), (3, 1.5, 0.5)])
@pytest.mark.parametrize("j", [2, 49])
def test_the_tails_are_found_to_nine_places(i, shift, share, j):
    n = 201
    point = ((fmpq(1, n), fmpq(1, n)),)
    for m, place in ((j, sp.place_first), (n + 1 - j, sp.place_last)):
        below = fmpq(int(10**9 * (1 - cdf(n, m, mp.mpf(m - 1) / (n + shift), 1 - share))), 10**9)
        for check in (partial(place, j, i), partial(sp.located, n, m, i)):
            assert check(below, point) and not check(below + fmpq(1, 10**9), point)


@pytest.mark.parametrize("place", [sp.place_first, sp.place_last])
def test_a_tail_must_clear_its_floor_throughout_the_box(monkeypatch, place):
    monkeypatch.setattr(sp, "lower_tail", lambda *_: sp.Form(arb(HALF), sp.UNITS[0] * HALF**2))
    assert place(2, 1, exact("0.2499"), (sp.EPS,))
    assert not place(2, 1, exact("0.25"), (sp.EPS,))


def test_a_located_tail_must_certainly_clear_alpha(monkeypatch):
    monkeypatch.setattr(sp, "upper_tail", lambda *_: arb(0.5, 0.25))
    assert sp.located(3, 2, 1, exact("0.2499"), ())
    assert not sp.located(3, 2, 1, exact("0.25"), ())


# Mid-p ----------------------------------------------------------------------------------------------------------------

uncached_limit = sp.midp_limit.__wrapped__


@pytest.mark.parametrize(("n", "m"), [(2, 2), (30, 7), (200, 1), (200, 200)])
def test_midp_limits_and_their_drift_are_enclosed(n, m):
    def tail(t):
        return 1 - cdf(n, m, t, 0.5)

    limit = solve(lambda t: tail(t) - mp.mpf("0.132"), mp.mpf(0), mp.mpf(1))
    ball = sp.midp_limit(n, m, exact("0.132"))
    assert holds(ball, limit)
    assert holds(sp.drift(n, m, ball), (cdf(n, m, limit, 0.5) - cdf(n, m, limit)) / mp.diff(tail, limit))


@pytest.mark.parametrize("side", [-1, 1])
def test_a_midp_limit_needs_a_certain_sign_on_each_side(monkeypatch, side):
    """At n = m = 1 the tail is t/2, so the limit is 2α."""
    assert uncached_limit(1, 1, fmpq(1, 4)).contains(HALF)
    monkeypatch.setattr(sp, "upper_tail", lambda n, m, share, t: t / 2 + arb(0, int(side * (t - HALF) > 0)))
    assert undecided(uncached_limit, 1, 1, fmpq(1, 4))


@pytest.mark.parametrize("limit", [fmpq(1, 10**14), 1 - fmpq(1, 10**14)], ids=["0", "1"])
def test_a_midp_limit_must_lie_certainly_between_0_and_1(limit):
    assert undecided(uncached_limit, 1, 1, limit / 2)


def test_a_midp_limit_holds_both_points_where_the_sign_was_checked(monkeypatch):
    calls = spy(monkeypatch, "upper_tail")
    ball = uncached_limit(30, 7, exact("0.1"))
    low, high = (t for *_, t in calls[-2:])
    assert low < high and ball.contains(low) and ball.contains(high)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (9, 4)])
@pytest.mark.parametrize("width", ["0", "0.000001", "0.03"])
def test_the_surplus_is_enclosed_at_both_ends_of_a_slice(n, m, width):
    def truth(alpha):
        a, b = (solve(lambda t, i=i: 1 - cdf(n, i, t, 0.5) - alpha, mp.mpf(0), mp.mpf(1)) for i in (m - 1, m))
        return mp.quad(lambda t: 1 - cdf(n, m, t) - alpha, [a, b], method="gauss-legendre")

    box = near("0.1", width=width)
    ball, (at_low, at_high) = sp.surplus(n, m, box), (truth(real(alpha)) for alpha in box[0])
    assert holds(ball, at_low) and holds(ball, at_high)
    if width == "0.000001":  # A wrong slope may be steeper here, and yet too shallow elsewhere.
        assert 2 * float(ball.rad()) < 1.01 * abs(at_high - at_low)


def test_the_drifts_are_taken_over_the_whole_slice(monkeypatch):
    calls, alphas = spy(monkeypatch, "drift"), span("0.1", "0.13")
    sp.surplus(9, 4, (alphas,))
    assert sorted(m for _, m, _ in calls) == [3, 4]
    assert all(t.contains(sp.midp_limit(n, m, alpha)) for n, m, t in calls for alpha in alphas)


def test_the_loop_stops_at_the_true_threshold():
    """At n = m = 2 it is 2 − √3 = 0.26794..."""
    assert sp.prove("loop", (2, 2), (span("0.2", "0.2679"),)) > 1
    assert not passes(partial(sp.loop, 2, 2), (span("0.2", "0.268"),))
