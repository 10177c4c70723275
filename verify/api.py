"""The public Python API. docs/api.md has more; every other module is internal and may change.

A number may be an int, str, Decimal, Fraction or float, and a float counts as the decimal that it prints as. `alpha` is
the chance of a miss in one tail, so 0.025 for two-sided 95% intervals. Bad input raises InputError, a ValueError.

The methods and propositions are those of Garthwaite, Moustafa and Elfadaly (2023), https://doi.org/10.1111/sjos.12672.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from verify import Json
from verify.auditing.asked import Asked, Numbers
from verify.auditing.audit import Options
from verify.auditing.batch import audit_all
from verify.auditing.loading import Function
from verify.auditing.named_measures import measure_of
from verify.auditing.properties.criteria import Criteria
from verify.auditing.reading.headings import Chosen
from verify.auditing.subject import only, subjects
from verify.errors import InputError, RunStoppedError
from verify.methods.interval import MAX_DIGITS, Interval
from verify.methods.interval import interval as _interval
from verify.methods.recipe import Recipe, parse_side
from verify.parsing import Number, parse_jobs, whole
from verify.process import heartbeat
from verify.process.guest import as_guest

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["InputError", "Interval", "RunStoppedError", "audit", "interval", "intervals", "measure", "run", "summary"]


def _progress() -> AbstractContextManager[None]:
    return heartbeat.heartbeat() if heartbeat.in_terminal() else nullcontext()


def interval(
    x: Number,
    n: Number,
    method: str = "olc",
    level: Number = "0.95",
    side: str = "two-sided",
    digits: Number | None = None,
) -> Interval:
    """A confidence interval for a binomial proportion, with every digit certified.

    Parameters
    ----------
    x, n : int
        The successes and the trials.
    method : str
        "olc", the shortest locally correct interval; "mid-p", "clopper-pearson", "wilson", or any in docs/intervals.md.
    level : number
        The confidence, as 0.95 or "95%".
    side : {"two-sided", "upper", "lower"}
        "upper" gives [0, U], and "lower" gives [L, 1].
    digits : int, optional
        Significant digits, rounded to nearest. By default 4, or as many more as tell the limits apart.

    Returns
    -------
    Interval
        With `lower` and `upper` as Decimals, `method` and `note`.

    Examples
    --------
    >>> found = interval(5, 20, digits=6)
    >>> found.lower, found.upper
    (Decimal('0.100570'), Decimal('0.466669'))
    """
    with as_guest():
        return _interval(x, n, method, level, side, digits)


def intervals(
    x: Numbers, n: Numbers, method: str = "olc", level: Number = "0.95", side: str = "two-sided", errors: str = "raise"
) -> DataFrame:
    """Confidence intervals for columns of counts, as floats that are certified to 10 significant digits.

    Parameters
    ----------
    x, n : int, list, array or Series
        The successes and the trials. They broadcast, and a Series keeps its index.
    method, level, side
        As for `interval`.
    errors : {"raise", "coerce"}
        Whether a row with no interval, such as a missing count, raises InputError or gets NaN limits.

    Returns
    -------
    DataFrame
        With the columns x, n, lower and upper.

    Examples
    --------
    >>> intervals([0, 5], 20, method="mid-p").round(4)
       x   n   lower   upper
    0  0  20  0.0000  0.1391
    1  5  20  0.0979  0.4702
    """
    from verify.methods import bulk

    recipe = Recipe.parse(method, level, side)
    with as_guest(), _progress():
        return bulk.intervals(x, n, recipe, errors)


def audit(
    alpha: Numbers,
    method: str | Function | None = None,
    n: Numbers | None = None,
    *,
    file: str | PathLike[str] | DataFrame | None = None,
    columns: str | Chosen | None = None,
    require: str | Iterable[str] = "locally-correct",
    slack: Number = 0,
    jobs: int | None = None,
) -> Json:
    """Decide whether intervals are locally correct, and which other properties of a good method they have.

    They are locally correct if, in each tail, the mean coverage between consecutive limits is at least 1 − alpha.

    Parameters
    ----------
    alpha : number, or several
        The one-tail level.
    method : str or function, optional
        A method's name, or a function that is called as ``method(x, n, level=0.95)`` and returns (lower, upper).
    n : int, or several, optional
        The sample sizes, up to 5,000, such as 20, "1-100" or a range. A method needs them.
    file : path or DataFrame, optional
        In place of a method, a table with a row of limits for each x.
    columns : dict or str, optional
        The table's headings where they are unusual, such as {"upper": "UCB"}.
    require : str, or several
        The properties that decide the verdict: "locally-correct", "coverage", "equivariant", "monotone-x",
        "monotone-n" or "nested". The last two need several n, and several levels.
    slack : number
        A failure counts only if moving the limits by up to this much cannot mend it. 1e-9 suits code in doubles.
    jobs : int, optional
        Worker processes. By default one a core, if the audits take long enough.

    Returns
    -------
    dict
        What ``lcc-verify audit --json`` prints. "verdict" is "proved", "refuted" or "inconclusive", and
        "properties" has a verdict and any witness for each. For several n, levels or tables, "audits" lists each.

    Examples
    --------
    >>> result = audit(0.025, "wilson", 20)
    >>> result["verdict"], result["worst_gap"]["mean_coverage"]
    ('refuted', '0.91598748')
    >>> from scipy.stats import binomtest
    >>> def exact(x, n, level):
    ...     return binomtest(x, n).proportion_ci(level)
    >>> audit([0.025, 0.005], exact, "1-5", require=["coverage", "nested"], slack=1e-9)["verdict"]
    'proved'
    """
    asked, criteria, workers = Asked.parse(alpha, n), Criteria.parse(require, slack), parse_jobs(jobs, "jobs")
    with as_guest(), _progress():
        return audit_all(subjects(asked, method, file, columns), asked, Options(criteria), workers)


def measure(
    name: str,
    alpha: Number,
    method: str | Function | None = None,
    n: Number | None = None,
    *,
    file: str | PathLike[str] | DataFrame | None = None,
    columns: str | Chosen | None = None,
    p: Number | None = None,
    side: str = "two-sided",
    digits: Number = 6,
) -> Decimal:
    """One measure of coverage or length, with every digit certified.

    Parameters
    ----------
    name : str
        "coverage" or "expected-length" at `p`; or "minimum-coverage", "average-coverage", "average-length",
        "mean-absolute-error", "truncated-coverage" or "rmse".
    alpha, method, n, file, columns
        As for `audit`, with one level and one n.
    p : number, optional
        The true proportion.
    side, digits
        As for `interval`.

    Returns
    -------
    Decimal

    Examples
    --------
    >>> measure("coverage", 0.025, "wald", 40, p=0.5)
    Decimal('0.919310')
    """
    with as_guest():
        subject = only(subjects(Asked.parse(alpha, n), method, file, columns), "a measure")
        name = name.casefold().replace("_", "-")
        return measure_of(subject, name, p, parse_side(side), whole(digits, "digits", 1, MAX_DIGITS))


def run(
    out: str | PathLike[str],
    claims: Iterable[str] = (),
    n: str | int = "1-200",
    alpha: Number | None = None,
    *,
    engine: str = "auto",
    bits: int = 128,
    jobs: int | None = None,
) -> Json:
    """Rerun the paper's proofs. If that cannot finish it raises RunStoppedError, and the same call resumes.

    Parameters
    ----------
    out : path
        The folder for the records.
    claims : list of str
        Any of "prop1" to "prop5". By default, all.
    n : int or str
        Such as 20, "1-200", "8,20,50" or "all".
    alpha : number or str, optional
        A one-tail level, or a range such as "0.01:0.05". By default, the paper's range.
    engine : {"auto", "arb"}
        "auto" starts in certified doubles, and "arb" uses Arb throughout.
    bits : int
        Arb's first precision.
    jobs : int, optional
        Worker processes. By default one a core, if the run takes long enough.

    Returns
    -------
    dict
        The summary, with a "verdict" and an entry in "claims" for each. docs/records.md has its keys.

    Examples
    --------
    >>> run("mid-p-run", ["prop4"], n="2-10", alpha="0.01:0.05")["verdict"]
    'proved'
    """
    from verify.request import Request
    from verify.running.runner import execute

    request = Request.parse([claims] if isinstance(claims, str) else claims, n, alpha, engine, bits)
    with as_guest():
        return execute(request, Path(out), parse_jobs(jobs, "jobs"))


def summary(folder: str | PathLike[str]) -> Json:
    """Check the records of a run, and work out its verdicts afresh.

    Parameters
    ----------
    folder : path
        The `out` of a run.

    Returns
    -------
    dict
        As for `run`. "problems" lists any missing or damaged file.

    Examples
    --------
    >>> _ = run("small-run", ["prop4"], n=10, alpha=0.2)
    >>> summary("small-run")["claims"]["prop4"]["verdict"]
    'refuted'
    """
    from verify.records.summary import summarise

    return summarise(Path(folder))
