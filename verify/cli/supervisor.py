"""Run a command in a child process, so that its exit status can be trusted.

When memory is short, OpenBLAS calls exit(1), and LLVM, Arrow and FLINT abort. Nothing in the same process can catch
that. So the child sends the status that it means down a pipe, and any other end is a command that could not finish.
"""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

from verify.cli.failures import MORE_MEMORY, TRACEBACK, report
from verify.cli.output import INCONCLUSIVE
from verify.process.interrupts import heeded
from verify.process.messages import message

PATIENCE = 10  # seconds that an interrupted command has to clean up
SI_KERNEL = 0x80  # Linux's mark on a signal that no process sent


@dataclass(frozen=True)
class Ending:
    code: int  # the child's exit status, or minus the signal that killed it
    interrupt: int | None  # the first signal that asked it to stop
    typed: bool  # whether Ctrl-C was typed at a terminal


def _pipe() -> tuple[int, int]:
    """Clear of the standard streams, one of which may be closed."""
    import fcntl

    ends = os.pipe()
    reader, writer = (fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends)
    for end in ends:
        os.close(end)
    return reader, writer


def _end_with_parent(lifeline: int) -> None:
    """The system sends SIGIO as the pipe's other end closes. Only on Linux is that fatal by default."""
    import fcntl

    signal.signal(signal.SIGIO, signal.SIG_DFL if sys.platform == "linux" else lambda *_: os._exit(INCONCLUSIVE))
    with suppress(OSError):
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _next_signal(numbers: set[signal.Signals]) -> tuple[int, bool]:
    """Wait for one of these blocked signals. Also say whether it is a Ctrl-C that was typed at a terminal."""
    if sys.platform == "linux":
        info = signal.sigwaitinfo(numbers)
        return info.si_signo, info.si_signo == signal.SIGINT and info.si_code == SI_KERNEL
    number = signal.sigwait(numbers)  # macOS does not say who sent it
    return number, number == signal.SIGINT and _in_foreground()


def _in_foreground() -> bool:
    try:
        with open("/dev/tty", "rb", buffering=0) as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False


def _wait(child: int, awaited: set[signal.Signals]) -> Ending:
    """Wait for the child to end, and pass on to it the signals that ask for that."""
    interrupt, typed = None, False
    while True:
        number, was_typed = _next_signal(awaited)
        typed |= was_typed
        if number == signal.SIGCHLD:
            ended, how = os.waitpid(child, os.WNOHANG)  # it may only have been suspended
            if ended:
                return Ending(os.waitstatus_to_exitcode(how), interrupt, typed)
        elif number == signal.SIGALRM:
            os.kill(child, signal.SIGKILL)
        else:
            os.kill(child, number)
            if interrupt is None:
                interrupt = number
                signal.alarm(PATIENCE)


def _die_by(number: signal.Signals) -> None:
    signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {number})
    signal.raise_signal(number)


def _status(ending: Ending, answer: int) -> int:
    os.set_blocking(answer, False)
    with suppress(BlockingIOError):
        if meant := os.read(answer, 1):
            return meant[0]
    if ending.interrupt:
        return 128 + ending.interrupt
    code = ending.code
    if code == INCONCLUSIVE:  # it has given its reason, from a thread
        return code
    how = f"its process exited with status {code}" if code >= 0 else signal.strsignal(-code)
    message(f"lcc-verify: the command ended with no result ({how}), most likely for want of memory; {MORE_MEMORY}")
    return INCONCLUSIVE


def supervise(command: Callable[[], int]) -> NoReturn:
    """Exit with the status that the command returns. Where there is no fork, as on Windows, it runs unsupervised."""
    if not hasattr(os, "fork"):
        sys.exit(command())
    signal.signal(signal.SIGCHLD, lambda *_: None)  # without a handler, the signal or the child's status may be dropped
    awaited = {*heeded(), signal.SIGCHLD, signal.SIGALRM}
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    try:
        (answer, to_parent), (lifeline, held) = _pipe(), _pipe()
        child = os.fork()
    except OSError as error:
        sys.exit(report(error))
    if not child:
        _end_with_parent(lifeline)
        os.close(held)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        try:
            status = command()
        except Exception:  # there was not even the memory to report an error
            if os.environ.get(TRACEBACK):
                raise
            os._exit(os.EX_OSERR)
        os.write(to_parent, bytes([status]))
        sys.exit(status)
    ending = _wait(child, awaited)
    status = _status(ending, answer)
    if ending.typed:  # a shell stops its script only if the command died by the signal
        _die_by(signal.SIGINT)
    if status == 128 + signal.SIGTERM:  # a service manager expects to see the signal itself
        _die_by(signal.SIGTERM)
    sys.exit(status)
