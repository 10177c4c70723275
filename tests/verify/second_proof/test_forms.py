"""Affine arithmetic encloses the truth at each point of a box, and a root is returned only if it is certain."""

from functools import partial
from itertools import product

import mpmath as mp
import pytest
from flint import arb, fmpq

from tests.verify.second_proof.oracles import at, holds, near, passes, real, straddling, undecided
from verify import second_proof as sp


def points(box):
    """The corners of a box, the middles of its sides, and its centre."""
    return product(*((low, (low + high) / 2, high) for low, high in box))


OPERATIONS = {
    "sum": lambda x, y: x + y + 1,
    "difference": lambda x, y: 1 - x - y,
    "multiple": lambda x, y: x * 3,
    "product": lambda x, y: x * y,
    "reciprocal": lambda x, y: (y * 0 + 1) / x,
    "exp": lambda x, y: x.exp(),
    "log": lambda x, y: x.log(),
}


@pytest.mark.parametrize("name", OPERATIONS)
@pytest.mark.parametrize("width", ["0.01", "0.5"])
def test_an_operation_is_enclosed_at_each_point(name, width):
    box, operation = near("0.5", "2", width=width), OPERATIONS[name]
    form = operation(*sp.axes(box))
    for point in points(box):
        truth = operation(*map(arb, point))
        assert at(form, box, point).contains(truth) and form.ball().overlaps(truth)


def test_a_function_of_an_error_is_enclosed():
    form = sp.Form(arb(1, 0.25)).exp()
    assert form.ball().contains(arb(0.75).exp()) and form.ball().contains(arb(1.25).exp())


def test_naming_an_error_moves_all_of_it_to_the_symbol():
    named = sp.Form(arb(1, 0.25), sp.UNITS[0] * arb(2, 0.5)).named(sp.SYMBOLS - 1)
    first, *others, last = named.slopes.entries()
    assert named.centre == 1 and first == 2 and all(slope == 0 for slope in others)
    assert 0.75 <= last < 0.7501
    assert named.ball().contains(3.75) and named.ball().contains(-1.75)


@pytest.mark.parametrize("z", ["-0.49", "0.1", "0.48"])
@pytest.mark.parametrize("width", ["0.000001", "0.01"])
def test_log_power_is_enclosed_with_the_tail_of_its_series(z, width):
    box = near(z, width=width)
    form = sp.log_power(sp.Form(arb(1)), *sp.axes(box))
    for (point,) in points(box):
        truth = mp.log(1 - real(point))
        assert holds(at(form, box, (point,)), truth)
        assert holds(sp.log_power(sp.Form(arb(1)), sp.Form(arb(point))).ball(), truth)


@pytest.mark.parametrize(("w", "side"), [(0.5, -1), (-0.5, 1)])
def test_log_power_refuses_where_its_tail_has_no_bound(w, side):
    assert undecided(sp.log_power, sp.Form(arb(1)), straddling(w, side))


def test_nan_and_poles_prove_nothing():
    assert not passes(partial(sp.place_last, 1, 2, arb("nan")), (sp.EPS,))
    (x,) = sp.axes(((fmpq(-1), fmpq(2)),))
    assert undecided(x.log) and undecided(lambda: x / x) and undecided(sp.log_power, x, x)
    assert undecided(sp.root, lambda t: t * t + 1, x)


# Roots ----------------------------------------------------------------------------------------------------------------

GUESS = sp.Form(arb(1.125))


@pytest.mark.parametrize("side", [-1, 1])
def test_a_root_needs_a_certain_sign_on_each_side(side):
    def f(t):
        """t − 1, but of uncertain sign just to one side of 1."""
        return straddling(0, side) if 0 < side * (t.centre - 1) < 0.001 else t - 1

    assert not undecided(sp.root, lambda t: t - 1, GUESS)
    assert undecided(sp.root, f, GUESS)


@pytest.mark.parametrize("zero", [sp.Form(arb(-1)), sp.Form(arb(0.01, 0.02)), straddling(0, 1)])
def test_a_root_must_be_certainly_positive(zero):
    assert undecided(sp.root, lambda t: t - zero, GUESS)


def test_a_root_holds_every_zero_that_the_function_may_have():
    ball = sp.root(lambda t: t - arb(1, 0.125), GUESS).ball()
    assert ball.contains(0.875) and ball.contains(1.125)
