"""Roughly what a unit costs, to order the work and to tell the user. Nothing is decided from it.

The constants are fitted to runs on the machine of docs/performance.md.
"""

from dataclasses import dataclass
from math import sqrt

from verify.records.manifest import Unit
from verify.running.plan import slices_per_n

# For each grid: nanoseconds per starting slice and x at n = 200, in doubles and in Arb at 128 bits;
# the n from which refinement multiplies the slices; and bytes per starting slice.
_COSTS = {
    "fine": (70, 29_000, 600, 85),
    "coarse": (350, 52_000, 25, 65),
    "loop": (20, 1_800, float("inf"), 32),
    "whole": (0, 0, float("inf"), 25),
    "inner": (70, 29_000, 600, 30),
    "samples": (2_000, 20_000, float("inf"), 25),
}


@dataclass(frozen=True)
class Estimate:
    seconds: float  # on one core
    size: float  # bytes


def estimate(unit: Unit, engine: str, bits: int) -> Estimate:
    if unit.box is not None:
        return Estimate(1.0, 1e5)
    seconds, size = 0.01, 0.0
    for n in {n for ns in unit.checks.values() for n in ns if n}:
        in_doubles, in_arb, refined_from, row_bytes = _COSTS[unit.grid]
        slices = slices_per_n(unit.grid, unit.alpha, unit.split)
        if unit.alpha[0] < unit.alpha[1] and unit.split == 1:
            slices = round(slices * max(1.0, n / refined_from) ** (2 if unit.grid == "fine" else 1))
        if engine == "arb":
            each = in_arb * (0.6 + 0.4 * n / 200) * max(1.0, bits / 128) ** 1.5
        else:
            each = in_doubles * (0.6 + 0.4 * sqrt(n / 200))
        seconds += 1e-9 * n * (slices * each + 100_000)
        size += slices * row_bytes
    return Estimate(seconds, size)
