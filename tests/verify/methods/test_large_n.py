"""The routes for large n, against whole chains and whole sums."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb, ctx, fmpq

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.limits.roots import olc_limits
from tests.support import contains, g, mean_g, vector
from verify.methods import tail_roots, textbook
from verify.methods.olc import errors, plan, sharp, windows
from verify.methods.olc import steps as olc_steps


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(200):
        yield


@cache
def whole_chain(n, alpha):
    return olc_limits(n, Balls(256).fractions([int(alpha.p)], int(alpha.q))).U.data[::-1, 0]


def by_windows(arithmetic, n, ms, alpha, digits):
    planned = plan.windows([(n, m) for m in ms], alpha, digits)
    return {m: limit for (_, m), limit in windows.limits(arithmetic, planned, alpha, digits).items()}, planned


@pytest.mark.parametrize("alpha", [fmpq(1, 40), fmpq(27, 100), fmpq(1, 10**6)])
def test_windows_enclose_the_whole_chain_at_every_m(alpha):
    n = 1500
    chain = whole_chain(n, alpha)
    for ms, digits in ((range(1, n + 1), 11), ([1, 2, 700, 1400, n - 1, n], 11), (range(5, n, 61), 4), ([750], 1)):
        found, planned = by_windows(doubles(), n, ms, alpha, digits)
        assert all(found[m].contains(chain[m]) for m in ms)
        error = max(10.0**-digits, 5e-11 if 10 * alpha < 1 else 5e-10)  # all that doubles give, at the last gap
        assert max(float(found[m].rad() / chain[m].min(1 - chain[m])) for m in ms) < error
        assert digits > 1 or planned[-1].first > 0


def test_a_window_at_n_20000_agrees_with_the_whole_chain_in_doubles():
    low, high = (bound[::-1, 0] for bound in olc_limits(20_000, vector(doubles(), "0.025")).U.bounds())
    found, _ = by_windows(doubles(), 20_000, [158, 10_000, 19_999], fmpq(1, 40), 11)
    assert len(found) == 3 and all(low[m] < limit < high[m] for m, limit in found.items())


@pytest.mark.parametrize(
    ("n", "m", "alpha"), [(600, 590, fmpq(1, 10**12)), (9, 9, fmpq(1, 40)), (50, 3, fmpq(1, 10**30))]
)
def test_arb_gives_as_many_digits_as_are_asked_for(n, m, alpha):
    found, _ = by_windows(Balls(windows.bits_for(alpha, 25)), n, [m], alpha, 25)
    assert found[m].overlaps(whole_chain(n, alpha)[m]) and found[m].rad() < 1e-25 * found[m]


def test_past_the_theorem_a_window_starts_at_0_and_finds_only_limits_that_exist():
    alpha = fmpq(48, 100)
    found, planned = by_windows(doubles(), 200, range(1, 201), alpha, 11)
    exist = {m: limit for m, limit in enumerate(whole_chain(200, alpha)) if m and limit.is_finite()}
    assert 0 < len(exist) < 200 and found.keys() == exist.keys() and {window.first for window in planned} == {0}
    assert all(found[m].overlaps(limit) for m, limit in exist.items())


@pytest.mark.parametrize("error", [1e-3, -1e-3, 1e-9])
def test_a_wrong_proposal_gives_no_wrong_limit(arithmetic, monkeypatch, error):
    """With Newton's method switched off, nothing but the signs stands between the proposal and the result."""
    real, chain = windows.compiled, whole_chain(60, fmpq(1, 40))

    def spoiled(*args):
        real(windows.follow)(*args)
        args[-1][:] *= 1 + error

    monkeypatch.setattr(windows, "compiled", lambda _: spoiled)
    monkeypatch.setattr(windows, "_improved", lambda points, *_: points)
    found, _ = by_windows(arithmetic, 60, range(1, 9), fmpq(1, 40), 11)
    assert all(limit.contains(chain[m]) for m, limit in found.items())


@pytest.mark.parametrize(("shift", "count"), [(0, 1), (1e-7, 0)])
def test_a_wrong_entry_gives_no_limit(arithmetic, monkeypatch, shift, count):
    real = tail_roots.roots
    monkeypatch.setattr(tail_roots, "roots", lambda *args: [root + shift for root in real(*args)])
    found, planned = by_windows(arithmetic, 400, [200], fmpq(1, 40), 3)
    assert planned[0].first and len(found) == count


@pytest.mark.parametrize(("n", "alpha"), [(1500, fmpq(1, 40)), (300, fmpq(3, 10)), (1500, fmpq(1, 10**6))])
@pytest.mark.parametrize("digits", [14, 19])
def test_sharp_limits_enclose_the_whole_chain(n, alpha, digits):
    ms = [1, 2, 40, n // 2, n // 2 + 1, n]
    found = sharp.sharp_limits(plan.windows([(n, m) for m in ms], alpha, digits + 1), alpha, digits)
    for m in ms:
        exact = whole_chain(n, alpha)[m]
        assert found[n, m].overlaps(exact) and found[n, m].rad() < 10.0**-digits * exact.min(1 - exact)


@pytest.mark.parametrize("noise", [0, 1e-9, 1e-5, 1e-3])
@pytest.mark.parametrize("first", [1, 700, 1440])
def test_the_errors_of_wrong_points_are_enclosed(noise, first):
    n, alpha, steps = 1500, fmpq(1, 40), 60
    exact = whole_chain(n, alpha)[first : first + steps + 1]
    points = exact.astype(float) + noise / n * np.random.default_rng(0).uniform(-1, 1, steps + 1)
    lam = windows.row_of(doubles(), [windows.lam_at(n, first, arb(points[0]), alpha)])
    columns = [n] * steps, first + np.arange(steps), [0] * steps, points, [1.01 * noise / n + 2e-16] * (steps + 1)
    *gaps, within = (doubles().points(np.array(each, float)[:, None]) for each in columns)
    mids, radii = errors.errors(*gaps, lam, within).data[:, :, 0]
    for point, limit, mid, radius in zip(points, exact, mids, radii, strict=True):
        assert radius < 3 * noise / n + 1e-13 and arb(mid, radius).contains(arb(point) - limit)


@pytest.mark.parametrize("lam_error", [1e-6, -1e-6])
def test_an_error_in_lambda_widens_the_corrected_limits_only_by_its_own_size(monkeypatch, lam_error):
    n, m, alpha, real = 1500, 700, fmpq(1, 40), sharp.lam_at
    monkeypatch.setattr(sharp, "lam_at", lambda *args: real(*args) + arb(lam_error, 1.01e-6))
    (found,) = windows.enclosures(doubles(), plan.windows([(n, m)], alpha, 11), alpha, 11)
    limit = sharp._corrected(found, m - 200, m, alpha).of(m)
    assert limit.contains(whole_chain(n, alpha)[m]) and limit.rad() < 3e-6 / n


def test_a_window_entered_at_an_enclosure_holds_every_chain_through_it(arithmetic):
    n, alpha = 1500, fmpq(1, 40)
    chain = whole_chain(n, alpha)
    for shift in (-0.99e-9, 0.99e-9):
        window = plan.Window(n, 700, [701, 702, 730], start=chain[700] + arb(shift, 1e-9))
        found = windows.limits(arithmetic, [window], alpha, 14)
        assert all(found[n, m].contains(chain[m]) and found[n, m].rad() < 1e-9 for m in window.wanted)


def test_windows_near_the_end_of_the_chain_merge():
    assert len(plan.windows([(30_000, 30_000 - x) for x in range(4)], fmpq(1, 4), 11)) == 1


@pytest.mark.parametrize("bits", [8, 20, 53])
def test_a_series_cut_short_still_encloses_each_excess(monkeypatch, bits):
    n, first, alpha, points = 30, 9, Fraction(1, 20), [Fraction(k, 256) for k in (45, 55, 54, 70)]
    masses = [g(n, first + k, a) - g(n, first + k + 1, a) for k, a in enumerate(points)]
    real, arithmetic = olc_steps._terms_needed, Balls(128)
    monkeypatch.setattr(olc_steps, "_terms_needed", lambda _, *sizes: real(bits, *sizes))
    lam = vector(arithmetic, (alpha - g(n, first + 1, points[0])) / masses[0])
    monkeypatch.setattr(Balls, "fractions", lambda self, *_: self.points(np.array([2.0**-bits])))
    columns = ([n] * 3, first + np.arange(3), [0] * 3, points)
    excess, *_ = olc_steps.excesses(*(arithmetic.points(np.array(each, float)[:, None]) for each in columns), lam)
    for k in range(3):
        assert contains(excess, (mean_g(n, first + k + 1, *points[k : k + 2]) - alpha) / masses[k], row=k)


@pytest.mark.parametrize("alpha", [fmpq(1, 40), fmpq(1, 10**30), fmpq(2, 5)])
@pytest.mark.parametrize(("share", "method"), [(1, textbook.clopper_pearson), (2, textbook.mid_p)])
def test_tail_roots_enclose_the_definition(share, method, alpha):
    places = [(2, 1), (2, 2), (77, 30), (10**5, 4000), (10**9, 1), (10**9, 500), (10**9, 10**9 - 2), (10**9, 10**9)]
    for (n, m), root in zip(places, tail_roots.roots(*np.array(places).T, share, alpha), strict=True):
        with ctx.workprec(400):
            assert root.overlaps(arb(method(n, m, alpha))) and root.rad() < 1e-12 * root.min(1 - root)


def test_a_proposal_as_rough_as_doubles_leave_it_at_large_n_still_gives_a_root():
    roots = tail_roots.roots(np.full(8, 10**9), 499_922_590 + np.arange(8), 1, fmpq(27, 100))
    assert all(root.rad() < 1e-13 for root in roots)


@pytest.mark.parametrize("factor", [0.5, 0.99, 0.9999, 1.0001, 1.01, 1.5, np.nan])
def test_a_poor_proposal_gives_no_wrong_tail_root(monkeypatch, factor):
    real = tail_roots._propose
    monkeypatch.setattr(tail_roots, "_propose", lambda *args: real(*args) * factor)
    (root,) = tail_roots.roots(np.array([20]), np.array([5]), 2, fmpq(1, 40))
    assert root.contains(textbook.mid_p(20, 5, fmpq(1, 40))) and (root.is_finite() or not 0.999 < factor < 1.001)
