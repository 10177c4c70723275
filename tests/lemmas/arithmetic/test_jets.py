from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lemmas.arithmetic.jets import at_root
from lemmas.boxes import PATH, Boxes
from tests.support import contains, ends

SHARES = st.fractions(0, 1, max_denominator=50)


def box(arithmetic, width):
    return Boxes(arithmetic, {"a": (1, 1 + width), "b": (2, 2 + width)}, np.array([""], PATH)).jets()


def mixture(a, b):
    return (a * b - 3 * a + 1) / (b + a * a) - (2 - b) * b / 7


@given(s=SHARES, t=SHARES, width=st.fractions(0, Fraction(1, 2), max_denominator=100))
def test_a_jet_encloses_every_point_of_its_box(arithmetic, s, t, width):
    assert contains(mixture(*box(arithmetic, width)).range, mixture(1 + s * width, 2 + t * width))


def test_the_overestimate_is_of_second_order(arithmetic):
    a, b = box(arithmetic, Fraction(1, 1000))
    low, high = ends((a * b / a - b).range)
    assert low < 0 < high < 1e-5


def solve(arithmetic, start, reach):
    """w³ = (a + b)³, with w·a as the result."""

    def cubed(w, a, b):
        return [w * w * w - (a + b) * (a + b) * (a + b), w * a]

    return at_root(cubed, (np.array([start]), np.array([reach])), *box(arithmetic, Fraction(1, 10)))[0].range


@given(s=SHARES, t=SHARES, start=st.floats(3.05, 3.15))
def test_a_result_at_a_root_is_enclosed(arithmetic, s, t, start):
    a, b = 1 + s / 10, 2 + t / 10
    assert contains(solve(arithmetic, start, 0.3), (a + b) * a)


@pytest.mark.parametrize(("start", "reach"), [(3.1, 0.09), (3.5, 0.2), (3.1, 4.0)])
def test_no_root_is_claimed_without_a_sign_change_throughout(arithmetic, start, reach):
    assert solve(arithmetic, start, reach).bounds()[0] == [-np.inf]


def test_jets_on_different_boxes_do_not_mix(arithmetic):
    with pytest.raises(ValueError, match="different boxes"):
        box(arithmetic, 1)[0] + box(arithmetic, 1)[0]
