"""Measures by name, to a given number of correct digits."""

from collections.abc import Callable
from decimal import Decimal

from verify.auditing.subject import Subject
from verify.errors import InputError
from verify.methods import measures
from verify.methods.measures import Limits
from verify.methods.values import Value, digits_of, rational
from verify.parsing import Number, exact

# Each takes the limits on the side asked for, their nominal level, and p.
MEASURES: dict[str, Callable[[Limits, Value, Value], Value]] = {
    "coverage": lambda limits, level, p: measures.coverage(limits, p),
    "minimum-coverage": lambda limits, level, p: measures.minimum_coverage(limits)[0],
    "average-coverage": lambda limits, level, p: measures.average_coverage(limits),
    "truncated-coverage": lambda limits, level, p: measures.truncated_coverage(limits),
    "rmse": lambda limits, level, p: measures.rmse(limits, level),
    "mean-absolute-error": lambda limits, level, p: measures.mean_absolute_error(limits, level),
    "expected-length": lambda limits, level, p: measures.expected_length(limits, p),
    "average-length": lambda limits, level, p: measures.average_length(limits),
}
AT_P = ("coverage", "expected-length")
ONE_TAIL = ("truncated-coverage", "rmse")


def measure_of(
    subject: Subject, name: str, p: Number | None = None, side: str = "two-sided", digits: int = 6
) -> Decimal:
    if name not in MEASURES:
        raise InputError(f"unknown measure {name[:40]!r}; choose from {', '.join(MEASURES)}")
    if (p is None) == (name in AT_P):
        raise InputError(f"give p for {' and '.join(AT_P)}, and for no other measure")
    point = rational(exact(0 if p is None else p, "p"))
    if not 0 <= point <= 1:
        raise InputError(f"p must lie in [0, 1], not {p}")
    if side == "two-sided":
        side = subject.side
    if subject.side not in (side, "two-sided"):
        raise InputError(f"the table has no {side} limits; use the {subject.side} side")
    if side == "two-sided" and name in ONE_TAIL:
        side = "upper"

    def compute() -> list[Value]:
        limits = subject.limits().one_tail(side)
        limits = limits.reflected() if side == "lower" and name in ONE_TAIL else limits
        return [MEASURES[name](limits, subject.level(side == "two-sided"), point)]

    return digits_of(compute, digits, name)[0]
