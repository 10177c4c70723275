"""From audits to the result: the properties that compare them, the verdicts, and the JSON."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from lemmas.verdict.verdicts import INCONCLUSIVE, REFUTED, overall
from verify import Json
from verify.auditing.asked import Asked
from verify.auditing.audit import Audit
from verify.auditing.properties.between import ORDERS, Comparison, Judged, rows_of
from verify.auditing.properties.criteria import EQUIVARIANT, MONOTONE_N, NAMES, NESTED, Criteria
from verify.auditing.properties.finding import Finding, combined, telling
from verify.auditing.properties.shape import can_be_equivariant
from verify.auditing.reading.tables import Found
from verify.auditing.subject import Subject
from verify.errors import InputError
from verify.parsing import decimal_text

Outcome = Audit | str  # or why there is none

NOT_JUDGED = Finding(INCONCLUSIVE)
NEEDS = {
    EQUIVARIANT: "both limits",
    MONOTONE_N: "the same method and level at another n, as with --n 1-20",
    NESTED: "the same method and n at another level, as with --alpha 0.05,0.025",
}


def _able_to_show(name: str, found: Sequence[Subject | Found]) -> set[int]:
    """The places of the subjects that the property can be asked of."""
    if name in ORDERS:
        return {place for row in rows_of(name, found) for place in row}
    subjects = {place: each for place, each in enumerate(found) if isinstance(each, Subject)}
    return {place for place, each in subjects.items() if name != EQUIVARIANT or can_be_equivariant(each)}


def require_showable(found: Sequence[Subject | Found], criteria: Criteria) -> None:
    """Before any long work. A property is never passed for want of anything to check."""
    for name in criteria.required:
        able = _able_to_show(name, found)
        for place, each in enumerate(found):
            if isinstance(each, Subject) and place not in able:
                raise InputError(
                    f"{each.name} at n = {each.n} and α = {decimal_text(each.alpha)} cannot show {name}, "
                    f"which needs {NEEDS[name]}; give that, or do not require it"
                )


def _judged_rows(
    name: str, found: Sequence[Subject | Found], outcomes: Sequence[Outcome]
) -> Iterator[dict[int, Judged]]:
    """The rows that the audits which succeeded make, by place."""
    judged = {
        place: (subject, outcome.doubles)
        for place, (subject, outcome) in enumerate(zip(found, outcomes, strict=True))
        if isinstance(subject, Subject) and isinstance(outcome, Audit)
    }
    places = list(judged)
    for row in rows_of(name, [found[place] for place in places]):
        yield {places[k]: judged[places[k]] for k in row}


def _findings_on(
    name: str, found: Sequence[Subject | Found], outcomes: Sequence[Outcome], criteria: Criteria
) -> list[Finding]:
    """One for each subject."""
    if name not in ORDERS:
        return [each.findings.get(name, NOT_JUDGED) if isinstance(each, Audit) else NOT_JUDGED for each in outcomes]
    findings = [NOT_JUDGED] * len(found)
    comparison = Comparison(ORDERS[name], criteria.slack, criteria.precisions(name))
    for row in _judged_rows(name, found, outcomes):
        for place, finding in zip(row, comparison.with_rounding_tried(list(row.values())), strict=True):
            findings[place] = finding
    return findings


def _heading(verdict: str, criteria: Criteria, properties: Json) -> Json:
    required, slack = list(criteria.required), decimal_text(criteria.slack)
    return {"verdict": verdict, "required": required, "slack": slack, "properties": properties}


def _of_audit(audit: Audit, verdict: str, criteria: Criteria, with_limits: bool) -> Json:
    properties = {name: finding.json() for name, finding in audit.findings.items()}
    limits = {"limits": audit.doubles.json()} if with_limits else {}
    return _heading(verdict, criteria, properties) | audit.figures | limits


def single(audit: Audit, criteria: Criteria, with_limits: bool) -> Json:
    verdict = overall(audit.findings[name].verdict for name in criteria.required)
    return _of_audit(audit, verdict, criteria, with_limits)


def _entry(subject: Subject | Found, outcome: Outcome, verdict: str, criteria: Criteria, with_limits: bool) -> Json:
    if isinstance(outcome, Audit):
        return {"method": subject.method, "error": None, **_of_audit(outcome, verdict, criteria, with_limits)}
    alpha = decimal_text(subject.alpha)
    return {"method": subject.method, "error": outcome, "verdict": verdict, "n": subject.n, "alpha": alpha}


def _over_all(found: Sequence[Subject | Found], findings: list[Finding]) -> Json:
    summary = combined(findings).json()
    if first := telling(findings):
        summary["witness"] = {"method": found[findings.index(first)].method} | summary["witness"]
    refuted = sum(each.verdict == REFUTED for each in findings)
    not_judged = sum(each is NOT_JUDGED for each in findings)
    return summary | {"refuted_in": refuted, "not_judged_in": not_judged}


def _absent(found: Sequence[Subject | Found], asked: Asked) -> list[Json]:
    """The cases that were asked for, and that a file lacks. Without a list of n, only a level can be lacking."""
    present = {(each.method, each.alpha, each.n if asked.ns else None) for each in found if each.n is not None}
    methods = dict.fromkeys(each.method for each in found if each.n is not None)
    sizes: Sequence[int | None] = asked.ns or [None]
    return [
        {"method": method, "alpha": decimal_text(alpha), "n": n}
        for method, alpha, n in product(methods, asked.alphas, sizes)
        if (method, alpha, n) not in present
    ]


def _levels_ignored(found: Sequence[Subject | Found], outcomes: Sequence[Outcome]) -> list[str]:
    """Such limits are nested, and may well be locally correct, so no property shows it."""
    are_same: dict[tuple[str, str, str], bool] = {}
    for row in _judged_rows(NESTED, found, outcomes):
        for (first, low), (second, high) in pairwise(row.values()):
            key = first.name, decimal_text(first.alpha), decimal_text(second.alpha)
            are_same[key] = are_same.get(key, True) and low == high
    return [
        f"The limits of {name} are the same at α = {first} as at {second}, for each n; check that it uses the level."
        for (name, first, second), same in are_same.items()
        if same
    ]


def several(
    found: Sequence[Subject | Found], outcomes: Sequence[Outcome], asked: Asked, criteria: Criteria, with_limits: bool
) -> Json:
    """An audit fails a property that compares audits if it is one of a pair that was compared, and failed."""
    findings = {name: _findings_on(name, found, outcomes, criteria) for name in NAMES if _able_to_show(name, found)}
    verdicts = [overall(findings[name][k].verdict for name in criteria.required) for k in range(len(found))]
    properties = {name: _over_all(found, each) for name, each in findings.items()}
    return _heading(overall(verdicts), criteria, properties) | {
        "absent": _absent(found, asked),
        "notes": _levels_ignored(found, outcomes),
        "audits": [_entry(*each, criteria, with_limits) for each in zip(found, outcomes, verdicts, strict=True)],
    }
