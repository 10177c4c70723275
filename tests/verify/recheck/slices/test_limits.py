from fractions import Fraction
from math import comb

import pytest

from verify.recheck.binomial import mean_tail, mp, tail
from verify.recheck.comparison import holds
from verify.recheck.slices import identities
from verify.recheck.slices.limits import crossings, mid_p, olc


@pytest.mark.parametrize(("n", "x"), [(1, 1), (9, 0), (9, 4), (300, 7), (300, 300)])
@pytest.mark.parametrize("p", [Fraction(1, 1024), Fraction(3, 8), 1 - Fraction(1, 2**40)])
def test_the_tail_matches_exact_arithmetic(n, x, p):
    exact = Fraction(sum(comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(x)))
    expected = mp.mpf(exact.numerator) / exact.denominator
    assert abs(tail(n, x, mp.mpf(float(p))) - expected) <= expected * 1e-75


def test_the_mean_tail_matches_quadrature_and_counts_nothing_outside_the_unit_interval():
    a, b = mp.mpf("0.2"), mp.mpf("0.7")
    area = mp.quad(lambda p: tail(7, 3, p), [a, b], method="gauss-legendre")
    assert abs(mean_tail(7, 3, a, b) - area / (b - a)) < 1e-70
    assert mean_tail(7, 3, mp.mpf(-1), mp.mpf(3)) == mp.mpf(3) / 8 / 4


@pytest.mark.parametrize("alpha", ["1e-12", "0.05", "0.27"])
@pytest.mark.parametrize("n", [1, 2, 40])
def test_limits_solve_their_equations_far_beyond_double_precision(n, alpha):
    alpha = mp.mpf(alpha)
    u, m, c = olc(n, alpha), mid_p(n, alpha), crossings(n, alpha)
    for x in range(1, n + 1):
        sides = mean_tail(n, x, u[x - 1], u[x]), (tail(n, x - 1, m[x - 1]) + tail(n, x, m[x - 1])) / 2, tail(n, x, c[x])
        assert max(abs(side - alpha) for side in sides) < 1e-58


def test_olc_limits_end_where_equation_6_has_no_solution():
    alpha = mp.mpf("0.499")
    u = olc(20, alpha)
    i = u.count(None)
    assert i > 0 and tail(20, i, u[i]) > alpha > tail(20, i + 1, u[i + 1])


def test_a_slightly_wrong_identity_does_not_hold(monkeypatch):
    right = identities.a2
    assert holds.__wrapped__("identity-a2")
    monkeypatch.setattr(identities, "a2", lambda n, u: right(n, u) + 1e-20)
    assert not holds.__wrapped__("identity-a2")
