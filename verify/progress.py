"""Where a long computation has got to. The library only notes it here; the command line shows it."""

from collections.abc import Collection, Iterator
from typing import TypeVar

Item = TypeVar("Item")

_latest = ["", 0, 0]


def note(stage: str, done: int = 0, total: int = 0) -> None:
    _latest[:] = stage, done, total


def track(items: Collection[Item], stage: str) -> Iterator[Item]:
    for done, item in enumerate(items):
        note(stage, done, len(items))
        yield item
    note("")


def latest() -> str:
    stage, done, total = _latest
    return f"{stage}, {done:,} of {total:,}" if total else f"{stage}"
