"""Audit several subjects, on several cores if that is worth it, and collate their verdicts."""

from functools import partial

from lemmas.verdict.verdicts import overall
from verify import Json, progress
from verify.auditing.audit import audit_of
from verify.auditing.reading.tables import Found
from verify.auditing.subject import Subject
from verify.errors import InputError, caution
from verify.parsing import Number, decimal_text

PATIENCE = 300.0  # seconds, beyond which the user is told what to expect


def _seconds(subject: Subject | Found) -> float:
    """Roughly, for a method in closed form. Each of n gaps costs a fixed part, and a sum of up to n terms."""
    return subject.n * (4e-4 + 8e-7 * subject.n) if isinstance(subject, Subject) else 0.0


def _entry(subject: Subject | Found, p: Number | None, all_measures: bool) -> Json:
    """One that cannot be audited does not lose the others."""
    if isinstance(subject, Found):
        error = str(subject.table)
    else:
        try:
            with progress.within():
                return {"method": subject.method, "error": None, **audit_of(subject, p, all_measures)}
        except InputError as cause:
            error = str(cause)
    alpha = decimal_text(subject.alpha)
    return {"method": subject.method, "error": error, "verdict": "inconclusive", "n": subject.n, "alpha": alpha}


def _audit_all(found: list[Subject | Found], p: Number | None, all_measures: bool, jobs: int | None) -> Json:
    """The overall verdict, and a list of audits in the order of the subjects."""
    from verify.workers import as_finished, workers_for

    seconds = sum(map(_seconds, found))
    jobs = min(workers_for(seconds, jobs), len(found))
    if seconds / jobs > PATIENCE:
        caution(f"These audits will take {progress.duration(seconds / jobs)} or more.")
    longest_first = sorted(range(len(found)), key=lambda k: -_seconds(found[k]))
    finished: dict[int, Json] = {}
    progress.note("Audits", 0, len(found))
    for place, entry in as_finished([partial(_entry, found[k], p, all_measures) for k in longest_first], jobs):
        finished[longest_first[place]] = entry
        progress.note("Audits", len(finished), len(found))
    audits = [finished[k] for k in range(len(found))]
    if all(each["error"] for each in audits):
        raise InputError(audits[0]["error"])
    return {"verdict": overall(each["verdict"] for each in audits), "audits": audits}


def audit_all(
    found: list[Subject | Found],
    several: bool,
    p: Number | None = None,
    all_measures: bool = False,
    jobs: int | None = None,
) -> Json:
    """One audit by itself, unless there are more, or a range or list was asked for."""
    if not several and len(found) == 1 and isinstance(found[0], Subject):
        return audit_of(found[0], p, all_measures)
    return _audit_all(found, p, all_measures, jobs)


def by_level(audits: list[Json]) -> dict[tuple[str | None, str], list[Json]]:
    """The audits of each method at each α."""
    groups: dict[tuple[str | None, str], list[Json]] = {}
    for each in audits:
        groups.setdefault((each["method"], each["alpha"]), []).append(each)
    return groups
