import operator
from fractions import Fraction
from itertools import product
from math import inf, isfinite, nan

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lemmas.arithmetic import rounding

midpoints = st.one_of(st.floats(-4, 4), st.floats(allow_nan=False, allow_infinity=False))
radii = st.one_of(st.just(0.0), st.floats(0, 1e-12), st.floats(0, 2), st.floats(0, 1e300))
balls = st.tuples(midpoints, radii)
BINARY = {
    rounding.add: operator.add,
    rounding.subtract: operator.sub,
    rounding.multiply: operator.mul,
    rounding.divide: operator.truediv,
    rounding.minimum: min,
}


def corners(ball):
    return [Fraction(ball[0]) + sign * Fraction(ball[1]) for sign in (-1, 0, 1)]


def apply(operation, *args):
    with np.errstate(all="ignore"):
        return tuple(map(float, operation(*(tuple(map(np.float64, ball)) for ball in args))))


def holds(ball, value):
    return not isfinite(ball[1]) or abs(value - Fraction(ball[0])) <= Fraction(ball[1])


@pytest.mark.parametrize("operation", BINARY, ids=lambda f: f.__name__)
@settings(max_examples=300)
@given(balls, balls)
@example((0.1, 0.0), (0.7, 0.0))
@example((0.0, 0.1), (0.0, 0.7))
@example((1e-200, 0.0), (1e-200, 0.0))
@example((1.0, 0.25), (0.5, 0.25))
def test_an_operation_encloses_the_exact_result(operation, a, b):
    result = apply(operation, a, b)
    if operation is rounding.divide and abs(b[0]) <= b[1]:
        assert not isfinite(result[1])
    else:
        assert all(holds(result, BINARY[operation](x, y)) for x, y in product(corners(a), corners(b)))


@given(balls, balls)
def test_hull_and_plus_minus_enclose_their_arguments(a, b):
    assert all(holds(apply(rounding.hull, a, b), x) for x in corners(a) + corners(b))
    assert all(holds(apply(rounding.plus_minus, a), sign * x) for x in corners(a) for sign in (-1, 1))


@given(balls)
@example((1.0, 1e-20))
def test_bounds_round_outward(a):
    lower, upper = map(float, apply(rounding.bounds, a))
    assert lower <= corners(a)[0] and corners(a)[2] <= upper


@pytest.mark.parametrize("operation", [*BINARY, rounding.hull, rounding.given, rounding.provided])
@pytest.mark.parametrize("unknown", [(nan, nan), (inf, inf), (-inf, inf), (1.0, inf), (1.0, nan)])
def test_an_unknown_operand_gives_an_unknown_result(operation, unknown):
    for args in ((unknown, (2.0, 0.0)), ((2.0, 0.0), unknown)):
        assert apply(rounding.bounds, apply(operation, *args)) == (-inf, inf)
