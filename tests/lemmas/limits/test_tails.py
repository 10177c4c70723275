from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lemmas.arithmetic import binomial_sums
from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.arithmetic.kernel import compiled
from lemmas.limits.tails import miss, miss_integral
from tests.support import at, contains, ends, g, g_integral, vector


@st.composite
def cases(draw):
    """n, i and q, with q near the mode, near 0, near 1, or anywhere."""
    n = draw(st.one_of(st.integers(1, 200), st.integers(1101, 1300)))
    i = draw(st.integers(1, n))
    near_mode = st.floats(0.7, 1.02).map(lambda t: min(1.0, t * (n - i + 1) / (n + 1)))
    tiny = st.floats(1e-15, 1e-3)
    return n, i, draw(st.one_of(near_mode, tiny, tiny.map(lambda t: 1 - t), st.floats(1e-3, 1)))


def exact(n, i, q):
    p = 1 - Fraction(q)
    return 1 - g(n, i, p), Fraction(q) - g_integral(n, i, 1) + g_integral(n, i, p)


@given(cases())
@example((200, 100, 5e-7))
@example((1200, 600, 0.45))
@example((1200, 1200, 1e-15))
@example((1200, 1, 1 - 1e-15))
@example((1200, 1100, 0.99))
@example((7, 3, 0.0))
@example((7, 3, 1.0))
@example((3, 3, 5e-324))
def test_tails_and_integrals_enclose_the_exact_value(arithmetic, case):
    n, i, q = case
    point = arithmetic.points(np.array([q]))
    for enclosure, value in zip((miss(n, at(i), point), miss_integral(n, at(i), point)), exact(n, i, q), strict=True):
        (lower,), (upper,) = (bound.tolist() for bound in enclosure.bounds())
        assert lower <= value <= upper
        if q < 1.03 * (n - i + 1) / (n + 1) and (q < 1 or i == 1):  # where the checks need them, they are narrow
            assert contains(enclosure, value) and upper - lower < 1e-8 * value + 1e-50


@settings(max_examples=25)
@given(cases())
def test_the_sums_enclose_the_exact_value_even_when_cut_short(case):
    n, i, q = case
    m, q = n - i + 1, min(q, (n - i + 1) / (n + 1))
    beyond = g(n, m + 1, q)
    for cutoff in (binomial_sums.CUTOFF, 1e-3 / n, 1):
        with mock.patch.object(binomial_sums, "CUTOFF", cutoff):
            mass, tail = doubles().binomial(n, at(m), doubles().points(np.array([q])))
        assert contains(mass, g(n, m, q) - beyond)
        (lower,), (upper,) = tail.bounds()
        assert lower <= beyond <= upper and (cutoff > 1e-9 or contains(tail, beyond))


@pytest.mark.parametrize("n", [1, 5, 130, 1100])
def test_each_entry_of_a_table_has_its_own_m_and_q(n):
    """Rows and blocks do not line up, and the sums of one block end at different terms."""
    m = np.linspace(0, n, 23).round().astype(int)
    q = np.outer(np.maximum(m, 0.5) / (n + 1), [1e-9, 0.5, 0.8, 0.95, 1])
    for fast, slow in zip(*(kind.binomial(n, m, kind.points(q)) for kind in (doubles(), Balls(256))), strict=True):
        for row, j in np.ndindex(q.shape):
            (low, high), value = ends(fast, j, row), sum(ends(slow, j, row)) / 2
            assert low <= value <= high < low + 1e-10 * value + 1e-140


def test_the_roundings_of_a_long_sum_are_counted():
    """At the mode of n = 10⁶ the odds, which are rounded, are raised to powers in the hundreds."""
    n, m, work = 10**6, 300_000, np.zeros(9 * binomial_sums.BLOCK)
    q = 0.3 - np.arange(binomial_sums.BLOCK) * 1e-6
    work[: 3 * len(q)] = np.concatenate([q * 0 + n - m, q * 0 + m + 1, q / (1 - q)])
    compiled(binomial_sums.tail_ratios)(work, 1e-30)
    for j in range(0, len(q), 9):
        with ctx.workprec(128):
            odds, term, total = arb(q[j]) / (1 - arb(q[j])), arb(1), arb(0)
            for k in range(m, m + 7000):
                term *= odds * (n - k) / (k + 1)
                total += term
            assert abs(total - work[binomial_sums.RATIO + j]) < work[binomial_sums.SPREAD + j] < 1e-11 * total


def test_a_wide_argument_gives_the_values_at_both_ends():
    wide = miss(30, at(12), doubles().balls(np.array([0.5]), np.array([0.125])))
    assert contains(wide, 1 - g(30, 12, 0.375)) and contains(wide, 1 - g(30, 12, 0.625))


def test_the_integral_stops_growing_outside_the_unit_interval(arithmetic):
    assert contains(miss_integral(5, at(2), vector(arithmetic, "-0.25")), 0)
    assert contains(miss_integral(5, at(1), vector(arithmetic, "1.25")), Fraction(1, 6))


@pytest.mark.parametrize("q", [np.nan, np.inf])
def test_an_unknown_argument_gives_an_unknown_tail(arithmetic, q):
    lower, upper = miss(5, at(2), arithmetic.points(np.array([q]))).bounds()
    assert (lower[0], upper[0]) == (-np.inf, np.inf)


def test_the_sums_refuse_a_point_that_their_error_bound_does_not_cover():
    q = doubles().balls(np.array([0.3, -0.1, 1.5, 1e-300]), np.array([1e-9, 0, 0, 0]))
    assert np.isinf(doubles().binomial(5, at(2), q)[1].bounds()).all()


def test_doubles_and_arb_overlap_at_the_largest_n():
    q = np.linspace(0.47, 0.5, 150)
    fast, slow = (miss_integral(20_000, at(10_000), kind.points(q)).bounds() for kind in (doubles(), Balls(128)))
    assert (fast[0] <= slow[1]).all() and (slow[0] <= fast[1]).all()
    assert (fast[1] - fast[0] < 1e-7 * slow[0]).all()


@pytest.mark.parametrize("q", ["-0.01", "0", "1e-9", "0.2", "0.2001"])
@pytest.mark.parametrize("centre", [0.0, 0.19, 0.2])
def test_an_integral_is_enclosed_however_poor_its_centre(arithmetic, monkeypatch, q, centre):
    monkeypatch.setattr(type(arithmetic), "near", lambda self, q: self.points(np.array([centre])))
    p = 1 - max(Fraction(q), 0)
    assert contains(miss_integral(9, at(7), vector(arithmetic, q)), 1 - p - (g_integral(9, 7, 1) - g_integral(9, 7, p)))
