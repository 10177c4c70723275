"""A saved result, and a difference between two."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from verify import Json
from verify.errors import InputError, is_disk_failure, unreadable

KINDS = "a run's folder, its summary.json, or the output of `summary --json` or `audit --json`"


@dataclass(frozen=True)
class Difference:
    kind: str  # request, verdict, count, status, margin or records; between audits also limit, gap, coverage, length
    where: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Saved:
    path: Path
    content: Json | None  # None for a run's folder

    @property
    def is_audit(self) -> bool:
        return self.content is not None and ("audits" in self.content or "worst_gap" in self.content)


@contextmanager
def whole_or_refused(path: Path) -> Iterator[None]:
    """Any part of the file may be missing, or of another type."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(f"{path} is not a whole summary or audit; give {KINDS}") from None


def finite(text: str) -> Decimal:
    if not Decimal(text).is_finite():
        raise ValueError("a figure is not a number")
    return Decimal(text)


def read(path: Path) -> Saved:
    try:
        if path.is_dir():
            return Saved(path, None)
        data = path.read_bytes()
    except OSError as error:
        if isinstance(error, PermissionError) or is_disk_failure(error):
            raise unreadable(path, error) from None
        raise InputError(f"cannot read {path} ({error.strerror}); give {KINDS}") from None
    if not data:
        raise InputError(f"{path} is empty, as if the command that wrote it had failed; run that again")
    with whole_or_refused(path):
        return Saved(path, dict(json.loads(data).items()))


def outcome(found: list[Difference], files_compared: int, not_compared: list[str]) -> Json:
    return {
        "verdict": "different" if found else "same",
        "files_compared": files_compared,
        "differences": [asdict(difference) for difference in found],
        "not_compared": not_compared,
    }
