"""Arithmetic on levels in bulk, for choosing the ends of slices."""

import numpy as np

from lemmas.arithmetic.interface import Indices
from lemmas.levels import PACKED, Level, Packed

_LIMB = 16  # bits, so that a limb times a count below 2^46 fits a word


def midpoints(lows: Packed, highs: Packed) -> Packed:
    """Rounded down."""
    low = lows["low"] + highs["low"]
    high = lows["high"] + highs["high"] + (low < lows["low"])
    middle = np.empty(len(lows), PACKED)
    middle["low"], middle["high"] = (low >> 1) | (high << 63), high >> 1
    return middle


def progression(start: Level, step: Level, counts: Indices) -> Packed:
    """start − step·count, for each count."""
    limbs, carry = np.empty((len(counts), 128 // _LIMB), "<u2"), np.zeros(len(counts), np.int64)
    for k in range(128 // _LIMB):
        first, each = ((number >> k * _LIMB) % 2**_LIMB for number in (start, step))
        limbs[:, k] = carry = (carry >> _LIMB) + first - each * counts
    return limbs.view(PACKED).ravel()
