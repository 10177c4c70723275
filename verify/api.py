"""The public Python API. docs/api.md describes it; every other module is internal and may change."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from pathlib import Path
from typing import Any

from verify import Json
from verify.auditing.asked import Asked, Numbers
from verify.auditing.batch import audit_all
from verify.auditing.function import Function
from verify.auditing.measure import measure as _measure
from verify.auditing.reading.headings import Chosen
from verify.auditing.reading.sheets import Source
from verify.auditing.subject import subjects
from verify.errors import InputError, RunStoppedError
from verify.guest import as_guest
from verify.methods.interval import Interval
from verify.methods.interval import interval as _interval
from verify.methods.recipe import Recipe
from verify.parsing import Number, parse_jobs

__all__ = ["InputError", "Interval", "RunStoppedError", "audit", "interval", "intervals", "measure", "run", "summary"]


def _progress() -> AbstractContextManager[None]:
    from verify.cli.heartbeat import heartbeat, in_terminal

    return heartbeat() if in_terminal() else nullcontext()


def audit(
    alpha: Numbers,
    method: str | Function | None = None,
    n: Numbers | None = None,
    *,
    file: Source | None = None,
    columns: str | Chosen | None = None,
    jobs: int | None = None,
) -> Json:
    """Audit a method or a function at each n, or a file or DataFrame of limits, at each one-tail level α."""
    asked, workers = Asked.parse(alpha, n), parse_jobs(jobs, "jobs")
    with as_guest(), _progress():
        return audit_all(subjects(asked, method, file, columns), asked.several, jobs=workers)


def interval(
    x: Number,
    n: Number,
    method: str = "olc",
    level: Number = "0.95",
    side: str = "two-sided",
    digits: Number | None = None,
) -> Interval:
    """The interval for x successes in n trials, with limits correctly rounded to `digits` significant digits.

    Without `digits` there are 4, or as many more as tell the limits apart. `side="upper"` gives [0, U] and
    `side="lower"` gives [L, 1]. Bad input raises InputError.
    """
    with as_guest():
        return _interval(x, n, method, level, side, digits)


def intervals(
    x: Any, n: Any, method: str = "olc", level: Number = "0.95", side: str = "two-sided", errors: str = "raise"
) -> Any:
    """A DataFrame of x, n, lower and upper, for counts given as numbers, lists, arrays or Series, which broadcast.

    With `errors="coerce"`, a row that has no interval gets NaN limits. A long call shows its progress on a terminal.
    """
    from verify.methods import bulk

    recipe = Recipe.parse(method, level, side)
    with as_guest(), _progress():
        return bulk.intervals(x, n, recipe, errors)


def measure(
    name: str,
    alpha: Number,
    method: str | Function | None = None,
    n: Number | None = None,
    *,
    file: Source | None = None,
    columns: str | Chosen | None = None,
    p: Number | None = None,
    side: str = "two-sided",
    digits: Number = 6,
) -> Decimal:
    """One measure of a method at n, or of a file of limits, at the one-tail level α."""
    with as_guest():
        return _measure(name, alpha, method, n, file=file, columns=columns, p=p, side=side, digits=digits)


def run(
    out: str | Path,
    claims: Iterable[str] = (),
    n: str | int = "1-200",
    alpha: Number | None = None,
    *,
    engine: str = "auto",
    bits: int = 128,
    jobs: int | None = None,
) -> Json:
    """Do what `lcc-verify run` does, and return the summary."""
    from verify.request import Request
    from verify.running.runner import execute

    request = Request.parse([claims] if isinstance(claims, str) else claims, n, alpha, engine, bits)
    with as_guest():
        return execute(request, Path(out), parse_jobs(jobs, "jobs"))


def summary(folder: str | Path) -> Json:
    """Do what `lcc-verify summary` does, and return the summary."""
    from verify.records.summary import summarise

    return summarise(folder)
