"""A user's own function as the method. It is called in this process, so it need not pickle."""

import importlib
import inspect
import runpy
import sys
from collections.abc import Callable, Iterator, Mapping, Set, Sized
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from verify.auditing.table import NOISE, Table, is_far_outside, tidied
from verify.errors import InputError, raise_if_shortage
from verify.methods.interval import Interval
from verify.parsing import decimal_text

Function = Callable[..., Any]  # called as function(x, n, level=0.95), and returns a pair of limits

# What other libraries call the level, and how to pass it.
_OTHER_LEVELS = {
    "alpha": "1 - level",
    "confidence_level": "level",
    "conf_level": "level",
    "confidence": "level",
    "conf": "level",
}


def is_reference(method: str) -> bool:
    """Whether it is like mine.py:my_ci or package.module:my_ci, or plainly meant to be."""
    return ":" in method or method.endswith(".py")


def function_name(function: Function) -> str:
    name = getattr(function, "__name__", "")
    return name if name.isidentifier() else "the function"


@contextmanager
def _blaming(what: str, fix: str) -> Iterator[None]:
    """The user's code may fail in any way, even by calling exit()."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise_if_shortage(error)
        detail = " ".join(str(error).split())[:200]
        raise InputError(f"{what} raised {type(error).__name__}{detail and f' ({detail})'}; {fix}") from error


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        with suppress(ValueError):
            sys.path.remove(str(folder))


@contextmanager
def loaded(reference: str) -> Iterator[Function]:
    """The function that a reference names. Meanwhile it can import from beside its file, or from the current folder."""
    place, _, name = reference.rpartition(":")
    if not place or not all(part.isidentifier() for part in name.split(".")) or name.endswith(".py"):
        raise InputError(f"name the function too, as in mine.py:my_ci or package.module:my_ci, not {reference[:80]!r}")
    path = Path(place).expanduser()
    is_file = place.endswith(".py")
    if is_file and not path.is_file():
        raise InputError(f"there is no file {place}; give its path from the current folder")
    fix = "check that it imports in the Python environment where lcc-verify is installed"
    with _importing_from(path.resolve().parent if is_file else Path.cwd()):
        with _blaming(f"loading {place}", fix):
            module = SimpleNamespace(**runpy.run_path(str(path))) if is_file else importlib.import_module(place)
        function = reduce(lambda owner, part: getattr(owner, part, None), name.split("."), cast(Any, module))
        if not callable(function):
            raise InputError(f"{place} has no function {name!r}; check its name")
        yield function


def require_level(function: Function) -> None:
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


def _decimal(limit: Any) -> Decimal:
    """NaN unless it is a number. A float counts as the decimal that it prints as, as it would in a table."""
    if isinstance(limit, Sized) and getattr(limit, "shape", None) == (1,):
        (limit,) = cast(Any, limit)
    try:
        return Decimal(decimal_text(limit) if isinstance(limit, Fraction) else str(limit))
    except ArithmeticError:
        return Decimal("NaN")


def _pair(returned: Any) -> tuple[Decimal, Decimal] | None:
    """None unless it is two finite numbers, in an order."""
    if isinstance(returned, Interval):
        return returned.lower, returned.upper
    if isinstance(returned, str | bytes | Mapping | Set):
        return None
    try:
        lower, upper = map(_decimal, returned)
    except (TypeError, ValueError):
        return None
    return (lower, upper) if lower.is_finite() and upper.is_finite() else None


def _limits(function: Function, x: int, n: int, level: float) -> tuple[Decimal, Decimal]:
    call = f"at x = {x}, n = {n} and level = {level}, {function_name(function)}"
    with _blaming(call, "an audit needs an interval for every x from 0 to n"):
        returned = function(x, n, level=level)
        pair = _pair(returned)
    if pair is None:
        fix = "it must return two finite numbers, (lower, upper), for every x from 0 to n"
        raise InputError(f"{call} returned {' '.join(repr(returned).split())[:100]}; {fix}")
    lower, upper = pair
    if is_far_outside(lower, "lower") or is_far_outside(upper, "upper"):
        raise InputError(f"{call} returned ({lower}, {upper}), far outside [0, 1]; return proportions, and clip them")
    if lower > upper + NOISE:
        raise InputError(f"{call} returned ({lower}, {upper}); the lower limit must come first")
    return min(lower, upper), upper


def table_of(function: Function, n: int, alpha: Fraction) -> Table:
    level = float(1 - 2 * alpha)
    if abs(1 - Fraction(level) - 2 * alpha) > alpha / 10**6:
        raise InputError(f"a float cannot hold the level for α = {float(alpha):g}; audit a table of the limits instead")
    lower, upper = zip(*(_limits(function, x, n, level) for x in range(n + 1)), strict=True)
    table = tidied(Table(list(lower), list(upper)), alpha)
    if table.side != "two-sided":
        table.assumptions.append(
            f"Only {table.side} limits: they were asked for at the two-sided level {level}, "
            f"and are judged as one-sided limits at {decimal_text(1 - alpha)}."
        )
    return table
