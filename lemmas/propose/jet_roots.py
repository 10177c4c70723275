"""Propose a root for `at_root`, and how far it moves across each box."""

from collections.abc import Callable, Sequence

import numpy as np

from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Floats
from lemmas.arithmetic.jets import Jet

NUDGE = 1e-6
SLACK = 0.1  # added to each derivative, to leave room for the overestimate
SECANT_STEPS = 5


def root_estimate(
    function: Callable[..., Sequence[Jet]], start: float, inputs: Sequence[tuple[Floats, Floats, Floats]]
) -> tuple[Floats, Floats]:
    """The secant method at the centre, then a finite difference for each input, given as its centre and its ends."""
    centres = [centre for centre, _, _ in inputs]

    def residual(*values: Floats) -> Floats:
        return function(*(Jet(UNTESTED.points(value), (), ()) for value in values))[0].centre.estimate()

    with np.errstate(all="ignore"):
        root = np.full(len(centres[0]), start)
        value = residual(root, *centres)
        slope = (residual(root + NUDGE, *centres) - value) / NUDGE
        for _ in range(SECANT_STEPS):
            step = np.clip(-value / slope, -root / 3, 1.0)
            root, before, value = root + step, value, residual(root + step, *centres)
            slope = np.where(abs(step) > NUDGE, (value - before) / step, slope)
        reach = abs(value / slope)
        for k, (_, lower, upper) in enumerate(inputs):
            nudged = residual(root, *(centre + NUDGE * (i == k) for i, centre in enumerate(centres)))
            reach += (abs((nudged - value) / NUDGE / slope) + SLACK) * (upper - lower) / 2
    return root, 1.5 * reach + 1e-3
