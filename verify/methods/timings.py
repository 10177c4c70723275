"""Roughly how many seconds Arb will take, to choose a route and to warn of a slow one. No digit depends on these.

The constants are fitted on the machine of docs/performance.md.
"""

from math import sqrt

from verify.errors import caution
from verify.process.progress import duration

WORTH_THE_COMPILER = 0.7  # what loading the compiled code takes
WORTH_A_WARNING = 10.0
TOO_LONG = 90.0


def _dearer(digits: int) -> float:
    """What Arb's operations cost, against those at few digits."""
    return 1 + (digits / 250) ** 1.5


def of_whole_chain(n: int, digits: int) -> float:
    """Each of OLC's n steps sums a tail of up to n terms."""
    return n * (3e-4 + 1.5e-7 * n) * _dearer(digits)


def of_quantiles(n: int, x: int, digits: int) -> float:
    """The search for an interval's two limits sums tails, whose length goes with the standard deviation."""
    deviation = sqrt(x * (1 - x / n))
    terms = 10 + deviation * sqrt(1 + digits / 25) + digits / 4
    return 3e-4 * terms * _dearer(digits)


def of_steps_in_arb(steps: int, digits: int) -> float:
    """Along windows of the OLC chain."""
    return steps * (1e-4 + 4e-5 * digits) * _dearer(digits)


def warn_if_slow(seconds: float, advice: str = "") -> None:
    if seconds > WORTH_A_WARNING:
        caution(f"This will take about {duration(seconds)}. {advice}".strip())
