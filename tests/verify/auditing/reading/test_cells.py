from decimal import Decimal

import pytest

from verify.auditing.reading.cells import count_in, number_in, pair_in

PAIRS = (
    *(
        "(0.1, 0.4)",
        "[0.1,0.4]",
        "[0.1 0.4]",
        "0.1-0.4",
        ".1 – .4",
        "0.1--0.4",
        "0.1 to 0.4",
        "0.1, 0.4",
        "1e-01-4e-01",
    ),
    *("(0,1; 0,4)", "(0,1, 0,4)", "(0,1,0,4)", "0,1-0,4", "10-40%", "25% (10–40)", "0.25 (95% CI: 0.1 to 0.4)"),
    *("c(0.1, 0.4)", "(np.float64(0.1), np.float64(0.4))"),
)


@pytest.mark.parametrize("cell", PAIRS)
def test_both_limits_in_one_cell(cell):
    assert [number_in(side) for side in pair_in(cell)[:2]] == [Decimal("0.1"), Decimal("0.4")]


def test_a_minus_sign_is_not_a_dash():
    assert pair_in("-0.1-0.4")[:2] == pair_in("(-0.1 - 0.4)")[:2] == ("-0.1", "0.4")


@pytest.mark.parametrize("cell", ["0,4", "1e-05", "(0,0,3)", "0.3 ± 0.1", "2026-03-10", "0 0.95", "3/10", "(0.3)"])
def test_what_is_not_surely_two_limits(cell):
    assert pair_in(cell) is None


@pytest.mark.parametrize("cell", ["3/10", "3 / 10", "3 of 10", "3 out of 10", "3/10 (30%)", "3/10 = 0.3", "30% (3/10)"])
def test_x_and_n_in_one_cell(cell):
    assert count_in(cell)[:2] == ("3", "10")
