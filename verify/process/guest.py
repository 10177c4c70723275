"""Work inside another program's process: do not lose its Ctrl-C, and put back what is changed."""

import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from verify.errors import InputError, UndecidedError
from verify.process.reminder import Reminder

RETRY_EVERY = 0.005  # seconds
COMPILER = ("numba.", "llvmlite.", "lemmas.arithmetic.kernel.")
# An exception in these could leave the handler in place.
ENTERING_OR_LEAVING = (f"{__name__}.", f"{Reminder.__module__}.", "contextlib.")


def _is_in(frame: FrameType, modules: tuple[str, ...]) -> bool:
    return f"{frame.f_globals.get('__name__')}.".startswith(modules)


@contextmanager
def interrupts_postponed(
    must_wait: Callable[[FrameType], bool], which: signal.Signals = signal.SIGINT
) -> Iterator[None]:
    """Pass the signal to its usual handler only once `must_wait` is false of the running frame, or the block ends."""
    usual = signal.getsignal(which)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield  # Python runs no handler in this thread, so there is nothing to postpone
        return
    waiting = False
    reminder = Reminder(RETRY_EVERY, lambda: waiting)

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal waiting
        is_unsafe = frame is not None and (_is_in(frame, ENTERING_OR_LEAVING) or must_wait(frame))
        waiting = reminder.is_cancelled or is_unsafe
        if waiting:
            reminder.set(number)
        else:
            usual(number, frame)

    try:
        signal.signal(which, handle)
        yield
    finally:
        reminder.cancel()
        if signal.getsignal(which) is handle:  # a user's function may have set its own
            signal.signal(which, usual)
        if waiting:
            usual(which, None)


def _is_compiling(frame: FrameType) -> bool:
    """A KeyboardInterrupt there is lost in a callback from LLVM, or leaves the compiler half set up for good."""
    return any(_is_in(caller, COMPILER) for caller, _ in traceback.walk_stack(frame))


def _needed_the_compiler(error: BaseException | None) -> bool:
    """Whether the error, or one behind it, came from code that should have been compiled and was not."""
    numba = sys.modules.get("numba")
    if error is None or numba is None or not numba.config.DISABLE_JIT:
        return False
    in_lemmas = any(_is_in(frame, ("lemmas.",)) for frame, _ in traceback.walk_tb(error.__traceback__))
    return in_lemmas or _needed_the_compiler(error.__context__)


@contextmanager
def as_guest() -> Iterator[None]:
    """Surrounds each function of the API that computes."""
    with interrupts_postponed(_is_compiling):
        try:
            yield
        except Exception as error:
            if not isinstance(error, InputError) and _needed_the_compiler(error):
                raise UndecidedError(
                    "this needs numba's compiler, which NUMBA_DISABLE_JIT has turned off; unset it and restart Python"
                ) from None
            raise
