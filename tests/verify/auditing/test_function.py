import math
import sys
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest
from statsmodels.stats.proportion import proportion_confint

from verify.api import InputError, audit, interval, measure

FIGURES = ("verdict", "failing_gaps", "minimum_coverage", "average_length")


def exact(x, n, level):
    return binomtest(x, n).proportion_ci(level)


def figures(result):
    return [result[key] for key in FIGURES]


@pytest.mark.parametrize(("theirs", "ours"), [("wilson", "wilson"), ("beta", "exact"), ("normal", "wald")])
def test_statsmodels_methods_get_the_verdicts_of_the_built_in_ones(theirs, ours):
    result = audit([0.05, 0.005], lambda x, n, level: proportion_confint(x, n, 1 - level, theirs), "2,7")
    assert list(map(figures, result["audits"])) == list(map(figures, audit([0.05, 0.005], ours, "2,7")["audits"]))


def test_it_is_called_with_whole_numbers_and_the_two_sided_level():
    calls = []
    audit((1 - 0.95) / 2, lambda x, n, *, level: calls.append((x, n, level)) or exact(x, n, level), 2)
    assert calls == [(0, 2, 0.95), (1, 2, 0.95), (2, 2, 0.95)] and list(map(type, calls[0])) == [int, int, float]


def test_its_limits_are_judged_as_a_tables_are():
    def wald(x, n, level):
        half = 1.96 * math.sqrt(x * (n - x) / n**3)
        return x / n - half - 1e-17, x / n + half

    table = pd.DataFrame([(x, 9, *wald(x, 9, 0.95)) for x in range(10)], columns=["x", "n", "lower", "upper"])
    result = audit(0.025, wald, 9)
    assert result == audit(0.025, file=table) | {"subject": "wald"} and len(result["assumptions"]) == 2


@pytest.mark.parametrize(("u_0", "verdict"), [(0.95, "proved"), (math.nextafter(0.95, 0), "refuted")])
@pytest.mark.parametrize("side", ["upper", "lower"])
def test_a_limit_one_float_too_tight_is_refuted_on_either_side(side, u_0, verdict):
    limits = [(0, u_0), (0, 1)] if side == "upper" else [(0, 1), (1 - Decimal(str(u_0)), 1)]
    result = audit(0.025, lambda x, n, level: limits[x], 1)
    assert (result["verdict"], result["side"], result["worst_gap"]["side"]) == (verdict, side, side)
    assert "judged as one-sided limits at 0.975" in result["assumptions"][0]


@pytest.mark.parametrize(
    "shape",
    [
        list,
        np.array,
        pd.Series,
        pd.DataFrame,
        lambda pair: pd.DataFrame([pair]),
        lambda pair: [pd.DataFrame([limit]) for limit in pair],
        lambda pair: np.array([pair]),
        lambda pair: np.array(pair)[:, None],
        lambda pair: [Fraction(str(limit)) for limit in pair],
        lambda pair: [Decimal(str(limit)) for limit in pair],
    ],
)
def test_kinds_of_pair(shape):
    assert figures(audit(0.025, lambda x, n, level: shape(exact(x, n, level)), 4)) == figures(audit(0.025, exact, 4))


def test_a_frame_is_judged_by_its_values_and_not_by_its_labels():
    result = audit(0.025, lambda x, n, level: pd.DataFrame([[x / n, x / n]]), 5)
    assert (result["verdict"], result["average_length"]) == ("refuted", "0")


def test_a_swap_is_suggested_only_if_every_interval_is_reversed():
    with pytest.raises(InputError, match="the lower limit must come first"):
        audit(0.025, lambda x, n, level: exact(x, n, level)[::-1], 5)
    with pytest.raises(InputError, match=r"x = 0, .* an empty interval") as refusal:
        audit(0.025, lambda x, n, level: exact(x, n, level) if x else (0, -0.01), 5)
    assert "first" not in str(refusal.value)


def test_our_own_interval_is_a_method_and_a_function_has_measures():
    assert figures(audit(0.025, partial(interval, method="exact", digits=20), 6)) == figures(audit(0.025, "exact", 6))
    assert measure("average-length", 0.025, exact, 6) == measure("average-length", 0.025, "exact", 6)


def test_the_wrapper_that_is_offered_for_statsmodels_works():
    with pytest.raises(InputError, match="no parameter named level") as refusal:
        audit(0.025, proportion_confint, 5)
    namespace = {"proportion_confint": proportion_confint}
    exec(str(refusal.value).splitlines()[-1].strip(), namespace)
    assert figures(audit(0.025, namespace["wrapped"], 5)) == figures(audit(0.025, "wald", 5))


@pytest.mark.parametrize(
    ("function", "wrapper"),
    [
        (lambda x, n, conf_level=0.9: (0, 1), "conf_level=level"),
        (lambda x, n, **options: (0, 1), "(x, n, level)"),
        (lambda x, n, level, /: (0, 1), "(x, n, level)"),
        (max, "max(x, n, level)"),
    ],
)
def test_a_level_is_never_passed_on_a_guess(function, wrapper):
    with pytest.raises(InputError, match="no parameter named level") as refusal:
        audit(0.025, function, 5)
    assert wrapper in str(refusal.value)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError (division by zero)"),
        (lambda: sys.exit(0), "raised SystemExit"),
        (lambda: (np.nan, 0.5), "returned (nan, 0.5)"),
        (lambda: (0.1, math.inf), "returned (0.1, inf)"),
        (lambda: (None, 0.5), "two finite numbers"),
        (lambda: None, "returned None"),
        (lambda: (0.3, 0.1, 0.5), "two finite numbers"),
        (lambda: {0.1: "lower", 0.5: "upper"}, "two finite numbers"),
        (lambda: "01", "two finite numbers"),
        (lambda: (0.6, 0.2), "an empty interval"),
        (lambda: pd.DataFrame([[0.1, 0.5], [0.2, 0.6]]), "two finite numbers"),
        (lambda: pd.DataFrame(columns=[0, 1]), "two finite numbers"),
        (lambda: np.ma.array([0.1, 0.5], mask=[True, False]), "two finite numbers"),
        (lambda: (pd.DataFrame([["none"]]), 1), "two finite numbers"),
        (lambda: (10, 60), "far outside"),
    ],
)
def test_a_fault_names_x_and_n(fault, cause):
    with pytest.raises(InputError, match=r"at x = 2, n = 4 and level = 0\.95") as refusal:
        audit(0.025, lambda x, n, level: fault() if (x, n) == (2, 4) else (0, 1), "1-6")
    assert cause in str(refusal.value)


def test_a_level_that_a_float_cannot_hold_is_refused():
    with pytest.raises(InputError, match="a float cannot hold"):
        audit("1e-20", exact, 5)


def test_a_note_that_applies_at_every_n_is_given_once(command, tmp_path):
    (tmp_path / "mine.py").write_text("def wide(x, n, level): return x / n - 0.6, x / n + 0.6\n")
    result = command("audit", "--method", "mine.py:wide", "--n", "1-9", "--alpha", 0.025)
    assert result.err.count("Clipped") == 1 and "in 8 more" in result.err
