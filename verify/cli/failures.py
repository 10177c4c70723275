"""Turn whatever ends a command into an exit status. Status 1 means refuted or different, so only a result gives it."""

import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from typing import Any

from verify.cli.output import BAD_INPUT, DIFFERENT, INCONCLUSIVE, INTERRUPTED, OK, Finished, discard, message, write
from verify.errors import InputError, OutputError, RunStoppedError

RESUME = "Finished records are kept, and the same command resumes."
TRACEBACK = "LCC_VERIFY_TRACEBACK"


def _cause(error: BaseException) -> str:
    detail = " ".join(str(error).split())[:200]
    if isinstance(error, InputError | OutputError):
        return str(error)
    if isinstance(error, RunStoppedError):
        return f"{error}. {RESUME}"
    if isinstance(error, MemoryError):
        return "out of memory; ask for less, or use fewer --jobs"
    if isinstance(error, ImportError):
        return f"a package is missing or broken ({detail}); reinstall with `pip install --upgrade .`"
    if isinstance(error, OSError):
        return f"the system refused an operation ({detail}); check access, free space and limits"
    return f"internal error ({type(error).__name__}: {detail}); please report it, with the output under {TRACEBACK}=1"


def _report(error: BaseException) -> int:
    if os.environ.get(TRACEBACK):
        message("".join(traceback.format_exception(error)), "")
    message(f"lcc-verify: {_cause(error)}")
    return BAD_INPUT if isinstance(error, InputError) else INCONCLUSIVE


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Report a command's errors before Typer sees them, as it gives some the status 1."""

    @wraps(command)
    def run(**options: Any) -> None:
        try:
            command(**options)
        except KeyboardInterrupt:
            raise Finished(INTERRUPTED) from None
        except Exception as error:
            raise Finished(_report(error)) from None

    return run


def status_of(command: Callable[[], None]) -> int:
    try:
        try:
            command()
        except SystemExit as stop:  # Typer's own, after help or a usage error
            write("")
            if stop.code == DIFFERENT:
                raise OutputError("cannot write the output; check where it is sent") from None
            return stop.code if isinstance(stop.code, int) else OK
    except Finished as finished:
        return finished.status
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        discard(sys.stdout)
        return _report(error)
    return OK
