"""Run a command in a child process, so that its exit status can be trusted.

When memory is short, OpenBLAS calls exit(1), and LLVM, Arrow and FLINT abort. Nothing in the same process can catch
that. So the child sends the status that it means down a pipe, and any other end is a command that could not finish.
"""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from verify.cli.failures import MORE_MEMORY, TRACEBACK, report
from verify.cli.interrupts import heeded
from verify.cli.output import INCONCLUSIVE, message

PATIENCE = 10  # seconds that an interrupted command has to clean up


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


def _wait(child: int, answer: int, mask: set[int | signal.Signals]) -> int:
    received: list[int] = []

    def send(number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, number)

    def forward(number: int, _: object) -> None:
        if not received:
            signal.alarm(PATIENCE)
        received.append(number)
        send(number)

    signal.signal(signal.SIGALRM, lambda *_: send(signal.SIGKILL))
    for number in heeded():
        signal.signal(number, forward)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    signal.alarm(0)
    os.set_blocking(answer, False)
    with suppress(BlockingIOError):
        if meant := os.read(answer, 1):
            return meant[0]
    if received:
        return 128 + received[0]
    if code == INCONCLUSIVE:  # it has given its reason, from a thread
        return code
    how = f"its process exited with status {code}" if code >= 0 else signal.strsignal(-code)
    message(f"lcc-verify: the command ended with no result ({how}), most likely for want of memory; {MORE_MEMORY}")
    return INCONCLUSIVE


def supervise(command: Callable[[], int]) -> NoReturn:
    """Exit with the status that the command returns. Where there is no fork, as on Windows, it runs unsupervised."""
    if not hasattr(os, "fork"):
        sys.exit(command())
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it were ignored, there would be no child to wait for
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, heeded())
    try:
        (answer, to_parent), (lifeline, held) = _pipe(), _pipe()
        child = os.fork()
    except OSError as error:
        sys.exit(report(error))
    if not child:
        _end_with_parent(lifeline)
        os.close(held)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        try:
            status = command()
        except Exception:  # there was not even the memory to report an error
            if os.environ.get(TRACEBACK):
                raise
            os._exit(os.EX_OSERR)
        os.write(to_parent, bytes([status]))
        sys.exit(status)
    status = _wait(child, answer, mask)
    if status == 128 + signal.SIGTERM:  # a service manager expects to see the signal itself
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)
    sys.exit(status)
