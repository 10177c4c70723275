import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from tests import support
from verify.api import InputError, interval, intervals
from verify.methods import certify
from verify.methods.registry import METHODS

Z = stats.norm.isf(0.025)


def floats(*args, **options):
    found = interval(*args, digits=14, **options)
    return float(found.lower), float(found.upper)


@pytest.mark.parametrize(
    ("method", "x", "n", "limits"),
    [  # Newcombe (1998), Statistics in Medicine 17, 857-872
        ("mid-p", 81, 263, (0.2544, 0.3658)),
        ("mid-p", 15, 148, (0.0601, 0.1581)),
        ("mid-p", 0, 20, (0, 0.1391)),
        ("mid-p", 1, 29, (0.0017, 0.1585)),
        ("wilson", 81, 263, (0.2553, 0.3662)),
        ("wilson", 1, 29, (0.0061, 0.1718)),
        ("clopper-pearson", 15, 148, (0.0578, 0.1617)),
    ],
)
def test_published_values(method, x, n, limits):
    assert tuple(round(limit, 4) for limit in floats(x, n, method)) == limits


@pytest.mark.parametrize(
    ("args", "lower", "upper"),
    [
        ("5 20", "0.1006", "0.4667"),
        ("0 18 --method exact --level 0.99 --digits 12", "0", "0.254985028483"),
        ("10 100000 --method beta --level 0.99999999999 --digits 12", "0.00000346376729929", "0.000503060900757"),
        ("38 38 --method wilson --digits 12", "0.908190131774", "1"),
        ("1 30 --method wald --digits 7", "0", "0.09756737"),
        ("5.0 2e1 --method LAC --side upper --level 0.975", "0", "0.4667"),
        ("5 20 --side lower --level 0.975", "0.1006", "1"),
        ("999 1000 --method Clopper_Pearson", "0.9944", "0.99997"),  # not rounded to 1
        ("158 23612 --digits 10", "0.005710824459", "0.007793137977"),
        ("10000 20000 --digits 10", "0.4930708425", "0.5069291575"),
        ("500000000 1000000000", "0.49997", "0.50003"),
        ("500000000 1000000000 --method wilson", "0.49997", "0.50003"),
        ("500000000 1000000000 --method wilson --digits 4", "0.5000", "0.5000"),
        (f"1 2 --method cp --side lower --level 0.{'9' * 29}75 --digits 2", f"0.{'0' * 29}13", "1"),  # just past a tie
        ("0 20 --method wald", "0", "0"),
        ("0 1 --level 0.876549999999999999999999999999", "0", "0.8765"),
        ("1 2 --method mid-p --digits 1", "0.02", "0.98"),  # exactly 0.025 and 0.975
    ],
)
def test_exact_digits(command, args, lower, upper):
    result = command("interval", *args.split(), "--json")
    assert (result.status, result.json["lower"], result.json["upper"]) == (0, lower, upper)


@pytest.mark.parametrize("name", ["normal", "agresti_coull", "beta", "wilson", "jeffreys"])
@pytest.mark.parametrize(("x", "n"), [(1, 3), (7, 50), (49, 50), (4000, 10000)])
def test_statsmodels_names_give_its_values(name, x, n):
    assert floats(x, n, name, 0.9) == pytest.approx(proportion_confint(x, n, 0.1, name), rel=1e-9)


def wald(p, n, z=Z):
    return p - z * np.sqrt(p * (1 - p) / n)


@pytest.mark.parametrize(
    ("method", "x", "n", "lower"),
    [
        ("plus-four", 6, 20, wald(8 / 24, 24)),
        ("recentred", 6, 20, wald(0.3, 20) - 0.3 + (6 + Z**2 / 2) / (20 + Z**2)),
        ("arcsine", 6, 20, np.sin(np.arcsin(np.sqrt(6.375 / 20.75)) - Z / np.sqrt(80)) ** 2),
        ("modified wilson", 2, 50, stats.chi2.ppf(0.05, 4) / 100),
        ("modified wilson", 3, 50, proportion_confint(3, 50, method="wilson")[0]),
        ("modified wilson", 3, 51, stats.chi2.ppf(0.05, 6) / 102),
        ("modified jeffreys", 1, 20, 0),
        ("modified jeffreys", 20, 20, 0.025 ** (1 / 20)),
        ("adjusted-clopper-pearson", 4, 10, stats.beta.ppf(0.05, 4, 7)),
        ("hybrid", 7, 100, stats.gamma.ppf(0.05, 7) / 100),
        ("hybrid", 8, 100, 0.038413),
        ("hybrid", 9, 100, proportion_confint(9, 100, method="wilson")[0]),
        ("hybrid", 100, 100, 1 - Z**2 / 100),
        ("poisson", 12, 100, stats.gamma.ppf(0.025, 12) / 100),
        ("poisson-quadratic", 12, 100, min(np.roots([1, -24 - Z**2, 144])) / 100),
        ("poisson-hybrid", 9, 100, min(np.roots([1, -18 - Z**2, 81])) / 100),
    ],
)
def test_each_definition(method, x, n, lower):
    assert floats(x, n, method)[0] == pytest.approx(lower, rel=1e-11)


def test_the_poisson_upper_limit():
    assert floats(12, 100, "poisson")[1] == pytest.approx(stats.gamma.isf(0.025, 13) / 100, rel=1e-11)


@pytest.mark.parametrize("x", [1, 10, 25, 49])
def test_the_hpd_interval_has_equal_densities_and_the_right_mass(x):
    posterior, (lower, upper) = stats.beta(x + 0.5, 50.5 - x), floats(x, 50, "jeffreys-hpd")
    assert posterior.cdf(upper) - posterior.cdf(lower) == pytest.approx(0.95, abs=1e-11)
    assert posterior.pdf(lower) == pytest.approx(posterior.pdf(upper), rel=1e-8)


def test_the_closed_approximation_is_abramowitz_and_stegun_26_5_22():
    a, b, shape = 10.5, 40.5, (Z**2 - 3) / 6
    h = 2 / (1 / (2 * a - 1) + 1 / (2 * b - 1))
    skew = (1 / (2 * b - 1) - 1 / (2 * a - 1)) * (shape + 5 / 6 - 2 / (3 * h))
    expected = [a / (a + b * np.exp(2 * (z * np.sqrt(h + shape) / h - skew))) for z in (Z, -Z)]
    assert floats(10, 50, "jeffreys-approximate") == pytest.approx(expected, rel=1e-11)
    assert expected == pytest.approx(floats(10, 50, "jeffreys"), abs=2e-4)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_limits_stay_in_the_unit_interval_and_reach_its_ends_exactly(method):
    for n, level in ((1, "0.95"), (2, "0.99"), (21, "0.99")):
        found = [interval(x, n, method.name, level) for x in range(n + 1)]
        assert all(0 <= each.lower <= each.upper <= 1 for each in found)
        if method.name not in ("recentred", "plus-four", "arcsine"):
            assert (str(found[0].lower), str(found[-1].upper)) == ("0", "1")


def test_hundreds_of_digits_are_correct():
    with mpmath.workdps(330):
        lower = mpmath.mpf(str(interval(3, 10, "jeffreys", digits=300).lower))
        assert abs(mpmath.betainc(3.5, 7.5, 0, lower, regularized=True) - mpmath.mpf(1) / 40) < mpmath.mpf(10) ** -300
    below, above = (Fraction(interval(x, 8, digits=300).upper) for x in (2, 3))
    assert abs(support.mean_g(8, 3, below, above) - Fraction(39, 40)) < Fraction(1, 10**299)


def test_doubles_and_arb_give_the_same_olc_digits():
    assert interval(2, 2000, side="lower", digits=6).lower == round(interval(2, 2000, side="lower", digits=30).lower, 9)


def test_olc_outside_the_proved_range_says_so(command):
    assert interval(5, 200).note is None and "inside the range" in interval(5, 201).note
    result = command("interval", 3, 10, "--level", 0.4)
    assert result.status == 0 and "outside the range" in result.err


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ((21, 20), "from 0 to 20"),
        ((-1, 20), "from 0 to 20"),
        ((2.5, 20), "whole number"),
        ((0, 0), "from 1 to"),
        ((float("nan"), 20), "finite"),
        ((True, 20), "finite"),
        ((1, 10**9 + 1), "1,000,000,000"),
        ((1, 20001, "olc", 0.4), "up to 0.27"),
        ((5 * 10**8, 10**9, "olc", 0.95, "upper", 30), " min; ask for at most 10"),
        ((1, 10**9 + 1, "jeffreys"), "1,000,000,000"),
        ((1, 20, "wilsn"), "choose from wilson"),
        ((1, 20, "wald", 95), "such as 0.95"),
        ((1, 20, "wald", 1), "between"),
        ((1, 20, "wald", "0." + "9" * 40), "too close"),
        ((1, 20, "wald", 0.4, "upper"), "between 0.5 and 1"),
        ((1, 20, "wald", 0.9, "left"), "unknown side"),
        ((1, 20, "wald", 0.9, "upper", 0), "digits"),
        ((1, 20, "hybrid", 0.9), "95% and 99%"),
        ((1, 20, "hpd", 0.9, "upper"), "two-sided"),
        ((1, 20, "modified-wilson", 0.1), "empty interval"),
        ((0, 200, "olc", 0.04), "do not exist"),
    ],
)
@pytest.mark.filterwarnings("ignore:This is a")
def test_bad_input(args, cause):
    with pytest.raises(InputError, match=cause):
        interval(*args)


def test_numbers_of_any_ordinary_type_are_read_exactly():
    assert interval(np.int64(5), np.float64(20), level=Fraction(19, 20)) == interval(Decimal(5), "20", level=0.95)


def test_an_interval_needs_no_compiler():
    code = (
        "import sys; from verify.api import interval; interval(5, 200); print({'numba', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.filterwarnings("ignore:This is a")
def test_the_note_knows_the_theorem_for_every_n():
    assert "proved for every n" in interval(500, 5000).note and "checks them" in interval(5, 20, level="0.4").note


def test_a_level_that_looks_like_alpha_is_computed_with_a_warning(command):
    with pytest.warns(UserWarning, match="5% interval.*give 0.95") as caught:
        assert intervals(5, 20, "wilson", 0.05).lower[0] == pytest.approx(proportion_confint(5, 20, 0.95, "wilson")[0])
    assert caught[0].filename == __file__
    result = command("interval", 5, 20, "--method", "wilson", "--level", "5%")
    assert (result.status, result.out) == (0, "[0.2440, 0.2561]\n") and result.err.count("give 0.95") == 1
    assert not command("interval", 5, 20, "--level", 0.5).err


def test_a_slow_request_says_so_before_it_starts(command, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(certify, "digits_of", stop)
    for args in ("500000000 1000000000 --method exact --digits 3000", "9000 20000 --digits 10000 --level 0.4"):
        result = command("interval", *args.split())
        assert result.status == 130 and "This will take about" in result.err and "at most 10 digits" in result.err


def test_the_usual_methods_come_first(command):
    usual = "olc, mid-p, clopper-pearson, wilson, jeffreys, agresti-coull"
    assert usual in " ".join(command("interval", "--help").out.split()).replace("- ", "-")
    error = command("interval", 1, 2, "--method", "?").err
    assert f"choose from {usual}" in error and all(method.name in error for method in METHODS)
