import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from verify.api import InputError, audit, interval, intervals
from verify.methods import bulk
from verify.methods.registry import METHODS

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


def test_an_enclosure_that_is_too_wide_goes_to_arb(monkeypatch):
    real = bulk.quantile

    def blurred(*args):
        limit = real(*args)
        return limit.arithmetic.balls(limit.data[0] * (1 + 1e-9), limit.data[0] * 2e-9)

    expected = intervals(XS[:120], NS[:120], "exact")
    monkeypatch.setattr(bulk, "quantile", blurred)
    pd.testing.assert_frame_equal(intervals(XS[:120], NS[:120], "exact"), expected, rtol=1e-11, atol=0)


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
