"""Results go to stdout, messages to stderr, and the verdict to the exit status."""

import atexit
import codecs
import errno
import io
import json
import os
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import contextmanager, redirect_stdout
from typing import Any, NoReturn

from verify import Json
from verify.errors import OutputError
from verify.process.interrupts import raise_if_received
from verify.process.messages import discard

OK, DIFFERENT, BAD_INPUT, INCONCLUSIVE, INTERRUPTED = 0, 1, 2, 3, 130
EXIT_STATUS = {"proved": OK, "spot-checked": OK, "refuted": DIFFERENT, "inconclusive": INCONCLUSIVE}
WIDTH = 100
STDOUT, STDERR = 1, 2


_SPELLED = {"α": "alpha", "β": "beta", "γ": "gamma", "ε": "eps", "θ": "theta", "λ": "lambda", "ξ": "xi", "ρ": "rho"}
_SPELLED |= {"Δ": "Delta", "−": "-", "≤": "<=", "≥": ">=", "≈": "~", "±": "+-", "·": "*"}


class Finished(BaseException):
    """Ends a command with a status that is meant. Typer lets it through."""

    def __init__(self, status: int) -> None:
        self.status = status


def _spell(error: Any) -> tuple[str, int]:
    symbols = error.object[error.start : error.end]
    return "".join(_SPELLED.get(symbol) or ascii(symbol)[1:-1] for symbol in symbols), error.end


def spell_out_symbols() -> None:
    """Where the output's encoding lacks them, as redirected output on Windows does."""
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def buffer_stdout() -> None:
    """Under PYTHONUNBUFFERED, Python ignores a write that only partly succeeds. A buffer tries the rest, and fails."""
    if isinstance(sys.stdout, io.TextIOWrapper) and isinstance(sys.stdout.buffer, io.RawIOBase):
        sys.stdout = open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115


def _divert_stdout() -> None:
    """Point the descriptor itself at stderr, since child processes and compiled code write to that."""
    discard(sys.__stdout__)
    os.dup2(STDERR if sys.__stderr__ else os.open(os.devnull, os.O_WRONLY), STDOUT)


@contextmanager
def stdout_kept_for_the_result() -> Iterator[None]:
    """Whatever a user's code prints goes to stderr: here, and at exit, when its buffers and handlers have their say."""
    if sys.__stdout__ is None:  # it is closed
        yield
        return
    kept = os.dup(STDOUT)
    _divert_stdout()
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        discard(sys.__stdout__)
        os.dup2(kept, STDOUT)
        os.close(kept)
        atexit.register(_divert_stdout)  # the last to be registered runs first


def write(text: str) -> None:
    try:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        print(text, end="", flush=True)
    except OSError as error:
        discard(sys.stdout)
        raise OutputError(f"cannot write the output ({error.strerror}); send it somewhere that can take it") from None


def show(result: Json, as_json: bool, render: Callable[[Json], list[str]]) -> None:
    write((json.dumps(result, indent=1) if as_json else "\n".join(render(result))) + "\n")


def finish(result: Json, as_json: bool, render: Callable[[Json], list[str]], status: int = OK) -> NoReturn:
    raise_if_received()
    show(result, as_json, render)
    raise Finished(status)


def paragraph(text: str, indent: str = "  ") -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def rest_in_json(listed: Sized, shown: int) -> list[str]:
    """The line that ends a list, if it is cut short."""
    return [f"... and {len(listed) - shown:,} more, which --json lists."] if len(listed) > shown else []


def columns(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """A table as lines. `align` has < or > for each column."""
    widths = [max(len(row[k]) for row in rows) for k in range(len(align))]
    return [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)).rstrip()
        for row in rows
    ]
