"""Roughly what a unit costs, to order the work, to tell the user, and to see whether it will fit. No verdict uses it.

The constants are fitted to runs on the machine of docs/performance.md.
"""

from collections import Counter
from dataclasses import dataclass
from math import sqrt

from verify.records.manifest import Unit
from verify.running.plan import slices_per_n

STARTING = 1.5  # seconds to import, and to load the kernels
WORTH_AN_ESTIMATE = 3.0  # seconds on one core
PER_N = 2e-3  # seconds of Python's overhead, for each n of each grid
PER_ROOT, MOST_SOLVED = 0.7e-6, 60  # seconds to solve for a root at one α; past so many α, roots are interpolated

# For each check on boxes: about how many it takes, and the microseconds for each, in doubles and in Arb at 128 bits.
_BOXES = {
    "gap-e": (360_000, 7, 250),
    "gap-p": (90_000, 7, 250),
    "gap-n-high": (27_000, 7, 250),
    "first-gaps": (400, 2_000, 5_000),
    "last-gaps-6": (11_000, 600, 4_000),
    "last-gaps-13": (17_000, 1_100, 8_000),
}
_FEW_BOXES = (10, 10_000, 100_000)


@dataclass(frozen=True)
class Estimate:
    seconds: float  # on one core
    size: float  # bytes


def _per_slice(unit: Unit, n: int, checks: int) -> tuple[float, float, float]:
    """With its refinement: nanoseconds for each x in doubles, the same in Arb at 128 bits, and bytes."""
    refined = unit.alpha[0] < unit.alpha[1] and unit.split == 1
    in_arb = 0.9 + 0.5 * n / 200
    if unit.grid == "fine":
        more = max(1.0, refined * n / 280) ** 2
        return (30 + 13 * checks) * (1 + sqrt(n / 200)) / 2 * more, 29_000 * in_arb * more, 18 * checks * more**0.3
    if unit.grid == "coarse":
        size = 100 * max(1.0, refined * n / 55) ** 1.25
        return 700 * max(1.0, refined * n / 130) ** 1.3, 55_000 * in_arb * max(1.0, refined * n / 25), size
    if unit.grid == "loop":
        return 500 / n + 10 * max(1.0, n / 400), (1_800 if refined else 40_000) * in_arb, 38
    if unit.grid == "inner":
        return 120 * max(1.0, n / 200), 40_000 * in_arb, 20 * max(1.0, sqrt(n / 200))
    return 2_000, 20_000 * in_arb, 25


def estimate(unit: Unit, engine: str, bits: int) -> Estimate:
    slower = max(1.0, bits / 128) ** 1.5
    if unit.box is not None:
        boxes, in_doubles, in_arb = _BOXES.get(next(iter(unit.checks)), _FEW_BOXES)
        share = boxes / 2 ** len(unit.box)
        return Estimate(1e-6 * share * (in_doubles + (engine == "arb") * in_arb * slower), 6e3 + 15 * share)
    seconds, size = 0.01, 6e3
    for n, checks in Counter(n for ns in unit.checks.values() for n in ns if n).items():
        slices = slices_per_n(unit.grid, unit.alpha, unit.split)
        fast, slow, row_bytes = _per_slice(unit, n, checks)
        seconds += PER_N + n * 1e-9 * slices * (slow * slower if engine == "arb" else fast)
        seconds += n * PER_ROOT * min(slices, MOST_SOLVED) * (unit.grid != "samples")
        size += slices * row_bytes
    return Estimate(seconds, size)


def size_text(size: float) -> str:
    return f"{size / 1e9:.1f} GB" if size > 1e9 else f"{max(size / 1e6, 1):.0f} MB"
