"""Turn whatever ends a command into an exit status. Status 1 means refuted or different, so only a result gives it."""

import os
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any

from verify.cli.output import BAD_INPUT, DIFFERENT, INCONCLUSIVE, INTERRUPTED, OK, Finished, write
from verify.errors import Caution, InputError, OutputError, RunStoppedError, UndecidedError, is_shortage
from verify.process import interrupts
from verify.process.messages import discard, message

RESUME = "Finished records are kept, and the same command resumes."
TRACEBACK = "LCC_VERIFY_TRACEBACK"
MORE_MEMORY = "free some, raise any limit such as `ulimit -v`, or ask for less (with `run`, fewer --jobs)"


def _memory_is_limited() -> bool:
    try:
        import resource
    except ImportError as error:  # Windows has none
        return is_shortage(error)
    return any(
        resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    )


def _cause(error: BaseException) -> str:
    detail = " ".join(str(error).split())[:200]
    if isinstance(error, InputError | OutputError | UndecidedError):
        return str(error)
    if isinstance(error, RunStoppedError):
        misnamed = isinstance(error.__context__, OSError) and is_shortage(error)  # a library that would not load
        return f"out of memory; {MORE_MEMORY}. {RESUME}" if misnamed else f"{error}. {RESUME}"
    if is_shortage(error):
        return f"out of memory; {MORE_MEMORY}"
    if not getattr(error, "errno", None) and _memory_is_limited():  # a library that half loads can raise anything
        return f"most likely out of memory ({type(error).__name__}: {detail}); {MORE_MEMORY}"
    if isinstance(error, ImportError):
        return f"a package is missing or broken ({detail}); reinstall with `pip install --upgrade .`"
    if isinstance(error, OSError):
        return f"the system refused an operation ({detail}); check access, free space and limits"
    return f"internal error ({type(error).__name__}: {detail}); please report it, with the output under {TRACEBACK}=1"


def report(error: BaseException) -> int:
    if interrupts.received():  # a library may turn the interrupt into an error of its own
        return INTERRUPTED
    if os.environ.get(TRACEBACK):
        message("".join(traceback.format_exception(error)), "")
    message(f"lcc-verify: {_cause(error)}")
    return BAD_INPUT if isinstance(error, InputError) else INCONCLUSIVE


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Report a command's errors before Typer sees them, as it gives some the status 1."""

    @wraps(command)
    def run(**options: Any) -> None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", Caution)
                warnings.showwarning = lambda text, *_: message(f"lcc-verify: {text}")
                command(**options)
        except KeyboardInterrupt:
            raise Finished(INTERRUPTED) from None
        except Exception as error:
            raise Finished(report(error)) from None

    return run


def _thread_failed(failure: Any) -> None:
    """The command would wait for ever on a thread that ran out of memory."""
    if is_shortage(failure.exc_value):
        os._exit(report(failure.exc_value))
    if not interrupts.received():
        threading.__excepthook__(failure)


def _status_of(command: Callable[[], None]) -> int:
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
        return report(error)
    return OK


def status_of(command: Callable[[], None]) -> int:
    usual_hook, threading.excepthook = threading.excepthook, _thread_failed
    try:
        with interrupts.insisting():
            status = _status_of(command)
    except KeyboardInterrupt:
        status = INTERRUPTED
    threading.excepthook = usual_hook
    return 128 + number if (number := interrupts.received()) else status
