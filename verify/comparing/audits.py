"""Compare two outputs of `audit --json`, allowing for the noise of another machine's floats."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, product
from math import isfinite
from typing import NamedTuple

from verify import Json
from verify.auditing.properties.between import ORDERS
from verify.auditing.properties.criteria import LOCALLY_CORRECT
from verify.auditing.properties.finding import DIGITS
from verify.auditing.table import SIDES
from verify.comparing.saved import Difference, Saved, finite, outcome, whole_or_refused
from verify.parsing import runs_of

VERDICTS = ("proved", "refuted", "inconclusive")
DOUBLES = Decimal("1e-14")  # what rounding in doubles can do to a probability
LIMITS_NAMED = 5  # the rest are only counted
NOT_AUDITED = "not audited"


class _Case(NamedTuple):
    method: str  # empty unless a side has several
    alpha: Decimal
    n: int  # 0 if a table was not read far enough to tell

    def place(self, sizes: str | None = None) -> str:
        return (f"of {self.method} " if self.method else "") + f"at n {sizes or self.n}, α {self.alpha:f}"


@dataclass(frozen=True)
class _Audit:
    method: str
    alpha: Decimal
    n: int
    verdicts: dict[str, str]  # by property
    figures: dict[tuple[str, str], Decimal | None]  # by kind and name; none if it was not audited
    limits: dict[str, list[float]] | None  # by side. Releases up to 1.3 did not record them.


@dataclass(frozen=True)
class _Side:
    audits: list[_Audit]
    required: list[str]
    overall: dict[str, str]  # the verdicts on properties that compare audits


def _verdicts(result: Json) -> dict[str, str]:
    """Releases up to 1.3 decided one property."""
    properties = result.get("properties", {LOCALLY_CORRECT: result})
    if any(each["verdict"] not in VERDICTS for each in (result, properties[LOCALLY_CORRECT], *properties.values())):
        raise ValueError("an unknown verdict")
    return {name: each["verdict"] for name, each in properties.items()}


def _limits(audit: Json) -> dict[str, list[float]] | None:
    if "limits" not in audit and "properties" not in audit:
        return None
    limits = {side: list(map(float, audit["limits"][side])) for side in SIDES}
    if not all(len(side) == audit["n"] + 1 and all(map(isfinite, side)) for side in limits.values()):
        raise ValueError("a limit is missing")
    return limits


def _figures(audit: Json) -> dict[tuple[str, str], Decimal | None]:
    """Where the worst gap lies does not count, since noise settles a tie, as between the two tails."""
    gap = audit["worst_gap"] or {"mean_coverage": None, "margin": None}
    texts = {
        ("gap", "worst gap's mean coverage"): gap["mean_coverage"],
        ("gap", "worst gap's margin"): gap["margin"],
        ("coverage", "minimum coverage"): audit["minimum_coverage"],
        ("length", "average length"): audit["average_length"],
    }
    return {key: None if text is None else finite(text) for key, text in texts.items()}


def _audit(entry: Json, shared_alpha: str) -> _Audit:
    case = str(entry.get("method") or ""), Decimal(entry.get("alpha", shared_alpha)).normalize(), int(entry["n"] or 0)
    verdicts = _verdicts(entry)
    if entry.get("error"):
        return _Audit(*case, {LOCALLY_CORRECT: NOT_AUDITED}, {}, None)
    return _Audit(*case, verdicts, _figures(entry), _limits(entry))


def _side(saved: Saved) -> _Side:
    with whole_or_refused(saved.path):
        content = saved.content or {}
        entries = content.get("audits", [content])
        # Release 1.2 had one α for all, and left it out of a table that was not read.
        shared_alpha = [each["alpha"] for each in entries if not each.get("error")][0]  # noqa: RUF015
        overall = {name: verdict for name, verdict in _verdicts(content).items() if name in ORDERS}
        required = list(map(str, content.get("required", ())))
        return _Side([_audit(each, shared_alpha) for each in entries], required, overall)


def _by_case(audits: list[_Audit], named: bool) -> dict[_Case, list[_Audit]]:
    cases: dict[_Case, list[_Audit]] = {}
    for each in audits:
        cases.setdefault(_Case(each.method if named else "", each.alpha, each.n), []).append(each)
    return cases


def _has_moved(old: Decimal | None, new: Decimal | None, alpha: Decimal) -> bool:
    """Noise can change the last digit printed. A figure near 0 is held only to α's last digit."""
    if old is None or new is None:
        return old != new
    last_digit = Decimal(1).scaleb(max(abs(old), abs(new), alpha).adjusted() + 1 - DIGITS)
    return abs(old - new) > max(last_digit, DOUBLES)


def _changed_verdicts(old: dict[str, str], new: dict[str, str], names: set[str], place: str) -> Iterator[Difference]:
    for name in (name for name in old if name in new and name in names and old[name] != new[name]):
        yield Difference("verdict", place if name == LOCALLY_CORRECT else f"{name} {place}", old[name], new[name])


def _moved_limits(case: _Case, old: _Audit, new: _Audit) -> Iterator[Difference]:
    if old.limits is None or new.limits is None:
        return
    noise = float(max(case.alpha.scaleb(-DIGITS), DOUBLES))
    for x, side in product(range(case.n + 1), SIDES):
        before, after = old.limits[side][x], new.limits[side][x]
        if abs(before - after) > noise:
            yield Difference("limit", f"{side} for x {x} {case.place()}", before, after)


def _moved_figures(case: _Case, old: _Audit, new: _Audit) -> Iterator[Difference]:
    for kind, name in (key for key in old.figures if key in new.figures):
        pair = old.figures[kind, name], new.figures[kind, name]
        if _has_moved(*pair, case.alpha):
            texts = [None if figure is None else f"{figure:f}" for figure in pair]
            yield Difference(kind, f"{name} {case.place()}", *texts)


def _unmatched(before: dict[_Case, list[_Audit]], after: dict[_Case, list[_Audit]]) -> Iterator[Difference]:
    """A line for each method and level, with the n that the sides do not audit alike."""
    sizes: dict[tuple[_Case, int, int], list[int]] = {}
    for case in before | after:
        counts = len(before.get(case, ())), len(after.get(case, ()))
        if counts[0] != counts[1]:
            sizes.setdefault((case._replace(n=0), *counts), []).append(case.n)
    for (level, old, new), ns in sizes.items():
        yield Difference("request", f"audits {level.place(runs_of(sorted(ns)))}", old, new)


def _not_compared(pairs: list[tuple[_Case, _Audit, _Audit]]) -> list[str]:
    lack_limits = any(each.figures and each.limits is None for _, *pair in pairs for each in pair)
    unread = [case for case, old, new in pairs if not old.figures and not new.figures]
    return ["limits"] * lack_limits + [f"the table {case.place(None if case.n else '?')}" for case in unread]


def diff_audits(old: Saved, new: Saved) -> Json:
    """If each side has one method, its name does not count: a function may be renamed, or set beside a built-in one.

    A property that neither side requires is left to the limits to show, since noise alone can break an exact symmetry.
    """
    first, second = _side(old), _side(new)
    named = any(len({each.method for each in side.audits}) > 1 for side in (first, second))
    before, after = _by_case(first.audits, named), _by_case(second.audits, named)
    pairs = [(case, *pair) for case in before for pair in zip(before[case], after.get(case, ()), strict=False)]
    names = {LOCALLY_CORRECT, *first.required, *second.required}

    found = [*_unmatched(before, after), *_changed_verdicts(first.overall, second.overall, names, "over all audits")]
    for case, earlier, later in pairs:
        found += _changed_verdicts(earlier.verdicts, later.verdicts, names, case.place())
    limits = (difference for pair in pairs for difference in _moved_limits(*pair))
    first_limits = list(islice(limits, LIMITS_NAMED))
    found += [*first_limits, *(difference for pair in pairs for difference in _moved_figures(*pair))]
    counts = {"audits_compared": len(pairs), "limits_differing": len(first_limits) + sum(1 for _ in limits)}
    return outcome(found, files_compared=0, not_compared=_not_compared(pairs)) | counts
