import csv
from fractions import Fraction
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.limits import roots
from lemmas.limits.roots import midp_limit, quantile
from tests.support import ROOT, at, ends, g, limits_by_m, midp, olc, vector

alphas = st.builds(lambda k, e: Fraction(k, 10**e), st.integers(100, 400), st.integers(3, 14))
ORACLE = Fraction(1, 10**31)  # the oracle's own error


def near(enclosure, value):
    low, high = ends(enclosure)
    return low - ORACLE <= value <= high + ORACLE


def assert_encloses_olc(arithmetic, n, alpha):
    u = olc(n, 1 - alpha)
    for limit in limits_by_m(n, vector(arithmetic, alpha)):
        assert near(limit.U, 1 - u[limit.i]) and near(limit.F_top, 1 - g(n, limit.i, u[limit.i]))
        assert limit.i == n or near(limit.F_bottom, 1 - g(n, limit.i + 1, u[limit.i]))


@settings(max_examples=15)
@given(st.integers(1, 10), alphas)
def test_olc_limits_enclose_the_solution_of_equation_6(arithmetic, n, alpha):
    assert_encloses_olc(arithmetic, n, alpha)


@given(st.integers(1, 120), st.floats(0, 1), alphas)
def test_midp_limits_and_quantiles_bracket_a_sign_change(arithmetic, n, share, alpha):
    x = round(share * (n - 1))
    for enclosure, value in (
        (midp_limit(n, at(x), vector(arithmetic, alpha)), lambda q: (g(n, x, 1 - q) + g(n, x + 1, 1 - q)) / 2),
        (quantile(n, at(x + 1), vector(arithmetic, alpha)), lambda q: g(n, x + 1, 1 - q)),
    ):
        low, high = ends(enclosure)
        assert value(high) <= 1 - alpha <= value(low) and high - low < 1e-11 * low


@pytest.mark.parametrize("n", [1, 2, 3, 13, 33])
def test_every_root_is_found_from_a_cold_start(n):
    for alpha in (vector(doubles(), f"{digit}e-{power}") for digit in (1, 2, 4) for power in range(1, 13)):
        x = np.arange(n)
        for found in (roots.olc_limits(n, alpha).U[x, :], midp_limit(n, x, alpha), quantile(n, x + 1, alpha)):
            assert (found.data[1] < 1e-9 * found.data[0]).all()


@pytest.mark.parametrize("n", [1, 7, 200, 3000])
def test_roots_interpolated_across_alpha_are_as_sharp_as_those_solved_for(n):
    alphas, x = np.geomspace(1e-13, 0.4, 61), np.arange(n)
    for solve in (lambda a: roots.olc_limits(n, a).U[x, :], partial(midp_limit, n, x), partial(quantile, n, x + 1)):
        together = solve(doubles().points(alphas)).data
        for j in range(0, 61, 5):
            mid, rad = solve(doubles().points(alphas[j : j + 1])).data[..., 0]
            assert (abs(together[0, :, j] - mid) <= together[1, :, j] + rad).all()
            assert (together[1, :, j] < 3 * rad + 1e-13 * mid).all()


def test_the_rows_past_the_ends_are_exact(arithmetic):
    limits = midp_limit(4, np.arange(-1, 5), vector(arithmetic, "0.05"))
    assert (ends(limits, row=0), ends(limits, row=5)) == ((1, 1), (0, 0))
    assert all(near(limits[at(x + 1), :], 1 - midp(4, x, Fraction(19, 20))) for x in range(4))


def spoil(monkeypatch, name, change):
    propose = getattr(roots, name)
    monkeypatch.setattr(roots, name, lambda *args: change(propose(*args), args))


@pytest.mark.parametrize("error", [1e-8, -1e-5, 1e-4])
def test_a_poor_proposal_widens_the_enclosure_and_keeps_the_root(arithmetic, monkeypatch, error):
    for name in ("olc_estimate", "tail_root_estimate"):
        spoil(monkeypatch, name, lambda root, _: root * (1 + error))
    assert_encloses_olc(arithmetic, 6, Fraction(1, 20))
    assert near(midp_limit(6, at(2), vector(arithmetic, "0.05")), 1 - midp(6, 2, Fraction(19, 20)))


@pytest.mark.parametrize("factor", [0.3, 0.7, 0.9, 0.96, 0.98, 1.03, 1.06, 1.2, 1.6, 5, -1, np.nan])
def test_a_wrong_proposal_never_gives_a_wrong_root(arithmetic, monkeypatch, factor):
    for name in ("olc_estimate", "tail_root_estimate"):
        spoil(monkeypatch, name, lambda root, _: root * factor)
    alpha, beta = vector(arithmetic, "0.05"), Fraction(19, 20)
    pairs = [(limit.U, u) for limit, u in zip(limits_by_m(3, alpha), olc(3, beta)[::-1], strict=True)]
    for enclosure, u in [*pairs, *((midp_limit(3, at(x), alpha), midp(3, x, beta)) for x in range(3))]:
        (lower,), (upper,) = enclosure.bounds()
        assert lower <= float(1 - u) <= upper


@pytest.mark.parametrize(("n", "alpha", "m"), [(6, "0.05", 3), (200, "0.48", None)])
def test_the_trivial_root_is_never_certified(arithmetic, monkeypatch, n, alpha, m):
    """Where F_i(u_i) > α the trivial root is the one on the rising side, so only the guard excludes it."""
    if m is None:
        m = next(
            n - limit.i + 1 for limit in limits_by_m(n, vector(arithmetic, alpha)) if limit.F_top.estimate() > 0.48
        )
    spoil(monkeypatch, "olc_estimate", lambda root, _: np.insert(root, m - 1, root[m - 2], 0)[:-1])
    assert (limits_by_m(n, vector(arithmetic, alpha)))[m].U.bounds()[1][0] == np.inf


def test_a_root_outside_the_unit_interval_is_never_certified(arithmetic, monkeypatch):
    assert (limits_by_m(1, vector(arithmetic, "0.500001")))[1].U.bounds()[1][0] == np.inf
    spoil(monkeypatch, "olc_estimate", lambda root, _: np.array([root[0], [-0.2269], root[2]]))
    assert (limits_by_m(3, vector(arithmetic, "0.05")))[2].U.bounds()[1][0] == np.inf


@pytest.mark.parametrize("m", [1, 3, 6])
def test_one_lost_root_loses_every_limit_after_it_and_no_other(arithmetic, monkeypatch, m):
    spoil(monkeypatch, "olc_estimate", lambda root, _: np.where(np.arange(1, 7)[:, None] == m, [np.nan, 1], 1) * root)
    upper = roots.olc_limits(6, arithmetic.fractions([5, 7], 100)).U.bounds()[1][::-1]
    assert np.isfinite(upper).tolist() == [[row < m, True] for row in range(7)]


@pytest.mark.parametrize("n", [200, 1200])
def test_doubles_and_arb_overlap_and_stay_narrow_down_a_long_chain(n):
    chains = (limits_by_m(n, kind.fractions([1, 10**8, 27 * 10**10], 10**12)) for kind in (doubles(), Balls(128)))
    for fast, slow in zip(*chains, strict=True):
        (low, high), (slow_low, slow_high) = fast.U.bounds(), slow.U.bounds()
        assert (low <= slow_high).all() and (slow_low <= high).all() and (high - low <= 1e-8 * low + 1e-140).all()


def test_more_bits_give_more_digits():
    low, high = ends((limits_by_m(30, vector(Balls(1024), "0.025")))[-1].U)
    assert high - low < Fraction(1, 10**200)


def test_limits_match_tables_a1_and_a2_but_for_four_last_digits():
    @cache
    def complements(n, alpha):
        return [limit.U.estimate()[0] for limit in limits_by_m(n, vector(doubles(), alpha))]

    lines = (ROOT / "verify/published/data/gme_appendix.csv").read_text().splitlines()
    rows, off = list(csv.DictReader(lines[1:])), []
    for row in rows:
        n, x = int(row["n"]), int(row["at"])
        U = complements(n, row["alpha"])
        units = round(1e4 * (U[x] if row["quantity"] == "lower" else 1 - U[n - x])) - round(1e4 * float(row["printed"]))
        off += [(row["alpha"], n, abs(units))] if units else []
    assert len(rows) == 1080
    assert len(off) == 4 and set(off) == {("0.005", 14, 1), ("0.005", 27, 1)}
