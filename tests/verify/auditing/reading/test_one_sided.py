"""Lower limits get all that upper limits get, and rows may count failures."""

import numpy as np
import pytest
from scipy.stats import beta

from tests.verify.auditing.reading.advice import advice
from tests.verify.auditing.reading.written import exact, expected, tables
from verify.errors import InputError

SIDES = ["lower", "upper"]


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("columns", ["x n {}", "x {}", "{}", "x lower upper", "lower upper"])
def test_one_side_is_read_alone_or_beside_a_constant(side, columns):
    limits = exact(8, 0.95, side).assign(n=8)[columns.format(side).split()]
    (table,) = tables(limits.rename(columns={side: f"95% {side}"}), "0.05")
    assert table == expected(8, 0.95, side) and not any("--alpha" in note for note in table.assumptions)


@pytest.mark.parametrize(("side", "other"), [SIDES, SIDES[::-1]])
def test_the_other_side_may_be_empty_or_under_an_unknown_heading(side, other):
    assert tables(exact(8, 0.95, side).assign(**{other: ""}), "0.05") == [expected(8, 0.95, side)]
    (table,) = tables(exact(8).rename(columns={other: "Grenze"}))
    assert advice(" ".join(table.assumptions)) == [["--columns", f"{other}=Grenze"]]


def one_sided(side, counts, xs, limits=None):
    """Rows of a table of lower limits for n = 12, or their mirror image."""
    rows = exact(12, 0.95, "lower").assign(failures=lambda t: 12 - t.x, **({} if limits is None else {"lower": limits}))
    rows = rows.loc[xs]
    if side == "upper":
        rows = rows.assign(x=rows.failures, failures=rows.x, lower=0, upper=(1 - rows.lower).round(6))[::-1]
    elif counts == "failures":
        rows = rows[::-1]
    return rows[[*counts.split(), "lower", "upper"]]


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("counts", ["x", "failures", ""])
@pytest.mark.parametrize("xs", [range(4), range(12), range(1, 13), [x for x in range(13) if x != 7], range(0, 13, 2)])
def test_part_of_a_one_sided_table_gets_no_verdict(side, counts, xs):
    with pytest.raises(InputError, match=r"missing rows|no row for"):
        tables(one_sided(side, counts, xs), "0.05")


@pytest.mark.parametrize(("side", "counts"), [("lower", "x"), ("upper", "failures")])
def test_a_method_that_is_not_built_in_must_reach_its_open_end(side, counts):
    limits = np.r_[0, beta.ppf(0.05, np.arange(1, 13) + 0.3, np.arange(11, -1, -1) + 0.7)].round(6)
    assert tables(one_sided(side, counts, range(13), limits), "0.05")[0].n == 12
    with pytest.raises(InputError, match="stop short"):
        tables(one_sided(side, counts, range(12), limits), "0.05")


def test_first_rows_that_round_to_0_get_no_verdict():
    with pytest.raises(InputError, match="stop short"):
        tables(exact(12, 0.99, "lower")[["x", "lower"]][:2].round(2), "0.01")
    with pytest.raises(InputError, match="neither rise nor fall"):
        tables(one_sided("upper", "failures", range(2)).round(1), "0.05")


def test_wide_limits_need_something_to_confirm_n():
    wide = exact(12, 0.95, "lower").assign(lower=lambda t: (0.8 * t.lower).round(6))
    with pytest.raises(InputError, match=r"stop short.*--n 12"):
        tables(wide, "0.05")
    for confirmed in (wide.assign(failures=12 - wide.x), wide.assign(estimate=wide.x / 12)):
        assert tables(confirmed, "0.05") == tables(wide, "0.05", [12])


@pytest.mark.parametrize("sides", [*SIDES, "both"])
@pytest.mark.parametrize("columns", ["failures", "n failures", "x failures", "defectives", "n-x"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_table_may_count_failures(sides, columns, step):
    limits = exact(6, 0.95, sides).assign(n=6, **dict.fromkeys(["failures", "defectives", "n-x"], range(6, -1, -1)))
    alpha = "0.025" if sides == "both" else "0.05"
    assert tables(limits[[*columns.split(), *SIDES]][::step], alpha) == [expected(6, 0.95, sides)]


def test_a_column_that_cannot_count_the_rows_is_ignored():
    assert tables(exact(6)[SIDES].assign(missing=[0, 1, 0, 0, 2, 0, 0])) == [expected(6)]


def test_limits_that_rise_with_the_failures_are_for_the_chance_of_failure():
    assert tables(exact(6).rename(columns={"x": "failures"})[::-1]) == [expected(6)]


@pytest.mark.parametrize(("heading", "form"), [("Ausfälle", "{}"), ("k", "{}"), ("x", "{}"), ("lost", "{}/6")])
@pytest.mark.parametrize("sides", ["lower", "both"])
def test_limits_that_fall_with_another_count_are_asked_about(heading, form, sides):
    limits = exact(6, 0.95, sides)[::-1][SIDES].assign(n=6, **{heading: [form.format(k) for k in range(7)]})
    with pytest.raises(InputError, match="counts the failures") as refusal:
        tables(limits)
    assert tables(limits, columns=advice(str(refusal.value))[0][1]) == [expected(6, 0.95, sides)]


@pytest.mark.parametrize("sides", [*SIDES, "both"])
@pytest.mark.parametrize("extra", [{}, {"estimate": np.arange(7) / 6}])
def test_limits_that_fall_with_an_assumed_x_get_no_verdict(sides, extra):
    with pytest.raises(InputError, match="fall down the rows"):
        tables(exact(6, 0.95, sides)[::-1][SIDES].assign(n=6, **extra))
