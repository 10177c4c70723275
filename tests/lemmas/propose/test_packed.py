import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lemmas.levels import pack, unpack
from lemmas.propose.packed import midpoints, progression

LEVELS = st.integers(0, 10**36)


@given(LEVELS, LEVELS)
def test_midpoints(a, b):
    assert unpack(midpoints(pack([a]), pack([b]))[0]) == (a + b) // 2


@given(LEVELS, st.integers(0, 2**45))
def test_progression(start, count):
    step = start // (count + 1)
    assert unpack(progression(start, step, np.array([count]))[0]) == start - step * count
