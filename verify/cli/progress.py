"""Show a run's progress on stderr: a bar in a terminal, and a line now and then in a log."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from verify.cli.failures import RESUME
from verify.cli.output import message
from verify.running.estimate import STARTING, size_text
from verify.running.runner import Observer

WORTH_AN_ESTIMATE = 3.0  # seconds on one core
LOG_EVERY = 15.0  # seconds


def duration(seconds: float) -> str:
    for size, unit in ((86400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds:.0f} s"


class _Display(Observer):
    def __init__(self, bar: Progress) -> None:
        self.bar, self.total, self.done = bar, 0.0, 0.0
        self.began = self.logged = time.monotonic()

    def notice(self, text: str) -> None:
        message(text)
        self.began = self.logged = time.monotonic()  # notices precede the work, so leave their time out of its pace

    def starting(self, seconds: float, size: float, jobs: int) -> None:
        if seconds > WORTH_AN_ESTIMATE:
            workers = "1 worker" if jobs == 1 else f"{jobs} workers"
            message(
                f"Estimate: about {duration(STARTING + seconds / jobs)} on {workers}, and {size_text(size)} of disk."
            )
        self.total, self.task = seconds, self.bar.add_task("", total=seconds)

    def finished(self, seconds: float) -> None:
        now, self.done = time.monotonic(), self.done + seconds
        left = f"about {duration((now - self.began) * max(self.total / self.done - 1, 0))} remaining"
        self.bar.update(self.task, completed=self.done, description=left)
        if self.bar.disable and now - self.logged > LOG_EVERY:
            message(f"{self.done / self.total:.0%} done, {left}")
            self.logged = now


@contextmanager
def progress_bar() -> Iterator[Observer]:
    console = Console(stderr=True)
    parts = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    try:
        with Progress(*parts, console=console, transient=True, disable=not console.is_terminal) as bar:
            yield _Display(bar)
    except KeyboardInterrupt:
        message(f"Interrupted. {RESUME}")
        raise
