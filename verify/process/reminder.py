"""Raise a signal again, a little later."""

import _thread
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress


class Reminder:
    """For a signal's handler that cannot act yet, or cannot be sure that its exception will be seen."""

    def __init__(self, delay: float, is_due: Callable[[], bool]) -> None:
        self._delay, self._is_due = delay, is_due
        self._lock, self.is_cancelled = threading.Lock(), False

    def set(self, number: int) -> None:
        """After the delay, call the signal's handler once more in the main thread, if that is still due."""
        with suppress(RuntimeError):  # there is no memory for a thread
            _thread.start_new_thread(self._send, (number,))  # `threading` takes locks, which a handler must not

    def _send(self, number: int) -> None:
        time.sleep(self._delay)
        with self._lock:
            if not self.is_cancelled and self._is_due():
                _thread.interrupt_main(signal.Signals(number))

    def cancel(self) -> None:
        """Once this returns, none is sent."""
        with self._lock:
            self.is_cancelled = True
