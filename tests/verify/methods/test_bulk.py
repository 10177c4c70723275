import io
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from flint import arb
from scipy import stats

from lemmas.arithmetic.balls import Balls
from verify.api import InputError, audit, interval, intervals
from verify.methods import certify, tail_roots, timings
from verify.methods.interval import table
from verify.methods.olc import windows as olc_windows
from verify.methods.registry import METHODS
from verify.process import heartbeat

DRAW = np.random.default_rng(0)
NS = DRAW.integers(1, 201, 300)
XS = DRAW.integers(0, NS + 1)


def one_by_one(xs, ns, *options):
    found = [interval(x, n, *options, digits=14) for x, n in zip(xs, ns, strict=True)]
    return np.array([[float(each.lower), float(each.upper)] for each in found])


@pytest.mark.parametrize("method", ["olc", "mid-p", "clopper-pearson"])
@pytest.mark.parametrize(("level", "side"), [("0.95", "two-sided"), ("0.999999999", "upper"), ("80%", "lower")])
def test_the_exact_methods_agree_with_arb_to_ten_digits(method, level, side):
    xs, ns = np.r_[0, 200, 0, 1, XS], np.r_[200, 200, 1, 1, NS]
    found = intervals(xs, ns, method, level, side)[["lower", "upper"]].to_numpy()
    np.testing.assert_allclose(found[:16], one_by_one(xs[:16], ns[:16], method, level, side), rtol=1e-11, atol=0)


def test_clopper_pearson_agrees_with_scipy_on_every_row():
    found = intervals(XS, NS, "exact")
    np.testing.assert_allclose(found.lower, np.nan_to_num(stats.beta.ppf(0.025, XS, NS - XS + 1)), rtol=1e-10)
    np.testing.assert_allclose(found.upper, np.nan_to_num(stats.beta.isf(0.025, XS + 1, NS - XS), nan=1), rtol=1e-10)


@pytest.mark.parametrize(("method", "module", "name"), [("exact", tail_roots, "_root"), ("olc", olc_windows, "limits")])
def test_an_enclosure_that_is_too_wide_is_not_used(monkeypatch, method, module, name):
    real, expected = getattr(module, name), intervals([3, 30], 40, method)

    def blurred(*args):
        found, blur = real(*args), arb(1 + 1e-9, 2e-9)
        return {key: limit * blur for key, limit in found.items()} if method == "olc" else found * blur

    monkeypatch.setattr(timings, "WORTH_THE_COMPILER", 0)
    monkeypatch.setattr(module, name, blurred)
    pd.testing.assert_frame_equal(intervals([3, 30], 40, method), expected, rtol=1e-13, atol=0)


@pytest.mark.parametrize("method", ["olc", "mid-p", "clopper-pearson"])
def test_large_n_never_falls_back_on_the_definition(monkeypatch, method):
    monkeypatch.setattr(timings, "WORTH_THE_COMPILER", 0)
    monkeypatch.setattr(certify, "digits_of", None)
    ns = np.repeat([2000, 23612, 10**6, 10**9], 5)
    xs = np.where(np.arange(20) % 5 < 3, np.arange(20) % 5, np.minimum(ns // 3, 10**5))
    xs[4::5] = ns[4::5]
    found = intervals(xs, ns, method)
    below, above = stats.beta.ppf(0.025, xs, ns - xs + 1), stats.beta.ppf(0.025, xs + 1, np.maximum(ns - xs, 1e-9))
    assert ((np.nan_to_num(below) * (1 - 1e-9) <= found.lower) & (found.lower < above)).all()
    assert len(table(3000, method, "0.95", "two-sided", None)) == 3001


def test_doubles_decide_a_limit_close_to_a_boundary_of_rounding(monkeypatch):
    """The lower limit is 0.300161111750004, as a whole window in Arb also finds."""
    monkeypatch.setattr(Balls, "apply", None)
    assert interval(3004452, 10**7, digits=10).lower == Decimal("0.3001611118")


def test_doubles_show_that_a_limit_does_not_exist(monkeypatch):
    monkeypatch.setattr(Balls, "apply", None)
    with pytest.raises(InputError, match="do not exist"):
        intervals(0, 3000, level="0.52", side="upper")


@pytest.mark.parametrize("hole", [np.nan, None, pd.NA, "a", 2.5, -1, 21])
def test_coerce_gives_a_bad_row_nan_limits_and_the_error_names_it(hole):
    counts = pd.Series([5, hole, 0], list("abc"), object)
    with pytest.raises(InputError, match=r"row 'b'.*errors=.coerce"):
        intervals(counts, 20)
    found = intervals(counts, 20, errors="coerce")
    assert found.loc["b", ["lower", "upper"]].isna().all() and list(found.n) == [20] * 3
    pd.testing.assert_frame_equal(found.drop("b"), intervals(counts.drop("b"), 20), check_dtype=False)


def test_coerce_covers_empty_groups_and_missing_limits_but_not_a_bad_request():
    groups = pd.DataFrame({"g": pd.Categorical(["a"], ["a", "b"]), "y": [1]}).groupby("g", observed=False).y
    found = intervals(groups.sum(), groups.count(), errors="coerce")
    assert (list(found.n), found.n.dtype, list(found.upper.isna())) == ([1, 0], np.int64, [False, True])
    with pytest.warns(UserWarning):
        assert list(intervals(0, [1, 200, 30_000], level=0.04, errors="coerce").upper.isna()) == [False, True, True]
    for options in ({"errors": "ignore"}, {"errors": "coerce", "method": "none"}):
        with pytest.raises(InputError, match=r"errors must be|unknown method"):
            intervals(1, 2, **options)


def test_a_count_may_be_whole_but_for_float_noise():
    noisy = [0.07 * 100, (1 - 0.9993) * 10_000, 7 + 0.1 + 0.2 - 0.3]
    for counts in (noisy, np.float32([0.07, 0.53]) * np.float32([100, 700 / 53])):
        assert set(intervals(counts, 0.29 * 100).x) == {7}
    assert interval(0.07 * 100, 100) == interval(7, 100)
    for count in (7.000001, "7.000000000000001", 500_000_000.1):
        with pytest.raises(InputError, match="whole"):
            intervals(count, 10**9, "wald")


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_call_shows_its_progress_only_on_a_terminal(monkeypatch, terminal):
    heard, real = threading.Event(), certify.digits_of
    monkeypatch.setattr(heartbeat, "in_terminal", lambda: terminal)
    monkeypatch.setattr(heartbeat, "QUIET_FOR", 0)
    monkeypatch.setattr(heartbeat, "message", lambda line, end: "Intervals, 0 of 2" in line and heard.set())
    monkeypatch.setattr(certify, "digits_of", lambda *args: [heard.wait(20 * terminal), real(*args)][1])
    intervals([1, 2], 5, "wald")
    assert heard.is_set() == terminal


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_every_method(method):
    found = intervals([0, 3, 30], 30, method.name)[["lower", "upper"]]
    np.testing.assert_allclose(found, one_by_one([0, 3, 30], [30] * 3, method.name), rtol=1e-12, atol=0)


def test_broadcasting_and_the_index():
    counts = pd.Series([2.0, 1.0, 2.0], index=["c", "a", "c"])
    found = intervals(counts, 10, "wilson")
    assert list(found.columns) == ["x", "n", "lower", "upper"] and list(found.index) == ["c", "a", "c"]
    assert found.lower.dtype == found.upper.dtype == np.float64 and list(found.x) == [2, 1, 2]
    assert intervals([[0], [1]], range(2, 4))[["x", "n"]].to_numpy().tolist() == [[0, 2], [0, 3], [1, 2], [1, 3]]
    assert (len(intervals(5, 20)), len(intervals([], 20)), len(intervals(iter([1, 2]), np.int32(20)))) == (1, 0, 2)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (([1, 21], 20), "row 1: x must be a whole number from 0 to 20"),
        ((pd.Series([1, None], ["a", "b"], "Int64"), 20), "row 'b': x must be a finite"),
        (([1, 2.5], 20), "row 1: x"),
        ((np.ma.array([1, 2], mask=[0, 1]), 20), "row 1: x"),
        ((pd.DataFrame({"x": [1]}), 20), "one of its columns"),
        (([1], 20, None), "unknown method"),
        (([True], 20), "row 0: x"),
        ((1, [5, 0]), "row 1: n for olc"),
        (([1, 2, 3], [5, 6]), "shape"),
        (([[1], [2, 3]], 5), "differ in length"),
        ((pd.Series([1, 2]), pd.Series([5, 6], [1, 0])), "different indexes"),
        (([0] * 150 + [1], [1] * 150 + [200], "olc", 0.04), "row 150: the OLC limits do not exist"),
        (([*range(120), 1], [*range(1, 121), 2], "olc", 0.12), r"row \d+: "),
    ],
)
@pytest.mark.filterwarnings("ignore:This is a")
def test_a_bad_row_is_named(args, cause):
    with pytest.raises(InputError, match=cause):
        intervals(*args)


@pytest.mark.parametrize(
    ("options", "alpha"),
    [
        ("20", "0.025"),
        ("1", "0.025"),
        ("60 --digits 2", "0.025"),
        ("9 --side upper", "0.05"),
        ("30 --level 99.9999%", "5e-7"),
    ],
)
def test_the_table_of_olc_is_rounded_outward_and_audits_as_locally_correct(command, options, alpha):
    result = command("interval", "all", *options.split())
    limits = pd.read_csv(io.StringIO(result.out), dtype=str)
    assert result.status == 0 and audit(alpha, file=limits)["verdict"] == "proved"
    side = "upper" if "side" in options else "two-sided"
    level = 1 - Decimal(alpha) * (1 if side == "upper" else 2)
    for x, n, lower, upper in limits.to_numpy():
        exact = interval(x, n, level=level, side=side, digits=20)
        assert exact.lower * Decimal("0.9") <= Decimal(lower) <= exact.lower and exact.upper <= Decimal(
            upper
        ) <= exact.upper + Decimal("0.01")
        assert (upper == "1") == (x == n)


@pytest.mark.parametrize(
    ("args", "limits"),
    [
        ("2 100 --method wilsoncc", (0.0034717, 0.0773640)),
        ("26 78 --method wald-cc", (0.2223079, 0.4443587)),
        ("2 100 --method logit --level 95%", (0.0050075, 0.0764318)),
        ("10000000 20000000 --method exact", (0.49978084, 0.50021916)),
        ("0 1000000000 --method mid-p", (0, 3e-9)),
    ],
)
def test_more_methods_and_larger_n(command, args, limits):
    found = command("interval", *args.split(), "--digits", 10, "--json").json
    assert (float(found["lower"]), float(found["upper"])) == pytest.approx(limits, abs=5e-8 if limits[0] else 1e-11)


@pytest.mark.parametrize("x", [0, 1, 10, 19, 20])
def test_wilson_cc_is_scipys(x):
    found = interval(x, 20, "wilson-cc", digits=14)
    assert (float(found.lower), float(found.upper)) == pytest.approx(
        stats.binomtest(x, 20).proportion_ci(method="wilsoncc")
    )


def test_names(command):
    assert interval(3, 9, "agresti") == interval(3, 9, "agresti-coull")
    for name in ("Blaker", "sterne"):
        result = command("interval", 3, 9, "--method", name)
        assert result.status == 2 and "not built in" in result.err and "audit FILE" in result.err


def test_a_table_rounds_outward_to_the_very_next_digit():
    """These limits lie within a few parts in 10^13 of their tenth digit's boundary."""
    rows = table(3000, "olc", "0.975", "lower", 10)
    assert [str(rows[x].lower) for x in (124, 598, 906)] == ["0.03464471076", "0.1853304145", "0.2857665345"]
