"""The closed forms against brute force on a fine grid, which shares nothing with them."""

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from scipy.stats import binom

from verify.api import InputError, interval, measure
from verify.methods import measures
from verify.methods.measures import Limits
from verify.methods.registry import method_named
from verify.methods.screening import screened_means

P = (np.arange(200_000) + 0.5) / 200_000


def coverage_on_grid(lower, upper):
    n = len(upper) - 1
    return sum(binom.pmf(x, n, P) * ((lower[x] <= P) & (upper[x] >= P)) for x in range(n + 1))


@pytest.mark.parametrize("method", ["olc", "clopper-pearson", "wald", "recentred", "poisson"])
def test_every_measure_matches_brute_force(method):
    n, found = 8, [interval(x, 8, method, digits=12) for x in range(9)]
    lower, upper = (np.array([float(getattr(each, side)) for each in found]) for side in ("lower", "upper"))
    both, one_tail = coverage_on_grid(lower, upper), coverage_on_grid(0 * lower, upper)
    length = sum((upper[x] - lower[x]) * binom.pmf(x, n, P) for x in range(n + 1))
    expected = {
        ("minimum-coverage", "two-sided"): both.min(),
        ("average-coverage", "two-sided"): both.mean(),
        ("average-coverage", "lower"): coverage_on_grid(lower, 0 * upper + 1).mean(),
        ("mean-absolute-error", "two-sided"): abs(both - 0.95).mean(),
        ("mean-absolute-error", "upper"): abs(one_tail - 0.975).mean(),
        ("truncated-coverage", "upper"): one_tail[upper.min() < P].mean(),
        ("rmse", "upper"): np.sqrt(((one_tail[upper.min() < P] - 0.975) ** 2).mean()),
        ("average-length", "two-sided"): length.mean(),
    }
    for (name, side), value in expected.items():
        assert float(measure(name, 0.025, method, n, side=side)) == pytest.approx(value, abs=2e-5), (name, side)
    for name, values in (("coverage", both), ("expected-length", length)):
        assert float(measure(name, 0.025, method, n, p=P[60_000], digits=12)) == pytest.approx(values[60_000], rel=1e-9)


def test_a_minimum_inside_a_piece_is_found():
    """With x = 2 never covering, the coverage dips at p = 1/2, far from any limit."""
    limits = Limits([fmpq(0)] * 5, [fmpq(1), fmpq(1), fmpq(0), fmpq(1), fmpq(1)])
    with ctx.workprec(128):
        least, where = measures.minimum_coverage(limits)
        error = measures.mean_absolute_error(limits, fmpq(4, 5))
    assert least.contains(fmpq(5, 8)) and least.rad() < 1e-30 and float(where) == pytest.approx(0.5)
    assert float(error) == pytest.approx(abs(0.2 - binom.pmf(2, 4, P)).mean(), abs=1e-8)


def test_limits_too_close_to_order_leave_the_minimum_open():
    half = arb(0.5, 1e-20)
    least, _ = measures.minimum_coverage(Limits([fmpq(0), half], [half, fmpq(1)]))
    assert least.contains(0) and least.contains(0.5)


def test_coverage_counts_a_limit_as_inside_its_interval():
    assert measure("coverage", 0.025, "olc", 1, p="0.05") == 1
    assert float(measure("coverage", 0.025, "olc", 1, p="0.0499", digits=4)) == 0.9501
    assert measure("coverage", 0.025, "wald", 10, p=0) == 1


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("size", {}, "unknown measure"),
        ("coverage", {}, "give p"),
        ("rmse", {"p": 0.1}, "give p"),
        ("coverage", {"p": 2}, "lie in"),
    ],
)
def test_bad_input(name, options, cause):
    with pytest.raises(InputError, match=cause):
        measure(name, 0.025, "wald", 10, **options)


@pytest.mark.parametrize("method", ["wilson", "wald", "mid-p"])
@pytest.mark.parametrize(("n", "alpha"), [(1, 40), (2, 40), (60, 40), (60, 10**12), (400, 200)])
def test_screened_means_enclose_the_true_ones_and_the_least_is_sharp(method, n, alpha):
    with ctx.workprec(200):
        gaps = measures.gaps(method_named(method).limits(n, fmpq(1, alpha)))
        true, screened = list(measures.mean_coverages(gaps)), screened_means(gaps, 1 / alpha)
    assert all(a.overlaps(b) for a, b in zip(true, screened, strict=True))
    assert min(screened, key=float).rad() < 1e-30
    assert (n, alpha) != (400, 200) or sum(mean.rad() > 1e-30 for mean in screened) > 350
