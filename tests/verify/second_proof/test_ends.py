"""Section 5: the quadrature of one step, the chain of steps, and what each check asks of the chain."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from types import SimpleNamespace

import mpmath as mp
import pytest
from flint import arb, fmpq

from tests.verify.second_proof.oracles import (
    at,
    cdf,
    holds,
    near,
    passes,
    solve,
    spy,
    straddling,
    true_gap,
    true_last_gaps,
    undecided,
)
from verify import second_proof as sp
from verify.second_proof import HALF, exact, span

ZERO, ONE = sp.Form(arb(0)), sp.Form(arb(1))

# One step -------------------------------------------------------------------------------------------------------------


def test_the_gauss_error_is_the_rules_own_on_the_first_power_that_it_misses():
    d = 2 * sp.NODES
    errors = [fmpq(1, i + 1) - sum(weight * s**i for s, weight in sp.GAUSS) for i in range(d + 1)]
    assert all(abs(error) < 1e-14 for error in errors[:d])
    assert abs(errors[d] / arb.fac_ui(d) / sp.GAUSS_ERROR - 1) < 1e-6


@pytest.mark.parametrize(("j", "z", "move"), [(1, 4, -3), (1, 0, 3), (2, 4, 2), (6, 4, 2), (13, 8, -2)])
def test_the_moments_are_enclosed_with_the_whole_gauss_error(j, z, move):
    """The steps are long, so that Gauss's rule errs by far more than rounding does."""
    n, d = 256, 2 * sp.NODES

    def density(z):
        return z ** (j - 1) * (1 - z / n) ** (n - j)

    def chi(s):
        return density(z + s * move) / density(mp.mpf(z))

    inner, outer, end = sp.moments(sp.Form(arb(1) / n), j, sp.Form(arb(z)), sp.Form(arb(move)))
    assert holds(inner.ball(), mp.quad(lambda s: (1 - s) * chi(s), [0, 1], method="gauss-legendre"))
    assert holds(outer.ball(), mp.quad(lambda s: s * chi(s), [0, 1], method="gauss-legendre"))
    assert holds(end.ball(), chi(mp.mpf(1)))
    # The bound is not sharp, so a part of it could be lost and the truth still be enclosed.
    R = arb(abs(move)) * (fmpq(j - 1, z or 1) + fmpq(n, n - z))
    bound = sp.GAUSS_ERROR * (R + d) * R ** (d - 1) * R.exp()
    assert inner.centre.rad() > 0.9999 * bound and outer.centre.rad() > 0.9999 * bound


@pytest.mark.parametrize("length", ["0.5", "0.625", "1.5"])
def test_the_gauss_error_is_close_above_the_true_remainder(length):
    """At ε = 0 and j = 1, χ(s) = exp(Rs). There the bound is only about exp(R/2) too large, so its power of R shows."""
    R = mp.mpf(length)
    nodes, weights = mp.gauss_quadrature(sp.NODES, "legendre01")
    rule = sum(weight * s * mp.exp(R * s) for s, weight in zip(nodes, weights, strict=True))
    remainder = ((R - 1) * mp.exp(R) + 1) / R**2 - rule
    _, outer, _ = sp.moments(ZERO, 1, sp.Form(arb(4)), sp.Form(-arb(length)))
    assert remainder < float(outer.ball().rad()) < 1.2 * mp.exp(R / 2) * remainder


@pytest.mark.parametrize("j", [1, 13])
def test_the_gauss_error_is_that_of_the_longest_step_in_the_box(j):
    def error(move):
        return sp.moments(ZERO, j, sp.Form(arb(4)), move)[0].centre.rad()

    assert error(*sp.axes((span("2.9", "3"),))) > 0.9999 * error(sp.Form(arb(3)))


@pytest.mark.parametrize(("z", "exists"), [(ONE, True), (straddling(0, 1), False), (straddling(256, -1), False)])
def test_a_gap_must_end_certainly_between_0_and_n(monkeypatch, z, exists):
    """With λ = 0 the gap ends where it starts. Division is stubbed, or its poles would refuse these gaps too."""
    monkeypatch.setattr(sp, "root", lambda *_: ONE)
    monkeypatch.setattr(sp, "moments", lambda *_: (ONE, ONE, ONE))
    monkeypatch.setattr(sp.Form, "__truediv__", lambda *_: ONE)
    assert undecided(sp.step, sp.Form(arb(1) / 256), 1, z, ZERO, False) != exists


@pytest.mark.parametrize("first", [True, False])
def test_one_step_is_enclosed(first):
    n, j, lam, alpha = 201, 2, mp.mpf("0.25"), mp.mpf("0.125")
    eps, lam_form = sp.Form(arb(1) / n), sp.Form(arb(0.25))
    if first:
        z = solve(lambda z: 1 - cdf(n, j - 1, z / n, 1 - lam) - alpha, mp.mpf(0), mp.mpf(30))
    else:
        z = solve(lambda z: cdf(n, j, z / n, lam) - alpha, mp.mpf(0), mp.mpf(30))
        assert holds(sp.entry(eps, sp.Form(arb(0.125)), j, lam_form).ball(), z)
    gap = sp.step(eps, j, sp.Form(arb(mp.nstr(z, 25))), lam_form, first)
    truth = true_gap(n, j, z, alpha, first)
    assert [key for key in truth if not holds(getattr(gap, key).ball(), truth[key])] == []
    move = truth["end"] - z
    skew = mp.quad(lambda s: (2 * s - 1) * (1 + s * move / z) * (1 - s * move / (n - z)) ** (n - j), [0, 1])
    assert holds(gap.skew.ball(), skew)


# The chain ------------------------------------------------------------------------------------------------------------


@pytest.mark.parametrize(("n", "alpha"), [(201, "0.079"), (5000, "0.08")])
def test_the_first_gaps_are_enclosed(n, alpha):
    box = (sp.EPS, span("0.079", "0.08"))
    eps, alphas = sp.axes(box)
    z = mp.mpf(0)
    for m, gap in enumerate(sp.chain(eps, range(1, 10), sp.Form(arb(0)), alphas, [1], first=True), 1):
        truth = true_gap(n, m, z, mp.mpf(alpha), first=True)
        assert all(holds(at(getattr(gap, key), box, (fmpq(1, n), exact(alpha))), truth[key]) for key in truth)
        ends = 2 - cdf(n, m, z / n) - cdf(n, m, truth["end"] / n)
        assert gap.skew.ball() > 0 if ends > 2 * mp.mpf(alpha) else gap.skew.ball() < 0
        z = truth["end"]


@pytest.mark.parametrize(("k", "n", "alpha", "lam"), [(6, 201, "0.08", "0.999"), (13, 250, "0.269", "0.001")])
def test_the_last_gaps_are_enclosed(k, n, alpha, lam):
    point = (fmpq(1, n), exact(alpha), exact(lam))
    box = tuple((x - fmpq(1, 2000), x) for x in point)
    eps, alphas, lams = sp.axes(box)
    gaps = sp.chain(eps, range(k, 0, -1), sp.entry(eps, alphas, k, lams), lams, [0, 1], first=False)
    for gap, truth in zip(gaps, true_last_gaps(n, k, mp.mpf(alpha), mp.mpf(lam)), strict=True):
        assert all(holds(at(getattr(gap, key), box, point), truth[key]) for key in truth)


def test_the_last_gaps_fail_where_only_one_end_of_e_hat_goes_negative():
    gaps = true_last_gaps(10**4, 6, mp.mpf("0.32"), mp.mpf("0.5"))
    least = []
    for entered in (0, 1):
        e_hats = [entered]
        for before, gap in pairwise(gaps):
            e_hats.append(1 - e_hats[-1] * before["width_over_theta"] / gap["rho"])
        least.append(min(e_hats[1:]))
    assert min(least) < 0 < max(least)
    assert not passes(partial(sp.last_gaps, 6), near("0.0001", "0.32", "0.5"))


# What each check asks of the chain, with made-up steps ----------------------------------------------------------------

BOX = (sp.EPS, span("0.1", "0.2"), sp.UNIT)
FIRST, LAST, MIDP = partial(sp.first_gaps, BOX[:2]), partial(sp.last_gaps, 13, BOX), partial(sp.midp_last, BOX[:2])
GOOD = sp.Step(end=sp.Form(arb(3, 0.25)), theta=sp.Form(arb(0.75, 0.125)), rho=ONE * 2, width_over_theta=ONE, skew=ONE)
ENTRY = sp.Form(arb(7, 0.5))


@pytest.fixture
def steps(monkeypatch):
    """Make every step GOOD, but for the changes given for each j. Record the calls of `step` and `entry`."""

    def step(eps, j, z, lam, first):
        made.calls.append(SimpleNamespace(eps=eps, j=j, z=z, lam=lam, first=first))
        return replace(GOOD, **made.changes.get(j, {}))

    def verdict(check, changes):
        made.changes = changes
        return passes(lambda _: check(), ())

    made = SimpleNamespace(calls=[], verdict=verdict)
    monkeypatch.setattr(sp, "step", step)
    monkeypatch.setattr(sp, "entry", lambda *_: ENTRY)
    made.entries = spy(monkeypatch, "entry")
    return made


def spans(form, low, high):
    """Whether the Form runs from low to high."""
    ball = form.ball()
    return abs(ball.lower() - low) < 1e-6 and abs(ball.upper() - high) < 1e-6


def test_the_first_gaps_start_at_0_with_the_share_alpha(steps):
    assert steps.verdict(FIRST, {})
    assert [(call.j, call.first) for call in steps.calls] == [(m, True) for m in range(1, 10)]
    start = steps.calls[0]
    assert spans(start.eps, *sp.EPS) and spans(start.z, 0, 0) and spans(start.lam, *BOX[1])


@pytest.mark.parametrize(("check", "k", "lams"), [(LAST, 13, (0, 1)), (MIDP, 1, (HALF, HALF))], ids=["olc", "midp"])
def test_the_last_gaps_start_at_the_entry(steps, check, k, lams):
    assert steps.verdict(check, {})
    assert [(call.j, call.first) for call in steps.calls] == [(j, False) for j in range(k, 0, -1)]
    ((eps, alpha, entered, lam),), start = steps.entries, steps.calls[0]
    assert spans(eps, *sp.EPS) and spans(alpha, *BOX[1]) and entered == k and spans(lam, *lams)
    assert spans(start.eps, *sp.EPS) and spans(start.z, 6.5, 7.5) and spans(start.lam, *lams)
    assert all(slope == 0 for slope in start.z.slopes.entries()[: len(check.args[-1])])  # The box's own symbols.


def test_each_gap_starts_where_the_last_ended_and_its_errors_take_fresh_symbols(steps):
    assert steps.verdict(LAST, {})
    symbols = []
    for call in steps.calls[1:]:
        assert spans(call.z, 2.75, 3.25) and spans(call.lam, 0.125, 0.375)
        symbols += [i for form in (call.z, call.lam) for i, slope in enumerate(form.slopes.entries()) if slope != 0]
    assert sorted(symbols) == list(range(5, 29))  # The box has 0 to 2, and the first gap 3 and 4.


@pytest.mark.parametrize(("check", "gaps"), [(FIRST, 9), (LAST, 13)], ids=["first", "last"])
def test_theta_must_be_certainly_below_1_in_every_gap(steps, check, gaps):
    assert [j for j in range(1, gaps + 1) if steps.verdict(check, {j: {"theta": straddling(1, -1)}})] == []


def test_midp_needs_theta_certainly_above_a_half(steps):
    assert steps.verdict(MIDP, {1: {"theta": sp.Form(arb("0.500001"))}})
    assert not steps.verdict(MIDP, {1: {"theta": straddling(HALF, 1)}})


def test_the_skew_must_be_certainly_positive_in_gaps_2_to_8(steps):
    assert [m for m in range(1, 10) if steps.verdict(FIRST, {m: {"skew": straddling(0, 1)}})] == [1, 9]


@pytest.mark.parametrize(
    ("check", "js", "entered"), [(FIRST, range(1, 10), [1]), (LAST, range(13, 0, -1), [0, 1])], ids=["first", "last"]
)
def test_e_hat_must_be_certainly_positive_in_every_gap_from_each_end(steps, check, js, entered):
    """GOOD steps take ê to 1 − ê/2. The next ê vanishes if δ/θ is 2/ê, and the largest ê is from each end in turn."""
    e_hats = [fmpq(e_hat) for e_hat in entered]
    for j in js[:-1]:
        limit = 2 / max(e_hats)
        assert steps.verdict(check, {j: {"width_over_theta": sp.Form(arb(limit) - 1e-6)}})
        assert not steps.verdict(check, {j: {"width_over_theta": straddling(limit, -1)}})
        e_hats = [1 - e_hat / 2 for e_hat in e_hats]


def test_e_hat_takes_rho_from_its_own_gap(steps):
    assert steps.verdict(FIRST, {1: {"rho": ONE * HALF}})
    assert not steps.verdict(FIRST, {2: {"rho": ONE * HALF}})
