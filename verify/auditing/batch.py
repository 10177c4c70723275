"""Audit all the subjects of a request, on several cores if that is worth it."""

from dataclasses import replace
from functools import partial

from verify import Json
from verify.auditing import collation
from verify.auditing.asked import Asked
from verify.auditing.audit import Options, audit_of
from verify.auditing.collation import Outcome
from verify.auditing.reading.tables import Found
from verify.auditing.subject import Subject
from verify.errors import InputError, caution
from verify.process import progress

PATIENCE = 300.0  # seconds, beyond which the user is told what to expect
WORTH_THE_COMPILER = 30_000  # limits, for which doubles save about as long as compiling takes


def _seconds(subject: Subject | Found) -> float:
    """Roughly, for a method in closed form. Each of n gaps costs a fixed part, and a sum of up to n terms."""
    return subject.n * (2e-4 + 1e-7 * subject.n) if isinstance(subject, Subject) else 0.0


def _outcome(subject: Subject | Found, options: Options) -> Outcome:
    """One that cannot be audited does not lose the others."""
    if isinstance(subject, Found):
        return str(subject.table)
    try:
        with progress.within():
            return audit_of(subject, options)
    except InputError as cause:
        return str(cause)


def _outcomes(found: list[Subject | Found], options: Options, jobs: int | None) -> list[Outcome]:
    """In the order of the subjects."""
    from verify.process.workers import as_finished, workers_for

    seconds = sum(map(_seconds, found))
    jobs = min(workers_for(seconds, jobs), len(found))
    if seconds / jobs > PATIENCE:
        caution(f"These audits will take {progress.duration(seconds / jobs)} or more.")
    options = replace(options, in_doubles=sum(each.n or 0 for each in found) > WORTH_THE_COMPILER)
    longest_first = sorted(range(len(found)), key=lambda k: -_seconds(found[k]))
    finished: dict[int, Outcome] = {}
    progress.note("Audits", 0, len(found))
    for place, outcome in as_finished([partial(_outcome, found[k], options) for k in longest_first], jobs):
        finished[longest_first[place]] = outcome
        progress.note("Audits", len(finished), len(found))
    return [finished[k] for k in range(len(found))]


def audit_all(
    found: list[Subject | Found], asked: Asked, options: Options, jobs: int | None = None, with_limits: bool = True
) -> Json:
    """One audit by itself, unless there are more, or a range or list was asked for."""
    collation.require_showable(found, options.criteria)
    if not asked.several and len(found) == 1 and isinstance(found[0], Subject):
        return collation.single(audit_of(found[0], options), options.criteria, with_limits)
    outcomes = _outcomes(found, options, jobs)
    if all(isinstance(each, str) for each in outcomes):
        raise InputError(outcomes[0])
    return collation.several(found, outcomes, asked, options.criteria, with_limits)


def by_level(audits: list[Json]) -> dict[tuple[str | None, str], list[Json]]:
    """The audits of each method at each α."""
    groups: dict[tuple[str | None, str], list[Json]] = {}
    for each in audits:
        groups.setdefault((each["method"], each["alpha"]), []).append(each)
    return groups
