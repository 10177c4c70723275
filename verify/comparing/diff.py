"""Tell which kind of result is being compared."""

from pathlib import Path

from verify import Json
from verify.comparing.audits import diff_audits
from verify.comparing.saved import read
from verify.errors import InputError


def diff(old: str | Path, new: str | Path) -> Json:
    before, after = read(Path(old)), read(Path(new))
    if before.is_audit != after.is_audit:
        audit, other = (old, new) if before.is_audit else (new, old)
        raise InputError(f"{audit} is an audit and {other} is not; give two outputs of `audit --json`, or two runs")
    if before.is_audit:
        return diff_audits(before, after)

    from verify.comparing.runs import diff_runs  # it loads Arrow

    return diff_runs(before, after)
