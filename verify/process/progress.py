"""Where a long computation has got to, and how long it takes. The command line shows what is noted here."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")

_stages = [("", 0, 0)]  # the outermost first


def note(stage: str, done: int = 0, total: int = 0) -> None:
    _stages[-1] = stage, done, total


def track(items: Collection[Item], stage: str) -> Iterator[Item]:
    for done, item in enumerate(items):
        note(stage, done, len(items))
        yield item
    note("")


@contextmanager
def within() -> Iterator[None]:
    """What is noted inside follows the present note, and does not replace it."""
    _stages.append(("", 0, 0))
    try:
        yield
    finally:
        _stages.pop()


def latest() -> str:
    return ": ".join(f"{stage}, {done:,} of {total:,}" if total else stage for stage, done, total in _stages if stage)


def duration(seconds: float) -> str:
    for size, unit in ((86400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds:.0f} s"
