"""Read numbers as users write them, exactly."""

import re
import sys
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from math import isfinite
from typing import Any

from verify.errors import InputError

Number = int | float | str | Decimal | Fraction
MAX_JOBS = 1024


def exact(value: Number, name: str) -> Fraction:
    """A number as an exact fraction. A float counts as the decimal that it prints as, so 0.05 is 1/20."""
    if isinstance(value, Fraction):
        return value
    try:
        number = Decimal(str(value).strip())
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InputError(f"{name} must be a finite decimal number, not {str(value)[:40]!r}")
    if abs(number.adjusted()) > 1000 and number:
        raise InputError(f"{name} = {number:.3g} is out of range; use a number of ordinary size")
    return Fraction(number) if number else Fraction(0)


def exact_level(value: Number, name: str) -> Fraction:
    """As `exact`, but a float that misses a short decimal only by rounding, as (1 - 0.95) / 2 does, is that decimal."""
    number = exact(value, name)
    short = round(number, 6)
    is_noise = isinstance(value, float) and 0 < short < 1 and abs(number - short) <= sys.float_info.epsilon
    return short if is_noise else number


def whole(value: Number, name: str, least: int, most: int) -> int:
    """A count, which may be written like 21.0."""
    number = exact(value, name)
    if number.denominator != 1 or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {str(value)[:40]}")
    return number.numerator


def parse_jobs(jobs: Number | None, name: str = "--jobs") -> int | None:
    """How many worker processes. None leaves the choice to the program."""
    return None if jobs is None else whole(jobs, name, 1, MAX_JOBS)


def denoised(value: Any) -> Any:
    """The whole number that a float is but for rounding, as 0.07 * 100 is 7. Anything else, unchanged."""
    noise = 1e-12 if isinstance(value, float) else 3e-7 if type(value).__name__ == "float32" else 0
    if noise and isfinite(value) and abs(value - round(value)) <= min(noise * max(abs(value), 1), 0.01):
        return round(value)
    return value


def whole_numbers(text: str, name: str, most: int) -> tuple[int, ...]:
    """`20`, `1-200` or `8,20,50`, or a mixture, as sorted positive integers."""
    found: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*([\d.]+)\s*(?:-\s*([\d.]+)\s*)?", part)
        if not match:
            raise InputError(f"{name} must be positive, and look like 20, 1-200 or 8,20,50, not {text[:40]!r}")
        first, last = (whole(end, name, 1, most) for end in (match[1], match[2] or match[1]))
        if first > last:
            raise InputError(f"the range of {name} is reversed; write {last}-{first}")
        found.update(range(first, last + 1))
    return tuple(sorted(found))


def runs_of(numbers: tuple[int, ...] | list[int]) -> str:
    """The shortest text that `whole_numbers` reads as these sorted integers."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def decimal_text(number: Fraction, digits: int = 100) -> str:
    """A fraction as a decimal, exactly if it has one of reasonable length."""
    return f"{Context(digits).divide(number.numerator, number.denominator):f}"
