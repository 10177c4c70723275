"""One audit: decide the properties of the limits at one n and α, and describe them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from flint import arb, ctx, fmpq

from lemmas.verdict.verdicts import INCONCLUSIVE, PROVED, REFUTED
from verify import Json
from verify.auditing import rounding
from verify.auditing.named_measures import measure_of
from verify.auditing.properties import coverage, gaps, shape
from verify.auditing.properties.criteria import (
    COVERAGE,
    EQUIVARIANT,
    FEW_TRIES,
    LOCALLY_CORRECT,
    MONOTONE_X,
    Criteria,
)
from verify.auditing.properties.finding import Finding, explained, figure
from verify.auditing.subject import OLC, Subject
from verify.auditing.table import Doubles, Table
from verify.errors import InputError
from verify.methods import measures
from verify.methods.interval import olc_note
from verify.methods.measures import Limits
from verify.methods.olc.chain import IN_DOUBLES_FROM
from verify.methods.values import ZERO, UncertainError, Value, doubles_are_at_hand, precisions, rational
from verify.parsing import Number, decimal_text

PLAINLY_NOT_OLC = fmpq(1, 10**6)  # a distance far beyond the error of OLC's limits in doubles
ANSWERS = {PROVED: True, REFUTED: False, INCONCLUSIVE: None}

Check = Callable[[Value], Finding]  # of one property, given the slack


@dataclass(frozen=True)
class Options:
    criteria: Criteria
    p: Number | None = None  # at which to give the coverage and the expected length
    all_measures: bool = False
    in_doubles: bool = False  # whether there is so much to do that loading the compiler for certified doubles pays


@dataclass(frozen=True)
class Audit:
    findings: dict[str, Finding]  # on the properties that one n and α can show
    figures: Json
    doubles: Doubles


def _finding(check: Check, slack: Fraction, subject: Subject) -> Finding:
    finding = check(rational(slack))
    if finding.verdict != REFUTED or subject.rounding_slack <= slack:
        return finding
    return explained(finding, check(rational(subject.rounding_slack)), subject.rounding_slack)


def _findings(subject: Subject, limits: Limits, own_gaps: list[gaps.Gap], slack: Fraction) -> dict[str, Finding]:
    checks: dict[str, Check] = {
        LOCALLY_CORRECT: partial(gaps.locally_correct, subject, own_gaps),
        COVERAGE: partial(coverage.coverage, subject, limits),
        EQUIVARIANT: partial(shape.equivariant, subject, limits),
        MONOTONE_X: partial(shape.monotone_in_x, subject, limits),
    }
    if not shape.can_be_equivariant(subject):
        del checks[EQUIVARIANT]
    return {name: _finding(check, slack, subject) for name, check in checks.items()}


def _is_strictly_monotone(limits: Limits, side: str) -> bool | None:
    """The constant side of a one-sided table does not count."""
    lower = limits.upper if side == "upper" else limits.lower
    upper = limits.lower if side == "lower" else limits.upper
    return measures.is_monotone(Limits(lower, upper), strictly=True)


def _olc_beside(subject: Subject, limits: Limits, in_doubles: bool) -> Limits | None:
    """Doubles nearly always give OLC's length. They are too rough to tell whether a table is OLC's own."""
    if subject.source == OLC:
        return limits
    rough = subject.olc_limits(in_doubles=True) if in_doubles else None
    if rough and figure(measures.average_length(rough)) and not rounding.is_near(limits, rough, PLAINLY_NOT_OLC):
        return rough
    return subject.olc_limits()


def _figures(subject: Subject, limits: Limits, own_gaps: list[gaps.Gap], olc: Limits | None) -> Json:
    """All are of the limits as they stand, whatever the slack."""
    table = subject.source if isinstance(subject.source, Table) else None
    failing = sum(bool(gap.margin < 0) for gap in own_gaps)
    least, where = measures.minimum_coverage(limits)
    return {
        "subject": subject.name,
        "n": subject.n,
        "n_inferred": table is not None and table.n_inferred,
        "alpha": decimal_text(subject.alpha),
        "two_sided": subject.two_sided,
        "side": subject.side,
        "by_construction": subject.source == OLC,
        "failing_gaps": failing * (2 if limits.equivariant else 1),
        "worst_gap": own_gaps[0].json() if own_gaps else None,
        "rounding": rounding.rounding_of(table, limits, olc, subject) if table and failing else None,
        "is_olc_in_doubles": table is not None and rounding.is_near(limits, olc),
        "minimum_coverage": figure(least),
        "minimum_near": figure(where),
        "average_length": figure(measures.average_length(limits)),
        "olc_average_length": figure(measures.average_length(olc)) if olc else None,
        "equivariant": ANSWERS[shape.equivariant(subject, limits, ZERO).verdict] if subject.two_sided else None,
        "equivariant_to_rounding": rounding.is_nearly_equivariant(table) if table else None,
        "monotone": measures.is_monotone(limits),
        "strictly_monotone": _is_strictly_monotone(limits, subject.side),
        "assumptions": table.assumptions if table else [],
        "note": olc_note(subject.n, subject.alpha) if subject.source == OLC else None,
    }


def _at_this_precision(subject: Subject, slack: Fraction, in_doubles: bool) -> Audit | None:
    limits = subject.limits()
    if not all(arb(limit).is_finite() for limit in (*limits.lower, *limits.upper)):
        return None
    # OLC has no gap to check, as its limits are certified roots of "mean = 1 − α".
    own_gaps = [] if subject.source == OLC else gaps.worst_first(gaps.gaps_of(subject, limits, in_doubles))
    figures = _figures(subject, limits, own_gaps, _olc_beside(subject, limits, in_doubles))
    return Audit(_findings(subject, limits, own_gaps, slack), figures, subject.doubles(limits))


def _is_settled(audit: Audit, criteria: Criteria, tries: int) -> bool:
    undecided = {name for name, finding in audit.findings.items() if finding.verdict == INCONCLUSIVE}
    needed = [audit.figures["minimum_coverage"], *(audit.figures["worst_gap"] or {}).values()]
    if None in needed or undecided & {LOCALLY_CORRECT, *criteria.required}:
        return False
    lengths = audit.figures["average_length"], audit.figures["olc_average_length"]
    return tries >= FEW_TRIES or not (undecided or None in lengths)


def _measure_text(subject: Subject, name: str, p: Number | None = None) -> str | None:
    try:
        return f"{measure_of(subject, name, p):f}"
    except UncertainError:
        return None


def audit_of(subject: Subject, options: Options) -> Audit:
    p = options.p
    extra = {name: _measure_text(subject, name, p) for name in ("coverage", "expected-length") if p is not None}
    audit, in_doubles = None, (options.in_doubles or subject.n >= IN_DOUBLES_FROM) and doubles_are_at_hand()
    for tries, bits in enumerate(precisions(), start=1):
        with ctx.workprec(bits):
            audit = _at_this_precision(subject, options.criteria.slack, in_doubles and tries == 1) or audit
        if audit and _is_settled(audit, options.criteria, tries):
            break
    if audit is None:
        raise InputError("the limits cannot be certified here, as they lie on a boundary; move α slightly")
    if options.all_measures:
        names = ("average-coverage", "mean-absolute-error", "truncated-coverage", "rmse")
        extra |= {name: _measure_text(subject, name) for name in names}
    return replace(audit, figures=audit.figures | {"measures": extra})
