import ctypes
import ctypes.util
import platform
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from lemmas.arithmetic import rounding
from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import FloatingPointAssumptionError, doubles
from lemmas.arithmetic.interface import chain, formula
from lemmas.arithmetic.scalar import Real, clamped, given, minimum, plus_minus, provided
from tests.support import contains, ends, vector

fractions = st.fractions(-100, 100, max_denominator=10**9)


@formula
def mixture(k: int, a: Real, b: Real) -> tuple[Real, Real]:
    return minimum(a * b - k, -a) / (abs(b) + 1), 3 * a - b / 7


@formula
def guarded(a: Real, b: Real) -> tuple[Real, Real, Real]:
    return given(a, b), provided(a, b), minimum(b, a / a)


@formula
def with_a_float(a: Real) -> Real:
    return a * 0.1


@formula
def with_a_comparison(a: Real, b: Real) -> Real:
    return a if a < b else b


@for_all(fractions, fractions)
def test_a_formula_encloses_its_exact_value(arithmetic, a, b):
    first, second = mixture(5, vector(arithmetic, a), vector(arithmetic, b))
    assert contains(vector(arithmetic, a), a)
    assert contains(first, min(a * b - 5, -a) / (abs(b) + 1)) and contains(second, 3 * a - b / 7)
    (lower,), (upper,) = (bound.tolist() for bound in first.bounds())
    assert lower <= ends(first)[0] and ends(first)[1] <= upper < lower + 1e-10


def test_every_lane_of_a_long_vector_gets_its_own_result(arithmetic):
    a = arithmetic.fractions(range(700), 3)
    _, result = mixture(0, a[1:], a[np.arange(699)[::-1].copy()])
    assert all(contains(result, j + 1 - Fraction(698 - j, 21), j) for j in range(699))


def test_vectors_of_two_lengths_and_missing_entries_are_refused(arithmetic):
    a = arithmetic.fractions(range(5), 3)
    for pair in ((a, a[1:]), (a[1:], a)):
        with pytest.raises(ValueError, match=r"length|unpack"):
            mixture(0, *pair)
    with pytest.raises(IndexError):
        a[np.array([0, 5])]
    for which in (
        np.arange(5) > 3,
        np.array([-1]),
        slice(None, None, 2),
        (np.array([1]), slice(None)),
        (np.array([0, 0]), slice(None)),
    ):
        with pytest.raises(IndexError):
            doubles().fractions(range(5), 3)[which]


def test_a_single_row_serves_every_row_and_integers_go_by_row(arithmetic):
    table, row = arithmetic.points(np.arange(57.0).reshape(3, 19)), arithmetic.fractions(range(19), 7)
    first, _ = mixture(np.array([5, 6, 7]), table[np.array([2, 1, 0]), :], row)
    for i, j in np.ndindex(3, 19):
        a, b = 19 * (2 - i) + j, Fraction(j, 7)
        assert contains(first, min(a * b - (5 + i), -a) / (b + 1), j, i)
    with pytest.raises(ValueError, match="rows"):
        mixture(np.array([5, 6]), table, row)


@formula
def recurrence(k: int, a: Real, b: Real, c: Real) -> tuple[Real, Real, Real]:
    return a * c, c, b / k + a * c


@pytest.mark.parametrize("width", [1, 3, 37])
def test_a_chain_hands_each_row_on_to_the_next(arithmetic, width):
    a, start = arithmetic.fractions(range(width), 11), [arithmetic.fractions([k] * width, 1) for k in (9, 1, 2)]
    tables = chain(recurrence, (np.arange(1, 6), a), start)
    for j in range(width):
        values = (9, 1, 2)
        for row in range(6):
            assert all(contains(table, value, j, row) for table, value in zip(tables, values, strict=True))
            values = recurrence.__wrapped__(row + 1, *map(Fraction, (Fraction(j, 11), *values[1:])))


def every_operation(a, b):
    return a + b, a - b, a * b, a / b, -a, abs(a), minimum(a, b), given(a, b), provided(a, b), clamped(a), plus_minus(a)


def test_compiled_formulas_do_exactly_what_rounding_says():
    values = [0.0, 1e-300, -0.1, 0.3, 1.0, 7.5, -1e300, np.inf, np.nan]
    balls = [(mid, rad if np.isfinite(mid) else mid) for mid in values for rad in (0.0, 1e-9, 0.4, np.inf)]
    a, b = (np.array(side).T for side in zip(*product(balls, repeat=2), strict=True))
    names = [
        "add",
        "subtract",
        "multiply",
        "divide",
        "negate",
        "absolute",
        "minimum",
        "given",
        "provided",
        "clamped",
        "plus_minus",
    ]
    results = [doubles().empty((1, a.shape[1])) for _ in names]
    doubles().apply(every_operation, [doubles().balls(*a), doubles().balls(*b)], results)
    for operation, result in zip((getattr(rounding, name) for name in names), results, strict=True):
        with np.errstate(all="ignore"):
            expected = np.broadcast_arrays(*operation(*(a, b)[: operation.__code__.co_argcount]))
        np.testing.assert_array_equal(result.data[:, 0], expected)


def test_a_guard_lets_only_a_certain_sign_through(arithmetic):
    results = guarded(arithmetic.fractions([1, -1, 0], 1), arithmetic.fractions([5, 5, 5], 1))
    np.testing.assert_allclose(
        [result.bounds()[1] for result in results], [[5, np.inf, np.inf], [5, -1, np.inf], [1, 1, np.inf]]
    )


def test_an_enclosure_has_no_truth_value_and_no_order(arithmetic):
    one = vector(arithmetic, 1)
    for misuse in (bool, float, lambda x: x < x, lambda x: x + 0.5):
        with pytest.raises(TypeError):
            misuse(one)


def test_a_formula_cannot_hold_a_float_or_a_comparison():
    one = vector(doubles(), 1)
    with pytest.raises(TypeError):
        with_a_float(one)
    with pytest.raises(TypeError):
        with_a_comparison(one, one)


def test_vectors_of_unequal_length_are_refused(arithmetic):
    with pytest.raises(ValueError):
        mixture(0, arithmetic.fractions([1, 2], 1), arithmetic.fractions([1], 1))


@formula
def with_a_huge_integer(a: Real) -> Real:
    return a * (2**53 + 1)


def test_an_integer_that_a_double_would_round_is_refused():
    one = vector(doubles(), 1)
    for k in (2**53 + 1, np.array([-(2**53) - 1])):
        with pytest.raises(ValueError, match="exact"):
            mixture(k, one, one)
    with pytest.raises(TypeError):
        with_a_huge_integer(one)


@pytest.mark.parametrize("m", [-1, 6])
def test_a_count_out_of_range_is_refused(arithmetic, m):
    with pytest.raises(ValueError, match="m"):
        arithmetic.binomial(5, np.array([m]), arithmetic.points(np.array([0.5])))


def test_arb_works_at_the_precision_asked_for():
    low, high = ends(mixture(0, vector(Balls(512), "1/3"), vector(Balls(512), "1/7"))[1])
    assert 0 < high - low < Fraction(1, 2**500)


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="sets the x86 control word")
@pytest.mark.parametrize("bits", [0x2000, 0x4000, 0x6000, 0x8000, 0x40], ids=["down", "up", "zero", "ftz", "daz"])
def test_the_self_test_notices_a_changed_floating_point_mode(bits):
    doubles()
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    saved = (ctypes.c_uint32 * 8)()
    libm.fegetenv(saved)
    changed = (ctypes.c_uint32 * 8)(*saved[:7], saved[7] | bits)
    libm.fesetenv(changed)
    try:
        with pytest.raises(FloatingPointAssumptionError):
            doubles()
    finally:
        libm.fesetenv(saved)
