"""Say on stderr what a slow command is doing: one changing line in a terminal, and a line now and then in a log."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from verify.process import progress
from verify.process.messages import message

QUIET_FOR, LOG_EVERY, REDRAW_EVERY = 3.0, 10.0, 0.2  # seconds
WIDTH = 79
ERASE = f"\r{'':{WIDTH}}\r"


def in_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


def notify(text: str) -> None:
    """A message that may come while the changing line is shown."""
    message(ERASE + text if in_terminal() else text, "\n")


def _beat(stop: threading.Event) -> None:
    began, redrawn = time.monotonic(), in_terminal()
    if stop.wait(QUIET_FOR):
        return
    while not stop.is_set():
        line = f"{progress.latest() or 'Working'} ({time.monotonic() - began:.0f} s)"
        message(*((f"\r{line:{WIDTH}.{WIDTH}}", "") if redrawn else (line, "\n")))
        stop.wait(REDRAW_EVERY if redrawn else LOG_EVERY)
    if redrawn:
        message(ERASE, "")


@contextmanager
def heartbeat() -> Iterator[None]:
    progress.note("")
    stop = threading.Event()
    thread = threading.Thread(target=_beat, args=(stop,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
