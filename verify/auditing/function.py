"""A user's own function as the method. It is called in this process, so it need not pickle."""

import inspect
from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from verify.auditing.loading import Function, blaming
from verify.auditing.table import NOISE, Table, is_far_outside, tidied
from verify.errors import InputError
from verify.methods.interval import Interval
from verify.parsing import decimal_text
from verify.process.progress import track

Pair = tuple[Decimal, Decimal]

# What other libraries call the level, and how to pass it.
_OTHER_LEVELS = {
    "alpha": "1 - level",
    "confidence_level": "level",
    "conf_level": "level",
    "confidence": "level",
    "conf": "level",
}


def function_name(function: Function) -> str:
    name = getattr(function, "__name__", "")
    return name if name.isidentifier() else "the function"


def _require_level(function: Function) -> None:
    """Only the name shows what a parameter means: statsmodels' third is 1 − level, and **options may ignore one."""
    parameters: Mapping[str, inspect.Parameter] = {}
    with suppress(TypeError, ValueError):  # some compiled functions have no signature
        parameters = inspect.signature(function).parameters
    if "level" in parameters and parameters["level"].kind != inspect.Parameter.POSITIONAL_ONLY:
        return
    name = function_name(function)
    other = next((each for each in _OTHER_LEVELS if each in parameters), None)
    passed = f"{other}={_OTHER_LEVELS[other]}" if other else "level"
    if other == "alpha":
        proviso = "If its alpha is for both tails together, as statsmodels' is"
    else:
        proviso = f"If its {other or 'third argument'} is that level"
    raise InputError(
        f"{name} has no parameter named level, for the two-sided confidence such as 0.95. {proviso}, audit this:\n"
        f"    def wrapped(x, n, level): return {name if name.isidentifier() else 'my_ci'}(x, n, {passed})"
    )


def _entries(array: Any) -> list[Any]:
    """The numbers in an array of any library. To iterate over a DataFrame would give its labels instead."""
    return list(np.asanyarray(array).flat)


def _decimal(limit: Any) -> Decimal:
    """NaN unless it is a number. A float counts as the decimal that it prints as, as it would in a table."""
    if getattr(limit, "shape", ()) != ():
        (limit,) = _entries(limit)
    try:
        return Decimal(decimal_text(limit) if isinstance(limit, Fraction) else str(limit))
    except ArithmeticError:
        return Decimal("NaN")


def _pair(returned: Any) -> Pair | None:
    """None unless it is two finite numbers, in an order."""
    if isinstance(returned, Interval):
        return returned.lower, returned.upper
    if isinstance(returned, str | bytes | bytearray | Mapping | Set):
        return None
    try:
        lower, upper = map(_decimal, _entries(returned) if hasattr(returned, "shape") else returned)
    except (TypeError, ValueError):
        return None
    return (lower, upper) if lower.is_finite() and upper.is_finite() else None


def _call(function: Function, x: int, n: int, level: float) -> str:
    return f"at x = {x}, n = {n} and level = {level}, {function_name(function)}"


def _limits(function: Function, x: int, n: int, level: float) -> Pair:
    call = _call(function, x, n, level)
    with blaming(call, "an audit needs an interval for every x from 0 to n"):
        returned = function(x, n, level=level)
        pair = _pair(returned)
    if pair is None:
        fix = "it must return two finite numbers, (lower, upper), for every x from 0 to n"
        raise InputError(f"{call} returned {' '.join(repr(returned).split())[:100]}; {fix}")
    return pair


def _require_intervals(function: Function, pairs: list[Pair], level: float) -> None:
    """Only if no interval is the right way round are the limits likely to be swapped."""
    are_swapped = all(lower >= upper for lower, upper in pairs)
    for x, (lower, upper) in enumerate(pairs):
        if lower > upper + NOISE and are_swapped:
            cause = "and so for every x; the lower limit must come first"
        elif lower > upper + NOISE:
            cause = "an empty interval, as its lower limit is above its upper; correct the limits for this x"
        elif is_far_outside(lower, "lower") or is_far_outside(upper, "upper"):
            cause = "far outside [0, 1]; return proportions, and clip them"
        else:
            continue
        raise InputError(f"{_call(function, x, len(pairs) - 1, level)} returned ({lower}, {upper}), {cause}")


def _table(function: Function, n: int, alpha: Fraction) -> Table:
    level = float(1 - 2 * alpha)
    if abs(1 - Fraction(level) - 2 * alpha) > alpha / 10**6:
        raise InputError(f"a float cannot hold the level for α = {float(alpha):g}; audit a table of the limits instead")
    pairs = [_limits(function, x, n, level) for x in range(n + 1)]
    _require_intervals(function, pairs, level)
    return tidied(Table([min(pair) for pair in pairs], [upper for _, upper in pairs]), alpha)


def tables_of(function: Function, name: str, cases: Sequence[tuple[Fraction, int]]) -> list[Table]:
    """One for each α and n. A side is absent only if it is constant in all: at a small n, all may be clipped."""
    _require_level(function)
    tables = [_table(function, n, alpha) for alpha, n in track(cases, f"Calling {name}")]
    if any(table.side == "two-sided" for table in tables):
        return [replace(table, lower=table.filled("lower"), upper=table.filled("upper")) for table in tables]
    for table, (alpha, _) in zip(tables, cases, strict=True):
        table.assumptions.append(
            f"Only {table.side} limits: they were asked for at the two-sided level {float(1 - 2 * alpha)}, "
            f"and are judged as one-sided limits at {decimal_text(1 - alpha)}."
        )
    return tables
