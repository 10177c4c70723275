"""A pass needs every declared x on every slice."""

import numpy as np
import pytest

from lemmas.checks import Check
from lemmas.slices import Slices, Step
from lemmas.verdict.rows import FAIL, PASS, UNDECIDED
from tests.support import margins_on


def margins(arithmetic, *steps, chain=False):
    """Each step is x, its margins, and perhaps the slices that it is on and reaches down to."""

    def made(slices, n):
        for x, values, *where in steps:
            yield Step(
                "made", np.atleast_1d(x), arithmetic.points(np.array(values, float)), {}, {}, *map(np.array, where)
            )

    return margins_on(Check("made", "", made, range, chain=chain), Slices(arithmetic, [1, 2, 3], [2, 3, 4]), 2)


def statuses(arithmetic, *steps):
    return margins(arithmetic, *steps).status.tolist()


FIRST = (0, [1, 1, 1])


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([FIRST, (1, [1, 1, 1])], [PASS] * 3),
        ([([0, 1], [[1, 1, 1], [1, np.nan, -1]])], [PASS, UNDECIDED, FAIL]),
        ([([0, 0], [[1, 1, 1], [1, 1, 1]])], [UNDECIDED] * 3),
        ([(0, [1, 1], [0, 1]), (1, [1, 1], [1, 2])], [UNDECIDED, PASS, UNDECIDED]),
        ([], [UNDECIDED] * 3),
        ([FIRST], [UNDECIDED] * 3),
        ([FIRST, FIRST], [UNDECIDED] * 3),
        ([FIRST, (1, [1, np.nan, 1])], [PASS, UNDECIDED, PASS]),
        ([FIRST, (1, [1, 1], [0, 2])], [PASS, UNDECIDED, PASS]),
        ([FIRST, (1, [1, 1, 1], [0, 0, 2])], [PASS, UNDECIDED, PASS]),
        ([FIRST, (1, [1], [2]), (1, [1], [1], [1])], [UNDECIDED, PASS, PASS]),
        ([FIRST, (1, [1], [2]), (1, [1], [1], [0])], [PASS] * 3),
    ],
)
def test_a_slice_passes_only_if_every_x_is_covered_on_it(arithmetic, steps, expected):
    assert statuses(arithmetic, *steps) == expected


@pytest.mark.parametrize("step", [(2, [-1, -1, -1]), (1, [1, 1]), (-1, [1, 1, 1]), ([0, 1], [1, 1, 1])])
def test_a_step_that_does_not_fit_is_refused(arithmetic, step):
    with pytest.raises(ValueError, match="a step of made"):
        statuses(arithmetic, FIRST, step)


@pytest.mark.parametrize("together", [True, False])
def test_a_chain_stops_at_its_first_margin_that_is_not_positive(arithmetic, together):
    rows = [[-1, 2, 2], [-5, -3, 1]]
    found = margins(arithmetic, *([([1, 0], rows)] if together else [(1, rows[0]), (0, rows[1])]), chain=True)
    assert (found.upper.round().tolist(), found.x.tolist()) == ([-1, -3, 1], [1, 0, 0])
    assert found.lower == pytest.approx(found.upper)
