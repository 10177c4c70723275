"""Make Ctrl-C and SIGTERM end a command, whatever it is doing.

A KeyboardInterrupt is lost if it is raised in a callback from C, as llvmlite's are, in a finaliser, or under a bare
`except`. So the signal is remembered, and raised again until the command has ended.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from verify.process.reminder import Reminder

REPEAT_EVERY = 0.05  # seconds

_received: list[int] = []


def heeded() -> list[signal.Signals]:
    """A shell starts its background jobs with Ctrl-C ignored, and that is left so."""
    return [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]


def received() -> int | None:
    return _received[0] if _received else None


def raise_if_received() -> None:
    if _received and not _cleaning_up():
        raise KeyboardInterrupt


def _cleaning_up() -> bool:
    error = sys.exception()
    while error is not None and not isinstance(error, KeyboardInterrupt | GeneratorExit):
        error = error.__context__
    return error is not None


@contextmanager
def insisting() -> Iterator[None]:
    running, usual_hook = True, sys.unraisablehook
    reminder = Reminder(REPEAT_EVERY, lambda: running)

    def handle(number: int, _: object) -> None:
        if not _received:
            _received.append(number)
        if running:
            reminder.set(number)
            raise_if_received()

    def hook(lost: Any) -> None:
        if not _received:
            usual_hook(lost)

    sys.unraisablehook = hook
    before = {number: signal.signal(number, handle) for number in heeded()}
    try:
        yield
    finally:
        running = False
        if not _received:  # otherwise the process is about to end, and more signals may be on their way
            sys.unraisablehook = usual_hook
            for number, handler in before.items():
                signal.signal(number, handler)
