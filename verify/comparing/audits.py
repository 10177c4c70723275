"""Compare two outputs of `audit --json`, allowing for the noise of another machine's floats."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from verify import Json
from verify.auditing.audit import DIGITS
from verify.comparing.saved import Difference, Saved, finite, outcome, whole_or_refused
from verify.parsing import runs_of

VERDICTS = ("proved", "refuted", "inconclusive")
DOUBLES = Decimal("1e-14")  # what rounding in doubles can do to a probability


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
    verdict: str
    figures: dict[tuple[str, str], Decimal | None]  # by kind and name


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


def _audits(saved: Saved) -> list[_Audit]:
    with whole_or_refused(saved.path):
        content = saved.content or {}
        entries = content.get("audits", [content])
        if any(each["verdict"] not in VERDICTS for each in entries):
            raise ValueError("an unknown verdict")
        # Release 1.2 had one α for all, and left it out of a table that was not read.
        shared_alpha = [each["alpha"] for each in entries if not each.get("error")][0]  # noqa: RUF015
        return [
            _Audit(
                str(each.get("method") or ""),
                Decimal(each.get("alpha", shared_alpha)).normalize(),
                int(each["n"] or 0),
                "not audited" if each.get("error") else each["verdict"],
                {} if each.get("error") else _figures(each),
            )
            for each in entries
        ]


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


def _moves(case: _Case, old: _Audit, new: _Audit) -> Iterator[Difference]:
    if old.verdict != new.verdict:
        yield Difference("verdict", case.place(), old.verdict, new.verdict)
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


def diff_audits(old: Saved, new: Saved) -> Json:
    """If each side has one method, its name does not count: a function may be renamed, or set beside a built-in one."""
    sides = _audits(old), _audits(new)
    named = any(len({each.method for each in side}) > 1 for side in sides)
    before, after = (_by_case(side, named) for side in sides)
    pairs = [(case, *pair) for case in before for pair in zip(before[case], after.get(case, ()), strict=False)]
    moves = [difference for pair in pairs for difference in _moves(*pair)]
    found = [*_unmatched(before, after), *sorted(moves, key=lambda difference: difference.kind != "verdict")]
    return outcome(found, files_compared=0, not_compared=[]) | {"audits_compared": len(pairs)}
