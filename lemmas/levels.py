"""Exact values of α.

A value of α is held as a whole number of units of 10^-36, a `Level`. Slice ends are therefore exact
decimals, and a slice of the paper's grids can be halved 30 times without rounding.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

DECIMALS = 36
UNIT = 10**DECIMALS
Level = int
Range = tuple[Level, Level]

# Levels in bulk: 128-bit integers, the low word first, as Arrow stores decimals.
PACKED = np.dtype([("low", "<u8"), ("high", "<u8")])
Packed = NDArray[np.void]


def level(alpha: str | Fraction) -> Level:
    scaled = Fraction(alpha) * UNIT
    if scaled.denominator != 1:
        raise ValueError(f"α has more than {DECIMALS} decimal places")
    return scaled.numerator


def pack(levels: Sequence[Level] | Packed) -> Packed:
    if isinstance(levels, np.ndarray):
        return levels
    return np.frombuffer(b"".join([level.to_bytes(16, "little") for level in levels]), PACKED)


def unpack(packed: np.void) -> Level:
    return int.from_bytes(packed.tobytes(), "little")


def less(a: Packed, b: Packed) -> NDArray[np.bool_]:
    return (a["high"] < b["high"]) | ((a["high"] == b["high"]) & (a["low"] < b["low"]))


def ascending(levels: Packed) -> NDArray[np.intp]:
    """The indices that sort them."""
    return np.lexsort((levels["low"], levels["high"]))


PAPER_ALPHA = (level("0.0001"), level("0.27"))
PAPER_MIDP_ALPHA = (level("0.0001"), level("0.1"))
