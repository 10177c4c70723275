"""The verdict on one property, and the witness to a refutation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from lemmas.verdict.verdicts import INCONCLUSIVE, REFUTED, overall
from verify import Json
from verify.auditing.subject import Subject
from verify.auditing.table import SIDES
from verify.methods.values import Value, rounded
from verify.parsing import decimal_text

DIGITS = 8  # significant, of an audit's figures


@dataclass(frozen=True)
class Finding:
    verdict: str
    witness: Json | None = None
    mending_slack: Fraction | None = None  # one that rounding could explain, with which it was proved after all

    def json(self) -> Json:
        slack = self.mending_slack and decimal_text(self.mending_slack)
        return {"verdict": self.verdict, "witness": self.witness, "mending_slack": slack}


def explained(finding: Finding, trial: Finding, slack: Fraction) -> Finding:
    """A refutation, in the light of a trial with the slack that rounding could explain.

    That slack is suggested only once it has been seen to mend the failure. A witness that outlasts it is a better one.
    """
    if finding.verdict != REFUTED or trial.verdict == INCONCLUSIVE:
        return finding
    return trial if trial.verdict == REFUTED else replace(finding, mending_slack=slack)


def telling(findings: Sequence[Finding]) -> Finding | None:
    """The first refutation that rounding cannot explain, or else the first."""
    refuted = [each for each in findings if each.verdict == REFUTED]
    return min(refuted, key=lambda each: each.mending_slack is not None, default=None)


def combined(findings: Sequence[Finding]) -> Finding:
    """On the same property in several audits. It has a slack only if that mends every failure."""
    if (first := telling(findings)) is None:
        return Finding(overall(each.verdict for each in findings))
    slacks = [each.mending_slack for each in findings if each.mending_slack]
    return replace(first, mending_slack=first.mending_slack and max(slacks))


def figure(value: Value, digits: int = DIGITS) -> str | None:
    """None if the enclosure is too wide to give the digits."""
    found = rounded(value, digits)
    return None if found is None else f"{found:f}"


def case_of(subject: Subject) -> Json:
    """What every witness starts with."""
    return {"n": subject.n, "alpha": decimal_text(subject.alpha), "level": decimal_text(subject.confidence)}


def _interval(subject: Subject, x: int) -> Json:
    return case_of(subject) | {"x": x} | {side: subject.limit_text(side, x) for side in SIDES}


def refuted_by_pair(side: str, first: tuple[Subject, int], second: tuple[Subject, int]) -> Finding:
    """Two intervals, each given by its subject and x. The first one's limit on this side conflicts with the second."""
    return Finding(REFUTED, _interval(*first) | {"side": side, "other": _interval(*second)})
